# The config that gave this folder's results, with all overrides applied.
name: raced
trials: 6
seed: 0
problem: {kind: linear, m: 40, n: 6, equalities: 1}
stop: {error: 0.0001}
title: A race as commit cccf4aa stored it
methods:
- solver: {kind: rk, beta: 0.0, lam: 0.0, uniform: false}
  label: rk
- {solver: cgls, label: cgls}
clock: cpu
race: {least: 5.0}
table: {}
claims:
- kind: ordering
  measure: [iterations]
  methods:
  - [cgls]
  - [rk]
  says: CGLS takes fewer steps.
