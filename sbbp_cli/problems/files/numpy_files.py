""".npy and .npz files, never unpickled."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from sbbp_cli.errors import InputError
from sbbp_cli.problems.files.arrays import require_dense_memory
from sbbp_cli.problems.files.source import reading
from sbbp_cli.problems.files.variables import Variable, Variables


def read_npy(path: Path) -> np.ndarray:
    with reading(path, "a .npy file"), path.open("rb") as stream:
        return _load(stream, str(path))


@contextmanager
def open_npz(path: Path) -> Iterator[Variables]:
    with reading(path, "a .npz file"), zipfile.ZipFile(path) as archive:

        def load(name: str) -> np.ndarray:
            with archive.open(f"{name}.npy") as stream:
                return _load(stream, f"{path}, variable {name}")

        variables = {}
        for name in (each.removesuffix(".npy") for each in archive.namelist() if each.endswith(".npy")):
            with archive.open(f"{name}.npy") as stream:
                variables[name] = Variable(_header(stream)[0], partial(load, name))
        if {"format", "shape", "data"} <= variables.keys():
            require_dense_memory(variables["data"].shape, str(path))
            variables = {"A": Variable(tuple(load("shape")), partial(_load_sparse, path))}
        yield variables


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def _load(stream: IO[bytes], where: str) -> np.ndarray:
    shape, dtype = _header(stream)
    if dtype.hasobject:
        raise InputError(
            f"{where}: holds pickled objects, which are unsafe to load; "
            "save a numeric array, or a sparse matrix with scipy.sparse.save_npz"
        )
    require_dense_memory(shape, where)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


def _load_sparse(path: Path) -> Any:
    matrix = sparse.load_npz(path)
    # An index out of range would crash SciPy's conversion.
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix
