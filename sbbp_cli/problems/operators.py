"""Linear operators in place of a matrix. They are only ever applied to vectors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.inputs import as_real

MISMATCH = 1e-4  # of ⟨Ax, y⟩ and ⟨x, Aᵀy⟩, which leaves room for single precision


class Stacked(LinearOperator):
    """SciPy's or PyLops's operators, one above the other. Each is a block of the problem."""

    def __init__(self, operators: Sequence[Any]) -> None:
        self.blocks = [block if hasattr(block, "matvec") else aslinearoperator(block) for block in operators]
        self.heights, widths = np.array([block.shape for block in self.blocks]).T
        if np.ptp(widths):
            raise InputError(f"the operators have {widths.min()} and {widths.max()} columns; make them agree")
        super().__init__(np.float64, (int(self.heights.sum()), int(widths[0])))

    def forward(self, i: int, x: Vector) -> Vector:
        return as_real(self.blocks[i].matvec(x.copy()), f"operator {i}'s result").ravel()

    def backward(self, i: int, y: Vector) -> Vector:
        return as_real(self.blocks[i].rmatvec(y.copy()), f"operator {i}'s result").ravel()

    def _matvec(self, x: Vector) -> Vector:
        return np.concatenate([self.forward(i, x.ravel()).copy() for i in range(len(self.blocks))])

    def _rmatvec(self, y: Vector) -> Vector:
        pieces = np.split(y.ravel(), np.cumsum(self.heights)[:-1])
        return sum((self.backward(i, piece) for i, piece in enumerate(pieces)), np.zeros(self.shape[1]))

    def check(self, allow_unsound: bool = False) -> None:
        rng = np.random.default_rng(0)
        for i, height in enumerate(self.heights):
            x = rng.standard_normal(self.shape[1])
            try:
                image = self.forward(i, x).copy()
                y = image + rng.standard_normal(height) * np.linalg.norm(image) / np.sqrt(height)
                one, other = image @ y, x @ self.backward(i, y)
            except (NotImplementedError, AttributeError):
                raise InputError(f"operator {i} has no adjoint; give it an `rmatvec`") from None
            except InputError:
                raise
            except ValueError as error:
                shape = f"{height}×{len(x)}"
                raise InputError(f"operator {i} does not act as a {shape} matrix ({error}); correct it") from None
            if not abs(one - other) <= MISMATCH * np.linalg.norm(image) * np.linalg.norm(y):
                doubt = f"operator {i}'s `rmatvec` is not its adjoint: ⟨Ax, y⟩ = {one:.6g}, but ⟨x, Aᵀy⟩ = {other:.6g}"
                if not allow_unsound:
                    raise InputError(f"{doubt}; correct it, or set allow_unsound to run without a guarantee")
                warn(f"{doubt}, so no method has a guarantee")
