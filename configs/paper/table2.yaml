# The paper's Table 2, which only the report uses. null is its dash.
table:
  show: [iterations, loop_seconds]
  published:
    - {method: SBP block, iterations: [null, 3231, null, 1601], seconds: [null, 0.2670, null, 0.1665]}
    - {method: SBBP block, iterations: [2168, 1151, 3503, 1167], seconds: [0.1636, 0.0939, 0.5121, 0.1247]}
    - {method: SBBP exact, iterations: [771, 252, 670, 240], seconds: [0.0818, 0.0300, 0.1829, 0.0358]}
    - {method: SBBP DecmSPS, iterations: [1249, 633, 1647, 607], seconds: [0.1171, 0.0644, 0.2583, 0.0747]}

# Each row counts as a sentence: could its entries be 50-trial medians of our trials?
claims:
  - &row
    says: "Table 2, SBBP with the block step: 2168, 1151, 3503 and 1167 iterations."
    gist: Table 2's counts for SBBP's block step
    source: paper
    topic: Table 2
    section: 6.1.3
    kind: published
    measure: iterations
    methods: SBBP block
  - <<: *row
    says: "Table 2, SBBP with the exact step: 771, 252, 670 and 240 iterations."
    gist: Table 2's counts for the exact step
    methods: SBBP exact
  - <<: *row
    says: "Table 2, SBBP with DecmSPS: 1249, 633, 1647 and 607 iterations."
    gist: Table 2's counts for DecmSPS
    methods: SBBP DecmSPS
  - <<: *row
    says: "Table 2, the baseline SBP: over 20,000, 3231, over 20,000 and 1601 iterations."
    gist: Table 2's counts for the baseline SBP
    findings:
      - verdict: fails
        text: Our median at 2000×200 is {ours}. Single trials can be as far off, but a median of 50 would not be.
    numbers: {ours: {measure: iterations, case: 2000x200, method: SBP block}}
    methods: SBP block
    cases: [1000x200, 2000x200]
    also: [{cases: [500x200, 1000x500]}]
    note: SBBP's trials spread far more than SBP's, so in its rows chance explains even larger gaps.
