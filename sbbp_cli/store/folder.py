"""Opening a result folder."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.settings.documents import Document, read_document, with_included
from sbbp_cli.base.settings.dotted import Override, find, locate, overridden
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.store.format.columns import TABLES
from sbbp_cli.store.format.csv_files import completed, read_csv, respelt
from sbbp_cli.store.format.record import FolderRecord, damaged, stored_record
from sbbp_cli.store.format.seals import damage
from sbbp_cli.store.upgrade import upgrade


class ResultFolder:
    """The files of one study. Each table is read when it is first asked for, and no Python file is run."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder}: is no folder; name one that `sbbp run` wrote, such as results/fig3")
        self.folder = folder
        self._read_record()

    def _read_record(self) -> None:
        self.run: dict[str, Any] = stored_record(self.folder)
        self._record, self._upgraded = upgrade(self.folder, self.run)

    @property
    def name(self) -> str:
        """The study's name, which is that of its folder."""
        return self.folder.resolve().name

    @cached_property
    def trials(self) -> pd.DataFrame:
        """trials.csv, with a row for each run."""
        return self._table("trials.csv")

    @cached_property
    def curves(self) -> pd.DataFrame:
        """curves.csv, with each metric's median and quartiles along the runs."""
        return self._table("curves.csv")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """summary.csv, with a row of medians for each case and method."""
        return self._table("summary.csv")

    @cached_property
    def _presentation(self) -> Presentation:
        with presentation_from(self) as presentation:
            return presentation

    def _table(self, name: str) -> pd.DataFrame:
        """Read one of the CSV files, and refuse it if it is not all that sbbp wrote."""
        path = self.folder / name
        frame = read_csv(path, TABLES[name])
        if stored_record(self.folder) != self.run:  # the study has run again since the folder was opened
            self._read_record()
        for column in ("case", "method"):
            written = {entry[column] for entry in self._record.rules}
            frame[column] = respelt(frame[column], written)
            unknown = set(frame[column].unique()) - written
            if written and unknown:
                raise damaged(path, f"has the {column} '{min(unknown)}', which sbbp did not write")
        seal = self._record.seals.get(name)
        fault = damage(frame, TABLES[name], seal) if seal else ""
        if fault:
            raise damaged(path, fault)
        return completed(self._upgraded(name, frame), TABLES[name])


def record(results: ResultFolder) -> FolderRecord:
    """The folder's run.json, in today's format."""
    return results._record


def swept_keys(results: ResultFolder) -> list[str]:
    """The columns of the summary that hold swept values."""
    return [name for name in record(results).columns.swept if name in results.summary]


def final_metrics(results: ResultFolder) -> list[str]:
    """The columns of the summary that hold a metric's median at the end of the runs."""
    known = set(results.summary) - set(swept_keys(results))  # a swept `stepsize` takes that metric's column
    return [name for name in record(results).columns.metrics if name in known]


def stored_config(folder: Path) -> Document:
    """The keys in a result folder's config.yaml; none if it has no such file."""
    path = folder / "config.yaml"
    if not path.exists():
        return Document()
    return with_included(read_document(path), path)


@contextmanager
def presentation_from(
    results: ResultFolder, overrides: Sequence[Override] = (), figure: str | None = None
) -> Iterator[Presentation]:
    """Yield the layout and the claims in the folder's config.yaml, with `overrides` applied.

    If a `figure` is named, its keys are the `plot`. A ParameterError inside the block becomes an InputError that
    names the key's place in that file.
    """
    for override in overrides:
        if canonical(override.key).partition(".")[0] not in Presentation.model_fields:
            raise InputError(
                f"{override.place}: would need a new run; here only plot, figures, table and title can be set"
            )
    document = overridden(stored_config(results.folder), overrides)
    keys = {key: value for key, value in document.items() if key in Presentation.model_fields}
    try:
        presentation = validate(Presentation, keys)
        yield presentation.of_figure(figure) if figure else presentation
    except ParameterError as error:
        key = error.key
        if figure and key.startswith("plot."):
            own = key.replace("plot", f"figures.{canonical(figure)}", 1)
            if find(document, own)[0] > find(document, key)[0]:  # or else it has inherited the key
                key = own
        raise InputError(locate(results.folder / "config.yaml", document, key, error.reason)) from None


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
