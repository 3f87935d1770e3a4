"""Stepsizes. The loop asks `next(step)` for t_k; an adaptive one, only when ∇f_J is not zero."""

import math
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector, cell
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Positive
from sbbp_cli.methods.sbbp.step import Setting, Step

CURE = "use `secant`, or decmsps with `schedule: sqrt`"
SMOOTH = {"problem": "lipschitz"}


def _assume_solution(setting: Setting) -> None:
    kind = setting.choices["stepsize"].kind
    setting.doubt_if_inconsistent(
        "stepsize", f"the projective step `{kind}` assumes a solution, and there is none", CURE
    )


def schedule_power(schedule: str | float) -> float:
    """The p in DecmSPS's λ_k = 1/(c(k + 1)^p), from a number or from the name of a schedule."""
    return {"constant": 0.0, "sqrt": 0.5}[schedule] if isinstance(schedule, str) else float(schedule)


@register("stepsize", "decmsps")
@lean
class DecmSPS(NamedTuple):
    """The decreasing mirror stochastic Polyak stepsize. Use the `sqrt` schedule if there may be no solution.

    t_k = λ_k u_k, u_k = min(μ(f_J − l*)/‖∇f_J‖², u_{k−1}), u_{−1} = γ_b/λ_0, λ_k = 1/(c(k+1)^p). The `schedule` is p;
    `constant` and `sqrt` stand for 0 and ½.
    """

    c: float
    lower_bound: float
    power: float
    least: Vector  # u_k

    @classmethod
    def create(
        cls,
        setting: Setting,
        c: Positive = 0.2,
        gamma_b: Positive = 100.0,
        schedule: Literal["constant", "sqrt"] | Annotated[float, Field(ge=0, le=1)] = "constant",
        lower_bound: float = 0.0,
    ) -> "DecmSPS":
        power = schedule_power(schedule)
        if power == 0:
            reason = "the constant schedule stalls or diverges on this inconsistent problem"
            setting.doubt_if_inconsistent("stepsize", reason, "use `sqrt`")
        return cls(c, lower_bound, power, cell(gamma_b * c))

    def next(self, step: Step) -> float:
        polyak = step.mu * (step.value - self.lower_bound) / step.norm2
        if polyak <= 0.0:  # l* is no lower bound for this batch; u_k = 0 would end all progress
            return 0.0
        self.least[0] = min(polyak, self.least[0])
        if self.power == 0.0:  # a general power takes as long as a small batch does
            return self.least[0] / self.c
        decay = math.sqrt(step.k + 1.0) if self.power == 0.5 else (step.k + 1.0) ** self.power
        return self.least[0] / (self.c * decay)


@register("stepsize", "msps")
@lean
class MSPS(NamedTuple):
    """The mirror stochastic Polyak stepsize, t = min(μ(f_J − l*)/(c‖∇f_J‖²), gamma_b)."""

    c: float
    cap: float
    lower_bound: float

    @classmethod
    def create(
        cls, setting: Setting, c: Positive = 1.0, gamma_b: Positive | None = None, lower_bound: float = 0.0
    ) -> "MSPS":
        return cls(c, gamma_b or math.inf, lower_bound)

    def next(self, step: Step) -> float:
        return min(step.mu * max(step.value - self.lower_bound, 0.0) / (self.c * step.norm2), self.cap)


@register("stepsize", "adasps", traits="ours")
@lean
class AdaSPS(NamedTuple):
    """Jiang and Stich's AdaSPS, mirror version: it slows down only as far as the problem is inconsistent.

    t_k = min(μΔ_k/(c‖∇f_J‖² √(Σ_{s≤k} Δ_s)), t_{k−1}) with Δ = f_J − l*. With `relative`, c is in units of
    1/√Δ_0, so that the rule does not depend on the scale of the data.
    """

    c: Vector
    relative: bool
    lower_bound: float
    total: Vector
    last: Vector

    @classmethod
    def create(cls, setting: Setting, c: Positive = 1.0, relative: bool = False, lower_bound: float = 0.0) -> "AdaSPS":
        return cls(cell(c), relative, lower_bound, cell(0.0), cell(math.inf))

    def next(self, step: Step) -> float:
        excess = step.value - self.lower_bound
        if excess <= 0.0:
            return 0.0
        if self.relative and self.total[0] == 0.0:
            self.c[0] /= math.sqrt(excess)
        self.total[0] += excess
        self.last[0] = min(step.mu * excess / (self.c[0] * step.norm2 * math.sqrt(self.total[0])), self.last[0])
        return self.last[0]


