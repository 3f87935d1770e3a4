"""What a trial says of a measure: a lower and an upper bound.

An exact value has equal bounds. A cost whose run ended before its goal has no upper one, and an unknown has neither.
"""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.settings.measures import DISTANCE, MISFIT, Measure
from sbbp_cli.base.settings.stop_rules import RULES
from sbbp_cli.store.series.series import Flags, Series
from sbbp_cli.store.series.statistics import Array, median

TIE = 1.1  # a smaller factor between two costs is no difference
STRICT_GOAL = 1e-6  # without noise, a run that meets so strict a goal is taken to stay there


def bound_columns(measure: str) -> tuple[str, str]:
    """The columns of trials.csv with the least and the most that a measure can be, where it is not exact."""
    return f"{measure} low", f"{measure} high"


class Values(NamedTuple):
    """The least and the most that each trial's value can be."""

    low: Array
    high: Array
    higher_is_better: bool = False

    @property
    def worst(self) -> Array:
        """Each value at its unfavourable end, negated if higher is better, so that less is always better."""
        if self.higher_is_better:
            return -self.low
        return self.high

    def of_trials(self, chosen: Flags) -> "Values":
        """The values of just the chosen ones of the first trials."""
        return self._replace(low=self.low[: len(chosen)][chosen], high=self.high[: len(chosen)][chosen])

    def known(self, statistic: str = "median") -> float:
        """The median or the mean, if that is the same wherever the values lie within their bounds; or else NaN."""
        summarise = median if statistic == "median" else np.mean
        with np.errstate(invalid="ignore"):
            low = float(summarise(self.low))
            high = float(summarise(self.high))
        return high if low == high else math.nan


def values_of(series: Series, measure: str) -> Values:
    """The values that tables and figures show: each as it was recorded, and bounds only where there is none."""
    if Measure.parse(measure).is_cost:
        return _costs(series, measure)
    return _metrics(series, measure)


def _costs(series: Series, measure: str) -> Values:
    """A cost is known if the run got there. Otherwise it is above what was spent, and infinite if the run diverged."""
    trials = series.trials
    axis, trigger, _ = Measure.parse(measure)
    values = trials[measure].to_numpy(dtype=float)
    got_there = np.isfinite(values)
    if trigger is None:
        got_there &= series.reached
    spent = np.where(np.isnan(values), 0.0, np.nan_to_num(trials[axis].to_numpy(dtype=float)))
    high = np.where(got_there, values, np.inf)
    is_certain = got_there | series.has_status("diverged")
    return Values(np.where(is_certain, high, spent), high)


def _metrics(series: Series, measure: str) -> Values:
    """An empty cell is unknown. But a run that stopped at its goal in this metric is taken to stay at least as good."""
    trials = series.trials
    metric, axis, point = Measure.parse(measure)
    kind = series.kind(metric)
    values = trials[measure].to_numpy(dtype=float)
    if kind.higher_is_better is None:  # then no value is the worst, so a diverged run has none
        values = np.where(series.has_status("diverged") & np.isinf(values), np.nan, values)
    unknown = np.isnan(values)
    low = np.where(unknown, kind.least, values)
    high = np.where(unknown, np.inf, values)
    stopped = unknown & at_goal(series, metric)
    if axis in trials:
        stopped &= trials[axis].to_numpy(dtype=float) <= point
    if stopped.any():
        unfavourable = low if kind.higher_is_better else high
        unfavourable[stopped] = trials[metric].to_numpy(dtype=float)[stopped]
    return Values(low, high, bool(kind.higher_is_better))


def at_goal(series: Series, metric: str) -> Flags:
    """For each trial, whether it was stopped because this metric had reached its level."""
    level = series.goals.get(metric)
    if level is None or metric not in series.trials:
        return np.zeros(len(series.trials), dtype=bool)
    is_at_level = series.kind(metric).has_reached(series.trials[metric].to_numpy(dtype=float), level)
    return is_at_level & series.reached


def comparable_values(series: Series, measure: str) -> Values:
    """The values that a verdict may rely on. What was interpolated, or hidden by a stop rule, is only a bound."""
    values = _widened(values_of(series, measure), series, measure)
    parsed = Measure.parse(measure)
    if parsed.is_cost:
        if parsed.trigger:
            return values
        return values._replace(low=values.low * _share_before_goal(series))
    kind = series.kind(parsed.quantity)
    if parsed.trigger:
        is_strict = series.goals.get(parsed.quantity, 0) <= STRICT_GOAL
        if is_strict and not series.how.noisy and not kind.higher_is_better:
            return values
        is_open = series.trials[measure].isna().to_numpy()  # the metric may get worse again after its goal
        return Values(np.where(is_open, kind.least, values.low), np.where(is_open, np.inf, values.high))
    stopped = _is_dictated(series, parsed.quantity)
    if values.higher_is_better:
        return values._replace(high=np.where(stopped, np.inf, values.high))
    return values._replace(low=np.where(stopped, kind.least, values.low))


def _widened(values: Values, series: Series, measure: str) -> Values:
    """The values with the bounds that trials.csv gives for those that lie between two recorded points."""
    low, high = bound_columns(measure)
    if low not in series.trials:
        return values
    return values._replace(
        low=np.fmin(values.low, series.trials[low].to_numpy(dtype=float)),
        high=np.fmax(values.high, series.trials[high].to_numpy(dtype=float)),
    )


def _share_before_goal(series: Series) -> Array:
    """Of each run, the part in which it is known not to have met its goal. A diverged run never would have."""
    trials = series.trials
    iterations = trials.iterations.to_numpy(dtype=float)
    share = np.ones(len(trials))
    untested = (series.how.every or 1) - 1  # iterations before the last, at which only the error was tested
    if untested and series.goals.keys() - {"error"}:
        share = 1 - untested / np.maximum(iterations, untested)
    if "unmet_until" in trials:
        share = np.fmin(share, trials.unmet_until.to_numpy(dtype=float, na_value=np.nan) / np.maximum(iterations, 1))
    return np.where(series.has_status("diverged"), 1.0, share)


def _is_dictated(series: Series, metric: str) -> Flags:
    """For each trial, whether the metric's last value shows only where a goal stopped the run.

    A goal on the distance to the solution fixes x, and with it every metric that rates x. A goal on the misfit fixes
    the other metrics of misfit.
    """
    kind = series.kind(metric)
    gauged = {RULES[goal].gauges if goal in RULES else series.kind(goal).gauges for goal in series.goals}
    rates_x = kind.higher_is_better is not None or metric in series.how.directions
    if (DISTANCE in gauged and rates_x) or (kind.gauges == MISFIT and MISFIT in gauged):
        return series.reached | series.has_status("stalled")
    return at_goal(series, metric)
