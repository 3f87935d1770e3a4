"""Tell a table's numbers from its titles, its header and its columns of names."""

import re

import numpy as np

from sbbp_cli.errors import InputError, warn
from sbbp_cli.formats.cells import Cells
from sbbp_cli.model.inputs import counts, is_shuffled_count

NUMERIC = re.compile(r"[-+($€£'\s]*[.,]?\d|(true|false)$|#\w.*[!?A]$", re.I)
# Broken values count as data too, so that they are refused and not dropped as names. Na is sodium.
DATA = re.compile(rf"{NUMERIC.pattern}|(?!(?-i:Na)$)[-+]?(nan?|n/a|null|none|inf|infinity)$", re.I)
INDEX_NAME = re.compile(r"#|id|idx|index|name|row|row[ _.]?(id|names?|number)", re.I)
# What pandas and readr call an index that had no name.
MADE_UP_NAME = re.compile(r"unnamed: \d+(\.\d+)*|\.\.\.\d+|level_0", re.I)
YEARS = range(1900, 2100)


def is_name(cell: str) -> bool:
    return bool(cell) and not DATA.match(cell)


def are_names(cells: np.ndarray) -> bool:
    """Among names, a word like NA or Inf is one too."""
    return all(cell and not NUMERIC.match(cell) for cell in cells) and any(map(is_name, cells))


def strip_titles(cells: Cells) -> Cells:
    """Drop the lines above the table and the empty columns beside it."""
    if not any(DATA.match(cell) for cell in cells.text.flat):
        raise InputError(f"{cells.where}: holds no numbers; write one row of the matrix on each line")
    while len(cells.text) > 1 and _starts_with_title(cells.text):
        cells = cells.part(rows=slice(1, None))
    used = np.flatnonzero((cells.text != "").any(axis=0))
    return cells.part(columns=slice(used[0], used[-1] + 1))


def _starts_with_title(text: np.ndarray) -> bool:
    first, second, last = ([cell for cell in text[row] if cell] for row in (0, 1, -1))
    if not is_name(first[0]) or any(map(MADE_UP_NAME.fullmatch, first)):
        return False
    if any(map(DATA.match, first)):
        return len(first) < len(last) and not is_name(last[0])
    if len(second) > 1 and not text[1, 0] and text[-1, 0]:
        return True
    if all(map(is_name, second)) and len(text) > 2:
        return True
    # A header may lack the cells above the row names. Spaces and a lone cell suggest prose.
    open_corner = int(np.argmax(text[0] != "")) if text[-1, 0] else 0
    terse = len(first) > 1 and not any(" " in cell for cell in first)
    return len(first) < len(last) - (min(open_corner, len(first)) or terse or all(map(is_name, text[1:, 0])))


def has_header(cells: Cells, length: int | None) -> bool:
    """`length` is the number of entries when the table is a vector, which settles most doubts."""
    first = cells.text[0]
    body = cells.text[1:]
    if not len(body):
        return False
    if any(map(MADE_UP_NAME.fullmatch, first)):
        return True
    named_rows = are_names(body[:, 0])
    if not any(map(DATA.match, first)) or are_names(first[int(named_rows or not first[0]) :]):
        return True
    if not first[0]:
        return named_rows or counts(first[1:], (0,)) or (counts(first[1:]) and counts(body[:, 0]))
    fix = "--header or --no-header (config: header)"
    if is_name(first[0]):
        heads_index = INDEX_NAME.fullmatch(first[0]) or MADE_UP_NAME.fullmatch(first[0])
        if counts(first[1:]) and (heads_index or counts(body[:, 0])):
            return True
        if length is None and len(first) > 2 and counts(first[1:], (0, *YEARS)):
            raise InputError(f"{cells.place(1)}: the line counts up, so it may be names or data; give {fix}")
        return False
    if not counts(first, (0,)):
        return False
    cause = f"{cells.where}, line {cells.lines[0]}: counts up from 0, like the header that pandas writes"
    if length is not None:
        if body.size != length or (len(first) > 1 and len(body) > 1):
            return False
        warn(f"{cause}, and is skipped to leave {length} values")
        return True
    if any(cell.lstrip("-").isdigit() for cell in body.flat):
        raise InputError(f"{cause}, but may be data; say which with {fix}")
    warn(f"{cause} above decimals, and is skipped; confirm with {fix}")
    return True


