"""Where everything goes on the page. Lengths are in inches, and matplotlib's constrained layout sets the margins."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure, SubFigure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from sbbp_cli.base.settings.presentation import Style
from sbbp_cli.report.figures.labels import wrapped

# At a font size of 11 points.
CELL_WIDTH = 2.7
CELL_HEIGHT = 2.3
NARROWEST = 2.0
PICTURE = 1.25
LINE = 0.22

ACROSS = 4  # the most plots in a row
PAGE_CELLS = {1: 2.0, 2: 2.7, 3: 3.3}  # the figure's width in cells, where so few plots in a row would leave it narrow
STRETCH = 0.7  # a plot's height grows as this power of its width


@dataclass
class PanelGroup:
    """A heading, plots, and below them pictures. Each is a function that draws on the axes that it is given."""

    heading: str
    plots: list[Callable[[Axes], None]] = field(default_factory=list)
    pictures: list[Callable[[Axes], None]] = field(default_factory=list)


class CellGrid(NamedTuple):
    """A grid of equal cells, which holds one group's plots or its pictures."""

    rows: int
    columns: int
    height: float  # of all rows


class Page(NamedTuple):
    """The sizes that all groups of a figure share."""

    width: float
    side_by_side: int  # groups
    plots: CellGrid
    pictures: CellGrid


def _evenly(count: int, most: int) -> tuple[int, int]:
    """The rows and columns of a grid for so many cells, with at most `most` across."""
    if count == 0:
        return 0, most
    rows = math.ceil(count / most)
    return rows, math.ceil(count / rows)


