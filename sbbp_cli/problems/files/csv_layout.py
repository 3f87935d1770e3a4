"""Tell a table's numbers from the titles, the header and the index column around them."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from sbbp_cli.errors import InputError, InputWarning
from sbbp_cli.problems.files.csv_cells import Cells

# Broken values count as data too, so that they are refused and not dropped as names.
DATA = re.compile(r"[-+($€£'\s]*[.,]?\d|[-+]?(nan?|n/a|null|none|inf|infinity|true|false)$|#\w.*[!?A]$", re.I)
INDEX_NAMES = {"", "#", "id", "index", "name", "row", "unnamed: 0"}
YEARS = range(1900, 2100)


def is_name(cell: str) -> bool:
    return bool(cell) and not DATA.match(cell)


def counts(cells: Sequence[str] | np.ndarray, starts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the cells are spelt 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, start)) for start in starts)


def strip_titles(cells: Cells) -> Cells:
    """Drop the lines above the table and the empty columns beside it."""
    if not any(DATA.match(cell) for cell in cells.text.flat):
        raise InputError(f"{cells.path}: holds no numbers; write one row of the matrix on each line")
    while len(cells.text) > 1 and _starts_with_title(cells.text):
        cells = cells.part(rows=slice(1, None))
    used = np.flatnonzero((cells.text != "").any(axis=0))
    return cells.part(columns=slice(used[0], used[-1] + 1))


def _starts_with_title(text: np.ndarray) -> bool:
    first, second, last = ([cell for cell in text[row] if cell] for row in (0, 1, -1))
    if not is_name(first[0]):
        return False
    if any(map(DATA.match, first)):
        return len(first) < len(last) and not is_name(last[0])
    if len(second) > 1 and not text[1, 0] and text[-1, 0]:
        return True
    if all(map(is_name, second)) and len(text) > 2:
        return True
    # A header may lack the cell above the row names. Spaces and a lone cell suggest prose.
    open_corner = not text[0, 0] and bool(text[-1, 0])
    terse = len(first) > 1 and not any(" " in cell for cell in first)
    return len(first) < len(last) - (open_corner or terse or all(map(is_name, text[1:, 0])))


def has_header(cells: Cells, length: int | None) -> bool:
    """`length` is the number of entries when the table is a vector, which settles most doubts."""
    first, body = cells.text[0], cells.text[1:]
    if not len(body):
        return False
    if not any(map(DATA.match, first)):
        return True
    named_rows = all(map(is_name, body[:, 0]))
    if not first[0]:
        return named_rows or counts(first[1:], (0,)) or (counts(first[1:]) and counts(body[:, 0]))
    fix = "--header or --no-header (config: header)"
    if is_name(first[0]):
        if counts(first[1:]) and (first[0].lower() in INDEX_NAMES or counts(body[:, 0])):
            return True
        if length is None and len(first) > 2 and counts(first[1:], (0, *YEARS)):
            raise InputError(f"{cells.place(1)}: the line counts up, so it may be names or data; give {fix}")
        return False
    if not counts(first, (0,)):
        return False
    cause = f"{cells.path}, line {cells.lines[0]}: counts up from 0, like the header that pandas writes"
    if length is not None:
        if body.size != length or (len(first) > 1 and len(body) > 1):
            return False
        warnings.warn(f"{cause}, and is skipped to leave {length} values", InputWarning, stacklevel=2)
        return True
    if any(cell.lstrip("-").isdigit() for cell in body.flat):
        raise InputError(f"{cause}, but may be data; say which with {fix}")
    warnings.warn(f"{cause} above decimals, and is skipped; confirm with {fix}", InputWarning, stacklevel=2)
    return True


def has_index(body: Cells, header: np.ndarray | None, is_vector: bool) -> bool:
    rows, columns = body.text.shape
    first = body.text[:, 0]
    if columns == 1:
        return False
    if (header is not None and header[0].lower() in INDEX_NAMES) or all(map(is_name, first)):
        return True
    if is_vector:
        return columns == 2 and rows > 1 and counts(first)
    # R writes no header cell above its row names.
    if header is not None and not header[-1]:
        if counts(first):
            return True
        cause = "the header is shorter than the rows"
    # Two rows that start with 1 and 2 are too common in typed examples to be suspect.
    elif rows > 1 and counts(first, (0, 1) if rows > 2 else (0,)):
        cause = f"the rows start with {first[0]} to {first[-1]} in order"
    else:
        return False
    raise InputError(
        f"{body.path}: {cause}, so the first column may be an index or data; "
        "say which with --index or --no-index (config: index)"
    )
