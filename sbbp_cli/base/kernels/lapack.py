"""Two routines of SciPy's BLAS and LAPACK for lean code. Fortran reads our lower triangles as upper ones."""

from typing import NamedTuple

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address, overload
from numpy.typing import NDArray

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import off_the_clock
from sbbp_cli.base.kernels.jit import LEAN, lean

_syrk = types.ExternalFunction("sbbp_dsyrk", types.void(*[types.voidptr] * 10))
_pstrf = types.ExternalFunction("sbbp_dpstrf", types.void(*[types.voidptr] * 9))


@lean
class Lapack(NamedTuple):
    """Fortran takes every argument by its address, so each needs a place."""

    letters: NDArray[np.uint8]
    counts: NDArray[np.int32]
    numbers: Vector
    pivots: NDArray[np.int32]  # counting from 1
    work: Vector

    @classmethod
    def create(cls, size: int) -> "Lapack":
        with off_the_clock():
            for module, name in (("cython_blas", "dsyrk"), ("cython_lapack", "dpstrf")):
                binding.add_symbol(f"sbbp_{name}", get_cython_function_address(f"scipy.linalg.{module}", name))
        letters = np.array([ord("U"), ord("T")], np.uint8)
        return cls(letters, np.zeros(5, np.int32), np.array([1.0, 0, 0]), np.zeros(size, np.int32), np.zeros(2 * size))


def lower_gram(lapack: Lapack, rows: Vector, count: int, out: Vector) -> None:
    """Of the first `count` rows."""
    out[:count, :count] = rows[:count] @ rows[:count].T


def pivoted_cholesky(lapack: Lapack, matrix: Vector, count: int, tolerance: float) -> int:
    """Factor the lower triangle of the leading block in place, until no pivot exceeds `tolerance`; returns the rank."""
    from scipy.linalg.lapack import dpstrf

    upper, lapack.pivots[:count], rank, _ = dpstrf(matrix[:count, :count].T, tolerance)
    matrix[:count, :count] = upper.T
    return int(rank)


def _call_syrk(lapack: Lapack, rows: Vector, count: int, out: Vector) -> None:
    letters, counts, numbers, _, _ = lapack
    counts[0] = count
    counts[1] = rows.shape[1]
    counts[2] = out.shape[1]
    n, k, step = counts.ctypes, counts[1:].ctypes, counts[2:].ctypes
    _syrk(
        letters.ctypes, letters[1:].ctypes, n, k, numbers.ctypes, rows.ctypes, k, numbers[1:].ctypes, out.ctypes, step
    )


def _call_pstrf(lapack: Lapack, matrix: Vector, count: int, tolerance: float) -> int:
    letters, counts, numbers, pivots, work = lapack
    counts[0] = count
    counts[2] = matrix.shape[1]
    numbers[2] = tolerance
    n, step, rank, info = counts.ctypes, counts[2:].ctypes, counts[3:].ctypes, counts[4:].ctypes
    _pstrf(letters.ctypes, n, matrix.ctypes, step, pivots.ctypes, rank, numbers[2:].ctypes, work.ctypes, info)
    return counts[3]


overload(lower_gram, jit_options=LEAN, strict=False)(lambda lapack, rows, count, out: _call_syrk)
overload(pivoted_cholesky, jit_options=LEAN, strict=False)(lambda lapack, matrix, count, tolerance: _call_pstrf)
