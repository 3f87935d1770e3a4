# yaml-language-server: $schema=../docs/config.schema.json
# Beyond the paper: three ψ on whole vectors, each on the structure that it favours.
title: "Structured solutions (ours): each ψ against the Euclidean one"
note: >-
  Equalities in 256 unknowns, with fewer rows than unknowns and with more. Each lam is about four times the size of
  one unit of its structure, a group's norm or a singular value.
trials: 20
clock: cpu
problem: {kind: linear, n: 256, equalities: 1}
cases:
  - {label: "3 groups of 8, m = 180", m: 180, group_size: 8, sparsity: 3}
  - {label: "rank 2, m = 180", m: 180, shape: [16, 16], solution_rank: 2}
  - {label: "simplex, m = 180", m: 180, simplex: true, sparsity: 10}
  - {label: "3 groups of 8, m = 512", m: 512, group_size: 8, sparsity: 3}
  - {label: "rank 2, m = 512", m: 512, shape: [16, 16], solution_rank: 2}
  - {label: "simplex, m = 512", m: 512, simplex: true, sparsity: 10}
tau: 20
stepsize: exact
stop: {max_iterations: 3000, error: 1e-8}

methods:
  - {label: Euclidean, psi: euclidean,
     cases: ["3 groups of 8, m = 180", "3 groups of 8, m = 512", "rank 2, m = 180", "rank 2, m = 512"]}
  - {label: group, psi: {kind: group, lam: 12, size: 8}, cases: &groups ["3 groups of 8, m = 180", "3 groups of 8, m = 512"]}
  - {label: nuclear, psi: {kind: nuclear, lam: 48, shape: [16, 16]}, cases: &ranks ["rank 2, m = 180", "rank 2, m = 512"]}
  - {label: entropy, psi: entropy, cases: &simplices ["simplex, m = 180", "simplex, m = 512"]}
  # The entropy starts at the centre of the simplex, so its rival must too.
  - {label: Euclidean from the centre, psi: euclidean, cases: *simplices,
     start: [&c 0.00390625, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c, *c,
     *c, *c, *c, *c, *c, *c, *c, *c, *c]}

metrics: error
plot:
  panels: [error]
  style: {columns: 3}

claims:
  - &beats {says: "On group-sparse solutions, the group ψ has the smaller error after 500 iterations.", kind: ordering,
            measure: error at 500 iterations, methods: [group, Euclidean], cases: *groups}
  - {<<: *beats, says: "On low-rank solutions, the nuclear ψ has the smaller error after 500 iterations.", methods: [nuclear, Euclidean], cases: *ranks}
  - {<<: *beats, says: "On the simplex, the entropy has the smaller error after 500 iterations.",
     methods: [entropy, Euclidean from the centre], cases: *simplices}
  - {<<: *beats, says: "With more rows than unknowns, the Euclidean ψ overtakes the entropy later.", source: observation,
     measure: error, methods: [Euclidean from the centre, entropy], cases: "simplex, m = 512"}
