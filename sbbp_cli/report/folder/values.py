"""The one rule for what a trial says of a measure: a number, a bound, or nothing."""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.settings.measures import AXES, DISTANCE, MISFIT, Measure
from sbbp_cli.report.folder.reading import Series
from sbbp_cli.report.folder.statistics import Array, median

TIE = 1.1  # a smaller factor between two costs is no difference
SETTLED = 1e-6  # without noise, a run that meets so strict a goal is taken to stay there


class Values(NamedTuple):
    """The least and the most that each trial's value can be."""

    low: Array
    high: Array
    higher_is_better: bool = False

    @property
    def worst(self) -> Array:
        """Each at its worst, with the sign that makes less better."""
        return -self.low if self.higher_is_better else self.high

    def known(self, statistic: str = "median") -> float:
        """NaN unless the statistic is the same whatever the unknown values are."""
        with np.errstate(invalid="ignore"):
            low, high = (
                median(each) if statistic == "median" else float(each.mean()) for each in (self.low, self.high)
            )
        return high if low == high else math.nan


def values_of(series: Series, measure: str) -> Values:
    if Measure.parse(measure).quantity in AXES:
        return _costs(series, measure)
    return _metrics(series, measure)


def _costs(series: Series, measure: str) -> Values:
    """A run that ended before its goal costs anything from what it spent to infinity; one that diverged, infinity."""
    trials = series.trials
    values = trials[measure].to_numpy(dtype=float)
    status = trials.status.to_numpy()
    axis = Measure.parse(measure).quantity
    reached = np.isfinite(values) & ((status == "converged") | (measure != axis))
    spent = np.where(np.isnan(values), 0.0, trials[axis].to_numpy(dtype=float) if axis in trials else 0.0)
    high = np.where(reached, values, np.inf)
    return Values(np.where(reached | (status == "diverged"), high, spent), high)


def _metrics(series: Series, measure: str) -> Values:
    """An empty cell is unknown. But a run that stopped at its goal in this metric is taken to stay at least as good."""
    trials = series.trials
    metric, axis, point = Measure.parse(measure)
    kind = series.kind(metric)
    values = trials[measure].to_numpy(dtype=float)
    if kind.higher_is_better is None:  # older results have infinity there
        values = np.where((trials.status.to_numpy() == "diverged") & np.isinf(values), np.nan, values)
    unknown = np.isnan(values)
    low = np.where(unknown, kind.least, values)
    high = np.where(unknown, np.inf, values)
    stopped = unknown & at_goal(series, metric)
    if axis in trials:
        stopped &= trials[axis].to_numpy(dtype=float) <= point
    if stopped.any():
        side = low if kind.higher_is_better else high
        side[stopped] = trials[metric].to_numpy(dtype=float)[stopped]
    return Values(low, high, bool(kind.higher_is_better))


def _share_before_goal(series: Series) -> Array:
    """Of each run, the part in which it is known not to have met its goal. Diverged runs never would have."""
    trials = series.trials
    share = np.ones(len(trials))
    if (every := series.rules.get("every")) and series.goals.keys() - {"error"}:
        share = 1 - (every - 1) / trials.iterations.to_numpy().clip(min=every - 1 or 1)
    share[trials.get("wandered", False) == 1] = 0.0
    return np.where(trials.status.to_numpy() == "diverged", 1.0, share)


def at_goal(series: Series, metric: str) -> Array:
    """For each trial, whether it was stopped because this metric had reached its level."""
    level = series.goals.get(metric)
    if level is None or metric not in series.trials:
        return np.zeros(len(series.trials), dtype=bool)
    reached = series.kind(metric).has_reached(series.trials[metric].to_numpy(dtype=float), level)
    return reached & (series.trials.status.to_numpy() == "converged")


def comparable_values(series: Series, measure: str) -> Values:
    """As far as a verdict may rely on them: what the stop rule has hidden or dictated is only a bound."""
    values = values_of(series, measure)
    metric, trigger, _ = Measure.parse(measure)
    if metric in AXES:
        return values if trigger else values._replace(low=values.low * _share_before_goal(series))
    kind = series.kind(metric)
    if trigger:
        if not (series.rules.get("noisy") or kind.higher_is_better) and series.goals.get(metric, 0) <= SETTLED:
            return values
        is_open = series.trials[measure].isna().to_numpy()  # the metric may get worse again after its goal
        return Values(np.where(is_open, kind.least, values.low), np.where(is_open, np.inf, values.high))
    stopped = _is_dictated(series, metric)
    if values.higher_is_better:
        return values._replace(high=np.where(stopped, np.inf, values.high))
    return values._replace(low=np.where(stopped, kind.least, values.low))


def _is_dictated(series: Series, metric: str) -> Array:
    """For each trial, whether this last value shows only where a goal stopped it. A distance fixes x itself."""
    kind = series.kind(metric)
    gauged = {MISFIT if goal in ("gradient", "discrepancy") else series.kind(goal).gauges for goal in series.goals}
    rates_x = kind.higher_is_better is not None or metric in series.rules.get("directions", {})
    if (DISTANCE in gauged and rates_x) or (kind.gauges == MISFIT and MISFIT in gauged):
        return (series.trials.status == "converged").to_numpy()
    return at_goal(series, metric)
