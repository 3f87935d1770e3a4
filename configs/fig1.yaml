# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.2: the block size τ, for each of the three stepsizes.
# The paper states neither the matrix size nor the horizontal axis. This uses 800×200, and iterations.
title: "fig1 (the paper's Figure 3): the block size τ"
note: >-
  800×200 inequalities; the paper states no size. The recommended block size τ* = ⌊m/σ²_max(A)⌋ is about 90. The further
  view has rows read, and time without computing τ*.
include: [paper/report.yaml, paper/fig1.yaml]
trials: 50
clock: cpu
problem: {kind: linear, m: 800, n: 200, sparsity: 20}
psi: {kind: elastic_net, lam: 1}
sampling: partition             # as in the corollary that defines τ*
stop: {max_iterations: 20000, error: 1e-10}

methods:
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.5, gamma_b: 100, schedule: constant}}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
sweep:
  tau: [20, 100, 200, optimal]

plot:
  groups: method
  bands: false                  # instances vary far more than block sizes do
  style:
    colors: {tau=20: "#56B4E9", tau=100: "#009E73", tau=200: "#E69F00", tau=optimal: "#000000"}
figures:
  costs: {groups: method, bands: false, panels: [{y: error, x: rows}, {y: error, x: loop_seconds}], style: {formats: png}}
