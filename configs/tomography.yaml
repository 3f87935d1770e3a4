# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: computed tomography from few, noisy projections.
title: "Tomography (ours): 64×64 pixels from 45 angles"
note: The noise has 1% of the projections' norm. Every method visits each ray 50 times.
trials: 10
clock: cpu
problem: {kind: tomography, size: 64, angles: 45, noise: 0.01}
cases:
  - {label: Shepp–Logan phantom}
  - {label: sparse phantom, phantom: sparse}
stop: {max_iterations: 1e6, max_rows: 184_000}
allow_unsound: true  # stopping early is what keeps the noise out

methods:
  - {label: Kaczmarz, psi: euclidean, tau: 1, stepsize: constant}
  - {label: "Kaczmarz, x ≥ 0", psi: &nonnegative {kind: bounded_elastic_net, lam: 0}, tau: 1, stepsize: constant}
  - {label: "SBBP DecmSPS, x ≥ 0", psi: *nonnegative, tau: 20, stepsize: decmsps}
  - {label: LSQR, solver: lsqr}

metrics: [error, psnr, relative_residual]
plot:
  panels: [{y: psnr, x: epochs}, {y: psnr, x: seconds}, {y: relative_residual, x: epochs}, {show: image}]
