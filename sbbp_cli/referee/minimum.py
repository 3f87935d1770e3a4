"""F̄ and a point that attains it, by the second-order finish or else L-BFGS-B. Neither shares a step with the loop."""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.norms import absolute_product
from sbbp_cli.problems.proximity import Proximity
from sbbp_cli.referee.domain import Domain
from sbbp_cli.solving import quick_newton

WARM_UP = 20
RESTARTS = 20
AFFORDABLE = 3.0  # nominal seconds
FEASIBLE = 1e-12
STATIONARY = 1e-6  # ‖∇F‖/√(2F·L_max); F − F̄ is of second order in this
NEGLIGIBLE = 1e-20  # F/F(0)
PROJECTED_STEPS = 500_000
INACCURATE = "F̄ could not be computed accurately on this problem; record `F` in place of `F_gap`"


class Minimum(NamedTuple):
    """A minimiser of F, and the value of F there."""

    x: Vector
    value: float


def minimum(proximity: Proximity, domain: Domain | None = None) -> Minimum:
    """The least F, among the points of `domain` if there is one. All methods of a trial that share both share it."""
    key = ("minimum", proximity.delta, proximity.scale.tobytes(), proximity.shares.tobytes(), domain)
    if domain:
        return proximity.problem.remember(key, lambda: _minimise_within(proximity, domain))
    return proximity.problem.remember(key, lambda: _minimise(proximity))


def least_value(proximity: Proximity, domain: Domain | None = None) -> float:
    """F̄. It is zero without any solve if the problem is known to have a solution that `domain` allows."""
    problem = proximity.problem
    if problem.consistent and domain is None:
        return 0.0
    if problem.consistent and domain and problem.solution is not None and domain.contains(problem.solution):
        return 0.0
    return minimum(proximity, domain).value


def _minimise_within(proximity: Proximity, domain: Domain) -> Minimum:
    """By L-BFGS-B in a box. On the simplex, and to confirm that result, by accelerated projected gradient steps."""
    x = domain.project(np.zeros(proximity.problem.n))
    start = proximity.evaluate(x)[0]
    if not domain.is_simplex:
        x = _descend(proximity, x, 50_000, domain)
    lipschitz = float(np.nan_to_num(proximity.l_full, nan=1.0)) or 1.0
    ahead = x
    since_restart = 0
    for _ in range(PROJECTED_STEPS):
        value, gradient = proximity.evaluate(ahead)
        following = domain.project(ahead - gradient / lipschitz)
        slope = lipschitz * np.linalg.norm(following - ahead)
        if value <= NEGLIGIBLE * start or slope <= STATIONARY * math.sqrt(2 * value * lipschitz):
            return Minimum(following, proximity.evaluate(following)[0])
        since_restart += 1
        if (ahead - following) @ (following - x) > 0:  # the momentum leads uphill
            since_restart = 0
        ahead = following + since_restart / (since_restart + 3) * (following - x)
        x = following
    raise RuntimeError(INACCURATE)


def _minimise(proximity: Proximity) -> Minimum:
    """A few quasi-Newton steps find most of the violated rows, which saves the finish as many factorisations."""
    x = _descend(proximity, np.zeros(proximity.problem.n), WARM_UP)
    return _by_newton(proximity, x) or _exact(proximity, x) or _approximate(proximity, x)


def _by_newton(proximity: Proximity, x: Vector) -> Minimum | None:
    """A few Newton steps from x, which find a minimiser sooner than the careful methods if the matrix is regular."""
    if "matrix" not in proximity.problem.traits or proximity.delta < math.inf:
        return None
    if quick_newton.is_affordable(proximity.linear, AFFORDABLE):
        for point, is_regular in quick_newton.proposals(Evidence(proximity, x), lambda: None):
            if is_regular and point.minimal:
                return Minimum(point.x, point.value)
    return None


def _exact(proximity: Proximity, x: Vector) -> Minimum | None:
    from sbbp_cli.solving.second_order import affordable_plan, finish

    if "matrix" not in proximity.problem.traits or proximity.delta < math.inf:
        return None
    if plan := affordable_plan(proximity.linear, AFFORDABLE):
        with np.errstate(all="ignore"):
            for _, point in finish(Evidence(proximity, x), plan):
                if point.feasible(FEASIBLE) or (point.refutation and point.least):
                    return Minimum(point.x, point.value)
    return None


def _descend(proximity: Proximity, x: Vector, steps: int, box: Domain | None = None) -> Vector:
    """Run L-BFGS-B from x, with no tolerances, so that it goes on until rounding stops its line search."""
    from scipy.optimize import Bounds, minimize

    bounds = box and Bounds(box.lower, box.upper)
    options = {"ftol": 0.0, "gtol": 0.0, "maxiter": steps, "maxfun": 100_000, "maxcor": 20}
    return minimize(proximity.evaluate, x, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x


def _approximate(proximity: Proximity, x: Vector) -> Minimum:
    start = proximity.evaluate(0 * x)[0]
    l_max = np.nan_to_num(proximity.l_max, nan=1.0)
    for _ in range(RESTARTS):
        x = _descend(proximity, x, 50_000)
        value, gradient = proximity.evaluate(x)
        if value <= NEGLIGIBLE * start or np.linalg.norm(gradient) <= STATIONARY * math.sqrt(2 * value * l_max):
            return Minimum(x, value)
    raise RuntimeError(INACCURATE)


def is_least_violation(proximity: Proximity, x: Vector) -> bool:
    """Whether x violates the constraints of a matrix no more than the least that is possible, but for rounding."""
    problem = proximity.linear
    rounding = FEASIBLE * np.linalg.norm(absolute_product(problem.matrix, np.abs(x)))
    misfit = problem.misfit(x)
    if misfit <= rounding:
        return True
    try:
        least = problem.misfit((_by_newton(proximity, x) or minimum(proximity)).x)
    except RuntimeError:
        return False
    return bool(misfit <= (1 + STATIONARY) * least + rounding)
