# Section 6.1.1's sentences about fig3.
measures: stepsize
claims:
  - says: A larger γ_b converges faster; 50 and 100 almost coincide, and both are faster than 2 and 20.
    gist: DecmSPS's curves for the caps 50 and 100 almost coincide
    findings:
      - verdict: depends
        holds: to the eye in our plot
        fails: in iterations
        text: They look close, but at 800×200 a cap of 50 needs {more} times the iterations.
    numbers:
      more: {measure: iterations to error 1e-8, case: 800x200, method: gamma_b=50, over: {methods: gamma_b=100}}
    source: paper
    topic: stepsizes
    section: 6.1.1
    statistic: paired
    kind: within
    factor: 1.1
    methods: [gamma_b=50, gamma_b=100]
    readings:
      - {name: in iterations, measure: &iterations [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8]}
      - name: to the eye in our plot  # whose axis is as long as the slowest curve
        measure: *iterations
        kind: below
        bound: 0.05
        factor: 1
        methods: gamma_b=50
        minus: {methods: gamma_b=100}
        over: {methods: gamma_b=2}
    also: [{clause: a larger γ_b is faster, kind: ordering, methods: [gamma_b=100, gamma_b=50, gamma_b=20, gamma_b=2]}]
  - says: Too small a γ_b cuts DecmSPS down to a constant stepsize.
    gist: Too small a γ_b makes the step constant
    source: paper
    topic: stepsizes
    section: 6.1.1
    what: last stepsize
    kind: near
    value: 2                      # the cap itself; DecmSPS never rises, so the step was constant
    factor: 1.001
    measure: stepsize
    methods: gamma_b=2
