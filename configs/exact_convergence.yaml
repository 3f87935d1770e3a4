# yaml-language-server: $schema=../docs/config.schema.json
# The abstract's main statement, under the assumptions of Theorem 2 and its corollary.
title: "exact_convergence (ours): DecmSPS on inconsistent inequalities"
note: 100×10 inequalities with noise 0.1, τ = 5 and c = 1. The gap F − F̄ is taken at the average iterate.
include: [paper/report.yaml, paper/exact_convergence.yaml]
trials: 12
clock: cpu
problem: {kind: linear, m: 100, n: 10, sparsity: 3, noise: 0.1}
psi: {kind: elastic_net, lam: 1}
tau: 5
stop: {max_iterations: 1_000_000}
allow_unsound: true             # the constant λ is here to be seen stalling

methods:
  - {label: decaying λ, stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}}
  - {label: constant λ, stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: constant}}

metrics: F_gap_avg
plot:
  panels: [{y: F_gap_avg, log_x: true}]
