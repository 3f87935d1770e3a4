"""Panels that span many cases: a performance profile, and a heat map over two swept keys."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, to_rgb
from matplotlib.ticker import PercentFormatter

from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.report.breakdowns import mark_of
from sbbp_cli.report.figures.axes import Shown, finish_axes, mark_the_edge, small
from sbbp_cli.report.figures.groups import Line, swept_values
from sbbp_cli.store.series.comparability import obstacle
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array, median
from sbbp_cli.store.series.timing import timed_apart
from sbbp_cli.store.series.values import TIE, values_of

MARKS = 4
MOST_WRITTEN = 100  # cells; a larger map has no numbers in them
TINT = 0.35
LETTER = 0.55  # the width of one, over the font's size


def ratios_to_best(lines: Mapping[str, Sequence[Series]], measure: str) -> dict[str, Array]:
    """For each case and trial, a method's cost over the least of all. It is infinite where it failed or did not run."""
    costs: dict[str, dict[tuple[str, int], float]] = {}
    for name, runs in lines.items():
        costs[name] = {}
        for series in runs:
            for trial, cost in zip(series.trials.trial, values_of(series, measure).high, strict=True):
                costs[name][series.case, trial] = cost
    instances = list(dict.fromkeys(instance for each in costs.values() for instance in each))
    table = np.array([[each.get(instance, np.inf) for instance in instances] for each in costs.values()])
    best = table.min(axis=0)
    with np.errstate(all="ignore"):
        ratios = np.where(np.isinf(table), np.inf, np.where(table == best, 1.0, table / best))
    return dict(zip(costs, ratios, strict=True))


def draw_profile(
    ratios: Mapping[str, Array], styles: Mapping[str, Any], measure: str, right: float | None, axes: Axes
) -> None:
    """Draw Dolan and Moré's profile: the share of instances that each method solves within a factor of the best."""
    right = right or 1.3 * max(3.0, *(each[np.isfinite(each)].max(initial=1) for each in ratios.values()))
    for order, (name, each) in enumerate(ratios.items()):
        spots = right ** ((np.arange(MARKS) + (order + 0.5) / len(ratios)) / MARKS)
        x = np.unique([1, right, *spots, *each[each < right]])
        shares = (each[:, None] <= x).mean(axis=0)
        axes.plot(x, shares, drawstyle="steps-post", markevery=list(np.searchsorted(x, spots)), **styles[name])
    for name, each in ratios.items():
        if np.isfinite(each[each > right]).any():  # its curve would rise further
            mark_the_edge(axes, right, (each <= right).mean(), ">", styles[name]["color"])
    axes.set(xscale="log", xlim=(1, right), ylim=(-0.02, 1.02))
    quantity = Measure.parse(measure).quantity
    finish_axes(
        axes,
        f"{measure.replace('seconds', 'time') if quantity == 'seconds' else measure} over the best method's",
        "share of instances solved",
    )
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _cells(shown: Shown, keys: Sequence[str], axes: Axes) -> list[list[dict[str, Series]]]:
    """Label a map's axes with two swept keys, and return the series in each cell, by row, column and line.

    A method that lacks one of the keys is in every cell along it.
    """
    labeller = shown.labeller
    runs = [(name, series) for name, line in shown.group.lines.items() for series in line.series]
    everything = [series for _, series in runs]
    xs, ys = (swept_values(everything, key) or ["any"] for key in keys)  # no method of the group may have the key
    axes.set_xticks(np.arange(len(xs)) + 0.5, map(labeller.value, xs))
    axes.set_yticks(np.arange(len(ys)) + 0.5, map(labeller.value, ys))
    axes.set(xlabel=labeller.key(keys[0]), ylabel=labeller.key(keys[1]))
    axes.tick_params(length=0)
    axes.tick_params(axis="x", labelrotation=90 * (len(xs) > 10))
    axes.grid(False)

    def cell(*values: Any) -> dict[str, Series]:
        spot = list(zip(keys, values, strict=True))
        return {name: each for name, each in runs if all(each.swept.get(key, value) == value for key, value in spot)}

    return [[cell(x, y) for x in xs] for y in ys]


