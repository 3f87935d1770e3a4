# yaml-language-server: $schema=../docs/config.schema.json
# Sections 3 to 5: the paper's inequalities for one step, over every batch. docs/paper.md explains the check.
title: "The theorems, checked one step at a time"
note: >-
  On small systems we apply one step to every possible batch, and test each proof's inequality. This could refute a
  theorem, but proves none. Theorem 3 needs c > 1/2. Theorem 2 asks for c ≥ 1, which Remark 2 relaxes to the same. So most
  of the paper's experiments, with c from 0.1 to 0.5, lie outside them.
include: [paper/report.yaml, paper/theorems.yaml]
trials: 6
clock: cpu
problem: {kind: linear, m: 12, n: 4, sparsity: 3, equalities: 1}
cases:
  - {label: consistent}
  - {label: inconsistent, noise: 0.1}
  - {label: partitioned by τ*, m: 60, n: 8}
  - {label: strongly convex blocks, kind: split, rows: 240, block_rows: 20, set: point}
  - {label: little noise, noise: 0.01}
tau: 3
stop: {max_iterations: 1000, error: 1e-5}

methods:
  - {label: exact, stepsize: exact, cases: consistent}
  - {label: block, stepsize: block, cases: consistent}
  - {label: DecmSPS, stepsize: &constant {kind: decmsps, c: 1, gamma_b: 10}, cases: consistent}
  - {label: DecmSPS, stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}, cases: [inconsistent, little noise]}
  - {label: DecmSPS c=0.1, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}, cases: little noise}
  - {label: DecmSPS c=0.03, stepsize: {kind: decmsps, c: 0.03, gamma_b: 100, schedule: sqrt}, cases: little noise}
  - {label: exact, stepsize: exact, <<: &optimal {tau: optimal, sampling: partition, cases: partitioned by τ*}}
  - {label: block, stepsize: block, <<: *optimal}
  - {label: DecmSPS, stepsize: *constant, <<: *optimal}
  - {label: fixed step, tau: 1, stepsize: lipschitz, cases: strongly convex blocks}
sweep:
  psi: [euclidean, elastic_net]

metrics: error
plot: {panels: []}              # the curves would show nothing about single steps
