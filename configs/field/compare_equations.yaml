# yaml-language-server: $schema=../../docs/config.schema.json
# The first of the three studies behind `sbbp compare`. Copy it, change it, and give the copy to that command.
title: The field's methods on linear equations
note: >-
  The dense matrices are 20000×500, or 500×20000 with κ = 10 for the wide one. The spiked one has 25 singular values that
  are up to 1000 times the others. The sparse one is 100000×2000, with 20 entries in a row. Least squares has a Gaussian
  matrix, and noise outside its range. Tomography has 128×128 pixels, 90 angles and 1% noise; its goal lies just above
  0.2, the least error that CGLS reaches. Only SBBP x ≥ 0 is told that pixels are nonnegative.
include: field/race.yaml
problem: {kind: linear, m: 20000, n: 500, equalities: 1, normalise: false}
cases:
  - {label: Gaussian}
  - {label: ill-conditioned, rank: 500, condition: 1000}
  - {label: spiked, rank: 500, condition: 1000, spikes: 25}
  - {label: wide, m: 500, n: 20000, rank: 500, condition: 10}
  - {label: sparse matrix, m: 100000, n: 2000, row_nonzeros: 20}
  - {label: least squares, noise: 0.1, orthogonal_noise: true}
  - {label: tomography, kind: tomography, size: 128, angles: 90, noise: 0.01, stop: {error: 0.22, max_iterations: 1e9}}
psi: euclidean
stop: {error: 1e-6, max_iterations: 1e9}

# The baselines come first, as their times set the limits of the others.
methods:
  - {label: cgls, solver: cgls}
  - {label: direct, solver: direct}
  - {label: lsqr, solver: lsqr}
  - {label: square, solver: square}
  - {label: cyclic, solver: cyclic}
  - {label: cyclic relaxed, solver: cyclic, tune: {solver.relax: [0.3, 0.5, 0.7, 1.2, 1.5]}}
  - {label: sketch, solver: sketch, tune: {solver.factor: [1.5, 2, 4, 8, 16]}}
  - {label: SBBP, stepsize: exact,
     tune: {tau: &sizes [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096], sampling: &orders [uniform, cyclic]}}
  - {label: SBBP preconditioned, psi: preconditioned, stepsize: exact, tune: {tau: *sizes, sampling: *orders}}
  - {label: SBBP momentum, stepsize: exact, update: momentum, tune: {tau: *sizes, sampling: *orders}}
  - {label: SBBP secant, deviation: residual, sampling: growing, stepsize: secant, tune: {psi: [preconditioned, euclidean]}}
  - {label: SBBP x ≥ 0, cases: tomography, psi: {kind: bounded_elastic_net, lam: 0}, stepsize: exact,
     tune: {tau: *sizes, sampling: *orders}}
  - {label: SBBP DecmSPS, cases: least squares, deviation: residual, stepsize: {kind: decmsps, schedule: sqrt},
     tune: {tau: *sizes, stepsize.c: [0.01, 0.03, 0.1, 0.3, 1, 3, 10]}}
  - {label: rk, solver: rk, tune: {solver.uniform: [false, true]}}
  - {label: rk momentum, solver: rk, tune: {solver.beta: [0.1, 0.3, 0.5, 0.7, 0.9]}}
  - {label: rek, solver: rek}
  - {label: rgs, solver: rgs}
  - {label: regs, solver: regs}
  - {label: tark, solver: tark, tune: {solver.burn_in: [1000, 10000, 100000, 1000000]}}
  - {label: grk, solver: grk, tune: {solver.theta: &shares [0, 0.5, 1]}}
  - {label: fdbk, solver: fdbk, tune: {solver.theta: *shares}}
  - {label: mwrk, solver: mwrk}
  - {label: skm, solver: skm, tune: {solver.sample: *sizes, solver.relax: &relax [0.7, 1, 1.3, 1.6]}}
  - {label: rbk, solver: rbk, tune: {solver.size: *sizes}}
  - {label: rabk, solver: rabk, tune: {solver.size: *sizes, solver.relax: *relax}}
  - {label: ashbm, solver: ashbm, tune: {solver.size: *sizes}}
  - {label: kaczmarz_pp, solver: kaczmarz_pp, tune: {solver.size: *sizes}}
  - {label: reabk, solver: reabk, tune: {solver.size: *sizes, solver.factor: [1, 1.75, 2.5]}}
  - {label: arbk, solver: arbk, tune: {solver.size: *sizes}}
