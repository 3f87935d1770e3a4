# What fig5 shows. The study `theorems` judges the theorems themselves.
claims:
  - says: The linear bounds are loose, by over five times at iteration 50.
    source: observation
    section: "4.3"
    kind: below
    factor: 0.2
    measure: bregman at 50 iterations
    bound: bound_linear at 50 iterations
