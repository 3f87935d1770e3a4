"""The iterations at which every run is recorded.

They are round numbers about 10% apart. The grid is the same for every run, so that curves can be compared point by
point, and it grows with the logarithm of the budget.
"""

import numpy as np
from numpy.typing import NDArray

DECADE = (10, 11, 12, 13, 15, 16, 18, 20, 22, 25, 28, 30, 33, 36, 40, 45, 50, 55, 60, 65, 70, 75, 80, 90)
GRID = np.array([*range(10), *(mark * 10**power for power in range(17) for mark in DECADE)])


def is_on_grid(iterations: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each iteration, whether it is one of GRID."""
    return GRID[np.searchsorted(GRID, iterations)] == iterations
