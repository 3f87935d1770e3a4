"""A panel of metrics along the runs."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from sbbp_cli.base.settings.measures import TIMES
from sbbp_cli.base.settings.presentation import Panel
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.figures.axes import Shown, finish_axes, mark_the_edge, write_notes, write_where_free
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import quantiles

MARKS = 5  # on a curve that crosses the whole panel
STRAGGLER = 5.0  # the axis ends at this many times the methods' median length, if a method takes longer
BLOW_UP = 1e3  # and at this many times the first value, if a method grows beyond that
CEILING = 1e200  # stands in for infinity, which matplotlib would leave out


class Curve(NamedTuple):
    """The rows of curves.csv for one metric's line, its band and its proved bound, with the panel's axis as `x`."""

    line: pd.DataFrame
    band: pd.DataFrame
    bound: pd.DataFrame
    converged: bool
    style: dict[str, Any]
    words: str  # by which a note names it


def draw_curves(shown: Shown, exhibit: Exhibit, axes: Axes) -> None:
    """Draw the panel's metrics along the runs, a curve for each line and metric."""
    panel, labeller, statistic = shown.panel, shown.labeller, shown.statistic
    everything = [
        _curve(exhibit.curves(line.series[0]), line.series[0], metric, shown, style, shown.words_for(line, metric))
        for line, metric, style in shown.strokes()
    ]
    logarithmic = shown.is_logarithmic(any((curve.line[statistic] < 0).any() for curve in everything))
    notes = defaultdict(list)
    curves = []
    for curve in everything:
        remark = _why_unseen(curve.line.x, curve.line[statistic], panel, logarithmic)
        if remark:
            notes[remark].append(curve.words)
        else:
            curves.append(curve)
    if not curves:
        axes.set(xticks=[], yticks=[], xlabel=labeller.axis(panel.x), ylabel=labeller.axis_of(panel.y))
        write_notes(axes, notes)
        return
    left, right = _x_range([curve.line.x for curve in curves], panel)
    inside = [curve.line[statistic][: np.searchsorted(curve.line.x, right, "right") + 1] for curve in curves]
    bottom, top = _y_range(inside, [curve.bound[statistic] for curve in curves], panel, logarithmic)
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if logarithmic else "linear")
    axes.set(xlim=(left, right), ylim=(bottom, panel.y_max if panel.y_max and panel.y_max > bottom else top))
    for order, curve in enumerate(curves):
        _draw_curve(axes, curve, shown, (order + 0.5) / len(curves))

    finish_axes(axes, labeller.axis(panel.x), labeller.axis_of(panel.y), integer=panel.x in ("iterations", "rows"))
    unit = "s" if panel.x in TIMES else ""
    if unit and right < 1 and not (panel.log_x or labeller.renamed(panel.x)):
        unit = "ms"
        axes.xaxis.set_major_formatter(lambda seconds, _: f"{1000 * seconds:g}")
        axes.set_xlabel(axes.get_xlabel().replace("(s)", "(ms)"))
    for curve in curves:
        _mark_cuts(axes, curve, shown, unit)
    write_notes(axes, notes)


def _curve(rows: pd.DataFrame, series: Series, metric: str, shown: Shown, style: dict[str, Any], words: str) -> Curve:
    """What to draw of one metric of a series, from its `rows` of curves.csv."""
    panel = shown.panel
    rows = rows.assign(x=rows["iteration" if panel.x == "iterations" else panel.x].astype(float))
    of_metric = rows[rows.metric == metric]
    line = _until_stopped(of_metric, 0.5 if shown.statistic == "median" else 1.0, series, panel)
    is_first = metric == panel.y[0]
    band = _until_stopped(of_metric, 0.75, series, panel)
    bound = rows[(rows.metric == panel.bound) & (rows.x > 0) & is_first]
    return Curve(line, band, bound, series.mostly_reached, style, words)


def _until_stopped(rows: pd.DataFrame, share: float, series: Series, panel: Panel) -> pd.DataFrame:
    """The rows of a curve up to where `share` of the runs have ended. After that, this quantile no longer moves.

    A run that diverged or stalled counts as one that never ends, since it stays among the worst, however soon it did.
    """
    if rows.empty:
        return rows

    def end_in(axis: str) -> float:
        spent = series.trials[axis].to_numpy(dtype=float)
        return min(float(quantiles(np.where(series.broke_down, np.inf, spent), share)[0]), spent.max())

    # The quantile may lie between two runs, and has its last value only once the later of them has ended.
    ordered = np.sort(np.where(series.broke_down, np.inf, series.trials.iterations))
    last = ordered[int(np.ceil(share * (len(ordered) - 1)))]
    rows = rows.iloc[: np.searchsorted(rows.iteration, last) + 1]
    if rows.x.notna().all():
        # The runs ended between two recorded points, and the later of them has the quantile's last value.
        end = end_in(panel.x)
        earlier = rows.iloc[:-1]
        rows = pd.concat([earlier[earlier.x < end], rows.iloc[-1:].assign(x=end)])
    if list(rows.iteration) == [0, 1]:  # a direct solver; a slope would show errors that it never has
        start, finish = rows.iloc[:1], rows.iloc[1:]
        corner = start.assign(x=finish.x.iloc[0])
        rows = pd.concat([start, corner, finish])
    if panel.log_x:
        return rows[rows.x != 0]
    return rows


def _clipped(axes: Axes, values: pd.Series) -> pd.Series:
    """The values, with those far outside the y axis brought nearer, since matplotlib would leave out infinite ones."""
    bottom, top = axes.get_ylim()
    return values.clip(bottom * 1e-3 if axes.get_yscale() == "log" else -CEILING, min(abs(top) * 1e3, CEILING))


