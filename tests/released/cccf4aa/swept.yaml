title: A swept study with a plug-in as commit cccf4aa stored it
plugins: parts.py
trials: 6
problem: {kind: linear, m: 40, n: 6, equalities: 1}
psi: euclidean
stepsize: damped
sweep: {tau: [1, 8]}
stop: {error: 1e-6, max_iterations: 3000}
metrics: [error, largest]
plot: {style: {formats: png, dpi: 50}}
claims:
  - {says: Blocks take fewer steps., kind: ordering, statistic: paired, measure: iterations, methods: [tau=8, tau=1]}
  - {says: They are ahead early on., kind: ordering, statistic: paired, measure: error at 10 iterations,
     methods: [tau=8, tau=1]}
