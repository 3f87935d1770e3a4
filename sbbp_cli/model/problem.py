"""A linear feasibility problem: find x with A_i x ∈ Q_i for every block i."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbbp_cli.errors import InputError
from sbbp_cli.kernels.arrays import Indices, Matrix, Vector, realigned
from sbbp_cli.model.intervals import is_empty
from sbbp_cli.model.norms import squared_row_norms, squared_spectral_norm
from sbbp_cli.model.posed import Posed, as_real, as_vector


class Problem(Posed):
    """Q_i is the box [lower, upper] on block i's rows, widened by a ball of the block's radius.

    matrix: shape (M, n), dense or SciPy sparse; never modified, and not copied if float64 and C-ordered or CSR.
        Or a SciPy or PyLops LinearOperator, which is one block; or a list of operators, which are the blocks.
    lower, upper: shape (M,) or a number; infinite on an open side, equal for an equality or a ball's centre.
    block_rows: the number of rows in each block; by default every row is a constraint of its own.
    radius: one for each block, or a number.
    solution: the vector that errors are measured against, if there is one.
    consistent: whether the sets meet, if that is known.
    noise: the norm of the noise in the right-hand side, for the `discrepancy` stop rule.
    shape: the height and width of x as a picture.
    """

    def __init__(
        self,
        matrix: Matrix,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        *,
        block_rows: ArrayLike | None = None,
        radius: ArrayLike = 0.0,
        solution: ArrayLike | None = None,
        consistent: bool | None = None,
        noise: float | None = None,
        shape: Sequence[int] | None = None,
    ) -> None:
        self.matrix = _as_matrix(matrix)
        self.matrix_free = hasattr(self.matrix, "matvec")
        if self.matrix_free:
            if block_rows is not None and not np.array_equal(block_rows, self.matrix.heights):
                raise InputError("an operator's rows cannot be split; give a list of operators in place of block_rows")
            block_rows, lower, upper = self.matrix.heights, _joined(lower), _joined(upper)
        super().__init__(_starts(block_rows, self.matrix.shape[0]), self.matrix.shape[1], solution, consistent)
        self.single_rows = self.m == self.total_rows
        self.lower = as_vector(lower, self.total_rows, "lower")
        self.upper = as_vector(upper, self.total_rows, "upper")
        self.radius = as_vector(radius, self.m, "radius")
        if is_empty(self.lower, self.upper).any() or not (self.radius >= 0).all():
            raise InputError("every set needs a number between lower and upper, and a radius ≥ 0; none may be NaN")
        if self.single_rows and self.radius.any():  # a ball on a line is an interval
            self.lower, self.upper = self.lower - self.radius, self.upper + self.radius
            self.radius = np.zeros(self.m)
        if shape is not None and (len(shape) != 2 or np.prod(shape) != self.n):
            raise InputError(f"shape is {shape}; give a height and a width whose product is n = {self.n}")
        self.noise, self.shape = noise, None if shape is None else tuple(shape)
        self.orthonormal_blocks = False  # then dist(x, C_i) = dist(A_i x, Q_i)

    @property
    def traits(self) -> set[str]:
        some = {
            "matrix": not self.matrix_free,
            "rows": self.single_rows,
            "equalities": self.equalities_only,
            "distance": self.single_rows or self.orthonormal_blocks,
        }
        return {"linear", "lipschitz", "squared", *(trait for trait, holds in some.items() if holds)}

    def check(self) -> None:
        if self.matrix_free:
            self.matrix.check()

    def anew(self) -> Self:
        twin = super().anew()
        vars(twin).pop("block_norms2", None)
        return twin

    @cached_property
    def heights(self) -> Indices:
        return np.diff(self.starts)

    @cached_property
    def equalities_only(self) -> bool:
        return bool((self.lower == self.upper).all() and not self.radius.any())

    @cached_property
    def block_norms2(self) -> Vector:  # type: ignore[override]
        """‖A_i‖₂², shape (m,)."""
        if self.matrix_free:
            return np.array([squared_spectral_norm(type(self.matrix)([block])) for block in self.matrix.blocks])
        with np.errstate(over="ignore"):
            norms2 = squared_row_norms(self.matrix)
        for row in np.flatnonzero(~np.isfinite(norms2))[:1]:
            raise InputError(f"the matrix's row {row} has a NaN or infinite entry, or overflows if squared; correct it")
        if self.single_rows or self.orthonormal_blocks:
            return norms2 if self.single_rows else norms2[self.starts[:-1]]
        if isinstance(self.matrix, np.ndarray) and np.ptp(self.heights) == 0 and self.heights[0] <= self.n:
            blocks = self.matrix.reshape(self.m, -1, self.n)
            return np.linalg.eigvalsh(blocks @ blocks.swapaxes(1, 2))[:, -1].copy()
        return np.array([squared_spectral_norm(self.matrix[a:b]) for a, b in pairwise(self.starts)])

    def smoothness(self, factors: Vector) -> float:
        return squared_spectral_norm(self.matrix, self.per_row(np.sqrt(factors)))

    def per_row(self, values: NDArray[Any]) -> NDArray[Any]:
        """Repeat each block's value for its rows, along the last axis."""
        return values if self.single_rows else np.repeat(values, self.heights, axis=-1)

    def block_lengths(self, values: Vector) -> Vector:
        """The norm of each block's part of `values`, along the last axis."""
        if self.single_rows:
            return np.abs(values)
        return np.sqrt(np.add.reduceat(values * values, self.starts[:-1], axis=-1))

    def multiply(self, x: Vector) -> Vector:
        """Ax for one x of shape (n,), or for each of a stack of shape (count, n)."""
        return x @ self.matrix.T if isinstance(self.matrix, np.ndarray) else (self.matrix @ x.T).T

    def excess(self, products: Vector) -> Vector:
        """y − P_Q(y) for y = Ax, along the last axis."""
        excess = np.maximum(products, self.lower)
        np.subtract(products, np.minimum(excess, self.upper, out=excess), out=excess)
        if self.single_rows or not self.radius.any():
            return excess
        return excess * self.per_row(_beyond(self.block_lengths(excess), self.radius))

    def term(self, i: int, x: Vector) -> tuple[float, Vector]:
        """For operators; the rows of a matrix have compiled code."""
        rows, products = slice(self.starts[i], self.starts[i + 1]), self.matrix.forward(i, x)
        excess = products - np.clip(products, self.lower[rows], self.upper[rows])
        if self.radius[i]:
            excess *= _beyond(np.array(np.linalg.norm(excess)), self.radius[i])
        return 0.5 * float(excess @ excess), self.matrix.backward(i, excess)

    def distances(self, x: Vector) -> Vector:
        return self.block_lengths(self.excess(self.multiply(x)))

    def residual(self, x: Vector) -> Vector:
        """The paper's residual: ‖Ax − b‖/‖b‖ against a clean b if there is one, else dist(Ax, Q)."""
        if self.clean is None:
            return self.misfit(x)
        difference = self.multiply(x) - self.clean
        return np.sqrt(np.vecdot(difference, difference)) / (np.linalg.norm(self.clean) or 1.0)


