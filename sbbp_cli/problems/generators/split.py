"""Random split feasibility problems (Section 6.2 of the paper)."""

from typing import Annotated, Literal

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Indices, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative, OneOrMany
from sbbp_cli.problems.generators.random_data import gaussian_matrix, sparse_vector
from sbbp_cli.problems.problem import Problem


@register("problem", "split")
def split(
    rng: np.random.Generator,
    rows: Count,
    n: Count,
    block_rows: Annotated[list[Count], OneOrMany] = [10],  # noqa: B006 (a default of the config, never changed)
    sparsity: Count | None = None,
    sigma: NonNegative = 0.01,
    consistent: bool = True,
    set: Literal["ball", "box", "point"] = "ball",
) -> Problem:
    """A_i x ∈ Q_i for blocks of a Gaussian matrix, with Q_i around measurements that carry noise sigma."""
    if not consistent and (rows <= n or sigma == 0):
        raise ParameterError("consistent", "false needs rows > n and sigma > 0, or there is a solution; raise them")
    solution = sparse_vector(rng, n, sparsity)
    matrix = gaussian_matrix(rng, rows, n)
    heights = _heights(block_rows, rows)
    clean = matrix @ solution
    draw = rng.standard_normal(rows)
    if not consistent:  # b is σ√M from the range of A, and the sets reach half as far
        centre = clean + sigma * np.sqrt(rows) * _unit_left_null_vector(matrix, draw)
        reach = sigma / 2
    elif set == "point":
        centre = clean
        reach = 0.0
    else:  # x̂ lies on the boundary of every set
        centre = clean + sigma * np.sign(draw)
        reach = sigma
    half_width = reach * (set == "box")
    radius = reach * np.sqrt(heights) * (set == "ball")
    problem = Problem(
        matrix, centre - half_width, centre + half_width, block_rows=heights, radius=radius, solution=solution
    )
    problem.consistent = consistent
    problem.clean = clean
    return problem


def _heights(block_rows: list[int], rows: int) -> Indices:
    """The given sizes, repeated until the rows run out; the last block may be short."""
    if sum(block_rows) > rows:
        raise ParameterError("block_rows", f"adds up to more than the {rows} rows; lower it")
    ends = np.cumsum(np.tile(block_rows, -(-rows // sum(block_rows))))
    return np.diff([0, *ends[ends < rows], rows])


def _unit_left_null_vector(matrix: Vector, v: Vector) -> Vector:
    """Two projections through the normal equations: as accurate as QR here, in a fraction of its time."""
    gram = matrix.T @ matrix
    for _ in range(2):
        v = v - matrix @ np.linalg.solve(gram, v @ matrix)
    return v / np.linalg.norm(v)
