title: A stepsize of one's own beside the paper's
plugins: own_stepsize.py
problem: {kind: linear, m: 1000, n: 200, sparsity: 20}
methods:
  - {label: SBBP block, stepsize: block}
  - {label: SBBP DecmSPS, stepsize: decmsps}
  - {label: SBBP exact, stepsize: exact}
  - {label: smoothed exact, stepsize: {kind: smoothed_exact, relaxation: 1.3}}
claims:
  - {says: It needs fewer iterations than the exact step., kind: ordering, measure: iterations,
     methods: [smoothed exact, SBBP exact]}
