"""Matrices and vectors in CSV files and workbooks, as people and spreadsheets save them."""

import re
from typing import NamedTuple

from sbbp_cli.errors import InputError, warn
from sbbp_cli.formats.cells import COMMENT, DECIMAL_FIX, Cells, read_sheet, split_cells, to_numbers
from sbbp_cli.formats.system import Column, Input, LinearSystem, ReadOptions, Stored, paired
from sbbp_cli.formats.table_layout import has_header, index_columns, reject_triplets, strip_titles
from sbbp_cli.model.inputs import checked_vector, counts


class NamedCells(NamedTuple):
    numbers: Cells
    row_names: list[str] | None
    column_names: list[str] | None
    left_out: tuple[str, ...]


def read_table(file: Input, options: ReadOptions, stored_rhs: bool) -> Stored:
    decimal = options.decimal
    others: list[str] = []
    if file.kind == "xlsx":
        cells, others = read_sheet(file.path, options.variable, "A", decimal)
    else:
        cells = split_cells(file.path, file.text, comma_splits=decimal != "," or '"' in file.text)
    table = _take_names(cells, options.header, options.index, None)
    matrix = to_numbers(table.numbers, decimal, None, allow_infinite=False)
    system = LinearSystem(matrix, row_names=table.row_names, column_names=table.column_names, left_out=table.left_out)
    b = None
    if stored_rhs and "b" in others:
        others.remove("b")
        column = read_column(file, len(matrix), decimal, None)
        system, b = paired(system, column, "the matrix", f"{file.path}, sheet b")
    system = system.noting(left_out=(*_comments(file), *(f"sheet {name}" for name in others)))
    return Stored(system, b, decimal=_habit(table.numbers) if file.kind == "csv" else None)


def read_column(file: Input, length: int, decimal: str | None, habit: str | None) -> Column:
    """The matrix may be written in another style, so `decimal` and its author's `habit` only settle a doubt."""
    if file.kind == "xlsx":
        cells = read_sheet(file.path, None, "b", decimal)[0]
    else:
        cells = split_cells(file.path, file.text, comma_splits=True)
        if _is_column_with_decimal_commas(cells, length, decimal, habit):
            cells = split_cells(file.path, file.text, comma_splits=False)
    table = _take_names(cells, None, None, length)
    numbers = to_numbers(table.numbers, None, decimal, allow_infinite=True)
    names = table.row_names if numbers.shape[1] == 1 else table.column_names
    return Column(checked_vector(numbers, cells.where, allow_infinite=True), names, table.left_out + _comments(file))


def _comments(file: Input) -> tuple[str, ...]:
    count = len(COMMENT.findall(file.text))
    return (f"{count} comment line(s)",) if count else ()


def _habit(numbers: Cells) -> str | None:
    """The decimal mark that the table's author uses, if the table shows it."""
    text = "".join(numbers.text.flat)
    if "," in text or (numbers.delimiter == ";" and "." not in text):
        return ","
    return "." if "." in text or numbers.delimiter == "," else None


def _is_column_with_decimal_commas(whole: Cells, length: int, decimal: str | None, habit: str | None) -> bool:
    """One column has no delimiter to show that 1,5 is one number."""
    cells = strip_titles(whole)
    if cells.delimiter != "," or cells.text.shape[1] != 2 or (len(cells.text) == 1 and length == 2):
        return False
    if not all(re.fullmatch(r"[-+]?\d+,(\d+([eE][-+]?\d+)?)?", ",".join(row)) for row in cells.text):
        return False
    if "" in cells.text[:, 1]:
        return True
    if decimal:
        return decimal == ","
    cause = f"{cells.place(0)}: '{','.join(cells.text[0])}' may be one number with a decimal comma"
    if length > 1 and counts(cells.text[:, 0]):
        raise InputError(f"{cause}, or a row number and a value; {DECIMAL_FIX}")
    above = whole.text[: len(whole.text) - len(cells.text)]
    one_heading = len(above) and re.fullmatch(r"\w+,*", ",".join(above[-1]))
    if habit == "." and not one_heading:
        raise InputError(
            f"{cause}, or two columns, since the matrix has no decimal commas; keep one column, with decimal points"
        )
    if habit is None and not one_heading:
        warn(f"{cause} or two columns, and is read as one number; confirm with --decimal , (config: decimal)")
    return True


def _take_names(whole: Cells, header: bool | None, index: bool | None, length: int | None) -> NamedCells:
    """`length` is the number of entries when the table is a vector."""
    cells = strip_titles(whole)
    left_out = [f"the title in line {line}" for line in whole.lines[whole.lines < cells.lines[0]]]
    if header is None:
        header = has_header(cells, length)
    body = cells.part(rows=slice(int(header), None))
    top = cells.text[0] if header else None
    if length is None and index is None and body.text.size:
        reject_triplets(body, top)
    indexes = index_columns(body, top, index, length is not None) if body.text.size else []
    kept = [at for at in range(body.text.shape[1]) if at not in indexes]
    numbers = body.part(columns=kept)
    if not numbers.text.size:
        raise InputError(
            f"{cells.where}: holds names but no numbers; check --header and --index (config: header, index)"
        )
    left_out += [f"the header in line {cells.lines[0]}"] * header
    left_out += [f"the index in column {body.columns[at]}" for at in indexes]
    # Of several indexes, one that only counts was added to the others by a later save.
    naming = [at for at in indexes if not counts(body.text[:, at])] or indexes[:1]
    row_names = [" ".join(row) for row in body.text[:, naming]] if naming else None
    # R writes no header cell above its row names.
    column_names = None if top is None else list(top[kept] if top[-1] else top[: len(kept)])
    return NamedCells(numbers, row_names if any(row_names or ()) else None, column_names, tuple(left_out))
