# The config that gave this folder's results, with all overrides applied.
name: mixed
trials: 6
seed: 0
problem: {kind: linear, m: 40, n: 6, equalities: 1}
psi: euclidean
stop: {error: 1.0e-06}
title: A table over a sweep of numbers and words, as commit e069b42 stored it
clock: cpu
sweep:
  tau: [1, 8, full]
table:
  show: [iterations, rows to error 0.001]
claims:
- kind: ordering
  measure: [iterations]
  methods:
  - [tau=8]
  - [tau=1]
  statistic: paired
  says: Blocks take fewer steps.