def _page(style: Style, groups: Sequence[PanelGroup], unit: float) -> Page:
    """How the groups fill the figure's width. `unit` is the font size over 11 points, by which all lengths grow."""
    most_across = style.columns or ACROSS
    if style.width and not style.columns:
        most_across = min(max(int(style.width / (NARROWEST * unit)), 1), ACROSS)
    plot_rows, plot_columns = _evenly(max(len(group.plots) for group in groups), most_across)
    picture_count = max(len(group.pictures) for group in groups)
    side_by_side = 1
    if not picture_count:
        side_by_side = max(min(most_across // plot_columns, len(groups)), 1)

    across = plot_columns * side_by_side
    usual_width = unit * CELL_WIDTH
    width = style.width or usual_width * PAGE_CELLS.get(across, across)
    plot_height = style.height or unit * CELL_HEIGHT * (width / across / usual_width) ** STRETCH
    picture_rows, picture_columns = _evenly(picture_count, max(int(width / (PICTURE * unit)), 1))
    picture_height = min(width / picture_columns, usual_width) + 2 * LINE * unit  # with two lines of caption
    plots = CellGrid(plot_rows, plot_columns, plot_rows * plot_height)
    pictures = CellGrid(picture_rows, picture_columns, picture_rows * picture_height)
    return Page(width, side_by_side, plots, pictures)


def _draw_group(place: SubFigure, group: PanelGroup, page: Page) -> None:
    """Draw a group's plots, and below them its pictures."""
    blocks = [(page.plots, group.plots), (page.pictures, group.pictures)]
    blocks = [(block, drawings) for block, drawings in blocks if block.rows]
    areas = place.add_gridspec(len(blocks), height_ratios=[block.height for block, _ in blocks])
    for number, (block, drawings) in enumerate(blocks):
        cells = areas[number].subgridspec(block.rows, block.columns)
        for position, draw in enumerate(drawings):
            draw(place.add_subplot(cells[position]))


def _letter(number: int) -> str:
    """The letter of the group with this number, from 0. After z come aa, bb and so on."""
    lap, place = divmod(number, 26)
    return chr(ord("a") + place) * (lap + 1)


class Margins(NamedTuple):
    """The words around a figure's panels."""

    title: str = ""
    subtitle: str = ""
    legend: Sequence[tuple[str, dict[str, Any]]] = ()  # each entry's text, and the look of its line
    footer: Callable[[], str] = str  # is asked once the panels are drawn, since they may have remarks


def lay_out(figure: Figure, style: Style, groups: Sequence[PanelGroup], margins: Margins) -> float:
    """Size the figure, and draw the groups of panels with the words around them.

    Returns the figure's height without the title and the subtitle.
    """
    size = rcParams["font.size"]
    unit = size / 11
    # Texts are measured on a canvas of their own, since one of the figure's size takes tens of megabytes.
    ruler = RendererAgg(1, 1, figure.dpi)

    def inches(artist: Artist | None) -> tuple[float, float]:
        """The width and the height that a text or a legend takes up, with a little space; zeros if there is none."""
        pixels = artist.get_window_extent(ruler).size if artist else (0.0, 0.0)
        return (pixels[0] / figure.dpi + 0.07, pixels[1] / figure.dpi + 0.07) if pixels[1] else (0.0, 0.0)

    page = _page(style, groups, unit)
    width = page.width
    box = None
    beside = 0.0
    if margins.legend and style.legend == "right":
        box = _legend(figure, margins.legend, width / 3, loc="center right")
        beside, _ = inches(box)
        if style.width:
            page = _page(style.model_copy(update={"width": width - beside}), groups, unit)
        width = page.width + beside
    rows = math.ceil(len(groups) / page.side_by_side)
    group_height = page.plots.height + page.pictures.height

    figure.set_size_inches(page.width, rows * group_height)  # the panels wrap their labels to about their final size
    places = figure.subfigures(rows, page.side_by_side, squeeze=False, facecolor="none").ravel()
    heading_height = 0.0
    for number, group in enumerate(groups):
        text = f"({_letter(number)}) {group.heading}" if len(groups) > 1 else group.heading
        if text:
            text = wrapped(text, 0.95 * page.width / page.side_by_side, size)
            heading_height = max(heading_height, inches(places[number].suptitle(text, size=size, linespacing=1.15))[1])
        _draw_group(places[number], group, page)

    centred: dict[str, Any] = {"x": 0.5, "y": 0, "ha": "center", "linespacing": 1.15}
    quiet: dict[str, Any] = {"size": 0.86 * size, "color": "0.3", **centred}
    room = 0.98 * width
    top = figure.text(s=wrapped(margins.title, room, 1.14 * size), size=1.14 * size, va="top", gid="heading", **centred)
    second = figure.text(s=wrapped(margins.subtitle, room, 0.86 * size), va="top", gid="heading", **quiet)
    note = figure.text(s=wrapped(margins.footer(), room, 0.86 * size), va="bottom", **quiet)
    title_height = inches(top)[1]
    above = title_height + inches(second)[1]
    below = inches(note)[1]
    body = max(rows * (group_height + heading_height), inches(box)[1])
    legend_height = 0.0
    if margins.legend and style.legend == "top":
        for legend_rows in range(1, len(margins.legend) + 1):  # as few as fit
            if box:
                box.remove()
            columns = math.ceil(len(margins.legend) / legend_rows)
            box = _legend(figure, margins.legend, width, loc="upper center", ncols=columns)
            legend_width, legend_height = inches(box)
            if legend_width <= width + 0.07:
                break
    height = above + legend_height + body + below
    figure.set_size_inches(width, height)
    top.set_y(1 - 0.05 / height)
    second.set_y(1 - (0.03 + title_height) / height)
    note.set_y(0.03 / height)
    if box:
        box.set_bbox_to_anchor((1, (below + body / 2) / height) if beside else (0.5, 1 - above / height))
    figure.set_layout_engine(
        "constrained", w_pad=0.06 * unit, rect=(0, below / height, 1 - beside / width, body / height)
    )
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)  # or else every format would be drawn twice, and laid out anew
    if margins.legend and style.legend == "inside":
        axes = figure.axes[0]
        look = {"frameon": True, "edgecolor": "none", "fontsize": 0.9 * size, "borderaxespad": 0.4}
        _legend(axes, margins.legend, 0.8 * axes.bbox.width / figure.dpi, loc="best", **look)
    return height - above


def _legend(owner: Figure | Axes, entries: Sequence[tuple[str, dict[str, Any]]], room: float, **look: Any) -> Legend:
    """Add a legend, in which no entry is wider than `room`. Each is a text and the look of a line."""
    size = rcParams["font.size"]
    handles = [Line2D([], [], **style) for _, style in entries]
    spacing: dict[str, Any] = {"borderaxespad": 0, "borderpad": 0.2, "labelspacing": 0.3, "columnspacing": 1.5}
    box = owner.legend(handles, [" "] * len(entries), **spacing | look)
    for entry, (text, _) in zip(box.get_texts(), entries, strict=True):
        # The legend itself would drop a label that starts with an underscore.
        entry.set_text(wrapped(text, max(room - 4.3 * size / 72, 0.7), size))
    return box
