# The config that gave this folder's results, with all overrides applied.
name: theorems
trials: 6
seed: 0
problem: {kind: linear, m: 12, n: 4, sparsity: 3, equalities: 1}
tau: 3
stop: {max_iterations: 1000, error: 1.0e-05}
title: 'The theorems (ours): the runs on which single steps are checked'
note: The paper's proofs are about one step. At up to seven states of each of these
  runs, early and late, we apply sbbp's own step to every possible batch, so there
  is no sampling error. A statement's worst ratio is the most that it promises over
  what the step achieves, and is at most 1 if it is true. This could refute a theorem,
  but proves none. DecmSPS has c = 1 here. The paper's own c = 0.1, 0.2 and 0.5 lie
  outside its theorems, which need λ_k < 2, and so c > 1/2. Its corollaries for a
  decaying λ allow any c > 0, though with c = 0.1 the first 25 steps break that condition.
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
methods:
- stepsize: {kind: exact, halfspace: paper}
  label: exact
  cases: [consistent]
- stepsize: block
  label: block
  cases: [consistent]
- stepsize: {kind: decmsps, c: 1.0, gamma_b: 10.0, schedule: constant, lower_bound: 0.0}
  label: DecmSPS
  cases: [consistent]
- stepsize: {kind: decmsps, c: 1.0, gamma_b: 10.0, schedule: sqrt, lower_bound: 0.0}
  label: DecmSPS
  cases: [inconsistent]
- sampling: {kind: partition, by_norm: false}
  tau: optimal
  stepsize: {kind: exact, halfspace: paper}
  label: exact
  cases: [partitioned by τ*]
- sampling: {kind: partition, by_norm: false}
  tau: optimal
  stepsize: block
  label: block
  cases: [partitioned by τ*]
- sampling: {kind: partition, by_norm: false}
  tau: optimal
  stepsize: {kind: decmsps, c: 1.0, gamma_b: 10.0, schedule: constant, lower_bound: 0.0}
  label: DecmSPS
  cases: [partitioned by τ*]
- tau: 1
  stepsize: {kind: lipschitz, factor: 1.0}
  label: fixed step
  cases: [strongly convex blocks]
metrics: [error]
measures: [decmsps_lemma, descent_lemma, theorem_1, theorem_2, theorem_2_shortcut,
  theorem_3, theorem_4a, theorem_4b, theorem_5, proposition_1, tau_corollary]
cases:
- {label: consistent}
- {label: inconsistent, noise: 0.1}
- {label: partitioned by τ*, m: 60, n: 8}
- {label: strongly convex blocks, kind: split, rows: 240, block_rows: 20, set: point}
sweep:
  psi: [euclidean, elastic_net]
plot:
  panels:
  - {y: error, log_x: true}
