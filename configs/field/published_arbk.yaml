# yaml-language-server: $schema=../../docs/config.schema.json
title: Accelerated Bregman–Kaczmarz against its published counts
note: Tondji, Necoara and Lorenz's notebook has one run of each, tested every 500 steps. It took 146 and 65 tests.
trials: 10
clock: cpu
problem: arbk_example
stop: {error: 1e-6, relative_residual: 1e-6, every: 500, max_iterations: 157_000}
methods:
  - {label: arbk, solver: {kind: arbk, size: 4, lam: 15}}
  - {label: restarted arbk, solver: {kind: arbk, size: 4, lam: 15, restart: 20625}}
table:
  show: iterations
  published: [{method: arbk, iterations: [73000]}, {method: restarted arbk, iterations: [32500]}]
claims: [{says: The median is within 25% of the published run, kind: near, measure: iterations, factor: 1.25}]
