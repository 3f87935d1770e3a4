"""The baseline `newton` as a stage of `solve`: what it would cost, and the points that it proposes."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from numpy.linalg import LinAlgError

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.memory import require_memory
from sbbp_cli.methods.baselines.common import Iterates, at_safe_scale, residual_at
from sbbp_cli.methods.baselines.descent import newton_iteration, shortest_step
from sbbp_cli.methods.baselines.direct import least_squares
from sbbp_cli.methods.factoring import FILLED, dense
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import Proximity

# Costs are in seconds of a nominal processor, not of this one, so that a problem takes the same stages everywhere.
DENSE_FLOP = 5e-11
SPARSE_PRODUCT = 1e-8  # of two entries, in a sparse Gram matrix
CALL = 3e-4  # of one factorisation, however small
MET = 1e-10  # of the residual at the start
BY_SVD = 10  # the cost of least squares by LAPACK, in factorisations of the Gram matrix
SMALL_GRAM = 1000  # a sparse Gram matrix up to this order is hoped to have a sparse factor; a larger one is not
LONGEST = 3.0  # seconds of one factorisation, and so the longest that Ctrl-C waits
# Newton's method is given up once this many steps have not brought ‖∇F‖ down by this factor. The interior-point method
# usually needs about as many factorisations.
PATIENCE = 15
HEADWAY = 10.0


def factoring_seconds(problem: Problem) -> float:
    """About how long it takes to form and factor the Gram matrix of the short side."""
    matrix = problem.matrix
    short, long = sorted(matrix.shape)
    active = 1 - np.mean(problem.lower != problem.upper) / 2  # about half of the inequalities are violated
    forming = float(active) * long * short**2 * DENSE_FLOP
    if not isinstance(matrix, np.ndarray):
        entries = np.diff(matrix.indptr) if matrix.shape[0] == long else np.bincount(matrix.indices)
        products = float(np.sum(entries**2.0))
        forming = min(forming, products * SPARSE_PRODUCT)
        if short <= SMALL_GRAM and products <= 0.1 * short**2:
            return CALL + 3 * forming
    return CALL + forming + short**3 / 3 * DENSE_FLOP


def is_affordable(problem: Problem, seconds: float) -> bool:
    """Whether each constraint is one row, and a factorisation fits into the memory and into `seconds`."""
    if not problem.single_rows or factoring_seconds(problem) > min(seconds, LONGEST):
        return False
    is_large_and_sparse = not isinstance(problem.matrix, np.ndarray) and min(problem.matrix.shape) > SMALL_GRAM
    if is_large_and_sparse and not problem.equalities_only:
        return False  # each of its many steps could fill the factor in, which `factors` avoids
    try:
        require_memory(48.0 * problem.matrix.size + 96.0 * min(problem.matrix.shape) ** 2, "a factorisation", "")
    except InputError:
        return False
    return True


def row_scale(proximity: Proximity) -> Vector:
    """The factors on the rows that make ½dist(Ax, Q)² a multiple of F."""
    problem = proximity.linear
    return problem.per_row(proximity.scale * np.sqrt(proximity.shares * problem.m))


def scaled_rows(problem: Problem, scale: Vector) -> Problem:
    """The problem with each row and its limits times a factor, and as a constraint of its own. Zero frees a row."""
    if problem.single_rows and np.allclose(scale, 1.0, rtol=1e-15, atol=0):
        return problem
    lower = np.multiply(scale, problem.lower, out=np.full(len(scale), -np.inf), where=scale > 0)
    upper = np.multiply(scale, problem.upper, out=np.full(len(scale), np.inf), where=scale > 0)
    matrix: Matrix = problem.matrix
    if isinstance(matrix, np.ndarray):
        return Problem(scale[:, None] * matrix, lower, upper)
    entries = np.repeat(scale, np.diff(matrix.indptr)) * matrix.data
    return Problem(type(matrix)((entries, matrix.indices, matrix.indptr), shape=matrix.shape), lower, upper)


def proposals(start: Evidence, tick: Callable[[], None]) -> Iterator[tuple[Evidence, bool]]:
    """The points of Newton's method from `start`, each with whether its step had a regular Gram matrix.

    Only then does a vanishing gradient show that there is no solution. With a singular one, nearly parallel rows may
    yet meet far away, which is for the careful methods to decide. `tick` is called before each step, and may raise.
    """
    problem = at_safe_scale(scaled_rows(start.proximity.linear, row_scale(start.proximity)))
    is_regular = True

    def direction_of(active: Indices, excess: Vector) -> Vector:
        nonlocal is_regular
        step, is_regular = shortest_step(problem.matrix[active], excess[active])
        return -step

    def by_lapack(problem: Problem, x: Vector) -> Iterates:
        """The solution where the Gram matrix fails, if it meets the equations or the rank is full."""
        nonlocal is_regular
        is_sparse = problem.matrix.size < FILLED * problem.m * problem.n
        if is_sparse or BY_SVD * factoring_seconds(problem) > LONGEST:
            return
        residual = residual_at(problem, x)
        step, _, rank, _ = np.linalg.lstsq(dense(problem.matrix), residual)
        is_met = np.linalg.norm(residual_at(problem, x + step)) <= MET * np.linalg.norm(residual)
        if is_met or rank == min(problem.matrix.shape):
            is_regular = False
            yield x + step, problem.m

    def fully_refined() -> Iterates:
        """An early point would pass every test of the residual, with few right digits in an ill-conditioned x."""
        yield from list(least_squares(problem, start.x.copy(), by_lapack))[-1:]

    if problem.equalities_only:
        steps = fully_refined()
    else:
        steps = newton_iteration(problem, start.x.copy(), direction_of)
    mark = math.inf
    steps_without_headway = 0
    with suppress(RuntimeError, LinAlgError, MemoryError):  # a factorisation broke down
        tick()
        for x, _ in steps:
            point = Evidence(start.proximity, x.copy())
            yield point, is_regular
            steps_without_headway += 1
            if point.slope < mark / HEADWAY:
                mark = point.slope
                steps_without_headway = 0
            if steps_without_headway == PATIENCE:
                return
            tick()
