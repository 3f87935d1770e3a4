"""Random matrices, and random solutions with a structure that some ψ favours."""

from typing import Any

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Matrix, Vector, aligned
from sbbp_cli.base.memory import require_memory


def _dense(rows: int, n: int) -> Vector:
    require_memory(8.0 * rows * (n + 20), f"a dense {rows}×{n} matrix", "lower its size")
    return aligned(rows * n).reshape(rows, n)


def gaussian_matrix(rng: np.random.Generator, rows: int, n: int) -> Vector:
    return rng.standard_normal(out=_dense(rows, n))


def bernoulli_matrix(rng: np.random.Generator, rows: int, n: int) -> Vector:
    matrix = gaussian_matrix(rng, rows, n)
    return np.copysign(1.0, matrix, out=matrix)


def uniform_matrix(rng: np.random.Generator, rows: int, n: int, low: float) -> Vector:
    """Entries between `low` and 1. The nearer that is to 1, the more nearly parallel are the rows."""
    matrix = rng.random(out=_dense(rows, n))
    matrix *= 1 - low
    matrix += low
    return matrix


def hadamard_matrix(rng: np.random.Generator, rows: int, n: int) -> Vector:
    """Distinct random rows of Sylvester's matrix, whose entry (i, j) is −1 to the number of bits that both have."""
    if n & (n - 1):
        raise ParameterError("n", f"should be a power of two for Hadamard rows, such as {2 ** n.bit_length()}")
    if rows > n:
        raise ParameterError("m", f"{rows} is above the {n} rows of the Hadamard matrix; lower it")
    matrix = _dense(rows, n)
    for row, i in zip(matrix, rng.choice(n, rows, replace=False), strict=True):
        row[:] = 1.0 - 2.0 * (np.bitwise_count(i & np.arange(n)) & 1)
    return matrix


def with_spectrum(rng: np.random.Generator, rows: int, n: int, sigma: Vector) -> tuple[Vector, Vector]:
    """UΣVᵀ for uniformly random orthonormal U and V; and V."""

    def orthonormal(height: int) -> Vector:
        gaussian = gaussian_matrix(rng, height, len(sigma))
        if height >= 4 * len(sigma):  # so well conditioned that Cholesky's method gives the same Q, ten times as fast
            return gaussian @ np.linalg.inv(np.linalg.cholesky(gaussian.T @ gaussian)).T
        q, r = np.linalg.qr(gaussian)
        return q * np.sign(np.diag(r))

    matrix = _dense(rows, n)
    u = orthonormal(rows)
    v = orthonormal(n)
    return np.matmul(u, (v * sigma).T, out=matrix), v


def sparse_gaussian(rng: np.random.Generator, m: int, n: int, row_nonzeros: int) -> Matrix:
    """Sorted draws plus 0, 1, 2, ... make each row's columns distinct."""
    from scipy.sparse import csr_array

    if row_nonzeros > n:
        raise ParameterError("row_nonzeros", f"{row_nonzeros} is above the number of columns, n = {n}; lower it")
    require_memory(m * (12.0 * row_nonzeros + 160), f"a sparse matrix of {m} rows", "lower m or row_nonzeros")
    index: Any = np.int32 if max(m * row_nonzeros, n) < 2**31 else np.int64
    columns = rng.integers(0, n - row_nonzeros + 1, (m, row_nonzeros), dtype=index)
    columns.sort(axis=1)
    columns += np.arange(row_nonzeros, dtype=index)
    starts = row_nonzeros * np.arange(m + 1, dtype=index)
    return csr_array((rng.standard_normal(m * row_nonzeros), columns.ravel(), starts), shape=(m, n))


def scale_rows(matrix: Matrix, factors: Vector) -> None:
    entries = matrix if isinstance(matrix, np.ndarray) else matrix.data.reshape(len(factors), -1)
    entries *= factors[:, None]


def scale_columns(matrix: Matrix, factors: Vector) -> None:
    if isinstance(matrix, np.ndarray):
        matrix *= factors
    else:
        matrix.data *= factors[matrix.indices]


def sparse_vector(rng: np.random.Generator, n: int, sparsity: int | None) -> Vector:
    """Standard normal entries on a uniformly random support; all n of them if `sparsity` is None."""
    if sparsity is not None and sparsity > n:
        raise ParameterError("sparsity", f"{sparsity} is above the number of unknowns, n = {n}; lower it")
    require_memory(200.0 * n, "a solve with this many unknowns", "lower n")
    x = np.zeros(n)
    x[rng.choice(n, sparsity or n, replace=False)] = rng.standard_normal(sparsity or n)
    return x


def group_sparse_vector(rng: np.random.Generator, n: int, groups: int | None, size: int) -> Vector:
    """Standard normal entries in that many of the consecutive groups of `size`."""
    count = -(-n // size)
    if groups is not None and groups > count:
        raise ParameterError("sparsity", f"counts groups here, and there are only {count}; lower it")
    return np.repeat(sparse_vector(rng, count, groups) != 0, size)[:n] * sparse_vector(rng, n, None)


def low_rank_vector(rng: np.random.Generator, shape: list[int] | None, rank: int) -> Vector:
    """The rows of a product of two Gaussian matrices, with entries of variance one."""
    if shape is None:
        raise ParameterError("shape", "is required with solution_rank; add it as [p, q], with p·q = n")
    if rank > min(shape):
        raise ParameterError("solution_rank", f"{rank} is above the rank of any {shape[0]}×{shape[1]} matrix; lower it")
    return (rng.standard_normal((shape[0], rank)) @ rng.standard_normal((rank, shape[1]))).ravel() / np.sqrt(rank)
