"""Choose the reader for a file, and join a matrix to its right-hand side.

Readers are imported on use, because their libraries are slow to load and some are optional.
"""

from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from sbbp_cli.errors import InputError, suggest
from sbbp_cli.problems.files.arrays import checked_matrix, checked_vector
from sbbp_cli.problems.files.linear_file import LinearFile
from sbbp_cli.problems.files.numpy_files import open_npz, read_npy
from sbbp_cli.problems.files.source import reading
from sbbp_cli.problems.files.variables import Variables, pick_system, pick_vector

TEXT_FORMATS = {".mtx": "mtx", ".mm": "mtx", ".mps": "mps", ".csv": "csv", ".tsv": "csv", ".txt": "csv"}
BINARY_FORMATS = {".mat": "mat", ".npy": "npy", ".npz": "npz"}
SENSES = ("eq", "le", "ge")


def read_system(
    path: Path,
    rhs: Path | None = None,
    sense: Literal["eq", "le", "ge"] | None = None,
    variable: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    decimal: Literal[".", ","] | None = None,
) -> LinearFile:
    """The system in `path`. The vector in `rhs` replaces a right-hand side stored with the matrix."""
    kind, rhs_kind = _format(path), _format(rhs) if rhs else None
    for name, value, applies, reason in (
        ("rhs", rhs, kind != "mps", "an MPS file has its own right-hand sides"),
        ("sense", sense, kind != "mps", "an MPS file gives each row its own sense"),
        ("variable", variable, kind in ("mat", "npz"), "only .mat and .npz files have variables"),
        ("header", header, kind == "csv", "the matrix is not in CSV"),
        ("index", index, kind == "csv", "the matrix is not in CSV"),
        ("decimal", decimal, "csv" in (kind, rhs_kind), "no file is in CSV"),
    ):
        if value is not None and not applies:
            raise InputError(f"{path}: {reason}; remove --{name} (config: {name})")
    if sense not in (None, *SENSES):
        raise InputError(f"{path}: '{sense}' is not a sense; {suggest(str(sense), SENSES)}")
    if decimal not in (None, ".", ","):
        raise InputError(f"{path}: '{decimal}' is not a decimal mark; give '.' or ','")

    if kind == "mps":
        from sbbp_cli.problems.files.mps import read_mps

        return read_mps(path)
    if kind == "csv":
        from sbbp_cli.problems.files.csv_files import read_csv_matrix

        system = read_csv_matrix(path, header, index, decimal)
    elif kind in ("mat", "npz"):
        with _open_variables(path, kind) as variables:
            system = pick_system(path, variables, variable, with_rhs=rhs is None)
    else:
        system = LinearFile(checked_matrix(_read_array(path, kind), str(path)))

    values = system.lower if rhs is None else _read_rhs(rhs, path, system.matrix.shape[0], decimal)
    if values is None:
        return system
    lower = np.full_like(values, -np.inf) if sense == "le" else values
    upper = np.full_like(values, np.inf) if sense == "ge" else values.copy()
    if (impossible := np.flatnonzero((lower == np.inf) | (upper == -np.inf))).size:
        raise InputError(
            f"{rhs or path}: entry {impossible[0] + 1} of the right-hand side is {values[impossible[0]]}, "
            f"which no x satisfies with sense {sense or 'eq'}; write a finite number"
        )
    return replace(system, lower=lower, upper=upper)


def _format(path: Path) -> str:
    with reading(path, "a usable path", "check the path"):
        if not path.is_file():
            raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}; check the path")
        if not path.stat().st_size:
            raise InputError(f"{path}: the file is empty; save or download it again")
    name = path.name.lower()
    kind = BINARY_FORMATS.get(Path(name).suffix) or TEXT_FORMATS.get(Path(name.removesuffix(".gz")).suffix)
    if kind is None:
        raise InputError(
            f"{path}: has no known extension; use {', '.join(BINARY_FORMATS)}, "
            f"or {', '.join(TEXT_FORMATS)} with or without .gz"
        )
    return kind


def _read_rhs(path: Path, matrix_path: Path, rows: int, decimal: str | None) -> np.ndarray:
    kind = _format(path)
    if kind == "mps":
        raise InputError(f"{path}: an MPS file is a whole system; give a vector file as --rhs (config: rhs)")
    if kind == "csv":
        from sbbp_cli.problems.files.csv_files import read_csv_vector

        stored = read_csv_vector(path, rows, decimal)
    elif kind in ("mat", "npz"):
        with _open_variables(path, kind) as variables:
            stored = pick_vector(path, variables)
    else:
        stored = _read_array(path, kind)
    values = checked_vector(stored, str(path), allow_infinite=True)
    if values.size != rows:
        raise InputError(f"{path}: has {values.size} entries but {matrix_path} has {rows} rows; give one each")
    return values


def _read_array(path: Path, kind: str) -> Any:
    if kind == "mtx":
        from sbbp_cli.problems.files.market import read_market

        return read_market(path)
    return read_npy(path)


def _open_variables(path: Path, kind: str) -> AbstractContextManager[Variables]:
    if kind == "mat":
        from sbbp_cli.problems.files.matlab import open_matlab

        return open_matlab(path)
    return open_npz(path)
