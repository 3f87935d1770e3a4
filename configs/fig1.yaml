# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.2: the block size τ, for each of the three stepsizes.
# The paper states neither the matrix size nor the horizontal axis. This uses 800×200, and shows all three axes.
title: "Fig. 1 (printed as Fig. 3): the block size τ, on 800×200 linear inequalities"
note: τ* = ⌊m/σ²_max(A)⌋ is computed for each instance, and is about 90. Batches come from a random partition.
trials: 50
problem: {kind: linear, m: 800, n: 200, sparsity: 20}
psi: {kind: elastic_net, lam: 1}
sampling: partition             # as in the corollary that defines τ*
stop: {max_iterations: 20000, error: 1e-10}

methods:
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.5, gamma_b: 100, schedule: constant}}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
sweep:
  tau: [20, 100, 200, optimal]

plot:
  groups: method
  panels: [error, residual, {y: error, x: rows}, {y: error, x: seconds}]

# "Fastest" is judged by the cost of reaching 1e-8, in the error and in the residual, on each axis in turn.
claims:
  - &decmsps
    says: With DecmSPS, τ* needs the fewest iterations.
    source: paper
    kind: ordering
    measure: &iterations [iterations to error 1e-8, iterations to residual 1e-8]
    methods: ["SBBP DecmSPS, tau=optimal", ["SBBP DecmSPS, tau=20", "SBBP DecmSPS, tau=100", "SBBP DecmSPS, tau=200"]]
  - <<: *decmsps
    says: With DecmSPS, τ* visits the fewest rows.
    measure: &rows [rows to error 1e-8, rows to residual 1e-8]
  - <<: *decmsps
    says: With DecmSPS, τ* takes the least time.
    measure: &seconds [seconds to error 1e-8, seconds to residual 1e-8]
  - &block
    <<: *decmsps
    says: With the block step, τ* needs the fewest iterations.
    methods: ["SBBP block, tau=optimal", ["SBBP block, tau=20", "SBBP block, tau=100", "SBBP block, tau=200"]]
  - {<<: *block, says: "With the block step, τ* visits the fewest rows.", measure: *rows}
  - {<<: *block, says: "With the block step, τ* takes the least time.", measure: *seconds}
  - &exact
    <<: *decmsps
    says: With the exact step, τ* needs the fewest iterations.
    methods: ["SBBP exact, tau=optimal", ["SBBP exact, tau=20", "SBBP exact, tau=100", "SBBP exact, tau=200"]]
  - {<<: *exact, says: "With the exact step, τ* visits the fewest rows.", measure: *rows}
  - {<<: *exact, says: "With the exact step, τ* takes the least time.", measure: *seconds}
  - says: τ* gains more with the exact step than with the block step (in iterations, over τ = 20).
    source: paper
    kind: ordering
    measure: *iterations
    methods: ["SBBP exact, tau=optimal", "SBBP block, tau=optimal"]
    over: {methods: ["SBBP exact, tau=20", "SBBP block, tau=20"]}
