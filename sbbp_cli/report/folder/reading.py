"""Opening a result folder, and the encoding of its CSV files and of points.npz."""

import io
import json
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.settings.documents import Document, read_document
from sbbp_cli.base.settings.dotted import Override, locate, overridden
from sbbp_cli.base.settings.measures import MetricKind, metric_kind
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.report.folder import FORMAT_VERSION
from sbbp_cli.report.folder.statistics import Array

# A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe comes first.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
# From 3.1 on, pandas reads floats exactly unasked, and warns if asked.
EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
TEXT_COLUMNS = (
    "case",
    "method",
    "family",
    "status",
    "metric",
    "config",
    "claim",
    "verdict",
    "evidence",
    "values",
    "question",
)


def to_csv(frame: pd.DataFrame) -> str:
    """Floats are written with the shortest digits that read back exactly."""
    frame = frame.copy()
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].map(_guard)
    return str(frame.to_csv(index=False, lineterminator="\n"))


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def read_csv(path: Path, required: tuple[str, ...]) -> pd.DataFrame:
    advice = "restore it, or delete it and run the config again (finished trials are reused)"
    try:
        text = dict.fromkeys(TEXT_COLUMNS, str)
        frame = pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""], encoding="utf-8-sig", **EXACT)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); name a folder that `sbbp run` wrote") from None
    except ValueError:
        raise InputError(f"{path}: is not the comma-separated UTF-8 that sbbp wrote; {advice}") from None
    for column in set(TEXT_COLUMNS) & set(frame):
        frame[column] = frame[column].fillna("").str.removeprefix("'")
    for column in required:
        if column not in frame or frame.empty:
            raise InputError(f"{path}: has no `{column}` values under a comma-separated header; {advice}")
        if column not in TEXT_COLUMNS and not pd.api.types.is_numeric_dtype(frame[column]):
            raise InputError(f"{path}: the column `{column}` holds text where numbers belong; {advice}")
    return frame


POINTS_FILE = "points.npz"
SHOWN_TRIAL = 0
TRUTH = ""  # in place of a method's label


def encode_points(pictures: Mapping[tuple[str, str], Array]) -> bytes:
    """Each picture is a stack of x and any known solution. Row i of `sbbp_points` labels the array `i`."""
    points: dict[tuple[str, str], Array] = {}
    for (case, method), (x, *truth) in pictures.items():
        points |= {(case, TRUTH): truth[0], (case, method): x} if truth else {(case, method): x}
    stream = io.BytesIO()
    arrays = {"sbbp_points": np.array(list(points))} | {str(i): x for i, x in enumerate(points.values())}
    with zipfile.ZipFile(stream, "w") as archive:  # as np.savez_compressed does, but without the date
        for name, array in arrays.items():
            np.save(content := io.BytesIO(), array)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def read_points(folder: Path) -> dict[tuple[str, str], Array]:
    try:
        with np.load(folder / POINTS_FILE) as file:
            return {(case, method): file[str(i)] for i, (case, method) in enumerate(file["sbbp_points"].tolist())}
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise InputError(
            f"{folder / POINTS_FILE}: is missing or damaged; delete it, and run the config again"
        ) from None


