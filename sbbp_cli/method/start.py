"""x_0 and x*_0."""

import numpy as np

from sbbp_cli.errors import Conflict, defined_at
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.kernels.jit import is_built_in
from sbbp_cli.method.duality import Mirror, mirror_map, subgradient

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
