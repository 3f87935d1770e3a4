# yaml-language-server: $schema=../../docs/config.schema.json
title: REK, RGS and CGLS against their published counts
note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8. LSQR has the iterates of CGLS.
trials: 50
clock: cpu
problem: {kind: mixed_rows, m: 2000, noise: 1}
cases: [{n: 50, label: 2000x50}, {n: 100, label: 2000x100}, {n: 200, label: 2000x200}]
reference: pseudoinverse
stop: {absolute_error: 1e-4, max_iterations: 1e6}
methods: [{label: rek, solver: rek}, {label: rgs, solver: rgs}, {label: lsqr, solver: lsqr}]
table:
  show: iterations
  statistic: mean
  published:
    - {method: rek, iterations: [1477, 3543, 9385]}
    - {method: rgs, iterations: [1068, 2661, 7904]}
    - {method: lsqr, iterations: [8, 10, 15]}
claims:
  - {says: The mean is within 10% of the published one, kind: near, measure: iterations, statistic: mean, factor: 1.1}
