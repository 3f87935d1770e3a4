# Section 6.2's sentences about fig8 and fig9.
# RBP is set against SBBP like for like: exact against exact, and the dynamic step against the other two.
claims:
  - says: More noise worsens every method's recovery, and on the consistent problem RBP's much more than SBBP's.
    gist: On consistent problems, noise harms RBP far more than SBBP
    findings:
      - verdict: depends
        holds: [at equal iterations, at equal rows read]
        fails: with RBP dynamic
        text: True between the two exact steps at the end of the runs, where SBBP's median error is down to rounding. After 200
          iterations it is true only as a difference, since SBBP's error grows {early_sbbp}-fold and RBP's {early_rbp}-fold. Some
          readings fail between RBP's dynamic step, which we added, and SBBP's other steps. After 2000 iterations the error
          grows {dynamic}-fold with that step, and {decmsps}-fold with SBBP's DecmSPS. Each factor is the median of
          the instances' own, and so differs from the ratio of two median curves.
    numbers:
      early_sbbp: {measure: error at 200 iterations, case: consistent, method: SBBP exact, over: {config: fig8}}
      early_rbp: {measure: error at 200 iterations, case: consistent, method: RBP exact, over: {config: fig8}}
      decmsps: {measure: error at 2000 iterations, case: consistent, method: SBBP DecmSPS, over: {config: fig8}}
      dynamic: {measure: error at 2000 iterations, case: consistent, method: RBP dynamic, over: {config: fig8}}
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    additions: RBP dynamic
    readings:
      - &axes
        - {name: at equal iterations, measure: error at 2000 iterations}
        - {name: at equal rows read, measure: error at 400000 rows}
      - &growth
        - {name: for the error's growth as a factor, over: {config: fig8}, what: growth factor of the error}
        - {name: for the error's growth as a difference, minus: {config: fig8}, what: rise in error}
    kind: ordering
    factor: 2
    cases: consistent
    methods: &exact [SBBP exact, RBP exact]
    also:
      - {methods: &inexact [[SBBP DecmSPS, SBBP block], RBP dynamic]}
      # Each method against itself, halfway; by the end the exact step's error is rounding at both noise levels.
      - {kind: above, bound: 1, cases: [consistent, inconsistent], measure: error at 1000 iterations,
         at_first: {measure: error at 400000 rows}, over: {config: fig8}, what: growth factor of the error,
         clause: noise worsens every method}
  - says: On the consistent problems SBBP with the exact step does best, followed by SBBP with DecmSPS.
    gist: On noisy but consistent problems, exact is best and DecmSPS second
    findings:
      - verdict: depends
        holds: at equal iterations
        fails: at equal rows read
        text: True per iteration. Per row read and at the lower noise, RBP's exact step overtakes DecmSPS, with an error of
          {rbp} against {decmsps}. At the higher noise, in (a), the median curves of DecmSPS and the block step nearly
          overlap. The lead is a paired median. On the median instance, the block step's last error is {paired} times DecmSPS's.
    numbers:
      paired: {measure: error at 2000 iterations, case: consistent, method: SBBP block, over: {methods: SBBP DecmSPS}}
      rbp: {measure: error at 400000 rows, config: fig8, case: consistent, method: RBP exact}
      decmsps: {measure: error at 400000 rows, config: fig8, case: consistent, method: SBBP DecmSPS}
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    additions: RBP dynamic
    readings: &both
      - {name: at equal iterations, measure: [error at 2000 iterations, residual at 2000 iterations]}
      - {name: at equal rows read, measure: [error at 400000 rows, residual at 400000 rows]}
    configs: [fig8, fig9]
    kind: ordering
    cases: consistent
    clause: the exact step is best
    methods: [SBBP exact, [SBBP DecmSPS, SBBP block, RBP exact, RBP dynamic]]
    also: [{methods: [SBBP DecmSPS, [SBBP block, RBP exact, RBP dynamic]]}]
  - says: As the noise grows, RBP with the exact step converges significantly more slowly.
    gist: Noise slows RBP's exact step
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    readings: *axes
    what: growth factor of the error
    kind: above
    bound: 2
    cases: consistent
    methods: RBP exact
    over: {config: fig8}
  - says: On the inconsistent problems SBBP with DecmSPS does best.
    gist: On inconsistent split problems, DecmSPS is best
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    additions: RBP dynamic
    readings: *both
    configs: [fig8, fig9]
    kind: ordering
    cases: inconsistent
    methods: &decmsps_first [SBBP DecmSPS, [SBBP exact, SBBP block, RBP exact, RBP dynamic]]
  - says: Overall RBP is more sensitive to noise than SBBP, consistent or not, while SBBP stays robust with each stepsize.
    gist: Whether or not the problem is consistent, noise harms RBP more
    findings:
      - verdict: depends
        holds: for the error's growth as a difference
        fails: with RBP dynamic
        text: Between the two exact steps on inconsistent problems, RBP's error rises by more than SBBP's, but both grow by
          about the same factor, {rbp} and {sbbp}. At equal iterations the statement fails between RBP's dynamic step, which
          we added, and SBBP's block step. Their errors grow {dynamic}-fold and {block}-fold. These pairs are our choice, and
          as a factor, the statement would also fail between RBP's exact step and SBBP's block step.
    numbers:
      rbp: {measure: error at 2000 iterations, case: inconsistent, method: RBP exact, over: {config: fig8}}
      sbbp: {measure: error at 2000 iterations, case: inconsistent, method: SBBP exact, over: {config: fig8}}
      dynamic: {measure: error at 2000 iterations, case: inconsistent, method: RBP dynamic, over: {config: fig8}}
      block: {measure: error at 2000 iterations, case: inconsistent, method: SBBP block, over: {config: fig8}}
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    additions: RBP dynamic
    readings: [*axes, *growth]
    kind: ordering
    factor: 1.1
    at_first: {factor: 1}
    methods: *exact
    also:
      - {methods: *inexact}
      # Robust: an error below the relative noise in b, σ/√s, as an entry of b has variance about s = 20.
      - &robust {kind: below, measure: error, bound: 0.022, methods: [SBBP exact, SBBP DecmSPS, SBBP block],
                 clause: SBBP stays robust}
      - {<<: *robust, configs: fig8, bound: 0.0022}
  - says: On the inconsistent problems DecmSPS balances speed and robustness best.
    note: We ask that it leads after a tenth of the budget, and at the end. In the first iterations the exact step is ahead.
    gist: On inconsistent problems, DecmSPS balances speed and robustness best
    source: paper
    topic: noise
    section: "6.2"
    statistic: paired
    additions: RBP dynamic
    readings:
      - {name: at equal iterations, measure: [error at 200 iterations, error at 2000 iterations]}
      - {name: at equal rows read, measure: [error at 40000 rows, error at 400000 rows]}
    configs: [fig8, fig9]
    kind: ordering
    cases: inconsistent
    methods: *decmsps_first
  - says: On the inconsistent problem the exact steps stall highest; RBP's dynamic step ends below SBBP's exact one.
    source: observation
    section: "6.2"
    kind: ordering
    cases: inconsistent
    measure: error at 400000 rows
    methods: [RBP dynamic, SBBP exact, RBP exact]
