# yaml-language-server: $schema=../docs/config.schema.json
# Section 6.1.3: iterations (IT) and time (CPU) to a relative error of 1e-10.
title: "Table 2: iterations and time to relative error 1e-10"
note: The published times are from MATLAB on another machine, so only their order is compared.
trials: 50
problem: {kind: linear, sparsity: 20}
cases:
  - {label: 500x200, m: 500, n: 200}
  - {label: 1000x200, m: 1000, n: 200}
  - {label: 1000x500, m: 1000, n: 500}
  - {label: 2000x200, m: 2000, n: 200}
psi: {kind: elastic_net, lam: 1}
tau: 20
stop: {max_iterations: 20000, error: 1e-10}

methods:
  - {label: SBP block, psi: euclidean, stepsize: block}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - {label: SBBP DecmSPS, stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}}

table:
  published:                    # the paper's values, used by the report alone; null is its dash
    - {method: SBP block, iterations: [null, 3231, null, 1601], seconds: [null, 0.2670, null, 0.1665]}
    - {method: SBBP block, iterations: [2168, 1151, 3503, 1167], seconds: [0.1636, 0.0939, 0.5121, 0.1247]}
    - {method: SBBP exact, iterations: [771, 252, 670, 240], seconds: [0.0818, 0.0300, 0.1829, 0.0358]}
    - {method: SBBP DecmSPS, iterations: [1249, 633, 1647, 607], seconds: [0.1171, 0.0644, 0.2583, 0.0747]}

claims:
  - says: Iterations as published
    source: paper
    kind: near                  # with no value: one verdict for each published cell
    factor: 1.25                # the same count, give or take a quarter
    measure: iterations
  - says: The exact step needs the fewest iterations.
    source: paper
    kind: ordering
    measure: iterations
    methods: &best [SBBP exact, [SBBP DecmSPS, SBBP block, SBP block]]
  - says: The exact step takes the least time.
    source: paper
    kind: ordering
    measure: seconds
    methods: *best
