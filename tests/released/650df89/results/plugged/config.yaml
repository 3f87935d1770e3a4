# The config that gave this folder's results, with all overrides applied.
name: plugged
trials: 2
seed: 0
problem: {kind: ramp}
stop: {max_iterations: 8}
methods:
- solver: {kind: rk, relaxation: 0.9, stop: 50}
  label: generator
- solver: lsmr
  stop: {max_iterations: 3}
  label: budget
- solver: {kind: lsqr, damp: 0.1}
  stop: {max_iterations: 3}
  label: LSQR
- psi: {kind: norm, lam: 1.0}
  update: {kind: heavy_ball, beta: 0.2}
  start: random
  label: heavy ball
- sampling: motzkin
  stepsize: {kind: steady, t: 0.5}
  update: {kind: damped, share: 0.5}
  label: damped
- {deviation: soft, compiled: false, label: soft}
metrics: [error, absolute_error]
plugins: [../../parts.py]
cases:
- {label: steep, stop: 3, reference: -1}
plot:
  panels:
  - {y: error, x: epochs}
  - {show: image}
  style:
    width: 5.0
    font_size: 8.0
    title: false
    labels: {error: e}
    colors: {lsqr: black}
    formats: [png]
    dpi: 50
