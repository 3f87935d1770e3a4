# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.2: sparse recovery from noisy measurements, in 80 blocks of 10 rows, each within a ball.
# The paper states no budget. SBBP gets 2000 iterations and RBP as many rows, which is 40,000 iterations.
title: "Fig. 9 (printed as Fig. 6): split feasibility with noise σ = 0.1"
note: The residual is relative, against the clean b. An RBP iteration visits a twentieth of the rows of an SBBP one.
trials: 50
problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.1}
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
    bound: 0.022                # σ/√s, as an entry of b has variance about s = 20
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

  # From σ = 0.01 to σ = 0.1: each error is divided by the same method's in fig8. On the consistent problem that is
  # done at 500 iterations, before the exact step's error is down to rounding.
  - says: More noise makes every method's recovery worse.
    source: paper
    kind: above
    bound: 1
    measure: error at 500 iterations
    over: {config: fig8}
  - says: On the consistent problem, more noise degrades RBP much more than SBBP.
    source: paper
    kind: ordering
    factor: 2                   # "much more" is at least twice as much
    cases: consistent
    measure: error at 500 iterations
    methods: &rbp_last [*sbbp, [RBP exact, RBP dynamic]]
    over: {config: fig8}
  - says: On the consistent problem, more noise slows RBP's exact step significantly.
    source: paper
    kind: above
    bound: 2                    # at least twice the error
    cases: consistent
    measure: error at 500 iterations
    methods: RBP exact
    over: {config: fig8}
  - says: On the inconsistent problem too, RBP is more sensitive to noise than SBBP.
    source: paper
    kind: ordering
    cases: inconsistent
    measure: error at 2000 iterations
    methods: *rbp_last
    over: {config: fig8}
