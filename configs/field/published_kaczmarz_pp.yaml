# yaml-language-server: $schema=../../docs/config.schema.json
title: Kaczmarz++ and block Kaczmarz against their published counts
note: Dereziński, Needell, Rebrova and Yang's result files give the step at which the mean of ‖Ax − b‖/‖b‖ is 1e-8.
trials: 6
clock: cpu
problem: kaczmarz_pp_example
stop: {relative_residual: 1e-8}
methods:
  - {label: kaczmarz_pp, solver: {kind: kaczmarz_pp, size: 200}}
  - {label: fresh rbk, solver: {kind: rbk, size: 200, fresh: true}}
table:
  show: iterations to relative_residual 1e-8
  published: [{method: kaczmarz_pp, iterations: [819]}, {method: fresh rbk, iterations: [1069]}]
claims:
  - {says: The median is within 10% of the published step, kind: near, measure: iterations to relative_residual 1e-8,
     factor: 1.1}
