"""Constraints as the loop sees them: what they say about a mini-batch J.

Constraint i is a block of rows A_i with a set Q_i: a box [lower, upper] widened by a ball of radius r_i.
That one form is a point, a halfspace, a slab, a box or a ball. With d_i = scale_i · dist(A_i x, Q_i),
f_i(x) = ½d_i², which turns linear beyond d_i = δ (Huber; δ = ∞ in the paper).
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from sbbp_cli.base.kernels.arrays import Indices, Vector, read_only
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import address_of, call_linked, kernel
from sbbp_cli.base.kernels.rows import Rows, prefetch, rows_of
from sbbp_cli.base.kernels.vectors import DenseVector, Gradient, Random, SparseVector, clip, squared_norm
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.problem import Problem

UNCACHED = 2**20  # entries of a matrix; a smaller one stays in some cache as a whole
WHOLE = 64  # a batch of up to this many times the nearest cache stays in the second one
UNDERFLOW = 1e-300  # a squared gradient norm this small counts as zero

Sums = tuple[float, float, float, float, float, float, float]  # the fields of Step from `norm2` to `lipschitz`


@lean
class Batch(NamedTuple):
    """Work space. Arrays are indexed by place in the batch; those from `rows` to `coefficients` serve a matrix."""

    blocks: Indices  # J, filled in by the sampler
    rows: Indices  # the rows of those blocks
    products: Vector  # A_J x
    slopes: Vector  # ∇f_i = A_iᵀ slopes_i
    active: Indices  # the rows that enter the gradient,
    coefficients: Vector  # and their factors
    gradient: Gradient
    scratch: Gradient
    random: Random
    visited: Indices  # (1,) rows read so far

    @classmethod
    def allocate(cls, m: int, total_rows: int, n: int, seed: int, sparse: bool) -> "Batch":
        space = np.empty((6, total_rows))  # in one piece, as the system provides a large one far faster
        products, slopes, coefficients = space[:3]
        blocks, rows, active = space[3:].view(np.int64)
        blocks = blocks[:m]
        vectors = [SparseVector.zeros(n) if sparse else DenseVector.zeros(n) for _ in range(2)]
        rows = blocks if m == total_rows else rows
        visited = np.zeros(1, np.int64)
        random = Random(np.array([seed], np.uint64))
        return cls(blocks, rows, products, slopes, active, coefficients, vectors[0], vectors[1], random, visited)


class Constraints(Protocol):
    """Both methods add the rows that they read to `batch.visited`."""

    @property
    def starts(self) -> Indices:
        """Constraint i has the rows starts[i] to starts[i + 1]."""

    def gradient(self, batch: Batch, size: int, x: Vector) -> Sums:
        """Put ∇f_J(x) in `batch.gradient`, for the first `size` of `batch.blocks`."""

    def violations(self, batch: Batch, indices: Indices, x: Vector, out: Vector) -> None:
        """out[p] = √(2f_i(x)) for i = indices[p], before any Huber cap; under `distance` that is dist(x, C_i)."""


@kernel
def require_numbers(indices: Indices, count: int, m: int) -> None:
    """Rows are read without checking their numbers, and a user's sampler can be wrong."""
    valid = 1 <= count <= len(indices)
    for p in range(count if valid else 0):
        valid &= (indices[p] >= 0) & (indices[p] < m)
    if not valid:
        raise IndexError("a sampler should give 1 to m constraints, each numbered from 0 to m - 1")


@compiled
def _require_room(constraints: Any, batch: Batch, indices: Indices, x: Vector, out: Vector) -> None:
    require_numbers(indices, len(indices), len(constraints.scale))
    if len(out) < len(indices) or len(x) != len(batch.gradient.values):
        raise IndexError("violations takes the whole of x, and an array with room for each of the indices")


@compiled
def with_norm(batch: Batch, sums: tuple[float, float, float, float, float]) -> Sums:
    """All the sums, given those from `value` on."""
    norm2 = squared_norm(batch.gradient)
    return (0.0 if norm2 < UNDERFLOW else norm2, norm2 / sums[1] if sums[1] else 0.0, *sums)


