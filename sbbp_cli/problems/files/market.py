"""Matrix Market, through SciPy."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.files import reading
from sbbp_cli.problems.inputs import require_dense_memory, require_sparse_memory

PREAMBLE = re.compile(rb"(?:[ \t]*(?:%.*)?\n)*.*")
INTEGER = rb"[-+]?\d+"
REAL = rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?|(?i:nan|inf|infinity))"


def read_market(path: Path, text: str) -> Any:
    content = text.encode()
    unfinished = not content.rstrip(b" \t").endswith(b"\n")
    # SciPy crashes the process on anything after the last number of an unfinished line.
    content += b"\n"
    with reading(path, "a Matrix Market file"):
        rows, columns, entries, layout, field, symmetry = scipy.io.mminfo(io.BytesIO(content))
        if field == "complex":
            raise InputError(f"{path}: holds complex numbers; write real and imaginary parts as a real system")
        if 0 in (rows, columns) or (symmetry != "general" and rows != columns):
            raise InputError(f"{path}: declares a {symmetry} {rows} x {columns} matrix; correct the size line")
        if layout == "array":
            require_dense_memory((rows, columns), str(path))
        else:
            require_sparse_memory((rows, columns), entries * (1 if symmetry == "general" else 2), str(path))
        body = PREAMBLE.match(content).end()  # type: ignore[union-attr]
        _check_lines(path, content, body, layout, field)
        if layout == "array" and symmetry != "general":
            _check_triangle_size(path, content[body:], rows - (symmetry == "skew-symmetric"))
        # SciPy reads neither a leading plus nor Fortran's 1D3. An exponent needs no plus.
        plain = content[:body] + content[body:].translate(bytes.maketrans(b"dD", b"ee"), b"+")
        matrix = scipy.io.mmread(io.BytesIO(plain), spmatrix=False)
    if layout == "coordinate":
        # SciPy puts the mirrored entries after the stored ones.
        _check_entries(path, matrix.row[:entries], matrix.col[:entries], matrix.data[:entries], symmetry)
    if unfinished:
        warn(f"{path}: the last line has no line break; check that its number is not cut short")
    return matrix


def _check_entries(path: Path, row: np.ndarray, column: np.ndarray, values: np.ndarray, symmetry: str) -> None:
    if symmetry != "general" and (row < column).any() and (row > column).any():
        raise InputError(
            f"{path}: is marked {symmetry} but has entries on both sides of the diagonal; "
            "keep the lower triangle only, or mark it general"
        )
    if symmetry == "skew-symmetric" and (diagonal := row[(row == column) & (values != 0)]).size:
        raise InputError(
            f"{path}: is marked skew-symmetric but row {diagonal[0] + 1} has an entry on the diagonal; "
            "delete it, or write both triangles and mark it general"
        )
    places = np.sort(row * (column.max(initial=0) + np.int64(1)) + column)
    if repeats := np.count_nonzero(places[1:] == places[:-1]):
        warn(f"{path}: {repeats} entries repeat a row and column, and are added up; delete any that are copies")


def _check_lines(path: Path, content: bytes, body: int, layout: str, field: str) -> None:
    """SciPy ignores the rest of a line, so it would read 1,5 as 1."""
    parts = {"a row": INTEGER, "a column": INTEGER} if layout == "coordinate" else {}
    if field != "pattern":
        parts |= {"an integer": INTEGER} if "integer" in field else {"a number such as -1.5e3": REAL}
    other_line = re.compile(rb"\n(?![ \t]*(?:%b[ \t]*)?\n)(.+)" % rb"[ \t]+".join(parts.values()))
    if found := other_line.search(content, body):
        line = content.count(b"\n", 0, found.start()) + 2
        raise InputError(
            f"{path}, line {line}: '{found[1].decode()[:60]}' is truncated or malformed; "
            f"the header '{layout} {field}' asks for {', '.join(parts)} on each line"
        )


def _check_triangle_size(path: Path, body: bytes, side: int) -> None:
    """SciPy fills a truncated triangle with zeros."""
    found = len(body.split())
    needed = side * (side + 1) // 2
    if found != needed:
        raise InputError(
            f"{path}: has {found} numbers where its triangle needs {needed}; "
            "if it is truncated, save it again, or else correct the header"
        )
