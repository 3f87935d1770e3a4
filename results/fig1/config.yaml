# The config that gave this folder's results, with all overrides applied.
name: fig1
trials: 50
seed: 0
problem: {kind: linear, m: 800, n: 200, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
sampling: partition
stop: {error: 1.0e-10}
title: 'Fig. 1 (printed as Fig. 3): the block size τ, on 800×200 linear inequalities'
note: τ* = ⌊m/σ²_max(A)⌋ is computed for each instance, and is about 90. Batches come
  from a random partition.
methods:
- stepsize: {kind: decmsps, c: 0.5, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
  label: SBBP DecmSPS
- {stepsize: block, label: SBBP block}
- stepsize: {kind: exact, halfspace: paper}
  label: SBBP exact
sweep:
  tau: [20, 100, 200, optimal]
plot:
  panels:
  - {y: error}
  - {y: residual}
  - {y: error, x: rows}
  - {y: error, x: seconds}
  groups: method
claims:
- says: With DecmSPS, τ* needs the fewest iterations.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - ['SBBP DecmSPS, tau=optimal']
  - ['SBBP DecmSPS, tau=20', 'SBBP DecmSPS, tau=100', 'SBBP DecmSPS, tau=200']
  source: paper
- says: With DecmSPS, τ* visits the fewest rows.
  kind: ordering
  measure: [rows to error 1e-08, rows to residual 1e-08]
  methods:
  - ['SBBP DecmSPS, tau=optimal']
  - ['SBBP DecmSPS, tau=20', 'SBBP DecmSPS, tau=100', 'SBBP DecmSPS, tau=200']
  source: paper
- says: With DecmSPS, τ* takes the least time.
  kind: ordering
  measure: [seconds to error 1e-08, seconds to residual 1e-08]
  methods:
  - ['SBBP DecmSPS, tau=optimal']
  - ['SBBP DecmSPS, tau=20', 'SBBP DecmSPS, tau=100', 'SBBP DecmSPS, tau=200']
  source: paper
- says: With the block step, τ* needs the fewest iterations.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - ['SBBP block, tau=optimal']
  - ['SBBP block, tau=20', 'SBBP block, tau=100', 'SBBP block, tau=200']
  source: paper
- says: With the block step, τ* visits the fewest rows.
  kind: ordering
  measure: [rows to error 1e-08, rows to residual 1e-08]
  methods:
  - ['SBBP block, tau=optimal']
  - ['SBBP block, tau=20', 'SBBP block, tau=100', 'SBBP block, tau=200']
  source: paper
- says: With the block step, τ* takes the least time.
  kind: ordering
  measure: [seconds to error 1e-08, seconds to residual 1e-08]
  methods:
  - ['SBBP block, tau=optimal']
  - ['SBBP block, tau=20', 'SBBP block, tau=100', 'SBBP block, tau=200']
  source: paper
- says: With the exact step, τ* needs the fewest iterations.
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - ['SBBP exact, tau=optimal']
  - ['SBBP exact, tau=20', 'SBBP exact, tau=100', 'SBBP exact, tau=200']
  source: paper
- says: With the exact step, τ* visits the fewest rows.
  kind: ordering
  measure: [rows to error 1e-08, rows to residual 1e-08]
  methods:
  - ['SBBP exact, tau=optimal']
  - ['SBBP exact, tau=20', 'SBBP exact, tau=100', 'SBBP exact, tau=200']
  source: paper
- says: With the exact step, τ* takes the least time.
  kind: ordering
  measure: [seconds to error 1e-08, seconds to residual 1e-08]
  methods:
  - ['SBBP exact, tau=optimal']
  - ['SBBP exact, tau=20', 'SBBP exact, tau=100', 'SBBP exact, tau=200']
  source: paper
- says: τ* gains more with the exact step than with the block step (in iterations,
    over τ = 20).
  kind: ordering
  measure: [iterations to error 1e-08, iterations to residual 1e-08]
  methods:
  - ['SBBP exact, tau=optimal']
  - ['SBBP block, tau=optimal']
  over:
    methods: ['SBBP exact, tau=20', 'SBBP block, tau=20']
  source: paper
