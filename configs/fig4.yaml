# yaml-language-server: $schema=../docs/config.schema.json
# Not in the paper, which proves that DecmSPS reaches the minimum of F without interpolation but never plots it.
title: "fig4 (ours): inconsistent equations and inequalities"
note: >-
  800×100 with noise 0.1, τ = 20, and the paper's DecmSPS parameters for inconsistent problems.
  mSPS is the older Polyak step, which may grow again, whereas DecmSPS never does.
include: [paper/report.yaml, paper/fig4.yaml]
trials: 50
clock: cpu
problem: {kind: linear, m: 800, n: 100, sparsity: 20, noise: 0.1}
cases:
  - {label: equalities, equalities: 1}
  - {label: inequalities, equalities: 0}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 10000}
allow_unsound: true             # the other three stepsizes are here to be seen stalling

methods:
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}}
  - {label: SBBP mSPS, stepsize: msps}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}

metrics: [F_gap, F_gap_avg]
plot:
  panels: [{y: F_gap, log_x: true}, {y: F_gap_avg, log_x: true}]
