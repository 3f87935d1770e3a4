"""Which of a table's lines and columns hold its numbers.

Text is never data, so it is left out without a word. Numbers are data, unless a heading says otherwise. Where numbers
may be names, identifiers, years or totals, a warning says what was assumed and which flag changes that.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbbp_cli.base.errors import InputError, suggest, warn
from sbbp_cli.problems.files.cells import Cells
from sbbp_cli.problems.inputs import counts, is_shuffled_count

NUMERIC = re.compile(r"[-+($€£'\s]*[.,]?\d|(true|false)$|#\w.*[!?A]$", re.I)
# Broken values count as data too, so that they are refused and not dropped as names. Na is sodium.
DATA = re.compile(rf"{NUMERIC.pattern}|(?!(?-i:Na)$)[-+]?(nan?|n/a|null|none|inf|infinity)$", re.I)
INDEX_NAME = re.compile(r"#|id|idx|index|name|row|row[ _.]?(id|names?|number)", re.I)
LABEL_NAME = re.compile(
    rf"(.*[ _.-])?({INDEX_NAME.pattern}|no\.?|nr|number|key|code|sample|label|year)|(?-i:\w+I[Dd])", re.I
)
MADE_UP_NAME = re.compile(r"unnamed: \d+(\.\d+)*|\.\.\.\d+|level_0", re.I)  # pandas' and readr's, for an index
TOTAL_NAME = re.compile(r"(\w+ )?(totals?|totale|summe|sums?|gesamt|all|σ|∑):?", re.I)
POSITION = re.compile(r"(rows?|col(umn)?s?|[ijrc]|from|to|source|target|constraint|variable)[ _.]?(id|idx|ind|index)?")
VALUE = re.compile(r"val(ue)?s?|data|entry|weight|coef\w*")


class Layout(NamedTuple):
    """A table, split into its numbers and the text around them."""

    body: Cells  # the lines with numbers
    headings: list[list[str]]  # the header and any line of units, each with a cell for every column
    left_out: list[str]


def is_name(cell: str) -> bool:
    return bool(cell) and not DATA.match(cell)


def are_names(cells: Iterable[str]) -> bool:
    """Whether the cells are names, and no numbers. Among names, a word like NA or Inf is one too."""
    return not any(map(NUMERIC.match, cells)) and any(map(is_name, cells))


def are_keys(cells: np.ndarray) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def split_off_headings(cells: Cells) -> Layout:
    """Split a table into its lines of numbers, and the lines of text above them.

    Of those, the first that fills the table's width is the header. Empty columns at the table's edges are dropped,
    unless the header names them.
    """
    text = cells.text
    first = 0
    while first < len(text) and _is_text(text[first], text[-1], first > 0):
        first += 1
    if first == len(text):
        raise InputError(f"{cells.where}: holds no numbers; write one row of the matrix on each line")
    used = np.flatnonzero((text[first:] != "").any(axis=0))
    columns = slice(used[0], used[-1] + 1)

    def is_header(line: np.ndarray) -> bool:
        return np.count_nonzero(line[columns]) == np.count_nonzero(line) and _fills(line[columns], text[-1])

    if first and not any(map(is_header, text[:first])):
        for line in text[:first]:
            is_a_sentence = cells.is_padded and " " in "".join(line)  # a title whose commas have split it
            if line[used[1:]].all() and line[used[-1]] and not is_a_sentence:  # it names some empty columns too
                used = np.union1d(used, np.flatnonzero(line))
                columns = slice(used[0], used[-1] + 1)
    headings: list[list[str]] = []
    left_out = []
    for line, number in zip(text[:first], cells.lines, strict=False):
        if headings or is_header(line):
            headings.append(list(line[columns]))
        left_out.append(f"the {('title', 'header', 'units')[min(len(headings), 2)]} in line {number}")
    return Layout(cells.part(slice(first, None), columns), headings, left_out)


def empty_columns(layout: Layout) -> list[int]:
    """The places of the columns that have no value at all."""
    return [at for at, column in enumerate(layout.body.text.T) if not any(column)]


def require_values(layout: Layout, kept: Sequence[int]) -> None:
    """Refuse a table in which one of the `kept` columns has a heading and no values. It may be a lost unknown."""
    empty = empty_columns(layout)
    for at in kept:
        if at in empty and layout.headings and layout.headings[0][at]:
            others = ",".join(_spelt(layout, each) for each in kept if each not in empty)
            raise InputError(
                f"{layout.body.where}, column {layout.body.columns[at]} ('{layout.headings[0][at]}'): is empty; fill "
                f"it in, or to leave it out give --columns {others} (config: columns)"
            )


def _fills(line: np.ndarray, last: np.ndarray) -> bool:
    """Whether a line of text is as wide as a header of the table whose `last` line is given.

    A header may lack the cells above the row names: pandas leaves them empty, and R leaves one out.
    """
    filled = np.flatnonzero(line)
    below = last[np.flatnonzero(last)]
    if not len(filled) or (len(filled) == 1 and (filled[0] > 1 or " " in line[0])):
        return False
    if filled[-1] + 1 >= len(below) or any(map(MADE_UP_NAME.fullmatch, line)):
        return True
    is_terse = " " not in "".join(line) and are_names(line)
    return len(filled) == len(below) - 1 and is_terse and (len(filled) > 1 or is_name(below[0]))


def _is_text(line: np.ndarray, last: np.ndarray, follows_text: bool) -> bool:
    """Whether a line is a title, a header or units. The table's `last` line shows its width and its names."""
    own = line[np.flatnonzero(line)]
    theirs = last[np.flatnonzero(last)]
    if is_name(line[0]) and len(own) < len(theirs) and (len(own) == 1 or not is_name(theirs[0])):
        return True  # a title, even one with a date in it
    if follows_text and all(re.fullmatch(r"1/[a-zµ]\S*", cell, re.I) or not NUMERIC.match(cell) for cell in own):
        own = line = np.array([cell.removeprefix("1/") for cell in line], dtype=object)  # a unit such as 1/s
    beside_names = [cell for cell, below in zip(line, last, strict=True) if not is_name(below)]
    return are_names(own) and (not any(beside_names) or are_names(beside_names))


