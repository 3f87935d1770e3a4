title: A race as commit cccf4aa stored it
trials: 6
clock: cpu
race: {least: 5}
problem: {kind: linear, m: 40, n: 6, equalities: 1}
stop: {error: 1e-4}
methods:
  - {label: rk, solver: rk}
  - {label: cgls, solver: cgls}
table: {show: [iterations, seconds]}
claims:
  - {says: CGLS takes fewer steps., kind: ordering, measure: iterations, methods: [cgls, rk]}
