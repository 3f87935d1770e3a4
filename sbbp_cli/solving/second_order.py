"""Newton's method and an interior-point method on ½‖Bx − s‖² with lower ≤ s ≤ upper, where B = diag(√π·scale)·A.

They only propose points and multipliers. `finish` says which runs when, and judges the proposals on the original data.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.linalg import LinAlgError

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Indices, Vector
from sbbp_cli.base.memory import require_memory
from sbbp_cli.methods.baselines.descent import newton_iteration
from sbbp_cli.problems.evidence import EPSILON, Evidence, Refutation
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import Proximity
from sbbp_cli.solving.factors import ENTRY, Factoring, Squares, cheapest_plan
from sbbp_cli.solving.quick_newton import LONGEST, row_scale, scaled_rows

Proposal = tuple[Vector, Vector | None]  # x and, once the method has settled, the multipliers of B's rows

FIRST_DAMPING = 1e-8
USUAL_DAMPING = 1e-16
LEAST_DAMPING = 1e-28
BALANCING = (1e-16, 1e-16, 1e-12, 1e-12, 1e-8, 1e-8)  # dampings: small ones reach further, large ones are steadier
SETTLED = 1e-10  # the share of the violation that a method still expects to remove
TO_BOUNDARY = 0.995
ROOM = 10.0  # times the size of the data: how far the barrier may push x in a direction that nothing bounds
NOISE = 1e-8  # of the largest multiplier; smaller ones count only after balancing
SPURIOUS = 1e-3  # a multiplier that balancing shrinks to this share is taken to be zero


class SecondOrder:
    """The methods that factorise at each step, on one problem with scaled rows."""

    def __init__(self, proximity: Proximity, plan: Factoring, tick: Callable[[], None]) -> None:
        problem = proximity.linear
        self.scale = row_scale(proximity)
        self.problem = scaled_rows(problem, self.scale)
        self.matrix = self.problem.matrix
        self.lower = self.problem.lower
        self.upper = self.problem.upper
        self.equal = self.lower == self.upper
        self.squares = partial(Squares, self.matrix, plan=plan, tick=tick)

    def _excess(self, products: Vector) -> Vector:
        return products - np.clip(products, self.lower, self.upper)

    def newton(self, x: Vector, steps: int) -> Iterator[Proposal]:
        """The baseline's iteration from x, with linear solves that are slower, and accurate even if B is singular.

        After two steps they have ever less damping. A step that gains nothing does not end it, as the next may.
        """
        x = x.copy()
        damping = FIRST_DAMPING
        multipliers = None
        taken = 0

        def direction_of(active: Indices, excess: Vector) -> Vector:
            nonlocal damping, multipliers, taken
            roots = np.zeros(len(excess))
            roots[active] = 1.0
            squares = self.squares(roots, damping)
            step, left = squares.solve(excess)
            is_settled = np.sum((left - excess) ** 2) <= SETTLED * (excess @ excess)
            multipliers = left if is_settled else None
            if taken:
                # Rounding moves x by ε‖r‖/δ along directions that no row sees; that must stay below ‖x‖.
                drift = EPSILON * np.linalg.norm(left) / (np.linalg.norm(x / squares.units) + np.linalg.norm(excess))
                damping = max(damping / 1e4, drift, LEAST_DAMPING)
            taken += 1
            return step

        for _ in range(steps):
            next(newton_iteration(self.problem, x, direction_of), None)
            yield x.copy(), multipliers

    def interior_point(self, steps: int) -> Iterator[Proposal]:
        """Mehrotra's predictor and corrector. Each finite side of an inequality is a row of Gx ≤ h.

        A side's multiplier y is also its violation: Gx − y + slack = h, with y, slack > 0 and y·slack → μ → 0.
        The term μ‖x‖²/(2·room²) gives an unbounded set a centre.
        """
        above, below = (np.flatnonzero(np.isfinite(side) & ~self.equal) for side in (self.upper, self.lower))
        rows = np.concatenate([above, below])
        signs = np.repeat([1.0, -1.0], [len(above), len(below)])
        limits = np.concatenate([self.upper[above], -self.lower[below]])
        if not len(rows):
            return
        by_row = partial(np.bincount, rows, minlength=len(self.equal))

        origin = self._excess(np.zeros(len(self.equal)))
        x = self.squares(np.ones(len(origin)), FIRST_DAMPING).solve(origin)[0]
        products = self.matrix @ x
        size = max(np.abs(products).max(), np.abs(origin).max())
        slack = np.maximum(limits - signs * products[rows], 0.0) + size
        y = size * (size / slack)
        room = ROOM * size
        for _ in range(steps):
            pulls = self.equal * self._excess(products)
            mismatch = signs * products[rows] - y + slack - limits
            weights = y / (y + slack)
            roots = np.sqrt(self.equal + by_row(weights))
            room = max(room, np.linalg.norm(x) / np.sqrt(len(y)))  # the barrier alone keeps ‖x‖² ≤ room²·len(y)
            target = np.zeros(len(y))
            gap = y @ slack
            squares = self.squares(roots, USUAL_DAMPING, gap / len(y) / room**2)
            for _ in ("predictor", "corrector"):
                shift = (target - y * slack) / (y + slack) + weights * mismatch
                dx = squares.solve((pulls + by_row(signs * (y + shift))) / np.where(roots > 0, roots, 1.0), x)[0]
                change = signs * (self.matrix @ dx)[rows]
                dy = shift + weights * change
                dslack = (target - slack * (y + change + mismatch)) / (y + slack)
                length = 1 / max(1.0, (-dy / y).max() / TO_BOUNDARY, (-dslack / slack).max() / TO_BOUNDARY)
                reached = (y + length * dy) @ (slack + length * dslack)
                target = (reached / gap) ** 3 * gap / len(y) - length * dy * dslack
            x = x + length * dx
            y = y + length * dy
            slack = slack + length * dslack
            products = self.matrix @ x
            multipliers = self.equal * self._excess(products) + by_row(signs * y)
            left = y @ slack / (multipliers @ multipliers)
            yield x, multipliers if left <= SETTLED else None
            if not left > SETTLED**2 or y @ slack < (EPSILON**1.5 * size) ** 2:
                return

    def balanced(self, y: Vector) -> Iterator[Vector]:
        """Multipliers of A's rows, ever closer to Aᵀy = 0. Each changes relative to its size, so none changes sign."""
        y = np.where(np.isfinite(np.where(y > 0, self.upper, self.lower)), y, 0.0)
        if np.abs(y[y != 0]).min(initial=np.inf) > NOISE * np.abs(y).max():
            yield self.scale * y
        for damping in BALANCING:
            y = np.where(np.abs(y) > EPSILON * np.abs(y).max(), y, 0.0)
            shares = self.squares(y, damping).solve(1.0 * (y != 0))[1]
            y = np.where(shares > SPURIOUS, shares * y, 0.0)
            yield self.scale * y


