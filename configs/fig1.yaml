# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.2: the block size τ, for each of the three stepsizes.
# The paper states neither the matrix size nor the horizontal axis. This uses 800×200, and shows all three axes.
title: "Fig. 1 (printed as Fig. 3): the block size τ, on 800×200 linear inequalities"
note: >-
  The paper states no size here, so 800×200 is our choice. τ* = ⌊m/σ²_max(A)⌋ is computed for each instance, and is
  about 90. Batches come from a random partition.
include: [paper/report.yaml, paper/fig1.yaml]
trials: 50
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
  style: {math: true, title: 'Fig. 1 (printed as Fig. 3): the block size $\tau$, on $800 \times 200$ linear inequalities'}
  groups: method
  panels: [error, residual, {y: error, x: rows}, {y: error, x: loop_seconds}]
