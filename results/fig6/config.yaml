# The config that gave this folder's results, with all overrides applied.
name: fig6
trials: 50
seed: 0
problem: {kind: linear, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
tau: 20
stop: {error: 1.0e-10}
title: 'Fig. 6 (printed as Fig. 4): SBP against SBBP, on linear inequalities'
note: τ = 20; DecmSPS has c = 0.2 and γ_b = 100.
methods:
- {psi: euclidean, stepsize: block, label: SBP block}
- {stepsize: block, label: SBBP block}
- stepsize: {kind: exact, halfspace: paper}
  label: SBBP exact
- stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
  label: SBBP DecmSPS
cases:
- {label: 500x200, m: 500, n: 200}
- {label: 1000x200, m: 1000, n: 200}
- {label: 1000x500, m: 1000, n: 500}
- {label: 2000x200, m: 2000, n: 200}
claims:
- says: The error falls fastest with the exact step, then DecmSPS, then the block
    step, and slowest with SBP.
  kind: ordering
  measure: [iterations to error 1e-08]
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS]
  - [SBBP block]
  - [SBP block]
  source: paper
- says: The residual falls in the same order.
  kind: ordering
  measure: [iterations to residual 1e-08]
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS]
  - [SBBP block]
  - [SBP block]
  source: paper