def _write(axes: Axes, row: int, column: int, text: str, on_dark: bool = False) -> None:
    """Write a text into a cell of a map, as large as fits."""
    place: dict[str, Any] = {"ha": "center", "va": "center", "in_layout": False, "linespacing": 1.1}
    width = 72 * axes.bbox.width / axes.figure.dpi / len(axes.get_xticks())  # of a cell, in points
    size = min(small(), width / (LETTER * max(map(len, text.splitlines()))))
    axes.text(column + 0.5, row + 0.5, text, size=size, color="white" if on_dark else "black", **place)


def draw_map(shown: Shown, keys: Sequence[str], line: Line, axes: Axes) -> None:
    """Draw one method's heat map. Its colours mean the same as in the maps of the group's other methods."""
    name = shown.panel.value

    def value(series: Series | None) -> float:
        if series is None or (name == "converged" and series.has_no_goal):
            return np.nan
        if name == "converged":
            return float(series.reached.mean())
        return values_of(series, name).known(shown.statistic)

    cells = [[cell.get(line.name) for cell in row] for row in _cells(shown, keys, axes)]
    values = np.array([[value(series) for series in row] for row in cells])
    known = np.array([value(series) for each in shown.group.lines.values() for series in each.series])
    known = known[np.isfinite(known)]
    if name == "converged" or not len(known):
        known = np.array([0.0, 1.0])
    scale = (LogNorm if 0 < 10 * known.min() < known.max() else Normalize)(known.min(), known.max())
    mesh = axes.pcolormesh(np.ma.masked_invalid(values), cmap="viridis", norm=scale)
    for (row, column), each in np.ndenumerate(values):
        text = _cell_text(each, is_share=name == "converged") if values.size <= MOST_WRITTEN else ""
        text += mark_of(filter(None, [cells[row][column]]))
        if text:
            _write(axes, row, column, text, on_dark=bool(np.isfinite(each) and scale(each) < 0.6))
    label = "share of trials that converged" if name == "converged" else shown.labeller.axis(name, of_run=True)
    bar = axes.inset_axes((1.03, 0, 0.05, 1))
    axes.figure.colorbar(mesh, cax=bar, label=label, format=PercentFormatter(1) if name == "converged" else None)
    if len(shown.group.lines) > 1:
        axes.set_title(line.text, size=rcParams["font.size"])


def _cell_text(value: float, is_share: bool) -> str:
    """The number in a cell of a heat map; a dash if it is unknown."""
    if not np.isfinite(value):
        return "–"
    if is_share:
        return f"{value:.0%}"
    if 100 <= value < 1e5:
        return f"{value:.0f}"
    return f"{value:.2g}"


def draw_winners(shown: Shown, keys: Sequence[str], axes: Axes) -> None:
    """Draw a map whose cells name the method with the least median time, and its lead. A tie is white."""
    cells = _cells(shown, keys, axes)
    colours = np.ones((len(cells), len(cells[0]), 3))
    for row, column in np.ndindex(colours.shape[:2]):
        times = {name: values_of(series, "seconds") for name, series in cells[row][column].items()}
        best = min((median(each.high) for each in times.values()), default=np.inf)
        if not 0 < best < np.inf:
            _write(axes, row, column, "–")
            continue
        compared = list(cells[row][column].values())
        if timed_apart(compared) or obstacle(compared, "seconds"):
            _write(axes, row, column, "not\ncompared")
            continue
        first, *others = sorted(times, key=lambda name: median(times[name].high))
        text = shown.group.lines[first].text + mark_of([cells[row][column][first]])
        colours[row, column] = 1 - TINT * (1 - np.array(to_rgb(shown.styles[first]["color"])))
        lead = min((median(times[name].high) / best for name in others), default=np.inf)
        if lead < TIE:
            colours[row, column] = 1.0
            text += f"\nties with\n{shown.group.lines[others[0]].text}"
        elif others:
            text += f"\n{lead:.1f}× as fast" if lead < np.inf else "\nalone"
        _write(axes, row, column, text)
    axes.pcolormesh(colours, edgecolors="0.6", linewidth=0.4)
