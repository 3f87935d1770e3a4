"""The step of Barzilai and Borwein in ψ's geometry. It is ours, and not the paper's.

Two iterates of the same batch give the changes Δx, Δx* and Δg in x, in x* and in ∇f_J. The long step is
⟨Δx*, Δx⟩/⟨Δx, Δg⟩. The short step is the t with ⟨Δg, x − ∇ψ*(x* − tΔg)⟩ = ⟨Δx, Δg⟩. For ψ = ½‖x‖² these are the two
steps of Barzilai and Borwein (1988). The choice between them is that of Bonettini, Zanella and Zanni (2009).
"""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Indices, Vector, aligned, cell
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.vectors import DenseVector, assign, dot, squared_norm
from sbbp_cli.base.registry import register
from sbbp_cli.methods.sbbp.projection import projection_length
from sbbp_cli.methods.sbbp.step import Setting, Step
from sbbp_cli.problems.proximity import ROUNDING

PATIENCE = 50  # idle steps that end a run
WINDOW = 5  # short steps that are remembered
FIRST_THRESHOLD = 0.5  # a short step below this share of the long one shows that the curvature is uneven
ADAPTATION = 1.1  # the factor by which the threshold moves against the choice that was just made


@register(
    "stepsize",
    "secant",
    traits="projecting ours",
    needs={"update": "plain"},
    defaults={"sampling": "growing"},
)
@lean
class Secant(NamedTuple):
    """Barzilai and Borwein's step in ψ's geometry, for a growing or a full batch. It assumes no solution.

    A new batch keeps the last step. As a safeguard, no step goes beyond the projection onto RBP's tight halfspace,
    which is also the first step.
    """

    size: Indices  # (1,) of the batch at the last step; the arrays below are from that step too
    x: Vector
    dual: Vector
    gradient: DenseVector
    t: Vector
    short_steps: Vector
    threshold: Vector
    least_norm2: Vector  # of this batch's gradient
    idle: Indices  # (1,) steps since then at which the gradient was only rounding error

    @classmethod
    def create(cls, setting: Setting) -> "Secant":
        if not setting.ends_with_all:
            cause = "`secant` compares two gradients of the same batch, and this sampler seldom repeats one"
            raise Conflict("sampling", cause, "use `growing`, or `uniform` with `tau: full`")
        n = setting.n
        last_step = (np.zeros(1, np.int64), aligned(n), aligned(n), DenseVector.zeros(n), cell(math.inf))
        return cls(*last_step, np.full(WINDOW, math.inf), cell(FIRST_THRESHOLD), cell(math.inf), np.zeros(1, np.int64))

    def next(self, step: Step) -> float:
        t = self.t[0]
        if step.size == self.size[0]:  # of nested batches, that is the same one
            t = self.from_secant(step)
        self.watch_rounding(step)
        self.t[0] = min(t, step.project(step.tight_gap))
        self.size[0] = step.size
        assign(self.x, step.x)
        assign(self.dual, step.dual)
        assign(self.gradient.values, step.gradient.values)
        return self.t[0]

    def watch_rounding(self, step: Step) -> None:
        """Count the steps that find a gradient as small as its rounding error, and no smaller than an earlier one."""
        noise2 = ROUNDING**2 * step.lipschitz * (step.lipschitz * dot(step.x, step.x) + 2.0 * step.value)
        if step.size != self.size[0] or step.norm2 < self.least_norm2[0]:
            self.least_norm2[0] = step.norm2
            self.idle[0] = 0
        elif step.norm2 <= noise2:
            self.idle[0] += 1

    def has_ended(self) -> bool:
        """Whether further steps would only follow rounding errors."""
        return bool(self.idle[0] >= PATIENCE)

    def from_secant(self, step: Step) -> float:
        """The long step, or the least of the last few short ones. It overwrites the last gradient with Δg."""
        change = self.gradient
        curvature = distance = 0.0
        for j in range(len(step.x)):
            moved = step.x[j] - self.x[j]
            change.values[j] = step.gradient.values[j] - change.values[j]
            curvature += moved * change.values[j]
            distance += moved * (step.dual[j] - self.dual[j])
        if not (curvature > 0.0 and distance > 0.0):  # as when x stands still in the elastic net's dead zone
            return 2.0 * self.t[0]
        long = distance / curvature
        short = projection_length(step.psi, step.dual, step.x, change, squared_norm(change), curvature)
        self.short_steps[step.k % WINDOW] = short
        if short >= self.threshold[0] * long:
            self.threshold[0] *= ADAPTATION
            return long
        self.threshold[0] /= ADAPTATION
        for p in range(WINDOW):
            short = min(short, self.short_steps[p])
        return short
