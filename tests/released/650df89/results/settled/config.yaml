# The config that gave this folder's results, with all overrides applied.
name: settled
trials: 6
seed: 0
problem: {kind: linear, m: 100, n: 20, equalities: 1}
psi: euclidean
stop: {max_rows: 100000, error: 0.0001}
title: A settled study as commit 650df89 stored it
preface: Its claims use every key of that release.
methods:
- {tau: 20, label: A}
- {tau: 16, label: B}
- {tau: 2, label: slow}
metrics: [error, bregman, bound_linear]
measures: [error at 10 iterations]
table:
  show: [iterations, rows, error]
  published:
  - method: slow
    iterations: [9000.0]
  trials: 10
claims:
- kind: ordering
  measure: [iterations]
  methods:
  - [A]
  - [B]
  says: Close.
  overhead:
  - [B, A, slow]
- kind: ordering
  methods:
  - [A]
  - [slow]
  clause: A leads
  says: Large batches are cheaper.
  gist: Large batches
  note: A remark.
  section: '1'
  source: paper
  readings:
  - - measure: [iterations]
      tie: 1.25
      name: in iterations
    - measure: [iterations]
      factor: 50.0
      name: by far
  also:
  - kind: below
    measure: [error]
    bound: 1.0
- kind: above
  measure: [iterations]
  methods:
  - [slow]
  bound: 2.0
  minus:
    methods:
    - [B]
  over:
    methods:
    - [A]
  what: lead
  says: Relative.
- kind: published
  measure: [iterations]
  methods:
  - [slow]
  says: As published.
- kind: within
  measure: [epochs]
  methods:
  - [A]
  - [B]
  factor: 3.0
  says: Seen.
  source: observation
