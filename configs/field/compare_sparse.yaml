# yaml-language-server: $schema=../../docs/config.schema.json
# The second study behind `sbbp compare`. Methods that can only find the solution of least norm are not entered.
title: The field's methods on sparse recovery
note: Sparse recovery has a Gaussian 1000×4000 matrix, and a solution with 100 nonzeros. Every method that has a λ tunes it.
include: field/race.yaml
problem: {kind: linear, m: 1000, n: 4000, sparsity: 100, equalities: 1, normalise: false}
cases: [{label: sparse recovery}]
reference: planted
psi: elastic_net
stop: {error: 1e-6, max_iterations: 1e9}

methods:
  - {label: omp, solver: omp}
  - {label: stomp, solver: stomp, tune: {solver.threshold: [2, 2.5, 3, 3.5, 4]}}
  - {label: lbfgs, solver: lbfgs, tune: {solver.lam: &lams [1.25, 2.5, 5, 10, 20, 40]}}
  - {label: SBBP, stepsize: exact,
     tune: {tau: &sizes [1, 2, 4, 8, 16, 32, 64, 128, 256, 512], psi.lam: *lams, sampling: &orders [uniform, cyclic]}}
  - {label: SBBP momentum, stepsize: exact, update: momentum, tune: {tau: *sizes, psi.lam: *lams, sampling: *orders}}
  - {label: SBBP secant, sampling: growing, stepsize: secant, tune: {psi.lam: *lams}}
  - {label: exact sparse Kaczmarz, stepsize: exact, tau: 1, tune: {psi.lam: *lams}}
  - {label: rk, solver: rk, tune: {solver.lam: *lams}}
  - {label: rk momentum, solver: rk, tune: {solver.beta: [0.3, 0.5, 0.7, 0.9, 0.95, 0.98], solver.lam: *lams}}
  - {label: rek, solver: rek, tune: {solver.lam: *lams}}
  - {label: arbk, solver: arbk, tune: {solver.size: *sizes, solver.lam: *lams}}
