"""A panel of a metric along the runs, with a curve for each method."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from sbbp_cli.folder.presentation import Panel
from sbbp_cli.measures import TIMES
from sbbp_cli.report.figures.axes import is_logarithmic, small, tick_x, tick_y, write_notes
from sbbp_cli.report.figures.groups import Group
from sbbp_cli.report.figures.wording import Wording

MARKS = 5  # on a curve that crosses the whole panel
STRAGGLER = 5.0  # the axis ends at this many times the methods' median length, if a method takes longer
BLOW_UP = 1e3  # and at this many times the first value, if a method grows beyond that
CEILING = 1e200  # stands in for infinity, which matplotlib would leave out


class Curve(NamedTuple):
    rows: pd.DataFrame  # of curves.csv
    stops: pd.DataFrame  # the rows of trials.csv behind them


def draw_curves(
    axes: Axes,
    panel: Panel,
    curves: Mapping[tuple[str, str], pd.DataFrame],
    group: Group,
    styles: Mapping[str, Any],
    words: Wording,
    statistic: str,
) -> None:
    column, notes = "iteration" if panel.x == "iterations" else panel.x, defaultdict(list)
    firsts = {name: line.series[0] for name, line in group.lines.items()}
    found = {
        name: Curve(curves[s.case, s.method], s.trials) for name, s in firsts.items() if (s.case, s.method) in curves
    }
    lines = {name: _until_stopped(curve, column, panel, 0.5) for name, curve in found.items()}
    logarithmic = is_logarithmic(panel, any((line[statistic] < 0).any() for line in lines.values()))
    for name, line in list(lines.items()):
        if remark := _why_unseen(line[column], line[statistic], logarithmic):
            notes[remark].append(group.lines[name].text)
            del lines[name]
    axes.set_xlabel(words.axis(panel.x))
    write_notes(axes, notes)
    if not lines:
        axes.set(xticks=[], yticks=[])
        return
    bounds = {name: found[name].rows[found[name].rows.metric == panel.bound] for name in lines if panel.bound}
    left, right = _x_range([line[column] for line in lines.values()], panel)
    shown = [line[statistic][: np.searchsorted(line[column], right) + 1] for line in lines.values()]
    bottom, top = _y_range(shown, [bound[statistic] for bound in bounds.values()], panel, logarithmic)
    top = panel.y_max if panel.y_max and panel.y_max > bottom else top
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if logarithmic else "linear")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    scale = 1000 if panel.x in TIMES and right < 1 and not (panel.log_x or words.renamed(panel.x)) else 1

    def visible(values: pd.Series) -> Any:
        return np.clip(values.to_numpy(), bottom * 1e-3 if logarithmic else -CEILING, min(abs(top) * 1e3, CEILING))

    cut_off = []
    for order, (name, line) in enumerate(lines.items()):
        x, style = line[column].to_numpy(dtype=float), styles[name]
        if statistic == "median":
            band = _until_stopped(found[name], column, panel, 0.75)
            edges = (visible(band.q25), visible(band.q75))
            axes.fill_between(band[column], *edges, color=style["color"], alpha=0.13, linewidth=0)
        # Staggered, so that curves which coincide still show all their markers.
        spots = (np.arange(MARKS) + (order + 0.5) / len(lines)) / MARKS
        targets = left * (right / left) ** spots if panel.log_x else spots * min(right, 2 * x[-1])
        marks = sorted({int(np.abs(x - target).argmin()) for target in targets if target <= x[-1]})
        axes.plot(x, visible(line[statistic]), markevery=marks, **style)
        if name in bounds:
            bound = bounds[name][bounds[name][column] > 0]
            axes.plot(bound[column], visible(bound[statistic]), color=style["color"], linestyle=":", linewidth=1.2)
        if x[-1] > right and (found[name].stops.status == "converged").mean() > 0.5:
            heights = (axes.transScale + axes.transLimits).transform(np.column_stack([x, visible(line[statistic])]))[
                :, 1
            ]
            cut_off.append((float(np.interp(right, x, heights)), scale * x[-1], style["color"]))
    _mark_ends(axes, cut_off, " ms" if scale > 1 else " s" * (panel.x in TIMES))
    tick_x(axes, integer=panel.x in ("iterations", "rows"))
    tick_y(axes)
    if scale > 1:
        axes.xaxis.set_major_formatter(lambda seconds, _: f"{1000 * seconds:g}")
        axes.set_xlabel(words.axis(panel.x).replace("(s)", "(ms)"))


def _why_unseen(x: pd.Series, y: pd.Series, logarithmic: bool) -> str:
    if x.isna().any() or y.isna().all():
        return "rows not counted" if x.isna().any() else "not recorded"
    return "zero throughout" if logarithmic and (y == 0).all() else ""


def _mark_ends(axes: Axes, curves: list[tuple[float, float, Any]], unit: str) -> None:
    """For each converged curve that leaves the panel at some height, say where it ends."""
    step, lowest = 1.2 * small() / 72 * axes.figure.dpi / axes.bbox.height, 1.0
    for height, end, colour in sorted(curves, key=lambda curve: -curve[0]):
        lowest = min(max(height, 0.0) + step / 3, lowest - step)
        number = EngFormatter(sep="")(float(f"{end:.2g}")) if end >= 10_000 else f"{float(f'{end:.2g}'):g}"
        backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0}
        place: dict[str, Any] = {"transform": axes.transAxes, "ha": "right", "va": "bottom"}
        axes.text(0.99, lowest, f"ends at {number}{unit} →", color=colour, fontsize=small(), bbox=backing, **place)


def _until_stopped(curve: Curve, column: str, panel: Panel, share: float) -> pd.DataFrame:
    """The panel's metric up to where `share` of the runs have ended; after that, this quantile only rests.

    That end lies between two recorded points, and the later of them has the value at which the quantile rests.
    """
    line = curve.rows[curve.rows.metric == panel.y]
    ended = line.running.to_numpy() < (1 - share) * line.running.max()
    line = line.iloc[: ended.argmax() + 1] if ended.any() else line
    if len(line) and panel.x in curve.stops and line[column].notna().all():
        end = curve.stops[panel.x].quantile(share)
        line = pd.concat([line[:-1][line[column][:-1] < end], line[-1:].assign(**{column: end})])
    return line[line[column] != 0] if panel.log_x else line


def _x_range(positions: list[pd.Series], panel: Panel) -> tuple[float, float]:
    ends = [x.iloc[-1] for x in positions]
    right = max(ends) if panel.log_x else min(max(ends), STRAGGLER * float(np.median(ends)))
    left = min(x.iloc[0] for x in positions) if panel.log_x else 0.0
    left, right = panel.x_min or left, panel.x_max or right
    return left, right if right > left else 2 * left or 1.0


def _y_range(lines: list[pd.Series], bounds: list[pd.Series], panel: Panel, logarithmic: bool) -> tuple[float, float]:
    values = np.concatenate(lines)
    values = values[np.isfinite(values) & ((values > 0) | (not logarithmic))]
    if not len(values):
        return 0.1, 10.0
    low, high = values.min(), values.max()
    if not logarithmic:
        margin = 0.06 * (high - low) or 1.0
        return low - margin * (low != 0) if panel.y_floor is None else min(max(low, panel.y_floor), high), high + margin
    start = max(line.iloc[0] for line in lines)
    high = min(high, BLOW_UP * start) if start > 0 else high
    high = max([high, *(bound[np.isfinite(bound)].max() for bound in bounds if len(bound))])
    low = min(max(low, panel.y_floor or 0.0), high)
    margin = max((high / low) ** 0.04, 1.3)
    return low / margin, high * margin
