"""What the recorded points of one run say of a measure, and where they cannot tell."""

import math

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.settings.measures import AXES, Measure, MetricKind
from sbbp_cli.referee.metrics import OF_STEPS

CLIFF = 1e3  # no smooth curve falls by this factor between two recorded points, so it is unknown where this one did
WANDERING = 10  # recorded points, which show how far a metric moves back and forth

Columns = dict[str, Vector]


def read_off(measure: Measure, run: Columns, status: str, kind: MetricKind) -> float:
    """Interpolate between recorded points, with metrics on a log scale. `kind` is the trigger's.

    A metric's level that is clearly never reached costs infinity. A point beyond the run's end is unknown, unless it
    diverged.
    """
    name = str(measure.trigger)
    trigger = run[name]
    quantity = run[measure.quantity]
    along_axis = name in AXES
    reached = trigger >= measure.level if along_axis else kind.has_reached(trigger, measure.level)
    if name in OF_STEPS:
        reached[0] = False  # no step has been taken
    if reached[0] and not along_axis and kind.higher_is_better is None:  # as the support of x = 0 is small
        return np.nan
    if np.isnan(trigger).all() or np.isnan(quantity).all():
        return np.nan
    if not along_axis and status != "diverged" and may_have_dipped(run, name, measure.level, kind):
        return np.nan
    if not reached.any():
        if not along_axis:
            return np.inf
        return float(quantity[-1]) if status == "diverged" else np.nan
    i = int(reached.argmax())
    a, b = trigger[[i - 1, i]]
    p, q = quantity[[i - 1, i]]
    if i == 0 or b == measure.level or not (np.isfinite([a, b, p, q]).all() and b > 0 and (along_axis or a > 0)):
        return float(q)
    steps = run["iterations"][i] - run["iterations"][i - 1]
    if not along_axis and (steps == 1 or a > CLIFF * b):  # no iterate between them is known to have got there
        return float(q)
    if along_axis:
        share = math.floor(steps * (measure.level - a) / (b - a) + 1e-9) / max(steps, 1)  # only whole steps count
        if share and p > CLIFF * q >= 0:
            return np.nan
        return float(p ** (1 - share) * q**share if p > 0 and q > 0 else p + share * (q - p))
    return float(p + (q - p) * np.log(a / measure.level) / np.log(a / b))


def may_have_dipped(run: Columns, metric: str, level: float, kind: MetricKind) -> bool:
    """Well before it was seen at the level, if ever, the metric wandered so near that it may have been there."""
    reached = kind.has_reached(run[metric], level)
    end = int(reached.argmax()) if reached.any() else len(reached)
    window = slice(max(end - WANDERING, 0), end)
    seen = run[metric][window].tolist()
    if seen == sorted(seen, reverse=not kind.higher_is_better):  # it only ever got better
        return False
    values = np.array([*seen, level])
    if (np.diff(run["iterations"][window]) == 1).all() or not np.isfinite(values).all():
        return False
    if not kind.is_linear and (values > 0).all():
        values = np.log(values)
    gaps = np.abs(values[:-1] - values[-1])
    return bool(gaps[: WANDERING // 2].min() <= 2 * np.diff(gaps).max())
