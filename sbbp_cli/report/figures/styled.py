"""A matplotlib figure that keeps its style, and its encoding as a file."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image, PngImagePlugin

CREATOR = "sbbp"
METADATA = {
    "png": {"Software": CREATOR},
    "pdf": {"CreationDate": None, "Creator": CREATOR},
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


def encoded(figure: Figure, suffix: str) -> bytes:
    """The figure as a file with this suffix.

    A PDF has only the figure's `printed` part, if that is set. This leaves out the title, which a caption replaces.
    """
    stream = io.BytesIO()
    part = getattr(figure, "printed", None) if suffix == "pdf" else None
    headings = [text for text in figure.texts if text.get_gid() == "heading"]
    for text in headings:
        text.set_visible(part is None)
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