@lean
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
    unmeasured: Vector  # (2, m) the memory of `scale` and `lipschitz` while zeros stand for unknown norms; or empty
    normalises: bool
    piece: int  # the rows that fit into the nearest cache
    address: int = 0  # of one of the functions `gradient_of_…`

    @classmethod
    def of(
        cls,
        problem: Problem,
        known: Sequence[Vector] | None,
        normalises: bool,
        weights: Vector,
        delta: float,
        batch: Batch,
    ) -> "RowConstraints":
        """`known` are the scales and the L_i. Without them, each row is measured when it is first drawn."""
        unmeasured = np.zeros((2, 0 if known else problem.m))
        arrays = map(read_only, (problem.starts, problem.lower, problem.upper, problem.radius, *(known or unmeasured)))
        rows = rows_of(problem.matrix)
        unlinked = cls._make([rows, *arrays, weights, delta, unmeasured, normalises, rows.at_once(), 0])
        gradient = gradient_of_blocks
        if problem.single_rows:
            gradient = gradient_of_many_rows if problem.matrix.size >= UNCACHED else gradient_of_rows
        return unlinked._replace(address=address_of(gradient, unlinked, batch, 1, batch.gradient.values))

    def gradient(self, batch: Batch, size: int, x: Vector) -> Sums:
        return call_linked(self.address, (self, batch, int(size), x), (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))

    @kernel
    def violations(self, batch: Batch, indices: Indices, x: Vector, out: Vector) -> None:
        _require_room(self, batch, indices, x, out)
        single_rows = len(self.scale) == len(self.lower)
        if single_rows:
            self.rows.multiply(indices, 0, len(indices), x, out)
            measure_rows(self, indices, 0, len(indices))
        for p in range(len(indices)):
            i = indices[p]
            if single_rows:
                batch.products[0] = out[p]
            else:
                multiply_block(self, batch, i, 0, x)
            out[p] = self.scale[i] * set_residual(self, i, batch.products, 0, batch.slopes)
            batch.visited[0] += self.starts[i + 1] - self.starts[i]


@compiled
def measure_rows(constraints: RowConstraints, indices: Indices, first: int, last: int) -> None:
    tables = constraints.unmeasured
    for p in range(first, last if tables.shape[1] else 0):
        i = indices[p]
        if tables[0, i] == 0.0:
            norm2 = constraints.rows.row_norm2(i)
            if norm2 != 0.0:
                tables[0, i] = 1.0 / math.sqrt(norm2) if constraints.normalises else 1.0
                tables[1, i] = 1.0 if constraints.normalises else norm2


@compiled
def multiply_block(constraints: RowConstraints, batch: Batch, i: int, place: int, x: Vector) -> int:
    """Fill in `rows` and `products` for block i from `place` on, and return where they end."""
    first = constraints.starts[i]
    height = constraints.starts[i + 1] - constraints.starts[i]
    for r in range(height):
        batch.rows[place + r] = first + r
    constraints.rows.multiply(batch.rows, place, place + height, x, batch.products)
    return place + height


@compiled
def set_residual(constraints: RowConstraints, i: int, y: Vector, place: int, out: Vector) -> float:
    """Write y − P_{Q_i}(y) for the block that starts at `place`, and return its norm."""
    first = constraints.starts[i]
    height = constraints.starts[i + 1] - constraints.starts[i]
    norm2 = 0.0
    for r in range(height):
        excess = y[place + r] - clip(y[place + r], constraints.lower[first + r], constraints.upper[first + r])
        out[place + r] = excess
        norm2 += excess * excess
    norm = math.sqrt(norm2)
    radius = constraints.radius[i]
    if radius == 0.0:
        return norm
    shrink = 0.0 if norm <= radius else 1.0 - radius / norm
    for r in range(height):
        out[place + r] *= shrink
    return shrink * norm


@compiled
def total_weight(constraints: Any, batch: Batch, size: int) -> float:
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
    scratch = batch.scratch
    place = 0
    for p in range(size):
        i = batch.blocks[p]
        weight = unit * constraints.weights[i]
        scale = constraints.scale[i]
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
    return _gradient_in_pieces(constraints, batch, size, x, size)


def gradient_of_many_rows(constraints: RowConstraints, batch: Batch, size: int, x: Vector) -> Sums:
    """Like `gradient_of_rows`, but a large batch is taken in pieces, so that each row comes from the memory once."""
    if size <= WHOLE * constraints.piece:  # a call of its own lets the compiler drop the loop over pieces
        return _gradient_in_pieces(constraints, batch, size, x, size)
    return _gradient_in_pieces(constraints, batch, size, x, constraints.piece)


