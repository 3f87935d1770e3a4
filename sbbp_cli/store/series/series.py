"""One method on one case, as the report sees it: its trials, and how they were measured."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sbbp_cli.base.settings.measures import MetricKind
from sbbp_cli.base.settings.stop_rules import short_of_the_goal
from sbbp_cli.store.folder import ResultFolder, swept_keys
from sbbp_cli.store.format.how_measured import TIMED_LIBRARIES, HowMeasured

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Series:
    """The runs of one method on one case, which make one row of summary.csv."""

    case: str
    method: str
    family: str  # the method's label without its swept values
    swept: dict[str, Any]
    trials: pd.DataFrame  # its rows of trials.csv in order, with those that were added to settle claims
    own: int  # how many of them the config itself asks for
    how: HowMeasured

    @property
    def without_extras(self) -> "Series":
        """The same series, with only the trials that the config asks for."""
        return replace(self, trials=self.trials[: self.own])

    @property
    def goals(self) -> Mapping[str, Any]:
        """The stop keys by which its runs converge, with their values."""
        return self.how.goals or {}

    def kind(self, metric: str) -> MetricKind:
        return self.how.kind(metric)

    @property
    def compiled(self) -> bool:
        return "compiled" not in self.trials or bool(self.trials.compiled.all())

    @property
    def is_slowed(self) -> bool:
        """Whether it ran as plain Python, and is not one of the built-in solvers that spend their time in BLAS."""
        if self.how.slowed is None:
            return not self.compiled
        return self.how.slowed

    @property
    def stalled(self) -> Flags:
        """For each trial, whether a rule such as `change` ended it short of a level that it was meant to reach."""
        standstills = short_of_the_goal(self.goals)
        if "ended_by" in self.trials:
            return self.trials.ended_by.isin(standstills).to_numpy()
        # Older folders do not say what ended a run. It stalled if it stopped with no level met.
        is_stalled = (self.trials.status == "converged").to_numpy() & bool(standstills)
        for name, level in self.goals.items():
            if name in self.trials and name not in standstills:
                is_stalled = is_stalled & ~self.kind(name).has_reached(self.trials[name].to_numpy(dtype=float), level)
        return is_stalled

    @property
    def reached(self) -> Flags:
        """For each trial, whether it reached its goal."""
        return (self.trials.status == "converged").to_numpy() & ~self.stalled

    @property
    def mostly_reached(self) -> bool:
        """Whether the median trial reached its goal."""
        return bool(self.reached.mean() > 0.5)


def all_series(results: ResultFolder) -> list[Series]:
    """The series of a result folder, in the order of its summary."""
    trials_of = dict(iter(results.trials.sort_values("trial").groupby(["case", "method"])))
    entries = {(entry["case"], entry["method"]): entry for entry in results.run.get("rules", [])}
    keys = swept_keys(results)
    found = []
    for row in results.summary.to_dict("records"):
        case, method = row["case"], row["method"]
        if (case, method) not in trials_of:
            continue
        trials = trials_of[case, method]
        swept = {key: row[key] for key in keys if pd.notna(row[key])}
        how = _how_measured(results, entries.get((case, method)), trials)
        found.append(Series(case, method, row["family"], swept, trials, int(row["trials"]), how))
    return found


def _how_measured(results: ResultFolder, entry: Mapping[str, Any] | None, trials: pd.DataFrame) -> HowMeasured:
    """A series' record, from its `entry` under `rules` in a run.json of any release, and the machines that ran it."""
    if entry:
        how = HowMeasured.from_json(entry)
    else:
        # The first two releases kept no such entries, and wrote no column `loop_seconds` either.
        is_from_before = bool(results.run) and "rules" not in results.run and "loop_seconds" not in trials
        how = HowMeasured(is_lost=not is_from_before)
    numbers = set(trials.get("setup", ()))
    setups = [setup for setup in results.run.get("setups", []) if setup["setup"] in numbers]
    return replace(
        how,
        study=str(results.folder),
        processors=frozenset(setup.get("processor", "") for setup in setups),
        libraries=frozenset(map(_libraries, setups)),
    )


def _libraries(setup: Mapping[str, Any]) -> str:
    """The versions that a time depends on, as in "numpy 2.3, scipy 1.16, numba 0.68"."""
    versions = setup.get("versions", {})
    return ", ".join(f"{name} {versions.get(name)}" for name in TIMED_LIBRARIES)
