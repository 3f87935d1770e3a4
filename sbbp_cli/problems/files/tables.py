"""Matrices and vectors in CSV files and workbooks, as people and spreadsheets save them."""

import re
from dataclasses import replace

import numpy as np

from sbbp_cli.base.errors import InputError, listed, warn
from sbbp_cli.problems.files.cells import COMMENT, DECIMAL_FIX, Cells, read_sheet, split_cells, to_numbers
from sbbp_cli.problems.files.system import Input, LinearSystem, ReadOptions, RightHandSide, Stored, paired
from sbbp_cli.problems.files.table_layout import (
    INDEX_NAME,
    LABEL_NAME,
    MADE_UP_NAME,
    Layout,
    chosen_columns,
    empty_columns,
    is_name,
    may_be_labels,
    naming_columns,
    reject_triplets,
    require_values,
    split_off_headings,
    totals,
    with_header,
)
from sbbp_cli.problems.inputs import checked_vector, counts


def read_table(file: Input, options: ReadOptions, stored_rhs: bool) -> Stored:
    others: list[str] = []
    if file.kind == "xlsx":
        cells, others = read_sheet(file.path, options.variable, "A", options.decimal)
    else:
        cells = split_cells(file.path, file.text, comma_splits=options.decimal != "," or '"' in file.text)
    layout = with_header(split_off_headings(cells), options.header)
    body = layout.body
    top = layout.headings[0] if layout.headings else None
    if options.index is None and not options.columns:
        reject_triplets(body, top)
    naming = naming_columns(layout, options.index, (lambda _: None) if options.columns else warn)
    kept = chosen_columns(layout, options.columns) if options.columns else _rest(body, naming)
    require_values(layout, kept)
    numbers = body.part(columns=kept)
    matrix = to_numbers(numbers, options.decimal, None, allow_infinite=False)
    if top and not top[-1] and naming == [0]:  # R writes no heading above its row names
        top = ["", *top]
    names = _row_names(body, [at for at in naming if at not in kept])
    system = LinearSystem(matrix, row_names=names, column_names=top and [top[at] for at in kept])
    dropped = (
        f"{'the index in column' if at in naming else 'column'} {body.columns[at]}"
        for at in range(len(body.columns))
        if at not in kept
    )
    system = _without_totals(system.noting(left_out=(*layout.left_out, *dropped)), numbers, options)
    stored = Stored(system, decimal=_habit(numbers) if file.kind == "csv" else None)
    if stored_rhs and "b" in others:
        others.remove("b")
        system, b = paired(system, read_column(file, stored, options), "the matrix", f"{file.path}, sheet b")
        stored = stored._replace(b=b)
    return stored._replace(system=system.noting(left_out=(*_comments(file), *(f"sheet {name}" for name in others))))


def _rest(body: Cells, naming: list[int]) -> list[int]:
    kept = [at for at in range(len(body.columns)) if at not in naming]
    if not (kept and len(body.text)):
        raise InputError(
            f"{body.where}: holds names but no numbers; check --header and --index (config: header, index)"
        )
    return kept


def _row_names(body: Cells, naming: list[int]) -> list[str] | None:
    """From the leading columns of names, if any. Of several, one that only counts was added by a later save."""
    naming = [at for place, at in enumerate(naming) if at == place] or naming[:1]
    naming = [at for at in naming if not counts(body.text[:, at])] or naming[:1]
    names = [" ".join(row) for row in body.text[:, naming]]
    return names if any(names) else None


def _without_totals(system: LinearSystem, numbers: Cells, options: ReadOptions) -> LinearSystem:
    """Unnamed, a sum of two is too common in examples to be suspect, unless the flag asks for it."""
    fewest = 2 if options.totals else 3
    rows = totals(system.matrix, system.row_names, fewest)
    columns = (
        [] if options.columns else totals(system.matrix.T, system.column_names, 2 if system.column_names else fewest)
    )
    places = (*(f"line {numbers.lines[at]}" for at in rows), *(f"column {numbers.columns[at]}" for at in columns))
    if places and options.totals is None:
        flag = "--totals (config: totals)"
        warn(f"{numbers.where}: {listed(places)} may hold totals, read as data; to leave those out, give {flag}")
    if not options.totals:
        return system
    matrix = np.delete(np.delete(system.matrix, rows, axis=0), columns, axis=1)
    if not (places and matrix.size):
        raise InputError(f"{numbers.where}: has no totals beside other numbers; remove --totals (config: totals)")
    row_names = system.row_names and np.delete(system.row_names, rows).tolist()
    column_names = system.column_names and np.delete(system.column_names, columns).tolist()
    system = replace(system, matrix=matrix, row_names=row_names, column_names=column_names)
    return system.noting(left_out=tuple(f"the totals in {place}" for place in places))


