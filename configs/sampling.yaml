# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: four other ways to draw the batch, all with the exact step.
title: "Sampling (ours): epochs, cycles, row norms and greed against uniform batches"
note: >-
  1000×200 with a 20-sparse solution and τ = 20. Row norms span a factor of 10 in the third case. Greedy keeps the
  20 most violated of 80 rows, and all 80 count as visited.
trials: 200
clock: cpu
problem: {kind: linear, m: 1000, n: 200, sparsity: 20}
cases:
  - {label: inequalities}
  - {label: equalities, equalities: 1}
  - {label: "inequalities, unequal rows", row_spread: 10}
psi: {kind: elastic_net, lam: 1}
tau: 20
stepsize: exact
stop: {max_iterations: 20_000, error: 1e-10}

methods:
  - {label: SBBP exact, sampling: uniform}
  - {label: reshuffle, sampling: reshuffle}
  - {label: cyclic, sampling: cyclic}
  - {label: row norms, sampling: row_norms}
  - {label: greedy, sampling: {kind: greedy, factor: 4}}

metrics: error
plot:
  bands: false
  panels: [{y: error, x: rows}]

claims:
  - {says: Greedy sampling needs fewer iterations than uniform sampling., kind: ordering, measure: iterations,
     methods: [greedy, SBBP exact]}
  - {says: "On inequalities, reshuffled epochs visit fewer rows than uniform sampling.", source: observation,
     kind: ordering, cases: [inequalities, "inequalities, unequal rows"], measure: rows, methods: [reshuffle, SBBP exact]}
  - {says: "Reshuffled, cyclic and uniform batches are within a factor of 1.5 in rows and in time.", source: observation,
     kind: within, factor: 1.5, measure: [rows, seconds], methods: [reshuffle, cyclic, SBBP exact]}
  - {says: Greedy sampling visits more rows than uniform sampling., source: observation, kind: ordering, measure: rows,
     methods: [SBBP exact, greedy]}
  - {says: "On unequal rows, sampling by row norms visits more rows and takes longer.", source: observation,
     kind: ordering, cases: "inequalities, unequal rows", measure: [rows, seconds], methods: [SBBP exact, row norms]}
