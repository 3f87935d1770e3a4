# The config that gave this folder's results, with all overrides applied.
name: fig5
trials: 50
seed: 0
problem: {kind: linear, m: 200, n: 20, equalities: 1}
psi: euclidean
tau: 20
stop: {max_iterations: 3000}
title: 'Fig. 5 (ours): the proved rates over measured means'
note: '200×20 equalities with Euclidean ψ. γ, L_F and σ²_τ are computed; L and L_block
  are replaced by rigorous upper bounds. D in DecmSPS''s sublinear bound is an estimate:
  the largest Bregman distance among a run''s recorded iterates.'
methods:
- stepsize: {kind: decmsps, c: 1.0, gamma_b: 10.0, schedule: constant, lower_bound: 0.0}
  label: DecmSPS, constant λ
  cases: [consistent]
- stepsize: {kind: decmsps, c: 1.0, gamma_b: 10.0, schedule: sqrt, lower_bound: 0.0}
  label: DecmSPS, decaying λ
- stepsize: block
  label: SBP block
  cases: [consistent]
- tau: full
  stepsize: {kind: lipschitz, factor: 1.0}
  label: full batch
  cases: [consistent]
- tau: 1
  stepsize: local_lipschitz
  label: single sample
  cases: [consistent]
metrics: [bregman, F_gap_avg, bound_linear, bound_sublinear]
cases:
- {label: consistent, noise: 0}
- {label: inconsistent, noise: 0.1}
plot:
  panels:
  - {y: bregman, bound: bound_linear, log_x: true, y_floor: 1.0e-12}
  - {y: F_gap_avg, bound: bound_sublinear, log_x: true}
  statistic: mean
claims:
- says: The linear bounds hold at iteration 10.
  kind: below
  measure: [bregman at 10 iterations]
  bound: bound_linear at 10 iterations
  statistic: mean
  source: paper
- says: The linear bounds hold at iteration 50.
  kind: below
  measure: [bregman at 50 iterations]
  bound: bound_linear at 50 iterations
  statistic: mean
  source: paper
- says: DecmSPS's linear bound with its noise term holds at the end.
  kind: below
  measure: [bregman]
  methods:
  - ['DecmSPS, decaying λ']
  bound: bound_linear
  statistic: mean
  source: paper
- says: The sublinear bounds hold at iteration 10.
  kind: below
  measure: [F_gap_avg at 10 iterations]
  bound: bound_sublinear at 10 iterations
  statistic: mean
  source: paper
- says: The sublinear bounds hold at the end.
  kind: below
  measure: [F_gap_avg]
  bound: bound_sublinear
  statistic: mean
  source: paper
