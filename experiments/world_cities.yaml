# Momentum on a real, ill-conditioned matrix: Pajek/WorldCities of the SuiteSparse Matrix Collection.
#   sbbp run experiments/world_cities.yaml --set problem.path=$PWD/WorldCities.mat
title: Momentum on WorldCities
trials: 20
problem: {kind: file, path: WorldCities.mat, sparsity: 20}
tau: 100
stop: {max_iterations: 200_000, error: 1e-8}
methods:
  - {label: SBP exact, psi: euclidean}
  - {label: SBP momentum, psi: euclidean, update: momentum}
  - {label: SBP minimal-error momentum, psi: euclidean, update: minimal_error}
  - {label: SBBP exact}
  - {label: SBBP momentum, update: momentum}
  - {label: SBBP minimal-error momentum, update: minimal_error}
plot:
  panels: [{y: error, log_x: true}, {y: error, x: seconds, log_x: true}]
claims:
  - {says: "With Euclidean ψ, momentum needs a tenth of the iterations or fewer.", kind: ordering, factor: 10,
     measure: iterations, methods: [SBP momentum, SBP exact]}
  - {says: "With the elastic net, it needs a third or fewer.", kind: ordering, factor: 3,
     measure: iterations, methods: [SBBP momentum, SBBP exact]}
