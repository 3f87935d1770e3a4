# yaml-language-server: $schema=../../docs/config.schema.json
# The third study behind `sbbp compare`. The other rivals need equations.
title: The field's methods on inequalities and sets
note: >-
  The inequalities Ax ≤ b are 100000×200, and each bound has some slack. The inconsistent ones are 400000×50, with noise
  on b; their goal is the least violation. The split problem is the paper's, with 20000×500 rows in balls of ten.
include: field/race.yaml
problem: {kind: linear, m: 100000, n: 200}
cases:
  - {label: inequalities, slack: 0.3}
  - {label: ill-conditioned inequalities, slack: 0.3, rank: 200, condition: 1000}
  - {label: inconsistent, m: 400000, n: 50, noise: 0.1, stop: {relative_gap: 1e-6, max_iterations: 1e9}}
  - {label: split, kind: split, rows: 20000, n: 500}
psi: euclidean
stop: {violation: 1e-6, max_iterations: 1e9}

methods:
  - {label: newton, solver: newton}
  - {label: lbfgs, solver: lbfgs}
  - {label: lbfgs preconditioned, solver: {kind: lbfgs, precondition: true}}
  - {label: cyclic, solver: cyclic}
  - {label: cyclic relaxed, solver: cyclic, tune: {solver.relax: [1.2, 1.4, 1.6, 1.8, 1.9]}}
  - {label: SBBP, stepsize: exact,
     tune: {tau: &sizes [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192],
            stepsize.relax: &relax [1, 1.3, 1.6, 1.9], sampling: &orders [uniform, cyclic]}}
  - {label: SBBP preconditioned, psi: preconditioned, stepsize: exact,
     tune: {tau: *sizes, stepsize.relax: *relax, sampling: *orders}}
  - {label: SBBP momentum, stepsize: exact, update: momentum, tune: {tau: *sizes, sampling: *orders}}
  - {label: SBBP secant, deviation: residual, sampling: growing, stepsize: secant, tune: {psi: [preconditioned, euclidean]}}
  - {label: SBBP DecmSPS, cases: inconsistent, deviation: residual, stepsize: {kind: decmsps, schedule: sqrt},
     tune: {tau: *sizes, stepsize.c: [0.01, 0.03, 0.1, 0.3, 1, 3, 10]}}
  - {label: SBBP SAGA, cases: inconsistent, deviation: residual, update: saga, tune: {tau: *sizes}}
  - {label: rk, solver: rk, tune: {solver.uniform: [false, true]}}
  - {label: rk momentum, solver: rk, tune: {solver.beta: [0.1, 0.3, 0.5, 0.7, 0.9]}}
  - {label: mwrk, solver: mwrk}
  - {label: skm, solver: skm, tune: {solver.sample: *sizes, solver.relax: *relax}}
  - {label: rabk, solver: rabk, tune: {solver.size: *sizes, solver.relax: *relax}}
