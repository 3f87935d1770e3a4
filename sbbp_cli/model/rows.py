"""Constraints that are rows of a matrix, in compiled code.

Constraint i is a block of rows A_i with a set Q_i: a box [lower, upper] widened by a ball of radius r_i.
That one form is a point, a halfspace, a slab, a box or a ball. With d_i = scale_i · dist(A_i x, Q_i),
f_i(x) = ½d_i², which turns linear beyond d_i = δ (Huber; δ = ∞ in the paper).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sbbp_cli.kernels.arrays import Indices, Vector, read_only
from sbbp_cli.kernels.cache import address_of
from sbbp_cli.kernels.calls import kernel
from sbbp_cli.kernels.intrinsics import call_linked, prefetch
from sbbp_cli.kernels.jit import compiled, compiled_methods
from sbbp_cli.kernels.rows import Rows, rows_of
from sbbp_cli.kernels.vectors import clip
from sbbp_cli.model.batch import Batch, Sums, require_numbers, with_norm
from sbbp_cli.model.problem import Problem


@compiled_methods
class RowConstraints(NamedTuple):
    """m blocks with M rows in all."""

    rows: Rows
    starts: Indices  # (m + 1,) block i has the rows starts[i] to starts[i + 1]
    lower: Vector  # (M,)
    upper: Vector  # (M,)
    radius: Vector  # (m,) zero for single rows
    scale: Vector  # (m,)
    lipschitz: Vector  # (m,) L_i = scale_i² ‖A_i‖²
    weights: Vector  # (m,) w_i, up to a factor
    delta: float
    address: int = 0  # of `gradient_of_rows` or `gradient_of_blocks`

    @classmethod
    def of(cls, problem: Problem, tables: Sequence[Vector], delta: float, batch: Batch) -> "RowConstraints":
        """`tables` are the scales, the L_i and the weights."""
        sets = map(read_only, (problem.starts, problem.lower, problem.upper, problem.radius))
        unlinked = cls._make([rows_of(problem.matrix), *sets, *tables, delta, 0])
        gradient = gradient_of_rows if problem.single_rows else gradient_of_blocks
        return unlinked._replace(address=address_of(gradient, unlinked, batch, 1, batch.gradient.values))

    def gradient(self, batch: Batch, size: int, x: Vector) -> Sums:
        return call_linked(self.address, (self, batch, int(size), x), (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))

    @kernel
    def violations(self, batch: Batch, indices: Indices, x: Vector, out: Vector) -> None:
        require_numbers(indices, len(indices), len(self.scale))
        if len(out) < len(indices) or len(x) != len(batch.gradient.values):
            raise IndexError("violations takes the whole of x, and an array with room for each of the indices")
        single_rows = len(self.scale) == len(self.lower)
        if single_rows:
            self.rows.multiply(indices, 0, len(indices), x, out)
        for p in range(len(indices)):
            i = indices[p]
            if single_rows:
                batch.products[0] = out[p]
            else:
                multiply_block(self, batch, i, 0, x)
            out[p] = self.scale[i] * set_residual(self, i, batch.products, 0, batch.slopes)
            batch.visited[0] += self.starts[i + 1] - self.starts[i]


@compiled
def multiply_block(constraints: RowConstraints, batch: Batch, i: int, place: int, x: Vector) -> int:
    """Fill in `rows` and `products` for block i from `place` on, and return where they end."""
    first, height = constraints.starts[i], constraints.starts[i + 1] - constraints.starts[i]
    for r in range(height):
        batch.rows[place + r] = first + r
    constraints.rows.multiply(batch.rows, place, place + height, x, batch.products)
    return place + height


@compiled
def set_residual(constraints: RowConstraints, i: int, y: Vector, place: int, out: Vector) -> float:
    """Write y − P_{Q_i}(y) for the block that starts at `place`, and return its norm."""
    first, height = constraints.starts[i], constraints.starts[i + 1] - constraints.starts[i]
    norm2 = 0.0
    for r in range(height):
        excess = y[place + r] - clip(y[place + r], constraints.lower[first + r], constraints.upper[first + r])
        out[place + r] = excess
        norm2 += excess * excess
    norm, radius = math.sqrt(norm2), constraints.radius[i]
    if radius == 0.0:
        return norm
    shrink = 0.0 if norm <= radius else 1.0 - radius / norm
    for r in range(height):
        out[place + r] *= shrink
    return shrink * norm


@compiled
def total_weight(constraints: RowConstraints, batch: Batch, size: int) -> float:
    total = 0.0
    for p in range(size):
        total += constraints.weights[batch.blocks[p]]
    return total


def gradient_of_blocks(constraints: RowConstraints, batch: Batch, size: int, x: Vector) -> Sums:
    """Put ∇f_J(x) in `batch.gradient`, a block at a time, while the block's rows are in the nearest cache."""
    require_numbers(batch.blocks, size, len(constraints.scale))
    batch.gradient.clear()
    unit = 1.0 / total_weight(constraints, batch, size)
    value = mean_norm2 = gap = tight_gap = lipschitz = 0.0
    scratch, place = batch.scratch, 0
    for p in range(size):
        i = batch.blocks[p]
        weight, scale = unit * constraints.weights[i], constraints.scale[i]
        end = multiply_block(constraints, batch, i, place, x)
        distance = scale * set_residual(constraints, i, batch.products, place, batch.slopes)
        pull = clip(distance, 0.0, constraints.delta)
        factor = scale * scale * pull / distance if distance != 0.0 else 0.0
        for r in range(place, end):
            batch.slopes[r] *= factor
        lipschitz += weight * constraints.lipschitz[i]
        if distance != 0.0:
            scratch.clear()
            constraints.rows.accumulate(batch.rows, batch.slopes, place, end, scratch)
            norm2 = 0.0
            for q in range(scratch.length()):
                j = scratch.position(q)
                norm2 += scratch.values[j] * scratch.values[j]
                batch.gradient.add(j, weight * scratch.values[j])
            value += weight * pull * (distance - 0.5 * pull)
            mean_norm2 += weight * norm2
            gap += weight * norm2 / constraints.lipschitz[i]
            tight_gap += weight * pull * distance
        place = end
    batch.visited[0] += place
    return with_norm(batch, (value, mean_norm2, gap, tight_gap, lipschitz))


