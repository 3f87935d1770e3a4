# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: projecting onto two halfspaces at once, against the paper's best stepsize.
title: "Momentum (ours): a second halfspace against the exact step"
note: 1000×100 with a 20-sparse solution and τ = 100. In the ill-conditioned cases the columns' scales span a factor of 30.
trials: 50
clock: cpu
problem: {kind: linear, m: 1000, n: 100, sparsity: 20}
cases:
  - {label: Gaussian equalities, equalities: 1}
  - {label: Gaussian inequalities}
  - {label: ill-conditioned equalities, equalities: 1, condition: 30}
  - {label: ill-conditioned inequalities, condition: 30}
psi: {kind: elastic_net, lam: 1}
tau: 100
stop: {max_iterations: 50_000, error: 1e-8}

methods:
  - {label: SBBP exact, stepsize: exact}
  - {label: momentum, update: momentum}
  - {label: minimal-error momentum, update: minimal_error, cases: [Gaussian equalities, ill-conditioned equalities]}

metrics: error
plot:
  bands: false
  panels: [{y: error, x: rows}, {y: error, x: loop_seconds}]

claims:
  - &wins {says: "On ill-conditioned equalities, momentum visits fewer rows than the exact step.", kind: ordering,
           cases: ill-conditioned equalities, measure: rows, methods: [momentum, SBBP exact]}
  - {<<: *wins, says: "On ill-conditioned equalities, it takes less time.", measure: seconds}
  - {<<: *wins, says: "On ill-conditioned inequalities, it visits fewer rows.", cases: ill-conditioned inequalities}
  - {<<: *wins, says: "On ill-conditioned inequalities, it takes less time.", cases: ill-conditioned inequalities,
     measure: seconds}
  - {says: "On Gaussian matrices, it changes the rows and the time by less than a factor of 2.5.", source: observation,
     kind: within, factor: 2.5, cases: [Gaussian equalities, Gaussian inequalities], measure: [rows, seconds],
     methods: [momentum, SBBP exact]}
  - &rival {says: It visits fewer rows than minimal-error momentum., kind: ordering, measure: rows,
            cases: [Gaussian equalities, ill-conditioned equalities], methods: [momentum, minimal-error momentum]}
  - {<<: *rival, says: It takes less time than minimal-error momentum., measure: seconds}
