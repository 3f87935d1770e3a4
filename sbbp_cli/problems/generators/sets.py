"""Intersections of convex sets: balls, boxes, halfspaces and hyperplanes."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.memory import require_memory
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Amount, Bound, Count, Model, NonNegative, Positive
from sbbp_cli.problems.inputs import is_empty
from sbbp_cli.problems.problem import Problem

KEYS = {
    "ball": ("center", "radius"),
    "box": ("lower", "upper"),
    "halfspace": ("normal", "offset"),
    "hyperplane": ("normal", "offset"),
}


class ListedSet(Model):
    """‖x − center‖ ≤ radius, lower ≤ x ≤ upper, ⟨normal, x⟩ ≤ offset or ⟨normal, x⟩ = offset."""

    kind: Literal["ball", "box", "halfspace", "hyperplane"]
    center: list[float] | None = None
    radius: NonNegative | None = None
    lower: list[Bound] | None = None
    upper: list[Bound] | None = None
    normal: list[float] | None = None
    offset: float | None = None


class SetBlock(NamedTuple):
    """One convex set: normal·x lies within `radius` of the box from `lower` to `upper`."""

    normal: Vector | None  # None stands for the identity
    lower: Vector
    upper: Vector
    radius: float = 0.0


@register("problem", "sets")
def sets(
    rng: np.random.Generator,
    n: Count,
    sets: Annotated[list[ListedSet], Field(min_length=1)] | None = None,
    balls: Amount = 0,
    boxes: Amount = 0,
    halfspaces: Amount = 0,
    hyperplanes: Amount = 0,
    consistent: bool = True,
    margin: Positive = 0.1,
) -> Problem:
    """The listed `sets`, or random balls, boxes, halfspaces and hyperplanes that do or do not meet."""
    counts = dict(zip(KEYS, (balls, boxes, halfspaces, hyperplanes), strict=True))
    if bool(sets) == any(counts.values()):
        raise ParameterError("sets", "give either this list or counts of balls, boxes, halfspaces and hyperplanes")
    if sets:
        return _stack_sets([_listed(item, n, f"sets.{i}") for i, item in enumerate(sets)], n, None)
    if not consistent and sum(counts.values()) < 2:
        raise ParameterError("consistent", "false needs at least two sets; add one")
    require_memory((100.0 * n + 1000) * sum(counts.values()), "this collection of sets", "lower n or the counts")
    kinds = [kind for kind, count in counts.items() for _ in range(count)]
    return _stack_sets(_random(rng, kinds, n, margin if consistent else -margin), n, consistent)


def _listed(item: ListedSet, n: int, where: str) -> SetBlock:
    given = {key: np.array(value, dtype=float) for key, value in item if key != "kind" and value is not None}
    if set(given) != set(KEYS[item.kind]):
        raise ParameterError(where, f"a {item.kind} takes {' and '.join(KEYS[item.kind])}; give just those")
    for key, value in given.items():
        if value.ndim and len(value) != n:
            raise ParameterError(f"{where}.{key}", f"has {len(value)} entries; give n = {n}")
    first, second = (given[key] for key in KEYS[item.kind])
    if item.kind == "ball":
        return SetBlock(None, first, first, float(second))
    if item.kind == "box":
        if is_empty(first, second).any():
            raise ParameterError(f"{where}.upper", "makes the box empty; every entry should be at least lower's")
        return SetBlock(None, first, second)
    if not first.any():
        raise ParameterError(f"{where}.normal", "is zero; give a direction")
    return _flat(item.kind, first, float(second))


def _flat(kind: str, normal: Vector, offset: float) -> SetBlock:
    return SetBlock(normal, np.array([offset if kind == "hyperplane" else -np.inf]), np.array([offset]))


def _random(rng: np.random.Generator, kinds: list[str], n: int, margin: float) -> list[SetBlock]:
    """Set i lies in the halfspace ⟨u_i, x − p⟩ ≤ margin·‖u_i‖, and touches its boundary.

    With a positive margin every set holds p. With a negative one no point is in all, since the u_i add up to 0.
    """
    point = rng.standard_normal(n)
    normals = rng.standard_normal((len(kinds), n))
    if margin < 0:
        normals -= normals.mean(axis=0)
    blocks = []
    for kind, normal in zip(kinds, normals / np.linalg.norm(normals, axis=1, keepdims=True), strict=True):
        edge = point + margin * normal
        size = abs(margin) + rng.uniform(1, 2)
        if kind == "ball":
            blocks.append(SetBlock(None, edge - size * normal, edge - size * normal, size))
        elif kind == "box":
            far = edge - size * np.sign(normal)
            blocks.append(SetBlock(None, np.minimum(edge, far), np.maximum(edge, far)))
        else:
            blocks.append(_flat(kind, normal, normal @ (point if kind == "hyperplane" and margin > 0 else edge)))
    return blocks


def _stack_sets(blocks: list[SetBlock], n: int, consistent: bool | None) -> Problem:
    from scipy import sparse

    identity = sparse.eye_array(n, format="csr")
    normals, lower, upper, radius = zip(*blocks, strict=True)
    matrix = sparse.vstack([identity if normal is None else sparse.csr_array(normal[None]) for normal in normals])
    heights = [len(side) for side in lower]
    problem = Problem(matrix, np.concatenate(lower), np.concatenate(upper), block_rows=heights, radius=radius)
    problem.consistent = consistent
    problem.orthonormal_blocks = True
    return problem
