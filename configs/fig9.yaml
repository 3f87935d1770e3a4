# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.2: sparse recovery from noisy measurements, in 80 blocks of 10 rows, each within a ball.
# The paper states no budget. SBBP gets 2000 iterations and RBP as many rows, which is 40,000 iterations.
title: "fig9 (the paper's Figure 6): split problems with noise 0.1"
note: >-
  The instances are those of fig8, with ten times the noise.
  We added RBP's dynamic step, which the paper does not name.
include: [paper/report.yaml, paper/fig9.yaml]
trials: 50
clock: cpu
problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.1}
pair_across: sigma              # fig8 and fig9 differ in the noise level alone
cases:
  - {label: consistent, consistent: true}
  - {label: inconsistent, consistent: false}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 40_000, max_rows: 400_000}
allow_unsound: true             # the paper runs the projective stepsizes on the inconsistent problem too

methods:
  - {label: RBP exact, tau: 1, stepsize: {kind: exact, halfspace: tight}}
  - {label: RBP dynamic, tau: 1, stepsize: dynamic}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - {label: SBBP DecmSPS, cases: consistent, stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}}
  - {label: SBBP DecmSPS, cases: inconsistent, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}}

plot:
  bands: false
  style: {labels: {RBP dynamic: RBP dynamic (added)}}
  panels: [{y: error, x_max: 2000}, {y: residual, x_max: 2000}]
figures:
  start:
    bands: false
    panels: [{y: error, log_x: true, x_max: 2000}, {y: error, x: rows, log_x: true, x_min: 100}]
    style: {formats: png}
