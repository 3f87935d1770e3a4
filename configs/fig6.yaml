# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.3: orthogonal projections (SBP) against Bregman projections (SBBP). The runs are those of table2.
title: "fig6 (the paper's Figure 4): SBP against SBBP"
note: Inequalities, with τ = 20; DecmSPS has c = 0.2 and γ_b = 100.
include: [paper/report.yaml, paper/fig6.yaml]
trials: 50
clock: cpu
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 500x200, m: 500, n: 200}
  - {label: 1000x200, m: 1000, n: 200}
  - {label: 1000x500, m: 1000, n: 500}
  - {label: 2000x200, m: 2000, n: 200}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 20000, error: 1e-10}

methods:
  - {label: SBP block, psi: euclidean, stepsize: block}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}}

plot: {bands: false}
