plugins: parts.py
trials: 2
problem: ramp
cases: [{label: steep, stop: 3, reference: -1}]
stop: {max_iterations: 8}
metrics: [error, absolute_error]
methods:
  - {label: generator, solver: {kind: rk, relaxation: 0.9, stop: 50}}
  - {label: budget, solver: lsmr, stop: {max_iterations: 3}}
  - {label: LSQR, solver: {kind: lsqr, damp: 0.1}, stop: {max_iterations: 3}}
  - {label: heavy ball, update: {kind: heavy_ball, beta: 0.2}, psi: norm, start: random}
  - {label: damped, update: damped, sampling: motzkin, stepsize: steady}
  - {label: soft, deviation: soft, compiled: false}
plot:
  panels: [{y: error, x: epochs}, {show: image}]
  style: {width: 5, font_size: 8, title: false, formats: png, dpi: 50, colors: {LSQR: black}, labels: {error: e}}
