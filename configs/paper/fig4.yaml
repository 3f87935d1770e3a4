# What fig4 shows.
claims:
  - says: At the last iterate, DecmSPS keeps closing the gap F − F̄, and ends closest.
    source: observation
    section: "4.2"
    kind: ordering
    measure: F_gap
    methods: [SBBP DecmSPS, &others [SBBP mSPS, SBBP block, SBBP exact]]
    also: [{kind: below, bound: F_gap at 1000 iterations, methods: SBBP DecmSPS}]
  - says: The last iterates of the other three stepsizes stall.
    source: observation
    kind: above
    measure: F_gap
    bound: F_gap at 1000 iterations
    factor: 0.5
    methods: *others
  - says: At the average iterate, the block step ends closer than DecmSPS.
    source: observation
    kind: ordering
    measure: F_gap_avg
    methods: [SBBP block, SBBP DecmSPS]
  - says: On equations, DecmSPS is the worst of the four at the average iterate.
    source: observation
    kind: ordering
    measure: F_gap_avg
    cases: equalities
    methods: [*others, SBBP DecmSPS]
