"""Matrices and vectors in CSV, as people and spreadsheets save them."""

import re
from pathlib import Path

import numpy as np

from sbbp_cli.errors import InputError
from sbbp_cli.problems.files.csv_cells import DECIMAL_FIX, Cells, split_cells, to_numbers
from sbbp_cli.problems.files.csv_layout import counts, has_header, has_index, strip_titles
from sbbp_cli.problems.files.linear_file import LinearFile
from sbbp_cli.problems.files.source import read_text


def read_csv_matrix(path: Path, header: bool | None, index: bool | None, decimal: str | None) -> LinearFile:
    text = read_text(path)
    cells = strip_titles(split_cells(path, text, comma_splits=decimal != "," or '"' in text))
    body, row_names, column_names = _take_names(cells, header, index, None)
    matrix = to_numbers(body, decimal, None, allow_infinite=False)
    return LinearFile(matrix, row_names=row_names, column_names=column_names)


def read_csv_vector(path: Path, length: int, decimal: str | None) -> np.ndarray:
    """The matrix may be written in another style, so `decimal` only settles a doubt."""
    text = read_text(path)
    cells = strip_titles(split_cells(path, text, comma_splits=True))
    if _is_column_with_decimal_commas(cells, length, decimal):
        cells = strip_titles(split_cells(path, text, comma_splits=False))
    return to_numbers(_take_names(cells, None, None, length)[0], None, decimal, allow_infinite=True)


def _is_column_with_decimal_commas(cells: Cells, length: int, decimal: str | None) -> bool:
    """One column has no delimiter to show that 1,5 is one number."""
    if cells.delimiter != "," or cells.text.shape[1] != 2 or (len(cells.text) == 1 and length == 2):
        return False
    if not all(re.fullmatch(r"[-+]?\d+,(\d+([eE][-+]?\d+)?)?", ",".join(row)) for row in cells.text):
        return False
    if not counts(cells.text[:, 0]) or "" in cells.text[:, 1] or length == 1:
        return True
    if decimal is None:
        raise InputError(
            f"{cells.place(0)}: '{','.join(cells.text[0])}' may be one number with a decimal comma, "
            f"or a row number and a value; {DECIMAL_FIX}"
        )
    return decimal == ","


def _take_names(
    cells: Cells, header: bool | None, index: bool | None, length: int | None
) -> tuple[Cells, list[str] | None, list[str] | None]:
    """The cells that hold numbers, the row names and the column names."""
    if header is None:
        header = has_header(cells, length)
    body = cells.part(rows=slice(int(header), None))
    if index is None and body.text.size:
        index = has_index(body, cells.text[0] if header else None, length is not None)
    numbers = body.part(columns=slice(1 if index else 0, None))
    if not numbers.text.size:
        raise InputError(
            f"{cells.path}: holds names but no numbers; check --header and --index (config: header, index)"
        )
    row_names = _names(body.text[:, 0]) if index else None
    top, width = cells.text[0], numbers.text.shape[1]
    return numbers, row_names, _names(top[-width:] if top[-1] else top[:width]) if header else None


def _names(cells: np.ndarray) -> list[str] | None:
    return None if counts(cells) else list(cells)
