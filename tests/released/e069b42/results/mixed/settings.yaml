# What ran, with every default filled in. This file is for reading; config.yaml is for running.
trials: 6
seed: 0
clock: cpu
cases:
- label: 40x6
  problem: {kind: linear, m: 40, n: 6, equalities: 1.0, noise: 0.0, outliers: 0.0, outlier_size: 1.0, nonnegative: false,
    condition: 1.0, row_spread: 1.0, entries: gaussian, simplex: false, orthogonal_noise: false, low: 0.0, normalise: true,
    slack: 0.0}
  reference: planted
  methods:
  - label: tau=1
    psi: {kind: euclidean}
    deviation: {kind: distance}
    sampling: {kind: uniform}
    tau: 1
    weights: equal
    stepsize: {kind: exact, halfspace: paper, relax: 1.0}
    update: {kind: plain}
    start: zero
    stop: {max_iterations: 20000, error: 1.0e-06}
    compiled: true
  - label: tau=8
    psi: {kind: euclidean}
    deviation: {kind: distance}
    sampling: {kind: uniform}
    tau: 8
    weights: equal
    stepsize: {kind: exact, halfspace: paper, relax: 1.0}
    update: {kind: plain}
    start: zero
    stop: {max_iterations: 20000, error: 1.0e-06}
    compiled: true
  - label: tau=full
    psi: {kind: euclidean}
    deviation: {kind: distance}
    sampling: {kind: uniform}
    tau: 40
    weights: equal
    stepsize: {kind: exact, halfspace: paper, relax: 1.0}
    update: {kind: plain}
    start: zero
    stop: {max_iterations: 20000, error: 1.0e-06}
    compiled: true
