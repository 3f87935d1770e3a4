"""A matplotlib figure that keeps its style, and its encoding as a file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image, PngImagePlugin

CREATOR = "sbbp"
METADATA = {
    "png": {"Software": CREATOR},
    "pdf": {"CreationDate": None, "Creator": CREATOR},
    "eps": {"Creator": CREATOR},
    "svg": {"Date": None, "Creator": CREATOR},
}


class StyledFigure(Figure):
    """Keeps its style for whenever it is drawn or saved, and shows itself in a notebook."""

    printed: Bbox | None = None  # the part that goes into a PDF, where a paper's caption takes the title's place

    def __init__(self, style: dict[Any, Any], **options: Any) -> None:
        super().__init__(**options)
        self._style = style

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(self._style):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(self._style):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        return encoded(self, "png")


@contextmanager
def _opaque(figure: Figure) -> Iterator[None]:
    """Within the block, each transparent area has the colour that it has on white. PostScript knows no transparency."""
    backings = [text.get_bbox_patch() for text in figure.findobj(Text)]
    areas: list[Any] = [each for each in (*figure.findobj(), *backings) if each and (each.get_alpha() or 1) < 1]
    before = [(area.get_facecolor(), area.get_alpha()) for area in areas]
    for area, (colour, alpha) in zip(areas, before, strict=True):
        area.set(alpha=1, facecolor=1 - alpha * (1 - np.ravel(colour)[:3]))
    try:
        yield
    finally:
        for area, (colour, alpha) in zip(areas, before, strict=True):
            area.set(alpha=alpha, facecolor=colour)


def encoded(figure: Figure, suffix: str) -> bytes:
    """The figure as a file with this suffix.

    A PDF or an EPS has only the figure's `printed` part, if that is set. A caption takes the title's place.
    """
    stream = io.BytesIO()
    part = getattr(figure, "printed", None) if suffix in ("pdf", "eps") else None
    headings = [text for text in figure.texts if text.get_gid() == "heading"]
    for text in headings:
        text.set_visible(part is None)
    with _opaque(figure) if suffix == "eps" else nullcontext():
        figure.savefig(stream, format=suffix, dpi=figure.dpi, metadata=METADATA[suffix], bbox_inches=part)
    for text in headings:
        text.set_visible(True)
    if suffix != "png" or any(axes.images for axes in figure.axes):
        return stream.getvalue()
    picture: Image.Image = Image.open(stream)
    if picture.getchannel("A").getextrema()[0] == 255:  # a palette makes opaque plots a third of the size
        signature = PngImagePlugin.PngInfo()
        signature.add_text("Software", CREATOR)
        picture = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, 20_000, dither=Image.Dither.NONE)
        stream = io.BytesIO()
        picture.save(stream, "png", dpi=(figure.dpi, figure.dpi), pnginfo=signature)
    return stream.getvalue()
