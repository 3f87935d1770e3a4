"""The CSV files of a result folder: how they are written, read, and checked for lost lines."""

import io
import math
import re
import shlex
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import decode

# A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe comes first.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
# From 3.1 on, pandas reads floats exactly unasked, and warns if asked.
EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
TEXT_COLUMNS = (
    "case",
    "method",
    "family",
    "status",
    "ended_by",
    "metric",
    "config",
    "claim",
    "verdict",
    "evidence",
    "values",
    "question",
)
COUNTS = ("trial", "trials", "iteration", "iterations", "converged")  # columns that no spreadsheet rounds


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


def how_to_rewrite(path: Path) -> str:
    """The advice for a damaged file of a result folder, with the command that writes it again."""
    folder = path.parent.resolve()
    # The folder may have been renamed, and its config would then write to the old name.
    command = ["sbbp", "run", str(folder / "config.yaml"), "--out", str(folder.parent), "--set", f"name={folder.name}"]
    return f"restore it, or delete it and run `{shlex.join(command)}`, which reuses the finished trials"


def read_csv(path: Path, required: tuple[str, ...]) -> pd.DataFrame:
    """Read a table that sbbp wrote, and that a spreadsheet may have saved again since.

    Raises InputError if it lacks one of the `required` columns, or has text where such a column needs numbers.
    """
    advice = how_to_rewrite(path)
    try:
        text, _ = decode(path.read_bytes())
        frame = _parse(text)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); name a folder that `sbbp run` wrote") from None
    except ValueError:
        raise InputError(f"{path}: is not the comma-separated UTF-8 that sbbp wrote; {advice}") from None
    for column in required:
        if column not in frame or frame.empty:
            raise InputError(f"{path}: has no `{column}` values under a comma-separated header; {advice}")
        if column not in TEXT_COLUMNS and not pd.api.types.is_numeric_dtype(frame[column]):
            raise InputError(f"{path}: the column `{column}` holds text where numbers belong; {advice}")
    return frame


def _parse(text: str) -> pd.DataFrame:
    """The table in this CSV text. Where the decimal mark is a comma, spreadsheets put semicolons between cells."""
    options: dict[str, Any] = {"keep_default_na": False, "na_values": [""], **EXACT}
    header, _, body = text.partition("\n")
    if header.count(";") > header.count(","):
        options["sep"] = ";"
        if re.search(r"(^|;)-?\d+,\d+([eE][-+]?\d+)?(;|\r?$)", body, re.MULTILINE):
            options["decimal"] = ","
    frame = pd.read_csv(io.StringIO(text), dtype=dict.fromkeys(TEXT_COLUMNS, str), **options)
    for column in set(TEXT_COLUMNS) & set(frame):
        frame[column] = frame[column].fillna("").str.removeprefix("'")
    return frame


def respelt(labels: pd.Series, written: set[str]) -> pd.Series:
    """The labels as sbbp has `written` them, where a spreadsheet took one for a number, as in 0.1 for 0.10."""
    for label in set(labels) - written:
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


def seal_of(frame: pd.DataFrame) -> dict[str, Any]:
    """What run.json keeps of a table, to notice later that a part of it is lost.

    A hash of the bytes would not do: a spreadsheet changes line ends, digits and the order of rows without harm.
    """
    numbers = frame.select_dtypes("number")
    counts = numbers[[name for name in COUNTS if name in numbers]]
    return {
        "rows": len(frame),
        "filled": {name: int(count) for name, count in numbers.count().items()},
        "sum": int(counts.fillna(0).astype("int64").sum().sum()),
    }


def seal_of_text(text: str) -> dict[str, Any]:
    """The seal of the table that a reader of this CSV text gets."""
    return seal_of(_parse(text))


def damage(frame: pd.DataFrame, seal: dict[str, Any]) -> str:
    """How the table differs from the one that was sealed; empty if it does not. A user may add columns."""
    if len(frame) != seal["rows"]:
        return f"has {len(frame)} rows, and sbbp wrote {seal['rows']}"
    for name, count in seal.get("filled", {}).items():
        if name not in frame or frame[name].count() != count:
            return f"has lost values in the column `{name}`"
        if not pd.api.types.is_numeric_dtype(frame[name]):
            return f"has text where numbers belong in the column `{name}`"
    if "sum" in seal and seal_of(frame)["sum"] != seal["sum"]:
        return "has other counts of trials or iterations than sbbp wrote"
    return ""
