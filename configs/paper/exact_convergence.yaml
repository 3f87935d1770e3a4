claims:
  - says: "The abstract: DecmSPS converges exactly in expectation, even where the problem is inconsistent."
    gist: DecmSPS converges exactly on inconsistent problems
    source: paper
    topic: the theory
    section: "4.2"
    statistic: paired
    what: gap
    note: No finite run shows a limit, so we ask that each tenfold of the iterations halves the gap, from a
      thousand up to a million.
    kind: below
    factor: 0.5
    methods: decaying λ
    measure: F_gap_avg at 10000 iterations
    bound: F_gap_avg at 1000 iterations
    also:
      - {measure: F_gap_avg at 100000 iterations, bound: F_gap_avg at 10000 iterations}
      - {measure: F_gap_avg, bound: F_gap_avg at 100000 iterations}
  - says: With a constant λ the gap stalls, but within a million iterations the decaying λ does not catch up with it.
    source: observation
    statistic: paired
    kind: above
    factor: 0.5
    methods: constant λ
    measure: F_gap_avg
    bound: F_gap_avg at 100000 iterations
    also: [{kind: ordering, methods: [constant λ, decaying λ], factor: 1}]
