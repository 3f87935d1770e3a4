"""Split a CSV file or a worksheet into cells, and turn cells into numbers."""

import io
import re
import warnings
import zipfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.errors import InputError, suggest
from sbbp_cli.base.files import optional_module, reading
from sbbp_cli.base.memory import require_memory

BYTES_PER_CELL = 100
# A row may be called "% fat", so a line with a delimiter is no MATLAB comment.
COMMENT = re.compile(r"^(?:#(?: .*)?|%(?:[ %][^,;|\t\n]*)?)$", re.MULTILINE)
TRUTH = {"true": "1", "false": "0"}
SPACES = r"\s+"
DECIMAL_FIX = "set --decimal (config: decimal) to '.' or ','"


@dataclass(frozen=True)
class Cells:
    """Trimmed strings, with the line and the column that each came from."""

    where: str
    delimiter: str
    text: np.ndarray
    lines: np.ndarray
    columns: np.ndarray
    is_padded: bool = False  # the last line has fewer delimiters than the widest

    def part(self, rows: slice = slice(None), columns: slice | list[int] = slice(None)) -> "Cells":
        return Cells(self.where, self.delimiter, self.text[rows, columns], self.lines[rows], self.columns[columns])

    def place(self, position: int) -> str:
        row, column = divmod(position, self.text.shape[1])
        return f"{self.where}, line {self.lines[row]}, column {self.columns[column]}"


