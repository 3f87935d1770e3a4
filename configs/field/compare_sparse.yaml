# yaml-language-server: $schema=../../docs/config.schema.json
# The second study behind `sbbp compare`. Rivals that can only find the solution of least norm are not entered.
title: The field's methods on sparse recovery
note: A Gaussian 200×500 matrix, and a solution with 10 nonzeros. All methods that have a λ use 5; LSQR has none.
trials: 10
clock: cpu
tuning: {trials: 3, measure: rows, most: 6}   # every method tries at most six values
skip_unfit: true
problem: {kind: linear, m: 200, n: 500, sparsity: 10, equalities: 1, normalise: false}
cases: [{label: sparse recovery}]
reference: planted
psi: {kind: elastic_net, lam: 5}
stop: {error: 1e-6, max_iterations: 2e6, max_seconds: 2}

methods:
  - {label: SBBP, stepsize: exact, tune: {tau: &sizes [4, 8, 16, 32, 64, 128]}}
  - {label: lsqr, solver: lsqr}
  - {label: rk, solver: {kind: rk, lam: 5}, tune: {solver.beta: [0, 0.1, 0.2, 0.3, 0.4, 0.5]}}
  - {label: rek, solver: {kind: rek, lam: 5}}
  - {label: arbk, solver: {kind: arbk, lam: 5}, tune: {solver.size: *sizes}}

metrics: error
table: {statistic: mean, transpose: true, show: [iterations, seconds, speedup], baseline: rk}
plot:
  panels: [{y: error, x: rows, log_x: true, y_floor: 1e-6}, {y: error, x: seconds, log_x: true, y_floor: 1e-6}]
