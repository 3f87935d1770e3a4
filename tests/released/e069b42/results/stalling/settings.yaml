# What ran, with every default filled in. This file is for reading; config.yaml is for running.
trials: 6
seed: 0
clock: wall
cases:
- label: 40x6
  problem: {kind: linear, m: 40, n: 6, equalities: 1.0, noise: 0.0, outliers: 0.0, outlier_size: 1.0, nonnegative: false,
    condition: 1.0, row_spread: 1.0, entries: gaussian, simplex: false, orthogonal_noise: false, low: 0.0, normalise: true,
    slack: 0.0}
  reference: planted
  methods:
  - label: boxed
    psi: {kind: bounded_elastic_net, lam: 0.0, lower: -0.2, upper: 0.2}
    deviation: {kind: distance}
    sampling: {kind: uniform}
    tau: 40
    weights: equal
    stepsize: {kind: lipschitz, factor: 1.0}
    update: {kind: plain}
    start: zero
    stop: {max_iterations: 20000, error: 1.0e-06, change: 1.0e-20}
    compiled: true
  - label: own
    deviation: {kind: distance}
    start: zero
    solver: {kind: shortened, length: 1.0, plugin: true}
    stop: {max_iterations: 20000, error: 1.0e-06, change: 1.0e-20}
    compiled: false
  - label: direct
    deviation: {kind: distance}
    start: zero
    solver: {kind: direct}
    stop: {max_iterations: 20000, error: 1.0e-06, change: 1.0e-20}
    compiled: false
