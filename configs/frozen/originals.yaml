# What each bundled study runs, so that sbbp can tell when one was edited. `make originals` writes this file.
adasps:
  title: 'AdaSPS (ours): one rule for consistent and inconsistent problems'
  note: 800×100 inequalities, τ = 20; the inconsistent case has noise 0.1. DecmSPS has the paper's parameters for each case.
  problem: {kind: linear, m: 800, n: 100, sparsity: 20}
  cases:
  - {label: consistent, noise: 0}
  - {label: inconsistent, noise: 0.1}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 10000, error: 1.0e-10}
  methods:
  - {label: SBBP exact, stepsize: exact, cases: consistent}
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.2, schedule: constant}
    cases: consistent
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}
    cases: inconsistent
  - label: DecmSPS, always decaying
    stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}
    cases: consistent
  - label: AdaSPS
    stepsize: {kind: adasps, c: 0.1, relative: 'true'}
  says: ['On the consistent problem AdaSPS converges, untold.', There it beats DecmSPS with the decaying schedule., 'There
      the exact step visits fewer rows than AdaSPS, and takes less time.', 'On the inconsistent problem DecmSPS gets closer
      to F̄, at equal rows and at equal time.']
bilevel:
  title: 'The bilevel solution (ours): a multiplier for each constraint against SBBP'
  note: Fewer constraints than unknowns, so that many points are feasible. Both methods stop at ‖∇F‖ = 1e-10, or on a closed
    duality gap. Both problems are known to be consistent, so it skips the stage that finds the least violation.
  problem: {kind: linear, n: 200, sparsity: 20}
  cases:
  - {label: 100×200 inequalities, m: 100}
  - {label: 'split, 10 balls of dimension 10', kind: split, rows: 100, block_rows: 10, sigma: 1}
  psi: {kind: elastic_net, lam: 1}
  stop: {max_iterations: 100000, gradient: 1.0e-10}
  methods:
  - {label: SBBP exact, tau: 10, stepsize: exact}
  - {label: bilevel, update: bilevel}
  says: [The bilevel method ends with a smaller ψ than SBBP., It converges within the budget., 'On the split problem SBBP
      reaches some feasible point in fewer rows, and in less time.']
exact_convergence:
  title: 'exact_convergence (ours): DecmSPS on inconsistent inequalities'
  note: 100×10 inequalities with noise 0.1, τ = 5 and c = 1. The gap F − F̄ is taken at the average iterate.
  problem: {kind: linear, m: 100, n: 10, sparsity: 3, noise: 0.1}
  psi: {kind: elastic_net, lam: 1}
  tau: 5
  stop: {max_iterations: 1000000}
  methods:
  - label: decaying λ
    stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}
  - label: constant λ
    stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: constant}
  says: ['The abstract: DecmSPS converges exactly in expectation, even where the problem is inconsistent.', 'With a constant
      λ the gap stalls, but within a million iterations the decaying λ does not catch up with it.']
fig1:
  title: 'fig1 (the paper''s Figure 3): the block size τ'
  note: 800×200 inequalities; the paper states no size. The recommended block size τ* = ⌊m/σ²_max(A)⌋ is about 90. The further
    view has rows read, and time without computing τ*.
  problem: {kind: linear, m: 800, n: 200, sparsity: 20}
  psi: {kind: elastic_net, lam: 1}
  sampling: partition
  stop: {max_iterations: 20000, error: 1.0e-10}
  methods:
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.5, gamma_b: 100, schedule: constant}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  sweep:
    tau: [20, 100, 200, optimal]
  says: [With each stepsize the error and the residual fall fastest for τ*; smaller and larger blocks are slower., 'The advantage
      of τ* is especially pronounced with the exact step, and more moderate with the block step.']
fig2:
  title: 'fig2 (the paper''s Figure 1): DecmSPS''s scale c'
  note: Inequalities, with γ_b = 100 and τ = 50.
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
  psi: {kind: elastic_net, lam: 1}
  tau: 50
  stepsize: {kind: decmsps, gamma_b: 100, schedule: constant}
  stop: {max_iterations: 20000, error: 1.0e-10}
  sweep:
    stepsize.c: [0.1, 0.2, 0.5, 1]
  says: ['Every c converges, and the smaller c is, the faster the error and the residual fall.', The curves for c = 0.1 and
      0.2 fall faster than those for c = 0.5 and 1.]
fig3:
  title: 'fig3 (the paper''s Figure 2): DecmSPS''s cap on the stepsize'
  note: Inequalities, with c = 0.2 and τ = 50. The axis ends early, so that the faster curves can be told apart. The further
    view has the whole of it.
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
  psi: {kind: elastic_net, lam: 1}
  tau: 50
  stepsize: {kind: decmsps, c: 0.2, schedule: constant}
  stop: {max_iterations: 20000, error: 1.0e-10}
  sweep:
    stepsize.gamma_b: [2, 20, 50, 100]
  says: ['A larger γ_b converges faster; 50 and 100 almost coincide, and both are faster than 2 and 20.', Too small a γ_b
      cuts DecmSPS down to a constant stepsize., 'Corollary 4: to ensure that DecmSPS is adaptive, cγ_b should be at least
      τ/(12 log(1 + m)).']
fig4:
  title: 'fig4 (ours): inconsistent equations and inequalities'
  note: 800×100 with noise 0.1, τ = 20, and the paper's DecmSPS parameters for inconsistent problems. mSPS is the older Polyak
    step, which may grow again, whereas DecmSPS never does.
  problem: {kind: linear, m: 800, n: 100, sparsity: 20, noise: 0.1}
  cases:
  - {label: equalities, equalities: 1}
  - {label: inequalities, equalities: 0}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 10000}
  methods:
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
  - {label: SBBP mSPS, stepsize: msps}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  says: ['At the last iterate, DecmSPS keeps closing the gap F − F̄, and ends closest.', The last iterates of the other three
      stepsizes stall., 'At the average iterate, the block step ends closer than DecmSPS.', 'On equations, DecmSPS is the
      worst of the four at the average iterate.']
fig5:
  title: 'fig5 (ours): the proved bounds beside the measured means'
  note: 200×20 equations with the Euclidean ψ. One constant in DecmSPS's sublinear bound is estimated from the runs. Here
    x̂ is the minimiser of F, and x̄ the average iterate.
  problem: {kind: linear, m: 200, n: 20, equalities: 1}
  cases:
  - {label: consistent, noise: 0}
  - {label: inconsistent, noise: 0.1}
  psi: euclidean
  tau: 20
  stop: {max_iterations: 3000}
  methods:
  - label: DecmSPS, constant λ
    stepsize: {kind: decmsps, c: 1, gamma_b: 10}
    cases: consistent
  - label: DecmSPS, decaying λ
    stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}
  - {label: SBP block, stepsize: block, cases: consistent}
  - {label: full batch, tau: full, stepsize: lipschitz, cases: consistent}
  - {label: single sample, tau: 1, stepsize: local_lipschitz, cases: consistent}
  says: ['The linear bounds are loose, by over five times at iteration 50.']
fig6:
  title: 'fig6 (the paper''s Figure 4): SBP against SBBP'
  note: Inequalities, with τ = 20; DecmSPS has c = 0.2 and γ_b = 100.
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 500x200, m: 500, n: 200}
  - {label: 1000x200, m: 1000, n: 200}
  - {label: 1000x500, m: 1000, n: 500}
  - {label: 2000x200, m: 2000, n: 200}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 20000, error: 1.0e-10}
  methods:
  - {label: SBP block, psi: euclidean, stepsize: block}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}
  says: ['The error and the residual fall fastest with the exact step, then DecmSPS, then the block step, then SBP.']
