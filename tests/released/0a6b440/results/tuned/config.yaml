# The config that gave this folder's results, with all overrides applied.
name: tuned
trials: 6
seed: 0
problem: {kind: linear, m: 40, n: 6, equalities: 1}
stop: {error: 0.001}
title: A tuned and settled study as commit 0a6b440 stored it
reference: pseudoinverse
methods:
- solver: {kind: direct, relax: 1.0}
  label: own
  tune:
    solver.relax: [0.3, 1, 1.9]
- solver: {kind: rk, beta: 0.0, lam: 0.0, uniform: false}
  label: rk
- solver: {kind: mwrk, weighted: true}
  label: mwrk
tuning: {trials: 2}
metrics: [error, violation]
plugins: [../../parts.py]
plot:
  style:
    formats: [png]
    dpi: 50
claims:
- kind: within
  measure: [error at 5 iterations]
  methods:
  - [own]
  - [rk]
  factor: 1.01
  says: Early.
- kind: ordering
  measure: [iterations]
  methods:
  - [mwrk]
  - [rk]
  factor: 1.1
  at_first: {factor: 1.0}
  says: Greed pays.
