"""What all panels share: ticks, labels, and notes on what cannot be drawn."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox

from sbbp_cli.base.settings.measures import metric_kind
from sbbp_cli.base.settings.presentation import Panel
from sbbp_cli.report.figures.groups import Line, LineGroup
from sbbp_cli.report.figures.labels import Labeller, text_width, wrapped
from sbbp_cli.report.figures.style import DASHES

BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
CUT_OFF = "A filled triangle at a panel's edge marks a curve or a value that lies beyond it."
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
    remarks: list[str]  # for the foot of the figure; a panel adds those that explain its marks

    def is_logarithmic(self, has_negatives: bool) -> bool:
        """Whether the y axis is logarithmic: as the panel says, or else unless its values do not suit that."""
        if self.panel.log_y is not None:
            return self.panel.log_y
        return not (has_negatives or any(metric_kind(name.split()[0], {}).is_linear for name in self.panel.y))

    def strokes(self) -> Iterator[tuple[Line, str, dict[str, Any]]]:
        """Each line with each of the panel's `y`, and its look. Several `y` are told apart by their dashes."""
        for line in self.group.lines.values():
            for place, name in enumerate(self.panel.y):
                yield line, name, self.styles[line.name] | dashes_of(self.panel, place)

    def words_for(self, line: Line, name: str) -> str:
        """What a note calls a line's stroke for one of the panel's `y`."""
        return line.text if len(self.panel.y) == 1 else f"{line.text} ({self.labeller.plain(name)})"


def dashes_of(panel: Panel, place: int) -> dict[str, Any]:
    """What sets the panel's `y` at this place apart from its others. Only the first has markers."""
    if len(panel.y) == 1:
        return {}
    return {"linestyle": DASHES[place]} | ({"marker": "none"} if place and not panel.is_swept else {})


def small() -> float:
    """The font size of notes, in points."""
    return 0.8 * rcParams["font.size"]


def write_notes(axes: Axes, notes: Mapping[str, Sequence[str]]) -> None:
    """Write remarks into the emptiest corner of a drawn panel. `notes` has, for each, the lines that it is about."""
    lines = [f"{', '.join(names)}: {remark}" for remark, names in notes.items()]
    if lines:
        text = wrapped("\n".join(lines), 0.9 * axes.bbox.width / axes.figure.dpi, small())
        corners = [(x, y) for y in (0.03, 0.97) for x in (0.03, 0.97)]
        write_where_free(axes, text, corners, "0.2")


def write_where_free(axes: Axes, text: str, places: Sequence[tuple[float, float]], colour: Any) -> None:
    """Write a small text at the first of these places, from 0 to 1 across the panel, where it covers the least."""
    inches = np.array(axes.bbox.size) / axes.figure.dpi
    size = np.array([text_width(text, small()), 1.25 * small() / 72 * len(text.splitlines())]) / inches

    def box_at(place: tuple[float, float]) -> Bbox:
        """The text begins at a place on the left or in the lower half, and otherwise ends there."""
        return Bbox.from_bounds(*(np.array(place) - size * (np.array(place) > 0.5)), *size)

    to_panel = axes.transAxes.inverted()
    paths = [(line.get_transform() + to_panel).transform_path(line.get_path()) for line in axes.lines]
    taken = [each.covers for each in axes.texts if isinstance(each, Note)]

    def clashes(place: tuple[float, float]) -> int:
        box = box_at(place)
        around = box.padded(0.025)  # markers reach beyond their curve
        return sum(path.intersects_bbox(around, filled=False) for path in paths) + 100 * box.count_overlaps(taken)

    x, y = min(places, key=clashes)
    look: dict[str, Any] = {"ha": "right" if x > 0.5 else "left", "va": "top" if y > 0.5 else "bottom", "bbox": BACKING}
    note = Note(x, y, text, transform=axes.transAxes, size=small(), color=colour, in_layout=False, **look)
    note.covers = box_at((x, y))
    axes.add_artist(note)


class Note(Text):
    """A text inside a panel, which knows the part of the panel that it covers."""

    covers: Bbox


def mark_the_edge(axes: Axes, x: Any, y: Any, direction: str, colour: Any) -> None:
    """Draw a triangle at points of the panel's edge where a line leaves it. `direction` is one of ^ v < >."""
    if np.size(x):
        look: dict[str, Any] = {"color": colour, "markerfacecolor": colour, "clip_on": False, "in_layout": False}
        look["markersize"] = 1.4 * rcParams["lines.markersize"]
        axes.plot(x, y, direction, scalex=False, scaley=False, zorder=3, gid="edge", **look)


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
