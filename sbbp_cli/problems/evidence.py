"""What a point x and multipliers y prove: feasibility, least violation, or that no solution is near."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.norms import absolute_product
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import ROUNDING, Proximity, normalised

EPSILON = float(np.finfo(np.float64).eps)
UNCANCELLED = 1e-6  # the share of the pulls on a coordinate that may remain at a minimiser,
UNSEEN = 1e-11  # beyond what an error of this share of ‖x‖ causes
FAR = 1e6  # a problem counts as inconsistent when no solution lies within FAR·(1 + ‖x‖) of x
CLEAR = 1e4  # stands in for FAR beside a refutation, which is better evidence than a residual
FEW = 0.1  # a share of the rows that is quicker to copy than all are to read
EXCUSED = 1e-6  # the share of the size of the data that may be put down to rounding
LEAST = 1e-8  # the share of F by which a point of least violation may exceed a refutation's floor


def _unit_scale(problem: Problem) -> Vector:
    return problem.remember("normalised", lambda: normalised(problem).scale)


def reach(problem: Problem) -> float:
    """The largest violation of a normalised constraint at x = 0, which is the size of the data."""

    def compute() -> float:
        return float((_unit_scale(problem) * problem.block_lengths(problem.excess(np.zeros(problem.total_rows)))).max())

    return problem.remember("reach", compute)


@dataclass(frozen=True, eq=False)
class Refutation:
    """Multipliers y of the rows of a problem with boxes. Every solution z has ⟨Aᵀy, z⟩ ≤ ⟨y, sides⟩ (Farkas)."""

    proximity: Proximity
    y: Vector

    @cached_property
    def pulls(self) -> tuple[Vector, Vector]:
        """|Aᵀy| and |A|ᵀ|y|."""
        matrix = self.proximity.linear.matrix
        return np.abs(self.y @ matrix), absolute_product(matrix, np.abs(self.y), transposed=True)

    @cached_property
    def imbalance(self) -> float:
        """The share by which the columns of the rows in use, faint ones too, would have to change for Aᵀy = 0."""
        problem = self.proximity.linear
        used = problem.per_row(_unit_scale(problem)) * (self.y != 0)
        largest = np.abs(self.y[used > 0] / used[used > 0]).max(initial=0.0)
        columns = absolute_product(problem.matrix, used, transposed=True)
        return float((self.pulls[0] / np.where(columns > 0, columns, 1.0)).max() / largest) if largest else math.inf

    def _margin(self, x: Vector) -> float:
        problem = self.proximity.linear
        y = self.y
        sides = np.where(y > 0, problem.upper, np.where(y < 0, problem.lower, 0.0))
        return max(float(y @ (problem.multiply(x) - sides)), 0.0)

    def radius(self, x: Vector) -> float:
        """A solution z has ⟨Aᵀy, x − z⟩ ≥ ⟨y, Ax − sides⟩, so there is none this close to x."""
        left, total = self.pulls
        return float(self._margin(x) / np.linalg.norm(left + EPSILON * total))

    def floor(self, x: Vector) -> float:
        """The lower bound on F that the best multiple of y gives by duality; x matters only to rounding."""
        proximity = self.proximity
        roots = proximity.linear.per_row(proximity.scale * np.sqrt(proximity.shares))
        return 0.5 * float(self._margin(x) / np.linalg.norm(self.y[roots > 0] / roots[roots > 0])) ** 2


@dataclass(frozen=True, eq=False)
class Evidence:
    """A point x, and what it shows: that it is a solution, that there is none, or neither."""

    proximity: Proximity
    x: Vector
    refutation: Refutation | None = None

    @cached_property
    def products(self) -> Vector:
        return self.proximity.linear.multiply(self.x)

    @cached_property
    def misses(self) -> Vector:
        """dist(A_i x, Q_i)."""
        return self.proximity.linear.block_lengths(self.proximity.linear.excess(self.products))

    @cached_property
    def distances(self) -> Vector:
        return self.proximity.scale * self.misses

    @cached_property
    def violation(self) -> float:
        return 0.5 * float(self.distances @ self.distances)

    @property
    def value(self) -> float:
        """F, which weighs the constraints."""
        return 0.5 * float(self.proximity.shares @ self.distances**2)

    def feasible(self, tolerance: float) -> bool:
        """Every normalised constraint holds to tolerance·(1 + ‖A_i x‖), plus the rounding error of A_i x.

        The 1 shrinks with the data where x = 0 violates no constraint by as much. What rounding excuses is
        capped, or else every problem would have a solution far enough out.
        """
        problem = self.proximity.linear
        scale = _unit_scale(problem)
        allowed = tolerance * (min(1.0, reach(problem)) + scale * problem.block_lengths(self.products))
        over = scale * self.misses - allowed
        if not over.max() <= min(ROUNDING * np.linalg.norm(self.x), EXCUSED * reach(problem)):
            return False
        return bool(over.max() <= 0 or (over <= ROUNDING * scale * self._sizes).all())

    @cached_property
    def _sizes(self) -> Vector:
        """‖|A_i||x|‖, to which the rounding error of A_i x is proportional."""
        problem = self.proximity.linear
        return problem.block_lengths(absolute_product(problem.matrix, np.abs(self.x)))

    @cached_property
    def _first_order(self) -> tuple[float, Vector]:
        """F and ∇F at x. It takes no compiled code, so that a verdict need not wait for the compiler."""
        proximity = self.proximity
        problem = proximity.linear
        if proximity.delta < math.inf or problem.matrix_free:
            return proximity.evaluate(self.x)
        pulls = problem.per_row(proximity.shares * proximity.scale**2) * problem.excess(self.products)
        pulling = np.flatnonzero(pulls)
        if len(pulling) < FEW * len(pulls):
            return self.value, pulls[pulling] @ problem.matrix[pulling]
        return self.value, pulls @ problem.matrix

    @property
    def slope(self) -> float:
        """‖∇F(x)‖."""
        return float(np.linalg.norm(self._first_order[1]))

    @property
    def stationary(self) -> bool:
        return self.proximity.is_stationary(self.x, *self._first_order)

    @cached_property
    def minimal(self) -> bool:
        """x is stationary, and on each coordinate the constraints' pulls cancel.

        The norm alone would miss a coordinate that only faint rows pull on, all the same way.
        """
        if not self.stationary:
            return False
        proximity = self.proximity
        problem = self.proximity.linear
        noise = UNSEEN * np.linalg.norm(self.x) * np.sqrt(proximity.lipschitz)
        slack = proximity.shares * proximity.scale * (UNCANCELLED * self.distances + noise)
        allowed = absolute_product(problem.matrix, problem.per_row(slack), transposed=True)
        return bool((np.abs(self._first_order[1]) <= allowed).all())

    @property
    def least(self) -> bool:
        """x has the least violation: it is minimal, or F is down to the refutation's floor but for rounding."""
        if self.refutation is None:
            return self.minimal
        noise = EPSILON * (self.proximity.shares * self.proximity.scale * self.distances) @ self._sizes
        return bool(self.value - self.refutation.floor(self.x) <= LEAST * self.value + noise)

    @property
    def radius(self) -> float:
        """No solution is this close to x. Without a refutation the residual r stands in, which gives ‖r‖²/‖Aᵀr‖."""
        if self.refutation:
            return self.refutation.radius(self.x)
        value, gradient = self._first_order
        rounding = EPSILON * math.sqrt(2 * value * self.proximity.l_mean)
        return 2 * value / (float(np.linalg.norm(gradient)) + rounding) if value else 0.0

    @property
    def inconsistent(self) -> bool:
        """A large radius alone could also come from a consistent problem with nearly parallel constraints."""
        far = CLEAR if self.refutation else FAR
        return bool(self.refutation or self.minimal) and self.radius > far * (1 + float(np.linalg.norm(self.x)))
