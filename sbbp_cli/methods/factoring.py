"""Factorisations of a Gram matrix CᵀC that say when it is too near to singular to trust."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.kernels.arrays import Matrix, Vector

SINGULAR = 1e-14  # the reciprocal condition number of the Gram matrix, with its diagonal scaled to one
LEAST_PIVOT = 1e-11  # likewise
LARGEST = 8192  # the order of a dense factor, which then takes half a gigabyte
FILLED = 0.05  # a Gram matrix with more nonzeros than this share is factored as a dense one


@cache
def load_scipy() -> None:
    """Import the parts of SciPy that methods call, so that no run is timed while they load."""
    for name in ("linalg", "optimize", "sparse.csgraph", "sparse.linalg"):
        import_module(f"scipy.{name}")


def dense(matrix: Matrix) -> Vector:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def gram_of(matrix: Matrix) -> Matrix:
    """CᵀC, dense unless it is sparse enough to gain from that."""
    if not isinstance(matrix, np.ndarray) and matrix.nnz > FILLED * matrix.shape[0] * matrix.shape[1]:
        matrix = matrix.toarray()
    gram = matrix.T @ matrix
    is_filled = gram.shape[0] <= LARGEST and gram.size > FILLED * gram.shape[0] ** 2
    return dense(gram) if is_filled else gram


class Triangle(NamedTuple):
    """R with RᵀR = G, as an upper triangle for the unknowns x/units."""

    upper: Vector
    units: Vector

    def solve(self, vector: Vector) -> Vector:
        """G⁻¹v."""
        from scipy.linalg.blas import dtrsv

        return self.units * dtrsv(self.upper, dtrsv(self.upper, self.units * vector, trans=1))


def units_of(gram: Matrix) -> Vector:
    """They scale the diagonal to one, where it is not zero."""
    diagonal = gram.diagonal()
    return 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))


def cholesky(gram: Vector) -> Triangle | None:
    """None if it is singular. A zero row and column does not count, as its unknown is simply left at zero."""
    from scipy.linalg.lapack import dpocon, dpotrf

    units = units_of(gram)
    scaled = gram * units
    scaled *= units[:, None]
    np.fill_diagonal(scaled, 1.0)
    norm = np.abs(scaled).sum(axis=0).max()
    upper, failed = dpotrf(scaled.T, overwrite_a=True)
    return None if failed or not dpocon(upper, norm)[0] > SINGULAR else Triangle(upper, units)


def gram_solver(gram: Matrix) -> Callable[[Vector], Vector] | None:
    """v ↦ G⁻¹v, or None as with `cholesky`."""
    if isinstance(gram, np.ndarray):
        triangle = cholesky(gram)
        return triangle.solve if triangle else None
    from scipy import sparse
    from scipy.sparse.linalg import splu

    diagonal = gram.diagonal()
    if not diagonal.all():
        gram = gram + sparse.diags_array(1.0 * (diagonal == 0))
    try:
        factors = splu(gram.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    pivots = factors.U.diagonal()[factors.perm_c]
    return factors.solve if (pivots > LEAST_PIVOT * diagonal).all() else None
