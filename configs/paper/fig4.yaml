# What fig4 shows.
claims:
  - says: DecmSPS's last iterate keeps closing F − F̄ from iteration 1000 to 10000, and ends closest to F̄.
    source: observation
    section: "4.2"
    kind: ordering
    measure: F_gap
    methods: [SBBP DecmSPS, &others [SBBP mSPS, SBBP block, SBBP exact]]
    also: [{kind: below, bound: F_gap at 1000 iterations, methods: SBBP DecmSPS}]
  - says: The last iterates of mSPS, the block step and the exact step stall; over that span they do not halve F − F̄.
    source: observation
    kind: above
    measure: F_gap
    bound: F_gap at 1000 iterations
    factor: 0.5
    methods: *others
  - says: Averaging removes the noise of a step that does not decay. On equalities, the block step's ergodic average
      ends closer to F̄ than DecmSPS's.
    source: observation
    kind: ordering
    cases: equalities
    measure: F_gap_avg
    methods: [SBBP block, SBBP DecmSPS]
