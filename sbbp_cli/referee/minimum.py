"""F̄ and a point that attains it, by the second-order finish or else L-BFGS-B. Neither shares a step with the loop."""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.proximity import Proximity

WARM_UP = 20
RESTARTS = 20
AFFORDABLE = 3.0  # nominal seconds
FEASIBLE = 1e-12
STATIONARY = 1e-6  # ‖∇F‖/√(2F·L_max); F − F̄ is of second order in this
NEGLIGIBLE = 1e-20  # F/F(0)


class Minimum(NamedTuple):
    x: Vector
    value: float


def minimum(proximity: Proximity) -> Minimum:
    """Computed once for all methods of a trial that share F."""
    key = ("minimum", proximity.delta, proximity.scale.tobytes(), proximity.shares.tobytes())
    return proximity.problem.remember(key, lambda: _minimise(proximity))


def least_value(proximity: Proximity) -> float:
    return 0.0 if proximity.problem.consistent else minimum(proximity).value


def _minimise(proximity: Proximity) -> Minimum:
    """A few quasi-Newton steps find most of the violated rows, which saves the finish as many factorisations."""
    x = _descend(proximity, np.zeros(proximity.problem.n), WARM_UP)
    return _exact(proximity, x) or _approximate(proximity, x)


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


def _descend(proximity: Proximity, x: Vector, steps: int) -> Vector:
    """With no tolerances, L-BFGS-B runs until rounding stops its line search."""
    from scipy.optimize import minimize

    options = {"ftol": 0.0, "gtol": 0.0, "maxiter": steps, "maxfun": 100_000, "maxcor": 20}
    return minimize(proximity.evaluate, x, jac=True, method="L-BFGS-B", options=options).x


def _approximate(proximity: Proximity, x: Vector) -> Minimum:
    start = proximity.evaluate(0 * x)[0]
    l_max = np.nan_to_num(proximity.l_max, nan=1.0)
    for _ in range(RESTARTS):
        x = _descend(proximity, x, 50_000)
        value, gradient = proximity.evaluate(x)
        if value <= NEGLIGIBLE * start or np.linalg.norm(gradient) <= STATIONARY * math.sqrt(2 * value * l_max):
            return Minimum(x, value)
    raise RuntimeError("F̄ could not be computed accurately on this problem; record `F` in place of `F_gap`")
