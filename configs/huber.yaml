# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: Huber's deviation, when a few measurements are grossly wrong.
title: "Outliers (ours): Huber's deviation against the squared distance"
note: 800×100 equalities with noise 0.01. Outliers add noise of size 5 to a twentieth of the rows. δ = 0.03 is three times the noise.
trials: 50
clock: cpu
problem: {kind: linear, m: 800, n: 100, sparsity: 20, equalities: 1, noise: 0.01}
cases:
  - {label: 5% outliers, outliers: 0.05, outlier_size: 5}
  - {label: no outliers}
psi: {kind: elastic_net, lam: 1}
tau: 20
stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
stop: {max_iterations: 10_000}

methods:
  - {label: SBBP DecmSPS}
  - {label: DecmSPS with Huber, deviation: {kind: huber, delta: 0.03}}

metrics: error
plot:
  panels: [{y: error, x: rows, log_x: true}, {y: error, x: seconds, log_x: true}]

claims:
  - &wins {says: "With outliers, Huber's error is smaller at equal rows.", kind: ordering, cases: 5% outliers,
           measure: error, methods: [DecmSPS with Huber, SBBP DecmSPS]}
  - {<<: *wins, says: "With outliers, it is smaller at equal time.", measure: error at 0.002 seconds}
  - {says: "Without outliers, it costs no more than a quarter in error.", kind: below, bound: 1.25, measure: error,
     cases: no outliers, methods: DecmSPS with Huber, over: {methods: SBBP DecmSPS}}
