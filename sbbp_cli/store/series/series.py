"""One method on one case, as the report sees it: its trials, and how they were measured."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sbbp_cli.base.settings.measures import MetricKind
from sbbp_cli.store.folder import ResultFolder, record, swept_keys
from sbbp_cli.store.format.how_measured import TIMED_LIBRARIES, HowMeasured
from sbbp_cli.store.format.record import Setup
from sbbp_cli.store.jobs.status import left_behind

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
        return bool(self.trials.compiled.all())

    @property
    def is_slowed(self) -> bool:
        """Whether it ran as plain Python, and is not one of the built-in solvers that spend their time in BLAS."""
        if self.how.slowed is None:
            return not self.compiled
        return self.how.slowed

    def has_status(self, status: str) -> Flags:
        """For each trial, whether it ended with this status."""
        return np.asarray(self.trials.status.to_numpy() == status)

    @property
    def reached(self) -> Flags:
        """For each trial, whether it reached its goal."""
        return self.has_status("converged")

    @property
    def broke_down(self) -> Flags:
        """For each trial, whether it diverged or stalled."""
        return self.has_status("diverged") | self.has_status("stalled")

    @property
    def has_no_goal(self) -> bool:
        """Whether it is known that its runs had only a budget, and so nothing to converge to."""
        return self.how.goals is not None and not self.goals

    @property
    def mostly_reached(self) -> bool:
        """Whether the median trial reached its goal."""
        return bool(self.reached.mean() > 0.5)


def by_case(everything: Iterable[Series]) -> dict[str, list[Series]]:
    """The series of each case, in their order."""
    found: dict[str, list[Series]] = {}
    for series in everything:
        found.setdefault(series.case, []).append(series)
    return found


def all_series(results: ResultFolder) -> list[Series]:
    """The series of a result folder, in the order of its summary."""
    trials_of = dict(iter(results.trials.sort_values("trial").groupby(["case", "method"])))
    rules = {(entry["case"], entry["method"]): HowMeasured.from_json(entry) for entry in record(results).rules}
    keys = swept_keys(results)
    progress = left_behind(results.folder)
    found = []
    for row in results.summary.to_dict("records"):
        case, method = row["case"], row["method"]
        if (case, method) not in trials_of:
            continue
        trials = trials_of[case, method]
        swept = {key: row[key] for key in keys if pd.notna(row[key])}
        numbers = set(trials.setup.unique())
        setups = [setup for setup in record(results).setups if setup.setup in numbers]
        how = replace(
            rules.get((case, method), HowMeasured(is_lost=True)),
            study=str(results.folder),
            left_behind=progress,
            processors=frozenset(setup.processor for setup in setups),
            libraries=frozenset(map(_libraries, setups)),
        )
        found.append(Series(case, method, row["family"], swept, trials, int(row["trials"]), how))
    return found


def _libraries(setup: Setup) -> str:
    """The versions that a time depends on, as in "numpy 2.3, scipy 1.16, numba 0.68"."""
    return ", ".join(f"{name} {setup.versions.get(name)}" for name in TIMED_LIBRARIES)
