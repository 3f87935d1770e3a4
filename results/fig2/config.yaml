# The config that gave this folder's results, with all overrides applied.
name: fig2
trials: 50
seed: 0
problem: {kind: linear, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
tau: 50
stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
stop: {error: 1.0e-10}
title: 'Fig. 2 (printed as Fig. 1): DecmSPS''s scale c, on linear inequalities'
note: γ_b = 100 and τ = 50.
cases:
- {label: 400x100, m: 400, n: 100}
- {label: 800x200, m: 800, n: 200}
sweep:
  stepsize.c: [0.1, 0.2, 0.5, 1]
claims:
- says: Every choice of c converges.
  kind: below
  measure: [error]
  bound: 1.0e-10
  source: paper
- says: The smaller c is, the faster error and residual fall.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [c=0.1]
  - [c=0.2]
  - [c=0.5]
  - [c=1]
  source: paper
- says: c = 0.1 and 0.2 are both faster than c = 0.5 and 1.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [c=0.1, c=0.2]
  - [c=0.5, c=1]
  source: paper
