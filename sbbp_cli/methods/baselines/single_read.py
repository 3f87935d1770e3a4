"""Ad and the gradients at both ends of the step d, from one read of a matrix that no cache holds."""

from typing import NamedTuple

import numpy as np

from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, rows_of
from sbbp_cli.base.kernels.vectors import DenseVector, clip

CANCELLATION = 1e4
LARGE = 2**22  # entries; a smaller matrix stays in the cache, where two products of BLAS are faster
SHORTEST = 20  # entries of a row; the work around a shorter one outweighs the reading


def gains(matrix: Matrix) -> bool:
    """Whether one read is faster than two products. A sparse product is limited by the processor, not the memory."""
    is_dense = isinstance(matrix, np.ndarray) and matrix.flags.c_contiguous
    return is_dense and matrix.size >= LARGE and matrix.shape[1] >= SHORTEST


class Trial(NamedTuple):
    """A step d from a point with the products y = Ax. The gradients are those of ½dist(Ax, [lower, upper])²."""

    change: Vector  # Ad
    at_start: Vector  # the gradient at x, if it was asked for
    at_end: Vector  # the gradient at x + d

    def gradient_at(self, length: float) -> Vector | None:
        """The gradient at x + length·d, for equations. None if too many of its digits would cancel."""
        gradient = (1 - length) * self.at_start + length * self.at_end
        terms = abs(1 - length) * np.linalg.norm(self.at_start) + length * np.linalg.norm(self.at_end)
        return gradient if terms <= CANCELLATION * np.linalg.norm(gradient) else None


def trial(matrix: Matrix, lower: Vector, upper: Vector, products: Vector, step: Vector, both_ends: bool) -> Trial:
    """Try `step` from the point with these `products`. The limits have an entry for each row."""
    m, n = matrix.shape
    change = np.empty(m)
    ends = np.zeros((2, n))
    rows = rows_of(matrix)
    numbers = np.empty((2, rows.at_once()), np.int64)
    _sweep(rows, lower, upper, products, step, change, ends[1 - both_ends :], numbers, np.empty(numbers.shape))
    return Trial(change, ends[0], ends[1])


@kernel
def _sweep(
    rows: Rows,
    lower: Vector,
    upper: Vector,
    products: Vector,
    step: Vector,
    change: Vector,
    ends: Vector,
    numbers: Indices,
    values: Vector,
) -> None:
    """The last of `ends` gets the gradient after the step, and any before it the gradient at the start."""
    piece, violated = numbers[0], numbers[1]
    moved, excess = values[0], values[1]
    for first in range(0, len(change), len(piece)):
        count = min(len(piece), len(change) - first)
        for p in range(count):
            piece[p] = first + p
        rows.multiply(piece, 0, count, step, moved)
        for end in range(len(ends)):
            is_last = end == len(ends) - 1
            found = 0
            for p in range(count):
                i = first + p
                if is_last and i + count < len(change):
                    rows.prefetch_row(i + count)
                change[i] = moved[p]
                y = products[i] + is_last * moved[p]
                violated[found] = i
                excess[found] = y - clip(y, lower[i], upper[i])
                found += excess[found] != 0.0
            rows.accumulate(violated, excess, 0, found, DenseVector(ends[end]))
