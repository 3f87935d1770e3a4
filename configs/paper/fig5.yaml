# What fig5 shows. The study `theorems` judges the theorems themselves.
claims:
  - says: The linear bounds are loose. At iteration 50 every median Bregman distance is below a fifth of its bound.
    source: observation
    section: "4.3"
    kind: below
    factor: 0.2
    measure: bregman at 50 iterations
    bound: bound_linear at 50 iterations
