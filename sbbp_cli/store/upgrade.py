"""All that sbbp knows of the result folders of its earlier releases. Nothing here changes a file.

Five releases wrote format version 1, each with more in it than the one before, so what a folder lacks shows its age.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import ValidationError

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.stop_rules import short_of_the_goal
from sbbp_cli.store import FORMAT_VERSION
from sbbp_cli.store.format.columns import SUMMARY
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.format.record import RECORD_FILE, FolderRecord, damaged, stored_record

if TYPE_CHECKING:  # `sbbp status` reads the record too, and must not wait for pandas
    from pandas import DataFrame

UNSTATED_VERSION = 1  # that of a folder or an outline which names none

# Pages and figures had no checksum at first. They are known by their wording, or by their metadata.
UNSIGNED = {
    "REPORT.md": rb"# What reproduces\r?\n.*\n## Provenance",
    "RANKING.md": rb"# Ranking\r?\n.*\n## How it is ranked",
    ".html": rb"\s*<!DOCTYPE html>.*<title>sbbp: ",
    ".md": rb"# .*the best value is in bold\.\s*\Z",
    ".tex": rb"% Needs \\usepackage\{booktabs\}\..*\\end\{table\}\s*\Z",
    **dict.fromkeys((".png", ".pdf", ".svg"), rb".*sbbp, the experiment runner"),
}
# The first release named itself in no figure: it wrote a PNG with a palette at 150 dpi, and a PDF without a date.
UNNAMED_FIGURES = {
    ".png": rb"\x89PNG.{21}\x03.{11}PLTE.{7,780}pHYs\x00\x00\x17\x12",
    ".pdf": rb"%PDF(?!.*/CreationDate).*/Creator \(Matplotlib",
}


class Upgraded(NamedTuple):
    """A folder in today's format: its record, and what turns a table that it stores, by file name, into today's."""

    record: FolderRecord
    table: Callable[[str, "DataFrame"], "DataFrame"]


def upgrade(folder: Path, stored: dict[str, Any]) -> Upgraded:
    """Bring the folder, whose run.json holds `stored`, to today's format. Raises InputError if it is of a later one."""
    version = stored.get("format_version", UNSTATED_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{folder}: has format version {version}, from a newer sbbp; upgrade sbbp")
    try:
        if version == FORMAT_VERSION:
            return Upgraded(FolderRecord.model_validate(stored), lambda name, frame: frame)
        record = FolderRecord.model_validate(_record_of_version_1(folder, stored))
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise damaged(folder / RECORD_FILE, "is not the JSON that sbbp wrote") from None
    return Upgraded(record, partial(_table_of_version_1, folder, stored, record))


def record_of(folder: Path) -> FolderRecord:
    """The folder's record; an empty one if it has none that can be read."""
    with suppress(InputError, OSError):
        return upgrade(folder, stored_record(folder)).record
    return FolderRecord()


def _record_of_version_1(folder: Path, stored: dict[str, Any]) -> dict[str, Any]:
    """The entries of today's run.json. What the first releases did not record is taken from summary.csv."""
    record: dict[str, Any] = stored | {"format_version": FORMAT_VERSION, "names_its_original": "columns" in stored}
    if "columns" not in stored and (folder / "summary.csv").exists():
        record = _from_the_summary(folder, has_record=bool(stored)) | record
    if stored and "setups" not in stored:
        record["setups"] = [stored | {"setup": 0}]
    record["rules"] = [_rule_of_version_1(entry) for entry in record.get("rules", [])]
    if "seals" not in stored and stored.get("rules"):
        record["seals"] = {
            "summary.csv": {"rows": len(stored["rules"])},
            "trials.csv": {"rows": sum(setup["runs"] for setup in record["setups"])},
        }
    return record


def _from_the_summary(folder: Path, has_record: bool) -> dict[str, Any]:
    """The entries `columns` and `rules`. The summary has its metrics before `family`, and its swept keys after it."""
    from sbbp_cli.store.format.csv_files import read_csv

    summary = read_csv(folder / "summary.csv", SUMMARY)
    names = list(summary)
    family = names.index("family")
    declared = {column.name for column in SUMMARY}
    metrics = [name for name in names[:family] if name not in declared]
    entries: dict[str, Any] = {"columns": {"metrics": metrics, "swept": names[family + 1 :]}}
    if has_record and "loop_seconds" not in summary:  # the first two releases had no rules, so none has been lost
        entries["rules"] = summary[["case", "method"]].to_dict("records")
    return entries


def _rule_of_version_1(entry: dict[str, Any]) -> dict[str, Any]:
    """One series' entry under `rules`, with the fields that `HowMeasured` has today."""
    known = {"case", "method", *(field.name for field in fields(HowMeasured))}
    rule = {key: value for key, value in entry.items() if key in known}
    # Plug-ins were hashed in another way, so their hashes can be compared only among themselves.
    rule["plugins"] = {f"version 1 {name}": value for name, value in entry.get("plugins", {}).items()}
    return rule


def _table_of_version_1(
    folder: Path, stored: dict[str, Any], record: FolderRecord, name: str, frame: "DataFrame"
) -> "DataFrame":
    """One of the folder's tables as it would be written today. Raises InputError if it fails its old seal."""
    fault = _broken_seal(frame, stored.get("seals", {}).get(name, {}))
    if fault:
        raise damaged(folder / name, fault)
    if name != "trials.csv":
        return frame
    if name not in record.seals and len(frame) < record.runs:
        raise damaged(folder / name, f"has {len(frame)} rows, and sbbp wrote {record.runs}")
    rows_of = frame.groupby(["case", "method"]).groups
    for entry in record.rules:
        rows = frame.loc[rows_of.get((entry["case"], entry["method"]), [])]
        frame.loc[_stalled(rows, HowMeasured.from_json(entry)).index, "status"] = "stalled"
    if "wandered" in frame and "unmet_until" not in frame:
        frame["unmet_until"] = frame.iterations.mask(frame.wandered == 1, 0)
    if stored.get("reused") == 0:  # one command computed all runs; of any other folder, it is unknown which did
        frame["seconds_from"] = "t" + hashlib.sha256(repr(stored).encode()).hexdigest()[:8]
    return frame


def _broken_seal(frame: "DataFrame", seal: dict[str, Any]) -> str:
    """How a table differs from its seal of version 1: each column's number of values, and the sum of all counts."""
    numbers = frame.select_dtypes("number")
    if len(frame) != seal.get("rows"):  # today's check says so
        return ""
    for name, count in seal.get("filled", {}).items():
        if name not in numbers or numbers[name].count() != count:
            return f"has lost values in the column `{name}`"
    counts = numbers.filter(["trial", "trials", "iteration", "iterations", "converged"])
    if "sum" in seal and counts.fillna(0).astype("int64").sum().sum() != seal["sum"]:
        return "has other counts of trials or iterations than sbbp wrote"
    return ""


def _stalled(rows: "DataFrame", how: HowMeasured) -> "DataFrame":
    """Those of one series' rows that are called converged, although a standstill ended them short of a level."""
    goals = how.goals or {}
    standstills = short_of_the_goal(goals)
    if "ended_by" in rows:
        return rows[rows.ended_by.isin(standstills)]
    rows = rows[(rows.status == "converged") & bool(standstills)]
    for name, level in goals.items():
        if name in rows and name not in standstills:
            rows = rows[~how.kind(name).has_reached(rows[name], level)]
    return rows


def is_an_earlier_releases(folder: Path, name: str, content: bytes) -> bool:
    """Whether an earlier release wrote this page, figure or copy of a plug-in, which has no checksum of today's."""
    suffix = Path(name).suffix
    pattern = UNSIGNED.get(name) or UNSIGNED.get(suffix)
    if pattern and re.match(pattern, content, re.DOTALL):
        return True
    stored = {}
    with suppress(InputError):
        stored = stored_record(folder)
    if stored.get("format_version") != 1:
        return False
    if suffix in UNNAMED_FIGURES:
        return bool(re.match(UNNAMED_FIGURES[suffix], content, re.DOTALL))
    copies = [(entry["file"], entry["sha256"]) for entry in stored.get("plugins", []) if not entry.get("is_users")]
    return (name, hashlib.sha256(content).hexdigest()) in copies
