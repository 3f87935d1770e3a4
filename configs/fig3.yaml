# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.1, second test: DecmSPS with λ_k = 1/c, for four values of its cap γ_b.
title: "Fig. 3 (printed as Fig. 2): DecmSPS's cap on the stepsize, on linear inequalities"
note: c = 0.2 and τ = 50.
trials: 50
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
psi: {kind: elastic_net, lam: 1}
tau: 50
stepsize: {kind: decmsps, c: 0.2, schedule: constant}
stop: {max_iterations: 20000, error: 1e-10}
sweep:
  stepsize.gamma_b: [2, 20, 50, 100]

metrics: [error, residual, stepsize]
plot:
  panels: [error, residual]

claims:
  - says: The larger γ_b is, the faster the convergence, apart from 50 against 100.
    source: paper
    kind: ordering
    measure: &speed [iterations to error 1e-8, iterations to residual 1e-8]
    methods: [[gamma_b=100, gamma_b=50], gamma_b=20, gamma_b=2]
  - says: γ_b = 50 and 100 almost coincide.
    source: paper
    kind: within
    factor: 1.1                 # curves that almost coincide differ by a tenth at most
    measure: *speed
    methods: [gamma_b=50, gamma_b=100]
  - says: γ_b = 50 and 100 are both faster than γ_b = 2 and 20.
    source: paper
    kind: ordering
    measure: *speed
    methods: [[gamma_b=50, gamma_b=100], [gamma_b=2, gamma_b=20]]
  - says: With γ_b = 2 the stepsize stays at that cap.
    source: paper
    kind: near
    value: 2
    factor: 1.001
    measure: stepsize           # the last one; DecmSPS never rises
    methods: gamma_b=2
