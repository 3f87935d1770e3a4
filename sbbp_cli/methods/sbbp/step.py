"""What a part is told: once when it is created (Setting), and at each iteration (Step)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.vectors import DenseVector, Gradient
from sbbp_cli.base.registry import Choice
from sbbp_cli.methods.sbbp.duality import Mirror, mirror_step
from sbbp_cli.methods.sbbp.projection import projection_length
from sbbp_cli.methods.sbbp.traits import require
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.constraints import Batch
from sbbp_cli.problems.proximity import Proximity


@dataclass
class Setting:
    proximity: Proximity
    tau: int
    seed: int
    choices: dict[str, Choice] = field(default_factory=dict)  # by family
    traits: dict[str, set[str]] = field(default_factory=dict)  # by key of the method
    advice: list[Conflict] = field(default_factory=list)  # what will run, but without a guarantee
    problem_was_read: bool = False  # by a part, which may then read rows that sbbp does not count
    start: Vector = field(default_factory=lambda: np.zeros(0))  # x_0, once ψ exists

    @property
    def problem(self) -> BaseProblem:
        """The constraints that the method works on, read-only."""
        self.problem_was_read = True
        return self.proximity.problem.read_only_copy()

    @property
    def m(self) -> int:
        """The number of constraints."""
        return self.proximity.problem.m

    @property
    def n(self) -> int:
        return self.proximity.problem.n

    @property
    def lipschitz(self) -> Vector:
        """L_i, shape (m,)."""
        return self.proximity.lipschitz

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def require(self, who: str, **needs: str) -> None:
        require(who, needs, self.traits, self.choices)

    def doubt_if_inconsistent(self, key: str, cause: str, fix: str) -> None:
        if self.proximity.problem.consistent is False and "discarding" not in self.traits["sampling"]:
            self.advice.append(Conflict(key, cause, fix))


class Preparation(NamedTuple):
    """Another method that an update wants run first, within the same budget."""

    method: dict[str, Any]
    result: Callable[[Proximity, Vector], Proximity | None]  # the constraints to go on with, once x is good enough


@lean
class Step(NamedTuple):
    """Iteration k before its move. Sums run over the batch J, with weights w_i that add up to one."""

    k: int
    size: int  # |J|
    norm2: float  # ‖∇f_J‖²
    l_adapt: float  # norm2/mean_norm2
    value: float  # f_J = Σ w_i f_i
    mean_norm2: float  # Σ w_i ‖∇f_i‖²
    gap: float  # Σ w_i ‖∇f_i‖²/L_i = ⟨∇f_J, x⟩ − β_k
    tight_gap: float  # the same for RBP's halfspace, Σ w_i ‖c_i‖²
    lipschitz: float  # Σ w_i L_i
    mu: float
    psi: Mirror
    x: Vector
    dual: Vector
    gradient: Gradient  # `gradient.values` is ∇f_J
    batch: Batch
    constraints: Any

    def project(self, gap: float) -> float:
        """The stepsize that lands on the hyperplane {y : ⟨∇f_J, x − y⟩ = gap}."""
        return projection_length(self.psi, self.dual, self.x, self.gradient, self.norm2, gap)

    def descend(self, t: float) -> None:
        """x* ← x* − t∇f_J, and x ← ∇ψ*(x*)."""
        mirror_step(self.psi, t, self.gradient, self.dual, self.x)

    def shift_dual(self, change: Vector) -> None:
        """x* ← x* + change, and x ← ∇ψ*(x*)."""
        if change.shape != self.x.shape:
            raise ValueError("the update called shift_dual with another shape than (n,); pass one like step.x")
        mirror_step(self.psi, -1.0, DenseVector(change), self.dual, self.x)
