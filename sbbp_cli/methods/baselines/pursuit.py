"""Greedy recovery of a sparse solution."""

import math

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.registry import register
from sbbp_cli.methods.baselines.common import EQUATIONS, Iterates, at_safe_scale
from sbbp_cli.methods.factoring import dense
from sbbp_cli.problems.norms import reciprocal
from sbbp_cli.problems.problem import Problem

NEGLIGIBLE = 1e-14  # of ‖b‖
DEPENDENT = 1e-10  # the share of a column's length that lies outside the span of the chosen ones
FIRST_ROOM = 64  # columns


@register("solver", "omp", traits="factorises", needs=EQUATIONS)
def omp(problem: Problem, rng: Generator) -> Iterates:
    """Orthogonal matching pursuit (Pati, Rezaiifar and Krishnaprasad 1993): add the column that is most like the
    residual, and fit again. It is not told the sparsity, and starts at 0."""
    from scipy.linalg import solve_triangular

    problem = at_safe_scale(problem)
    matrix = problem.matrix
    m, n = matrix.shape
    is_dense = isinstance(matrix, np.ndarray)
    columns = matrix if is_dense else matrix.tocsc()
    units = reciprocal(np.sqrt(np.einsum("ij,ij->j", matrix, matrix) if is_dense else (matrix**2).sum(axis=0)))
    r = problem.upper.copy()
    least = NEGLIGIBLE * math.sqrt(r @ r)
    x = np.zeros(n)
    chosen: list[int] = []
    fitted: list[float] = []  # Qᵀb, where the chosen columns are QR
    basis = np.zeros((FIRST_ROOM, m))  # Qᵀ
    upper = np.zeros((FIRST_ROOM, FIRST_ROOM))  # R
    while len(chosen) < min(m, n):
        likeness = np.abs(r @ matrix) * units
        j = int(likeness.argmax())
        k = len(chosen)
        if k == len(basis):
            basis = np.pad(basis, [(0, k), (0, 0)])
            upper = np.pad(upper, (0, k))
        column = dense(columns[:, [j]]).ravel()
        for _ in range(2):  # once leaves it only roughly orthogonal
            shares = basis[:k] @ column
            column -= shares @ basis[:k]
            upper[:k, k] += shares
        upper[k, k] = math.sqrt(column @ column)
        if not (likeness[j] > least and upper[k, k] * units[j] > DEPENDENT):
            return
        chosen.append(j)
        basis[k] = column / upper[k, k]
        fitted.append(basis[k] @ r)
        r -= fitted[-1] * basis[k]
        x[chosen] = solve_triangular(upper[: k + 1, : k + 1], fitted, check_finite=False)
        yield x, m
