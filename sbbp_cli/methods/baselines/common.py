"""What the baselines share: data of a safe scale, and an exact line search."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.problem import Problem

Iterates = Iterator[tuple[Vector, int]]  # each x, with the rows that its step read

EQUATIONS = {"problem": "matrix equalities"}
EPSILON = float(np.finfo(np.float64).eps)
SAFE = 1e20  # entries within this factor of 1 can be multiplied several times over
SAMPLE = 1000  # entries


def at_safe_scale(problem: Problem) -> Problem:
    """The same problem, or one with the same solutions and entries of about one."""
    if problem.matrix_free:
        return problem
    matrix = problem.matrix
    entries = matrix.ravel() if isinstance(matrix, np.ndarray) else matrix.data
    size = np.abs(entries[:: len(entries) // SAMPLE + 1]).max(initial=0.0) or np.abs(entries).max(initial=0.0)
    if not 0 < size < math.inf or 1 / SAFE < size < SAFE:
        return problem
    unit = 2.0 ** -round(math.log2(size))
    sides = (unit * problem.lower, unit * problem.upper)
    return Problem(unit * matrix, *sides, block_rows=problem.heights, radius=unit * problem.radius)


def residual_at(problem: Problem, x: Vector) -> Vector:
    """b − Ax."""
    return problem.upper - problem.matrix @ x if x.any() else problem.upper.copy()


def best_length(slope: Callable[[float], float], accuracy: float, longest: float = 1e30) -> float:
    """Where a convex function of the step's length is least, given its slope. A full step is tried first."""
    from scipy.optimize import brentq

    first = slope(0.0)
    if not first < 0:
        return 0.0
    known = {0.0: first}

    def rounded(length: float) -> float:
        if length not in known:
            known[length] = slope(length)
        return 0.0 if abs(known[length]) <= accuracy * -first else known[length]

    low = 0.0
    high = 1.0
    while rounded(high) < 0 and high < longest:
        low = high
        high = min(4 * high, longest)
    return float(brentq(rounded, low, high, xtol=1e-300, disp=False)) if rounded(high) > 0 else high
