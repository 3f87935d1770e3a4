"""A⁺b by a factorisation."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.methods.baselines.common import EPSILON, EQUATIONS, Iterates, at_safe_scale, residual_at
from sbbp_cli.methods.baselines.krylov import conjugate_gradients
from sbbp_cli.methods.factoring import LARGEST, dense, gram_of, gram_solver
from sbbp_cli.problems.problem import Problem

REFINEMENTS = 30
ACCURATE = 1e-11  # the last correction, as a share of x
MOST_DENSE = 2**26  # entries of a sparse matrix that is made dense


@register("solver", "direct", traits="factorises", needs=EQUATIONS)
def direct(problem: Problem, rng: Generator) -> Iterates:
    """Cholesky's method, or a sparse LU, on the Gram matrix of the short side, with iterative refinement. Where that
    is singular, LAPACK's least-squares solver takes over."""
    require_factorable(problem.matrix)
    return least_squares(problem, problem.start)


def require_factorable(matrix: Matrix) -> None:
    """A factor stays within the envelope of its matrix, and a good ordering seldom does worse."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = min(matrix.shape)
    if order <= LARGEST:
        return
    if not isinstance(matrix, np.ndarray):
        tall = abs(matrix if matrix.shape[1] == order else matrix.T).tocsr()
        if np.sum(np.diff(tall.indptr) ** 2.0) <= LARGEST**2 / 4:
            gram = (tall.T @ tall).tocsr()
            places = np.argsort(reverse_cuthill_mckee(gram, symmetric_mode=True))
            rows, columns = gram.nonzero()
            widths = np.zeros(order)
            np.maximum.at(widths, rows, places[rows] - places[columns])
            if widths.sum() <= LARGEST**2 / 2:
                return
    raise Conflict(
        "solver", f"the factor of a Gram matrix of order {order} would be too large", "use `cgls` or `lbfgs`"
    )


def _by_rank(problem: Problem, x: Vector) -> Iterates:
    """Steps from x to the nearest least-squares solution, whatever the rank."""
    if isinstance(problem.matrix, np.ndarray) or problem.total_rows * problem.n <= MOST_DENSE:
        yield x + np.linalg.lstsq(dense(problem.matrix), residual_at(problem, x))[0], problem.total_rows
    else:  # SciPy has no sparse solver that reveals the rank
        yield from conjugate_gradients(problem, x)


def least_squares(problem: Problem, x: Vector, otherwise: Callable[[Problem, Vector], Iterates] = _by_rank) -> Iterates:
    """Steps from x to the nearest least-squares solution. Where the Gram matrix fails, `otherwise` starts anew."""
    problem = at_safe_scale(problem)
    matrix = problem.matrix
    m, n = matrix.shape
    solve = gram_solver(gram_of(matrix if m >= n else matrix.T))
    start = x.copy()
    last = math.inf
    for _ in range(REFINEMENTS if solve else 0):
        assert solve
        r = residual_at(problem, x)
        step = solve(r @ matrix) if m >= n else solve(r) @ matrix
        size = math.sqrt(step @ step)
        if not size < last / 2:
            break
        x += step
        yield x, m
        following = size * size / last if last < math.inf else size  # corrections shrink by a steady factor
        if following <= EPSILON * np.linalg.norm(x):
            return
        last = size
    if not (solve and last <= ACCURATE * np.linalg.norm(x)):
        yield from otherwise(problem, start)


@register("solver", "square", traits="factorises", needs={"problem": "matrix rows equalities consistent"})
def square(problem: Problem, rng: Generator) -> Iterates:
    """LU on n random rows. That solves a consistent system whose rows are in general position, and no other."""
    if not problem.n <= min(problem.m, LARGEST):
        reason = f"the solver `square` needs at most {LARGEST} columns, and as many rows"
        raise Conflict("solver", reason, "use `direct` or `cgls`")
    return _square(problem, rng)


def _square(problem: Problem, rng: Generator) -> Iterates:
    from scipy.linalg.lapack import dgetrf, dgetrs

    x = problem.start
    chosen = np.sort(rng.choice(problem.m, problem.n, replace=False))
    factors, pivots, is_singular = dgetrf(dense(problem.matrix[chosen]).T, overwrite_a=True)
    yield x if is_singular else dgetrs(factors, pivots, problem.upper[chosen], trans=1)[0], problem.n
