# The config that gave this folder's results, with all overrides applied.
name: fig9
trials: 50
seed: 0
problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.1}
psi: {kind: elastic_net, lam: 1.0}
tau: 20
stop: {max_iterations: 40000, max_rows: 400000}
title: 'Fig. 9 (printed as Fig. 6): split feasibility with noise σ = 0.1'
note: Each constraint keeps 10 noisy measurements within a ball. An RBP iteration
  reads a twentieth of the rows of an SBBP one. The paper names only RBP's exact step;
  its dynamic step, the usual inexact one, is our addition.
preface: 'The paper is "Stochastic Block Bregman Projection with Polyak-like Stepsize
  for Possibly Inconsistent Convex Feasibility Problems" (Zhang, Chen, Wang and Zhang).
  Its method, SBBP, steps towards a random block of τ constraints at a time, and τ*
  is the block size that it recommends. SBBP has three stepsizes: exact, block, and
  DecmSPS, whose step has the scale 1/c and the cap γ_b. SBP and RBP are its baselines;
  we gave RBP a second stepsize, called dynamic. Cost is counted in iterations (IT),
  in rows of the matrix that are read, and in time. A dash means no convergence.'
report:
  lead: [table2, fig6]
  terms: ['SBBP looks for a point x that meets many constraints on Ax. A problem is
      consistent if there is such a point. F is the mean squared violation, and F̄
      its least value.', 'ψ is the function that steers x. The paper''s is the elastic
      net, which favours a sparse x. SBP is SBBP with the Euclidean ψ, which does
      not. RBP takes one constraint at a time. In a split problem, each constraint
      puts a block of Ax into a ball.', 'A trial is one random instance, built around
      a known x̂. The error is ‖x − x̂‖/‖x̂‖, and the residual is the size of the
      violation; for split problems it is ‖Ax − b‖/‖b‖ with the noise-free b. The
      Bregman distance is the distance to a solution, as ψ measures it.', 'Table 2
      gives iterations and time, but the paper''s text does not name the axes of its
      figures. So we read "faster" in both, and also in rows read, which is our own
      measure. Time is that of the loop, without set-up such as computing τ*.', 'The
      figures are numbered by their labels in the paper''s source, and each title
      also gives the printed number. Those marked as ours fill the gaps in that numbering,
      and are not in the paper.']
  choices:
  - {says: 'The paper gives no tolerances, so all of these are ours. "Faster" means
      cheaper to bring both the error and the residual to 1e-8. "Almost coincide"
      and "no further benefit" mean within a factor of 1.1, or 5% of the figure''s
      axis. "Much more" and "significantly" mean a factor of 2. "Robust" means an
      error below the relative noise.'}
  - {says: A row of Table 2 holds if each of its counts could be the median of 50
      of our trials.}
  - {says: 'The split problems are read after 2000 iterations and after 400,000 rows,
      and early on after a tenth of that.'}
  - {says: Two times within a factor of 1.25 are a tie. At first the factor was 1.1.,
    after_results: true}
  - {says: '"More sensitive" needs a factor of 1.1, and anything less is a tie. At
      first any excess counted.', after_results: true}
  - {says: 'Whether noise worsens every method is read after 1000 iterations. At first
      it was read at the end, where the exact step''s error is down to rounding at
      both noise levels.', after_results: true}
  - {says: That a still larger γ_b brings nothing is tested from 100 upwards. At first
      only 200 and 1000 were compared., after_results: true}
  - {says: 'Methods are compared instance by instance, and the two noise levels share
      their instances. At first we compared medians, and also read the split problems
      at a fixed time, which differs between machines.', after_results: true}
  - {says: 'RBP''s dynamic step is our addition, so each sentence about RBP is read
      both without it and with it. The paper''s captions speak of different stepsizes,
      but its text names only RBP''s exact step.', after_results: true}
  - {says: 'The theorems are checked one step at a time, on small systems of equations.
      At first we compared a mean of 50 runs with each bound, which a wrong stepsize
      passes too.', after_results: true}
pair_across: [sigma]
methods:
- tau: 1
  stepsize: {kind: exact, halfspace: tight}
  label: RBP exact
- {tau: 1, stepsize: dynamic, label: RBP dynamic}
- {stepsize: block, label: SBBP block}
- stepsize: {kind: exact, halfspace: paper}
  label: SBBP exact
- stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
  label: SBBP DecmSPS
  cases: [consistent]
- stepsize: {kind: decmsps, c: 0.1, gamma_b: 100.0, schedule: sqrt, lower_bound: 0.0}
  label: SBBP DecmSPS
  cases: [inconsistent]
allow_unsound: true
cases:
- {label: consistent, consistent: 'true'}
- {label: inconsistent, consistent: 'false'}
plot:
  panels:
  - {y: error, x_max: 2000.0}
  - {y: residual, x_max: 2000.0}
  - {y: error, x: rows}
  - {y: error, x: loop_seconds}
  style: {title: 'Fig. 9 (printed as Fig. 6): split feasibility with noise $\sigma
      = 0.1$', math: true}
claims:
- kind: ordering
  methods:
  - [SBBP exact]
  - [RBP exact]
  cases: [consistent]
  factor: 2.0
  statistic: paired
  says: More noise worsens every method's recovery, and on the consistent problem
    RBP's much more than SBBP's.
  gist: On consistent problems, noise harms RBP much more than SBBP
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 2000 iterations]
      name: at equal iterations
    - measure: [error at 400000 rows]
      name: at equal rows read
  - - over: {config: fig8}
      what: growth factor of the error
      name: for the error's growth as a factor
    - minus: {config: fig8}
      what: rise in error
      name: for the error's growth as a difference
  also:
  - methods:
    - [SBBP DecmSPS, SBBP block]
    - [RBP dynamic]
  - kind: above
    measure: [error at 1000 iterations]
    cases: [consistent, inconsistent]
    bound: 1.0
    over: {config: fig8}
    what: growth factor of the error
    clause: noise worsens every method
    at_first:
      measure: [error at 400000 rows]
  additions: [RBP dynamic]
- kind: ordering
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS, SBBP block, RBP exact, RBP dynamic]
  cases: [consistent]
  configs: [fig8, fig9]
  statistic: paired
  clause: the exact step is best
  says: On the consistent problems SBBP with the exact step does best, followed by
    SBBP with DecmSPS.
  gist: On consistent split problems, SBBP's exact step is best and DecmSPS second
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 2000 iterations, residual at 2000 iterations]
      name: at equal iterations
    - measure: [error at 400000 rows, residual at 400000 rows]
      name: at equal rows read
  also:
  - methods:
    - [SBBP DecmSPS]
    - [SBBP block, RBP exact, RBP dynamic]
  additions: [RBP dynamic]
- kind: above
  methods:
  - [RBP exact]
  cases: [consistent]
  bound: 2.0
  over: {config: fig8}
  statistic: paired
  what: growth factor of the error
  says: As the noise grows, RBP with the exact step converges significantly more slowly.
  gist: Noise slows RBP's exact step
  note: The paper goes on to credit batches for this. That is an interpretation, which
    is not judged.
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 2000 iterations]
      name: at equal iterations
    - measure: [error at 400000 rows]
      name: at equal rows read
- kind: ordering
  methods:
  - [SBBP DecmSPS]
  - [SBBP exact, SBBP block, RBP exact, RBP dynamic]
  cases: [inconsistent]
  configs: [fig8, fig9]
  statistic: paired
  says: On the inconsistent problems SBBP with DecmSPS does best.
  gist: On inconsistent split problems, DecmSPS is best
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 2000 iterations, residual at 2000 iterations]
      name: at equal iterations
    - measure: [error at 400000 rows, residual at 400000 rows]
      name: at equal rows read
  additions: [RBP dynamic]
- kind: ordering
  methods:
  - [SBBP exact]
  - [RBP exact]
  factor: 1.1
  statistic: paired
  at_first: {factor: 1.0}
  says: Overall RBP is more sensitive to noise than SBBP, consistent or not, while
    SBBP stays robust with each stepsize.
  gist: Consistent or not, noise harms RBP more than SBBP
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 2000 iterations]
      name: at equal iterations
    - measure: [error at 400000 rows]
      name: at equal rows read
  - - over: {config: fig8}
      what: growth factor of the error
      name: for the error's growth as a factor
    - minus: {config: fig8}
      what: rise in error
      name: for the error's growth as a difference
  also:
  - methods:
    - [SBBP DecmSPS, SBBP block]
    - [RBP dynamic]
  - kind: below
    measure: [error]
    methods:
    - [SBBP exact]
    - [SBBP DecmSPS]
    - [SBBP block]
    bound: 0.022
    clause: SBBP stays robust
  - kind: below
    measure: [error]
    methods:
    - [SBBP exact]
    - [SBBP DecmSPS]
    - [SBBP block]
    configs: [fig8]
    bound: 0.0022
    clause: SBBP stays robust
  additions: [RBP dynamic]
- kind: ordering
  methods:
  - [SBBP DecmSPS]
  - [SBBP exact, SBBP block, RBP exact, RBP dynamic]
  cases: [inconsistent]
  configs: [fig8, fig9]
  statistic: paired
  says: On the inconsistent problems DecmSPS balances speed and robustness best.
  gist: On inconsistent problems, DecmSPS balances speed and robustness best
  note: We take that to mean that it leads early on, and at the end.
  section: '6.2'
  source: paper
  readings:
  - - measure: [error at 200 iterations, error at 2000 iterations]
      name: at equal iterations
    - measure: [error at 40000 rows, error at 400000 rows]
      name: at equal rows read
  additions: [RBP dynamic]
- kind: ordering
  measure: [error at 400000 rows]
  methods:
  - [RBP dynamic]
  - [SBBP exact]
  - [RBP exact]
  cases: [inconsistent]
  says: On the inconsistent problem the exact steps stall highest; RBP's dynamic step
    ends below SBBP's exact one.
  section: '6.2'
  source: observation
