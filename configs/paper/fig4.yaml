# What fig4 shows.
claims:
  - says: DecmSPS keeps closing the gap F − F̄, and ends closest.
    source: observation
    section: "4.2"
    kind: ordering
    measure: F_gap
    methods: [SBBP DecmSPS, &others [SBBP mSPS, SBBP block, SBBP exact]]
    also: [{kind: below, bound: F_gap at 1000 iterations, methods: SBBP DecmSPS}]
  - says: The other three stepsizes stall.
    source: observation
    kind: above
    measure: F_gap
    bound: F_gap at 1000 iterations
    factor: 0.5
    methods: *others
  - says: On equations, the block step's average iterate ends closer than DecmSPS's.
    source: observation
    kind: ordering
    cases: equalities
    measure: F_gap_avg
    methods: [SBBP block, SBBP DecmSPS]
