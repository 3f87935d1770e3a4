"""Descent on G(x) = ½ dist(Ax, Q)², with a line search that needs no further product with A."""

import math
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import NonNegative
from sbbp_cli.methods.baselines.common import EPSILON, Iterates, at_safe_scale, best_length
from sbbp_cli.methods.baselines.direct import least_squares, require_factorable
from sbbp_cli.methods.baselines.krylov import Inverse, require_sketchable, sketched
from sbbp_cli.methods.baselines.single_read import Trial, gains, trial
from sbbp_cli.methods.factoring import gram_of, gram_solver
from sbbp_cli.problems.problem import Problem

MEMORY = 10  # pairs of L-BFGS
ROUGHLY = 0.1  # the share of its first slope at which a line search of L-BFGS ends
EXACTLY = 1e-6  # the same, for Newton's method, and for equations, where that takes no longer
NOISE = 16 * EPSILON
SKETCH = 4.0  # rows for each column
DAMPINGS = (1e-12, 1e-9, 1e-6, 1e-3)  # shares of the largest diagonal entry, for a singular Gram matrix

Excess = Callable[[Vector], Vector]  # y ↦ y − P_Q(y)


@register("solver", "lbfgs", needs={"problem": "matrix"})
def lbfgs(problem: Problem, rng: Generator, precondition: bool = False, lam: NonNegative = 0.0) -> Iterates:
    """L-BFGS (Liu and Nocedal 1989) on ½dist(Ax, Q)², preconditioned by a sketch if asked. With lam, on the dual of
    the least lam·‖x‖₁ + ½‖x‖² with Ax = b (Yin 2010)."""
    if lam and (precondition or not problem.equalities_only or problem.consistent is False):
        raise Conflict("solver", "`lbfgs` with `lam` needs equations with a solution, and no sketch", "remove `lam`")
    if precondition:
        require_sketchable(problem, SKETCH)
    return _dual(problem, lam) if lam else _primal(problem, rng, precondition)


def _primal(problem: Problem, rng: Generator, precondition: bool) -> Iterates:
    x = problem.start
    problem = at_safe_scale(problem)
    inverse = sketched(problem.matrix, rng, SKETCH)[2] if precondition else np.copy
    for _ in _quasi_newton(problem.matrix, problem.excess, np.zeros(problem.n), x, inverse, problem):
        yield x, problem.total_rows


def _dual(problem: Problem, lam: float) -> Iterates:
    """½‖S(Aᵀy)‖² − bᵀy, where x = S(Aᵀy) is the excess of Aᵀy over the box [−lam, lam]. It starts at y = 0."""

    def shrink(z: Vector) -> Vector:
        return z - np.clip(z, -lam, lam)

    problem = at_safe_scale(problem)
    for products in _quasi_newton(problem.matrix.T, shrink, problem.upper, np.zeros(problem.total_rows), np.copy):
        yield shrink(products), problem.total_rows


def _quasi_newton(
    matrix: Matrix, excess: Excess, linear: Vector, v: Vector, inverse: Inverse, problem: Problem | None = None
) -> Iterator[Vector]:
    """Minimise ½‖excess(Mv)‖² − ⟨linear, v⟩ in place, and yield each Mv.

    If that is the excess of a `problem`, a step may find its next gradient in the same read of M.
    """
    transposed = matrix.T
    products = matrix @ v if v.any() else np.zeros(matrix.shape[0])
    gradient = transposed @ excess(products) - linear
    pairs: deque[tuple[Vector, Vector, float]] = deque(maxlen=MEMORY)
    is_linear = bool(problem and problem.equalities_only)
    looks_ahead = problem and gains(matrix) and not problem.radius.any()
    search = _LineSearch(excess, EXACTLY if is_linear else ROUGHLY)
    while True:
        direction = -_two_loops(gradient, pairs, inverse)
        length = after = None
        if problem and looks_ahead and (pairs or is_linear):
            ahead = trial(matrix, problem.lower, problem.upper, products, direction, is_linear)
            change = ahead.change
            length, after = _read_off(ahead, direction, gradient, is_linear)
        else:
            change = matrix @ direction
        if length is None or not search.is_real(products, change, direction, -float(gradient @ direction)):
            if not pairs and change.any():  # nothing is known of the scale yet, so take that of the largest curvature
                unit = -(gradient @ direction) / (change @ change)
                direction *= unit
                change *= unit
            length, after = search.length(products, change, direction, float(linear @ direction)), None
        step = length * direction
        if _is_negligible(step, v):
            return
        v += step
        products += length * change
        yield products
        before = gradient
        gradient = transposed @ excess(products) - linear if after is None else after
        if (curvature := float(step @ (gradient - before))) > 0:
            pairs.append((step, gradient - before, curvature))


