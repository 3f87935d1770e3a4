"""A panel of one number for each run, such as its cost, against a swept key."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sbbp_cli.base.settings.measures import AXES, Measure
from sbbp_cli.report.figures.axes import Shown, finish_axes, small, write_notes
from sbbp_cli.report.folder.reading import Series
from sbbp_cli.report.folder.statistics import Array, median_interval
from sbbp_cli.report.folder.values import values_of

MOST_TICKS = 7


def draw_sweep(shown: Shown, key: str, axes: Axes) -> None:
    panel, group, styles, labeller, statistic, _ = shown
    values = list(dict.fromkeys(s.swept[key] for line in group.lines.values() for s in line.series if key in s.swept))
    numbers = pd.to_numeric(pd.Series(values, dtype=object), errors="coerce").to_numpy(dtype=float)
    numeric = bool(len(values)) and bool(np.isfinite(numbers).all())
    places = dict(zip(values, numbers if numeric else range(len(values)), strict=True))
    points = {}
    for name, line in group.lines.items():
        rows = [(places.get(s.swept.get(key), np.nan), *_estimate(s, str(panel.y), statistic)) for s in line.series]
        points[name] = np.array(sorted(rows))
    _scale_y(axes, shown, np.concatenate([table[:, 1:].ravel() for table in points.values()]))
    if numeric and (0 < 20 * numbers.min() <= numbers.max() if panel.log_x is None else panel.log_x):
        axes.set_xscale("log")

    notes: dict[str, list[str]] = defaultdict(list)
    for name, table in points.items():
        _draw_points(axes, table, styles[name])
        if np.isnan(table[:, 1]).all():
            notes["not recorded"].append(group.lines[name].text)
        elif np.isnan(table[0, 0]) and table[0, 1] == np.inf:
            notes["not reached"].append(group.lines[name].text)
        elif (table[:, 1] == np.inf).any():
            triangle = Line2D([], [], marker="^", color="0.2", markerfacecolor="0.2", linestyle="none")
            axes.legend([triangle], ["not reached"], fontsize=small(), handletextpad=0).set_in_layout(False)
    write_notes(axes, notes)
    axes.set_xlim(panel.x_min, panel.x_max)
    finish_axes(axes, labeller.key(key), labeller.axis(str(panel.y), of_run=True))
    if len(values) <= MOST_TICKS or not numeric:
        slanted: dict[str, Any] = {"rotation": 30, "ha": "right"} if len("".join(map(str, values))) > 36 else {}
        axes.set_xticks(list(places.values()), [labeller.value(value) for value in values], **slanted)
        axes.set_xlim(panel.x_min, panel.x_max)


def _estimate(series: Series, measure: str, statistic: str) -> tuple[float, float, float]:
    """The statistic, and the ends of the median's interval. A run that never got there costs infinity."""
    values = values_of(series, measure)
    value = values.known(statistic)
    is_cost = Measure.parse(measure).quantity in AXES
    if is_cost and np.isnan(value) and series.trials[measure].notna().any():
        value = np.inf
    least, most = median_interval(values.low, values.high)
    return (value, least, most) if statistic == "median" and np.isfinite(least) else (value, np.nan, np.nan)


def _scale_y(axes: Axes, shown: Shown, values: Array) -> None:
    panel = shown.panel
    values = values[np.isfinite(values)]
    logarithmic = shown.is_logarithmic(bool((values <= 0).any()))
    values = values[values > 0] if logarithmic else values
    low, high = (values.min(), values.max()) if len(values) else (1.0, 10.0)
    low = low if panel.y_floor is None else min(max(low, panel.y_floor), high)
    margin = max((high / low) ** 0.08, 1.15) if logarithmic else 0.08 * (high - low) or 1.0
    bottom, top = (low / margin, high * margin) if logarithmic else (low - margin, high + margin)
    axes.set_yscale("log" if logarithmic else "linear")
    axes.set_ylim(bottom, panel.y_max if panel.y_max and panel.y_max > bottom else top)


def _draw_points(axes: Axes, table: Array, style: Mapping[str, Any]) -> None:
    """Each row of the table has x, y and the ends of y's interval."""
    bottom, top = axes.get_ylim()
    x, y = table.T[:2]
    least, most = np.clip(table.T[2:], bottom, top)
    colour = style["color"]
    if np.isnan(x).all():  # a method without this key is a level to compare with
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
