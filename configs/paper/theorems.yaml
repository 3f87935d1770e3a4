# The paper's lemmas and theorems. Each metric is a worst ratio, which rounding may lift to 1.000001.
measures: [decmsps_lemma, descent_lemma, theorem_1, theorem_2, theorem_2_shortcut, theorem_3, theorem_4a, theorem_4b,
           theorem_5, proposition_1, corollary_1, corollary_2, tau_corollary]
claims:
  - &decmsps
    says: "Lemma 5: DecmSPS never rises, and stays between a lower and an upper bound."
    gist: "Lemma 5: DecmSPS stays within its bounds"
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
    gist: "Theorem 1: the exact step is a Bregman projection"
    measure: theorem_1
    cases: consistent
    methods: ["exact, psi=euclidean", "exact, psi=elastic_net", "block, psi=euclidean", "block, psi=elastic_net"]
  - <<: *projective
    says: "Lemma 6(b): on a consistent problem, the exact and the block step lower the Bregman distance by a stated amount."
    gist: "Lemma 6(b): each projective step descends"
    section: "3.3"
    measure: descent_lemma
  - <<: *decmsps
    says: "Theorem 2: with DecmSPS and bounded iterates, the mean of F − F̄ at the average iterate obeys a sublinear bound."
    gist: "Theorem 2: DecmSPS converges sublinearly"
    section: "4.2"
    measure: theorem_2
  - <<: *decmsps
    says: The proof of Theorem 2 puts 1/2 in place of 1 − λ/2 in its inequality for each batch.
    gist: One line in the proof of Theorem 2
    findings:
      - verdict: fails
        text: That line is false for some batches of an inconsistent problem. The theorem is not harmed, since the line
          is true in the mean once it is divided by the stepsize.
    section: "4.2"
    measure: theorem_2_shortcut
    cases: inconsistent
  - <<: *decmsps
    says: "Corollary 1(a): on a consistent problem, a constant λ = 1/c with c ≥ 1 gives the rate 1/K."
    gist: "Corollary 1(a): the rate 1/K, if there is a solution"
    section: "4.2"
    measure: [theorem_2, corollary_1]
    cases: consistent
  - <<: *decmsps
    says: "Corollary 1(b): on an inconsistent problem, λ = 1/(c√(k + 1)) with any c > 0 gives a bound that falls as 1/√K."
    gist: "Corollary 1(b): its 1/√K bound, for any c > 0"
    findings:
      - verdict: depends
        holds: [where Theorem 2 applies, with the paper's c = 0.1]
        fails: with c = 0.03
        text: It says c > 0, but also takes over Theorem 2's assumption λ ≤ 1, which means c ≥ 1. Without that limit its bound
          fails at K = 1 with c = 0.03, which says nothing against the rate. Our checks pass with c = 1 and with the paper's
          c = 0.1.
    note: Below c = 1 we check only K = 1. We added c = 0.03 after seeing the result for 0.1, since the bound's first term
      shrinks with c.
    section: "4.2"
    cases: little noise
    readings:
      - {name: where Theorem 2 applies, measure: [theorem_2, corollary_1]}
      - {name: with the paper's c = 0.1, measure: corollary_1,
         methods: &long ["DecmSPS c=0.1, psi=euclidean", "DecmSPS c=0.1, psi=elastic_net"]}
      - {name: with c = 0.03, measure: corollary_1, methods: ["DecmSPS c=0.03, psi=euclidean", "DecmSPS c=0.03, psi=elastic_net"]}
  - <<: *decmsps
    says: "Theorem 3: with DecmSPS and a growth condition on F, the mean Bregman distance falls linearly, up to a noise term."
    gist: "Theorem 3: DecmSPS converges linearly, up to noise"
    section: "4.2"
    measure: theorem_3
  - <<: *decmsps
    says: "Corollary 2(a): on a consistent problem, a constant λ = 1/c with c > 1/2 converges linearly."
    gist: "Corollary 2(a): a linear rate, if there is a solution"
    section: "4.2"
    measure: [theorem_3, corollary_2]
    cases: consistent
  - <<: *decmsps
    says: "Corollary 2(b): on an inconsistent problem, λ = 1/(c√(k + 1)) with any c > 0 obeys Theorem 3's bound."
    gist: "Corollary 2(b): Theorem 3's bound, for any c > 0"
    findings:
      - verdict: depends
        holds: where Theorem 3 applies
        fails: with the paper's c = 0.1
        text: It is printed for every c > 0, but its bound fails with the paper's own c = 0.1. It holds with c = 1. Theorem 3,
          whose setting it takes over, asks for λ < 2, which means c > 1/2.
    section: "4.2"
    measure: corollary_2
    cases: little noise
    readings:
      - {name: where Theorem 3 applies}
      - {name: with the paper's c = 0.1, methods: *long}
  - <<: *projective
    says: "Theorem 4(a): with the exact or the block step on a consistent problem, the least mean of ‖∇F‖² over K iterations falls as 1/K."
    gist: "Theorem 4(a): with projective steps, ‖∇F‖² falls as 1/K"
    section: "4.3"
    measure: theorem_4a
  - <<: *projective
    says: "Theorem 4(b): with those steps and the Polyak–Łojasiewicz condition, the mean of F − F̄ at the average iterate falls as 1/K."
    gist: "Theorem 4(b): so does F − F̄"
    section: "4.3"
    measure: theorem_4b
  - <<: *projective
    says: "Theorem 5: with those steps and the growth condition, the mean Bregman distance falls linearly."
    gist: "Theorem 5: projective steps converge linearly"
    section: "4.3"
    measure: theorem_5
  - <<: *projective
    says: "Proposition 1: on a consistent problem with a smooth ψ and strongly convex f_i, a short fixed step converges linearly to the minimiser of ψ."
    gist: "Proposition 1: a linear rate for strongly convex terms"
    section: "4.3"
    measure: proposition_1
    cases: strongly convex blocks
    methods: "fixed step, psi=euclidean"  # the elastic net is not smooth
  - <<: *projective
    says: "Corollary 3: on a consistent problem with a random partition into blocks of τ*, all three stepsizes converge linearly at stated rates."
    gist: "Corollary 3: linear rates for blocks of τ*"
    section: "5.1.1"
    measure: tau_corollary
    note: It does not say that τ* is fastest.
    cases: partitioned by τ*
    methods: []