def _read_off(ahead: Trial, direction: Vector, gradient: Vector, is_linear: bool) -> tuple[float | None, Vector | None]:
    """A good length of the tried step and the gradient there, as far as the trial shows them."""
    slope = float(gradient @ direction)
    if is_linear and ahead.change.any():
        length = -slope / float(ahead.change @ ahead.change)
        return length, ahead.gradient_at(length)
    if abs(ahead.at_end @ direction) <= ROUGHLY * -slope:
        return 1.0, ahead.at_end
    return None, None


def _two_loops(gradient: Vector, pairs: deque[tuple[Vector, Vector, float]], inverse: Inverse) -> Vector:
    """The gradient times the inverse Hessian that the pairs (s, y, ⟨s, y⟩) suggest."""
    q = gradient.copy()
    shares = []
    for s, y, curvature in reversed(pairs):
        shares.append(s @ q / curvature)
        q -= shares[-1] * y
    q = inverse(q)
    if pairs:
        _, y, curvature = pairs[-1]
        q *= curvature / (y @ inverse(y))
    for (s, y, curvature), share in zip(pairs, reversed(shares), strict=True):
        q += (share - y @ q / curvature) * s
    return q


class _LineSearch:
    """Finds the best length of a step from Ax and the change in it, with no further product with A."""

    def __init__(self, excess: Excess, accuracy: float) -> None:
        self.excess = excess
        self.accuracy = accuracy
        self.norm = 0.0  # of the matrix, as far as it has been seen

    def is_real(self, sizes: Vector, change: Vector, direction: Vector, descent: float) -> bool:
        """Whether a `descent` along the direction is more than the rounding error of a sum over these `sizes`."""
        size = float(np.linalg.norm(direction))
        if size > 0:
            self.norm = max(self.norm, float(np.linalg.norm(change)) / size)
        return bool(size > 0 and descent > NOISE * self.norm * size * np.linalg.norm(sizes))

    def length(self, products: Vector, change: Vector, direction: Vector, gain: float = 0.0) -> float:
        """Zero if the slope is only rounding error, which would lead far along a null vector."""
        excess = self.excess(products)
        first = float(change @ excess) - gain
        if not self.is_real(excess, change, direction, -first):
            return 0.0

        def slope(length: float) -> float:
            return float(change @ self.excess(products + length * change)) - gain if length else first

        return best_length(slope, self.accuracy)


def _is_negligible(step: Vector, x: Vector) -> bool:
    return not math.sqrt(step @ step) > EPSILON * math.sqrt(x @ x)


@register("solver", "newton", traits="factorises", needs={"problem": "matrix rows"})
def newton(problem: Problem, rng: Generator) -> Iterates:
    """Newton's method for inequalities (Han 1980): least squares on the violated rows, with an exact line search. On
    equations it is `direct`."""
    require_factorable(problem.matrix)
    if problem.equalities_only:
        return least_squares(problem, problem.start)
    safe = at_safe_scale(problem)
    return newton_iteration(
        safe, problem.start, lambda active, excess: -shortest_step(safe.matrix[active], excess[active])[0]
    )


def newton_iteration(problem: Problem, x: Vector, direction_of: Callable[[Indices, Vector], Vector]) -> Iterates:
    """Newton's method on G from x, with the caller's way to solve each linear system.

    `direction_of(active, excess)` is the step that best removes the excess of the active rows, which are the equations
    and the violated inequalities.
    """
    matrix = problem.matrix
    search = _LineSearch(problem.excess, EXACTLY)
    equal = problem.lower == problem.upper
    products = matrix @ x if x.any() else np.zeros(problem.m)
    while (excess := problem.excess(products)).any():
        active = np.flatnonzero(equal | (excess != 0))
        direction = direction_of(active, excess)
        change = matrix @ direction
        length = search.length(products, change, direction)
        if _is_negligible(length * direction, x):
            return
        x += length * direction
        products += length * change
        yield x, problem.m


def shortest_step(rows: Matrix, excess: Vector) -> tuple[Vector, bool]:
    """B⁺e for the rows B, and whether the Gram matrix of their short side is regular. If not, the step is damped."""
    from scipy import sparse

    is_tall = rows.shape[0] >= rows.shape[1]
    gram = gram_of(rows if is_tall else rows.T)
    solve = gram_solver(gram)
    is_regular = solve is not None
    for damping in DAMPINGS:
        solve = solve or gram_solver(gram + damping * gram.diagonal().max() * sparse.eye_array(gram.shape[0]))
    if not solve:
        return np.full(rows.shape[1], np.nan), False
    step = solve(excess @ rows) if is_tall else solve(excess) @ rows
    return step, is_regular