@register("stepsize", "exact", traits="projecting")
@lean
class Exact(NamedTuple):
    """The Bregman projection onto the paper's separating halfspace, or onto RBP's `tight` one, times `relax`."""

    tight: bool
    relax: float

    @classmethod
    def create(
        cls,
        setting: Setting,
        halfspace: Literal["paper", "tight"] = "paper",
        relax: Annotated[float, Field(gt=0, lt=2)] = 1.0,
    ) -> "Exact":
        if relax != 1 and "momentum" in setting.traits["update"]:
            raise Conflict(
                "stepsize", "the update `momentum` finds its own step, so `relax` has no effect", "remove it"
            )
        if relax > 1 and "quadratic" not in setting.traits["psi"]:
            cause = "`relax` above 1 is sure to bring x nearer only for a quadratic ψ"
            setting.advice.append(Conflict("stepsize", cause, "use euclidean or preconditioned"))
        if halfspace == "paper":
            setting.require("stepsize", **SMOOTH)
        _assume_solution(setting)
        return cls(halfspace == "tight", relax)

    def next(self, step: Step) -> float:
        return self.relax * step.project(step.tight_gap if self.tight else step.gap)


@register("stepsize", "block", needs=SMOOTH)
@lean
class Block(NamedTuple):
    """The block adaptive extrapolated stepsize, t = μ/(L_max · L_adapt)."""

    l_max: float

    @classmethod
    def create(cls, setting: Setting) -> "Block":
        _assume_solution(setting)
        return cls(setting.proximity.l_max)

    def next(self, step: Step) -> float:
        return step.mu * step.mean_norm2 / (self.l_max * step.norm2)


@register("stepsize", "dynamic")
@lean
class Dynamic(NamedTuple):
    """RBP's dynamic step, t = μ‖c‖²/‖A_iᵀc‖² with c = A_i x − P_Q(A_i x), summed over a batch."""

    @classmethod
    def create(cls, setting: Setting) -> "Dynamic":
        _assume_solution(setting)
        return cls()

    def next(self, step: Step) -> float:
        return step.mu * step.tight_gap / step.norm2


@register("stepsize", "constant", traits="fixed")
@lean
class Constant(NamedTuple):
    """The same t at every iteration."""

    t: Positive = 1.0

    def next(self, step: Step) -> float:
        return self.t


@register("stepsize", "lipschitz", traits="fixed", needs=SMOOTH)
@lean
class Lipschitz(NamedTuple):
    """t = factor · μ/L(τ), where L(τ) runs from L_max for one constraint to L_F for the full batch.

    L(τ) = q·L_F + (1 − q)·L_max with q = m(τ − 1)/(τ(m − 1)) is the expected smoothness of a uniform batch.
    """

    ratio: float

    @classmethod
    def create(cls, setting: Setting, factor: Positive = 1.0) -> "Lipschitz":
        m = setting.m
        tau = setting.tau
        proximity = setting.proximity
        q = m * (tau - 1) / (tau * (m - 1)) if tau > 1 else 0.0
        smoothness = q * proximity.l_full + (1 - q) * proximity.l_max if q else proximity.l_max
        return cls(factor / smoothness if smoothness else 0.0)

    def next(self, step: Step) -> float:
        return step.mu * self.ratio


@register("stepsize", "local_lipschitz", traits="fixed", needs=SMOOTH)
@lean
class LocalLipschitz(NamedTuple):
    """t = μ/L_i for a single constraint; for a batch, μ/Σ w_i L_i."""

    def next(self, step: Step) -> float:
        return step.mu / step.lipschitz if step.lipschitz > 0.0 else 0.0
