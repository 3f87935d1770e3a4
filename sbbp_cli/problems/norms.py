"""Matrix norms, without making a sparse matrix dense."""

from itertools import pairwise

import numpy as np

from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.kernels.clock import off_the_clock

LARGEST_GRAM = 400  # above this order, Lanczos is faster than a full eigendecomposition
LOW_BLOCK = 32  # rows; slicing a sparse matrix takes longer than the norm of so few
FINE = 1e-6  # the accuracy that Lanczos's method is asked for first,
FINE_RESTARTS = 10  # within so many restarts,
ROUGH = 1e-3  # and the accuracy that will do where the largest singular values lie too close together for that
CHUNK = 2**20  # matrix entries


def squared_row_norms(matrix: Matrix) -> Vector:
    if isinstance(matrix, np.ndarray):
        return np.vecdot(matrix, matrix)
    squares = type(matrix)((matrix.data**2, matrix.indices, matrix.indptr), shape=matrix.shape)
    return squares @ np.ones(matrix.shape[1])


def squared_spectral_norm(matrix: Matrix, row_scale: Vector | None = None) -> float:
    """σ²_max(diag(row_scale) · matrix). Where it is estimated, it errs on the large, safe side."""
    rows, n = matrix.shape
    scale = np.ones(rows) if row_scale is None else row_scale
    if min(rows, n) <= LARGEST_GRAM and not hasattr(matrix, "matvec"):
        scaled = matrix * scale[:, None]
        gram = scaled @ scaled.T if rows < n else scaled.T @ scaled
        return float(np.linalg.eigvalsh(gram if isinstance(gram, np.ndarray) else gram.toarray())[-1])

    with off_the_clock():
        from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    weights = scale**2
    transposed = matrix.T
    gram = LinearOperator((n, n), lambda v: transposed @ (weights * (matrix @ v)), dtype=np.float64)
    if rows < n and not hasattr(matrix, "matvec"):  # the short side has the same largest eigenvalue
        gram = LinearOperator((rows, rows), lambda v: scale * (matrix @ (transposed @ (scale * v))), dtype=np.float64)
    start = np.random.default_rng(0).standard_normal(gram.shape[0])
    if n == 1 or not gram.matvec(start).any():
        return float(gram.matvec(start)[0] / start[0])

    def largest(tolerance: float, restarts: int | None) -> float:
        found = eigsh(gram, k=1, which="LA", v0=start, tol=tolerance, maxiter=restarts, return_eigenvectors=False)
        return float(found[0]) * (1 + tolerance)

    try:
        return largest(FINE, FINE_RESTARTS)
    except ArpackNoConvergence:
        return largest(ROUGH, None)


def absolute_product(matrix: Matrix, vector: Vector, transposed: bool = False) -> Vector:
    """|A|v or |A|ᵀv, which bound the rounding error of a product. A few rows of |A| exist at a time."""
    step = max(CHUNK * matrix.shape[0] // max(matrix.size, 1), 1)
    chunks = (slice(first, first + step) for first in range(0, matrix.shape[0], step))
    if transposed:
        return sum((vector[rows] @ abs(matrix[rows]) for rows in chunks), np.zeros(matrix.shape[1]))
    return np.concatenate([abs(matrix[rows]) @ vector for rows in chunks])


def squared_block_norms(matrix: Matrix, starts: Indices) -> Vector:
    """‖A_i‖₂² for the blocks of rows from starts[i] to starts[i + 1]. Leading ones of equal height are done at once."""
    heights = np.diff(starts)
    height = heights[0]
    if heights.max() == 1:
        return squared_row_norms(matrix)
    norms2 = []
    if isinstance(matrix, np.ndarray) and height <= matrix.shape[1]:
        count = np.cumprod(heights == height).sum()
        blocks = matrix[: starts[count]].reshape(count, height, -1)
        norms2 = np.linalg.eigvalsh(blocks @ blocks.swapaxes(1, 2))[:, -1].tolist()
    elif not isinstance(matrix, np.ndarray) and height <= LOW_BLOCK:
        count = np.cumprod(heights == height).sum()
        norms2 = np.linalg.eigvalsh(_sparse_grams(matrix[: starts[count]], height))[:, -1].tolist()
    return np.array(norms2 + [squared_spectral_norm(matrix[a:b]) for a, b in pairwise(starts[len(norms2) :])])


def _sparse_grams(matrix: Matrix, height: int) -> Vector:
    """Each block's A_i A_iᵀ. With columns of its own for each block, AAᵀ is block diagonal."""
    rows, n = matrix.shape
    blocks = np.repeat(np.arange(rows) // height, np.diff(matrix.indptr))
    kept, columns = np.unique(blocks * n + matrix.indices, return_inverse=True)
    apart = type(matrix)((matrix.data, columns, matrix.indptr), shape=(rows, max(len(kept), 1)))
    gram = (apart @ apart.T).tocoo()
    grams = np.zeros((rows, height))
    grams[gram.row, gram.col % height] = gram.data
    return grams.reshape(-1, height, height)


def reciprocal(values: Vector) -> Vector:
    """Zero for zero, so that a zero row drops out."""
    return np.divide(1.0, values, out=np.zeros(len(values)), where=values > 0)
