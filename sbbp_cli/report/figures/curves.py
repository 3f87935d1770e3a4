"""Panels along the runs: a metric's curves, or one trial's final x as a signal or an image."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.settings.measures import TIMES
from sbbp_cli.base.settings.presentation import Panel
from sbbp_cli.report.figures.axes import BACKING, Shown, finish_axes, small, write_notes
from sbbp_cli.report.figures.groups import Line
from sbbp_cli.report.figures.labels import wrapped
from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array

MARKS = 5  # on a curve that crosses the whole panel
STRAGGLER = 5.0  # the axis ends at this many times the methods' median length, if a method takes longer
BLOW_UP = 1e3  # and at this many times the first value, if a method grows beyond that
CEILING = 1e200  # stands in for infinity, which matplotlib would leave out
STEMS = 500  # entries of a signal; more than that are drawn as lines
TRUTH_STYLE: dict[str, Any] = {"color": "0.7", "linewidth": 2.2}


class Curve(NamedTuple):
    """The rows of curves.csv for one series' line, its band and its proved bound, with the panel's axis as `x`."""

    line: pd.DataFrame
    band: pd.DataFrame
    bound: pd.DataFrame
    converged: bool


def draw_curves(shown: Shown, stored: Mapping[tuple[str, str], pd.DataFrame], axes: Axes) -> None:
    """Draw the panel's metric along the runs, a curve for each line. `stored` has curves.csv by case and method."""
    panel, group, styles, labeller, statistic, _ = shown
    firsts = {name: line.series[0] for name, line in group.lines.items()}
    curves = {name: _curve(stored[series.case, series.method], series, panel) for name, series in firsts.items()}
    logarithmic = shown.is_logarithmic(any((curve.line[statistic] < 0).any() for curve in curves.values()))
    notes = defaultdict(list)
    for name, curve in list(curves.items()):
        remark = _why_unseen(curve.line.x, curve.line[statistic], logarithmic)
        if remark:
            notes[remark].append(group.lines[name].text)
            del curves[name]
    write_notes(axes, notes)
    if not curves:
        axes.set(xticks=[], yticks=[], xlabel=labeller.axis(panel.x), ylabel=labeller.axis(str(panel.y)))
        return
    left, right = _x_range([curve.line.x for curve in curves.values()], panel)
    inside = [curve.line[statistic][: np.searchsorted(curve.line.x, right, "right") + 1] for curve in curves.values()]
    bottom, top = _y_range(inside, [curve.bound[statistic] for curve in curves.values()], panel, logarithmic)
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if logarithmic else "linear")
    axes.set(xlim=(left, right), ylim=(bottom, panel.y_max if panel.y_max and panel.y_max > bottom else top))
    for order, (name, curve) in enumerate(curves.items()):
        _draw_curve(axes, curve, shown, styles[name], (order + 0.5) / len(curves))

    finish_axes(axes, labeller.axis(panel.x), labeller.axis(str(panel.y)), integer=panel.x in ("iterations", "rows"))
    in_ms = panel.x in TIMES and right < 1 and not (panel.log_x or labeller.renamed(panel.x))
    if in_ms:
        axes.xaxis.set_major_formatter(lambda seconds, _: f"{1000 * seconds:g}")
        axes.set_xlabel(axes.get_xlabel().replace("(s)", "(ms)"))
    cut_off = [
        (curve.line, styles[name])
        for name, curve in curves.items()
        if curve.converged and curve.line.x.iloc[-1] > right
    ]
    unit = ""
    if panel.x in TIMES:
        unit = "ms" if in_ms else "s"
    _mark_ends(axes, cut_off, statistic, unit)


def _curve(rows: pd.DataFrame, series: Series, panel: Panel) -> Curve:
    """What to draw of one series, from its `rows` of curves.csv."""
    rows = rows.assign(x=rows["iteration" if panel.x == "iterations" else panel.x].astype(float))
    of_metric = rows[rows.metric == panel.y]
    line = _until_stopped(of_metric, 0.5, series, panel)
    band = _until_stopped(of_metric, 0.75, series, panel)
    bound = rows[(rows.metric == panel.bound) & (rows.x > 0)]
    return Curve(line, band, bound, series.mostly_reached)


def _until_stopped(rows: pd.DataFrame, share: float, series: Series, panel: Panel) -> pd.DataFrame:
    """The rows of a curve up to where `share` of the runs have ended. After that, this quantile no longer moves."""
    has_ended = rows.running.to_numpy() < (1 - share) * rows.running.max()
    if has_ended.any():
        rows = rows.iloc[: has_ended.argmax() + 1]
    if len(rows) and panel.x in series.trials and rows.x.notna().all():
        # The runs ended between two recorded points, and the later of them has the quantile's last value.
        end = series.trials[panel.x].quantile(share)
        earlier = rows.iloc[:-1]
        rows = pd.concat([earlier[earlier.x < end], rows.iloc[-1:].assign(x=end)])
    if list(rows.iteration) == [0, 1]:  # a direct solver; a slope would show errors that it never has
        start, finish = rows.iloc[:1], rows.iloc[1:]
        corner = start.assign(x=finish.x.iloc[0])
        rows = pd.concat([start, corner, finish])
    if panel.log_x:
        return rows[rows.x != 0]
    return rows


