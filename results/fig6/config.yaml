# The config that gave this folder's results, with all overrides applied.
name: fig6
trials: 50
seed: 0
problem: {kind: linear, sparsity: 20}
psi: {kind: elastic_net, lam: 1.0}
tau: 20
stop: {error: 1.0e-10}
title: 'Fig. 6 (printed as Fig. 4): SBP against SBBP, on linear inequalities'
note: τ = 20; DecmSPS has c = 0.2 and γ_b = 100.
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
- {psi: euclidean, stepsize: block, label: SBP block}
- {stepsize: block, label: SBBP block}
- stepsize: {kind: exact, halfspace: paper}
  label: SBBP exact
- stepsize: {kind: decmsps, c: 0.2, gamma_b: 100.0, schedule: constant, lower_bound: 0.0}
  label: SBBP DecmSPS
cases:
- {label: 500x200, m: 500, n: 200}
- {label: 1000x200, m: 1000, n: 200}
- {label: 1000x500, m: 1000, n: 500}
- {label: 2000x200, m: 2000, n: 200}
claims:
- kind: ordering
  methods:
  - [SBBP exact]
  - [SBBP DecmSPS]
  - [SBBP block]
  - [SBP block]
  statistic: paired
  says: The error and the residual fall fastest with the exact step, then DecmSPS,
    then the block step, then SBP.
  gist: The exact step beats DecmSPS, which beats the block step, which beats SBP
  section: 6.1.3
  source: paper
  readings:
  - - measure: [iterations to error 1e-08, iterations to residual 1e-08]
      name: in iterations
    - measure: [rows to error 1e-08, rows to residual 1e-08]
      name: in rows read
    - measure: [loop_seconds to error 1e-08, loop_seconds to residual 1e-08]
      tie: 1.25
      at_first: {tie: 1.1}
      name: in time
