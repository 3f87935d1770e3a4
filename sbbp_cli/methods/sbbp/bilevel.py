"""The minimiser of ψ over the constraints: Bregman–Hildreth, which keeps a multiplier for every row."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector, cell
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.registry import register
from sbbp_cli.methods.sbbp.duality import Mirror, mirror_map, mirror_step, psi_value
from sbbp_cli.methods.sbbp.step import Preparation, Setting, Step
from sbbp_cli.methods.sbbp.updates import inertia
from sbbp_cli.problems.constraints import set_residual, total_weight
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import Proximity

FEASIBLE = 1e-11  # a first stage that gets this close has nothing left to shift
CLEARLY_VIOLATED = 1e-7  # of the largest violation


@register(
    "update",
    "bilevel",
    traits="sparse gap ours",
    needs={"problem": "matrix", "deviation": "squared", "stepsize": "fixed", "sampling": "distinct", "start": "zero"},
    defaults={"stepsize": "lipschitz", "tau": "full", "stop": {"gap": 1e-9}},
)
@lean
class Bilevel(NamedTuple):
    """The true bilevel solution. `shift` first finds the least violation, which an inconsistent problem needs.

    x* = −Aᵀy throughout. A block's multiplier takes a proximal ascent step on the dual problem,
    y_i ← η_i(v − P_{Q_i}(v)) with v = A_i x + y_i/η_i and η_i = t·w_i·scale_i², so it can shrink again, which
    SBBP's cannot. A full batch adds Nesterov acceleration with restart.
    """

    multipliers: Vector  # (M,) y
    ahead: Vector  # (M,) the extrapolated y, which x belongs to
    streak: Vector
    shift: bool

    @classmethod
    def create(cls, setting: Setting, shift: bool = True) -> "Bilevel":
        traits = setting.traits
        rows = setting.proximity.problem.total_rows
        if shift and "bounded" in traits["psi"]:
            reason = (
                "the least-violation stage ignores ψ's bounds; use `shift: false`, or state them as constraints, which "
                "the result may then violate like any other"
            )
            raise Conflict("psi", reason)
        regular = "uniform" in traits["sampling"] and "equal" in traits["weights"]
        if "lipschitz" in traits["stepsize"] and 1 < setting.tau < setting.m and not regular:
            reason = "`lipschitz` is a safe dual step for random, equally weighted batches; use local_lipschitz"
            raise Conflict("stepsize", reason)
        if not shift:
            reason = "without `shift` the multipliers grow without bound on this inconsistent problem"
            setting.doubt_if_inconsistent("update", reason, "set `shift: true`")
        return cls(np.zeros(rows), np.zeros(rows), cell(-1.0), shift and not setting.proximity.problem.consistent)

    @kernel
    def move(self, t: float, step: Step) -> None:
        batch = step.batch
        constraints = step.constraints
        y = self.multipliers
        ahead = self.ahead
        new = batch.slopes
        unit = t / total_weight(constraints, batch, step.size)
        place = 0
        descent = 0.0
        for p in range(step.size):
            i = batch.blocks[p]
            eta = unit * constraints.weights[i] * constraints.scale[i] * constraints.scale[i]
            inverse = 1.0 / eta if eta > 0.0 else 0.0
            end = place + constraints.starts[i + 1] - constraints.starts[i]
            for r in range(place, end):
                batch.products[r] += inverse * ahead[batch.rows[r]]
            set_residual(constraints, i, batch.products, place, new)
            for r in range(place, end):
                new[r] *= eta
                descent += inverse * (ahead[batch.rows[r]] - new[r]) * (new[r] - y[batch.rows[r]])
            place = end

        beta = inertia(self.streak, descent > 0.0) if step.size == len(constraints.scale) else 0.0
        changed = 0
        for r in range(place):
            row = batch.rows[r]
            extrapolated = new[r] + beta * (new[r] - y[row])
            batch.active[changed] = row
            batch.coefficients[changed] = extrapolated - ahead[row]
            changed += extrapolated != ahead[row]
            y[row] = new[r]
            ahead[row] = extrapolated
        batch.scratch.clear()
        constraints.rows.accumulate(batch.active, batch.coefficients, 0, changed, batch.scratch)
        mirror_step(step.psi, 1.0, batch.scratch, step.dual, step.x)

    def preparation(self) -> Preparation | None:
        return Preparation({"update": "nesterov"}, _shifted) if self.shift else None

    def close_gap(self, proximity: Proximity, psi: Mirror, tolerance: float) -> tuple[Vector, Vector] | None:
        """x = ∇ψ*(x*) and x* = −Aᵀy, if the relative duality gap certifies them.

        The gap is ψ(x) − dual(y) = Σ σ_{Q_i}(y_i) − ⟨y, Ax⟩, with σ the support function. As x is not quite
        feasible, Σ ‖y_i‖·dist(A_i x, Q_i), what that could be worth in ψ, is added, and feasibility is tested too.
        """
        problem = proximity.linear
        y = self.multipliers
        dual = -(y @ problem.matrix)
        point = Evidence(proximity, mirror_map(psi, dual))
        sides = np.where(y > 0, problem.upper, np.where(y < 0, problem.lower, 0.0))
        lengths = problem.block_lengths(y)
        gap = y @ (sides - point.products) + problem.radius @ lengths
        closed = abs(gap) + lengths @ point.misses <= tolerance * abs(psi_value(psi, point.x))
        return (point.x, dual) if closed and point.feasible(tolerance) else None


def _shifted(proximity: Proximity, x: Vector) -> Proximity | None:
    point = Evidence(proximity, x)
    feasible = point.feasible(FEASIBLE)
    return least_violation_sets(point, pin=not feasible) if feasible or point.minimal else None


def least_violation_sets(minimiser: Evidence, pin: bool) -> Proximity:
    """Consistent constraints whose solutions are argmin F, from one point of it.

    All minimisers have the same residual r_i, so they are the x with A_i x ∈ Q_i + r_i; indeed A_i x lies on
    the face of that set which r_i exposes. A violated ball is pinned to that one point, and a violated side of
    a box to that side, as otherwise the multipliers need not converge. A violation that may be rounding error
    only widens its set, since pinning it would add a constraint that is not there.
    """
    proximity = minimiser.proximity
    products = minimiser.products
    problem = proximity.linear
    threshold = CLEARLY_VIOLATED * minimiser.distances.max() if pin else np.inf
    excess = problem.excess(products)
    is_ball = problem.radius > 0
    pinned_balls = is_ball & (minimiser.distances > threshold)
    box_rows = problem.per_row(~is_ball)
    pinned = np.where(box_rows, np.abs(excess) * problem.per_row(proximity.scale) > threshold, excess != 0)
    pinned &= box_rows | problem.per_row(pinned_balls)
    lower = np.where(pinned | (box_rows & (excess < 0)), products, problem.lower)
    upper = np.where(pinned | (box_rows & (excess > 0)), products, problem.upper)
    radius = np.where(is_ball & ~pinned_balls, problem.radius + problem.block_lengths(excess), 0.0)
    shifted = Problem(problem.matrix, lower, upper, block_rows=problem.heights, radius=radius, consistent=True)
    shifted.solution = problem.solution
    shifted.block_norms2 = problem.block_norms2
    return replace(proximity, problem=shifted)