def read_column(file: Input, matrix: Stored, options: ReadOptions) -> RightHandSide:
    """Its length is known, which settles most doubts. It may be written in another style than the matrix."""
    length = matrix.system.matrix.shape[0]
    if file.kind == "xlsx":
        cells = read_sheet(file.path, None, "b", options.decimal)[0]
    else:
        cells = split_cells(file.path, file.text, comma_splits=True)
        if _is_column_with_decimal_commas(cells, length, options.decimal, matrix.decimal):
            cells = split_cells(file.path, file.text, comma_splits=False)
    layout = _without_empty_columns(split_off_headings(cells))
    body, headings, left_out = layout
    if len(body.text) > 1 and _heads_column(body, length, matrix.system.row_names, options):
        layout = with_header(layout._replace(headings=[]), True)
        body, headings, left_out = layout
    has_index = _has_index(layout, matrix.system.row_names, options)
    naming = naming_columns(layout, has_index or None, lambda _: None)
    kept = _rest(body, naming)
    numbers = to_numbers(body.part(columns=kept), None, options.decimal, allow_infinite=True)
    values = checked_vector(numbers, cells.where, allow_infinite=True)
    names = _row_names(body, naming) if len(kept) == 1 else [headings[0][at] for at in kept] if headings else None
    if options.totals and len(values) > length:
        rows = totals(np.c_[values, values], names, 1)
        values = np.delete(values, rows)
        names = names and np.delete(names, rows).tolist()
    return RightHandSide(
        values, names, (*left_out, *(f"the index in column {body.columns[at]}" for at in naming), *_comments(file))
    )


def _without_empty_columns(layout: Layout) -> Layout:
    """A vector's table without the empty columns at its edges. Its length is known, so none can hide a lost value."""
    filled = sorted(set(range(len(layout.body.columns))) - set(empty_columns(layout)))
    columns = slice(filled[0], filled[-1] + 1)
    return Layout(layout.body.part(columns=columns), [line[columns] for line in layout.headings], layout.left_out)


def _has_index(layout: Layout, row_names: list[str] | None, options: ReadOptions) -> bool:
    """Of two columns of numbers, only one can be the right-hand side."""
    body, headings, _ = layout
    first = body.text[:, 0]
    if body.text.shape[1] != 2 or len(first) < 2:
        return False
    is_called_so = headings and LABEL_NAME.fullmatch(headings[0][0])
    return bool(options.index or is_called_so or counts(first) or set(first) == set(row_names or ()))


def _heads_column(cells: Cells, length: int, row_names: list[str] | None, options: ReadOptions) -> bool:
    """Whether a first line with numbers is a header."""
    first = cells.text[0]
    if any(map(MADE_UP_NAME.fullmatch, first)) or (not first[0] and cells.text.size - len(first) >= length):
        return True
    spare = len(cells.text) - length - bool(options.totals and len(cells.text) > length + bool(options.header))
    is_row = len(cells.text) == 2 and len(first) == length and counts(first, (0,))
    if not (is_row or spare == 1):
        return False
    if (row_names and set(row_names) <= set(cells.text[1:, 0])) or (options.header and is_name(first[0])):
        return True
    stands_out = may_be_labels(first[-1:], cells.text[1:, -1:])
    if options.header or stands_out or counts(first, (0,)) or INDEX_NAME.fullmatch(first[0]):
        warn(f"{cells.place(0)}: is skipped, like the header that pandas writes, to leave {length} values")
        return True
    return False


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
    cells, headings, _ = _without_empty_columns(split_off_headings(whole))
    if headings and headings[0][-1]:
        return False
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