def with_header(layout: Layout, header: bool | None) -> Layout:
    """Takes the first line of numbers for the header if `header` says so, or if it surely is."""
    body = layout.body
    if layout.headings or header is False or (len(body.text) < 2 and not header):
        return layout
    if header or _numbers_are_header(body):
        left_out = [*layout.left_out, f"the header in line {body.lines[0]}"]
        return Layout(body.part(slice(1, None)), [list(body.text[0])], left_out)
    return layout


def _numbers_are_header(cells: Cells) -> bool:
    corner, *rest = first = cells.text[0]
    below = cells.text[1:]
    if any(map(MADE_UP_NAME.fullmatch, first)):
        return True
    if not corner and (are_names(below[:, 0]) or counts(rest, (0,)) or may_be_labels(first[1:], below[:, 1:], False)):
        return True
    if not DATA.match(corner) and counts(rest) and (INDEX_NAME.fullmatch(corner) or counts(below[:, 0])):
        return True
    where = f"{cells.where}, line {cells.lines[0]}"
    if counts(first, (0,)) and not any(cell.lstrip("-").isdigit() for cell in below.flat):
        warn(f"{where}: is taken for the header that pandas writes; if it is data, give --no-header (config: header)")
        return True
    numbers = np.array([not is_name(cell) for cell in first])
    counts_from_one = counts(first[numbers], (1,))  # as many a typed example does
    if LABEL_NAME.fullmatch(corner) or may_be_labels(first[numbers], below[:, numbers], not counts_from_one):
        warn(f"{where}: is read as an equation; if it names the columns, give --header (config: header)")
    return False


