"""Momentum that keeps the projection's guarantee.

Every solution lies in this batch's halfspace, with normal α = ∇f_J, and in the previous step's aggregate
halfspace, with normal d. The step is x* ← x* − tα − sd, and tα + sd becomes the next d. Halfspaces are held as
gaps, ⟨normal, x⟩ − β, since forming β would cancel digits near the solution.
"""

import math
from typing import NamedTuple

from sbbp_cli.base.kernels.arrays import Vector, aligned, cell
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.vectors import dot
from sbbp_cli.base.registry import register
from sbbp_cli.methods.sbbp.duality import Mirror
from sbbp_cli.methods.sbbp.projection import projection_length
from sbbp_cli.methods.sbbp.step import Setting, Step

PARALLEL = 1e-10  # sin² of the angle between the normals
SETTLED = 1e-14  # a Newton step's gain, relative to the plain step's
NEWTON_STEPS = 10
NOISE = 1e-14  # a normalised residual, relative to ‖x‖
RISE = 30.0  # of the residual
FALL = 4.0


@lean
class Guard(NamedTuple):
    """Drops the old halfspace when it cannot be trusted to hold a solution, as it would then throw x far off.

    That is so if the residual is rounding error. It is also so if the residual rises far more than it has ever come
    back from. An ill-conditioned system's residual rises and comes back; a barely inconsistent one's does not.
    """

    share: float  # of the constraints, in one batch
    mean: Vector  # of the squared residual, over about an epoch
    low: Vector  # that mean, when it last fell by FALL
    peak: Vector  # its greatest value since
    rise: Vector  # the greatest peak/low that such a fall has followed

    @classmethod
    def create(cls, setting: Setting) -> "Guard":
        return cls(setting.tau / setting.m, cell(0.0), cell(math.inf), cell(0.0), cell(1.0))

    @kernel
    def forget_if_doubtful(self, d: Vector, x: Vector, k: int, tight_gap: float, lipschitz: float) -> None:
        self.mean[0] += max(self.share, 1.0 / (k + 1)) * (tight_gap - self.mean[0])
        mean = self.mean[0]
        self.peak[0] = max(self.peak[0], mean)
        if (k + 1) * self.share >= 1.0 and FALL**2 * mean < self.low[0]:
            self.rise[0] = max(self.rise[0], self.peak[0] / self.low[0])
            self.low[0] = mean
            self.peak[0] = mean
        if tight_gap < NOISE**2 * lipschitz * dot(x, x) or mean > RISE**2 * self.rise[0] * self.low[0]:
            for j in range(len(d)):
                d[j] = 0.0


@kernel
def _advance(psi: Mirror, dual: Vector, x: Vector, t: float, alpha: Vector, s: float, d: Vector) -> tuple[float, ...]:
    """Move by tα + sd. Return how much each gap shrank, and the Gram matrix of (α, d) under ∇²ψ* there."""
    along_alpha = along_d = aa = ad = dd = 0.0
    for j in range(len(d)):
        z = dual[j] - (t * alpha[j] + s * d[j])
        new = psi.primal(z)
        slope = psi.slope(z)
        along_alpha += alpha[j] * (x[j] - new)
        along_d += d[j] * (x[j] - new)
        aa += slope * alpha[j] * alpha[j]
        ad += slope * alpha[j] * d[j]
        dd += slope * d[j] * d[j]
        dual[j] = z
        x[j] = new
    return along_alpha, along_d, aa, ad, dd


@compiled
def _solve_2x2(aa: float, ad: float, dd: float, first: float, second: float) -> tuple[float, float]:
    """Zeros where the normals are parallel."""
    determinant = aa * dd - ad * ad
    if not determinant > PARALLEL * aa * dd:
        return 0.0, 0.0
    return (dd * first - ad * second) / determinant, (aa * second - ad * first) / determinant


