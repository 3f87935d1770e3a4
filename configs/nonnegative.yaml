# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: telling ψ that the solution is nonnegative.
title: "Bounds in ψ (ours): the nonnegative elastic net against the plain one"
note: Equalities in 200 unknowns with a nonnegative 20-sparse solution; τ = 20 and the exact step.
trials: 50
clock: cpu
problem: {kind: linear, n: 200, sparsity: 20, equalities: 1, nonnegative: true}
cases:
  - {label: 80 measurements, m: 80}
  - {label: 400 measurements, m: 400}
reference: planted              # the question is whether ψ finds it among the many solutions
tau: 20
stepsize: exact
stop: {max_iterations: 20_000, error: 1e-10}

methods:
  - {label: SBBP exact, psi: {kind: elastic_net, lam: 1}}
  - {label: nonnegative ψ, psi: {kind: bounded_elastic_net, lam: 1, lower: 0}}

metrics: error
plot:
  panels: [{y: error, x: rows}, {y: error, x: loop_seconds}]

claims:
  - &wins {says: "From few measurements, the nonnegative ψ recovers x̂ better at equal rows.", kind: ordering,
           cases: 80 measurements, measure: error, methods: [nonnegative ψ, SBBP exact]}
  - {<<: *wins, says: "From few measurements, it recovers x̂ better at equal time.", measure: error at 0.004 seconds}
  - {says: "From many measurements, the two need about the same rows and time.", source: observation, kind: within,
     factor: 1.5, cases: 400 measurements, measure: [rows, seconds], methods: [nonnegative ψ, SBBP exact]}