fig7:
  title: 'fig7 (ours): the methods that SBBP contains'
  note: 500×200 equations with a sparse solution. Every method may read 500,000 rows. The curves of Kaczmarz's method and
    SBP coincide.
  problem: {kind: linear, m: 500, n: 200, sparsity: 20, equalities: 1}
  psi: {kind: elastic_net, lam: 1}
  stop: {max_iterations: 500000, max_rows: 500000, error: 1.0e-10}
  methods:
  - {label: Kaczmarz / Leventhal–Lewis, psi: euclidean, tau: 1, sampling: row_norms, stepsize: constant}
  - {label: SBP block, psi: euclidean, tau: 20, stepsize: block}
  - {label: parallel projection, psi: euclidean, tau: full, stepsize: constant}
  - {label: RaSK, tau: 1, stepsize: local_lipschitz}
  - {label: exact RaSK / RBP, tau: 1, stepsize: exact}
  - {label: RaSKA, tau: 20, stepsize: lipschitz}
  - label: sketched Bregman
    deviation: {kind: sketched, sketch: rows, size: 20}
    tau: 1
    stepsize: exact
  - {label: cutting halfspace, tau: full, stepsize: exact}
  - {label: 'cutting halfspace, fixed t', tau: full, stepsize: lipschitz}
  - {label: SBBP exact, tau: 20, stepsize: exact}
  says: [The exact Bregman projections visit fewer rows than any orthogonal projection., 'With the same ψ and the exact step,
      batches of 20 visit fewer rows than the full batch.']
fig8:
  title: 'fig8 (the paper''s Figure 5): split problems with noise 0.01'
  note: An RBP iteration reads a twentieth of the rows of an SBBP one. The further view has logarithmic axes, in iterations
    and in rows read. We added RBP's dynamic step, which the paper does not name.
  problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.01}
  pair_across: sigma
  cases:
  - {label: consistent, consistent: 'true'}
  - {label: inconsistent, consistent: 'false'}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 40000, max_rows: 400000}
  methods:
  - label: RBP exact
    tau: 1
    stepsize: {kind: exact, halfspace: tight}
  - {label: RBP dynamic, tau: 1, stepsize: dynamic}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - label: SBBP DecmSPS
    cases: consistent
    stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}
  - label: SBBP DecmSPS
    cases: inconsistent
    stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
  says: [On the inconsistent problem the exact steps stall highest; RBP's dynamic step ends below SBBP's exact one.]
