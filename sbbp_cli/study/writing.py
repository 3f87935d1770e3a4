"""From a study's checkpoints to the files of its result folder."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.folder.ownership import RESULT_FILES, is_ours, remove_drawings, replace_ours
from sbbp_cli.folder.points import POINTS_FILE, encode_points
from sbbp_cli.folder.results import Results
from sbbp_cli.folder.stamps import is_current, set_stamp
from sbbp_cli.folder.tabular import to_csv
from sbbp_cli.measures import AXES
from sbbp_cli.study.checkpoints import Checkpoints
from sbbp_cli.study.plan import Plan
from sbbp_cli.study.provenance import resolved_config, run_record
from sbbp_cli.study.tables import tabulate, trial_rows, with_epochs
from sbbp_cli.study.trial import Record

Pair = tuple[str, str]  # the labels of a case and a method
Facts = Callable[[], dict[str, Any]]  # for run.json; asked last, as they hold the time that was taken


class Writer:
    def __init__(self, plan: Plan, folder: Path, keys: Mapping[Pair, str]) -> None:
        self.plan, self.folder, self.keys, self.series = plan, folder, keys, plan.series
        self._trials: dict[Pair, pd.DataFrame] = {}
        self._dates: dict[int, str] = {}  # of each setup's latest run
        self._starts: dict[Pair, str] = {}  # the first trial's residual at iteration 0
        self._config = resolved_config(plan, folder)
        files = [folder / name for name in RESULT_FILES]
        self._stamp = (folder, "tables", [self._config, list(keys.values())], files)

    def write_all(self, checkpoints: Checkpoints, facts: Facts, unchanged: bool) -> dict[Pair, int]:
        """Returns the trials in trials.csv. Files that are current stay, with any trials that settled claims."""
        if unchanged and is_current(*self._stamp) and is_ours(self.folder / "run.json"):
            results = Results(self.folder)
            replace_ours(self.folder, {"run.json": json.dumps(results.run | facts(), indent=2) + "\n"})
            return dict(results.trials.groupby(["case", "method"]).size().to_dict())
        counts = dict.fromkeys(self.keys, self.plan.config.trials)
        # One series' curves are in memory at a time.
        pieces = [
            tabulate(self.plan, *self.series[pair], self._take(checkpoints, pair, counts[pair])) for pair in counts
        ]
        curves, summary = (to_csv(pd.concat(frames, ignore_index=True)) for frames in zip(*pieces, strict=True))
        points = encode_points({pair: checkpoints.picture(key) for pair, key in self.keys.items()})
        texts = {"curves.csv": curves, "summary.csv": summary, "config.yaml": self._config}
        self.write_trials(checkpoints, {}, facts, {**texts, POINTS_FILE: points})
        remove_drawings(self.folder)  # they show the previous results
        return counts

    def write_trials(
        self,
        checkpoints: Checkpoints,
        counts: Mapping[Pair, int],
        facts: Facts,
        beside: Mapping[str, Any] | None = None,
    ) -> None:
        for pair, count in counts.items():
            self._take(checkpoints, pair, count)
        trials = pd.concat([self._trials[pair] for pair in self.keys], ignore_index=True)
        known, used = checkpoints.setups(), trials.setup.value_counts().to_dict()
        setups = {number: (known[number] | {"date": self._dates[number]}, runs) for number, runs in used.items()}
        rules = [
            {"case": case, "method": method, **series.rules, "start": self._starts[case, method]}
            for (case, method), (_, series) in self.series.items()
        ]
        replace_ours(
            self.folder,
            {**(beside or {}), "trials.csv": to_csv(trials), "run.json": run_record(setups, rules, **facts())},
        )
        set_stamp(*self._stamp)

    def lacks(self, pair: Pair) -> bool:
        return pair not in self._trials

    def _take(self, checkpoints: Checkpoints, pair: Pair, count: int) -> list[Record]:
        """Put so many of a series' trials into trials.csv."""
        case, series = self.series[pair]
        stored = checkpoints.load(self.keys[pair], range(count))
        records = [with_epochs(run.record, case) for run in stored]
        self._trials[pair] = trial_rows(self.plan, case, series, records, [run.setup for run in stored])
        self._starts[pair] = f"{records[0].table[0, len(AXES) + sorted(case.metrics.names).index('residual')]:.9g}"
        for run in stored:
            self._dates[run.setup] = max(run.date, self._dates.get(run.setup, ""))
        return records
