# yaml-language-server: $schema=../../docs/config.schema.json
title: Greedy randomized Kaczmarz against its published counts
note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8. LSQR has the iterates of CGLS.
trials: 50
clock: cpu
problem: {kind: linear, m: 4000, n: 1000, equalities: 1, normalise: false}
cases: [{label: Gaussian 4000×1000}, {label: mixed 4000×500, kind: mixed_rows, n: 500}]
stop: {absolute_error: 1e-4, max_iterations: 1e6}
methods: [{label: grk, solver: grk}, {label: lsqr, solver: lsqr, cases: Gaussian 4000×1000}]
table: {show: iterations, statistic: mean, published: [{method: grk, iterations: [7458, 2357]}]}
claims:
  - {says: The mean is within 10% of the published one, kind: near, measure: iterations, statistic: mean, factor: 1.1}
  - {says: CGLS's mean is within 10% of 19, kind: near, measure: iterations, statistic: mean, factor: 1.1, value: 19,
     methods: lsqr, cases: Gaussian 4000×1000}