@kernel
def _combine(t: float, alpha: Vector, s: float, d: Vector, out: Vector) -> float:
    """out = tα + sd; returns its squared norm."""
    norm2 = 0.0
    for j in range(len(d)):
        value = t * alpha[j] + s * d[j]
        out[j] = value
        norm2 += value * value
    return norm2


@register(
    "update",
    "momentum",
    needs={"problem": "squared", "psi": "separable", "deviation": "squared", "stepsize": "exact"},
    defaults={"stepsize": {"kind": "exact", "halfspace": "tight"}},
    traits="ours",
)
@lean
class Momentum(NamedTuple):
    """The Bregman projection onto the new halfspace and the previous aggregate one together.

    It starts from the exact step. Each Newton step on (t, s) is a 2×2 system followed by an exact line search,
    so the result is never worse than the exact step; for Euclidean ψ one such step is enough.
    """

    d: Vector
    gap: Vector
    guard: Guard
    signed: bool  # with equalities alone the halfspaces are hyperplanes, and multipliers may be negative

    @classmethod
    def create(cls, setting: Setting) -> "Momentum":
        return cls(aligned(setting.n), cell(0.0), Guard.create(setting), "equalities" in setting.traits["problem"])

    def move(self, t: float, step: Step) -> None:
        if step.norm2 == 0.0:
            return
        self.guard.forget_if_doubtful(self.d, step.x, step.k, step.tight_gap, step.lipschitz)
        alpha = step.gradient.values
        d = self.d
        search = step.batch.scratch
        new_gap = step.tight_gap
        old_gap = self.gap[0]
        negligible = SETTLED * t * step.tight_gap
        dt = t
        ds = 0.0
        t = 0.0
        s = 0.0
        for remaining in range(NEWTON_STEPS, -1, -1):
            along_alpha, along_d, aa, ad, dd = _advance(step.psi, step.dual, step.x, dt, alpha, ds, d)
            t = t + dt
            s = s + ds
            new_gap = new_gap - along_alpha
            old_gap = old_gap - along_d
            dt, ds = _solve_2x2(aa, ad, dd, new_gap, old_gap)
            gain = dt * new_gap + ds * old_gap
            if remaining == 0 or not gain > negligible:
                break
            norm2 = _combine(dt, alpha, ds, d, search.values)
            length = projection_length(step.psi, step.dual, step.x, search, norm2, gain)
            if not self.signed:
                length = min(length, t / -dt) if dt < 0.0 else length
                length = min(length, s / -ds) if ds < 0.0 else length
            if not length > 0.0:
                break
            dt, ds = length * dt, length * ds
        _combine(t, alpha, s, d, d)
        self.gap[0] = t * new_gap + s * old_gap


@register(
    "update",
    "minimal_error",
    needs={"problem": "equalities", "psi": "separable", "stepsize": "dynamic"},
    defaults={"stepsize": "dynamic"},
    traits="ours",
)
@lean
class MinimalError(NamedTuple):
    """Lorenz and Winkler's relaxed minimal-error momentum, for equalities, here with batches.

    (t, s) minimises the quadratic upper bound on the next Bregman distance: one 2×2 system, no line search.
    """

    d: Vector
    gap: Vector
    guard: Guard

    @classmethod
    def create(cls, setting: Setting) -> "MinimalError":
        return cls(aligned(setting.n), cell(0.0), Guard.create(setting))

    def move(self, t: float, step: Step) -> None:
        if step.norm2 == 0.0:
            return
        self.guard.forget_if_doubtful(self.d, step.x, step.k, step.tight_gap, step.lipschitz)
        alpha = step.gradient.values
        d = self.d
        joint, s = _solve_2x2(step.norm2, dot(alpha, d), dot(d, d), step.mu * step.tight_gap, step.mu * self.gap[0])
        t = t if joint == 0.0 and s == 0.0 else joint
        along_alpha, along_d, _, _, _ = _advance(step.psi, step.dual, step.x, t, alpha, s, d)
        _combine(t, alpha, s, d, d)
        self.gap[0] = t * (step.tight_gap - along_alpha) + s * (self.gap[0] - along_d)