SecondOrderStage = Literal["newton", "interior_point"]

FIRST_STEPS = 6
INTERIOR_STEPS = 400
LAST_STEPS = 40
PLANNING_BYTES = 200  # for each entry of the matrix
ATTEMPTS = (1, 2, 4, 8, 16, 32)  # which of a method's settled steps are worth the factorisations of a refutation
EXACT = 1e-15  # the imbalance of a refutation that is exact to rounding
NEARLY_EXACT = 1e-11  # an imbalance that counts only once no method has found the distant solution that it allows


def usual_steps(problem: Problem) -> int:
    """The factorisations that a quick finish takes."""
    return 3 if problem.equalities_only else 15


def affordable_plan(problem: Problem, seconds: float, tick: Callable[[], None] = lambda: None) -> Factoring | None:
    """How to factor, if the sets are boxes, the factors fit the memory, and the usual number of them `seconds`."""
    if problem.radius.any():
        return None
    seconds = min(seconds / usual_steps(problem), LONGEST)
    with suppress(InputError, MemoryError):
        require_memory(PLANNING_BYTES * min(problem.matrix.size, seconds / ENTRY), "planning", "")
        if plan := cheapest_plan(problem.matrix, seconds, tick):
            require_memory(plan.memory, "a factorisation", "")
            return plan
    return None


def finish(
    start: Evidence, plan: Factoring, tick: Callable[[], None] = lambda: None
) -> Iterator[tuple[SecondOrderStage, Evidence]]:
    """Points, each with the best refutation so far, until the caller has seen enough or the methods give up.

    A few Newton steps settle most systems of equations. The interior-point method finds which inequalities
    bind, and Newton's method then removes the error that it leaves.
    """
    proximity = start.proximity
    best = start
    methods = SecondOrder(proximity, plan, tick)
    refutations = list[Refutation]()

    def refuted(point: Evidence, imbalance: float) -> Evidence:
        valid = (each for each in refutations if each.imbalance <= imbalance)
        return replace(point, refutation=max(valid, key=lambda each: each.floor(point.x), default=None))

    def balance(multipliers: Vector) -> None:
        tried = []
        for y in methods.balanced(multipliers):
            tried.append(Refutation(proximity, y))
            if tried[-1].imbalance <= EXACT:
                break
        refutations.extend(sorted(tried, key=lambda each: each.imbalance)[:1])

    def judged(name: SecondOrderStage, proposals: Iterator[Proposal]) -> Iterator[tuple[SecondOrderStage, Evidence]]:
        nonlocal best
        settled = 0
        with suppress(RuntimeError, LinAlgError, MemoryError):  # a factorisation broke down
            for x, multipliers in proposals:
                point = Evidence(proximity, x)
                best = point if point.value < best.value else best
                settled += multipliers is not None
                if multipliers is not None and settled in ATTEMPTS:
                    balance(multipliers)
                yield name, refuted(point, EXACT)
                if not math.isfinite(point.value):
                    return

    yield from judged("newton", methods.newton(start.x, FIRST_STEPS))
    yield from judged("interior_point", methods.interior_point(INTERIOR_STEPS))
    yield from judged("newton", methods.newton(best.x, LAST_STEPS))
    yield "newton", refuted(best, EXACT)
    yield "newton", refuted(best, NEARLY_EXACT)
