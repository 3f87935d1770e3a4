title: A study with stalled runs, a plug-in and tuning, as commit e069b42 stored it
plugins: parts.py
trials: 6
problem: {kind: linear, m: 40, n: 6, equalities: 1}
stop: {error: 1e-6, change: 1e-20}
methods:
  - {label: boxed, psi: {kind: bounded_elastic_net, lam: 0, lower: -0.2, upper: 0.2}, tau: full, stepsize: lipschitz}
  - {label: own, solver: shortened, tune: {solver.length: [0.3, 1, 1.8]}}
  - {label: direct, solver: direct}
plot: {style: {formats: png, dpi: 50}}
claims:
  - {says: The direct solver is faster., kind: ordering, measure: seconds, methods: [direct, own]}
  - {says: It takes few steps., kind: below, measure: iterations, methods: own, bound: 1000}