@dataclass(frozen=True)
class ResultFolder:
    """`trials`, `curves` and `summary` are its CSV files, and `run` is run.json."""

    folder: Path

    def __post_init__(self) -> None:
        if not self.folder.is_dir():
            raise InputError(f"{self.folder}: is no folder; name one that `sbbp run` wrote, such as results/fig3")
        version = self.run.get("format_version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise InputError(f"{self.folder}: has format version {version}, from a newer sbbp; upgrade sbbp")

    @property
    def name(self) -> str:
        return self.folder.resolve().name

    @cached_property
    def trials(self) -> pd.DataFrame:
        return read_csv(self.folder / "trials.csv", ("case", "method", "trial", "status", "iterations", "seconds"))

    @cached_property
    def curves(self) -> pd.DataFrame:
        numbers = ("iteration", "median", "q25", "q75", "mean", "rows", "seconds", "running")
        return read_csv(self.folder / "curves.csv", ("case", "method", "metric", *numbers))

    @cached_property
    def summary(self) -> pd.DataFrame:
        required = ("case", "method", "family", "trials", "converged", "iterations", "seconds")
        return read_csv(self.folder / "summary.csv", required)

    @cached_property
    def _presentation(self) -> Presentation:
        with presentation_from(self) as presentation:
            return presentation

    @cached_property
    def run(self) -> dict[str, Any]:
        path = self.folder / "run.json"
        try:
            return dict(json.loads(path.read_bytes())) if path.exists() else {}
        except (ValueError, TypeError):
            raise InputError(f"{path}: is not the JSON that sbbp wrote; restore or delete it") from None


@dataclass(frozen=True, eq=False)
class Series:
    """One method on one case."""

    case: str
    method: str
    family: str
    swept: dict[str, Any]
    trials: pd.DataFrame  # in order, with those that settled claims
    own: int  # how many of them are the config's own
    rules: dict[str, Any]  # by which they were measured; empty if an earlier release stored them
    processors: frozenset[str] = frozenset()  # that ran them

    @property
    def without_extras(self) -> "Series":
        """With the config's own trials alone."""
        return replace(self, trials=self.trials[: self.own])

    @property
    def goals(self) -> dict[str, Any]:
        """The stop rules by which its runs converge."""
        return dict(self.rules.get("goals", {}))

    def kind(self, metric: str) -> MetricKind:
        return metric_kind(metric, self.rules.get("directions", {}))

    @property
    def compiled(self) -> bool:
        return "compiled" not in self.trials or bool(self.trials.compiled.all())


def swept_keys(results: ResultFolder) -> list[str]:
    return list(results.summary.columns[results.summary.columns.get_loc("family") + 1 :])


def all_series(results: ResultFolder) -> list[Series]:
    trials = dict(iter(results.trials.sort_values("trial").groupby(["case", "method"])))
    rules = {(entry["case"], entry["method"]): entry for entry in results.run.get("rules", [])}
    processor = {setup["setup"]: setup.get("processor", "") for setup in results.run.get("setups", [])}
    found = []
    for row in results.summary.to_dict("records"):
        if (pair := (row["case"], row["method"])) in trials:
            swept = {key: row[key] for key in swept_keys(results) if pd.notna(row[key])}
            processors = frozenset(processor[number] for number in trials[pair].get("setup", ()) if number in processor)
            own = int(row["trials"])
            found.append(Series(*pair, row["family"], swept, trials[pair], own, rules.get(pair, {}), processors))
    return found


@contextmanager
def presentation_from(results: ResultFolder, overrides: Sequence[Override] = ()) -> Iterator[Presentation]:
    """The layout and claims in the folder's config.yaml, if any. A ParameterError inside is given its place."""
    path = results.folder / "config.yaml"
    for override in overrides:
        if canonical(override.key).partition(".")[0] not in Presentation.model_fields:
            raise InputError(f"{override.place}: would need a new run; here only plot, table and title can be set")
    document = overridden(read_document(path) if path.exists() else Document(), overrides)
    try:
        yield validate(Presentation, {k: v for k, v in document.items() if k in Presentation.model_fields})
    except ParameterError as error:
        raise InputError(locate(path, document, error.key, error.reason)) from None


def presentation_of(results: ResultFolder) -> Presentation:
    return results._presentation


def final_metrics(results: ResultFolder) -> list[str]:
    """The summary's columns that hold a metric's median at the end."""
    columns = list(results.summary)
    between = columns[columns.index("diverged") + 1 : columns.index("family")] if "diverged" in columns else []
    return [name for name in between if name != "compiled"]


def overview(results: ResultFolder) -> pd.DataFrame:
    """The main columns of the summary, as text."""
    summary = results.summary
    diverged = summary.diverged.map(lambda count: f" ({count} diverged)" if count else "")
    table = summary[["case", "method"]].assign(
        converged=summary.converged.astype(str) + "/" + summary.trials.astype(str) + diverged
    )
    for name in ("iterations", "seconds", *final_metrics(results)[:4]):
        digits = ".12g" if name == "iterations" else ".3g"
        table[name] = ["–" if np.isnan(value) else format(value, digits) for value in summary[name]]
    return table


def problem_kinds(results: ResultFolder) -> set[str]:
    """As far as the folder's config.yaml tells."""
    path = results.folder / "config.yaml"
    document = read_document(path) if path.exists() else {}
    entries = [document.get("problem"), *(document.get("cases") or [])]
    return {canonical(str(entry["kind"])) for entry in entries if isinstance(entry, dict) and "kind" in entry}


def case_name(label: str) -> str:
    """500x200 is printed as 500×200."""
    return label.replace("x", "×") if re.fullmatch(r"\d+x\d+", label) else label
