"""The solvers that people really use, as kinds of `solver`. They spend their time in BLAS, LAPACK and SuperLU.

Each is a generator, so that one run shows all its iterates. A product with A and one with Aᵀ count as m rows.
"""

from sbbp_cli.methods.baselines import descent, direct, krylov, pursuit  # noqa: F401
