# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: linear convergence to the minimum of F on inconsistent linear problems.
title: "Least violation (ours): Nesterov's method and SAGA against DecmSPS"
note: Noise 0.1 and Euclidean ψ. The stochastic methods have τ = 20. Times leave out computing L_F.
trials: 20
problem: {kind: linear, sparsity: 20, noise: 0.1}
cases:
  - {label: "tall inequalities, 4000×50", m: 4000, n: 50}
  - {label: "ill-conditioned equalities, 400×100", m: 400, n: 100, equalities: 1, condition: 30}
psi: euclidean
stop: {max_iterations: 40_000, max_rows: 800_000}

methods:
  - {label: SBBP DecmSPS, tau: 20, stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}}
  - {label: Nesterov, update: nesterov}
  - {label: SAGA, update: saga, tau: 20}

metrics: F_gap
plot:
  panels: [{y: F_gap, x: rows, y_floor: 1e-16}, {y: F_gap, x: seconds, y_floor: 1e-16}]

claims:
  - {says: "Nesterov's method gets F − F̄ below 1e-12.", kind: below, measure: F_gap, bound: 1e-12, methods: Nesterov}
  - &both {says: "At equal rows, both end closer to F̄ than DecmSPS.", kind: ordering, measure: F_gap,
           methods: [[Nesterov, SAGA], SBBP DecmSPS]}
  - {<<: *both, says: "At equal time, both are closer to F̄ than DecmSPS.", measure: F_gap at 0.004 seconds}
  - &saga {says: "On the tall problem, SAGA visits fewer rows than Nesterov's method.", kind: ordering,
           cases: "tall inequalities, 4000×50", measure: rows to F_gap 1e-12, methods: [SAGA, Nesterov]}
  - {<<: *saga, says: "On the tall problem, SAGA takes less time.", measure: seconds to F_gap 1e-12}
  - {<<: *saga, says: "On the ill-conditioned problem, SAGA visits fewer rows.",
     cases: "ill-conditioned equalities, 400×100"}
