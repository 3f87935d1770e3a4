# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.1, second test: DecmSPS with λ_k = 1/c, for four values of its cap γ_b.
title: "fig3 (the paper's Figure 2): DecmSPS's cap on the stepsize"
note: Inequalities, with c = 0.2 and τ = 50. The axis ends early, so that the faster curves can be told apart. The further view has the whole of it.
include: [paper/report.yaml, paper/fig3.yaml]
trials: 50
clock: cpu
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
psi: {kind: elastic_net, lam: 1}
tau: 50
stepsize: {kind: decmsps, c: 0.2, schedule: constant}
stop: {max_iterations: 20000, error: 1e-10}
sweep:
  stepsize.gamma_b: [2, 20, 50, 100]

metrics: [error, residual]
plot:
  bands: false
  panels: [{y: error, x_max: 1500}, {y: residual, x_max: 1500}]
figures:
  whole: {bands: false, panels: [{y: error, x_max: 14000}], style: {formats: png}}
