# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: the minimiser of ψ over argmin F, which SBBP misses when there are inequalities.
title: "The bilevel solution (ours): a multiplier for each constraint against SBBP"
note: >-
  Fewer constraints than unknowns, so that many points are feasible. Both methods stop at ‖∇F‖ = 1e-10,
  or on a closed duality gap. Both problems are known to be consistent, so it skips the stage that finds the least violation.
trials: 50
clock: cpu
problem: {kind: linear, n: 200, sparsity: 20}
cases:
  - {label: 100×200 inequalities, m: 100}
  - {label: &split "split, 10 balls of dimension 10", kind: split, rows: 100, block_rows: 10, sigma: 1}
psi: {kind: elastic_net, lam: 1}
stop: {max_iterations: 100_000, gradient: 1e-10}

methods:
  - {label: SBBP exact, tau: 10, stepsize: exact}
  - {label: bilevel, update: bilevel}

metrics: [psi, F]
plot:
  panels: [{y: psi, x: rows, log_x: true}, {y: F, x: rows, log_x: true, y_floor: 1e-20}]

claims:
  - {says: The bilevel method ends with a smaller ψ than SBBP., kind: ordering, measure: psi,
           methods: [bilevel, SBBP exact]}
  - {says: It converges within the budget., kind: below, measure: iterations, bound: 100_000, methods: bilevel}
  - {says: "On the split problem SBBP reaches some feasible point in fewer rows, and in less time.", source: observation,
     kind: ordering, cases: *split, measure: [rows, seconds], methods: [SBBP exact, bilevel]}