def split_cells(path: Path, text: str, comma_splits: bool) -> Cells:
    """Every row that is neither empty nor a comment, padded to one width with empty cells."""
    text = COMMENT.sub("", text.replace("−", "-"))
    lines = [line for line in text.split("\n") if re.search(r"\w", line)]
    if not lines:
        raise InputError(f"{path}: holds no numbers; write one row of the matrix on each line")
    delimiter = _delimiter(lines, comma_splits)

    def count_cells(line: str) -> int:
        return len(line.split(None if delimiter == SPACES else delimiter))

    width = max(map(count_cells, text.split("\n")))
    size = BYTES_PER_CELL * width * (text.count("\n") + 1)
    require_memory(size, f"{path}: reading it as CSV", "save the matrix as .npy or .npz")
    with reading(path, "a CSV file", "check its quotation marks"):
        frame = pd.read_csv(
            # The extra line tells pandas the width, which a title line would hide.
            io.StringIO((" " if delimiter == SPACES else delimiter).join(map(str, range(width))) + "\n" + text),
            sep=delimiter,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    cells = np.frompyfunc(str.strip, 1, 1)(frame.to_numpy())
    rows = np.flatnonzero((cells != "").any(axis=1))
    return Cells(
        str(path), delimiter, cells[rows], rows + 1, np.arange(cells.shape[1]) + 1, count_cells(lines[-1]) < width
    )


def _delimiter(lines: list[str], comma_splits: bool) -> str:
    # The later lines decide, because a title may contain anything.
    sample = [re.sub('"[^"]*"', "0", line).strip(" ") for line in lines[len(lines) // 2 :][:50]]
    for mark in ";\t|," if comma_splits else ";\t|":
        # A tab beside a comma is padding.
        if 2 * sum(mark in re.sub(r"\s*,\s*\t\s*", ",", line) for line in sample) >= len(sample):
            return mark
    return SPACES if any(" " in line for line in sample) else "\t"


def to_numbers(cells: Cells, decimal: str | None, fallback: str | None, allow_infinite: bool) -> np.ndarray:
    """`decimal` is imposed, while `fallback` is used only where the cells leave the mark open."""
    flat = cells.text.ravel().tolist()
    mark = decimal or _decimal_mark(cells, flat, fallback)
    other = "," if mark == "." else "."
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?")
    values = np.empty(len(flat))
    for position, cell in enumerate(flat):
        try:
            if "_" in cell or (other in cell and not grouped.fullmatch(cell)):
                raise ValueError(cell)
            plain = cell.lower().replace(other, "").replace(",", ".").replace("d", "e")  # Fortran's 1D3
            values[position] = float(TRUTH.get(plain, plain))
        except ValueError:
            raise InputError(f"{cells.place(position)}: {_complaint(cells, position, mark)}") from None
    bad = np.isnan(values) if allow_infinite else ~np.isfinite(values)
    if bad.any():
        first = int(bad.argmax())
        raise InputError(f"{cells.place(first)}: '{flat[first]}' is NaN or infinite; write a finite number")
    return values.reshape(cells.text.shape)


def _decimal_mark(cells: Cells, flat: list[str], fallback: str | None) -> str:
    numeric = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")
    commas = [at for at, cell in enumerate(flat) if "," in cell and numeric.fullmatch(cell)]
    if not commas and cells.delimiter != ";":
        return "."
    points = [at for at, cell in enumerate(flat) if "." in cell and numeric.fullmatch(cell)]
    # Semicolons go with decimal commas, so there it is the point that may group thousands.
    if not points and (cells.delimiter == ";" or not commas):
        return ","
    last_marks = {max(",.", key=flat[at].rfind) for at in set(commas) & set(points)}
    if len(last_marks) == 1:  # as in 1,200.5; any cell that disagrees is refused when it is read
        return last_marks.pop()
    if commas and points:
        cause = f"'{flat[commas[0]]}' has a comma and '{flat[points[0]]}' a point, so the decimal mark is unclear"
    elif all(re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+", flat[at]) for at in commas or points):
        cause = f"the mark in '{flat[(commas or points)[0]]}' may start decimals or group thousands"
    else:
        return "," if commas else "."
    if fallback:
        return fallback
    raise InputError(f"{cells.place((commas or points)[0])}: {cause}; {DECIMAL_FIX}")


def _complaint(cells: Cells, position: int, mark: str) -> str:
    row, column = divmod(position, cells.text.shape[1])
    cell = cells.text[row, column]
    if not cell:
        return "a value is missing, or the line is truncated; give every row the same number of values"
    if re.fullmatch(r"\(?[-+\d.,eE ]*\d[ij]\)?", cell):
        return f"'{cell}' is a complex number; write real and imaginary parts as a real system"
    fix = f"write a plain number such as -1234{mark}5"
    if re.fullmatch(r"[-+]?[\d.,]+", cell):
        fix += f", or {DECIMAL_FIX} (it is read with '{mark}')"
    elif (
        column == 0
        and not any(re.fullmatch(r"[-+.,\deE]*\d", each) and each.count("-") < 2 for each in cells.text[:, 0])
        and cells.columns[0] == 1
    ):
        fix += ", or if the column names the rows, give --index (config: index)"
    elif row == 0:
        fix += ", or if the line names the columns, give --header (config: header)"
    else:
        fix += ", or choose the columns to read with --columns (config: columns)"
    return f"'{cell[:40]}' is not a number; {fix}"


def read_sheet(path: Path, wanted: str | None, usual: str, decimal: str | None) -> tuple[Cells, list[str]]:
    """The sheet `wanted`, or else the `usual` or the only one, and the names of the others that hold anything."""
    openpyxl = optional_module("openpyxl", path)
    with reading(path, "an Excel workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        with closing(openpyxl.load_workbook(path, read_only=True)) as book:
            shown = (
                each for each in book.worksheets if each.sheet_state == "visible" or each.title in (wanted, "A", "b")
            )
            names = [sheet.title for sheet in shown if any(map(_is_filled, _rows(sheet)))]
            name = _sheet_name(path, names, wanted, usual)
            rows = list(_rows(book[name]))
        where = f"{path}, sheet {name}"
        formulas = [(i, j) for i, row in enumerate(rows) for j, value in enumerate(row) if _is_formula(value)]
        if formulas:
            with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
                stored = list(_rows(book[name], values_only=False))
            rows = [tuple(cell.value for cell in row) for row in stored]
            with zipfile.ZipFile(path) as archive:  # a program that computes nothing asks for this, and stores zeros
                is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    for i, j in formulas:
        if (rows[i][j] is None and stored[i][j].data_type == "n") or (is_stale and rows[i][j] == 0):
            raise InputError(
                f"{where}, line {i + 1}, column {j + 1}: the formula has no stored value; "
                "open and save the workbook in a spreadsheet program, or replace the formula by its value"
            )
    lines = [at for at, row in enumerate(rows) if _is_filled(row)]
    width = max(map(len, rows))
    require_memory(BYTES_PER_CELL * len(lines) * width, f"{where}: reading it", "save the matrix as .npy or .npz")
    text = np.full((len(lines), width), "", dtype=object)
    for cells, line in zip(text, lines, strict=True):
        cells[: len(rows[line])] = [_spelt(value, decimal) for value in rows[line]]
    return Cells(where, ",", text, np.add(lines, 1), np.arange(width) + 1), [each for each in names if each != name]


def _rows(sheet: Any, values_only: bool = True) -> Any:
    sheet.reset_dimensions()  # some programs state a wrong size, at which openpyxl would stop
    return sheet.iter_rows(values_only=values_only)


def _is_filled(row: tuple[Any, ...]) -> bool:
    return any(_spelt(value, None) for value in row)


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")  # an array formula


def _spelt(value: Any, decimal: str | None) -> str:
    """Numbers take the mark that the user gave for those that are stored as text."""
    if isinstance(value, float):
        return repr(value).replace(".", decimal or ".")
    return "" if value is None else str(value).strip().replace("−", "-")


def _sheet_name(path: Path, names: list[str], wanted: str | None, usual: str) -> str:
    if not names:
        raise InputError(f"{path}: holds no numbers; write the table on its first sheet")
    if wanted is not None and wanted not in names:
        raise InputError(f"{path}: has no sheet '{wanted}' that holds anything; {suggest(wanted, names)}")
    if wanted or usual in names:
        return wanted or usual
    if len(names) > 1:
        flag = ", or name it with --variable (config: variable)" if usual == "A" else ""
        raise InputError(f"{path}: has several sheets ({', '.join(names)}); call the right one {usual}{flag}")
    return names[0]
