# Section 6.1.3's sentence about fig6.
claims:
  - says: The error and the residual fall fastest with the exact step, then DecmSPS, then the block step, then SBP.
    gist: The exact step beats DecmSPS, which beats the block step, which beats SBP
    note: This is judged on the median instance. At 2000×200, SBP reaches 1e-10 before the block step on about a third
      of the instances, and their median curves cross.
    source: paper
    topic: stepsizes
    section: 6.1.3
    statistic: paired
    readings:
      - {name: in iterations, measure: [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8], tie: 1.1}
    kind: ordering
    methods: [SBBP exact, SBBP DecmSPS, SBBP block, SBP block]