fig9:
  title: 'fig9 (the paper''s Figure 6): split problems with noise 0.1'
  note: The instances are those of fig8, with ten times the noise. We added RBP's dynamic step, which the paper does not name.
  problem: {kind: split, rows: 800, n: 200, block_rows: 10, sparsity: 20, sigma: 0.1}
  pair_across: sigma
  cases:
  - {label: consistent, consistent: 'true'}
  - {label: inconsistent, consistent: 'false'}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 40000, max_rows: 400000}
  methods:
  - label: RBP exact
    tau: 1
    stepsize: {kind: exact, halfspace: tight}
  - {label: RBP dynamic, tau: 1, stepsize: dynamic}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - label: SBBP DecmSPS
    cases: consistent
    stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}
  - label: SBBP DecmSPS
    cases: inconsistent
    stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
  says: ['More noise worsens every method''s recovery, and on the consistent problem RBP''s much more than SBBP''s.', 'On
      the consistent problems SBBP with the exact step does best, followed by SBBP with DecmSPS.', 'As the noise grows, RBP
      with the exact step converges significantly more slowly.', On the inconsistent problems SBBP with DecmSPS does best.,
    'Overall RBP is more sensitive to noise than SBBP, consistent or not, while SBBP stays robust with each stepsize.', On
      the inconsistent problems DecmSPS balances speed and robustness best., On the inconsistent problem the exact steps stall
      highest; RBP's dynamic step ends below SBBP's exact one.]
gamma_b:
  title: 'gamma_b (ours): larger caps on DecmSPS''s stepsize'
  note: The setting of fig3, from its largest cap upwards.
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 400x100, m: 400, n: 100}
  - {label: 800x200, m: 800, n: 200}
  tau: 50
  stepsize: {kind: decmsps, c: 0.2, schedule: constant}
  sweep:
    stepsize.gamma_b: [100, 200, 1000]
  says: ['Once γ_b is large enough for the Polyak step to act, raising it brings essentially nothing.']
