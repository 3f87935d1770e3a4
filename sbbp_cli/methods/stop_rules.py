"""The stop rules, as Python applies them while the loop is paused."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector, aligned
from sbbp_cli.base.kernels.clock import off_the_clock
from sbbp_cli.base.registry import PARTS
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.monitor import NEVER, Progress, Snapshots
from sbbp_cli.problems.proximity import unscaled

Status = Literal["converged", "max_iterations", "diverged"]
Goal = Callable[[Snapshots], bool]  # whether one of the stop's further metrics has reached its level

RUNAWAY = 1e30  # ‖x − x̂‖/(1 + ‖x̂‖) beyond this is divergence
SOLVED = 1e-12  # ‖∇F‖ at a solution, relative to the sizes of the data and of x


def levels_outside_the_loop(assembly: Assembly) -> dict[str, float]:
    """The loop itself tests the distance to x̂, at every iteration."""
    levels = assembly.stop.levels
    if "absolute_error" not in PARTS["metric"]:
        levels.pop("absolute_error", None)
    return levels


class Rules:
    def __init__(self, assembly: Assembly, goal: Goal | None) -> None:
        self.assembly = assembly
        self.stop = stop = assembly.stop
        self.problem = problem = assembly.problem
        self.goal = goal
        self.reference = aligned(problem.n)
        if problem.solution is not None:
            self.reference[:] = problem.solution
        size = math.sqrt(self.reference @ self.reference)
        distances = [] if stop.error is None else [stop.error * (size or 1.0)]
        distances += [stop.levels[name] for name in stop.levels.keys() - levels_outside_the_loop(assembly).keys()]
        self.error2 = max(distances) ** 2 if distances else -1.0
        self.runaway2 = (RUNAWAY * (1 + size)) ** 2
        self.misfit = stop.discrepancy.level(problem.noise) if stop.discrepancy else None
        # Without a solution, a batch's gradient need not vanish where ∇F does.
        self._tests_gradient = stop.gradient is not None and not problem.consistent
        levels = (stop.residual, stop.change, self.misfit)
        self.reads_all_rows = bool(goal or self._tests_gradient or any(level is not None for level in levels))
        self._last_value = math.inf
        if stop.gradient is not None or stop.change is not None:
            with off_the_clock():
                self.proximity = assembly.proximity

    def spent(self, progress: Progress) -> bool:
        return (
            progress.iterations >= self.stop.max_iterations
            or progress.rows >= (self.stop.max_rows or NEVER)
            or progress.seconds >= (self.stop.max_seconds or math.inf)
        )

    def by_error(self, x: Vector) -> Status:
        with np.errstate(all="ignore"):
            error2 = float(np.sum((x - self.reference) ** 2))
        if error2 <= self.error2:
            return "converged"
        return "max_iterations" if error2 < self.runaway2 else "diverged"

    def gradient_met(self, x: Vector) -> bool:
        """With inequalities a batch's gradient is often zero far from a solution, so all rows must agree."""
        limit = self.stop.gradient
        return limit is not None and bool(np.linalg.norm(self.proximity.evaluate(x)[1]) <= limit)

    def full_rule_met(self, iterate: Snapshots, on_time: bool) -> bool:
        """`change` compares tests that are a fixed number of iterations apart, so it counts only `on_time`."""
        stop = self.stop
        x = iterate.x[0]
        return bool(
            (stop.residual is not None and self.problem.residual(x) <= stop.residual)
            or (self.misfit is not None and self.problem.misfit(x) <= self.misfit)
            or (self._tests_gradient and self.gradient_met(x))
            or (self.goal and self.goal(iterate))
            or (stop.change is not None and on_time and self._change_met(x, stop.change))
        )

    def _change_met(self, x: Vector, limit: float) -> bool:
        before = self._last_value
        self._last_value = float(self.proximity.value(x))
        if before == self._last_value:  # x also stands still while x* crosses the elastic net's dead zone
            return self.proximity.is_stationary(x, *self.proximity.evaluate(x))
        return abs(before - self._last_value) <= limit

    def is_solution(self, x: Vector) -> bool:
        """x meets the constraints, or violates them least, but for rounding."""
        with off_the_clock():
            proximity = unscaled(self.problem)
            value, gradient = proximity.evaluate(x)
            slope = math.sqrt(np.nan_to_num(proximity.lipschitz @ proximity.shares, nan=1.0))
        return bool(np.linalg.norm(gradient) <= SOLVED * slope * (slope * np.linalg.norm(x) + math.sqrt(2 * value)))

    def accepts_end(self, x: Vector) -> bool:
        """A solver that ends by itself at a solution has converged, unless it has missed a level that was asked for."""
        levels = self.stop.goals.keys() - {"change"}
        asked = levels and (self.assembly.method.stop or self.problem.solution is not None)
        return (self.stop.change is not None or not asked) and self.is_solution(x)
