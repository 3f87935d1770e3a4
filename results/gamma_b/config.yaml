# The config that gave this folder's results, with all overrides applied.
name: gamma_b
trials: 50
seed: 0
problem: {kind: linear, sparsity: 20}
tau: 50
stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
title: 'Beyond Fig. 3 (ours): larger caps on DecmSPS''s stepsize'
note: The setting of Fig. 3, with γ_b from its largest value upwards.
metrics: [error]
cases:
- {label: 400x100, m: 400, n: 100}
- {label: 800x200, m: 800, n: 200}
sweep:
  stepsize.gamma_b: [100, 200, 1000]
claims:
- says: Once γ_b is large enough to leave the Polyak step in charge, raising it brings
    essentially nothing.
  kind: within
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - [gamma_b=200]
  - [gamma_b=1000]
  factor: 1.1
  source: paper
