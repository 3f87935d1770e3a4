"""The set that a ψ confines x to. A method with such a ψ seeks the least F within that set."""

import math
from dataclasses import dataclass

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.sbbp.duality import is_separable, mirror_map

FAR_OUT = (1e100, 1e150)  # two values of x*; where ∇ψ* is the same at both, it has run into a bound


@dataclass(frozen=True)
class Domain:
    """The box lower ≤ x_j ≤ upper, or else the simplex."""

    lower: float = 0.0
    upper: float = 1.0
    is_simplex: bool = False

    def project(self, x: Vector) -> Vector:
        """The point of the set that is nearest to x."""
        if not self.is_simplex:
            return np.clip(x, self.lower, self.upper)
        # The nearest point is max(x − θ, 0). θ is the largest of (sum of the k largest entries − 1)/k.
        sums = np.cumsum(np.sort(x)[::-1])
        threshold = ((sums - 1) / np.arange(1, len(x) + 1)).max()
        return np.maximum(x - threshold, 0.0)

    def contains(self, x: Vector) -> bool:
        return bool(np.linalg.norm(self.project(x) - x) <= 1e-12 * np.linalg.norm(x))


def domain_of(assembly: Assembly) -> Domain | None:
    """Where the method's ψ keeps x; None if x may lie anywhere.

    Raises ParameterError for a plug-in's ψ that says that it confines x, but whose set cannot be found out.
    """
    psi = assembly.parts.psi
    if psi is None:
        return None
    if "entropy" in assembly.traits["psi"]:
        return Domain(is_simplex=True)
    if is_separable(psi):
        box = Domain(_bound(psi, -1.0), _bound(psi, 1.0))
        if math.isfinite(box.lower) or math.isfinite(box.upper):
            return box
    elif "bounded" in assembly.traits["psi"]:
        raise ParameterError("metrics", "F̄ is unknown within this ψ's own set", "record `F` in place of `F_gap`")
    return None


def _bound(psi: object, sign: float) -> float:
    """The bound of a separable ψ in the direction of `sign`, which is infinite if it has none."""
    try:
        with np.errstate(all="ignore"):
            near, far = mirror_map(psi, sign * np.array(FAR_OUT))
    except OverflowError:  # as math.exp raises
        return sign * math.inf
    if near == far:
        return float(far)
    return sign * math.inf
