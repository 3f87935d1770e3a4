# yaml-language-server: $schema=../../docs/config.schema.json
title: Randomized and cyclic Kaczmarz against their published counts
note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8.
trials: 50
clock: cpu
problem: {kind: linear, m: 2000, equalities: 1, normalise: false}
cases: [{n: 50, label: 2000x50}, {n: 100, label: 2000x100}, {n: 200, label: 2000x200}, {n: 500, label: 2000x500}]
stop: {absolute_error: 1e-4, max_iterations: 1e6}
methods: [{label: rk, solver: rk}, {label: cyclic, solver: cyclic}]
table:
  show: iterations
  statistic: mean
  published:
    - {method: rk, iterations: [1098, 2350, 5325, 20428]}
    - {method: cyclic, iterations: [1163, 2409, 4892, 14831]}
claims:
  - {says: The mean is within 10% of the published one, kind: near, measure: iterations, statistic: mean, factor: 1.1}
