# The claims in paper/fig9.yaml span both noise levels, and read these measures here.
measures:
  - error at 200 iterations
  - error at 1000 iterations
  - error at 2000 iterations
  - residual at 2000 iterations
  - error at 40000 rows
  - error at 400000 rows
  - residual at 400000 rows
claims:
  - says: On the inconsistent problem the exact steps stall highest; RBP's dynamic step ends below SBBP's exact one.
    source: observation
    section: "6.2"
    kind: ordering
    cases: inconsistent
    measure: error at 400000 rows
    methods: [RBP dynamic, SBBP exact, RBP exact]
