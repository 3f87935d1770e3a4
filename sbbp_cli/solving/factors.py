"""Weighted least squares, by factorisations of CᵀC + diag δ whose cost is known before the first one is made.

Nothing can interrupt a factorisation, so the only guard on its time and memory is not to begin it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import spilu, splu

from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.problems.evidence import EPSILON
from sbbp_cli.solving.quick_newton import DENSE_FLOP

Inverse = Callable[[Vector], Vector]  # g ↦ (CᵀC + diag δ)⁻¹g

# Costs are in seconds of a nominal processor, not of this one, so that a problem takes the same stages everywhere.
SPARSE_FLOP = 1e-10
ENTRY = 1e-7
NEGLIGIBLE = 0.003  # seconds
LONGEST_ORDERING = 3.0
LEAST_GRAM = 1e-11
LEAST_PIVOT = 1e-13  # SuperLU keeps to the diagonal here, which multiplies rounding errors by 1/δ
SUPERLU = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 8, "options": {"SymmetricMode": True}}


class Factoring(NamedTuple):
    """A way to factor the matrices of one problem, with its cost."""

    seconds: float  # of one factorisation
    memory: float  # in bytes
    order: Indices | None = None  # of the sparse elimination; None for dense QR

    def factor(self, matrix: Matrix, damping: Vector) -> Inverse:
        """The columns of `matrix` have norms of about one."""
        return _dense_inverse(matrix, damping) if self.order is None else _sparse(matrix, damping, self.order)


def cheapest_plan(matrix: Matrix, seconds: float, tick: Callable[[], None]) -> Factoring | None:
    """None if a factorisation would take longer than `seconds`."""
    rows, n = matrix.shape
    plan = Factoring(2.0 * (rows + n) * n * (n + 100) * DENSE_FLOP, 48.0 * (rows + n) * n)
    limit = min(plan.seconds, seconds)
    if plan.seconds > NEGLIGIBLE and 4 * matrix.size * ENTRY < limit:
        plan = _sparse_plan(matrix, limit, tick) or plan
    return plan if plan.seconds <= seconds else None


def _dense_inverse(matrix: Matrix, damping: Vector) -> Inverse:
    """Cholesky's method is several times faster than QR, which is needed where δ would drown in CᵀC."""
    matrix = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
    if damping.min() >= LEAST_GRAM:
        lower = np.linalg.cholesky(matrix.T @ matrix + np.diag(damping))
    else:
        lower = np.transpose(np.linalg.qr(np.vstack([matrix, np.diag(np.sqrt(damping))]), mode="r"))
    lower = np.asfortranarray(lower)
    return lambda gradient: linalg.cho_solve((lower, True), gradient, check_finite=False)


def _augmented(matrix: Matrix, damping: Vector) -> Matrix:
    """[diag δ, Cᵀ; C, −I] is quasi-definite, so it can be eliminated in any order; and it is as sparse as C."""
    matrix, rows = sparse.csr_array(matrix), matrix.shape[0]
    return sparse.block_array([[sparse.diags_array(damping), matrix.T], [matrix, -sparse.eye_array(rows)]]).tocsc()


def _sparse(matrix: Matrix, damping: Vector, order: Indices) -> Inverse:
    system = _augmented(matrix, np.maximum(damping, LEAST_PIVOT))[order][:, order]
    factors = splu(system, "NATURAL", **SUPERLU)
    places = np.argsort(order)[: matrix.shape[1]]

    def inverse(gradient: Vector) -> Vector:
        side = np.zeros(len(order))
        side[places] = gradient
        return factors.solve(side)[places]

    return inverse


