# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: SBBP beside the methods that it would have to beat on systems without a solution.
title: "Rivals (ours): least squares, and corrupted rows"
note: >-
  800×100 equalities with a 20-sparse x̂. The noise is orthogonal to A's range, so x̂ is the least-squares solution.
  Outliers add noise of size 5 to a twentieth of the rows. DecmSPS and Huber have the parameters of the study `huber`.
trials: 20
clock: cpu
problem: {kind: linear, m: 800, n: 100, sparsity: 20, equalities: 1}
cases:
  - {label: noise, noise: 0.1, orthogonal_noise: true}
  - {label: "noise, ill-conditioned", noise: 0.1, orthogonal_noise: true, condition: 30}
  - {label: outliers, outliers: 0.05, outlier_size: 5}
stop: {max_iterations: 1e6, max_rows: 800_000, error: 1e-8}  # 1000 epochs

methods:
  - label: SBBP DecmSPS
    stepsize: &decmsps {kind: decmsps, c: 0.1, schedule: sqrt}
  - {label: extended Kaczmarz, update: extended, psi: euclidean, cases: &noisy [noise, "noise, ill-conditioned"]}
  - {label: sparse extended Kaczmarz, update: extended, cases: *noisy}
  - {label: LSQR, solver: lsqr, cases: *noisy}
  - {label: DecmSPS with Huber, stepsize: *decmsps, deviation: {kind: huber, delta: 0.03}, cases: outliers}
  - {label: quantile sampling, sampling: {kind: quantile, q: 0.7}, cases: outliers,
     tau: full, stepsize: block}  # it uses every row that it reads and keeps

metrics: error
measures: [error at 10 epochs, error at 100 epochs]
plot:
  panels: [{y: error, x: epochs, log_x: true, x_min: 0.1}, {y: error, x: seconds, log_x: true}]
  style: {columns: 2}

claims:
  - &ordering
    says: LSQR solves the least-squares problems in the fewest epochs and the least time, and DecmSPS does not get there.
    source: observation
    kind: ordering
    cases: *noisy
    measure: [epochs, seconds]
    methods: [LSQR, [extended Kaczmarz, sparse extended Kaczmarz, SBBP DecmSPS]]
  - <<: *ordering
    says: After one epoch DecmSPS has the smallest error.
    measure: error at 1 epochs
    methods: [SBBP DecmSPS, [extended Kaczmarz, sparse extended Kaczmarz, LSQR]]
  - <<: *ordering
    says: After 1000 epochs extended Kaczmarz has a smaller error than DecmSPS.
    measure: error
    methods: [[extended Kaczmarz, sparse extended Kaczmarz], SBBP DecmSPS]
  - <<: *ordering
    says: With outliers, quantile sampling ends closest to x̂, then Huber, and then the squared distance.
    cases: outliers
    measure: error
    methods: [quantile sampling, DecmSPS with Huber, SBBP DecmSPS]
