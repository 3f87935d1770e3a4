# The config that gave this folder's results, with all overrides applied.
name: stalling
trials: 6
seed: 0
problem: {kind: linear, m: 40, n: 6, equalities: 1}
stop: {error: 1.0e-06, change: 1.0e-20}
title: A study with stalled runs, a plug-in and tuning, as commit e069b42 stored it
methods:
- psi: {kind: bounded_elastic_net, lam: 0.0, lower: -0.2, upper: 0.2}
  tau: full
  stepsize: {kind: lipschitz, factor: 1.0}
  label: boxed
- solver: {kind: shortened, length: 0.9}
  label: own
  tune:
    solver.length: [0.3, 1, 1.8]
- {solver: direct, label: direct}
plugins: [plugins/parts.py]
plot:
  style:
    formats: [png]
    dpi: 50
claims:
- kind: ordering
  measure: [seconds]
  methods:
  - [direct]
  - [own]
  says: The direct solver is faster.
- kind: below
  measure: [iterations]
  methods:
  - [own]
  bound: 1000.0
  says: It takes few steps.
