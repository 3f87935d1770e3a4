# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: linear convergence to the minimum of F on inconsistent linear problems.
title: "Least violation (ours): the secant step, Nesterov's method and SAGA against DecmSPS"
note: >-
  Noise 0.1 and Euclidean ψ; DecmSPS and SAGA have τ = 20. In the ill-conditioned cases the columns' scales span
  a factor of 30. The secant step has growing batches, with Euclidean or preconditioned ψ. We added it after seeing the
  others' results.
trials: 20
clock: cpu
problem: {kind: linear, sparsity: 20, noise: 0.1, n: 50}
cases:
  - {label: &easy "10000×50 inequalities", m: 10000}
  - {label: &tall "10000×50 ill-conditioned equalities", m: 10000, equalities: 1, condition: 30}
  - {label: &short "400×50 ill-conditioned equalities", m: 400, equalities: 1, condition: 30}
psi: euclidean
stop: {max_iterations: 200_000, max_rows: 4_000_000}

methods:
  - {label: SBBP DecmSPS, tau: 20, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}}
  - {label: Nesterov, update: nesterov}
  - {label: SAGA, update: saga, tau: 20}
  - {label: SBBP secant, stepsize: secant}
  - {label: "SBBP secant, preconditioned", stepsize: secant, psi: preconditioned}

metrics: F_gap
plot:
  panels:
    - {y: F_gap, x: rows, log_x: true, x_min: 1e3, y_floor: 1e-16}
    - {y: F_gap, x: seconds, log_x: true, y_floor: 1e-16}

claims:
  - {says: Both get F − F̄ below 1e-12., kind: below, measure: F_gap, bound: 1e-12, methods: [Nesterov, SAGA]}
  - &both {says: "At equal rows, both end closer to F̄ than DecmSPS.", kind: ordering, measure: F_gap,
           methods: [[Nesterov, SAGA], SBBP DecmSPS]}
  - {<<: *both, says: "At equal time, both are closer to F̄ than DecmSPS.", measure: F_gap at 0.05 seconds}
  - &rows {says: "On the tall, ill-conditioned problem SAGA visits fewer rows than Nesterov's method.",
           kind: ordering, cases: *tall, measure: rows to F_gap 1e-12, methods: [SAGA, Nesterov]}
  - {<<: *rows, says: There SAGA takes less time., measure: seconds to F_gap 1e-12}
  - {says: "On the other two problems Nesterov's method visits fewer rows than SAGA, and takes less time.",
     source: observation, kind: ordering, cases: [*easy, *short], methods: [Nesterov, SAGA],
     measure: [rows to F_gap 1e-12, seconds to F_gap 1e-12]}
  - {says: "The preconditioned secant step takes less time to get F − F̄ below 1e-12 than Nesterov's method and SAGA.",
     kind: ordering, measure: seconds to F_gap 1e-12, methods: ["SBBP secant, preconditioned", [Nesterov, SAGA]]}
  - {says: "So does the secant step with Euclidean ψ.", kind: ordering, measure: seconds to F_gap 1e-12,
     methods: [SBBP secant, [Nesterov, SAGA]]}
