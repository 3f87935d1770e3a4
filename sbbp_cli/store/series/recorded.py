"""Reading a measure, such as `rows to error 1e-6`, off the recorded points of one run."""

import math
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.settings.measures import OF_STEPS, Measure, MetricKind
from sbbp_cli.base.settings.stop_rules import BY_DIVERGENCE, BY_SOLVER
from sbbp_cli.store.series.statistics import Array

Columns = dict[str, Array]  # a run's axes and metrics, with an entry for each recorded point


class Estimate(NamedTuple):
    """A measure of one run. The truth lies between `low` and `high`, and NaN stands for unknown."""

    value: float
    low: float
    high: float

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        return cls(float(value), float(value), float(value))


UNKNOWN = Estimate.exact(math.nan)


def read_off(measure: Measure, run: Columns, ended_by: str, kind: MetricKind) -> Estimate:
    """The run's value of a measure that has a trigger. `kind` describes that trigger, if it is a metric."""
    if np.isnan(run[str(measure.trigger)]).all() or np.isnan(run[measure.quantity]).all():
        return UNKNOWN
    if measure.is_cost:
        return _cost_to_level(measure, run, ended_by, kind)
    return _metric_at_point(measure, run, ended_by)


def _cost_to_level(measure: Measure, run: Columns, ended_by: str, kind: MetricKind) -> Estimate:
    """What the run had spent when a metric first reached the level; infinity if it was never seen there."""
    name = str(measure.trigger)
    metric = run[name]
    cost = run[measure.quantity]
    is_reached = kind.has_reached(metric, measure.level)
    if name in OF_STEPS:
        is_reached[0] = False  # no step has been taken
    if is_reached[0] and kind.higher_is_better is None:  # as the support of x = 0 is small
        return UNKNOWN
    estimate = Estimate.exact(math.inf)
    if is_reached.any():
        first = int(is_reached.argmax())
        estimate = Estimate.exact(cost[first])
        steps = run["iterations"][first] - run["iterations"][first - 1]
        if first > 0 and steps > 1:
            before, after = cost[first - 1], cost[first]
            earliest = before + (after - before) / steps  # one step after the last point that is short of the level
            share = _share_of_the_way(metric[first - 1], metric[first], measure.level)
            estimate = Estimate(float(max(before + share * (after - before), earliest)), float(earliest), float(after))
    dip = first_possible_dip(run, name, measure.level, kind)
    if dip is not None and ended_by != BY_DIVERGENCE:
        return estimate._replace(low=float(cost[dip]))
    return estimate


def _share_of_the_way(before: float, after: float, level: float) -> float:
    """Where `level` lies from `before` (0) to `after` (1), on a log scale. It is 1 if there is no such scale."""
    if 0 < before < math.inf and 0 < after < math.inf:
        return math.log(before / level) / math.log(before / after)
    return 1.0


def _metric_at_point(measure: Measure, run: Columns, ended_by: str) -> Estimate:
    """The metric after the last whole step within a point of an axis, such as 500 rows."""
    axis = run[str(measure.trigger)]
    metric = run[measure.quantity]
    is_reached = axis >= measure.level
    if not is_reached.any():
        if ended_by in (BY_DIVERGENCE, BY_SOLVER):  # x would never have changed again
            return Estimate.exact(metric[-1])
        return UNKNOWN
    first = int(is_reached.argmax())
    before, after = metric[first - 1], metric[first]
    if first == 0 or axis[first] == measure.level or not np.isfinite([before, after]).all():
        return Estimate.exact(after)
    steps = run["iterations"][first] - run["iterations"][first - 1]
    part = (measure.level - axis[first - 1]) / (axis[first] - axis[first - 1])
    share = math.floor(steps * part + 1e-9) / max(steps, 1)
    if share == 0:
        return Estimate.exact(before)
    value = before + share * (after - before)
    if before > 0 and after > 0:
        value = before ** (1 - share) * after**share
    return Estimate(float(value), float(min(before, after)), float(max(before, after)))


def first_possible_dip(run: Columns, name: str, level: float, kind: MetricKind) -> int | None:
    """The first recorded point near which a metric may have touched `level` unseen, or None if there is none.

    A metric that only improves cannot have. One that goes up and down may have, wherever it is within twice its
    largest setback of the level. Only setbacks in the last two thirds of the way count, as early ones die out.
    """
    is_reached = kind.has_reached(run[name], level)
    end = int(is_reached.argmax()) if is_reached.any() else len(is_reached)
    iterations = run["iterations"][:end]
    values = np.append(run[name][:end], level)
    if end < 2:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        if not kind.is_linear and not (values < 0).any():
            values = np.log(values)
        gaps = np.abs(values[:-1] - values[-1])
        setbacks = np.diff(gaps)[iterations[:-1] >= iterations[-1] / 3]
    largest = setbacks[np.isfinite(setbacks)].max(initial=0.0)
    has_unseen_successor = np.diff(run["iterations"], append=run["iterations"][-1])[:end] > 1
    is_near = has_unseen_successor & (gaps <= 2 * largest)
    if largest > 0 and is_near.any():
        return int(is_near.argmax())
    return None
