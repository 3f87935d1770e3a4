# yaml-language-server: $schema=../../docs/config.schema.json
# The first of the three studies behind `sbbp compare`. Copy it, change it, and give the copy to that command.
title: The field's methods on linear equations
note: >-
  Tall is a Gaussian 2000×200 matrix, and wide a 200×2000 one. The other random matrices are 2000×200 too.
  Ill-conditioned has singular values from 1 to 1/20. Coherent is uniform on [0.1, 1]. Least squares has rank 100, and
  noise outside its range. Tomography has 16×16 pixels and 30 angles. Errors are measured against A⁺b. One choice was
  made after a first run: the random matrices were half as high and wide, so that one block of 128 rows solved them.
trials: 10
clock: cpu
tuning: {trials: 3, measure: rows, most: 6}   # every method tries at most six values
skip_unfit: true
problem: {kind: linear, m: 2000, n: 200, equalities: 1, normalise: false}
cases:
  - {label: tall}
  - {label: wide, m: 200, n: 2000}
  - {label: ill-conditioned, rank: 200, condition: 20}
  - {label: coherent, entries: uniform, low: 0.1}
  - {label: least squares, rank: 100, condition: 5, noise: 0.1, orthogonal_noise: true}
  - {label: tomography, kind: tomography, size: 16, angles: 30, stop: {error: 1e-2, max_iterations: 2e6, max_seconds: 2}}
reference: pseudoinverse
psi: euclidean
stop: {error: 1e-6, max_iterations: 2e6, max_seconds: 2}

methods:
  - {label: SBBP, stepsize: exact, tune: {tau: &sizes [4, 8, 16, 32, 64, 128]}}
  - {label: SBBP DecmSPS, cases: least squares, deviation: residual, stepsize: {kind: decmsps, schedule: sqrt},
     tune: {stepsize.c: [0.05, 0.1, 0.2, 0.5, 1, 2]}}
  - {label: lsqr, solver: lsqr}
  - {label: rk, solver: rk, tune: {solver.beta: [0, 0.1, 0.2, 0.3, 0.4, 0.5]}}
  - {label: cyclic, solver: cyclic}
  - {label: rek, solver: rek}
  - {label: rgs, solver: rgs}
  - {label: regs, solver: regs}
  - {label: tark, solver: tark}
  - {label: grk, solver: grk, tune: {solver.theta: &shares [0, 0.2, 0.4, 0.6, 0.8, 1]}}
  - {label: fdbk, solver: fdbk, tune: {solver.theta: *shares}}
  - {label: mwrk, solver: mwrk}
  - {label: skm, solver: skm, tune: {solver.sample: [2, 4, 8, 16, 32, 64]}}
  - {label: rbk, solver: rbk, tune: {solver.size: *sizes}}
  - {label: rabk, solver: rabk, tune: {solver.size: *sizes}}
  - {label: ashbm, solver: ashbm, tune: {solver.size: *sizes}}
  - {label: kaczmarz_pp, solver: kaczmarz_pp, tune: {solver.size: *sizes}}
  - {label: reabk, solver: reabk, tune: {solver.size: *sizes}}
  - {label: arbk, solver: arbk, tune: {solver.size: *sizes}}

metrics: error
table: {statistic: mean, transpose: true, show: [iterations, seconds, speedup], baseline: rk}
plot:
  panels: [{y: error, x: rows, log_x: true, y_floor: 1e-6}, {y: error, x: seconds, log_x: true, y_floor: 1e-6}]
