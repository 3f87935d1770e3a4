# yaml-language-server: $schema=../docs/config.schema.json
# Not in the paper: the known methods that it names as special cases, each a choice of parts, on one problem.
title: "fig7 (ours): the methods that SBBP contains"
note: 500×200 equations with a sparse solution. Every method may read 500,000 rows. The curves of Kaczmarz's method and SBP coincide.
include: [paper/report.yaml, paper/fig7.yaml]
trials: 50
clock: cpu
problem: {kind: linear, m: 500, n: 200, sparsity: 20, equalities: 1}
psi: {kind: elastic_net, lam: 1}
stop: {max_iterations: 500_000, max_rows: 500_000, error: 1e-10}

methods:
  # With equalities and normalised rows, Leventhal and Lewis's method is randomized Kaczmarz.
  - {label: Kaczmarz / Leventhal–Lewis, psi: euclidean, tau: 1, sampling: row_norms, stepsize: constant}
  - {label: SBP block, psi: euclidean, tau: 20, stepsize: block}
  - {label: parallel projection, psi: euclidean, tau: full, stepsize: constant}
  - {label: RaSK, tau: 1, stepsize: local_lipschitz}                        # t = μ/L_i
  - {label: exact RaSK / RBP, tau: 1, stepsize: exact}
  - {label: RaSKA, tau: 20, stepsize: lipschitz}
  - {label: sketched Bregman, deviation: {kind: sketched, sketch: rows, size: 20}, tau: 1, stepsize: exact}
  - {label: cutting halfspace, tau: full, stepsize: exact}
  - {label: "cutting halfspace, fixed t", tau: full, stepsize: lipschitz}   # t = μ/L_F
  - {label: SBBP exact, tau: 20, stepsize: exact}

plot:
  bands: false
  style:
    line_styles: {SBP block: dotted}   # it lies on Kaczmarz's curve
    colors: {SBBP exact: "#D55E00", exact RaSK / RBP: "#999933"}   # SBBP exact as in the other figures
    markers: {SBBP exact: o, exact RaSK / RBP: h}
  panels: [{y: error, x: rows, log_x: true, x_min: 100}, {y: residual, x: rows, log_x: true, x_min: 100}]
