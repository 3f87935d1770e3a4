"""A preconditioner as a choice of ψ. It is ours, and not the paper's."""

import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import off_the_clock
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.registry import register
from sbbp_cli.methods.factoring import LARGEST, cholesky, dense, gram_of, units_of
from sbbp_cli.methods.sbbp.step import Setting
from sbbp_cli.problems.norms import reciprocal, squared_row_norms

UNSEEN = 1e-13  # of the largest eigenvalue
NEEDS = {"problem": "matrix", "stepsize": "projecting", "update": "plain"}


@register("psi", "preconditioned", traits="quadratic factorises ours", needs=NEEDS)
@lean
class Preconditioned(NamedTuple):
    """ψ = ½xᵀGx, for the Gram matrix G of factor·n random rows, so that progress does not depend on A's condition."""

    gram: Vector
    linear_mirror: Vector  # G⁻¹
    mu: float

    @classmethod
    def create(cls, setting: Setting, factor: Annotated[float, Field(ge=1)] = 4.0) -> "Preconditioned":
        with off_the_clock():
            from scipy.linalg.lapack import dpotri

        problem = setting.proximity.linear
        if problem.n > LARGEST:
            raise Conflict("psi", f"a preconditioner of order {problem.n} is too large to invert", "use euclidean")
        count = min(math.ceil(factor * problem.n), problem.total_rows)
        rows = problem.matrix[np.sort(setting.rng.choice(problem.total_rows, count, replace=False))]
        if setting.proximity.normalises:
            rows = rows * np.sqrt(reciprocal(squared_row_norms(rows)))[:, None]
        gram = dense(gram_of(rows)) / count
        if count >= problem.n and gram.diagonal().all() and (triangle := cholesky(gram)):
            half = dpotri(triangle.upper)[0]
            inverse = triangle.units[:, None] * (half + np.triu(half, 1).T) * triangle.units
        else:
            gram, inverse = _completed(gram, dense(rows) / math.sqrt(count))
        return cls(gram, np.ascontiguousarray(inverse), 1 / float(np.trace(inverse)))

    def value(self, x: Vector) -> float:
        return 0.5 * float(x @ self.gram @ x)

    def primal(self, z: Vector) -> Vector:
        return self.linear_mirror @ z

    def subgradient(self, x: Vector) -> Vector:
        return self.gram @ x


def _completed(gram: Vector, rows: Vector) -> tuple[Vector, Vector]:
    """G and its inverse, with a typical curvature in each direction that the sample missed: ψ stays strongly convex."""
    seen = gram.diagonal() > 0
    units = np.where(seen, units_of(gram), np.median(units_of(gram)[seen]) if seen.any() else 1.0)
    if len(rows) < len(gram):
        _, roots, directions = np.linalg.svd(rows * units, full_matrices=False)
        values, vectors = roots**2, directions.T
    else:
        values, vectors = np.linalg.eigh(units[:, None] * gram * units)
    kept = values > UNSEEN * values.max()

    def power(sign: int) -> Vector:
        scaled = vectors[:, kept] / units[:, None] ** sign
        matrix = (scaled * (values[kept] ** sign - 1)) @ scaled.T
        matrix[np.diag_indices_from(matrix)] += units ** (-2.0 * sign)
        return matrix

    return power(1), power(-1)
