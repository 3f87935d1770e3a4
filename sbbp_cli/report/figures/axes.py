"""What all panels share: ticks, labels, and notes on what cannot be drawn."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator

from sbbp_cli.base.settings.measures import metric_kind
from sbbp_cli.base.settings.presentation import Panel
from sbbp_cli.report.figures.groups import LineGroup
from sbbp_cli.report.figures.labels import Labeller, wrapped

BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
STEPS = [1, 2, 2.5, 5, 10]
SHORT_FROM = 100_000  # an x axis that gets so far is labelled 50k, 100k and so on


class Shown(NamedTuple):
    """What one panel shows, and how."""

    panel: Panel
    group: LineGroup
    styles: Mapping[str, Any]
    labeller: Labeller
    statistic: str
    bands: bool

    def is_logarithmic(self, has_negatives: bool) -> bool:
        """Whether the y axis is logarithmic: as the panel says, or else unless its values do not suit that."""
        if self.panel.log_y is not None:
            return self.panel.log_y
        metric = str(self.panel.y).split()[0]
        return not (has_negatives or metric_kind(metric, {}).is_linear)


def small() -> float:
    """The font size of notes, in points."""
    return 0.8 * rcParams["font.size"]


def write_notes(axes: Axes, notes: Mapping[str, Sequence[str]]) -> None:
    """Write remarks into a corner of the panel. `notes` has, for each remark, the lines that it is about."""
    lines = [f"{', '.join(names)}: {remark}" for remark, names in notes.items()]
    if lines:
        text = wrapped("\n".join(lines), 0.9 * axes.bbox.width / axes.figure.dpi, small())
        axes.text(0.03, 0.03, text, transform=axes.transAxes, size=small(), color="0.2", bbox=BACKING, in_layout=False)


def finish_axes(axes: Axes, x_label: str, y_label: str, integer: bool = False) -> None:
    """Label both axes and choose their ticks. With `integer`, those of x are whole numbers."""
    for axis, label, pixels in ((axes.xaxis, x_label, axes.bbox.width), (axes.yaxis, y_label, axes.bbox.height)):
        axis.set_label_text(wrapped(label, 1.05 * pixels / axes.figure.dpi, rcParams["font.size"]), linespacing=1.1)
        is_x = axis is axes.xaxis
        if axis.get_scale() == "log":
            _tick_logarithmic(axis, 5 if is_x else 7)
            continue
        axis.set_major_locator(MaxNLocator(4 if is_x else 5, steps=STEPS, integer=integer and is_x))
        if is_x and axes.get_xlim()[1] >= SHORT_FROM:
            axis.set_major_formatter(EngFormatter(sep=""))


def _tick_logarithmic(axis: Axis, most: int) -> None:
    """Give the axis about `most` ticks or fewer: powers of ten if that makes three, and otherwise finer ones."""
    low, high = axis.get_view_interval()
    axis.set_minor_locator(NullLocator())
    for locator in (
        LogLocator(numticks=most),
        LogLocator(numticks=10),
        LogLocator(subs=(1, 3)),
        LogLocator(subs=(1, 2, 5)),
        MaxNLocator(4, min_n_ticks=3),
    ):
        axis.set_major_locator(locator)
        ticks = [tick for tick in locator() if low <= tick <= high]
        if 3 <= len(ticks) <= most + 1:
            break
    exponents = np.log10(ticks)
    if np.allclose(exponents, exponents.round(), rtol=0, atol=1e-12):
        return
    if low > 1e-3 and high < 1e5:
        axis.set_major_formatter("{x:.12g}")
    else:
        axis.set_major_formatter(lambda value, _: _power(value))


def _power(value: float) -> str:
    """A tick's label with all the digits of its value, such as 1.04·10⁻⁴."""
    digits, _, exponent = f"{value:.11e}".partition("e")
    digits = digits.rstrip("0").rstrip(".")
    factor = "" if digits == "1" else rf"{digits}{{\cdot}}"
    return f"${factor}10^{{{int(exponent)}}}$"
