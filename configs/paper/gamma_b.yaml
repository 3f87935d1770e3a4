# Section 6.1.1's last sentence.
measures: stepsize
claims:
  - says: Once γ_b is large enough for the Polyak step to act, raising it brings essentially nothing.
    gist: Once DecmSPS's cap γ_b is large enough, raising it gains almost nothing
    source: paper
    topic: stepsizes
    section: 6.1.1
    statistic: paired
    what: cost relative to gamma_b=100
    kind: above
    bound: 0.9091  # 1/1.1
    methods: [gamma_b=200, gamma_b=1000]
    over: {methods: [gamma_b=100, gamma_b=100]}
    at_first: {methods: gamma_b=1000, over: {methods: gamma_b=200}}
    readings:
      - {name: in iterations, measure: [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8]}
    also: [{kind: below, measure: stepsize, bound: 99.9, methods: gamma_b=100}]
