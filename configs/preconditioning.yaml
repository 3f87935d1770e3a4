# yaml-language-server: $schema=../docs/config.schema.json
title: "Preconditioning (ours): the gain against the condition number κ"
note: >-
  20000×100 inequalities with b = Ax̂, whose singular values fall from 1 to 1/κ, to a violation of 1e-6 of the first. The
  preconditioner costs a set-up and n² more for each step, so it loses where κ is small. The paper does not have it.
trials: 10
clock: cpu
problem: {kind: linear, m: 20000, n: 100, rank: 100}
sweep:
  problem.condition: [1, 3, 10, 30, 100, 1000]
stop: {violation: 1e-6, max_iterations: 1e8, max_seconds: 0.2}
metrics: violation

methods:
  - {label: SBBP, psi: euclidean, stepsize: exact, tau: 100}
  - {label: SBBP preconditioned, psi: preconditioned, stepsize: exact, tau: 100}
  - {label: newton, solver: newton}

plot:
  panels: [{y: seconds, x: problem.condition}, {y: rows, x: problem.condition}]
  style: {labels: {condition: κ}}

claims:
  - {says: "From κ = 30 on, the preconditioner saves time.", kind: ordering, measure: seconds,
     methods: [SBBP preconditioned, SBBP], cases: [condition=30, condition=100, condition=1000]}
  - {says: "At κ = 1, it costs time.", kind: ordering, measure: seconds,
     methods: [SBBP, SBBP preconditioned], cases: condition=1}
  - {says: It is faster than Newton's method at every κ., kind: ordering, measure: seconds,
     methods: [SBBP preconditioned, newton]}