def _beyond(lengths: Vector, radius: Vector) -> Vector:
    """The share of each length that lies outside its radius."""
    return 1 - np.divide(radius, lengths, np.ones_like(lengths), where=lengths > radius)


def _as_matrix(matrix: Matrix) -> Matrix:
    blocks = matrix if isinstance(matrix, list | tuple) else [matrix]
    if any(hasattr(block, "matvec") for block in blocks):
        from sbbp_cli.model.operators import Stacked

        return matrix if isinstance(matrix, Stacked) else Stacked(blocks)
    if hasattr(matrix, "tocsr"):
        from scipy.sparse import csr_array

        matrix = csr_array(matrix)
        matrix.data = as_real(matrix.data, "the matrix")
        if not matrix.has_canonical_format:
            matrix = matrix.copy()
            matrix.sum_duplicates()
    else:
        matrix = np.ascontiguousarray(as_real(matrix, "the matrix"))
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"the matrix has shape {matrix.shape}; it needs at least one row and one column")
    return realigned(matrix)


def _joined(side: Any) -> Any:
    """A list of operators may come with a list of right-hand sides, and an operator's may be a picture."""
    if isinstance(side, list | tuple):
        return np.concatenate([np.ravel(piece) for piece in side])
    return np.ravel(side) if np.ndim(side) else side


def _starts(block_rows: ArrayLike | None, total: int) -> Indices:
    if block_rows is None:
        return np.arange(total + 1)
    heights = np.asarray(block_rows, dtype=np.int64).ravel()
    if heights.sum() != total or heights.min() < 1:
        raise InputError(f"block_rows should be positive and add up to the matrix's {total} rows")
    return np.concatenate([[0], np.cumsum(heights)])
