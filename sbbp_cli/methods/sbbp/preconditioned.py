"""A preconditioner as a choice of ψ. It is ours, and not the paper's."""

import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.kernels.clock import off_the_clock
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.registry import register
from sbbp_cli.methods.factoring import LARGEST, Triangle, cholesky, dense, gram_of, units_of
from sbbp_cli.methods.sbbp.step import Setting
from sbbp_cli.problems.norms import reciprocal, squared_row_norms

UNSEEN = 1e-13  # of the largest eigenvalue
USUAL_FACTOR = 4.0
LARGEST_FACTOR = 64.0
SAMPLED = 1 / 16  # of the rows, for growing batches, where each step that a better G saves is a whole pass
NEEDS = {"problem": "matrix", "stepsize": "projecting", "update": "plain"}


@register("psi", "preconditioned", traits="quadratic factorises ours", needs=NEEDS)
@lean
class Preconditioned(NamedTuple):
    """ψ = ½xᵀGx, for the Gram matrix G of factor·n random rows, so that progress does not depend on A's condition.

    The factor is 4 by default. For growing batches it is as large as takes a 16th of the rows, from 4 to 64.
    """

    gram: Vector
    linear_mirror: Vector  # G⁻¹
    mu: float

    @classmethod
    def create(cls, setting: Setting, factor: Annotated[float, Field(ge=1)] | None = None) -> "Preconditioned":
        with off_the_clock():
            from scipy.linalg.lapack import dpotri

        problem = setting.proximity.linear
        if problem.n > LARGEST:
            raise Conflict("psi", f"a preconditioner of order {problem.n} is too large to invert", "use euclidean")
        grows = "nested" in setting.traits["sampling"]
        usual = np.clip(grows * SAMPLED * problem.total_rows / problem.n, USUAL_FACTOR, LARGEST_FACTOR)
        count = min(math.ceil((factor or usual) * problem.n), problem.total_rows)
        rows, gram, triangle = _sample(setting, count)
        if grows and not triangle and count < problem.total_rows:  # a few rows alone may determine some unknowns
            rows, gram, triangle = _sample(setting, problem.total_rows)
        if triangle:
            half = dpotri(triangle.upper)[0]
            inverse = triangle.units[:, None] * (half + np.triu(half, 1).T) * triangle.units
        else:
            gram, inverse = _completed(gram, rows)
        return cls(gram, np.ascontiguousarray(inverse), 1 / float(np.trace(inverse)))

    def value(self, x: Vector) -> float:
        return 0.5 * float(x @ self.gram @ x)

    def primal(self, z: Vector) -> Vector:
        return self.linear_mirror @ z

    def subgradient(self, x: Vector) -> Vector:
        return self.gram @ x


def _sample(setting: Setting, count: int) -> tuple[Matrix, Vector, Triangle | None]:
    """That many random rows, their mean Gram matrix, and its factor unless it is singular."""
    problem = setting.proximity.linear
    rows = problem.matrix[np.sort(setting.rng.choice(problem.total_rows, count, replace=False))]
    if setting.proximity.normalises:
        rows *= np.sqrt(reciprocal(squared_row_norms(rows)))[:, None]
    gram = dense(gram_of(rows)) / count
    may_be_regular = count >= problem.n and gram.diagonal().all()
    return rows, gram, cholesky(gram) if may_be_regular else None


def _completed(gram: Vector, rows: Matrix) -> tuple[Vector, Vector]:
    """G and its inverse, with a typical curvature in each direction that the sample missed: ψ stays strongly convex."""
    seen = gram.diagonal() > 0
    units = np.where(seen, units_of(gram), np.median(units_of(gram)[seen]) if seen.any() else 1.0)
    count = rows.shape[0]
    if count < len(gram):
        _, roots, directions = np.linalg.svd(dense(rows) / math.sqrt(count) * units, full_matrices=False)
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
