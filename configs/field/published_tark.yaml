# yaml-language-server: $schema=../../docs/config.schema.json
title: Tail-averaged Kaczmarz against its published errors
note: The values are read off a plot of one run, in Epperly, Goldshlager and Webber's notebook.
trials: 10
clock: cpu
problem: tark_example
reference: pseudoinverse
solver: {kind: tark, burn_in: 1000}
stop: {max_iterations: 1e6}
metrics: error
plot: {panels: [{y: error, log_x: true}]}
claims:
  - {says: The error at step 1e5 is within a factor of 2 of 4e-3, kind: near, methods: tark,
     measure: error at 1e5 iterations, value: 4e-3, factor: 2}
  - {says: The error at step 1e6 is within a factor of 2 of 8e-4, kind: near, methods: tark,
     measure: error, value: 8e-4, factor: 2}
