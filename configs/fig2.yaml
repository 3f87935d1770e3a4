# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.1, first test: DecmSPS with λ_k = 1/c, for four values of c.
title: "fig2 (the paper's Figure 1): DecmSPS's scale c"
note: Inequalities, with γ_b = 100 and τ = 50.
include: [paper/report.yaml, paper/fig2.yaml]
trials: 50
clock: cpu
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
psi: {kind: elastic_net, lam: 1}
tau: 50
stepsize: {kind: decmsps, gamma_b: 100, schedule: constant}
stop: {max_iterations: 20000, error: 1e-10}
sweep:
  stepsize.c: [0.1, 0.2, 0.5, 1]

plot: {bands: false}