def _draw_curve(axes: Axes, curve: Curve, shown: Shown, style: Mapping[str, Any], stagger: float) -> None:
    """Draw one median or mean curve with its markers, and any quartile band and proved bound.

    `stagger`, from 0 to 1, shifts the markers along the curve, so that curves which coincide still show all of
    theirs. Values far outside the axes are clipped, since matplotlib would leave out infinite ones.
    """
    statistic = shown.statistic
    left, right = axes.get_xlim()
    bottom, top = axes.get_ylim()
    limits = (bottom * 1e-3 if axes.get_yscale() == "log" else -CEILING, min(abs(top) * 1e3, CEILING))
    if shown.bands and statistic == "median":
        edges = (curve.band.q25.clip(*limits), curve.band.q75.clip(*limits))
        axes.fill_between(curve.band.x, *edges, color=style["color"], alpha=0.13, linewidth=0)
    x = curve.line.x.to_numpy()
    spots = (np.arange(MARKS) + stagger) / MARKS
    if axes.get_xscale() == "log":
        targets = left * (right / left) ** spots
    else:
        targets = spots * min(right, 2 * x[-1])  # so that even a short curve gets some markers
    marks = sorted({int(np.abs(x - target).argmin()) for target in targets if target <= x[-1]}) or [0]
    axes.plot(x, curve.line[statistic].clip(*limits).to_numpy(), markevery=marks, **style)
    if len(curve.bound):
        axes.plot(curve.bound.x, curve.bound[statistic].clip(*limits), ":", color=style["color"], linewidth=1.2)


def _mark_ends(axes: Axes, cut_off: list[tuple[pd.DataFrame, Any]], statistic: str, unit: str) -> None:
    """For each converged curve that leaves the panel, say at that height where it ends. `unit` is that of x."""
    right = axes.get_xlim()[1]
    labels = []
    for line, style in cut_off:
        heights = (axes.transScale + axes.transLimits).transform(line[["x", statistic]].to_numpy())[:, 1]
        height = float(np.interp(right, line.x, heights))  # from 0 at the panel's bottom to 1 at its top
        labels.append((height, f"ends at {_rounded_end(line.x.iloc[-1], unit)} →", style["color"]))

    text_height = 1.2 * small() / 72 * axes.figure.dpi / axes.bbox.height
    place: dict[str, Any] = {"transform": axes.transAxes, "ha": "right", "va": "bottom", "in_layout": False}
    previous = 1.0
    for height, text, colour in sorted(labels, key=lambda label: -label[0]):
        just_above_curve = max(height, 0.0) + text_height / 3
        y = min(just_above_curve, previous - text_height)  # so that no two labels overlap
        axes.text(0.99, y, text, color=colour, size=small(), bbox=BACKING, **place)
        previous = y


def _rounded_end(x: float, unit: str) -> str:
    """A position on the x axis to two digits, such as "12k" or "3.4 ms". A time is given in seconds."""
    if unit == "ms":
        x *= 1000
    x = float(f"{x:.2g}")
    text = EngFormatter(sep="")(x) if x >= 10_000 else f"{x:g}"
    return f"{text} {unit}".strip()


def _why_unseen(x: pd.Series, y: pd.Series, logarithmic: bool) -> str:
    """Why a curve cannot be drawn; empty if it can."""
    if x.isna().any():
        return "rows not counted"
    if y.isna().all():
        return "not recorded"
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


def draw_signal(truth: Array | None, points: Mapping[str, Array], styles: Mapping[str, Any], axes: Axes) -> None:
    """Draw each method's final x over the true solution. Zeros get no marker, which would hide the support."""
    n = next(iter(points.values())).size
    if truth is not None and n <= STEMS:
        axes.vlines(np.arange(n), 0, truth.ravel(), **TRUTH_STYLE)
    elif truth is not None:
        axes.plot(truth.ravel(), **TRUTH_STYLE)
    for name, x in points.items():
        if n <= STEMS:
            style = styles[name] | {"linestyle": "none", "markersize": 3, "markerfacecolor": "none"}
            axes.plot(np.flatnonzero(x), x[x != 0], **style)
        else:
            axes.plot(x.ravel(), **styles[name] | {"marker": "none"}, linewidth=0.6)
    if truth is not None and truth.any():  # a diverged method leaves the frame, and does not flatten the others
        reach = 3 * np.abs(truth).max()
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, -reach), min(top, reach))
    axes.axhline(0, color="0.7", linewidth=0.6, zorder=1)
    finish_axes(axes, "$j$", "$x_j$", integer=True)


def draw_image(x: Array, scale: Array, caption: str, axes: Axes) -> None:
    """Draw x as a picture. Black and white are the least and the largest value of `scale`."""
    if x.ndim == 1 and math.isqrt(x.size) ** 2 != x.size:
        raise ParameterError("plot.panels", "x is no picture; give the problem a `shape`, or show the signal")
    image = np.nan_to_num(x.reshape(math.isqrt(x.size), -1) if x.ndim == 1 else x)
    size = 0.9 * rcParams["font.size"]
    axes.set_xlabel(wrapped(caption, 1.4 * axes.bbox.width / axes.figure.dpi, size), size=size, linespacing=1.15)
    axes.imshow(image, cmap="gray", vmin=np.nanmin(scale), vmax=np.nanmax(scale), interpolation="none")
    axes.set(xticks=[], yticks=[], frame_on=False)


def has_diverged(line: Line) -> bool:
    """Whether the line's run diverged in the trial that pictures show."""
    return bool(line.series[0].trials.status.iloc[SHOWN_TRIAL] == "diverged")


def quality(line: Line) -> str:
    """A few words on how good the picture of a line is, such as its PSNR."""
    if has_diverged(line):
        return "diverged"
    row = line.series[0].trials.iloc[SHOWN_TRIAL]
    if "psnr" in row:
        return f"PSNR {row['psnr']:.1f} dB"
    return f"error {row['error']:.2g}" if np.isfinite(row["error"]) else ""
