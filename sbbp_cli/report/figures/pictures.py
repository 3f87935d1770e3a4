"""Panels of one trial's final x, as a signal or as an image."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.report.figures.axes import Shown, finish_axes, mark_the_edge
from sbbp_cli.report.figures.groups import Line
from sbbp_cli.report.figures.labels import wrapped
from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.series.statistics import Array

STEMS = 500  # entries of a signal; more than that are drawn as lines
TRUTH_STYLE: dict[str, Any] = {"color": "0.7", "linewidth": 2.2}


def draw_signal(shown: Shown, truth: Array | None, points: Mapping[str, Array], axes: Axes) -> None:
    """Draw each method's final x over the true solution. Zeros get no marker, which would hide the support."""
    styles = shown.styles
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
        for name, x in points.items():
            for edge, direction in ((reach, "^"), (-reach, "v")):
                beyond = np.flatnonzero(x / edge > 1)
                mark_the_edge(axes, beyond, np.full(len(beyond), edge), direction, styles[name]["color"])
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
