title: A settled study as commit 650df89 stored it
preface: Its claims use every key of that release.
trials: 6
problem: {kind: linear, m: 100, n: 20, equalities: 1}
psi: euclidean
stop: {error: 1e-4, max_rows: 1e5}
metrics: [error, bregman, bound_linear]
measures: error at 10 iterations
methods: [{label: A, tau: 20}, {label: B, tau: 16}, {label: slow, tau: 2}]
table: {show: [iterations, rows, error], trials: 10, published: [{method: slow, iterations: [9000]}]}
claims:
  - {says: Close., kind: ordering, measure: iterations, methods: [A, B], overhead: [[B, A, slow]]}
  - says: Large batches are cheaper.
    gist: Large batches
    section: "1"
    source: paper
    note: A remark.
    kind: ordering
    methods: [A, slow]
    clause: A leads
    readings: [{name: in iterations, measure: iterations, tie: 1.25}, {name: by far, measure: iterations, factor: 50}]
    also: [{kind: below, measure: error, bound: 1}]
  - {says: Relative., kind: above, bound: 2, measure: iterations, methods: slow, minus: {methods: B},
     over: {methods: A}, what: lead}
  - {says: As published., kind: published, measure: iterations, methods: slow}
  - {says: Seen., source: observation, kind: within, factor: 3, measure: epochs, methods: [A, B]}
