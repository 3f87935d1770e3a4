# yaml-language-server: $schema=../../docs/config.schema.json
title: Extended and sparse Kaczmarz against their published errors
note: Schöpfer, Lorenz, Tondji and Winkler's result files give the median error over 50 instances, with uniform draws.
trials: 20
clock: cpu
problem: gerk_example
stop: {max_iterations: 400_000}
allow_unsound: true             # their point is that sparse Kaczmarz alone fails here
methods:
  - {label: rek, solver: {kind: rek, uniform: true}}
  - {label: sparse rk, solver: {kind: rk, lam: 5, uniform: true}}
  - {label: sparse rek, solver: {kind: rek, lam: 5, uniform: true}}
metrics: error
claims:
  - {says: The error of rek at step 20000 is within 10% of 0.734, kind: near, methods: rek,
     measure: error at 20000 iterations, value: 0.734, factor: 1.1}
  - {says: The error of rek at step 400000 is within 10% of 0.715, kind: near, methods: rek,
     measure: error, value: 0.715, factor: 1.1}
  - {says: The error of sparse rk at step 20000 is within 10% of 1.2, kind: near, methods: sparse rk,
     measure: error at 20000 iterations, value: 1.2, factor: 1.1}
  - {says: The error of sparse rk at step 400000 is within 10% of 1.54, kind: near, methods: sparse rk,
     measure: error, value: 1.54, factor: 1.1}
  - {says: The error of sparse rek at step 20000 is within a factor of 2 of 0.043, kind: near, methods: sparse rek,
     measure: error at 20000 iterations, value: 0.043, factor: 2}
  - {says: The error of sparse rek at step 400000 is within a factor of 2 of 2.8e-4, kind: near, methods: sparse rek,
     measure: error, value: 2.8e-4, factor: 2}
