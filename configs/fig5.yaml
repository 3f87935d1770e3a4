# yaml-language-server: $schema=../docs/config.schema.json
# Not in the paper: its proved rates (Table 1 and the sublinear theorems) over measured means.
# With equalities, normalised rows and ψ = ½‖x‖² the constants can be computed; see docs/paper.md.
title: "fig5 (ours): the proved bounds beside the measured means"
note: 200×20 equations with the Euclidean ψ. One constant in DecmSPS's sublinear bound is estimated from the runs. Here x̂ is the minimiser of F, and x̄ the average iterate.
include: [paper/report.yaml, paper/fig5.yaml]
trials: 50
clock: cpu
problem: {kind: linear, m: 200, n: 20, equalities: 1}
cases:
  - {label: consistent, noise: 0}
  - {label: inconsistent, noise: 0.1}
psi: euclidean
tau: 20
stop: {max_iterations: 3000}

methods:                        # for this ψ the block step is exact; γ_b = 10 is above DecmSPS's Polyak step
  - {label: "DecmSPS, constant λ", stepsize: {kind: decmsps, c: 1, gamma_b: 10}, cases: consistent}
  - {label: "DecmSPS, decaying λ", stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}}
  - {label: SBP block, stepsize: block, cases: consistent}
  - {label: full batch, tau: full, stepsize: lipschitz, cases: consistent}
  - {label: single sample, tau: 1, stepsize: local_lipschitz, cases: consistent}

metrics: [bregman, F_gap_avg, bound_linear, bound_sublinear]
plot:
  statistic: mean               # the theorems bound expectations
  panels:
    - {y: bregman, bound: bound_linear, log_x: true, y_floor: 1e-12}
    - {y: F_gap_avg, bound: bound_sublinear, log_x: true}