@compiled
def _gradient_in_pieces(constraints: RowConstraints, batch: Batch, size: int, x: Vector, piece: int) -> Sums:
    require_numbers(batch.blocks, size, len(constraints.scale))
    rows = constraints.rows
    batch.gradient.clear()
    batch.visited[0] += size
    unit = 1.0 / total_weight(constraints, batch, size)
    value = mean_norm2 = gap = tight_gap = lipschitz = 0.0
    violated = last = 0
    while True:
        first, last = last, min(last + piece, size)
        for p in range(first, last):  # they arrive while the rows are multiplied
            for table in (constraints.lower, constraints.upper, constraints.scale, constraints.lipschitz):
                prefetch(table, batch.blocks[p])
        rows.multiply(batch.blocks, first, last, x, batch.products)
        measure_rows(constraints, batch.blocks, first, last)
        for p in range(last, min(last + piece, size)):
            rows.prefetch_row(batch.blocks[p])
        for p in range(first, last):
            i = batch.blocks[p]
            y = batch.products[p]
            weight = unit * constraints.weights[i]
            scale = constraints.scale[i]
            distance = scale * (y - clip(y, constraints.lower[i], constraints.upper[i]))
            pull = clip(distance, -constraints.delta, constraints.delta)
            batch.slopes[p] = scale * pull
            # Written always and kept only if violated: which rows are is a coin toss, and so would a branch be.
            batch.active[violated] = i
            batch.coefficients[violated] = weight * scale * pull
            violated += pull != 0.0
            value += weight * pull * (distance - 0.5 * pull)
            mean_norm2 += weight * pull * pull * constraints.lipschitz[i]
            gap += weight * pull * pull
            tight_gap += weight * pull * distance
            lipschitz += weight * constraints.lipschitz[i]
        if last == size:
            break
        waiting = violated & 3  # rows are added four at a time
        rows.accumulate(batch.active, batch.coefficients, 0, violated - waiting, batch.gradient)
        for p in range(waiting):
            batch.active[p] = batch.active[violated - waiting + p]
            batch.coefficients[p] = batch.coefficients[violated - waiting + p]
        violated = waiting
    rows.accumulate(batch.active, batch.coefficients, 0, violated, batch.gradient)
    return with_norm(batch, (value, mean_norm2, gap, tight_gap, lipschitz))


class PythonTerms:
    """The terms of operators, functions and projections, through Python calls."""

    def __init__(self, problem: BaseProblem) -> None:
        self.problem = problem

    def fill(self, i: int, x: Vector, gradient: Vector) -> float:
        """Write the gradient of ½d_i² at x, and return its value."""
        value, gradient[:] = self.problem.term(int(i), x)
        return value


@lean
class CalledConstraints(NamedTuple):
    """Constraints that give ½d_i² one at a time. They are compiled if the `terms` are."""

    terms: Any  # with the method `fill` of PythonTerms
    starts: Indices
    scale: Vector
    lipschitz: Vector  # NaN if unknown
    weights: Vector
    delta: float

    def distance(self, batch: Batch, i: int, x: Vector) -> float:
        """d_i times its scale. The gradient of ½d_i² is left in `batch.scratch`."""
        batch.visited[0] += self.starts[i + 1] - self.starts[i]
        return float(self.scale[i]) * math.sqrt(2 * self.terms.fill(i, x, batch.scratch.values))

    @kernel
    def gradient(self, batch: Batch, size: int, x: Vector) -> Sums:
        require_numbers(batch.blocks, size, len(self.scale))
        batch.gradient.clear()
        unit = 1.0 / total_weight(self, batch, size)
        value = mean_norm2 = gap = tight_gap = lipschitz = 0.0
        for i in batch.blocks[:size]:
            weight = unit * self.weights[i]
            distance = self.distance(batch, i, x)
            pull = clip(distance, 0.0, self.delta)
            factor = self.scale[i] ** 2 * (pull / distance if pull < distance else 1.0)
            norm2 = factor**2 * _add_and_measure(weight * factor, batch.scratch.values, batch.gradient.values)
            value += weight * pull * (distance - 0.5 * pull)
            mean_norm2 += weight * norm2
            gap += weight * norm2 / self.lipschitz[i] if norm2 else 0.0
            tight_gap += weight * pull * distance
            lipschitz += weight * self.lipschitz[i]
        return with_norm(batch, (value, mean_norm2, gap, tight_gap, lipschitz))

    @kernel
    def violations(self, batch: Batch, indices: Indices, x: Vector, out: Vector) -> None:
        _require_room(self, batch, indices, x, out)
        for p in range(len(indices)):
            out[p] = self.distance(batch, indices[p], x)


@kernel
def _add_and_measure(factor: float, vector: Vector, total: Vector) -> float:
    """Add factor·vector to the total, and return ‖vector‖²."""
    norm2 = 0.0
    for j in range(len(total)):
        total[j] += factor * vector[j]
        norm2 += vector[j] * vector[j]
    return norm2
