"""The row operations, which are all that dense and CSR storage do differently.

multiply:    out[p] = ⟨a_{rows[p]}, x⟩                  for first ≤ p < last
accumulate:  out += Σ coefficients[p] · a_{rows[p]}     for first ≤ p < last
row_dot:     ⟨a_i, x⟩
add_row_to:  x += factor · a_i
row_norm2:   ‖a_i‖²
at_once:     how many rows fit into the nearest cache, so that they can be used twice and read once
gram:        the lower triangle of A_J A_Jᵀ, with `space` from `gram_space`
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from sbbp_cli.base.kernels.arrays import CACHE_LINE, Indices, Matrix, Vector, read_only
from sbbp_cli.base.kernels.jit import LEAN, compiled, lean
from sbbp_cli.base.kernels.lapack import Lapack, lower_gram
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.vectors import Gradient

AT_ONCE = 1024  # entries
PREFETCHED = 256  # entries of a dense row; the processor sees the rest coming by itself


@lean
class DenseRows(NamedTuple):
    """Four rows share each pass over x, and the last one or two have a pass of their own. A gap repeats a row."""

    matrix: Vector  # shape (M, n)

    @kernel
    def multiply(self, rows: Indices, first: int, last: int, x: Vector, out: Vector) -> None:
        matrix, end = self.matrix, last - 1
        for p in range(first, last - 2, 4):
            q, r, s = p + 1, p + 2, min(p + 3, end)
            a, b, c, d = rows[p], rows[q], rows[r], rows[s]
            ax = bx = cx = dx = 0.0
            for j in range(len(x)):
                ax += matrix[a, j] * x[j]
                bx += matrix[b, j] * x[j]
                cx += matrix[c, j] * x[j]
                dx += matrix[d, j] * x[j]
            out[s], out[r], out[q], out[p] = dx, cx, bx, ax
        rest = (last - first) % 4
        if rest == 1 or rest == 2:
            a, b, ax, bx = rows[last - rest], rows[end], 0.0, 0.0
            for j in range(len(x)):
                ax += matrix[a, j] * x[j]
                bx += matrix[b, j] * x[j]
            out[end], out[last - rest] = bx, ax

    @kernel
    def accumulate(self, rows: Indices, coefficients: Vector, first: int, last: int, out: Gradient) -> None:
        matrix, values, end = self.matrix, out.values, last - 1
        for p in range(first, last - 2, 4):
            q, r, s = p + 1, p + 2, min(p + 3, end)
            a, b, c, d = rows[p], rows[q], rows[r], rows[s]
            ta, tb, tc, td = coefficients[p], coefficients[q], coefficients[r], coefficients[s] * (s > r)
            for j in range(len(values)):
                values[j] += ta * matrix[a, j] + tb * matrix[b, j] + tc * matrix[c, j] + td * matrix[d, j]
        rest = (last - first) % 4
        if rest == 1 or rest == 2:
            a, b, ta, tb = rows[last - rest], rows[end], coefficients[last - rest], coefficients[end] * (rest - 1)
            for j in range(len(values)):
                values[j] += ta * matrix[a, j] + tb * matrix[b, j]

    @kernel
    def row_dot(self, i: int, x: Vector) -> float:
        _require_fit(i, x, *self.matrix.shape)
        total = 0.0
        for j in range(len(x)):
            total += self.matrix[i, j] * x[j]
        return total

    @kernel
    def add_row_to(self, i: int, factor: float, x: Vector) -> None:
        _require_fit(i, x, *self.matrix.shape)
        for j in range(len(x)):
            x[j] += factor * self.matrix[i, j]

    @kernel
    def row_norm2(self, i: int) -> float:
        total = 0.0
        for j in range(self.matrix.shape[1]):
            total += self.matrix[i, j] * self.matrix[i, j]
        return total

    @kernel
    def gram(self, rows: Indices, space: Vector, out: Vector, lapack: Lapack) -> None:
        for p in range(len(rows)):
            for j in range(space.shape[1]):
                space[p, j] = self.matrix[rows[p], j]
        lower_gram(lapack, space, len(rows), out)

    def at_once(self) -> int:
        return 4 * max(AT_ONCE // (4 * self.matrix.shape[1]), 1)

    def prefetch_row(self, i: int) -> None:
        for j in range(0, min(self.matrix.shape[1], PREFETCHED), CACHE_LINE):
            prefetch(self.matrix[i], j)


@lean
class SparseRows(NamedTuple):
    """CSR. Unsigned indices spare numba's test for negative ones."""

    data: Vector
    indices: NDArray[np.uint32]
    indptr: NDArray[np.uint64]
    n: int

    @kernel
    def multiply(self, rows: Indices, first: int, last: int, x: Vector, out: Vector) -> None:
        for p in range(first, last):  # the rows of a large matrix are in no cache, so ask for all at once
            start = self.indptr[rows[p]]
            prefetch(self.data, start)
            prefetch(self.indices, start)
        for p in range(first, last):
            if p + 1 < last:  # and for the whole of the next row while this one is multiplied
                self.prefetch_row(rows[p + 1])
            total = 0.0
            for entry in range(self.indptr[rows[p]], self.indptr[rows[p] + 1]):
                total += self.data[entry] * x[self.indices[entry]]
            out[p] = total

    @kernel
    def accumulate(self, rows: Indices, coefficients: Vector, first: int, last: int, out: Gradient) -> None:
        for p in range(first, last):
            out.add_row(coefficients[p], self.data, self.indices, self.indptr[rows[p]], self.indptr[rows[p] + 1])

    @kernel
    def row_dot(self, i: int, x: Vector) -> float:
        _require_fit(i, x, len(self.indptr) - 1, self.n)
        total = 0.0
        for entry in range(self.indptr[i], self.indptr[i + 1]):
            total += self.data[entry] * x[self.indices[entry]]
        return total

    @kernel
    def add_row_to(self, i: int, factor: float, x: Vector) -> None:
        _require_fit(i, x, len(self.indptr) - 1, self.n)
        for entry in range(self.indptr[i], self.indptr[i + 1]):
            x[self.indices[entry]] += factor * self.data[entry]

    @kernel
    def row_norm2(self, i: int) -> float:
        total = 0.0
        for entry in range(self.indptr[i], self.indptr[i + 1]):
            total += self.data[entry] * self.data[entry]
        return total

    @kernel
    def gram(self, rows: Indices, space: Vector, out: Vector, lapack: Lapack) -> None:
        for p in range(len(rows)):
            self.add_row_to(rows[p], 1.0, space[0])
            self.multiply(rows, 0, p + 1, space[0], out[p])
            self.add_row_to(rows[p], -1.0, space[0])

    def at_once(self) -> int:
        return 4 * max(AT_ONCE * len(self.indptr) // (4 * len(self.data) + 1), 16)

    def prefetch_row(self, i: int) -> None:
        for entry in range(self.indptr[i], self.indptr[i + 1], np.uint64(CACHE_LINE)):
            prefetch(self.data, entry)
            prefetch(self.indices, entry)


@compiled
def _require_fit(i: int, x: Vector, m: int, n: int) -> None:
    """Users' solvers call the single-row operations too."""
    if i < 0 or i >= m or len(x) != n:
        raise IndexError("a row's number should lie between 0 and m - 1, and x should have n entries")


Rows = DenseRows | SparseRows


def rows_of(matrix: Matrix) -> Rows:
    """The matrix's own memory, read-only."""
    if isinstance(matrix, np.ndarray):
        return DenseRows(read_only(matrix))
    indices = np.ascontiguousarray(matrix.indices, np.int32).view(np.uint32)
    data = np.ascontiguousarray(matrix.data)
    return SparseRows(read_only(data), read_only(indices), read_only(matrix.indptr.astype(np.uint64)), matrix.shape[1])


def gram_space(matrix: Matrix, size: int) -> Vector:
    return np.zeros((size if isinstance(matrix, np.ndarray) else 1, matrix.shape[1]))


def transposed(matrix: Matrix) -> Matrix:
    """A copy whose rows are the columns."""
    return np.ascontiguousarray(matrix.T) if isinstance(matrix, np.ndarray) else matrix.T.tocsr()


def prefetch(array: Any, index: Any) -> None:
    """Start loading array[index] into the cache, without waiting for it."""


@intrinsic
def _llvm_prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        int32, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        address = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        prototype = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, pointer), int32(0), int32(3), int32(1)])  # read, keep, data

    return types.void(array, index), generate


overload(prefetch, jit_options=LEAN, strict=False)(
    lambda array, index: lambda array, index: _llvm_prefetch(array, index)
)
