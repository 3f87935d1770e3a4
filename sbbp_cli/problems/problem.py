"""A linear feasibility problem: find x with A_i x ∈ Q_i for every block i."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.kernels.rows import Rows, rows_of
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.inputs import (
    axis_labels,
    checked_matrices,
    checked_side,
    is_empty,
    require_finite,
    stacked,
)
from sbbp_cli.problems.norms import squared_block_norms, squared_row_norms, squared_spectral_norm


class Problem(BaseProblem):
    """Linear constraints, ``lower <= matrix @ x <= upper``.

    Each row is one constraint, unless the rows are grouped into blocks. A block's set is its box, widened by a
    ball of its radius.

    Parameters
    ----------
    matrix : array_like, sparse matrix, LinearOperator, or a list of those
        The matrix A. It is never modified. An operator of SciPy or PyLops is one block, and so is each entry of a
        list.
    lower, upper : array_like or float
        The limits on each row. None or infinity leaves a side open, and equal limits make an equation. The labels
        of a pandas Series are matched to those of a DataFrame.
    block_rows : int or sequence of int, optional
        The number of rows in every block, or in each.
    radius : float or array_like
        The radius for all blocks, or for each.
    solution : array_like, optional
        The point that errors are measured against.
    consistent : bool, optional
        Whether all constraints can be met at once, if that is known.
    noise : float, optional
        The norm of the noise in the right-hand side, for the stop rule ``discrepancy``.
    shape : pair of int, optional
        The height and the width of x as a picture.

    Attributes
    ----------
    matrix : numpy.ndarray or scipy.sparse.csr_array
        The matrix.
    lower, upper : numpy.ndarray
        The limits, with one entry for each row. For equations both are b.
    m, n : int
        The numbers of constraints and of unknowns.
    start : numpy.ndarray
        Inside a solver, a copy of the starting point.
    block_norms2 : numpy.ndarray
        The squared norm of each row or block.
    rows
        For compiled solvers: ``rows.row_dot(i, x)`` and ``rows.add_row_to(i, factor, x)``.

    Raises
    ------
    InputError
        If the shapes do not fit, or a set is empty.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> inequalities = sbbp.Problem([[1, 0], [1, 1], [0, 1]], upper=[-1, 0, 2])
    >>> inequalities.m, inequalities.n
    (3, 2)
    >>> sbbp.run_method(inequalities).status
    'converged'
    """

    def __init__(
        self,
        matrix: Matrix,
        lower: ArrayLike | None = -np.inf,
        upper: ArrayLike | None = np.inf,
        *,
        block_rows: ArrayLike | None = None,
        radius: ArrayLike = 0.0,
        solution: ArrayLike | None = None,
        consistent: bool | None = None,
        noise: float | None = None,
        shape: Sequence[int] | None = None,
    ) -> None:
        blocks = matrix if _is_list_of_blocks(matrix) else [matrix]
        self.matrix_free = any(hasattr(block, "matvec") for block in blocks)
        if self.matrix_free:
            from sbbp_cli.problems.operators import Stacked

            self.matrix = matrix if isinstance(matrix, Stacked) else Stacked(blocks)
            blocks = self.matrix.blocks
            unknowns = None
        else:  # the norms show whether the entries are finite, and so does a run that fails
            names = ["the matrix"] if len(blocks) == 1 else [f"block {i}" for i in range(len(blocks))]
            checked, unknowns = checked_matrices(dict(zip(names, blocks, strict=True)), finite=False)
            self.matrix = stacked(checked)
        rows, n = self.matrix.shape
        if self.matrix_free or len(blocks) > 1:
            heights = [np.shape(block)[0] for block in blocks]
            if self.matrix_free and block_rows is not None and not np.array_equal(block_rows, heights):
                raise InputError("an operator's rows cannot be split; give a list of operators in place of block_rows")
            block_rows = heights if block_rows is None else block_rows
        super().__init__(_starts(block_rows, rows), n, None, consistent)
        if solution is not None:
            picture = shape or getattr(blocks[0], "dims", None)
            self.solution = checked_side(_flat(solution, picture, "solution"), n, np.nan, "solution", unknowns)
        self.single_rows = self.m == self.total_rows
        self.lower = _side(lower, blocks, rows, -np.inf, "lower")
        self.upper = _side(upper, blocks, rows, np.inf, "upper")
        self.radius = checked_side(radius, self.m, np.inf, "radius")
        if is_empty(self.lower, self.upper).any() or not (self.radius >= 0).all():
            raise InputError("every set needs a number between lower and upper, and a radius ≥ 0; none may be NaN")
        if self.single_rows and self.radius.any():  # a ball on a line is an interval
            self.lower, self.upper = self.lower - self.radius, self.upper + self.radius
            self.radius = np.zeros(self.m)
        if shape is not None and (len(shape) != 2 or np.prod(shape) != self.n):
            raise InputError(f"shape is {shape}; give a height and a width whose product is n = {self.n}")
        self.noise = noise
        self.shape = None if shape is None else tuple(shape)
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

    def check(self, allow_unsound: bool = False) -> None:
        if self.matrix_free:
            self.matrix.check(allow_unsound)

    def without_norms(self) -> Self:
        twin = super().without_norms()
        vars(twin).pop("block_norms2", None)
        return twin

    @property
    def rows(self) -> Rows:
        """For compiled solvers: `row_dot(i, x)` and `add_row_to(i, factor, x)`, on a dense or a sparse matrix."""
        return rows_of(self.matrix)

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
        if not np.isfinite(norms2).all():
            row = int(np.isfinite(norms2).argmin())
            require_finite(self.matrix, "the matrix")
            raise InputError(f"the matrix: row {row + 1} (counting from 1) overflows if squared; rescale it")
        if self.single_rows or self.orthonormal_blocks:
            return norms2 if self.single_rows else norms2[self.starts[:-1]]
        return squared_block_norms(self.matrix, self.starts)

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
        if not x.any():
            return np.zeros((*x.shape[:-1], self.total_rows))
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
        rows = slice(self.starts[i], self.starts[i + 1])
        products = self.matrix.forward(i, x)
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


def _is_list_of_blocks(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(len(getattr(item, "shape", ())) == 2 for item in value)


def _flat(values: Any, expected: Sequence[int] | None, where: str) -> Any:
    """A picture is read by rows. Any other shape than the expected one would scramble it."""
    if not (isinstance(values, np.ndarray) and np.squeeze(values).ndim > 1):
        return values
    if expected and len(expected) > 1 and np.squeeze(values).shape != tuple(side for side in expected if side > 1):
        raise InputError(f"{where}: has shape {values.shape} where {tuple(expected)} belongs; transpose or reshape it")
    return values.ravel()


def _side(values: Any, blocks: Sequence[Any], rows: int, open_end: float, where: str) -> Vector:
    """One vector for all rows, or a list with one for each block."""
    if not (isinstance(values, list | tuple) and len(values) == len(blocks) and any(map(np.ndim, values))):
        if len(blocks) > 1:
            return checked_side(_flat(values, None, where), rows, open_end, where)
        values = [values]
    pieces = []
    for piece, block in zip(values, blocks, strict=True):
        piece = _flat(piece, getattr(block, "dimsd", None), where) if hasattr(block, "matvec") else piece
        height = rows if len(blocks) == 1 else np.shape(block)[0]
        pieces.append(checked_side(piece, height, open_end, where, axis_labels(block)))
    return np.concatenate(pieces)


def _starts(block_rows: ArrayLike | None, total: int) -> Indices:
    if block_rows is None:
        return np.arange(total + 1)
    if isinstance(block_rows, int | np.integer) and block_rows > 0:
        return np.append(np.arange(0, total, block_rows), total)
    heights = np.asarray(block_rows, dtype=np.int64).ravel()
    if heights.sum() != total or heights.min() < 1:
        raise InputError(f"block_rows should be positive and add up to the matrix's {total} rows")
    return np.concatenate([[0], np.cumsum(heights)])
