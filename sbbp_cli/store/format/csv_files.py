"""How sbbp writes a CSV file, and reads it again after a spreadsheet may have saved it."""

import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import decode
from sbbp_cli.store.format.columns import Column
from sbbp_cli.store.format.record import damaged

# A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe comes first.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
# From 3.1 on, pandas reads floats exactly unasked, and warns if asked.
EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}


def typed(frame: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """The table as it is to be written: its counts are whole numbers, among which NaN becomes an empty cell."""
    counts = [column.name for column in columns if column.kind == "count" and column.name in frame]
    return frame.assign(**{name: frame[name].astype(float).round().astype("Int64") for name in counts})


def to_csv(frame: pd.DataFrame) -> str:
    """The table as CSV text. Floats get the shortest digits that read back exactly."""
    frame = frame.copy()
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].map(_guard)
    return str(frame.to_csv(index=False, lineterminator="\n"))


def _guard(cell: object) -> object:
    """The cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell


def read_csv(path: Path, columns: Sequence[Column]) -> pd.DataFrame:
    """Read a table that sbbp wrote with these columns, and perhaps with others.

    Raises InputError if it lacks one that no table can do without, or has text where such a one needs numbers.
    """
    try:
        frame = _parse(decode(path.read_bytes()), [column.name for column in columns if column.kind == "text"])
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); name a folder that `sbbp run` wrote") from None
    except ValueError:
        raise damaged(path, "is not the comma-separated UTF-8 that sbbp wrote") from None
    for column in columns:
        if column.presence not in ("key", "core"):
            continue
        if column.name not in frame or frame.empty:
            raise damaged(path, f"has no `{column.name}` values under a comma-separated header")
        if column.kind != "text" and not pd.api.types.is_numeric_dtype(frame[column.name]):
            raise damaged(path, f"the column `{column.name}` holds text where numbers belong")
    return frame


def completed(frame: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """The table with each usual column that it lacks, as one of unknown values."""
    lacking = [column for column in columns if column.presence == "usual" and column.name not in frame]
    return frame.assign(**{column.name: column.unknown for column in lacking})


def _parse(text: str, texts: list[str]) -> pd.DataFrame:
    """The table in this CSV text, in which the columns `texts` are text whatever they look like.

    Any other column gets one type from all its cells. Where the decimal mark is a comma, spreadsheets put semicolons
    between cells.
    """
    options: dict[str, Any] = {"keep_default_na": False, "na_values": [""], "low_memory": False, **EXACT}
    header = text[: text.find("\n")]
    if header.count(";") > header.count(","):
        options["sep"] = ";"
        if re.search(r"(^|;)-?\d+,\d+([eE][-+]?\d+)?(;|\r?$)", text, re.MULTILINE):
            options["decimal"] = ","
    frame = pd.read_csv(io.BytesIO(text.encode()), dtype=dict.fromkeys(texts, str), **options)
    for name in frame:
        if name in texts:
            frame[name] = frame[name].fillna("")
        if pd.api.types.infer_dtype(frame[name]) == "string":
            frame[name] = frame[name].str.removeprefix("'")
    return frame


def respelt(labels: pd.Series, written: set[str]) -> pd.Series:
    """The labels as sbbp has `written` them, where a spreadsheet took one for a number, as in 0.1 for 0.10."""
    for label in set(labels.unique()) - written:
        matches = [original for original in written if _as_number(original) == _as_number(label)]
        if len(matches) == 1:
            labels = labels.replace(label, matches[0])
    return labels


def _as_number(text: str) -> float:
    """The number that the text spells. Any other text gives NaN, which equals nothing."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
