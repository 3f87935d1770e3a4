"""From a study's checkpoints to the files of its result folder."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import write_together
from sbbp_cli.store import FORMAT_VERSION
from sbbp_cli.store.door import is_ours, remove_drawings, require_ours
from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.store.format.csv_files import seal_of_text, to_csv
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.format.points import POINTS_FILE, encode_points
from sbbp_cli.store.jobs.checkpoints import Checkpoints, StoredRun
from sbbp_cli.store.jobs.outline import Outline, SeriesOutline
from sbbp_cli.store.tables import columns_of, curve_rows, final_medians, summary_row, trial_rows

Pair = tuple[str, str]  # the labels of a case and a method


@dataclass(frozen=True)
class Effort:
    """What a command has done for a study, as run.json records it."""

    jobs: int | str = 0  # trials at a time, or "dask"
    computed: int = 0  # runs; the others were reused
    seconds: float = 0.0


@dataclass
class Writer:
    """Writes the tables of one outline, and later adds the trials that settle its claims."""

    folder: Path
    outline: Outline
    facts: dict[str, Any] = field(default_factory=dict)  # further entries of run.json

    def __post_init__(self) -> None:
        self._trials: dict[Pair, pd.DataFrame] = {}  # each series' rows of trials.csv
        self._how: dict[Pair, HowMeasured] = {}
        self._dates: dict[int, str] = {}  # of each setup's latest run
        self._seals: dict[str, Any] = {}  # counts for each table, by which a reader notices that rows are lost

    def write_all(
        self,
        checkpoints: Checkpoints,
        effort: Effort,
        texts: Mapping[str, str] = {},
        copies: Mapping[str, bytes] = {},
    ) -> None:
        """Write every file, with further `texts` such as tuning.csv, and the `copies` of plug-ins.

        While the config stays the same, trials.csv keeps the further trials that `--settle` has added. Files that sbbp
        wrote for earlier results are removed: an unused tuning.csv, and the drawings if the curves have changed. The
        caller has checked that the `copies` replace no file of the user's.
        """
        outline = self.outline
        earlier = self._earlier_counts()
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
        tables = {
            "curves.csv": to_csv(pd.concat(curves, ignore_index=True)),
            "summary.csv": to_csv(self._in_order(pd.DataFrame(summary))),
        }
        self._seals = {name: seal_of_text(text) for name, text in tables.items()}
        is_new = not (earlier and self._has("curves.csv", tables["curves.csv"]))
        files: dict[str, str | bytes] = {**tables, **texts, "config.yaml": outline.config}
        files[POINTS_FILE] = encode_points(pictures)
        files.update(self._trials_and_record(checkpoints, effort))
        require_ours(self.folder, files)
        write_together(self.folder, {**copies, **files})
        if "tuning.csv" not in texts and is_ours(self.folder / "tuning.csv"):
            (self.folder / "tuning.csv").unlink()
        if is_new:
            remove_drawings(self.folder)  # they show the previous results

    def write_trials(self, checkpoints: Checkpoints, counts: Mapping[Pair, int], effort: Effort) -> None:
        """Bring at least so many trials of each series into trials.csv. The curves and the summary stay as they are."""
        changed = {series.key for series in self.outline.series if series.pair in counts}
        for series in self.outline.series:
            if series.key in changed:
                self._take(checkpoints, series, max(counts.get(series.pair, 0), len(self._trials[series.pair])))
        files = self._trials_and_record(checkpoints, effort)
        require_ours(self.folder, files)
        write_together(self.folder, files)

    def _has(self, name: str, text: str) -> bool:
        """Whether the folder has this file with just this text."""
        path = self.folder / name
        return path.is_file() and path.read_bytes() == text.encode()

    def _earlier_counts(self) -> dict[Pair, int]:
        """The number of trials of each series in the present trials.csv, if that is of the same config."""
        if self._has("config.yaml", self.outline.config):
            with suppress(InputError):
                return dict(ResultFolder(self.folder).trials.groupby(["case", "method"]).size())
        return {}

    def _in_order(self, summary: pd.DataFrame) -> pd.DataFrame:
        """The summary with the swept keys last, also where a later case has brought another metric."""
        last = ["compiled", "family", *(name for name in summary if name in self.outline.swept_keys)]
        return summary[[*summary.columns.drop(last), *last]]

    def _take(self, checkpoints: Checkpoints, series: SeriesOutline, count: int) -> list[StoredRun]:
        """Put up to `count` of a series' trials into trials.csv, and return them."""
        stored = checkpoints.load(series.key, range(count))
        self._trials[series.pair] = trial_rows(series, stored, self.outline.measures)
        start = columns_of(stored[0].record, series)["residual"][0]
        self._how[series.pair] = replace(series.how, start=f"{start:.9g}")
        for run in stored:
            self._dates[run.setup] = max(run.date, self._dates.get(run.setup, ""))
        return stored

    def _trials_and_record(self, checkpoints: Checkpoints, effort: Effort) -> dict[str, str]:
        """The texts of trials.csv and run.json. The installation that computed most stands at the top of the latter."""
        outline = self.outline
        trials = pd.concat(self._trials.values(), ignore_index=True)
        text = to_csv(trials)
        known = checkpoints.setups()
        used = {number: known[number] | {"date": date} for number, date in self._dates.items()}
        shares = trials.setup.value_counts().to_dict()
        # An equal method or case under another label shares its runs, which count once.
        runs = sum({series.key: len(self._trials[series.pair]) for series in outline.series}.values())
        metrics = list(dict.fromkeys(name for series in outline.series for name in series.metrics))
        record = {
            "format_version": FORMAT_VERSION,
            **used[trials.setup.mode()[0]],
            **self.facts,
            "seed": outline.seed,
            "jobs": effort.jobs,
            "threads": 1,
            "runs": runs,
            "reused": max(runs - effort.computed, 0),
            "wall_seconds": round(effort.seconds, 3),
            "setups": [{"setup": number, "runs": shares[number], **used[number]} for number in sorted(shares)],
            "columns": {"metrics": metrics, "swept": outline.swept_keys},
            "seals": self._seals | {"trials.csv": seal_of_text(text)},
            "rules": [{"case": case, "method": method, **how.to_json()} for (case, method), how in self._how.items()],
        }
        return {"trials.csv": text, "run.json": json.dumps(record, indent=2) + "\n"}