def _sparse_plan(matrix: Matrix, limit: float, tick: Callable[[], None]) -> Factoring | None:
    """Eliminates the pattern alone: what is left of a pivot's row joins the first row that it touches."""
    pattern = _augmented(matrix, np.ones(matrix.shape[1]))
    degrees = np.diff(pattern.indptr).astype(np.float64)
    crowded = degrees > 5 * math.sqrt(len(degrees))  # they go last, as ordering takes the square of each degree
    rest = np.flatnonzero(~crowded)
    if not len(rest) or degrees[rest] @ (degrees[rest] * ENTRY / 30 + 10 * ENTRY) > LONGEST_ORDERING:
        return None
    order = np.concatenate([rest[_minimum_degree(pattern[rest][:, rest])], np.flatnonzero(crowded)])
    upper = sparse.triu(pattern[order][:, order], 1, format="csr")
    inherited: dict[int, set[int]] = {}
    seconds = 4 * (matrix.size + len(order)) * ENTRY
    entries = pattern.nnz
    for pivot in range(len(order)):
        row = inherited.pop(pivot, set())
        row.update(upper.indices[upper.indptr[pivot] : upper.indptr[pivot + 1]].tolist())
        row.discard(pivot)
        seconds += len(row) * (2 * len(row) * SPARSE_FLOP + ENTRY)
        entries += 2 * len(row)
        if seconds > limit:
            return None
        if row:
            parent = min(row)
            smaller, inherited[parent] = sorted([row, inherited.get(parent, set())], key=len)
            inherited[parent] |= smaller
        if pivot % 1000 == 0:
            tick()
    return Factoring(seconds, 40.0 * entries + 100.0 * pattern.nnz, order)


def _minimum_degree(pattern: Matrix) -> Indices:
    """An order that keeps the factors sparse. SuperLU's own symmetric one can take minutes, and its COLAMD cannot.

    COLAMD orders the pattern of MᵀM, so M gets a row for each edge, and a diagonal that makes it square. SciPy
    offers the ordering only with a factorisation, so this asks for one that drops everything.
    """
    edges = sparse.triu(pattern, 1, format="coo")
    nodes = pattern.shape[0]
    rows = np.tile(nodes + np.arange(edges.nnz), 2)
    size = nodes + edges.nnz
    ends = sparse.csc_array((np.full(len(rows), 1e-9), (rows, np.concatenate(edges.coords))), shape=(size, size))
    square = (ends + sparse.eye_array(size)).tocsc()
    return np.argsort(spilu(square, drop_tol=1.0, fill_factor=1, permc_spec="COLAMD", **SUPERLU).perm_c[:nodes])


REFINEMENTS = 20
ACCURACY = 1e-8
FAINT = 0.03  # of the largest column's norm


def scaled(matrix: Matrix, rows: Vector, columns: Vector) -> Matrix:
    """diag(rows) · matrix · diag(columns)."""
    if isinstance(matrix, np.ndarray):
        return rows[:, None] * matrix * columns
    data = np.repeat(rows, np.diff(matrix.indptr)) * matrix.data * columns[matrix.indices]
    return type(matrix)((data, matrix.indices, matrix.indptr), shape=matrix.shape)


class Squares:
    """Minimises ‖diag(roots)·B·d + r‖² + ridge·‖x + d‖² + δ‖d/units‖² over d, for any r and x, from one factorisation.

    Only faint columns get units of their own, so on a well-scaled matrix d is the shortest such step.
    """

    def __init__(
        self,
        matrix: Matrix,
        roots: Vector,
        damping: float,
        ridge: float = 0.0,
        *,
        plan: Factoring,
        tick: Callable[[], None],
    ) -> None:
        tick()
        norms = np.sqrt(roots**2 @ matrix**2 + ridge)
        self.units = 1 / np.where(norms > 0, np.minimum(norms / FAINT, norms.max()), 1.0)
        self.matrix = scaled(matrix, roots, self.units)
        self.ridge = ridge
        self.tick = tick
        self.damping = damping + ridge * self.units**2
        self.transposed = self.matrix.T
        self.inverse = plan.factor(self.matrix, self.damping)

    def solve(self, residual: Vector, x: Vector | float = 0.0) -> tuple[Vector, Vector]:
        """d and the new residual, by conjugate gradients, which make up for what the factorisation lost.

        The residual is updated, never recomputed, so it is accurate relative to itself, however large d is.
        """
        step = direction = np.zeros(len(self.units))
        first = last = 0.0
        for _ in range(REFINEMENTS):
            self.tick()
            gradient = self.transposed @ residual + self.damping * step + self.ridge * self.units * x
            if np.linalg.norm(gradient) <= EPSILON * np.linalg.norm(residual):
                break
            descent = -self.inverse(gradient)
            size = -float(descent @ gradient)
            if not size > ACCURACY**2 * first:
                break
            direction = descent + (size / last if last else 0.0) * direction
            image = self.matrix @ direction
            first = first or size
            last = size
            length = -(gradient @ direction) / (image @ image + self.damping @ direction**2)
            step = step + length * direction
            residual = residual + length * image
        return self.units * step, residual