huber:
  title: 'Outliers (ours): Huber''s deviation against the squared distance'
  note: 800×100 equalities with noise 0.01. Outliers add noise of size 5 to a twentieth of the rows. δ = 0.03 is three times
    the noise.
  problem: {kind: linear, m: 800, n: 100, sparsity: 20, equalities: 1, noise: 0.01}
  cases:
  - {label: 5% outliers, outliers: 0.05, outlier_size: 5}
  - {label: no outliers}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
  stop: {max_iterations: 10000}
  methods:
  - {label: SBBP DecmSPS}
  - label: DecmSPS with Huber
    deviation: {kind: huber, delta: 0.03}
  says: ['With outliers, Huber''s error is smaller at equal rows.', 'With outliers, it is smaller at equal time.', 'Without
      outliers, it costs no more than a quarter in error.']
least_violation:
  title: 'Least violation (ours): the secant step, Nesterov''s method and SAGA against DecmSPS'
  note: Noise 0.1 and Euclidean ψ; DecmSPS and SAGA have τ = 20. In the ill-conditioned cases the columns' scales span a factor
    of 30. The secant step has growing batches, with Euclidean or preconditioned ψ. We added it after seeing the others' results.
  problem: {kind: linear, sparsity: 20, noise: 0.1, n: 50}
  cases:
  - {label: 10000×50 inequalities, m: 10000}
  - {label: 10000×50 ill-conditioned equalities, m: 10000, equalities: 1, condition: 30}
  - {label: 400×50 ill-conditioned equalities, m: 400, equalities: 1, condition: 30}
  psi: euclidean
  stop: {max_iterations: 200000, max_rows: 4000000}
  methods:
  - label: SBBP DecmSPS
    tau: 20
    stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
  - {label: Nesterov, update: nesterov}
  - {label: SAGA, update: saga, tau: 20}
  - {label: SBBP secant, stepsize: secant}
  - {label: 'SBBP secant, preconditioned', stepsize: secant, psi: preconditioned}
  says: [Both get F − F̄ below 1e-12., 'At equal rows, both end closer to F̄ than DecmSPS.', 'At equal time, both are closer
      to F̄ than DecmSPS.', 'On the tall, ill-conditioned problem SAGA visits fewer rows than Nesterov''s method.', There
      SAGA takes less time., 'On the other two problems Nesterov''s method visits fewer rows than SAGA, and takes less time.',
    The preconditioned secant step takes less time to get F − F̄ below 1e-12 than Nesterov's method and SAGA., So does the
      secant step with Euclidean ψ.]
momentum:
  title: 'Momentum (ours): a second halfspace against the exact step'
  note: 1000×100 with a 20-sparse solution and τ = 100. In the ill-conditioned cases the columns' scales span a factor of
    30.
  problem: {kind: linear, m: 1000, n: 100, sparsity: 20}
  cases:
  - {label: Gaussian equalities, equalities: 1}
  - {label: Gaussian inequalities}
  - {label: ill-conditioned equalities, equalities: 1, condition: 30}
  - {label: ill-conditioned inequalities, condition: 30}
  psi: {kind: elastic_net, lam: 1}
  tau: 100
  stop: {max_iterations: 50000, error: 1.0e-08}
  methods:
  - {label: SBBP exact, stepsize: exact}
  - {label: momentum, update: momentum}
  - label: minimal-error momentum
    update: minimal_error
    cases: [Gaussian equalities, ill-conditioned equalities]
  says: ['On ill-conditioned equalities, momentum visits fewer rows than the exact step.', 'On ill-conditioned equalities,
      it takes less time.', 'On ill-conditioned inequalities, it visits fewer rows.', 'On ill-conditioned inequalities, it
      takes less time.', 'On Gaussian matrices, it changes the rows and the time by less than a factor of 2.5.', It visits
      fewer rows than minimal-error momentum., It takes less time than minimal-error momentum.]
nonnegative:
  title: 'Bounds in ψ (ours): the nonnegative elastic net against the plain one'
  note: Equalities in 200 unknowns with a nonnegative 20-sparse solution; τ = 20 and the exact step.
  problem: {kind: linear, n: 200, sparsity: 20, equalities: 1, nonnegative: 'true'}
  cases:
  - {label: 80 measurements, m: 80}
  - {label: 400 measurements, m: 400}
  reference: planted
  tau: 20
  stepsize: exact
  stop: {max_iterations: 20000, error: 1.0e-10}
  methods:
  - label: SBBP exact
    psi: {kind: elastic_net, lam: 1}
  - label: nonnegative ψ
    psi: {kind: bounded_elastic_net, lam: 1, lower: 0}
  says: ['From few measurements, the nonnegative ψ recovers x̂ better at equal rows.', 'From few measurements, it recovers
      x̂ better at equal time.', 'From many measurements, the two need about the same rows and time.']
preconditioning:
  title: 'Preconditioning (ours): the gain against the condition number κ'
  note: 20000×100 inequalities with b = Ax̂, whose singular values fall from 1 to 1/κ, to a violation of 1e-6 of the first.
    The preconditioner costs a set-up and n² more for each step, so it loses where κ is small. The paper does not have it.
  problem: {kind: linear, m: 20000, n: 100, rank: 100}
  sweep:
    problem.condition: [1, 3, 10, 30, 100, 1000]
  stop: {violation: 1.0e-06, max_iterations: 100000000.0, max_seconds: 0.2}
  methods:
  - {label: SBBP, psi: euclidean, stepsize: exact, tau: 100}
  - {label: SBBP preconditioned, psi: preconditioned, stepsize: exact, tau: 100}
  - {label: newton, solver: newton}
  says: ['From κ = 30 on, the preconditioner saves time.', 'At κ = 1, it costs time.', It is faster than Newton's method at
      every κ.]
rivals:
  title: 'Rivals (ours): least squares, and corrupted rows'
  note: 800×100 equalities with a 20-sparse x̂. The noise is orthogonal to A's range, so x̂ is the least-squares solution.
    Outliers add noise of size 5 to a twentieth of the rows. DecmSPS and Huber have the parameters of the study `huber`.
  problem: {kind: linear, m: 800, n: 100, sparsity: 20, equalities: 1}
  cases:
  - {label: noise, noise: 0.1, orthogonal_noise: 'true'}
  - {label: 'noise, ill-conditioned', noise: 0.1, orthogonal_noise: 'true', condition: 30}
  - {label: outliers, outliers: 0.05, outlier_size: 5}
  stop: {max_iterations: 1000000.0, max_rows: 800000, error: 1.0e-08}
  methods:
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}
  - label: extended Kaczmarz
    update: extended
    psi: euclidean
    cases: [noise, 'noise, ill-conditioned']
  - label: sparse extended Kaczmarz
    update: extended
    cases: [noise, 'noise, ill-conditioned']
  - label: LSQR
    solver: lsqr
    cases: [noise, 'noise, ill-conditioned']
  - label: DecmSPS with Huber
    stepsize: {kind: decmsps, c: 0.1, schedule: sqrt}
    deviation: {kind: huber, delta: 0.03}
    cases: outliers
  - label: quantile sampling
    sampling: {kind: quantile, q: 0.7}
    cases: outliers
    tau: full
    stepsize: block
  says: ['LSQR solves the least-squares problems in the fewest epochs and the least time, and DecmSPS does not get there.',
    After one epoch DecmSPS has the smallest error., After 1000 epochs extended Kaczmarz has a smaller error than DecmSPS.,
    'With outliers, quantile sampling ends closest to x̂, then Huber, and then the squared distance.']
sampling:
  title: 'Sampling (ours): epochs, cycles, row norms and greed against uniform batches'
  note: 1000×200 with a 20-sparse solution and τ = 20. Row norms span a factor of 10 in the third case. Greedy keeps the 20
    most violated of 80 rows, and all 80 count as visited.
  problem: {kind: linear, m: 1000, n: 200, sparsity: 20}
  cases:
  - {label: inequalities}
  - {label: equalities, equalities: 1}
  - {label: 'inequalities, unequal rows', row_spread: 10}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stepsize: exact
  stop: {max_iterations: 20000, error: 1.0e-10}
  methods:
  - {label: SBBP exact, sampling: uniform}
  - {label: reshuffle, sampling: reshuffle}
  - {label: cyclic, sampling: cyclic}
  - {label: row norms, sampling: row_norms}
  - label: greedy
    sampling: {kind: greedy, factor: 4}
  says: [Greedy sampling needs fewer iterations than uniform sampling., 'On inequalities, reshuffled epochs visit fewer rows
      than uniform sampling.', 'Reshuffled, cyclic and uniform batches are within a factor of 1.5 in rows and in time.', Greedy
      sampling visits more rows than uniform sampling., 'On unequal rows, sampling by row norms visits more rows and takes
      longer.']
structures:
  title: 'Structured solutions (ours): each ψ against the Euclidean one'
  note: Equalities in 256 unknowns, with fewer rows than unknowns and with more. Each lam is about four times the size of
    one unit of its structure, a group's norm or a singular value.
  problem: {kind: linear, n: 256, equalities: 1}
  cases:
  - {label: '3 groups of 8, m = 180', m: 180, group_size: 8, sparsity: 3}
  - label: rank 2, m = 180
    m: 180
    shape: [16, 16]
    solution_rank: 2
  - {label: 'simplex, m = 180', m: 180, simplex: 'true', sparsity: 10}
  - {label: '3 groups of 8, m = 512', m: 512, group_size: 8, sparsity: 3}
  - label: rank 2, m = 512
    m: 512
    shape: [16, 16]
    solution_rank: 2
  - {label: 'simplex, m = 512', m: 512, simplex: 'true', sparsity: 10}
  tau: 20
  stepsize: exact
  stop: {max_iterations: 3000, error: 1.0e-08}
  methods:
  - label: Euclidean
    psi: euclidean
    cases: ['3 groups of 8, m = 180', '3 groups of 8, m = 512', 'rank 2, m = 180', 'rank 2, m = 512']
  - label: group
    psi: {kind: group, lam: 12, size: 8}
    cases: ['3 groups of 8, m = 180', '3 groups of 8, m = 512']
  - label: nuclear
    psi:
      kind: nuclear
      lam: 48
      shape: [16, 16]
    cases: ['rank 2, m = 180', 'rank 2, m = 512']
  - label: entropy
    psi: entropy
    cases: ['simplex, m = 180', 'simplex, m = 512']
  - label: Euclidean from the centre
    psi: euclidean
    cases: ['simplex, m = 180', 'simplex, m = 512']
    start: [0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625,
      0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625, 0.00390625]
  says: ['On group-sparse solutions, the group ψ has the smaller error after 500 iterations.', 'On low-rank solutions, the
      nuclear ψ has the smaller error after 500 iterations.', 'On the simplex, the entropy has the smaller error after 500
      iterations.', 'With more rows than unknowns, the Euclidean ψ overtakes the entropy later.']
table2:
  title: 'Table 2: median costs to an error of 1e-10, with iterations as IT'
  note: The published times are from another machine, so only their order is judged, with fig6.
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 500x200, m: 500, n: 200}
  - {label: 1000x200, m: 1000, n: 200}
  - {label: 1000x500, m: 1000, n: 500}
  - {label: 2000x200, m: 2000, n: 200}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 20000, error: 1.0e-10}
  methods:
  - {label: SBP block, psi: euclidean, stepsize: block}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}
  says: ['Table 2, SBBP with the block step: 2168, 1151, 3503 and 1167 iterations.', 'Table 2, SBBP with the exact step: 771,
      252, 670 and 240 iterations.', 'Table 2, SBBP with DecmSPS: 1249, 633, 1647 and 607 iterations.', 'Table 2, the baseline
      SBP: over 20,000, 3231, over 20,000 and 1601 iterations.']
table2_residual:
  title: Table 2 with a stop on the residual (ours)
  problem: {kind: linear, sparsity: 20}
  cases:
  - {label: 500x200, m: 500, n: 200}
  - {label: 1000x200, m: 1000, n: 200}
  - {label: 1000x500, m: 1000, n: 500}
  - {label: 2000x200, m: 2000, n: 200}
  psi: {kind: elastic_net, lam: 1}
  tau: 20
  stop: {max_iterations: 20000, residual: 1.0e-10}
  methods:
  - {label: SBP block, psi: euclidean, stepsize: block}
  - {label: SBBP block, stepsize: block}
  - {label: SBBP exact, stepsize: exact}
  - label: SBBP DecmSPS
    stepsize: {kind: decmsps, c: 0.2, gamma_b: 100, schedule: constant}
  says: ['All 14 published counts fit a stop on the residual, though the paper states the error.']
theorems:
  title: The theorems, checked one step at a time
  note: On small systems we apply one step to every possible batch, and test each proof's inequality. This could refute a
    theorem, but proves none. Theorem 3 needs c > 1/2. Theorem 2 asks for c ≥ 1, which Remark 2 relaxes to the same. So most
    of the paper's experiments, with c from 0.1 to 0.5, lie outside them.
  problem: {kind: linear, m: 12, n: 4, sparsity: 3, equalities: 1}
  cases:
  - {label: consistent}
  - {label: inconsistent, noise: 0.1}
  - {label: partitioned by τ*, m: 60, n: 8}
  - {label: strongly convex blocks, kind: split, rows: 240, block_rows: 20, set: point}
  - {label: little noise, noise: 0.01}
  tau: 3
  stop: {max_iterations: 1000, error: 1.0e-05}
  methods:
  - {label: exact, stepsize: exact, cases: consistent}
  - {label: block, stepsize: block, cases: consistent}
  - label: DecmSPS
    stepsize: {kind: decmsps, c: 1, gamma_b: 10}
    cases: consistent
  - label: DecmSPS
    stepsize: {kind: decmsps, c: 1, gamma_b: 10, schedule: sqrt}
    cases: [inconsistent, little noise]
  - label: DecmSPS c=0.1
    stepsize: {kind: decmsps, c: 0.1, gamma_b: 100, schedule: sqrt}
    cases: little noise
  - label: DecmSPS c=0.03
    stepsize: {kind: decmsps, c: 0.03, gamma_b: 100, schedule: sqrt}
    cases: little noise
  - {label: exact, stepsize: exact, tau: optimal, sampling: partition, cases: partitioned by τ*}
  - {label: block, stepsize: block, tau: optimal, sampling: partition, cases: partitioned by τ*}
  - label: DecmSPS
    stepsize: {kind: decmsps, c: 1, gamma_b: 10}
    tau: optimal
    sampling: partition
    cases: partitioned by τ*
  - {label: fixed step, tau: 1, stepsize: lipschitz, cases: strongly convex blocks}
  sweep:
    psi: [euclidean, elastic_net]
  says: ['Lemma 5: DecmSPS never rises, and stays between a lower and an upper bound.', 'Theorem 1: on a consistent problem,
      the exact step is the Bregman projection onto the separating halfspace, and so is a block step that lands on its boundary.',
    'Lemma 6(b): on a consistent problem, the exact and the block step lower the Bregman distance by a stated amount.', 'Theorem
      2: with DecmSPS and bounded iterates, the mean of F − F̄ at the average iterate obeys a sublinear bound.', The proof
      of Theorem 2 puts 1/2 in place of 1 − λ/2 in its inequality for each batch., 'Corollary 1(a): on a consistent problem,
      a constant λ = 1/c with c ≥ 1 gives the rate 1/K.', 'Corollary 1(b): on an inconsistent problem, λ = 1/(c√(k + 1)) with
      any c > 0 gives a bound that falls as 1/√K.', 'Theorem 3: with DecmSPS and a growth condition on F, the mean Bregman
      distance falls linearly, up to a noise term.', 'Corollary 2(a): on a consistent problem, a constant λ = 1/c with c >
      1/2 converges linearly.', 'Corollary 2(b): on an inconsistent problem, λ = 1/(c√(k + 1)) with any c > 0 obeys Theorem
      3''s bound.', 'Theorem 4(a): with the exact or the block step on a consistent problem, the least mean of ‖∇F‖² over
      K iterations falls as 1/K.', 'Theorem 4(b): with those steps and the Polyak–Łojasiewicz condition, the mean of F − F̄
      at the average iterate falls as 1/K.', 'Theorem 5: with those steps and the growth condition, the mean Bregman distance
      falls linearly.', 'Proposition 1: on a consistent problem with a smooth ψ and strongly convex f_i, a short fixed step
      converges linearly to the minimiser of ψ.', 'Corollary 3: on a consistent problem with a random partition into blocks
      of τ*, all three stepsizes converge linearly at stated rates.']
tomography:
  title: 'Tomography (ours): 64×64 pixels from 45 angles'
  note: The noise has 1% of the projections' norm. Every method visits each ray 50 times.
  problem: {kind: tomography, size: 64, angles: 45, noise: 0.01}
  cases:
  - {label: Shepp–Logan phantom}
  - {label: sparse phantom, phantom: sparse}
  stop: {max_iterations: 1000000.0, max_rows: 184000}
  methods:
  - {label: Kaczmarz, psi: euclidean, tau: 1, stepsize: constant}
  - label: Kaczmarz, x ≥ 0
    psi: {kind: bounded_elastic_net, lam: 0}
    tau: 1
    stepsize: constant
  - label: SBBP DecmSPS, x ≥ 0
    psi: {kind: bounded_elastic_net, lam: 0}
    tau: 20
    stepsize: decmsps
  - {label: LSQR, solver: lsqr}
  says: []
published_arbk:
  title: Accelerated Bregman–Kaczmarz against its published counts
  note: Tondji, Necoara and Lorenz's notebook has one run of each, tested every 500 steps. It took 146 and 65 tests.
  problem: arbk_example
  stop: {error: 1.0e-06, relative_residual: 1.0e-06, every: 500, max_iterations: 157000}
  methods:
  - label: arbk
    solver: {kind: arbk, size: 4, lam: 15}
  - label: restarted arbk
    solver: {kind: arbk, size: 4, lam: 15, restart: 20625}
  says: [The median is within 25% of the published run]
published_gerk:
  title: Extended and sparse Kaczmarz against their published errors
  note: Schöpfer, Lorenz, Tondji and Winkler's result files give the median error over 50 instances, with uniform draws.
  problem: gerk_example
  stop: {max_iterations: 400000}
  methods:
  - label: rek
    solver: {kind: rek, uniform: 'true'}
  - label: sparse rk
    solver: {kind: rk, lam: 5, uniform: 'true'}
  - label: sparse rek
    solver: {kind: rek, lam: 5, uniform: 'true'}
  says: [The error of rek at step 20000 is within 10% of 0.734, The error of rek at step 400000 is within 10% of 0.715, The
      error of sparse rk at step 20000 is within 10% of 1.2, The error of sparse rk at step 400000 is within 10% of 1.54,
    The error of sparse rek at step 20000 is within a factor of 2 of 0.043, The error of sparse rek at step 400000 is within
      a factor of 2 of 2.8e-4]
published_grk:
  title: Greedy randomized Kaczmarz against its published counts
  note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8. LSQR has the iterates
    of CGLS.
  problem: {kind: linear, m: 4000, n: 1000, equalities: 1, normalise: 'false'}
  cases:
  - {label: Gaussian 4000×1000}
  - {label: mixed 4000×500, kind: mixed_rows, n: 500}
  stop: {absolute_error: 0.0001, max_iterations: 1000000.0}
  methods:
  - {label: grk, solver: grk}
  - {label: lsqr, solver: lsqr, cases: Gaussian 4000×1000}
  says: [The mean is within 10% of the published one, CGLS's mean is within 10% of 19]
published_kaczmarz_pp:
  title: Kaczmarz++ and block Kaczmarz against their published counts
  note: Dereziński, Needell, Rebrova and Yang's result files give the step at which the mean of ‖Ax − b‖/‖b‖ is 1e-8.
  problem: kaczmarz_pp_example
  stop: {relative_residual: 1.0e-08}
  methods:
  - label: kaczmarz_pp
    solver: {kind: kaczmarz_pp, size: 200}
  - label: fresh rbk
    solver: {kind: rbk, size: 200, fresh: 'true'}
  says: [The median is within 10% of the published step]
published_least_squares:
  title: REK, RGS and CGLS against their published counts
  note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8. LSQR has the iterates
    of CGLS.
  problem: {kind: mixed_rows, m: 2000, noise: 1}
  cases:
  - {n: 50, label: 2000x50}
  - {n: 100, label: 2000x100}
  - {n: 200, label: 2000x200}
  reference: pseudoinverse
  stop: {absolute_error: 0.0001, max_iterations: 1000000.0}
  methods:
  - {label: rek, solver: rek}
  - {label: rgs, solver: rgs}
  - {label: lsqr, solver: lsqr}
  says: [The mean is within 10% of the published one]
published_momentum:
  title: Sparse Kaczmarz with momentum against its published residuals
  note: Lorenz and Winkler's result files give ‖Ax − b‖/‖b‖ over 50 instances, with λ = 0.1 and rows drawn by norm.
  problem: {kind: linear, m: 200, n: 500, sparsity: 10, equalities: 1, normalise: 'false'}
  psi: {kind: elastic_net, lam: 0.1}
  sampling: row_norms
  tau: 1
  stop: {max_iterations: 9000}
  methods:
  - label: rk
    solver: {kind: rk, lam: 0.1}
  - label: rk β=0.3
    solver: {kind: rk, lam: 0.1, beta: 0.3}
  - label: rk β=0.5
    solver: {kind: rk, lam: 0.1, beta: 0.5}
  - {label: exact step, stepsize: exact}
  - {label: minimal error, update: minimal_error}
  says: [The mean of rk at step 1000 is within 5% of 0.181, The mean of rk at step 9000 is within 35% of 8.20e-3, The mean
      of rk β=0.3 at step 1000 is within 5% of 0.146, The mean of rk β=0.3 at step 9000 is within 35% of 4.24e-3, The mean
      of rk β=0.5 at step 1000 is within 5% of 0.131, The mean of rk β=0.5 at step 9000 is within 35% of 2.23e-3, The median
      of rk at step 9000 is within 35% of 7.70e-3, The median of exact step at step 9000 is within 35% of 2.42e-3, The median
      of minimal error at step 9000 is within 35% of 2.33e-3]
published_mwrk:
  title: Maximal weighted residual Kaczmarz against a published count
  note: One run in a research notebook, emicervantes/gko-23, to ‖x − x̂‖² < 5e-9.
  problem: mwrk_example
  solver: mwrk
  stop: {absolute_error: 7.071e-05, max_iterations: 1000000.0}
  says: [The median is within 15% of the published run]
published_rk:
  title: Randomized and cyclic Kaczmarz against their published counts
  note: Ferreira, Acebrón and Monteiro's survey gives means of 10 runs on one matrix, to ‖x − x̂‖² < 1e-8.
  problem: {kind: linear, m: 2000, equalities: 1, normalise: 'false'}
  cases:
  - {n: 50, label: 2000x50}
  - {n: 100, label: 2000x100}
  - {n: 200, label: 2000x200}
  - {n: 500, label: 2000x500}
  stop: {absolute_error: 0.0001, max_iterations: 1000000.0}
  methods:
  - {label: rk, solver: rk}
  - {label: cyclic, solver: cyclic}
  says: [The mean is within 10% of the published one]
published_tark:
  title: Tail-averaged Kaczmarz against its published errors
  note: The values are read off a plot of one run, in Epperly, Goldshlager and Webber's notebook.
  problem: tark_example
  reference: pseudoinverse
  solver: {kind: tark, burn_in: 1000}
  stop: {max_iterations: 1000000.0}
  says: [The error at step 1e5 is within a factor of 2 of 4e-3, The error at step 1e6 is within a factor of 2 of 8e-4]
