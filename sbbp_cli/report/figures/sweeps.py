"""A panel of one number for each run, such as its cost, against a parameter."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import ScaledTranslation

from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.base.settings.presentation import SHARE
from sbbp_cli.report.breakdowns import BROKE_DOWN
from sbbp_cli.report.figures.axes import Shown, finish_axes, mark_the_edge, small, write_notes
from sbbp_cli.report.figures.groups import as_numbers, swept_values
from sbbp_cli.report.verdicts.confidence import share_at_least
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array, median_interval
from sbbp_cli.store.series.values import values_of

MOST_TICKS = 7
DODGE = 1.3  # points between the intervals of two lines,
MOST_DODGE = 6.0  # and between those of all
NEVER_THERE = "At the top it also marks a value at which too few runs converged."


class SweptLine(NamedTuple):
    """One line of the panel, with an entry for each value of the parameter."""

    x: Array  # NaN for a method that lacks the parameter
    y: Array  # infinite where the runs never got there, and NaN where the value is unknown
    least: Array  # the ends of y's confidence interval
    most: Array
    broke_down: Array  # 1 where a trial diverged or stalled

    @property
    def is_level(self) -> bool:
        """Whether the method lacks the parameter, and so is drawn as a level to compare with."""
        return bool(np.isnan(self.x).all())


def draw_sweep(shown: Shown, key: str, axes: Axes) -> None:
    """Draw each line's values of the panel's measures against the parameter `key`."""
    panel, labeller = shown.panel, shown.labeller
    values = swept_values([series for line in shown.group.lines.values() for series in line.series], key)
    numbers = as_numbers(values)
    places = dict(zip(values, range(len(values)) if numbers is None else numbers, strict=True))
    strokes = []
    for line, name, style in shown.strokes():
        rows = []
        for series in line.series:
            x = places.get(series.swept.get(key), np.nan)
            rows.append((x, *_estimate(series, name, shown.statistic), series.broke_down.any()))
        strokes.append((SweptLine(*np.array(sorted(rows)).T), style, shown.words_for(line, name)))
    if panel.y == [SHARE]:
        axes.set_ylim(-0.04, 1.04)
    else:
        _scale_y(
            axes, shown, np.concatenate([array for each, _, _ in strokes for array in (each.y, each.least, each.most)])
        )
    if numbers is not None:
        _scale_x(axes, numbers, panel.log_x)

    notes: dict[str, list[str]] = defaultdict(list)
    for place, (each, style, words) in enumerate(strokes):
        _draw_points(axes, each, style, (place - (len(strokes) - 1) / 2) * min(DODGE, MOST_DODGE / len(strokes)))
        remark = _remark(each, axes, is_share=panel.y == [SHARE])
        if remark:
            notes[remark].append(words)
    finish_axes(axes, labeller.key(key), labeller.axis_of(panel.y, of_run=True))
    if panel.y == [SHARE]:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    if len(values) <= MOST_TICKS or numbers is None or axes.get_xscale() == "symlog":
        ticked = values if numbers is None else _far_enough_apart(axes, values)
        texts = [labeller.value(value) for value in ticked]
        slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if len("".join(texts)) > 36 else {}
        axes.set_xticks([places[value] for value in ticked], texts, **slanted)
    axes.set_xlim(panel.x_min, panel.x_max)
    for each, style, _ in strokes:
        _mark_points(axes, shown, each, style["color"])
    write_notes(axes, notes)


def _remark(line: SweptLine, axes: Axes, is_share: bool) -> str:
    """What must be said of a line that cannot be drawn whole; empty if it can."""
    bottom, top = axes.get_ylim()
    if np.isnan(line.y).all():
        return "no goal to reach" if is_share else "not recorded"
    if np.isnan(line.y).any():
        return "unknown at some values"
    if line.is_level and line.y[0] == np.inf:
        return "not reached"
    if line.is_level and not bottom <= line.y[0] <= top:
        return f"at {line.y[0]:.3g}"
    return ""


def _far_enough_apart(axes: Axes, values: list[Any]) -> list[Any]:
    """Those of the ascending values whose labels do not run into one another on the x axis."""
    places = axes.xaxis.get_transform().transform(np.array(values, dtype=float))
    room = (places[-1] - places[0]) / (1.5 * MOST_TICKS)
    kept = [0]
    for at in range(1, len(values)):
        if places[at] - places[kept[-1]] >= room:
            kept.append(at)
    return [values[at] for at in kept]


def _scale_x(axes: Axes, numbers: Array, is_logarithmic: bool | None) -> None:
    """Make the x axis logarithmic if that is asked for, or by default if its positive values span a factor of 20.

    Zero and negative values have no place on such an axis, so then it is linear up to its least other value.
    """
    if is_logarithmic is None:
        is_logarithmic = numbers.min() >= 0 and 20 * numbers[numbers > 0].min(initial=np.inf) <= numbers.max()
    if not is_logarithmic or not numbers.any():
        return
    if (numbers > 0).all():
        axes.set_xscale("log")
    else:
        axes.set_xscale("symlog", linthresh=np.abs(numbers[numbers != 0]).min(), linscale=0.6)


def _estimate(series: Series, measure: str, statistic: str) -> tuple[float, float, float]:
    """The statistic, and the ends of the 95% interval of a median or a share. A run that never got there costs ∞."""
    if measure == SHARE:
        if series.has_no_goal:
            return np.nan, np.nan, np.nan
        reached = series.reached.astype(float)
        return float(reached.mean()), share_at_least(reached, 0.025), 1 - share_at_least(1 - reached, 0.025)
    values = values_of(series, measure)
    value = values.known(statistic)
    is_cost = Measure.parse(measure).is_cost
    if is_cost and np.isnan(value) and series.trials[measure].notna().any():
        value = np.inf
    least, most = median_interval(values.low, values.high)
    if statistic == "median" and np.isfinite(least):
        return value, least, most
    return value, np.nan, np.nan


def _scale_y(axes: Axes, shown: Shown, values: Array) -> None:
    """Set the y axis so that it holds the finite ones of these values, with a margin."""
    panel = shown.panel
    values = values[np.isfinite(values)]
    is_logarithmic = shown.is_logarithmic(bool((values <= 0).any()))
    if is_logarithmic:
        values = values[values > 0]
    low, high = 1.0, 10.0
    if len(values):
        low, high = values.min(), values.max()
    if panel.y_floor is not None:
        low = min(max(low, panel.y_floor), high)
    if is_logarithmic:
        factor = max((high / low) ** 0.08, 1.15)
        bottom, top = low / factor, high * factor
        axes.set_yscale("log")
    else:
        margin = 0.08 * (high - low) or 1.0
        bottom, top = low - margin, high + margin
    if panel.y_max and panel.y_max > bottom:
        top = panel.y_max
    axes.set_ylim(bottom, top)


def _draw_points(axes: Axes, points: SweptLine, style: dict[str, Any], aside: float) -> None:
    """Draw one line with its intervals, which stand `aside` by so many points lest they hide those of other lines."""
    bottom, top = axes.get_ylim()
    x, y = points.x, points.y
    least, most = np.clip([points.least, points.most], bottom, top)
    colour = style["color"]
    if points.is_level:
        if bottom <= y[0] <= top:
            axes.axhline(y[0], color=colour, linestyle=style["linestyle"])
            axes.axhspan(*np.nan_to_num([least[0], most[0]], nan=bottom), color=colour, alpha=0.13, linewidth=0)
        return
    finite = np.isfinite(y)
    bars = axes.vlines(x[finite], least[finite], most[finite], color=colour, linewidth=0.9)
    bars.set_transform(axes.transData + ScaledTranslation(aside / 72, 0, axes.figure.dpi_scale_trans))
    axes.plot(x, np.where(finite, y, np.nan), **style)


def _mark_points(axes: Axes, shown: Shown, points: SweptLine, colour: Any) -> None:
    """Mark the values that lie beyond the axes, infinite ones too, and those with diverged or stalled trials."""
    if points.is_level:
        return
    left, right = axes.get_xlim()
    bottom, top = axes.get_ylim()
    x, y = np.clip(points.x, left, right), np.clip(points.y, bottom, top)
    is_within = (x == points.x) & ~np.isnan(y)
    beyond = {"^": is_within & (points.y > top), "v": is_within & (points.y < bottom)}
    for direction, is_cut in (("<", points.x < left), (">", points.x > right)):  # only the nearest of those is marked
        nearest = np.abs(points.x - x)[is_cut].min(initial=np.inf)
        beyond[direction] = is_cut & (np.abs(points.x - x) == nearest)
    for direction, chosen in beyond.items():
        mark_the_edge(axes, x[chosen], y[chosen], direction, colour)
    if (points.y == np.inf).any():
        shown.remarks.append(NEVER_THERE)
    look: dict[str, Any] = {"textcoords": "offset points", "size": small(), "color": colour, "in_layout": False}
    for spot in np.column_stack([x, y])[is_within & (points.broke_down > 0)]:
        axes.annotate(BROKE_DOWN, spot, (3, 2), **look)
