title: A tuned and settled study as commit 0a6b440 stored it
plugins: parts.py
trials: 6
tuning: {trials: 2}
problem: {kind: linear, m: 40, n: 6, equalities: 1}
reference: pseudoinverse
stop: {error: 1e-3}
metrics: [error, violation]
methods:
  - {label: own, solver: direct, tune: {solver.relax: [0.3, 1, 1.9]}}
  - {label: rk, solver: rk}
  - {label: mwrk, solver: mwrk}
plot: {style: {formats: png, dpi: 50}}
claims:
  - {says: Early., kind: within, factor: 1.01, measure: error at 5 iterations, methods: [own, rk]}
  - {says: Greed pays., kind: ordering, measure: iterations, methods: [mwrk, rk], factor: 1.1, at_first: {factor: 1}}
