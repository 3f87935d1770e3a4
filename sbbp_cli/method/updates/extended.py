"""Extended Kaczmarz (Zouzias and Freris), and its sparse form (Schöpfer, Lorenz, Tondji and Winkler)."""

from typing import NamedTuple

import numpy as np

from sbbp_cli.kernels.arrays import Indices, Vector
from sbbp_cli.kernels.calls import kernel
from sbbp_cli.kernels.rows import Rows, rows_of
from sbbp_cli.kernels.vectors import DenseVector
from sbbp_cli.method.duality import mirror_step
from sbbp_cli.method.step import Setting, Step
from sbbp_cli.model.norms import squared_row_norms
from sbbp_cli.model.rows import total_weight
from sbbp_cli.registry import register


@register(
    "update",
    "extended",
    traits="sparse",
    needs={"problem": "matrix rows equalities", "stepsize": "fixed", "deviation": "squared"},
    defaults={"sampling": "row_norms", "tau": 1, "stepsize": "local_lipschitz"},
    ours=True,
)
class Extended(NamedTuple):
    """Extended Kaczmarz: steps on Ax = b − z, while z tends to the part of b outside A's range. Solves least squares.

    For each row of the batch, z ← z − ⟨c, z⟩c/‖c‖² for a column c drawn with probability proportional to ‖c‖².
    A column counts as m/n rows visited.
    """

    columns: Rows
    norms2: Vector
    cumulative: Vector
    z: DenseVector
    drawn: Indices  # (1,) columns so far

    @classmethod
    def create(cls, setting: Setting) -> "Extended":
        problem = setting.proximity.linear
        flipped = problem.matrix.T
        flipped = np.ascontiguousarray(flipped) if isinstance(flipped, np.ndarray) else flipped.tocsr()
        norms2 = squared_row_norms(flipped)
        cumulative = np.cumsum(norms2)
        z = DenseVector(problem.upper.copy())
        return cls(rows_of(flipped), norms2, cumulative / (cumulative[-1] or 1.0), z, np.zeros(1, np.int64))

    @kernel
    def move(self, t: float, step: Step) -> None:
        batch, constraints, z = step.batch, step.constraints, self.z.values
        for _ in range(step.size):
            batch.active[0] = column = batch.random.weighted(self.cumulative)
            self.columns.multiply(batch.active, 0, 1, z, batch.coefficients)
            batch.coefficients[0] *= -1.0 / self.norms2[column] if self.norms2[column] else 0.0
            self.columns.accumulate(batch.active, batch.coefficients, 0, 1, self.z)
        before, self.drawn[0] = self.drawn[0], self.drawn[0] + step.size
        batch.visited[0] += self.drawn[0] * len(z) // len(step.x) - before * len(z) // len(step.x)

        unit = 1.0 / total_weight(constraints, batch, step.size)
        for p in range(step.size):
            i = batch.blocks[p]
            batch.coefficients[p] = unit * constraints.weights[i] * (batch.slopes[p] + constraints.scale[i] ** 2 * z[i])
        batch.scratch.clear()
        constraints.rows.accumulate(batch.blocks, batch.coefficients, 0, step.size, batch.scratch)
        mirror_step(step.psi, t, batch.scratch, step.dual, step.x)
