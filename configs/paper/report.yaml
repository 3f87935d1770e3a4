# The opening of the report on the paper, its terms, and our choices. docs/paper.md has the rules for judging.
preface: >-
  SBBP finds a point that meets many constraints, such as Ax ≤ b, reading a random block of τ constraints at each step. Its
  stepsize rules are named exact, block and DecmSPS. Of the older methods, SBP ignores sparsity, and RBP reads one
  constraint at a time. The paper has six figures. Of the studies fig1 to fig9, three are ours: fig4, fig5 and fig7.
report:
  paper: >-
    This is an independent check of Zhang, Chen, Wang and Zhang, “Stochastic Block Bregman Projection with Polyak-like
    Stepsize for Possibly Inconsistent Convex Feasibility Problems”, arXiv:2603.29348, which introduces the method SBBP.
  headlines:
    - says: "The main results reproduce: SBBP's iteration counts in Table 2, the order of its three stepsizes and their lead
        over SBP, DecmSPS's lead on inconsistent split problems, and our checks of all five theorems."
      holds:
        - Table 2's counts for SBBP's block step
        - Table 2's counts for the exact step
        - Table 2's counts for DecmSPS
        - The exact step beats DecmSPS, which beats the block step, which beats SBP
        - On inconsistent split problems, DecmSPS is best
        - "Theorem 1: the exact step is a Bregman projection"
        - "Theorem 2: DecmSPS converges sublinearly"
        - "Theorem 3: DecmSPS converges linearly, up to noise"
        - "Theorem 4(a): with projective steps, ‖∇F‖² falls as 1/K"
        - "Theorem 4(b): so does F − F̄"
        - "Theorem 5: projective steps converge linearly"
    - says: "The main exceptions: the recommended block size is not the fastest, SBP needs somewhat fewer iterations than
        printed, RBP's greater sensitivity to noise depends on the measure and on a stepsize that we added,
        Corollaries 1(b) and 2(b) do not hold for every c > 0, and Corollary 4's condition is too weak."
      doubts:
        - The recommended block size τ* is fastest
        - Table 2's counts for the baseline SBP
        - Whether or not the problem is consistent, noise harms RBP more
        - "Corollary 1(b): its 1/√K bound, for any c > 0"
        - "Corollary 2(b): Theorem 3's bound, for any c > 0"
        - "Corollary 4: its condition ensures an adaptive step"
  lead: [table2, fig6]
  tallies:
    - heading: The theory.
      topics: the theory
      note: These are numerical checks, nearly all on six runs of each method in studies of ours. They could refute a
        statement, and prove none. We do not judge Lemmas 1 to 4 and 7, which are known results, or Lemma 6(a). The false line does not
        harm Theorem 2.
    - heading: The experiments.
      note: "“Depends” means that a statement holds in one reading, such as iterations, and fails in another, such as rows
        read. Each line leads to its figure and its reasons."
  parts:
    - {heading: The paper's figures and Table 2, studies: [fig2, fig3, fig1, table2, fig6, fig8, fig9]}
    - {heading: The theorems, studies: theorems, ours: true}
    - {heading: Our own studies, studies: [exact_convergence, gamma_b, table2_residual, fig4, fig5, fig7], ours: true}
  terms:
    - A study has its config's name, such as fig1, and "Figure 3" is the paper's printed number. What is marked as ours is not in the paper. Our own statements are not
      counted among the paper's, but some of the paper's are tested by studies of ours.
    - A trial is one random instance, built around a known x̂. The error is ‖x − x̂‖/‖x̂‖, and the residual is the size of
      the violation. In split problems, the residual is ‖Ax − b‖/‖b‖ for the b without noise. F is half the mean squared violation, and F̄ its least value.
    - The function ψ steers x. SBBP's ψ favours a sparse x, and SBP's Euclidean ψ does not. RBP reads one constraint at
      a time. In a split problem, each constraint keeps ten noisy measurements within a ball.
    - τ is the block size. DecmSPS's step has the scale λ, which is 1/c or decays from it, and the cap γ_b.
    - A ratio in our findings, such as "12-fold", is taken on each instance, and we give the median of those ratios.
      Where a row of the readings says “median”, it divides two medians instead. A rise in error counts as 0 where the error falls.
    - IT counts iterations, and a dash means that the median trial does not converge. The paper's text names no axes,
      so we read "faster" in iterations, in rows read, and in time without set-up.
  choices:
    - says: The paper gives no tolerances. "Faster" means cheaper to bring both the error and the residual to 1e-8.
        "Almost coincide" and "essentially nothing" mean within a factor of 1.1, or 5% of the slowest curve's iterations. "Much more"
        and "significantly" mean a factor of 2. "Robust" means an error below the relative noise.
    - says: A row of Table 2 holds if each count could be the median of 50 of our trials.
    - says: Where a study's trials leave a verdict unclear, we run more, and the column "Trials" counts them all. The
        figures, Table 2 and the numbers in the text leave these further trials out.
    - says: Split problems are read after 2000 iterations or 400,000 rows, and "early" is a tenth of that.
    - says: Two times within a factor of 1.1 are a tie. In Figures 1 and 4, a tie does not contradict an order that the
        counts show.
    - says: At first a tie in time counted in favour of τ*. Only time could make it the fastest, so we now ask that it leads
        by more than a tie. With neither a tie nor a margin it failed too, but that could take several hundred trials to decide.
      after_results: true
    - says: We added the checks of Corollaries 1, 2 and 4 after we had found that 2(b) and 4 can fail. The noise of 0.01
        for them is that of the case in which we first saw it. Corollary 1(b) held until we added c = 0.03.
      after_results: true
    - says: '"More sensitive" needs a factor of 1.1, rather than any excess.'
      after_results: true
    - says: Whether noise worsens every method is read after 1000 iterations, since by the end the exact step's error is
        down to rounding.
      after_results: true
    - says: A γ_b of 100, rather than 200, counts as large enough.
      after_results: true
    - says: For the paper's statements on speed and noise, methods are compared instance by instance. The two noise levels
        share their instances, and split problems are not read at a fixed time.
      after_results: true
    - says: Each statement about RBP that names no stepsize is read both without and with its dynamic step, which we added. The paper names only
        the exact one. In sensitivity to noise, we set exact against exact, and the dynamic step against SBBP's other two.
        The paper names no such pairs, and with other pairs RBP's exact step is not always the more sensitive.
      after_results: true
    - says: The theorems are checked step by step, since a wrong stepsize passes a test of their final bounds too. Six
        runs of each method are checked, which says nothing of other runs. For Theorem 2 we check the inequalities that its
        proof starts from, and judge the false line by itself.
      after_results: true
    - says: We tried several stop rules before finding the one that fits Table 2, so that cause is possible but not
        proved. Only SBP's count at 2000×200 clearly tells the two stops apart. That at 1000×200 points the same way.
      after_results: true
