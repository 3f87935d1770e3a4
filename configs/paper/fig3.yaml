# Section 6.1.1's sentences about fig3.
measures: stepsize
claims:
  - says: A larger γ_b converges faster; 50 and 100 almost coincide, and both are faster than 2 and 20.
    gist: A larger cap γ_b is faster; 50 and 100 almost coincide
    findings:
      - verdict: depends
        holds: to the eye
        fails: in iterations
        text: They look close on an axis that is long enough for the cap 2, as in the further view. But at 800×200 a cap
          of 50 needs {more} times the iterations.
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
      - name: to the eye  # on an axis that is as long as the slowest curve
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
  - says: "Corollary 4: to ensure that DecmSPS is adaptive, cγ_b should be at least τ/(12 log(1 + m))."
    gist: "Corollary 4: its condition ensures an adaptive step"
    findings:
      - verdict: fails
        text: Here that asks for a cap of at least 3.5, or 3.1 at 800×200. The caps 20 and 50 meet that. Yet their last steps are
          {twenty} and {fifty} in the median, and the step never rises, so it never left the cap. That also explains why the cap 50 is slower
          than 100.
    note: The words “to ensure” make the condition a sufficient one, so we judge that reading. The paper derives it from
      Corollary 3, for a random partition and c > 1/2. These runs have random subsets, and the paper's own c = 0.2.
    numbers:
      twenty: {measure: stepsize, case: 800x200, method: gamma_b=20}
      fifty: {measure: stepsize, case: 800x200, method: gamma_b=50}
    source: paper
    topic: the theory
    section: 5.1.1
    what: last stepsize
    kind: below
    measure: stepsize
    methods: gamma_b=20
    bound: 19.9
    also: [{methods: gamma_b=50, bound: 49.9}, {methods: gamma_b=100, bound: 99.9}]