def gradient_of_rows(constraints: RowConstraints, batch: Batch, size: int, x: Vector) -> Sums:
    """The same for single rows, where ‖∇f_i‖² = L_i · pull² needs no ∇f_i, so violated rows are added in one go."""
    require_numbers(batch.blocks, size, len(constraints.scale))
    batch.gradient.clear()
    unit = 1.0 / total_weight(constraints, batch, size)
    value = mean_norm2 = gap = tight_gap = lipschitz = 0.0
    violated = 0
    for p in range(size):  # they arrive while the rows are multiplied
        for table in (constraints.lower, constraints.upper, constraints.scale, constraints.lipschitz):
            prefetch(table, batch.blocks[p])
    constraints.rows.multiply(batch.blocks, 0, size, x, batch.products)
    batch.visited[0] += size
    for p in range(size):
        i, y = batch.blocks[p], batch.products[p]
        weight, scale = unit * constraints.weights[i], constraints.scale[i]
        distance = scale * (y - clip(y, constraints.lower[i], constraints.upper[i]))
        pull = clip(distance, -constraints.delta, constraints.delta)
        batch.slopes[p] = scale * pull
        # Written always and kept only if violated: which rows are is a coin toss, and so would a branch be.
        batch.active[violated], batch.coefficients[violated] = i, weight * scale * pull
        violated += pull != 0.0
        value += weight * pull * (distance - 0.5 * pull)
        mean_norm2 += weight * pull * pull * constraints.lipschitz[i]
        gap += weight * pull * pull
        tight_gap += weight * pull * distance
        lipschitz += weight * constraints.lipschitz[i]
    constraints.rows.accumulate(batch.active, batch.coefficients, 0, violated, batch.gradient)
    return with_norm(batch, (value, mean_norm2, gap, tight_gap, lipschitz))
