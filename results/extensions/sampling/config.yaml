# The config that gave this folder's results, with all overrides applied.
name: sampling
trials: 200
seed: 0
problem: {kind: linear, m: 1000, n: 200, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
tau: 20
stepsize: {kind: exact, halfspace: paper}
stop: {error: 1.0e-10}
title: 'Sampling (ours): epochs, cycles, row norms and greed against uniform batches'
note: 1000×200 with a 20-sparse solution and τ = 20. Row norms span a factor of 10
  in the third case. Greedy keeps the 20 most violated of 80 rows, and all 80 count
  as visited.
methods:
- {sampling: uniform, label: SBBP exact}
- {sampling: reshuffle, label: reshuffle}
- {sampling: cyclic, label: cyclic}
- {sampling: row_norms, label: row norms}
- sampling: {kind: greedy, factor: 4.0}
  label: greedy
metrics: [error]
cases:
- {label: inequalities}
- {label: equalities, equalities: 1}
- {label: 'inequalities, unequal rows', row_spread: 10}
plot:
  panels:
  - {y: error, x: rows}
  - {y: error, x: seconds}
claims:
- says: Reshuffled epochs visit fewer rows than uniform sampling.
  kind: ordering
  measure: [rows]
  methods:
  - [reshuffle]
  - [SBBP exact]
- says: Reshuffled epochs take less time.
  kind: ordering
  measure: [seconds]
  methods:
  - [reshuffle]
  - [SBBP exact]
- says: Cyclic batches visit fewer rows.
  kind: ordering
  measure: [rows]
  methods:
  - [cyclic]
  - [SBBP exact]
- says: Cyclic batches take less time.
  kind: ordering
  measure: [seconds]
  methods:
  - [cyclic]
  - [SBBP exact]
- says: Sampling by row norms visits fewer rows.
  kind: ordering
  measure: [rows]
  methods:
  - [row norms]
  - [SBBP exact]
- says: Sampling by row norms takes less time.
  kind: ordering
  measure: [seconds]
  methods:
  - [row norms]
  - [SBBP exact]
- says: Greedy sampling needs fewer iterations.
  kind: ordering
  measure: [iterations]
  methods:
  - [greedy]
  - [SBBP exact]
- says: Greedy sampling visits fewer rows.
  kind: ordering
  measure: [rows]
  methods:
  - [greedy]
  - [SBBP exact]
- says: Greedy sampling takes less time.
  kind: ordering
  measure: [seconds]
  methods:
  - [greedy]
  - [SBBP exact]
