# Section 6.1.2's sentences about fig1.
claims:
  - says: With each stepsize the error and the residual fall fastest for τ*; smaller and larger blocks are slower.
    gist: The recommended block size τ* is fastest
    findings:
      - verdict: depends
        holds: in time
        text: On this machine it is fastest in time, if computing τ* is left out. Larger blocks need fewer iterations, and
          smaller ones read fewer rows. With the block step it needs {more} times the iterations of τ = 200.
      - verdict: fails
        text: Larger blocks need fewer iterations, and smaller ones read fewer rows. With the block step τ* needs {more} times
          the iterations of τ = 200. In time it is about level with the best other size, and a tie does not make it the fastest.
          Those times leave out computing τ*, which takes longer than the exact step's whole loop.
    numbers:
      more: {measure: iterations to error 1e-8, case: 800x200, method: "SBBP block, tau=optimal",
             over: {methods: "SBBP block, tau=200"}}
    source: paper
    topic: block sizes
    section: 6.1.2
    statistic: paired
    readings:
      - {name: in iterations, measure: [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8], factor: 1.1,
         at_first: {factor: 1, tie: 1.1}}
    kind: ordering
    methods:
      - &decmsps "SBBP DecmSPS, tau=optimal"
      - ["SBBP DecmSPS, tau=20", "SBBP DecmSPS, tau=100", "SBBP DecmSPS, tau=200"]
    also:
      - methods:
          - &block "SBBP block, tau=optimal"
          - &other_block ["SBBP block, tau=20", "SBBP block, tau=100", "SBBP block, tau=200"]
      - methods:
          - &exact "SBBP exact, tau=optimal"
          - &other_exact ["SBBP exact, tau=20", "SBBP exact, tau=100", "SBBP exact, tau=200"]
    overhead:  # τ = 100 is too near τ* for any overhead to tell the two apart
      - [*decmsps, "SBBP DecmSPS, tau=20", "SBBP DecmSPS, tau=200"]
      - [*block, "SBBP block, tau=20", "SBBP block, tau=200"]
      - [*exact, "SBBP exact, tau=20", "SBBP exact, tau=200"]
  - says: The advantage of τ* is especially pronounced with the exact step, and more moderate with the block step.
    gist: τ* helps the exact step most
    findings:
      - verdict: depends
        holds: in rows read
        fails: in iterations
        text: True in rows read, where the worst size is τ = 200. In iterations the worst is τ = 20. Against that, they
          fall {exact}-fold with the exact rule, but {block}-fold with the block rule.
    numbers:
      exact: {measure: iterations to error 1e-8, case: 800x200, method: "SBBP exact, tau=20",
              over: {methods: "SBBP exact, tau=optimal"}}
      block: {measure: iterations to error 1e-8, case: 800x200, method: "SBBP block, tau=20",
              over: {methods: "SBBP block, tau=optimal"}}
    source: paper
    topic: block sizes
    section: 6.1.2
    statistic: paired
    readings:
      - {name: in iterations, measure: [iterations to error 1e-8, iterations to residual 1e-8]}
      - {name: in rows read, measure: [rows to error 1e-8, rows to residual 1e-8]}
      - {name: in time, measure: [loop_seconds to error 1e-8, loop_seconds to residual 1e-8]}
    what: relative to the slowest other size
    kind: ordering
    methods: [*exact, *block]
    over: {methods: [*other_exact, *other_block]}
