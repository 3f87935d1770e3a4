# yaml-language-server: $schema=../../docs/config.schema.json
# The third study behind `sbbp compare`. The other rivals need equations.
title: The field's methods on linear inequalities
note: Ax ≤ b for a Gaussian 1000×100 matrix and b = Ax̂, so that x̂ is the only solution.
trials: 10
clock: cpu
tuning: {trials: 3, measure: rows, most: 6}   # every method tries at most six values
skip_unfit: true
problem: {kind: linear, m: 1000, n: 100, normalise: false}
cases: [{label: inequalities}]
psi: euclidean
stop: {error: 1e-6, max_iterations: 2e6, max_seconds: 2}

methods:
  - {label: SBBP, stepsize: exact, tune: {tau: &sizes [4, 8, 16, 32, 64, 128]}}
  - {label: rk, solver: rk, tune: {solver.beta: [0, 0.1, 0.2, 0.3, 0.4, 0.5]}}
  - {label: cyclic, solver: cyclic}
  - {label: mwrk, solver: mwrk}
  - {label: skm, solver: skm, tune: {solver.sample: [2, 4, 8, 16, 32, 64]}}
  - {label: rabk, solver: rabk, tune: {solver.size: *sizes}}

metrics: error
table: {statistic: mean, transpose: true, show: [iterations, seconds, speedup], baseline: rk}
plot:
  panels: [{y: error, x: rows, log_x: true, y_floor: 1e-6}, {y: error, x: seconds, log_x: true, y_floor: 1e-6}]
