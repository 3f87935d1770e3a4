# yaml-language-server: $schema=../../../docs/config.schema.json
# What `sbbp compare --quick` runs in place of compare_sparse.yaml.
name: compare_sparse
include: [field/quick/race.yaml, field/compare_sparse.yaml]
note: Sparse recovery has a Gaussian 300×1200 matrix, and a solution with 30 nonzeros.
problem: {kind: linear, m: 300, n: 1200, sparsity: 30, equalities: 1, normalise: false}
