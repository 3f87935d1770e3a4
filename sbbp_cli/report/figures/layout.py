"""Where everything goes on the page. Lengths are in inches, and matplotlib's constrained layout sets the margins."""

import math
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sbbp_cli.base.settings.presentation import Style
from sbbp_cli.report.figures.labels import wrapped

# At a font size of 11 points.
CELL_WIDTH = 2.7
CELL_HEIGHT = 2.3
NARROWEST = 2.0
PICTURE = 1.25
LINE = 0.22
ACROSS = 4


@dataclass
class PanelGroup:
    """A heading, plots, and below them pictures. Each is a function that draws on the axes that it is given."""

    heading: str
    plots: list[Callable[[Axes], None]] = field(default_factory=list)
    pictures: list[Callable[[Axes], None]] = field(default_factory=list)


def _evenly(count: int, most: int) -> tuple[int, int]:
    """The rows and columns of a grid for so many cells, with at most `most` across."""
    rows = math.ceil(count / most)
    return rows, math.ceil(count / rows) if rows else most


def lay_out(
    figure: Figure,
    style: Style,
    groups: Sequence[PanelGroup],
    titles: Sequence[str],
    legend: Sequence[Any],
    footer: str,
) -> float:
    """Size the figure, and draw the groups of panels with the titles and the legend above, and the footer below.

    `titles` are the title and the line below it. Returns the figure's height without those two, which a PDF
    leaves out.
    """
    size = rcParams["font.size"]
    unit = size / 11
    fitting = min(max(int((style.width or 100) / (NARROWEST * unit)), 1), ACROSS)
    fitting = style.columns or fitting
    plot_rows, columns = _evenly(max(len(group.plots) for group in groups), fitting)
    pictures = max(len(group.pictures) for group in groups)
    side_by_side = 1 if pictures else max(min(fitting // columns, len(groups)), 1)
    across = columns * side_by_side
    width = style.width or unit * CELL_WIDTH * {1: 2.0, 2: 2.7, 3: 3.3}.get(across, across)
    cell_height = style.height or unit * CELL_HEIGHT * (width / across / (unit * CELL_WIDTH)) ** 0.7
    picture_rows, picture_columns = _evenly(pictures, max(int(width / (PICTURE * unit)), 1))
    picture_height = min(width / picture_columns, CELL_WIDTH * unit) + 2 * LINE * unit
    heights = [cell_height] * plot_rows + [picture_height] * picture_rows
    rows = math.ceil(len(groups) / side_by_side)

    figure.set_size_inches(width, rows * sum(heights))  # the panels wrap their labels to about their final size
    places = figure.subfigures(rows, side_by_side, squeeze=False, facecolor="none").flat
    grids = [(sum(heights[:plot_rows]), plot_rows, columns), (sum(heights[plot_rows:]), picture_rows, picture_columns)]
    heading_height = 0.0
    for letter, group, place in zip(string.ascii_lowercase, groups, places, strict=False):
        text = f"({letter}) {group.heading}" if len(groups) > 1 else group.heading
        if text:
            heading = place.suptitle(wrapped(text, 0.95 * width / side_by_side, size), size=size, linespacing=1.15)
            heading_height = max(heading_height, _height(figure, heading))
        parts = [
            (drawings, *grid) for drawings, grid in zip((group.plots, group.pictures), grids, strict=True) if grid[0]
        ]
        cells = place.add_gridspec(len(parts), height_ratios=[part[1] for part in parts])
        for (drawings, _, *shape), cell in zip(parts, cells, strict=True):
            for draw, spot in zip(drawings, cell.subgridspec(*shape), strict=False):
                draw(place.add_subplot(spot))

    centred: dict[str, Any] = {"x": 0.5, "y": 0, "ha": "center", "linespacing": 1.15}
    quiet: dict[str, Any] = {"size": 0.86 * size, "color": "0.3", **centred}
    room = 0.98 * width
    top = figure.text(s=wrapped(titles[0], room, 1.14 * size), size=1.14 * size, va="top", gid="heading", **centred)
    second = figure.text(s=wrapped(titles[1], room, 0.86 * size), va="top", gid="heading", **quiet)
    note = figure.text(s=wrapped(footer, room, 0.86 * size), va="bottom", **quiet)
    box = _legend(figure, legend) if legend else None
    of_title, of_second, between, below = (_height(figure, artist) for artist in (top, second, box, note))
    above = of_title + of_second
    body = rows * (sum(heights) + heading_height)
    height = above + between + body + below
    figure.set_size_inches(width, height)
    top.set_y(1 - 0.05 / height)
    second.set_y(1 - (0.03 + of_title) / height)
    note.set_y(0.03 / height)
    if box:
        box.set_bbox_to_anchor((0.5, 1 - above / height))
    figure.set_layout_engine("constrained", w_pad=0.06 * unit, rect=(0, below / height, 1, body / height))
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)  # or else every format would be drawn twice, and laid out anew
    return height - above


def _height(figure: Figure, artist: Artist | None) -> float:
    """The inches that a text or a legend takes up, with a little space; zero if there is none."""
    pixels = artist.get_window_extent(FigureCanvasAgg(figure).get_renderer()).height if artist else 0.0
    return pixels / figure.dpi + 0.07 if pixels else 0.0


def _legend(figure: Figure, entries: Sequence[Any]) -> Any:
    """Add the legend, in as few rows as fit the figure's width. Each entry is a text and a line's style."""
    size = rcParams["font.size"]
    texts = [wrapped(text, figure.get_figwidth() - 4.3 * size / 72, size) for text, _ in entries]
    handles = [Line2D([], [], **style) for _, style in entries]
    for rows in range(1, len(texts) + 1):
        spacing = {"borderaxespad": 0, "borderpad": 0.2, "labelspacing": 0.3, "columnspacing": 1.5}
        box = figure.legend(
            handles, [" "] * len(texts), loc="upper center", ncols=math.ceil(len(texts) / rows), **spacing
        )
        for entry, text in zip(box.get_texts(), texts, strict=True):
            entry.set_text(text)  # the legend itself would drop a label that starts with an underscore
        if (
            rows == len(texts)
            or box.get_window_extent(FigureCanvasAgg(figure).get_renderer()).width <= figure.bbox.width
        ):
            return box
        box.remove()
