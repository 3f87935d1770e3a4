# The counts of the paper's Table 2, set against another measure. null is its dash.
table:
  show: iterations to residual 1e-10
  published:
    - {method: SBP block, iterations: [null, 3231, null, 1601]}
    - {method: SBBP block, iterations: [2168, 1151, 3503, 1167]}
    - {method: SBBP exact, iterations: [771, 252, 670, 240]}
    - {method: SBBP DecmSPS, iterations: [1249, 633, 1647, 607]}

claims:
  - says: All 14 published counts fit a stop on the residual, though the paper states the error.
    findings:
      - verdict: holds
        text: With a stop on the residual instead of the error, all published counts fit. We found that by trying several stops.
    gist: Table 2 fits a stop on the residual
    kind: published
    measure: iterations to residual 1e-10