def may_be_labels(cells: np.ndarray, others: np.ndarray, may_count: bool = True) -> bool:
    """Whether they count up, are years, are whole among decimals, or dwarf all other numbers."""
    values = _rough(cells)
    if not (len(cells) and others.size and np.isfinite(values).all()):
        return False
    whole = all(map(str.isdecimal, cells))
    counting = may_count and (np.diff(values) == 1).all() and (len(cells) > 2 or (len(cells) == 2 and values[0] == 0))
    years = ((values >= 1900) & (values < 2100)).all()
    sample = others.flat[:: max(others.size // 1000, 1)]
    among_decimals = (
        are_keys(cells) and len(cells) > 1 and np.mean([bool(re.search("[.,]", cell)) for cell in sample]) > 0.5
    )
    dwarfing = len(set(cells)) == len(cells) and values.min() > 10 * np.nan_to_num(np.abs(_rough(sample))).max() > 0
    return bool((whole and (counting or years)) or among_decimals or dwarfing)


def _rough(cells: np.ndarray) -> np.ndarray:
    """Their values for a guess, whatever the decimal mark; NaN for text."""
    plain = np.char.replace(cells.astype(str), ",", ".")
    return np.asarray(pd.to_numeric(plain.ravel(), errors="coerce"), dtype=float).reshape(cells.shape)


def naming_columns(layout: Layout, index: bool | None, doubt: Callable[[str], None]) -> list[int]:
    """The places of the columns that name the rows, by text or by numbers. `doubt` is told of each guess."""
    body, headings, _ = layout
    width = body.text.shape[1]
    found: list[int] = []
    for at, column in enumerate(body.text.T):
        heading = headings[0][at] if headings else None
        leads = len(found) == at < width - 1
        where = f"{body.where}, column {body.columns[at]}" + (f" ('{heading}')" if heading else "")
        if are_names(column) or (index and at == 0):
            found.append(at)
            if not (leads or len(set(column)) == len(column)):
                doubt(f"{where}: holds text, and is left out; if that stands for numbers, write those")
        elif index is False or width == 1:
            continue
        elif MADE_UP_NAME.fullmatch(heading or ""):
            found.append(at)
        elif at == 0:
            found += [0] if heading == "" or _starts_with_index(layout, where, doubt) else []
        elif leads and heading in ("", "index") and all(map(str.isdecimal, column)):  # pandas writes those
            found.append(at)
        elif heading is not None and len(column) > 1 and are_keys(column):
            is_further_index = INDEX_NAME.fullmatch(heading) or (leads and heading == "X")  # R's name for one
            if index and is_further_index:
                found.append(at)
            elif is_further_index or LABEL_NAME.fullmatch(heading) or (not heading and counts(column)):
                others = (
                    each for each in range(width) if each not in (*found, at) and not are_names(body.text[:, each])
                )
                flag = f"--columns {','.join(_spelt(layout, each) for each in others)}"
                doubt(f"{where}: is read as an unknown; if it names the rows, give {flag} (config: columns)")
    return found


def _starts_with_index(layout: Layout, where: str, doubt: Callable[[str], None]) -> bool:
    body, headings, _ = layout
    column = body.text[:, 0]
    top = headings[0] if headings else ["?"]
    is_short = bool(headings) and not top[-1]  # R writes no heading above its row names
    is_named_so = bool(INDEX_NAME.fullmatch(top[0]))
    if (is_named_so or is_short) and counts(column):
        return True
    if is_named_so and (is_shuffled_count(column) or not np.isfinite(_rough(column)).all()):
        return True
    lacks_unit = len(headings) > 1 and not headings[-1][0]  # or the upper line is a title, and this an empty corner
    is_suspect = is_short or lacks_unit or bool(LABEL_NAME.fullmatch(top[0]))
    stands_out = may_be_labels(column, body.text[:, 1:])
    is_unlike_data = (np.diff(_rough(column)) > 0).all() or re.search("[.,]", "".join(body.text.flat))
    if are_keys(column) and ((is_named_so and is_unlike_data) or (lacks_unit and " " in "".join(top))):
        doubt(f"{where}: is taken to name the rows; if it is an unknown, give --no-index (config: index)")
        return True
    if is_suspect or stands_out:
        doubt(f"{where}: is read as an unknown; if it names the rows, give --index (config: index)")
    return False


def _spelt(layout: Layout, at: int) -> str:
    """A column as --columns takes it."""
    top = layout.headings[0] if layout.headings else []
    return top[at] if top and re.fullmatch(r"\w+", top[at]) and top.count(top[at]) == 1 else str(at + 1)


def chosen_columns(layout: Layout, wanted: Sequence[str]) -> list[int]:
    """The places of the `wanted` columns, each of which is given by its heading, or else by its number from 1."""
    width = layout.body.text.shape[1]
    chosen = []
    for name in wanted:
        places = [at for at in range(width) if any(line[at] == name for line in layout.headings)]
        places = places or [at for at in range(width) if name == str(at + 1)]
        if len(places) != 1 or places[0] in chosen:
            fix = suggest(name, (_spelt(layout, at) for at in range(width) if at not in chosen))
            raise InputError(
                f"{layout.body.where}: --columns (config: columns): '{name}' is not one further column; {fix}"
            )
        chosen += places
    return chosen


def totals(values: np.ndarray, names: Sequence[str] | None, fewest: int) -> list[int]:
    """The rows that are called totals, and a last one that is the sum of at least `fewest` others."""
    found = [at for at, name in enumerate(names or []) if TOTAL_NAME.fullmatch(name)]
    is_sum = len(values) > fewest and values[-1].any() and np.allclose(values[:-1].sum(axis=0), values[-1], 1e-6, 0)
    return found or ([len(values) - 1] if is_sum and values.shape[1] > 1 else [])


def reject_triplets(body: Cells, header: list[str] | None) -> None:
    """Refuse a list of (row, column, value) entries, which would pass for a dense matrix of three columns."""
    text = body.text
    if header is not None and (not header[0] or MADE_UP_NAME.fullmatch(header[0])):
        header = header[1:]
        text = text[:, 1:]
    if text.shape[1] != 3:
        return
    keyed = [all(re.fullmatch(r"\d+(\.0*)?", cell) for cell in column) or are_names(column) for column in text.T]
    message = (
        f"{body.where}: looks like a list of (row, column, value) entries, which is read only as Matrix Market; "
        "save it as .mtx, or give --no-index (config: index) if it is a dense matrix of three columns"
    )
    if header is not None:
        names = [name.lower() for name in header]
        positions = sum(bool(POSITION.fullmatch(name)) and key for name, key in zip(names, keyed, strict=True))
        if positions >= 2 or (all(keyed[:2]) and VALUE.fullmatch(names[2])):
            raise InputError(message)
    if len(text) > 3 and all(cell.isdecimal() for cell in text[:, :2].flat) and not keyed[2]:
        places = [(int(row), int(column)) for row, column in text[:, :2]]
        if len(set(places)) == len(places) and places in (sorted(places), sorted(places, key=lambda at: at[::-1])):
            warn(message)
