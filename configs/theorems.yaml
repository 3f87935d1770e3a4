# yaml-language-server: $schema=../docs/config.schema.json
# Sections 3 to 5: the paper's inequalities for one step, over every batch. docs/paper.md explains the check.
title: "The theorems (ours): the runs on which single steps are checked"
note: >-
  The paper's proofs are about one step. At up to seven states of each of these runs, early and late, we apply sbbp's
  own step to every possible batch, so there is no sampling error. A statement's worst ratio is the most that it
  promises over what the step achieves, and is at most 1 if it is true. This could refute a theorem, but proves none.
  DecmSPS has c = 1 here. The paper's own c = 0.1, 0.2 and 0.5 lie outside its theorems, which need λ_k < 2, and so
  c > 1/2. Its corollaries for a decaying λ allow any c > 0, though with c = 0.1 the first 25 steps break that condition.
include: [paper/report.yaml, paper/theorems.yaml]
trials: 6
problem: {kind: linear, m: 12, n: 4, sparsity: 3, equalities: 1}
cases:
  - {label: consistent}
  - {label: inconsistent, noise: 0.1}
  - {label: partitioned by τ*, m: 60, n: 8}
  - {label: strongly convex blocks, kind: split, rows: 240, block_rows: 20, set: point}
tau: 3
stop: {max_iterations: 1000, error: 1e-5}

methods:
  - {label: exact, stepsize: exact, cases: consistent}
  - {label: block, stepsize: block, cases: consistent}
  - {label: DecmSPS, stepsize: &constant {kind: decmsps, c: 1, gamma_b: 10}, cases: consistent}
  - {label: DecmSPS, stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}, cases: inconsistent}
  - {label: exact, stepsize: exact, <<: &optimal {tau: optimal, sampling: partition, cases: partitioned by τ*}}
  - {label: block, stepsize: block, <<: *optimal}
  - {label: DecmSPS, stepsize: *constant, <<: *optimal}
  - {label: fixed step, tau: 1, stepsize: lipschitz, cases: strongly convex blocks}
sweep:
  psi: [euclidean, elastic_net]

metrics: error
plot:
  panels: [{y: error, log_x: true}]
