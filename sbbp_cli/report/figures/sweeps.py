"""A panel of one number for each run, such as its cost, against a swept key."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from sbbp_cli.folder.presentation import Panel
from sbbp_cli.folder.results import Series, trial_values
from sbbp_cli.folder.statistics import median, median_interval
from sbbp_cli.report.figures.axes import is_logarithmic, tick_x, tick_y, write_notes
from sbbp_cli.report.figures.groups import Group
from sbbp_cli.report.figures.wording import Wording

MOST_TICKS = 7


def _estimate(series: Series, measure: str, statistic: str) -> tuple[float, float, float]:
    """The statistic, and the ends of the median's interval. A run that never got there costs infinity."""
    low, high = trial_values(series.trials, measure)
    if series.trials[measure].isna().all():
        return np.nan, np.nan, np.nan
    if statistic == "mean":
        return float(high.mean()), np.nan, np.nan
    least, most = median_interval(low, high)
    return (median(high), least, most) if np.isfinite(least) else (median(high), np.nan, np.nan)


def draw_sweep(
    axes: Axes, panel: Panel, key: str, group: Group, styles: Mapping[str, Any], words: Wording, statistic: str
) -> None:
    values = list(dict.fromkeys(s.swept[key] for line in group.lines.values() for s in line.series if key in s.swept))
    numbers = pd.to_numeric(pd.Series(values, dtype=object), errors="coerce").to_numpy(dtype=float)
    numeric = bool(len(values)) and bool(np.isfinite(numbers).all())
    places = dict(zip(values, numbers if numeric else range(len(values)), strict=True))
    points = {
        name: np.array(
            sorted((places.get(s.swept.get(key), np.nan), *_estimate(s, str(panel.y), statistic)) for s in line.series)
        )
        for name, line in group.lines.items()
    }
    known = np.concatenate([table[:, 1:].ravel() for table in points.values()])
    logarithmic = is_logarithmic(panel, bool((known[np.isfinite(known)] <= 0).any()))
    known = known[np.isfinite(known) & ((known > 0) | (not logarithmic))]
    low, high = (known.min(), known.max()) if len(known) else (1.0, 10.0)
    low = low if panel.y_floor is None else min(max(low, panel.y_floor), high)
    margin = max((high / low) ** 0.08, 1.15) if logarithmic else 0.08 * (high - low) or 1.0
    bottom, top = (low / margin, high * margin) if logarithmic else (low - margin, high + margin)
    top = panel.y_max if panel.y_max and panel.y_max > bottom else top
    wide = numeric and numbers.min() > 0 and numbers.max() >= 20 * numbers.min()
    log_x = numeric and (wide if panel.log_x is None else panel.log_x)
    axes.set(xscale="log" if log_x else "linear", yscale="log" if logarithmic else "linear", ylim=(bottom, top))

    notes = defaultdict(list)
    for name, table in points.items():
        (x, y, least, most), style = table.T, styles[name]
        least, most = np.clip(least, bottom, top), np.clip(most, bottom, top)
        if np.isnan(x).all():  # a method without this key is a level to compare with
            axes.axhline(np.clip(y[0], bottom, 2 * abs(top)), color=style["color"], linestyle=style["linestyle"])
            axes.axhspan(*np.nan_to_num([least[0], most[0]], nan=bottom), color=style["color"], alpha=0.13, linewidth=0)
        else:
            axes.vlines(
                x[np.isfinite(y)], least[np.isfinite(y)], most[np.isfinite(y)], color=style["color"], linewidth=0.9
            )
            axes.plot(x, np.where(np.isfinite(y), y, np.nan), **style)
            beyond = x[y == np.inf]
            axes.plot(
                beyond,
                np.full(len(beyond), top),
                "^",
                color=style["color"],
                markerfacecolor=style["color"],
                clip_on=False,
            )
        if np.isnan(y).all():
            notes["not recorded"].append(group.lines[name].text)
        elif (y == np.inf).any():
            notes["not reached" if np.isnan(x).all() else r"$\blacktriangle$ not reached"] += [
                group.lines[name].text
            ] * bool(np.isnan(x).all())
    write_notes(axes, notes)
    if len(values) <= MOST_TICKS or not numeric:
        slanted: dict[str, Any] = (
            {"rotation": 30, "ha": "right"} if sum(len(str(value)) for value in values) > 36 else {}
        )
        axes.set_xticks(list(places.values()), [words.value(value) for value in values], **slanted)
        axes.xaxis.set_minor_locator(NullLocator())
    else:
        tick_x(axes, integer=False)
    axes.set_xlim(panel.x_min, panel.x_max)
    axes.set_xlabel(words.key(key))
    tick_y(axes)
