# The config that gave this folder's results, with all overrides applied.
name: fig3
trials: 50
seed: 0
problem: {kind: linear, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
tau: 50
stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
stop: {error: 1.0e-10}
title: 'Fig. 3 (printed as Fig. 2): DecmSPS''s cap on the stepsize, on linear inequalities'
note: c = 0.2 and τ = 50.
metrics: [error, residual, stepsize]
cases:
- {label: 400x100, m: 400, n: 100}
- {label: 800x200, m: 800, n: 200}
sweep:
  stepsize.gamma_b: [2, 20, 50, 100]
plot:
  panels:
  - {y: error}
  - {y: residual}
claims:
- says: The larger γ_b is, the faster the convergence, apart from 50 against 100.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [gamma_b=100, gamma_b=50]
  - [gamma_b=20]
  - [gamma_b=2]
  source: paper
- says: γ_b = 50 and 100 almost coincide.
  kind: within
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [gamma_b=50]
  - [gamma_b=100]
  factor: 1.1
  source: paper
- says: γ_b = 50 and 100 are both faster than γ_b = 2 and 20.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [gamma_b=50, gamma_b=100]
  - [gamma_b=2, gamma_b=20]
  source: paper
- says: With γ_b = 2 the stepsize stays at that cap.
  kind: near
  measure: [stepsize]
  methods:
  - [gamma_b=2]
  factor: 1.001
  value: 2.0
  source: paper
