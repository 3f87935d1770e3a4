"""A panel of one number for each run, such as its cost, against a swept key."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.report.figures.axes import Shown, finish_axes, small, write_notes
from sbbp_cli.report.figures.groups import as_numbers, swept_values
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array, median_interval
from sbbp_cli.store.series.values import values_of

MOST_TICKS = 7


class SweptLine(NamedTuple):
    """One line of the panel, with an entry for each swept value."""

    x: Array  # NaN for a method that lacks the swept key
    y: Array  # infinite where the runs never got there, and NaN where nothing is recorded
    least: Array  # the ends of y's confidence interval
    most: Array

    @property
    def is_level(self) -> bool:
        """Whether the method lacks the swept key, and so is drawn as a level to compare with."""
        return bool(np.isnan(self.x).all())


def draw_sweep(shown: Shown, key: str, axes: Axes) -> None:
    """Draw each line's value of the panel's measure against the swept `key`."""
    panel, group, styles, labeller, statistic, _ = shown
    values = swept_values([series for line in group.lines.values() for series in line.series], key)
    numbers = as_numbers(values)
    places = dict(zip(values, range(len(values)) if numbers is None else numbers, strict=True))
    points = {}
    for name, line in group.lines.items():
        rows = []
        for series in line.series:
            x = places.get(series.swept.get(key), np.nan)
            rows.append((x, *_estimate(series, str(panel.y), statistic)))
        points[name] = SweptLine(*np.array(sorted(rows)).T)
    heights = [array for each in points.values() for array in (each.y, each.least, each.most)]
    _scale_y(axes, shown, np.concatenate(heights))
    if numbers is not None:
        _scale_x(axes, numbers, panel.log_x)

    notes: dict[str, list[str]] = defaultdict(list)
    for name, each in points.items():
        _draw_points(axes, each, styles[name])
        if np.isnan(each.y).all():
            notes["not recorded"].append(group.lines[name].text)
        elif each.is_level and each.y[0] == np.inf:
            notes["not reached"].append(group.lines[name].text)
        elif (each.y == np.inf).any():
            triangle = Line2D([], [], marker="^", color="0.2", markerfacecolor="0.2", linestyle="none")
            axes.legend([triangle], ["not reached"], fontsize=small(), handletextpad=0).set_in_layout(False)
    write_notes(axes, notes)
    axes.set_xlim(panel.x_min, panel.x_max)
    finish_axes(axes, labeller.key(key), labeller.axis(str(panel.y), of_run=True))
    if len(values) <= MOST_TICKS or numbers is None or axes.get_xscale() == "symlog":
        ticked = values if numbers is None else values[:: math.ceil(len(values) / MOST_TICKS)]
        slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if len("".join(map(str, ticked))) > 36 else {}
        axes.set_xticks([places[value] for value in ticked], [labeller.value(value) for value in ticked], **slanted)
        axes.set_xlim(panel.x_min, panel.x_max)


def _scale_x(axes: Axes, numbers: Array, is_logarithmic: bool | None) -> None:
    """Make the x axis logarithmic if that is asked for, or by default if its values span a factor of 20.

    Zero and negative values have no place on such an axis, so then it is linear up to its least other value.
    """
    if is_logarithmic is None:
        is_logarithmic = 0 < 20 * numbers.min() <= numbers.max()
    if not is_logarithmic or not numbers.any():
        return
    if (numbers > 0).all():
        axes.set_xscale("log")
    else:
        axes.set_xscale("symlog", linthresh=np.abs(numbers[numbers != 0]).min(), linscale=0.6)


def _estimate(series: Series, measure: str, statistic: str) -> tuple[float, float, float]:
    """The statistic, and the ends of the median's interval. A run that never got there costs infinity."""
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


def _draw_points(axes: Axes, points: SweptLine, style: Mapping[str, Any]) -> None:
    """Draw one line with its intervals. An infinite y is a triangle at the top of the panel."""
    bottom, top = axes.get_ylim()
    x, y = points.x, points.y
    least, most = np.clip([points.least, points.most], bottom, top)
    colour = style["color"]
    if points.is_level:
        axes.axhline(np.clip(y[0], bottom, 2 * abs(top)), color=colour, linestyle=style["linestyle"])
        axes.axhspan(*np.nan_to_num([least[0], most[0]], nan=bottom), color=colour, alpha=0.13, linewidth=0)
        return
    finite = np.isfinite(y)
    axes.vlines(x[finite], least[finite], most[finite], color=colour, linewidth=0.9)
    axes.plot(x, np.where(finite, y, np.nan), **style)
    beyond = x[y == np.inf]
    axes.plot(
        beyond, np.full(len(beyond), top), "^", color=colour, markerfacecolor=colour, clip_on=False, in_layout=False
    )
