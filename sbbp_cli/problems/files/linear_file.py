"""What a file says about a linear system, whatever its format."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class LinearFile:
    """lower <= matrix @ x <= upper and variable_lower <= x <= variable_upper.

    An open side is infinite. Each pair is None when the file gives neither side. Zero rows are kept.
    """

    matrix: np.ndarray | sparse.csr_array
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None
    variable_lower: np.ndarray | None = None
    variable_upper: np.ndarray | None = None
    row_names: list[str] | None = None
    column_names: list[str] | None = None
