"""Greedy recovery of a sparse solution."""

import math

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Positive
from sbbp_cli.methods.baselines.common import EQUATIONS, Iterates, at_safe_scale
from sbbp_cli.methods.factoring import dense, gram_of, gram_solver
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
    columns, units = _columns(matrix)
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


@register("solver", "stomp", traits="factorises", needs=EQUATIONS)
def stomp(problem: Problem, rng: Generator, threshold: Positive = 3.0) -> Iterates:
    """Stagewise OMP (Donoho, Tsaig, Drori and Starck 2012): add every column whose likeness to the residual is
    `threshold` times that of a random one, or else the best."""
    problem = at_safe_scale(problem)
    matrix = problem.matrix
    b = problem.upper
    m, n = matrix.shape
    columns, units = _columns(matrix)
    r = b
    is_chosen = np.zeros(n, dtype=bool)
    while is_chosen.sum() < min(m, n):
        likeness = np.where(is_chosen, 0.0, np.abs(r @ matrix) * units)
        if not likeness.max() > NEGLIGIBLE * math.sqrt(b @ b):
            return
        is_chosen |= likeness >= min(threshold * math.sqrt(r @ r / m), likeness.max())
        part = columns[:, np.flatnonzero(is_chosen)]
        solve = gram_solver(gram_of(part))
        fitted = solve(b @ part) if solve else np.linalg.lstsq(dense(part), b)[0]
        r = b - part @ fitted
        x = np.zeros(n)
        x[is_chosen] = fitted
        yield x, m


def _columns(matrix: Matrix) -> tuple[Matrix, Vector]:
    """The matrix in a form that gives its columns quickly, and their reciprocal lengths."""
    if isinstance(matrix, np.ndarray):
        return matrix, reciprocal(np.sqrt(np.einsum("ij,ij->j", matrix, matrix)))
    return matrix.tocsc(), reciprocal(np.sqrt((matrix**2).sum(axis=0)))
