# yaml-language-server: $schema=../../docs/config.schema.json
title: Sparse Kaczmarz with momentum against its published residuals
note: Lorenz and Winkler's result files give ‖Ax − b‖/‖b‖ over 50 instances, with λ = 0.1 and rows drawn by norm.
trials: 50
clock: cpu
problem: {kind: linear, m: 200, n: 500, sparsity: 10, equalities: 1, normalise: false}
psi: {kind: elastic_net, lam: 0.1}
sampling: row_norms
tau: 1
stop: {max_iterations: 9000}
methods:
  - {label: rk, solver: {kind: rk, lam: 0.1}}
  - {label: rk β=0.3, solver: {kind: rk, lam: 0.1, beta: 0.3}}
  - {label: rk β=0.5, solver: {kind: rk, lam: 0.1, beta: 0.5}}
  - {label: exact step, stepsize: exact}
  - {label: minimal error, update: minimal_error}
metrics: relative_residual
claims:
  - {says: The mean of rk at step 1000 is within 5% of 0.181, kind: near, methods: rk,
     measure: relative_residual at 1000 iterations, value: 0.181, factor: 1.05, statistic: mean}
  - {says: The mean of rk at step 9000 is within 35% of 8.20e-3, kind: near, methods: rk,
     measure: relative_residual, value: 8.20e-3, factor: 1.35, statistic: mean}
  - {says: The mean of rk β=0.3 at step 1000 is within 5% of 0.146, kind: near, methods: rk β=0.3,
     measure: relative_residual at 1000 iterations, value: 0.146, factor: 1.05, statistic: mean}
  - {says: The mean of rk β=0.3 at step 9000 is within 35% of 4.24e-3, kind: near, methods: rk β=0.3,
     measure: relative_residual, value: 4.24e-3, factor: 1.35, statistic: mean}
  - {says: The mean of rk β=0.5 at step 1000 is within 5% of 0.131, kind: near, methods: rk β=0.5,
     measure: relative_residual at 1000 iterations, value: 0.131, factor: 1.05, statistic: mean}
  - {says: The mean of rk β=0.5 at step 9000 is within 35% of 2.23e-3, kind: near, methods: rk β=0.5,
     measure: relative_residual, value: 2.23e-3, factor: 1.35, statistic: mean}
  - {says: The median of rk at step 9000 is within 35% of 7.70e-3, kind: near, methods: rk,
     measure: relative_residual, value: 7.70e-3, factor: 1.35}
  - {says: The median of exact step at step 9000 is within 35% of 2.42e-3, kind: near, methods: exact step,
     measure: relative_residual, value: 2.42e-3, factor: 1.35}
  - {says: The median of minimal error at step 9000 is within 35% of 2.33e-3, kind: near, methods: minimal error,
     measure: relative_residual, value: 2.33e-3, factor: 1.35}
