"""Array types, and allocation that suits the compiled loop."""

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool]
Matrix = Any  # a C-contiguous float64 ndarray or a scipy.sparse.csr_array

CACHE_LINE = 8  # in float64s


def aligned(size: int) -> Vector:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    block = np.zeros(size + CACHE_LINE)
    start = -(block.ctypes.data // block.itemsize) % CACHE_LINE
    return block[start : start + size]


def read_only(value: Any) -> Any:
    """A view of an array or a sparse matrix that nothing can write to. Anything else comes back as it is."""
    if hasattr(value, "indptr"):
        value = copy.copy(value)
        value.data, value.indices, value.indptr = map(read_only, (value.data, value.indices, value.indptr))
    elif isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value


def realigned(value: Any) -> Any:
    """`value`, or a copy if its entries do not start at a multiple of their size."""
    if hasattr(value, "indptr"):
        value.data, value.indices, value.indptr = map(realigned, (value.data, value.indices, value.indptr))
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.aligned else value


def cell(value: float) -> Vector:
    """Make an array of one number, in which a compiled part can keep a value that changes.

    The fields of a ``NamedTuple`` cannot be assigned to, but the entries of an array in one can.

    Parameters
    ----------
    value : float
        The first value.

    Returns
    -------
    numpy.ndarray
        An array of shape (1,).

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> total = sbbp.cell(1)
    >>> total[0] += 2
    >>> total
    array([3.])
    """
    return np.array([value], dtype=np.float64)
