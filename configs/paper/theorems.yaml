# The paper's lemmas and theorems. Each metric is a worst ratio, which rounding may lift to 1.000001.
measures: [decmsps_lemma, descent_lemma, theorem_1, theorem_2, theorem_2_shortcut, theorem_3, theorem_4a, theorem_4b,
           theorem_5, proposition_1, tau_corollary]
claims:
  - &decmsps
    says: "Lemma: DecmSPS never rises, and stays between a lower and an upper bound."
    gist: The lemma on DecmSPS's bounds
    source: paper
    topic: the theory
    section: "3.3"
    measure: decmsps_lemma
    kind: below
    bound: 1.000001
    statistic: checked
    what: worst ratio
    cases: [consistent, inconsistent]
    methods: ["DecmSPS, psi=euclidean", "DecmSPS, psi=elastic_net"]
  - &projective
    <<: *decmsps
    says: "Theorem 1: on a consistent problem, the exact step is the Bregman projection onto the separating halfspace, and
      so is a block step that lands on its boundary."
    gist: Theorem 1
    measure: theorem_1
    cases: consistent
    methods: ["exact, psi=euclidean", "exact, psi=elastic_net", "block, psi=euclidean", "block, psi=elastic_net"]
  - <<: *projective
    says: "The basic descent lemma: on a consistent problem, the exact and the block step lower the Bregman distance by a stated amount."
    gist: The basic descent lemma
    section: "3.3"
    measure: descent_lemma
  - <<: *decmsps
    says: "Theorem 2: with DecmSPS and bounded iterates, the mean of F − F̄ at the average iterate obeys a sublinear bound."
    gist: Theorem 2
    section: "4.2"
    measure: theorem_2
  - <<: *decmsps
    says: "Theorem 3: with DecmSPS and a growth condition on F, the mean Bregman distance falls linearly, up to a noise term."
    gist: Theorem 3
    section: "4.2"
    measure: theorem_3
  - <<: *projective
    says: "Theorem 4(a): with the exact or the block step on a consistent problem, the least mean of ‖∇F‖² over K iterations falls as 1/K."
    gist: Theorem 4(a)
    section: "4.3"
    measure: theorem_4a
  - <<: *projective
    says: "Theorem 4(b): with those steps and the Polyak–Łojasiewicz condition, the mean of F − F̄ at the average iterate falls as 1/K."
    gist: Theorem 4(b)
    section: "4.3"
    measure: theorem_4b
  - <<: *projective
    says: "Theorem 5: with those steps and the growth condition, the mean Bregman distance falls linearly."
    gist: Theorem 5
    section: "4.3"
    measure: theorem_5
  - <<: *projective
    says: "Proposition 1: on a consistent problem with a smooth ψ and strongly convex f_i, a short fixed step converges linearly to the minimiser of ψ."
    gist: Proposition 1
    section: "4.3"
    measure: proposition_1
    cases: strongly convex blocks
    methods: "fixed step, psi=euclidean"  # the elastic net is not smooth
  - <<: *projective
    says: "Corollary: on a consistent problem with a random partition into blocks of τ*, all three stepsizes converge linearly at stated rates."
    gist: The corollary on τ*
    section: "5.1.1"
    measure: tau_corollary
    note: It does not say that τ* is fastest.
    cases: partitioned by τ*
    methods: []
  - <<: *decmsps
    says: One line in the proof of Theorem 2, which puts 1/2 in place of 1 − λ/2, is false for some batches of an
      inconsistent problem. The theorem is not harmed, since the line is true in the mean.
    gist: One line in the proof of Theorem 2 is false
    source: observation
    measure: theorem_2_shortcut
    kind: above
    cases: inconsistent
