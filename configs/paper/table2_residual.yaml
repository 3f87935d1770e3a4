# The counts of the paper's Table 2, set against another measure. null is its dash.
table:
  show: iterations to residual 1e-10
  published:
    - {method: SBP block, iterations: [null, 3231, null, 1601]}
    - {method: SBBP block, iterations: [2168, 1151, 3503, 1167]}
    - {method: SBBP exact, iterations: [771, 252, 670, 240]}
    - {method: SBBP DecmSPS, iterations: [1249, 633, 1647, 607]}

claims:
  - says: All 14 published counts fit if the runs stopped on the residual, and not on the error as stated. We found this cause
      afterwards, so it is likely but not proved.
    gist: Table 2 fits a stop on the residual
    kind: published
    measure: iterations to residual 1e-10
