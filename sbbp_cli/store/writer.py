"""From a study's checkpoints to the files of its result folder."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from sbbp_cli.base.errors import InputError
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder, stored_config
from sbbp_cli.store.format.columns import TABLES
from sbbp_cli.store.format.csv_files import to_csv, typed
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.format.points import POINTS_FILE, encode_points
from sbbp_cli.store.format.record import RECORD_FILE, FolderRecord, NamedColumns, Seal, Setup
from sbbp_cli.store.format.seals import seal_of
from sbbp_cli.store.jobs.checkpoints import Checkpoints, StoredRun
from sbbp_cli.store.jobs.outline import Outline, SeriesOutline
from sbbp_cli.store.signatures import takes_a_signature
from sbbp_cli.store.tables import columns_of, curve_rows, final_medians, summary_row, trial_rows
from sbbp_cli.store.upgrade import record_of

DATA_FILES = ("trials.csv", "curves.csv", "summary.csv", POINTS_FILE, "config.yaml", "settings.yaml", RECORD_FILE)

Pair = tuple[str, str]  # the labels of a case and a method


class Writer:
    """Writes the tables of one outline, and later adds the trials that settle its claims."""

    def __init__(self, folder: Path, outline: Outline, facts: FolderRecord) -> None:
        """`facts` has the entries of run.json that the runs do not show, such as the user's files."""
        self.folder = folder
        self.outline = outline
        self.facts = facts
        self.computed = 0  # runs, by this command; the others were reused
        self._trials: dict[Pair, pd.DataFrame] = {}  # each series' rows of trials.csv
        self._how: dict[Pair, HowMeasured] = {}
        self._dates: dict[int, str] = {}  # of each setup's latest run
        self._seals: dict[str, Seal] = {}

    def write_all(
        self, checkpoints: Checkpoints, tuning: pd.DataFrame | None = None, copies: Mapping[str, bytes] = {}
    ) -> None:
        """Write every file, with the table of any `tuning` and the `copies` of plug-ins.

        While the config stays the same, trials.csv keeps the further trials that `--settle` has added. Files that sbbp
        wrote for earlier results are removed: unused copies and tuning, and the drawings if the results have changed.
        """
        outline = self.outline
        door = Door(self.folder)
        has_same_config = not door.lacking({"config.yaml": outline.config.encode()})
        earlier = self._earlier_counts() if has_same_config else {}
        curves = []
        summary = []
        pictures = {}
        for series in outline.series:  # one series' runs are in memory at a time
            stored = self._take(checkpoints, series, max(outline.trials, earlier.get(series.pair, 0)))
            own = stored[: outline.trials]
            curves.append(curve_rows(series, own))
            row = summary_row(series, self._trials[series.pair][: outline.trials]) | final_medians(series, own)
            summary.append(row | {"compiled": series.compiled, "family": series.family} | series.swept)
            pictures[series.pair] = checkpoints.picture(series.key)
        files = {
            "curves.csv": self._sealed("curves.csv", pd.concat(curves, ignore_index=True)),
            "summary.csv": self._sealed("summary.csv", self._in_order(pd.DataFrame(summary))),
            "config.yaml": outline.config.encode(),
            "settings.yaml": outline.settings.encode(),
            POINTS_FILE: encode_points(pictures),
        }
        obsolete = ["tuning.csv", *(copy.file for copy in record_of(self.folder).plugins)]
        if door.lacking(files):
            obsolete += self._drawings()  # they show the previous results
        if tuning is not None and len(tuning):
            files["tuning.csv"] = to_csv(typed(tuning, TABLES["tuning.csv"])).encode()
        door.write({**copies, **files, **self._trials_and_record(checkpoints)}, obsolete)

    def write_trials(self, checkpoints: Checkpoints, counts: Mapping[Pair, int]) -> None:
        """Bring at least so many trials of each series into trials.csv. The curves and the summary stay as they are."""
        changed = {series.key for series in self.outline.series if series.pair in counts}
        for series in self.outline.series:
            if series.key in changed:
                self._take(checkpoints, series, max(counts.get(series.pair, 0), len(self._trials[series.pair])))
        Door(self.folder).write(self._trials_and_record(checkpoints))

    def _earlier_counts(self) -> dict[Pair, int]:
        """The number of trials of each series in the present trials.csv."""
        with suppress(InputError):
            return dict(ResultFolder(self.folder).trials.groupby(["case", "method"]).size())
        return {}

    def _drawings(self) -> list[str]:
        """The figures and tables that are named after the study, or after the name that it had when it last ran."""
        studies = {self.folder.resolve().name}
        with suppress(InputError):
            studies.add(str(stored_config(self.folder).get("name")))
        starts = tuple(f"{study}." for study in studies)
        return [
            path.name for path in self.folder.iterdir() if path.name.startswith(starts) and takes_a_signature(path.name)
        ]

    def _sealed(self, name: str, frame: pd.DataFrame) -> bytes:
        """The contents of one of the CSV files. Its seal is noted for run.json."""
        frame = typed(frame, TABLES[name])
        self._seals[name] = seal_of(frame, TABLES[name])
        return to_csv(frame).encode()

    def _in_order(self, summary: pd.DataFrame) -> pd.DataFrame:
        """The summary with the swept keys last, also where a later case has brought another metric."""
        last = dict.fromkeys(["compiled", "family", *(name for name in summary if name in self.outline.swept_keys)])
        return summary[[*summary.columns.drop(list(last)), *last]]

    def _take(self, checkpoints: Checkpoints, series: SeriesOutline, count: int) -> list[StoredRun]:
        """Put up to `count` of a series' trials into trials.csv, and return them."""
        stored = checkpoints.load(series.key, range(count))
        self._trials[series.pair] = trial_rows(series, stored, self.outline.measures)
        start = columns_of(stored[0].record, series)["residual"][0]
        self._how[series.pair] = replace(series.how, start=f"{start:.9g}")
        for run in stored:
            self._dates[run.setup] = max(run.date, self._dates.get(run.setup, ""))
        return stored

    def _trials_and_record(self, checkpoints: Checkpoints) -> dict[str, bytes]:
        """The contents of trials.csv and run.json."""
        outline = self.outline
        trials = pd.concat(self._trials.values(), ignore_index=True)
        table = self._sealed("trials.csv", trials)
        known = checkpoints.setups()
        used = {number: known[number] | {"date": date} for number, date in self._dates.items()}
        shares = trials.setup.value_counts().to_dict()
        # An equal method or case under another label shares its runs, which count once.
        runs = sum({series.key: len(self._trials[series.pair]) for series in outline.series}.values())
        metrics = list(dict.fromkeys(name for series in outline.series for name in series.metrics))
        entries = {
            **used[trials.setup.mode()[0]],
            "format_version": outline.format_version,
            "seed": outline.seed,
            "runs": runs,
            "reused": max(runs - self.computed, 0),
            "setups": [Setup(setup=number, runs=shares[number], **used[number]) for number in sorted(shares)],
            "columns": NamedColumns(metrics=metrics, swept=outline.swept_keys),
            "seals": self._seals,
            "rules": [{"case": case, "method": method, **how.to_json()} for (case, method), how in self._how.items()],
        }
        text = json.dumps(self.facts.model_copy(update=entries).model_dump(), indent=2)
        return {"trials.csv": table, RECORD_FILE: f"{text}\n".encode()}
