"""The ranking as data: for each problem, what each method cost and who beats whom."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbbp_cli.base.settings.stop_rules import goal_of, rough_measure
from sbbp_cli.report.verdicts.confidence import RISK
from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.store.series.comparability import obstacle
from sbbp_cli.store.series.series import Series, all_series
from sbbp_cli.store.series.statistics import Array, median, rare_heads
from sbbp_cli.store.series.timing import in_a_race, margins, timed_apart
from sbbp_cli.store.series.values import TIE, Values, values_of


class Cost(NamedTuple):
    """The least and the most that a median cost can be, and its rank.

    The two differ if the clock ended the median run, and both are infinite if that run failed otherwise.
    """

    least: float
    most: float
    rank: int | None = None
    broke_down: bool = False  # some trial diverged or stalled

    @property
    def is_bold(self) -> bool:
        return self.rank == 1 and not self.broke_down

    @property
    def is_known(self) -> bool:
        return math.isfinite(self.most)


@dataclass(frozen=True)
class Entry:
    """One method on one problem."""

    series: Series
    seconds: Cost
    rows: Cost
    iterations: float
    rough: float  # seconds to the rough goal
    reached: float  # the goal's metric at the end
    is_timed_apart: bool = False  # from the fastest

    @property
    def method(self) -> str:
        return self.series.method

    @property
    def converged(self) -> int:
        return int(self.series.reached.sum())


@dataclass(frozen=True)
class Contest:
    """One problem, with its entries from the fastest on."""

    name: str
    results: ResultFolder
    entries: list[Entry]
    withheld: list[str]  # why it lacks a ranking by time, or by rows

    @property
    def goals(self) -> Mapping[str, float]:
        return self.entries[0].series.goals

    @property
    def best(self) -> float:
        return self.entries[0].seconds.most

    def winners(self) -> list[Entry]:
        """The entries that rank first by time. Those that converged most often come first."""
        first = (entry for entry in self.entries if entry.seconds.rank == 1 and entry.seconds.is_known)
        return sorted(first, key=lambda entry: -entry.converged)

    def without(self, left_out: Entry) -> "Contest":
        """The contest among the other entries, ranked anew."""
        others = [entry.series for entry in self.entries if entry is not left_out]
        return _contest(self.name, self.results, others)

    def entry(self, method: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.method == method), None)


def contests_of(results: ResultFolder) -> list[Contest]:
    """A contest for each case of a study."""
    everything = [series.without_extras for series in all_series(results)]
    by_case = itertools.groupby(everything, key=lambda series: series.case)
    return [_contest(case, results, list(group)) for case, group in by_case]


def _contest(name: str, results: ResultFolder, methods: list[Series]) -> Contest:
    obstacles = {measure: obstacle(methods, measure) for measure in ("seconds", "rows")}
    if _starts_at_the_goal(results, methods[0]):
        obstacles = dict.fromkeys(obstacles, "The start meets the goal, so there is nothing to rank.")
    seconds, rows = (_costs(methods, measure, bool(reason)) for measure, reason in obstacles.items())
    entries = []
    for series, *costs in zip(methods, seconds, rows, strict=True):
        goals = series.goals
        rough = str(rough_measure(goals))
        metric, _ = goal_of(goals) or ("residual", 0.0)
        entries.append(
            Entry(
                series,
                costs[0],
                costs[1],
                iterations=median(values_of(series, "iterations").high),
                rough=median(values_of(series, rough).high.round(9)) if rough in series.trials else math.nan,
                reached=values_of(series, metric).known(),
            )
        )
    entries.sort(key=lambda entry: (entry.seconds.most, np.nan_to_num(entry.reached, nan=math.inf)))
    apart = timed_apart([entry.series for entry in entries])
    entries = [replace(entry, is_timed_apart=entry.series in apart) for entry in entries]
    return Contest(name, results, entries, list(dict.fromkeys(filter(None, obstacles.values()))))


def _starts_at_the_goal(results: ResultFolder, series: Series) -> bool:
    metric, level = goal_of(series.goals) or ("", 0.0)
    curves = results.curves
    start = curves["median"][(curves.case == series.case) & (curves.metric == metric) & (curves.iteration == 0)]
    return bool(len(start) and series.kind(metric).has_reached(start, level).all())


def _costs(methods: Sequence[Series], measure: str, is_withheld: bool) -> list[Cost]:
    """Each method's cost in a measure, with its rank unless that is withheld."""
    bounds = [in_a_race(series, measure) for series in methods]
    factors = np.full((len(methods), len(methods), methods[0].own), TIE)
    if measure == "seconds":
        factors = np.array([[margins(first, second) for second in methods] for first in methods])
    has_compiled = not all(series.is_slowed for series in methods)
    costs = []
    for series, values, rank in zip(methods, bounds, ranks(bounds, factors), strict=True):
        # Python's overhead may be all that keeps a plug-in from a better place.
        is_unfair = rank != 1 and series.is_slowed and measure == "seconds" and has_compiled
        costs.append(
            Cost(
                median(values.low),
                median(values.high),
                None if is_withheld or is_unfair else rank,
                bool(series.broke_down.any()),
            )
        )
    return costs


def ranks(costs: Sequence[Values], factors: Array) -> list[int | None]:
    """For each method, one more than the number that beat it.

    `factors[i, j]` has, for each trial, the lead by which method i wins it against method j. A method whose cost is
    unknown has a rank only if it is clearly last.
    """
    solved = {place: each for place, each in enumerate(costs) if math.isfinite(median(each.high))}
    found: list[int | None] = []
    for place, each in enumerate(costs):
        if place in solved:
            found.append(1 + sum(beats(other, each, factors[at, place]) for at, other in solved.items()))
        else:
            is_last = all(median(factors[at, place] * other.high) < median(each.low) for at, other in solved.items())
            found.append(1 + len(solved) if solved and is_last else None)
    return found


def beats(first: Values, second: Values, factors: Array) -> bool:
    """Whether the first is clearly cheaper: by the sign test over the instances, or with very few on every one."""
    count = len(first.high)
    return int((factors * first.high < second.low).sum()) >= min(rare_heads(count, RISK)[0], count)


def as_table(contests: Sequence[Contest]) -> pd.DataFrame:
    """ranking.csv. Within a problem, its rows are in the order of the rank by rows."""
    lines = []
    for contest in contests:
        for entry in sorted(contest.entries, key=lambda entry: (entry.rows.rank or math.inf, entry.rows.most)):
            lines.append(
                {
                    "problem": contest.name,
                    "method": entry.method,
                    "converged": entry.converged,
                    "rows": entry.rows.most,
                    "seconds": entry.seconds.most,
                    "rank": entry.rows.rank,
                    "rank_seconds": entry.seconds.rank,
                    "iterations": entry.iterations,
                    "trials": entry.series.own,
                    "compiled": entry.series.compiled,
                    "slowdown": entry.seconds.most / contest.best if contest.winners() else math.nan,
                    "seconds_rough": entry.rough,
                    "reached": entry.reached,
                }
            )
    return pd.DataFrame(lines).astype({"rank": "Int64", "rank_seconds": "Int64"}).replace(np.inf, np.nan)
