# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.2: sparse recovery from noisy measurements, in 80 blocks of 10 rows, each within a ball.
# The paper states no budget. SBBP gets 2000 iterations and RBP as many rows, which is 40,000 iterations.
title: "Fig. 8 (printed as Fig. 5): split feasibility with noise σ = 0.01"
note: The residual is relative, against the clean b. An RBP iteration visits a twentieth of the rows of an SBBP one.
trials: 50
problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.01}
cases:
  - {label: consistent, consistent: true}
  - {label: inconsistent, consistent: false}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 40_000, max_rows: 400_000}
allow_unsound: true             # the paper runs the projective stepsizes on the inconsistent problem too

methods:
  - {label: RBP exact, tau: 1, stepsize: {kind: exact, halfspace: tight}}
  - {label: RBP dynamic, tau: 1, stepsize: dynamic}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - {label: SBBP DecmSPS, cases: consistent, stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}}
  - {label: SBBP DecmSPS, cases: inconsistent, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}}

measures: error at 500 iterations   # for fig9's claims
plot:
  panels: [{y: error, x_max: 2000}, {y: residual, x_max: 2000}, {y: error, x: rows}, {y: residual, x: rows}]

# The paper names no horizontal axis. Its claims are judged at equal iterations.
claims:
  - says: On the consistent problem the exact step is best, and DecmSPS second.
    source: paper
    kind: ordering
    cases: consistent
    measure: &end [error at 2000 iterations, residual at 2000 iterations]
    methods: [SBBP exact, SBBP DecmSPS, [SBBP block, RBP exact, RBP dynamic]]
  - says: On the inconsistent problem DecmSPS is best.
    source: paper
    kind: ordering
    cases: inconsistent
    measure: *end
    methods: &decmsps_first [SBBP DecmSPS, [SBBP exact, SBBP block, RBP exact, RBP dynamic]]
  - says: On the inconsistent problem DecmSPS balances speed and robustness best; it leads early on as well as at the end.
    source: paper
    kind: ordering
    cases: inconsistent
    measure: [error at 200 iterations, error at 2000 iterations]
    methods: *decmsps_first
  - says: SBBP is robust with all three stepsizes; its error is below the relative noise in b.
    source: paper
    kind: below
    bound: 0.0022               # σ/√s, as an entry of b has variance about s = 20
    measure: error at 2000 iterations
    methods: &sbbp [SBBP exact, SBBP DecmSPS, SBBP block]
  - says: Both RBP steps end with a larger error than all three of SBBP.
    kind: ordering
    measure: error at 2000 iterations
    methods: [*sbbp, [RBP exact, RBP dynamic]]
  - says: At equal rows visited, SBBP's exact step still beats RBP's.
    kind: ordering
    measure: error at 400000 rows
    methods: [SBBP exact, RBP exact]
