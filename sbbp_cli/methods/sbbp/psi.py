"""The outer functions ψ: first those given one coordinate at a time, then those that take whole vectors."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.vectors import clip
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Bound, Count, NonNegative, Shape
from sbbp_cli.methods.sbbp.step import Setting


@register("psi", "euclidean", traits="separable quadratic")
@lean
class Euclidean(NamedTuple):
    """ψ = ½‖x‖²: orthogonal projections."""

    mu: float = 1.0

    @classmethod
    def create(cls, setting: Any) -> "Euclidean":
        return cls()

    def value(self, x: float) -> float:
        return 0.5 * x * x

    def primal(self, z: float) -> float:
        return z

    def slope(self, z: float) -> float:
        return 1.0

    def subgradient(self, x: Vector) -> Vector:
        return x

    def bregman_distance(self, x: Vector, dual: Vector, y: Vector) -> Vector:
        return 0.5 * ((y - x) ** 2).sum(axis=-1)


@register("psi", "elastic_net", traits="separable")
@lean
class ElasticNet(NamedTuple):
    """ψ = lam·‖x‖₁ + ½‖x‖²: the mirror map is soft thresholding, so iterates are sparse."""

    lam: float
    mu: float = 1.0

    @classmethod
    def create(cls, setting: Any, lam: NonNegative = 1.0) -> "ElasticNet":
        return cls(lam)

    def value(self, x: float) -> float:
        return self.lam * abs(x) + 0.5 * x * x

    def primal(self, z: float) -> float:
        return z - clip(z, -self.lam, self.lam)

    def slope(self, z: float) -> float:
        return 1.0 if abs(z) > self.lam else 0.0

    def subgradient(self, x: Vector) -> Vector:
        return x + self.lam * np.sign(x)

    def bregman_distance(self, x: Vector, dual: Vector, y: Vector) -> Vector:
        """Without the definition's cancellation, which would leave nothing below 1e-16."""
        return (0.5 * (y - x) ** 2 + (self.lam * np.abs(y) - np.clip(dual, -self.lam, self.lam) * y)).sum(axis=-1)


@register("psi", "bounded_elastic_net", traits="separable bounded ours")
@lean
class BoundedElasticNet(NamedTuple):
    """The elastic net on the box lower ≤ x_j ≤ upper, which every iterate then obeys; nonnegative by default."""

    lam: float
    lower: float
    upper: float
    mu: float = 1.0

    @classmethod
    def create(
        cls, setting: Any, lam: NonNegative = 1.0, lower: Bound = 0.0, upper: Bound = math.inf
    ) -> "BoundedElasticNet":
        if not lower < upper:
            raise ParameterError("upper", f"should be above lower ({lower:g}), not {upper:g}")
        return cls(lam, lower, upper)

    def value(self, x: float) -> float:
        return self.lam * abs(x) + 0.5 * x * x

    def primal(self, z: float) -> float:
        return clip(z - clip(z, -self.lam, self.lam), self.lower, self.upper)

    def slope(self, z: float) -> float:
        x = z - clip(z, -self.lam, self.lam)
        return 1.0 if (x != 0.0) & (x > self.lower) & (x < self.upper) else 0.0


@kernel
def _shorten_groups(z: Vector, size: int, by: float) -> None:
    """Take `by` off each group's length, down to zero. A zero group stays zero."""
    for first in range(0, len(z), size):
        last = min(first + size, len(z))
        norm2 = 0.0
        for j in range(first, last):
            norm2 += z[j] * z[j]
        factor = max(1.0 - by / math.sqrt(norm2), 0.0) if norm2 > 0.0 else 0.0
        for j in range(first, last):
            z[j] *= factor


@register("psi", "group", traits="ours")
class Group(NamedTuple):
    """ψ = lam·Σ‖x_g‖₂ + ½‖x‖² over consecutive groups of `size`, so whole groups are zero. The last may be short."""

    lam: float
    size: int
    mu: float = 1.0

    @classmethod
    def create(cls, setting: Setting, size: Count, lam: NonNegative = 1.0) -> "Group":
        if size > setting.n:
            raise ParameterError("size", f"{size} is above the number of unknowns, n = {setting.n}; lower it")
        return cls(lam, size)

    def value(self, x: Vector) -> float:
        return self.lam * np.sqrt(np.add.reduceat(x * x, np.arange(0, len(x), self.size))).sum() + 0.5 * x @ x

    def primal(self, z: Vector) -> Vector:
        _shorten_groups(z, self.size, self.lam)
        return z

    def subgradient(self, x: Vector) -> Vector:
        _shorten_groups(x, self.size, -self.lam)
        return x


@register("psi", "nuclear", traits="ours")
@dataclass(frozen=True)
class Nuclear:
    """ψ = lam·‖X‖_* + ½‖x‖² for x read by rows as a matrix X of that `shape`, so iterates have low rank."""

    lam: float
    shape: tuple[int, ...]
    mu: float = 1.0

    @classmethod
    def create(cls, setting: Setting, shape: Shape, lam: NonNegative = 1.0) -> "Nuclear":
        if math.prod(shape) != setting.n:
            raise ParameterError("shape", f"has {math.prod(shape)} entries, and x has n = {setting.n}; make them agree")
        return cls(lam, tuple(shape))

    def value(self, x: Vector) -> float:
        if not np.isfinite(x).all():
            return math.inf
        return self.lam * np.linalg.norm(x.reshape(self.shape), "nuc") + 0.5 * x @ x

    def primal(self, z: Vector) -> Vector:
        if not np.isfinite(z).all():  # a diverged run, on which the SVD would raise
            return z
        u, sigma, vt = np.linalg.svd(z.reshape(self.shape), full_matrices=False)
        return ((u * np.maximum(sigma - self.lam, 0.0)) @ vt).ravel()

    def subgradient(self, x: Vector) -> Vector:
        u, sigma, vt = np.linalg.svd(x.reshape(self.shape), full_matrices=False)
        kept = sigma > sigma[0] * max(self.shape) * np.finfo(float).eps
        return x + self.lam * (u[:, kept] @ vt[kept]).ravel()


@register("psi", "entropy", traits="bounded ours")
class Entropy(NamedTuple):
    """ψ = Σ x_j log x_j on the simplex, which every iterate then lies in. x* = 0 is its centre."""

    mu: float = 1.0

    @classmethod
    def create(cls, setting: Setting) -> "Entropy":
        return cls()

    def value(self, x: Vector) -> float:
        return math.inf if (x < 0).any() else float(x[x > 0] @ np.log(x[x > 0]))

    def primal(self, z: Vector) -> Vector:
        x = np.exp(z - z.max())
        return x / x.sum()

    def subgradient(self, x: Vector) -> Vector:
        return np.log(x) - np.log(x).mean()
