# What fig7 shows.
claims:
  - says: The exact Bregman projections visit fewer rows than any orthogonal projection.
    source: observation
    kind: ordering
    measure: rows to error 1e-6
    methods:
      - [exact RaSK / RBP, SBBP exact, sketched Bregman]
      - [Kaczmarz / Leventhal–Lewis, SBP block, parallel projection]
  - says: With the same ψ and the exact step, batches of 20 visit fewer rows than the full batch.
    source: observation
    kind: ordering
    measure: rows to error 1e-6
    methods: [SBBP exact, cutting halfspace]