FIX = "say which with --index or --no-index (config: index)"
DECIMAL = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
POSITION = re.compile(r"(rows?|col(umn)?s?|[ijrc]|from|to|source|target|constraint|variable)[ _.]?(id|idx|ind|index)?")
VALUE = re.compile(r"val(ue)?s?|data|entry|weight|coef\w*")


def index_columns(body: Cells, header: np.ndarray | None, index: bool | None, is_vector: bool) -> list[int]:
    """With `index` the first column is one, and so is any other that looks like one."""
    width = body.text.shape[1]
    if index is False or (width == 1 and not index):
        return []
    found = [0] if index or _starts_with_index(body, header, is_vector) else []
    for at in range(1, width):
        heading = None if header is None else header[at]
        column = body.text[:, at]
        follows = len(found) == at < width - 1
        if MADE_UP_NAME.fullmatch(heading or "") or (follows and are_names(column)):
            found.append(at)
        elif heading is not None and _may_be_further_index(heading, column, follows):
            # pandas itself writes the headings "" and "index".
            if not (index or (follows and (is_vector or heading in ("", "index")))):
                fix = (
                    "give --index (config: index) to drop it, or rename it"
                    if found
                    else "delete it, or give --no-index"
                )
                raise InputError(
                    f"{body.where}: column {body.columns[at]}, '{heading}', may be an index or data; {fix} to keep it"
                )
            found.append(at)
    return found


def _may_be_further_index(heading: str, column: np.ndarray, follows_index: bool) -> bool:
    if follows_index and heading in ("", "X"):  # R's read.csv calls a nameless index X
        return counts(column) if heading else all(map(str.isdecimal, column))
    return bool(INDEX_NAME.fullmatch(heading)) and len(column) > 1 and _are_keys(column)


def _starts_with_index(body: Cells, header: np.ndarray | None, is_vector: bool) -> bool:
    rows, columns = body.text.shape
    first = body.text[:, 0]
    if are_names(first) or (header is not None and (not header[0] or MADE_UP_NAME.fullmatch(header[0]))):
        return True
    if header is not None and INDEX_NAME.fullmatch(header[0]):
        if is_vector or not all(map(DECIMAL.fullmatch, first)):
            return True
        if counts(first) or is_shuffled_count(first):
            return True
        cause = f"the numbers under '{header[0]}' do not count the rows"
        # Id may be a current. Keys stand out from data by rising, or by lying beside decimals.
        if _are_keys(first) and (list(first) == sorted(first, key=int) or re.search("[.,]", "".join(body.text.flat))):
            warn(f"{body.where}: {cause}, but are taken as an index; {FIX}")
            return True
    elif is_vector:
        return columns == 2 and rows > 1 and counts(first)
    # R writes no header cell above its row names.
    elif header is not None and not header[-1]:
        if counts(first):
            return True
        cause = "the header is shorter than the rows"
    # Two rows that start with 1 and 2 are too common in typed examples to be suspect.
    elif rows > 1 and counts(first, (0, 1) if rows > 2 else (0,)):
        cause = f"the rows start with {first[0]} to {first[-1]} in order"
    else:
        return False
    raise InputError(f"{body.where}: {cause}, so the first column may be an index or data; {FIX}")


def _are_keys(column: np.ndarray) -> bool:
    return all(map(str.isdecimal, column)) and len(set(column)) == len(column)


def reject_triplets(body: Cells, header: np.ndarray | None) -> None:
    """A list of (row, column, value) entries looks like a dense matrix of three columns."""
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
