"""Between x and x*, for either form of ψ.

A ψ has `mu`, its modulus of strong convexity, `value(x)` and the mirror map `primal(z)` = ∇ψ*(z). If it also has
`slope(z)`, the mirror map's derivative, it is separable: its methods take one coordinate, and a sparse step stays
cheap. Otherwise they take whole vectors. Either may add `subgradient(x)`, the one of least norm, and
`bregman_distance(x, dual, y)`; those two run in Python, on vectors. A quadratic ψ may have its mirror map as the
matrix `linear_mirror`.
"""

from typing import Any

import numpy as np

from sbbp_cli.base.errors import Conflict, defined_at, is_built_in
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.machine_code import either, kernel
from sbbp_cli.base.kernels.vectors import Gradient, assign, dot

Mirror = Any  # any registered psi


def is_separable(psi: Mirror) -> bool:
    return hasattr(psi, "slope")


@kernel
def _step_each(psi: Mirror, t: float, direction: Gradient, dual: Vector, x: Vector) -> None:
    for p in range(direction.length()):
        j = direction.position(p)
        z = dual[j] - t * direction.values[j]
        dual[j] = z
        x[j] = psi.primal(z)


def _step_whole(psi: Mirror, t: float, direction: Gradient, dual: Vector, x: Vector) -> None:
    dual -= t * direction.values
    assign(x, psi.primal(dual.copy()))


@kernel
def _step_linear(psi: Mirror, t: float, direction: Gradient, dual: Vector, x: Vector) -> None:
    """x is moved, as computing it from x* would put the rounding errors of all steps on it."""
    for j in range(len(x)):
        dual[j] -= t * direction.values[j]
        x[j] -= t * dot(psi.linear_mirror[j], direction.values)


_step_vectors = either("linear_mirror", _step_linear, _step_whole)


def _step_other(psi: Mirror, t: float, direction: Gradient, dual: Vector, x: Vector) -> None:
    _step_vectors(psi, t, direction, dual, x)


mirror_step = either("slope", _step_each, _step_other)  # x* ← x* − t·direction and x ← ∇ψ*(x*)


@kernel
def _primal_each(psi: Mirror, array: Vector) -> None:
    for j in range(len(array)):
        array[j] = psi.primal(array[j])


@kernel
def _value_each(psi: Mirror, array: Vector) -> None:
    for j in range(len(array)):
        array[j] = psi.value(array[j])


def mirror_map(psi: Mirror, dual: Vector) -> Vector:
    """∇ψ*(x*)."""
    x = np.array(dual, dtype=np.float64, order="C")
    if not is_separable(psi):
        return np.asarray(psi.primal(x), dtype=np.float64)
    _primal_each(psi, x.reshape(-1))
    return x


def psi_value(psi: Mirror, x: Vector) -> Vector:
    """ψ along the last axis."""
    x = np.array(x, dtype=np.float64, order="C")
    if not is_separable(psi):
        return np.apply_along_axis(psi.value, -1, x)
    _value_each(psi, x.reshape(-1))
    return x.sum(axis=-1)


def bregman_distance(psi: Mirror, x: Vector, dual: Vector, y: Vector) -> Vector:
    """D(x, y) = ψ(y) − ψ(x) − ⟨x*, y − x⟩ for each of a stack of x."""
    if hasattr(psi, "bregman_distance"):
        return psi.bregman_distance(x, dual, y)
    return np.maximum(psi_value(psi, y) - psi_value(psi, x) - (dual * (y - x)).sum(axis=-1), 0.0)


def subgradient(psi: Mirror, x: Vector, key: str) -> Vector:
    """The x* of least norm with ∇ψ*(x*) = x, if there is one. `key` is what asks for it."""
    if hasattr(psi, "subgradient"):
        with np.errstate(all="ignore"):
            return np.apply_along_axis(psi.subgradient, -1, x.copy())
    if not is_separable(psi):
        raise Conflict(key, "needs ψ's subgradient of least norm; add a method `subgradient(x)` to the plug-in")
    # The mirror map rises, so bisect for the least |z| that gets there. Positive floats are ordered as their bits.
    sign = np.sign(x - mirror_map(psi, np.zeros_like(x)))
    short, far = np.zeros(x.shape, np.int64), np.full(x.shape, 1e300).view(np.int64)
    while (far - short > 1).any():
        middle = short + (far - short) // 2
        reached = sign * (mirror_map(psi, sign * middle.view(np.float64)) - x) >= 0
        short, far = np.where(reached, short, middle), np.where(reached, middle, far)
    return sign * far.view(np.float64)


Start = str | tuple[float, ...] | None


def starting_point(start: Start, n: int, seed: int) -> Vector:
    if start in (None, "zero"):
        return np.zeros(n)
    x = np.random.default_rng([seed, n]).standard_normal(n) if start == "random" else np.array(start)
    if len(x) != n:
        raise Conflict("start", f"has {len(x)} entries; give one for each of the n = {n} unknowns")
    return x


def starting_pair(psi: Mirror, start: Start, n: int, seed: int) -> tuple[Vector, Vector]:
    x = starting_point(start, n, seed)
    if start in (None, "zero"):
        return mirror_map(psi, x), x
    dual = subgradient(psi, x, "start")
    if np.isfinite(dual).all() and np.allclose(
        mirror_map(psi, dual), x, rtol=1e-7, atol=1e-9 * np.abs(dual).clip(max=1e3).max()
    ):
        return x, dual
    if start != "random":
        if hasattr(psi, "subgradient") and not is_built_in(type(psi)):
            place = defined_at(psi.subgradient)
            raise Conflict(
                "start", f"{place}: primal(subgradient(x)) is not x; correct that, or start inside ψ's domain"
            )
        raise Conflict(
            "start", "lies where ψ has no subgradient; keep within ψ's bounds, or strictly inside the simplex"
        )
    x = mirror_map(psi, x)  # the mirror map brings any point into ψ's domain
    return x, subgradient(psi, x, "start")
