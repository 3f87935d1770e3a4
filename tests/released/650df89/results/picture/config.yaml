# The config that gave this folder's results, with all overrides applied.
name: picture
trials: 1
seed: 0
problem: {kind: tomography, size: 8, angles: 12, noise: 0.05}
stop:
  max_iterations: 40
  discrepancy: {factor: 1.5}
methods:
- psi: {kind: bounded_elastic_net, lam: 0.0, lower: 0.0, upper: .inf}
  stepsize: block
  label: bounded
metrics: [psnr, relative_residual]
allow_unsound: true
sweep:
  tau: [4, 8]
plot:
  panels:
  - {y: psnr, x: tau}
  - {show: signal}
  style:
    formats: [png]
    dpi: 50
