title: A table over a sweep of numbers and words, as commit e069b42 stored it
trials: 6
clock: cpu
problem: {kind: linear, m: 40, n: 6, equalities: 1}
psi: euclidean
sweep: {tau: [1, 8, full]}
stop: {error: 1e-6}
table: {show: [iterations, rows to error 1e-3]}
claims:
  - {says: Blocks take fewer steps., kind: ordering, statistic: paired, measure: iterations, methods: [tau=8, tau=1]}
