# The config that gave this folder's results, with all overrides applied.
name: swept
trials: 6
seed: 0
problem: {kind: linear, m: 40, n: 6, equalities: 1}
psi: euclidean
stepsize: {kind: damped, share: 0.9}
stop: {max_iterations: 3000, error: 1.0e-06}
title: A swept study with a plug-in as commit cccf4aa stored it
metrics: [error, largest]
plugins: [../../parts.py]
sweep:
  tau: [1, 8]
plot:
  style:
    formats: [png]
    dpi: 50
claims:
- kind: ordering
  measure: [iterations]
  methods:
  - [tau=8]
  - [tau=1]
  statistic: paired
  says: Blocks take fewer steps.
- kind: ordering
  measure: [error at 10 iterations]
  methods:
  - [tau=8]
  - [tau=1]
  statistic: paired
  says: They are ahead early on.
