# yaml-language-server: $schema=../../docs/config.schema.json
# The map on the page of `sbbp compare`.
title: When is a row method the right choice?
note: Consistent equations with 200 unknowns, and singular values from 1 to 1/κ, solved to an error of 1e-6.
include: field/race.yaml
problem: {kind: linear, n: 200, rank: 200, equalities: 1, normalise: false}
sweep:
  problem.m: [400, 2000, 10000, 50000]
  problem.condition: [2, 5, 20, 100, 1000]
race: {factor: 3, least: 0.02, most: 3}   # only the leaders matter here
psi: euclidean
stop: {error: 1e-6, max_iterations: 1e9}

methods:
  - {label: direct, solver: direct}
  - {label: cgls, solver: cgls}
  - {label: sketch, solver: sketch}
  - {label: cyclic, solver: cyclic}
  - {label: SBBP, stepsize: exact, sampling: cyclic, tune: {tau: &sizes [4, 16, 64, 256]}}
  - {label: SBBP preconditioned, psi: preconditioned, stepsize: exact, sampling: cyclic, tune: {tau: *sizes}}
  - {label: square, solver: square}

table: null
plot:
  panels: [{show: map, x: problem.m, y: problem.condition, value: winner}]
  style: {labels: {m: "m/n", condition: κ, "400": "2", "2000": "10", "10000": "50", "50000": "250"}}
