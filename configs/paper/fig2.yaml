# Section 6.1.1's sentences about fig2.
claims:
  - says: Every c converges, and the smaller c is, the faster the error and the residual fall.
    gist: A smaller c is faster
    note: This is judged on the median trial. A single trial can fail to converge within the budget.
    source: paper
    topic: stepsizes
    section: 6.1.1
    statistic: paired
    readings: &axes
      - {name: in iterations, measure: [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8], tie: 1.1}
    kind: ordering
    methods: [c=0.1, c=0.2, c=0.5, c=1]
    also: [{kind: below, measure: error, bound: 1e-10}]  # the paper's own stop rule
  - says: The curves for c = 0.1 and 0.2 fall faster than those for c = 0.5 and 1.
    gist: c = 0.1 and 0.2 beat 0.5 and 1
    source: paper
    topic: stepsizes
    section: 6.1.1
    statistic: paired
    readings: *axes
    kind: ordering
    methods: [[c=0.1, c=0.2], [c=0.5, c=1]]
