# yaml-language-server: $schema=../../docs/config.schema.json
title: Maximal weighted residual Kaczmarz against a published count
note: One run in a research notebook, emicervantes/gko-23, to ‖x − x̂‖² < 5e-9.
trials: 20
clock: cpu
problem: mwrk_example
solver: mwrk
stop: {absolute_error: 7.071e-5, max_iterations: 1e6}
table: {show: iterations, published: [{method: mwrk, iterations: [39987]}]}
claims: [{says: The median is within 15% of the published run, kind: near, measure: iterations, factor: 1.15}]
