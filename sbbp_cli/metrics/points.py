"""The built-in metrics of a point."""

from typing import cast

import numpy as np

from sbbp_cli.engine.assembly import Assembly
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.method.duality import bregman_distance, psi_value, subgradient
from sbbp_cli.metrics.minimum import FEASIBLE, least_value, minimum
from sbbp_cli.model.problem import Problem


class Points:
    """A stack of points of shape (count, n). Each metric is a method of its name; `require_metrics` guards them."""

    def __init__(self, assembly: Assembly, x: Vector, dual: Vector | None) -> None:
        self.assembly, self.x, self.dual = assembly, x, dual
        self.problem, self.solution = cast(Problem, assembly.problem), cast(Vector, assembly.problem.solution)

    def error(self) -> Vector:
        return self.absolute_error() / (np.linalg.norm(self.solution) or 1.0)

    def absolute_error(self) -> Vector:
        return np.linalg.norm(self.x - self.solution, axis=1)

    def psnr(self) -> Vector:
        peak = np.ptp(self.solution) or np.abs(self.solution).max() or 1.0
        return 10 * np.log10(peak**2 / np.mean((self.x - self.solution) ** 2, axis=1))

    def residual(self) -> Vector:
        return self.problem.residual(self.x)

    def relative_residual(self) -> Vector:
        lower, upper = (
            np.nan_to_num(side, posinf=0.0, neginf=0.0) for side in (self.problem.lower, self.problem.upper)
        )
        return self.problem.misfit(self.x) / (np.linalg.norm(np.maximum(np.abs(lower), np.abs(upper))) or 1.0)

    def normal_residual(self) -> Vector:
        excess = self.problem.excess(self.problem.multiply(self.x))
        return np.linalg.norm(self.problem.matrix.T @ excess.T, axis=0)

    def f(self) -> Vector:
        return self.assembly.proximity.value(self.x)

    def f_gap(self) -> Vector:
        return np.maximum(self.f() - least_value(self.assembly.proximity), 0.0)

    def psi(self) -> Vector:
        return psi_value(self.assembly.parts.psi, self.x)

    def support(self) -> Vector:
        return np.count_nonzero(self.x, axis=1).astype(np.float64)

    def bregman(self) -> Vector:
        psi = self.assembly.parts.psi
        dual = subgradient(psi, self.x, "metrics") if self.dual is None else self.dual
        return bregman_distance(psi, self.x, dual, self._target())

    def _target(self) -> Vector:
        """x̂, unless it violates the constraints, as a planted one does under noise."""
        problem = self.problem
        if problem.consistent or problem.is_reference:
            return self.solution
        if problem.misfit(self.solution) <= FEASIBLE * problem.misfit(np.zeros(problem.n)):
            return self.solution
        return minimum(self.assembly.proximity).x
