"""Choose the reader for a file, and join a matrix to its right-hand side.

The reader of tables is imported on use, as pandas is slow to load.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import PACKERS, read_text, reading
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.problems.files.archives import open_archive, pick_vector, read_npy
from sbbp_cli.problems.files.libsvm import read_libsvm
from sbbp_cli.problems.files.linprog import pick_system
from sbbp_cli.problems.files.market import read_market
from sbbp_cli.problems.files.mps import read_mps
from sbbp_cli.problems.files.system import Input, LinearSystem, ReadOptions, RightHandSide, Stored, paired, with_rhs
from sbbp_cli.problems.inputs import checked_matrix, checked_vector

TABLES = {"csv", "xlsx"}
ARCHIVES = {"mat", "npz"}


def read_system(path: Path, rhs: Path | None = None, bare: bool = False, **given: Any) -> LinearSystem:
    """The system in `path`, or if `bare` its matrix alone. The vector in `rhs` replaces a stored right-hand side."""
    try:
        return _read_system(path, rhs, bare, validate(ReadOptions, given))
    except MemoryError:
        size = f"{path.stat().st_size / 1e6:.3g} MB"
        raise InputError(f"{path}: its {size} outgrow the memory when read; save the matrix as .npz or .mat") from None


def _read_system(path: Path, rhs: Path | None, bare: bool, options: ReadOptions) -> LinearSystem:
    sense = options.sense
    file = identify(path)
    rhs_file = identify(rhs) if rhs else None
    kind = file.kind
    for names, apply, reason in (
        (["rhs", "sense", "intercept"], kind != "mps", "an MPS file states its unknowns, senses and right-hand sides"),
        (["variable"], kind in {*ARCHIVES, "xlsx"}, "only .mat, .npz and .xlsx files hold several arrays"),
        (["header", "index", "columns", "totals"], kind in TABLES, "the matrix is not in a table"),
        (["decimal"], TABLES & {kind, rhs_file and rhs_file.kind}, "no file is a table"),
    ):
        if apply:
            continue
        for name in names:
            if name in options.model_dump(exclude_defaults=True) or (name == "rhs" and rhs):
                raise InputError(f"{path}: {reason}; remove --{name} (config: {name})")

    stored_rhs = not (rhs or bare)
    bounds = not (options.ignore_bounds or bare)
    if kind == "mps":
        stored = Stored(read_mps(path, file.text, bounds))
    elif kind == "libsvm":
        stored = read_libsvm(path, file.text, stored_rhs)
    elif kind in TABLES:
        from sbbp_cli.problems.files.tables import read_table

        stored = read_table(file, options, stored_rhs)
    elif kind in ARCHIVES:
        with open_archive(file.path) as archive:
            stored = pick_system(archive, options.variable, sense, stored_rhs=stored_rhs, bounds=bounds, bare=bare)
    else:
        stored = Stored(LinearSystem(checked_matrix(_read_array(file), str(path))))

    system = replace(stored.system, lower=None, upper=None) if bare else stored.system
    b = stored.b
    if rhs_file:
        system, b = paired(system, _read_rhs(rhs_file, stored, options), str(path), str(rhs))
    if b is not None:
        if stored.doubt and not sense:
            raise InputError(f"{path}: {stored.doubt}")
        system = with_rhs(system, b, sense or stored.sense, str(rhs or path))
    return _with_intercept(system) if options.intercept else system


def _read_rhs(file: Input, matrix: Stored, options: ReadOptions) -> RightHandSide:
    if file.kind in ("mps", "libsvm"):
        raise InputError(f"{file.path}: is a whole system; give a vector file as --rhs (config: rhs)")
    if file.kind in TABLES:
        from sbbp_cli.problems.files.tables import read_column

        return read_column(file, matrix, options)
    if file.kind in ARCHIVES:
        with open_archive(file.path) as archive:
            return pick_vector(archive)
    return RightHandSide(checked_vector(_read_array(file), str(file.path), allow_infinite=True))


def _with_intercept(system: LinearSystem) -> LinearSystem:
    """One more free unknown, which every row adds to its product."""
    matrix = system.matrix
    ones = np.ones((system.matrix.shape[0], 1))
    matrix = sparse.hstack([matrix, sparse.csr_array(ones)], "csr") if sparse.issparse(matrix) else np.c_[matrix, ones]
    if system.variable_lower is not None and system.variable_upper is not None:
        lower, upper = np.append(system.variable_lower, -np.inf), np.append(system.variable_upper, np.inf)
        system = replace(system, variable_lower=lower, variable_upper=upper)
    names = system.column_names and [*system.column_names, "intercept"]
    return replace(system, matrix=matrix, column_names=names).noting("the last unknown is an intercept")


BINARY_FORMATS = {".mat": "mat", ".npy": "npy", ".npz": "npz", ".xlsx": "xlsx"}
TEXT_FORMATS = {".mtx": "mtx", ".mm": "mtx", ".mps": "mps", ".svm": "libsvm", ".libsvm": "libsvm"}
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
TABLE_COPIES = 7  # splitting a table into cells takes at least this many times the memory of its text
# Lines before it may hold a comment, or a label whose features are all zero.
LIBSVM_START = re.compile(
    r"(?:[ \t]*+[-+.\deE]*+[ \t]*+(?:#.*)?\n)*+[ \t]*[-+]?[\d.]\S*[ \t]+(?:qid|\d+):[^\s:]+(?!\S)"
)


def identify(path: Path) -> Input:
    with reading(path, "a usable path", "check the path"):
        if not path.is_file():
            raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}; check the path")
        if not path.stat().st_size:
            raise InputError(f"{path}: the file is empty; save or download it again")
    if kind := BINARY_FORMATS.get(path.suffix.lower()):
        return Input(path, kind)
    suffix = (path.with_suffix("") if path.suffix.lower() in PACKERS else path).suffix.lower()
    unknown = InputError(
        f"{path}: has no known extension; use {', '.join(BINARY_FORMATS)}, "
        f"or {', '.join([*TEXT_FORMATS, *TABLE_SUFFIXES])} with or without {', '.join(PACKERS)}"
    )
    try:
        text = read_text(path, TABLE_COPIES if suffix in TABLE_SUFFIXES else 2)
    except InputError as error:
        raise error if suffix in (*TEXT_FORMATS, *TABLE_SUFFIXES) else unknown from None
    if suffix in TEXT_FORMATS:
        return Input(path, TEXT_FORMATS[suffix], text)
    if text.startswith("%%MatrixMarket"):
        return Input(path, "mtx", text)
    # LIBSVM's own collection uses names like a1a and a1a.t.
    if LIBSVM_START.match(text):
        return Input(path, "libsvm", text)
    if suffix not in TABLE_SUFFIXES:
        raise unknown
    return Input(path, "csv", text)


def _read_array(file: Input) -> Any:
    return read_market(file.path, file.text) if file.kind == "mtx" else read_npy(file.path)
