"""Named arrays in NumPy's files, never unpickled, and in MATLAB's: through SciPy, or for version 7.3 through h5py."""

import math
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import scipy
from numpy.lib import format as npy
from scipy import sparse

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import optional_module, reading
from sbbp_cli.problems.files.system import RightHandSide
from sbbp_cli.problems.inputs import checked_vector, require_dense_memory, require_sparse_memory

# The catalogue entry that every file of the SuiteSparse collection carries.
CATALOGUE = {f"Problem.{field}" for field in ("name", "title", "id", "date", "author", "ed", "kind", "notes")}


@dataclass(frozen=True)
class Variable:
    """Loaded on demand, so that an unrelated huge or damaged array does no harm."""

    shape: tuple[int, ...]
    load: Callable[[], Any] | None  # None for text, cells and objects

    @property
    def long_sides(self) -> int:
        return sum(side > 1 for side in self.shape)


Variables = dict[str, Variable]  # Fields of a struct have dotted names: Problem.aux.lo.


class Archive:
    """Keeps track of what has been taken from a file, so that the rest can be named."""

    def __init__(self, path: Path, variables: Variables) -> None:
        self.path = path
        self.variables = variables
        self.taken: list[str] = []
        # MATLAB writes [] for a part that a problem lacks.
        self.filled = [name for name, each in variables.items() if all(each.shape)]
        self.numeric = [name for name in self.filled if variables[name].load]

    def place(self, name: str) -> str:
        return f"{self.path}, variable {name}"

    def size(self, name: str) -> int:
        return math.prod(self.variables[name].shape) if name in self.numeric else 0

    def take(self, name: str) -> Any:
        if (load := self.variables[name].load) is None:
            raise InputError(f"{self.place(name)}: holds text, cells or objects; save it as a numeric array")
        self.taken.append(name)
        return load()

    def rest(self) -> tuple[str, ...]:
        return tuple(name for name in self.filled if name not in self.taken and name not in CATALOGUE)

    def only(self, long_sides: int, fix: str) -> str:
        """The one matrix or the one vector, whatever its name."""
        names = [name for name in self.numeric if self.variables[name].long_sides == long_sides] or self.numeric
        if len(names) != 1:
            raise self.unclear(names, fix)
        return names[0]

    def unclear(self, names: Iterable[str], fix: str) -> InputError:
        listed = ", ".join(names)
        return InputError(f"{self.path}: holds {f'several arrays ({listed})' if listed else 'no numeric array'}; {fix}")


def pick_vector(archive: Archive) -> RightHandSide:
    named = [name for name in ("b", "Problem.b") if name in archive.numeric]
    name = named[0] if named else archive.only(1, "save the right-hand side under the name b")
    values = checked_vector(archive.take(name), archive.place(name), allow_infinite=True)
    return RightHandSide(values, left_out=archive.rest())


def read_npy(path: Path) -> np.ndarray:
    with reading(path, "a .npy file"), path.open("rb") as stream:
        return _load_npy(stream, str(path))


@contextmanager
def _open_npz(path: Path) -> Iterator[Variables]:
    with reading(path, "a .npz file"), zipfile.ZipFile(path) as archive:

        def load(name: str) -> np.ndarray:
            with archive.open(f"{name}.npy") as stream:
                return _load_npy(stream, f"{path}, variable {name}")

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


def _load_npy(stream: IO[bytes], where: str) -> np.ndarray:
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


NUMERIC = {"double", "single", "logical"} | {f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64)}


@contextmanager
def _open_matlab(path: Path) -> Iterator[Variables]:
    with reading(path, "a MATLAB file", "save it again, with save -v7"), path.open("rb") as stream:
        if scipy.io.matlab.matfile_version(stream)[0] < 2:
            yield dict(_classic_variables(path, stream))
        else:
            with optional_module("h5py", path).File(stream, "r") as root:
                yield dict(_hdf5_variables(path, root, ""))


def _classic_variables(path: Path, stream: Any) -> Iterator[tuple[str, Variable]]:
    def load(name: str, shape: tuple[int, ...], kind: str) -> Any:
        # A logical array may be sparse.
        if kind in NUMERIC - {"logical"}:
            require_dense_memory(shape, f"{path}, variable {name}")
        return _verified(scipy.io.loadmat(stream, variable_names=[name], spmatrix=False)[name])

    listed = scipy.io.whosmat(stream)
    for name, shape, kind in listed:
        if kind == "struct":
            yield from _fields(name, load(name, shape, kind))
        elif not name.startswith("__"):
            yield name, Variable(shape, partial(load, name, shape, kind) if kind in {*NUMERIC, "sparse"} else None)
    # A cut in the last variable may have taken the right-hand side with it, and only loading reveals one.
    if listed and listed[-1][2] != "struct":
        load(*listed[-1])


def _fields(name: str, value: Any) -> Iterator[tuple[str, Variable]]:
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    else:
        yield name, Variable(value.shape, partial(_verified, value) if value.dtype.kind in "biufc" else None)


def _hdf5_variables(path: Path, group: Any, prefix: str) -> Iterator[tuple[str, Variable]]:
    for field, node in group.items():
        name = prefix + field
        kind = np.bytes_(node.attrs.get("MATLAB_class", b"")).decode()
        where = f"{path}, variable {name}"
        if kind == "struct" and hasattr(node, "items"):
            yield from _hdf5_variables(path, node, f"{name}.")
        elif kind in NUMERIC and "MATLAB_sparse" in node.attrs:
            shape = (int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1)
            yield name, Variable(shape, partial(_hdf5_sparse, node, shape, where))
        elif node.attrs.get("MATLAB_empty"):
            # Such a node stores its dimensions in place of numbers.
            yield name, Variable((0, 0), partial(np.empty, (0, 0)))
        elif kind in NUMERIC:
            yield name, Variable(node.shape[::-1], partial(_hdf5_dense, node, where))
        elif not field.startswith("#"):  # MATLAB's own bookkeeping
            yield name, Variable((1,), None)


def _hdf5_dense(node: Any, where: str) -> np.ndarray:
    require_dense_memory(node.shape[::-1], where)
    values = node[()].T
    return values["real"] + 1j * values["imag"] if values.dtype.names else values


def _hdf5_sparse(node: Any, shape: tuple[int, int], where: str) -> Any:
    require_sparse_memory(shape, len(node.get("ir", ())), where)
    if "data" not in node:
        return sparse.csc_array(shape)
    return _verified(sparse.csc_array((_hdf5_dense(node["data"], where), node["ir"][()], node["jc"][()]), shape))


def _verified(value: Any) -> Any:
    # An index out of range would crash SciPy's conversion.
    if hasattr(value, "check_format"):
        value.check_format()
    return value


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with (_open_matlab if path.suffix.lower() == ".mat" else _open_npz)(path) as variables:
        yield Archive(path, variables)