def _draw_curve(axes: Axes, curve: Curve, shown: Shown, stagger: float) -> None:
    """Draw one median or mean curve with its markers, and any quartile band and proved bound.

    `stagger`, from 0 to 1, shifts the markers along the curve, so that curves which coincide still show all of theirs.
    """
    statistic = shown.statistic
    colour = curve.style["color"]
    left, right = axes.get_xlim()
    if shown.bands and statistic == "median":
        edges = (_clipped(axes, curve.band.q25), _clipped(axes, curve.band.q75))
        axes.fill_between(curve.band.x, *edges, color=colour, alpha=0.13, linewidth=0)
    x = curve.line.x.to_numpy()
    spots = (np.arange(MARKS) + stagger) / MARKS
    if axes.get_xscale() == "log":
        targets = left * (right / left) ** spots
    else:
        targets = spots * min(right, 2 * x[-1])  # so that even a short curve gets some markers
    marks = sorted({int(np.abs(x - target).argmin()) for target in targets if target <= x[-1]}) or [0]
    axes.plot(x, _clipped(axes, curve.line[statistic]).to_numpy(), markevery=marks, **curve.style)
    if len(curve.bound):
        axes.plot(curve.bound.x, _clipped(axes, curve.bound[statistic]), ":", color=colour, linewidth=1.2)


def _mark_cuts(axes: Axes, curve: Curve, shown: Shown, unit: str) -> None:
    """Mark where a curve leaves the panel for good. If it converges further right, say where. `unit` is that of x."""
    to_panel = axes.transScale + axes.transLimits  # from 0 at the panel's left and bottom to 1 at its right and top
    line = curve.line[curve.line[shown.statistic].notna()]
    across, heights = to_panel.transform(np.column_stack([line.x, _clipped(axes, line[shown.statistic])])).T
    goes_on = across[-1] > 1 + 1e-9
    if goes_on:
        heights = np.append(heights[across < 1], np.interp(1, across, heights))
        across = np.append(across[across < 1], 1)
    inside = np.flatnonzero((heights >= 0) & (heights <= 1))
    if len(inside) and inside[-1] == len(heights) - 1:
        if not goes_on:
            return
        spot, direction = (1.0, heights[-1]), ">"
    else:
        edge, direction = (1.0, "^") if heights[-1] > 1 else (0.0, "v")
        spot = (max(across[0], 0.0), edge)
        if len(inside):
            last = inside[-1]
            part = (edge - heights[last]) / (heights[last + 1] - heights[last])
            spot = (max(across[last] + part * (across[last + 1] - across[last]), 0.0), edge)
    x, y = to_panel.inverted().transform(spot)
    mark_the_edge(axes, x, y, direction, curve.style["color"])
    if direction == ">" and curve.converged:
        levels = sorted(np.linspace(0.02, 0.98, 33), key=lambda level: abs(level - spot[1]))
        text = f"ends at {_rounded_end(line.x.iloc[-1], unit)} →"
        write_where_free(axes, text, [(0.97, level) for level in levels], curve.style["color"])


def _rounded_end(x: float, unit: str) -> str:
    """A position on the x axis to two digits, such as "12k" or "3.4 ms". A time is given in seconds."""
    if unit == "ms":
        x *= 1000
    x = float(f"{x:.2g}")
    text = EngFormatter(sep="")(x) if x >= 10_000 else f"{x:g}"
    return f"{text} {unit}".strip()


def _why_unseen(x: pd.Series, y: pd.Series, panel: Panel, logarithmic: bool) -> str:
    """Why a curve cannot be drawn; empty if it can."""
    if x.isna().any():
        return "rows not counted" if panel.x in ("rows", "epochs") else "not recorded"
    if y.isna().all():
        return "not recorded"
    if x.iloc[-1] < (panel.x_min or 0):
        return "ends before the axis begins"
    if logarithmic and (y == 0).all():
        return "zero throughout"
    return ""


def _x_range(positions: list[pd.Series], panel: Panel) -> tuple[float, float]:
    """The ends of the x axis for curves with these positions. A linear axis cuts off a curve that is far too long."""
    ends = [x.iloc[-1] for x in positions]
    if panel.log_x:
        left = min(x.iloc[0] for x in positions)
        right = max(ends)
    else:
        left = 0.0
        right = min(max(ends), STRAGGLER * float(np.median(ends)))
    left = panel.x_min or left
    right = panel.x_max or right
    if right <= left:
        right = 2 * left or 1.0
    return left, right


def _y_range(lines: list[pd.Series], bounds: list[pd.Series], panel: Panel, logarithmic: bool) -> tuple[float, float]:
    """The ends of the y axis for these curves and proved bounds. A logarithmic one cuts off a curve that blows up."""
    values = np.concatenate(lines)
    values = values[np.isfinite(values) & ((values > 0) | (not logarithmic))]
    if not len(values):
        return 0.1, 10.0
    low, high = values.min(), values.max()
    if not logarithmic:
        margin = 0.06 * (high - low) or 1.0
        if panel.y_floor is not None:
            low = min(max(low, panel.y_floor), high)
        elif low != 0:  # an axis that starts at zero needs no margin there
            low -= margin
        return low, high + margin
    start = max(line.iloc[0] for line in lines)
    if start > 0:
        high = min(high, BLOW_UP * start)
    high = max([high, *(bound[np.isfinite(bound)].max() for bound in bounds if len(bound))])
    low = min(max(low, panel.y_floor or 0.0), high)
    margin = max((high / low) ** 0.04, 1.3)
    return low / margin, high * margin
