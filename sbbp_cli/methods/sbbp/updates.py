"""Updates: what `move` does with t_k and the gradient. `plain` is Algorithm 1; the others go beyond the paper."""

from typing import NamedTuple

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Indices, Vector, aligned, cell
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, rows_of, transposed
from sbbp_cli.base.kernels.vectors import DenseVector, partial_sums
from sbbp_cli.base.registry import register
from sbbp_cli.methods.sbbp.duality import mirror_step
from sbbp_cli.methods.sbbp.step import Setting, Step
from sbbp_cli.methods.sbbp.stepsizes import CURE
from sbbp_cli.problems.constraints import total_weight
from sbbp_cli.problems.norms import squared_row_norms


@register("update", "plain", traits="sparse")
@lean
class Plain(NamedTuple):
    """x* ← x* − t∇f_J(x), x ← ∇ψ*(x*)."""

    @classmethod
    def create(cls, setting: Setting) -> "Plain":
        is_noisy = setting.tau < setting.m and not setting.ends_with_all
        if "msps" in setting.traits["stepsize"] or ("fixed" in setting.traits["stepsize"] and is_noisy):
            kind = setting.choices["stepsize"].kind
            reason = f"`{kind}` stalls short of the minimum on this inconsistent problem"
            setting.doubt_if_inconsistent("stepsize", reason, CURE)
        return cls()

    def move(self, t: float, step: Step) -> None:
        if step.norm2 != 0.0:
            step.descend(t)


@compiled
def inertia(streak: Vector, uphill: bool) -> float:
    """Nesterov's j/(j + 3), where j counts the steps since the last one that went uphill."""
    streak[0] = 0.0 if uphill else streak[0] + 1.0
    return streak[0] / (streak[0] + 3.0)


@register(
    "update",
    "nesterov",
    needs={"psi": "euclidean", "stepsize": "fixed", "sampling": "distinct", "tau": "full"},
    defaults={"psi": "euclidean", "stepsize": "lipschitz", "tau": "full"},
    traits="ours",
)
@lean
class Nesterov(NamedTuple):
    """Full-batch Nesterov acceleration with gradient restart. The iterate is the extrapolated point."""

    previous: Vector
    streak: Vector

    @classmethod
    def create(cls, setting: Setting) -> "Nesterov":
        previous = aligned(setting.n)
        previous[:] = setting.start
        return cls(previous, cell(-1.0))

    def move(self, t: float, step: Step) -> None:
        self.extrapolate(t, step.gradient.values, step.norm2, step.dual, step.x)

    @kernel
    def extrapolate(self, t: float, gradient: Vector, norm2: float, dual: Vector, x: Vector) -> None:
        previous = self.previous
        ascent = 0.0
        for j in range(len(x)):
            ascent += gradient[j] * (x[j] - t * gradient[j] - previous[j])
        beta = inertia(self.streak, ascent > 0.0 or norm2 == 0.0)
        for j in range(len(x)):
            new = x[j] - t * gradient[j]
            x[j] = dual[j] = new + beta * (new - previous[j])
            previous[j] = new


@register(
    "update",
    "saga",
    needs={"problem": "matrix", "psi": "euclidean", "stepsize": "fixed", "sampling": "uniform", "weights": "equal"},
    defaults={"psi": "euclidean", "stepsize": {"kind": "lipschitz", "factor": 1 / 3}},
    traits="ours",
)
@lean
class Saga(NamedTuple):
    """SAGA: each row's last residual corrects the batch gradient, so its variance vanishes at a minimiser."""

    slopes: Vector  # (M,) as last seen
    mean: Vector  # (n,) the mean of the gradients that they stand for

    @classmethod
    def create(cls, setting: Setting) -> "Saga":
        if "lipschitz" in setting.traits["stepsize"] and setting.choices["stepsize"].values["factor"] > 0.5:
            setting.advice.append(Conflict("stepsize", "`saga` can diverge with so long a step", "set `factor: 0.33`"))
        return cls(np.zeros(setting.proximity.problem.total_rows), aligned(setting.n))

    @kernel
    def move(self, t: float, step: Step) -> None:
        batch = step.batch
        constraints = step.constraints
        place = 0
        changed = 0
        for p in range(step.size):
            for row in range(constraints.starts[batch.blocks[p]], constraints.starts[batch.blocks[p] + 1]):
                batch.active[changed] = row
                batch.coefficients[changed] = batch.slopes[place] - self.slopes[row]
                changed += batch.slopes[place] != self.slopes[row]
                self.slopes[row] = batch.slopes[place]
                place += 1
        batch.scratch.clear()
        constraints.rows.accumulate(batch.active, batch.coefficients, 0, changed, batch.scratch)
        change = batch.scratch.values
        per_batch = 1.0 / step.size
        per_all = 1.0 / len(constraints.scale)
        for j in range(len(change)):
            step.x[j] = step.dual[j] = step.x[j] - t * (self.mean[j] + per_batch * change[j])
            self.mean[j] += per_all * change[j]


@register(
    "update",
    "extended",
    traits="sparse ours",
    needs={"problem": "matrix rows equalities", "stepsize": "fixed", "deviation": "squared"},
    defaults={"sampling": "row_norms", "tau": 1, "stepsize": "local_lipschitz"},
)
@lean
class Extended(NamedTuple):
    """Extended Kaczmarz: steps on Ax = b − z, while z tends to the part of b outside A's range. Solves least squares.

    For each row of the batch, z ← z − ⟨c, z⟩c/‖c‖² for a column c drawn with probability proportional to ‖c‖²,
    or `uniform`ly. A column counts as m/n rows visited.
    """

    columns: Rows
    norms2: Vector
    cumulative: Vector
    z: DenseVector
    drawn: Indices  # (1,) columns so far

    @classmethod
    def create(cls, setting: Setting, uniform: bool = False) -> "Extended":
        problem = setting.proximity.linear
        columns = transposed(problem.matrix)
        norms2 = squared_row_norms(columns)
        cumulative = partial_sums(np.sign(norms2) if uniform else norms2)
        return cls(rows_of(columns), norms2, cumulative, DenseVector(problem.upper.copy()), np.zeros(1, np.int64))

    @kernel
    def move(self, t: float, step: Step) -> None:
        batch = step.batch
        constraints = step.constraints
        z = self.z.values
        for _ in range(step.size):
            batch.active[0] = column = batch.random.weighted(self.cumulative)
            self.columns.multiply(batch.active, 0, 1, z, batch.coefficients)
            batch.coefficients[0] *= -1.0 / self.norms2[column] if self.norms2[column] else 0.0
            self.columns.accumulate(batch.active, batch.coefficients, 0, 1, self.z)
        before = self.drawn[0]
        self.drawn[0] = self.drawn[0] + step.size
        batch.visited[0] += self.drawn[0] * len(z) // len(step.x) - before * len(z) // len(step.x)

        unit = 1.0 / total_weight(constraints, batch, step.size)
        for p in range(step.size):
            i = batch.blocks[p]
            batch.coefficients[p] = unit * constraints.weights[i] * (batch.slopes[p] + constraints.scale[i] ** 2 * z[i])
        batch.scratch.clear()
        constraints.rows.accumulate(batch.blocks, batch.coefficients, 0, step.size, batch.scratch)
        mirror_step(step.psi, t, batch.scratch, step.dual, step.x)
