# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: AdaSPS with one setting, against DecmSPS with the schedule that suits each problem.
title: "AdaSPS (ours): one rule for consistent and inconsistent problems"
note: 800×100 inequalities, τ = 20; the inconsistent case has noise 0.1. DecmSPS has the paper's parameters for each case.
trials: 50
clock: cpu
problem: {kind: linear, m: 800, n: 100, sparsity: 20}
cases:
  - {label: consistent, noise: 0}
  - {label: inconsistent, noise: 0.1}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 10_000, error: 1e-10}

methods:
  - {label: SBBP exact, stepsize: exact, cases: consistent}
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.2, schedule: constant}, cases: consistent}
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}, cases: inconsistent}
  - {label: "DecmSPS, always decaying", stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}, cases: consistent}
  # c as in DecmSPS's inconsistent setting, so that both take the same first step.
  - {label: AdaSPS, stepsize: {kind: adasps, c: 0.1, relative: true}}

metrics: F_gap
plot:
  panels: [{y: F_gap, x: rows, log_x: true}, {y: F_gap, x: seconds, log_x: true}]

claims:
  - {says: "On the consistent problem AdaSPS converges, untold.", kind: below, cases: consistent, measure: error,
     bound: 1e-10, methods: AdaSPS}
  - {says: There it beats DecmSPS with the decaying schedule., kind: ordering, cases: consistent,
     measure: [rows to error 1e-8, seconds to error 1e-8], methods: [AdaSPS, "DecmSPS, always decaying"]}
  - {says: "There the exact step visits fewer rows than AdaSPS, and takes less time.", source: observation,
     kind: ordering, cases: consistent, measure: [rows, seconds], methods: [SBBP exact, AdaSPS]}
  - {says: "On the inconsistent problem DecmSPS gets closer to F̄, at equal rows and at equal time.", source: observation,
     kind: ordering, cases: inconsistent, measure: [F_gap, F_gap at 0.002 seconds], methods: [SBBP DecmSPS, AdaSPS]}
