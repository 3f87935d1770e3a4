"""From a study's checkpoints to the files of its result folder."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.registry import Choice
from sbbp_cli.problems.generators import PATH_KEYS
from sbbp_cli.report.folder import FORMAT_VERSION
from sbbp_cli.report.folder.ownership import CONFIG_HEADER, is_ours, remove_drawings, replace_ours
from sbbp_cli.report.folder.reading import POINTS_FILE, ResultFolder, encode_points, to_csv
from sbbp_cli.study.cache_key import trial_source_hash
from sbbp_cli.study.checkpoints import Checkpoints, Record
from sbbp_cli.study.expansion import Pair, Plan, PlannedSeries
from sbbp_cli.study.tables import columns_of, joined_summary, tabulate, trial_rows


class Writer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.counts: dict[Pair, int] = {}  # of the trials in trials.csv
        self._trials: dict[Pair, pd.DataFrame] = {}
        self._dates: dict[int, str] = {}  # of each setup's latest run
        self._rules: dict[Pair, dict[str, Any]] = {}

    def write_all(self, plan: Plan, checkpoints: Checkpoints, facts: dict[str, Any], tuning: pd.DataFrame) -> None:
        """While the config stays the same, trials.csv keeps the trials that settled its claims."""
        config = resolved_config(plan, self.folder)
        own = plan.config.trials
        earlier = {}
        if self._has("config.yaml", config):
            with suppress(InputError):
                earlier = ResultFolder(self.folder).trials.groupby(["case", "method"]).size().to_dict()
        tables = []
        pictures = {}
        for pair, series in plan.series.items():  # one series' curves are in memory at a time
            records = self._take(plan, checkpoints, series, max(own, earlier.get(pair, 0)))
            tables.append(tabulate(plan, series, records[:own]))
            pictures[pair] = checkpoints.picture(series.key)
        curve_rows, summary_rows = zip(*tables, strict=True)
        curves = to_csv(pd.concat(curve_rows, ignore_index=True))
        summary = to_csv(joined_summary(plan, summary_rows))
        is_new = not (earlier and self._has("curves.csv", curves))
        texts = {"curves.csv": curves, "summary.csv": summary, "config.yaml": config}
        if len(tuning):
            texts["tuning.csv"] = to_csv(tuning)
        elif is_ours(self.folder / "tuning.csv"):
            (self.folder / "tuning.csv").unlink()
        replace_ours(
            self.folder, {**texts, POINTS_FILE: encode_points(pictures), **self._of_trials(plan, checkpoints, facts)}
        )
        if is_new:
            remove_drawings(self.folder)  # they show the previous results

    def write_trials(
        self, plan: Plan, checkpoints: Checkpoints, counts: Mapping[Pair, int], facts: dict[str, Any]
    ) -> None:
        """Bring at least so many trials into trials.csv. Curves and the summary stay as they are."""
        changed = {plan.series[pair].key for pair in counts}
        for pair, series in plan.series.items():
            if series.key in changed:
                self._take(plan, checkpoints, series, max(counts.get(pair, 0), self.counts[pair]))
        replace_ours(self.folder, self._of_trials(plan, checkpoints, facts))

    def _has(self, name: str, text: str) -> bool:
        return (self.folder / name).is_file() and (self.folder / name).read_bytes() == text.encode()

    def _take(self, plan: Plan, checkpoints: Checkpoints, series: PlannedSeries, count: int) -> list[Record]:
        """Put up to so many of a series' trials into trials.csv."""
        stored = checkpoints.load(series.key, range(count))
        records = [run.record for run in stored]
        self.counts[series.pair] = len(stored)
        self._trials[series.pair] = trial_rows(plan, series, records, [run.setup for run in stored])
        start = columns_of(records[0], series.case)["residual"][0]
        self._rules[series.pair] = {
            "case": series.case.label,
            "method": series.label,
            **series.rules,
            "start": f"{start:.9g}",
            "tuned": len(series.candidates),
            "reference": series.case.instances.reference.kind,
        }
        for run in stored:
            self._dates[run.setup] = max(run.date, self._dates.get(run.setup, ""))
        return records

    def _of_trials(self, plan: Plan, checkpoints: Checkpoints, facts: dict[str, Any]) -> dict[str, str]:
        """trials.csv and run.json. The installation that computed most also stands at the top of the latter."""
        trials = pd.concat(self._trials.values(), ignore_index=True)
        known = checkpoints.setups()
        used = {number: known[number] | {"date": date} for number, date in self._dates.items()}
        shares = trials.setup.value_counts().to_dict()
        # An equal method or case under another label shares its runs.
        runs = sum({plan.series[pair].key: count for pair, count in self.counts.items()}.values())
        record = {
            "format_version": FORMAT_VERSION,
            **used[trials.setup.mode()[0]],
            "solver": trial_source_hash(),
            "seed": plan.config.seed,
            "jobs": facts["jobs"],
            "threads": 1,
            "runs": runs,
            "reused": max(runs - facts["computed"], 0),
            "wall_seconds": round(facts["seconds"], 3),
            "setups": [{"setup": number, "runs": shares[number], **used[number]} for number in sorted(shares)],
            "rules": list(self._rules.values()),
        }
        return {"trials.csv": to_csv(trials), "run.json": json.dumps(record, indent=2) + "\n"}


def resolved_config(plan: Plan, folder: Path) -> str:
    """Parts list all their parameters, and paths are relative to `folder`."""
    config = plan.config

    def moved(name: Any) -> str:
        return os.path.relpath((plan.path.parent / Path(str(name)).expanduser()).resolve(), folder.resolve())

    def relocated(keys: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        keys = _plain(keys)
        for key in (prefix + name for name in PATH_KEYS):
            if keys.get(key) and any(case.instances.stored is not None for case in plan.cases):
                keys[key] = list(map(moved, keys[key])) if prefix else moved(keys[key])
        return keys

    first: dict[str, Any] = {
        "name": config.name,
        "trials": config.trials,
        "seed": config.seed,
        "problem": relocated(config.problem),
    }
    document = first | config.model_dump(
        exclude_defaults=True, exclude={*first, "include", "plugins", "cases", "sweep"}
    )
    document.update({key: value.dump() for key, value in config if isinstance(value, Choice)})
    if config.table is not None:
        document.setdefault("table", {})
    if config.race:
        document.setdefault("race", {})
    if config.tuning.reuse and (plan.path.parent / config.tuning.reuse).is_file():
        document["tuning"]["reuse"] = moved(config.tuning.reuse)
    if config.plot.style.file:
        document["plot"]["style"]["file"] = moved(config.plot.style.file)
    optional = {
        "plugins": [moved(name) for name in config.plugins],
        "cases": [relocated(case) | _label_as_typed(case) for case in config.cases],
        "sweep": relocated(config.sweep, "problem."),
    }
    document.update({key: value for key, value in optional.items() if value})
    document.update({key: document.pop(key) for key in ("plot", "table", "claims") if key in document})
    return CONFIG_HEADER + yaml.safe_dump(
        _plain(document), sort_keys=False, allow_unicode=True, default_flow_style=None
    )


def _label_as_typed(case: dict[str, Any]) -> dict[str, str]:
    return {"label": getattr(case["label"], "text", case["label"])} if "label" in case else {}


def _plain(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _plain(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_plain(item) for item in node]
    return next((kind(node) for kind in (bool, int, float) if isinstance(node, kind)), node)
