# The config that gave this folder's results, with all overrides applied.
name: fig9
trials: 50
seed: 0
problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.1}
psi: {kind: elastic_net, lam: 1.0}
tau: 20
stop: {max_iterations: 40000, max_rows: 400000}
title: 'Fig. 9 (printed as Fig. 6): split feasibility with noise σ = 0.1'
note: The residual is relative, against the clean b. An RBP iteration visits a twentieth
  of the rows of an SBBP one.
methods:
- tau: 1
  stepsize: {kind: exact, halfspace: tight}
  label: RBP exact
- {tau: 1, stepsize: dynamic, label: RBP dynamic}
- {stepsize: block, label: SBBP block}
- stepsize: {kind: exact, halfspace: paper}
  label: SBBP exact
- stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
  label: SBBP DecmSPS
  cases: [consistent]
- stepsize: {kind: decmsps, c: 0.1, gamma_b: 100.0, schedule: sqrt, lower_bound: 0.0}
  label: SBBP DecmSPS
  cases: [inconsistent]
allow_unsound: true
cases:
- {label: consistent, consistent: 'true'}
- {label: inconsistent, consistent: 'false'}
plot:
  panels:
  - {y: error, x_max: 2000.0}
  - {y: residual, x_max: 2000.0}
  - {y: error, x: rows}
  - {y: residual, x: rows}
claims:
- says: On the consistent problem the exact step is best, and DecmSPS second.
  kind: ordering
  measure: [error at 2000 iterations, residual at 2000 iterations]
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS]
  - [SBBP block, RBP exact, RBP dynamic]
  cases: [consistent]
  source: paper
- says: On the inconsistent problem DecmSPS is best.
  kind: ordering
  measure: [error at 2000 iterations, residual at 2000 iterations]
  methods:
  - [SBBP DecmSPS]
  - [SBBP exact, SBBP block, RBP exact, RBP dynamic]
  cases: [inconsistent]
  source: paper
- says: On the inconsistent problem DecmSPS balances speed and robustness best; it
    leads early on as well as at the end.
  kind: ordering
  measure: [error at 200 iterations, error at 2000 iterations]
  methods:
  - [SBBP DecmSPS]
  - [SBBP exact, SBBP block, RBP exact, RBP dynamic]
  cases: [inconsistent]
  source: paper
- says: SBBP is robust with all three stepsizes; its error is below the relative noise
    in b.
  kind: below
  measure: [error at 2000 iterations]
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS]
  - [SBBP block]
  bound: 0.022
  source: paper
- says: Both RBP steps end with a larger error than all three of SBBP.
  kind: ordering
  measure: [error at 2000 iterations]
  methods:
  - [SBBP exact, SBBP DecmSPS, SBBP block]
  - [RBP exact, RBP dynamic]
- says: At equal rows visited, SBBP's exact step still beats RBP's.
  kind: ordering
  measure: [error at 400000 rows]
  methods:
  - [SBBP exact]
  - [RBP exact]
- says: More noise makes every method's recovery worse.
  kind: above
  measure: [error at 500 iterations]
  bound: 1.0
  over: {config: fig8}
  source: paper
- says: On the consistent problem, more noise degrades RBP much more than SBBP.
  kind: ordering
  measure: [error at 500 iterations]
  methods:
  - [SBBP exact, SBBP DecmSPS, SBBP block]
  - [RBP exact, RBP dynamic]
  cases: [consistent]
  factor: 2.0
  over: {config: fig8}
  source: paper
- says: On the consistent problem, more noise slows RBP's exact step significantly.
  kind: above
  measure: [error at 500 iterations]
  methods:
  - [RBP exact]
  cases: [consistent]
  bound: 2.0
  over: {config: fig8}
  source: paper
- says: On the inconsistent problem too, RBP is more sensitive to noise than SBBP.
  kind: ordering
  measure: [error at 2000 iterations]
  methods:
  - [SBBP exact, SBBP DecmSPS, SBBP block]
  - [RBP exact, RBP dynamic]
  cases: [inconsistent]
  over: {config: fig8}
  source: paper
