trials: 1
problem: {kind: tomography, size: 8, angles: 12, noise: 0.05}
stop: {discrepancy: 1.5, max_iterations: 40}
allow_unsound: true
metrics: [psnr, relative_residual]
methods: [{label: bounded, psi: {kind: bounded_elastic_net, lam: 0}, stepsize: block}]
sweep: {tau: [4, 8]}
plot: {panels: [{y: psnr, x: tau}, {show: signal}], style: {formats: png, dpi: 50}}
