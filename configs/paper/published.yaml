# The paper's Table 2, which only the report uses. null is its dash.
table:
  show: [iterations, loop_seconds]
  published:
    - {method: SBP block, iterations: [null, 3231, null, 1601], seconds: [null, 0.2670, null, 0.1665]}
    - {method: SBBP block, iterations: [2168, 1151, 3503, 1167], seconds: [0.1636, 0.0939, 0.5121, 0.1247]}
    - {method: SBBP exact, iterations: [771, 252, 670, 240], seconds: [0.0818, 0.0300, 0.1829, 0.0358]}
    - {method: SBBP DecmSPS, iterations: [1249, 633, 1647, 607], seconds: [0.1171, 0.0644, 0.2583, 0.0747]}