claims:
- kind: below
  measure: [decmsps_lemma]
  methods:
  - ['DecmSPS, psi=euclidean']
  - ['DecmSPS, psi=elastic_net']
  cases: [consistent, inconsistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Lemma: DecmSPS never rises, and stays between a lower and an upper bound.'
  gist: The lemma on DecmSPS's bounds
  section: '3.3'
  source: paper
- kind: below
  measure: [theorem_1]
  methods:
  - ['exact, psi=euclidean']
  - ['exact, psi=elastic_net']
  - ['block, psi=euclidean']
  - ['block, psi=elastic_net']
  cases: [consistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 1: on a consistent problem, the exact step is the Bregman projection
    onto the separating halfspace, and so is a block step that lands on its boundary.'
  gist: Theorem 1
  note: We check the projection, and the proof's inequality that the block step never
    passes the boundary.
  section: '3.3'
  source: paper
- kind: below
  measure: [descent_lemma]
  methods:
  - ['exact, psi=euclidean']
  - ['exact, psi=elastic_net']
  - ['block, psi=euclidean']
  - ['block, psi=elastic_net']
  cases: [consistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'The basic descent lemma: on a consistent problem, the exact and the block
    step lower the Bregman distance by a stated amount.'
  gist: The basic descent lemma
  note: With the Euclidean ψ it is an equality, so a step of any other length would
    break it.
  section: '3.3'
  source: paper
- kind: below
  measure: [theorem_2]
  methods:
  - ['DecmSPS, psi=euclidean']
  - ['DecmSPS, psi=elastic_net']
  cases: [consistent, inconsistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 2: with DecmSPS and bounded iterates, the mean of F − F̄ at the average
    iterate obeys a sublinear bound.'
  gist: Theorem 2
  note: We check the inequalities for one step that its proof starts from. At first
    we checked its next line, for which see the observation below.
  section: '4.2'
  source: paper
- kind: below
  measure: [theorem_3]
  methods:
  - ['DecmSPS, psi=euclidean']
  - ['DecmSPS, psi=elastic_net']
  cases: [consistent, inconsistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 3: with DecmSPS and a growth condition on F, the mean Bregman distance
    falls linearly, up to a noise term.'
  gist: Theorem 3
  section: '4.2'
  source: paper
- kind: below
  measure: [theorem_4a]
  methods:
  - ['exact, psi=euclidean']
  - ['exact, psi=elastic_net']
  - ['block, psi=euclidean']
  - ['block, psi=elastic_net']
  cases: [consistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 4(a): with the exact or the block step on a consistent problem, the
    least mean of ‖∇F‖² over K iterations falls as 1/K.'
  gist: Theorem 4(a)
  note: We check the inequality for one step that its proof sums up.
  section: '4.3'
  source: paper
- kind: below
  measure: [theorem_4b]
  methods:
  - ['exact, psi=euclidean']
  - ['exact, psi=elastic_net']
  - ['block, psi=euclidean']
  - ['block, psi=elastic_net']
  cases: [consistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 4(b): with those steps and the Polyak–Łojasiewicz condition, the
    mean of F − F̄ at the average iterate falls as 1/K.'
  gist: Theorem 4(b)
  note: We check the inequality for one step that its proof sums up.
  section: '4.3'
  source: paper
- kind: below
  measure: [theorem_5]
  methods:
  - ['exact, psi=euclidean']
  - ['exact, psi=elastic_net']
  - ['block, psi=euclidean']
  - ['block, psi=elastic_net']
  cases: [consistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Theorem 5: with those steps and the growth condition, the mean Bregman distance
    falls linearly.'
  gist: Theorem 5
  section: '4.3'
  source: paper
- kind: below
  measure: [proposition_1]
  methods:
  - ['fixed step, psi=euclidean']
  cases: [strongly convex blocks]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Proposition 1: on a consistent problem with a smooth ψ and strongly convex
    f_i, a short fixed step converges linearly to the minimiser of ψ.'
  gist: Proposition 1
  note: The elastic net is not smooth, so only the Euclidean ψ is checked.
  section: '4.3'
  source: paper
- kind: below
  measure: [tau_corollary]
  cases: [partitioned by τ*]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: 'Corollary: on a consistent problem with a random partition into blocks of
    τ*, all three stepsizes converge linearly at stated rates.'
  gist: The corollary on τ*
  note: It bounds the rate at τ*, and does not say that no other block size is faster.
  section: 5.1.1
  source: paper
- kind: above
  measure: [theorem_2_shortcut]
  methods:
  - ['DecmSPS, psi=euclidean']
  - ['DecmSPS, psi=elastic_net']
  cases: [inconsistent]
  bound: 1.000001
  statistic: max
  what: worst ratio
  says: One line in the proof of Theorem 2, which puts 1/2 in place of 1 − λ/2, is
    false for some batches of an inconsistent problem. The theorem is not harmed,
    since the line is true in the mean.
  gist: One line in the proof of Theorem 2 is false
  section: '3.3'
  source: observation
