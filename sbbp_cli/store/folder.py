"""Opening a result folder."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.settings.documents import Document, read_document, with_included
from sbbp_cli.base.settings.dotted import Override, locate, overridden
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.store import FORMAT_VERSION
from sbbp_cli.store.format.csv_files import damage, how_to_rewrite, read_csv, respelt


@dataclass(frozen=True)
class ResultFolder:
    """The files of one study. Each is read when it is first asked for, and no Python file in the folder is run."""

    folder: Path

    def __post_init__(self) -> None:
        if not self.folder.is_dir():
            raise InputError(f"{self.folder}: is no folder; name one that `sbbp run` wrote, such as results/fig3")
        version = self.run.get("format_version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise InputError(f"{self.folder}: has format version {version}, from a newer sbbp; upgrade sbbp")

    @property
    def name(self) -> str:
        """The study's name, which is that of its folder."""
        return self.folder.resolve().name

    @cached_property
    def trials(self) -> pd.DataFrame:
        """trials.csv, with a row for each run."""
        return self._table("trials.csv", ("case", "method", "trial", "status", "iterations", "seconds"))

    @cached_property
    def curves(self) -> pd.DataFrame:
        """curves.csv, with each metric's median and quartiles along the runs."""
        numbers = ("iteration", "median", "q25", "q75", "mean", "rows", "seconds", "running")
        return self._table("curves.csv", ("case", "method", "metric", *numbers))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """summary.csv, with a row of medians for each case and method."""
        return self._table("summary.csv", ("case", "method", "family", "trials", "converged", "iterations", "seconds"))

    @cached_property
    def run(self) -> dict[str, Any]:
        """run.json, which says where, when and how the trials ran. It is empty if the file is missing."""
        return self._read_run()

    @cached_property
    def _presentation(self) -> Presentation:
        with presentation_from(self) as presentation:
            return presentation

    def _read_run(self) -> dict[str, Any]:
        """The contents of run.json as it is now; empty if the file is missing."""
        path = self.folder / "run.json"
        if not path.exists():
            return {}
        try:
            return dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError):
            raise InputError(f"{path}: is not the JSON that sbbp wrote; {how_to_rewrite(path)}") from None

    def _table(self, name: str, required: tuple[str, ...]) -> pd.DataFrame:
        """Read one of the CSV files, and refuse it if it is not all that sbbp wrote."""
        path = self.folder / name
        frame = read_csv(path, required)
        for column, written in _written_labels(self.run).items():
            frame[column] = respelt(frame[column], written)
        if self._damage(name, frame, self.run):
            # The study may have run again since the folder was opened.
            fault = self._damage(name, frame, self._read_run())
            if fault:
                raise InputError(f"{path}: {fault}; {how_to_rewrite(path)}")
        return frame

    def _damage(self, name: str, frame: pd.DataFrame, run: dict[str, Any]) -> str:
        """How the table differs from its record in run.json, or in an older folder from the other files' counts."""
        for column, written in _written_labels(run).items():
            unknown = set(frame[column]) - written
            if unknown:
                return f"has the {column} '{min(unknown)}', which sbbp did not write"
        if name in run.get("seals", {}):
            return damage(frame, run["seals"][name])
        if name == "summary.csv" and run.get("rules"):
            return damage(frame, {"rows": len(run["rules"])})
        if name != "trials.csv":
            return ""
        if run.get("setups"):
            return damage(frame, {"rows": sum(setup["runs"] for setup in run["setups"])})
        if (self.folder / "summary.csv").exists() and len(frame) < self.summary.trials.sum():
            return f"has {len(frame)} rows, and summary.csv counts {self.summary.trials.sum()}"
        return ""


def _written_labels(run: dict[str, Any]) -> dict[str, set[str]]:
    """The labels of the cases and of the methods in this run.json. The first two releases did not list them."""
    if not run.get("rules"):
        return {}
    return {column: {entry[column] for entry in run["rules"]} for column in ("case", "method")}


def swept_keys(results: ResultFolder) -> list[str]:
    """The columns of the summary that hold swept values."""
    if "columns" in results.run:
        return [name for name in results.run["columns"]["swept"] if name in results.summary]
    columns = list(results.summary)  # older folders do not name them, and have them last
    return columns[columns.index("family") + 1 :]


def final_metrics(results: ResultFolder) -> list[str]:
    """The columns of the summary that hold a metric's median at the end of the runs."""
    if "columns" in results.run:
        known = set(results.summary) - set(swept_keys(results))  # a swept `stepsize` takes that metric's column
        return [name for name in results.run["columns"]["metrics"] if name in known]
    columns = list(results.summary)  # older folders do not name them
    if "diverged" not in columns:
        return []
    between = columns[columns.index("diverged") + 1 : columns.index("family")]
    return [name for name in between if name != "compiled"]


def stored_config(folder: Path) -> Document:
    """The keys in a result folder's config.yaml; none if it has no such file."""
    path = folder / "config.yaml"
    if not path.exists():
        return Document()
    return with_included(read_document(path), path)


@contextmanager
def presentation_from(results: ResultFolder, overrides: Sequence[Override] = ()) -> Iterator[Presentation]:
    """Yield the layout and the claims in the folder's config.yaml, with `overrides` applied.

    A ParameterError inside the block becomes an InputError that names the key's place in that file.
    """
    for override in overrides:
        if canonical(override.key).partition(".")[0] not in Presentation.model_fields:
            raise InputError(f"{override.place}: would need a new run; here only plot, table and title can be set")
    document = overridden(stored_config(results.folder), overrides)
    keys = {key: value for key, value in document.items() if key in Presentation.model_fields}
    try:
        yield validate(Presentation, keys)
    except ParameterError as error:
        raise InputError(locate(results.folder / "config.yaml", document, error.key, error.reason)) from None


def presentation_of(results: ResultFolder) -> Presentation:
    """The layout and the claims in the folder's config.yaml, which is read only once."""
    return results._presentation


def problem_kinds(results: ResultFolder) -> set[str]:
    """The kinds of problem that the folder's config.yaml names, such as `linear`."""
    document = stored_config(results.folder)
    entries = [document.get("problem"), *(document.get("cases") or [])]
    return {canonical(str(entry["kind"])) for entry in entries if isinstance(entry, dict) and "kind" in entry}


def case_name(label: str) -> str:
    """A case's label for print: 500x200 becomes 500×200."""
    if re.fullmatch(r"\d+x\d+", label):
        return label.replace("x", "×")
    return label
