"""Fonts, colours, dashes and markers."""

import itertools
import zlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.lines import Line2D

from sbbp_cli.base.errors import ParameterError, suggest, warn
from sbbp_cli.base.settings.presentation import Style
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.figures.groups import Line

RC: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "xtick.direction": "in",
    "ytick.direction": "in",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.markerfacecolor": "white",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "text.hinting": "no_hinting",  # so that a line of text is as long in the PNG as in the PDF
    "svg.hashsalt": "sbbp",  # the same figure gives the same file
}
SCALED = {
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.9,
    "axes.labelpad": 4.0,
    "xtick.major.pad": 3.5,
    "ytick.major.pad": 3.5,
}  # at 11 points
# Whatever a style file says: no outside program is run, no further file is written, and the size stays as it is given.
FIXED = {
    "text.usetex": False,
    "text.parse_math": True,
    "svg.image_inline": True,
    "savefig.bbox": "standard",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}

# Okabe and Ito's colours without their yellow, and three of Paul Tol's muted ones. Every colour has its own
# marker too, so that a figure survives greyscale.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#999933", "#332288")
MARKERS = "os^Dv<>phd"
# For the values of each swept method in turn: a colour map, and the part of it that is dark enough to read.
RAMPS = (("viridis", 0.0, 0.78), ("OrRd", 1.0, 0.45), ("RdPu", 1.0, 0.4), ("Greys", 1.0, 0.45), ("Blues", 1.0, 0.45))
DASHES = ("-", "--", "-.", ":")
# The methods that several bundled figures show, with their places among the colours.
RESERVED = {
    "sbbp exact": 0,
    "sbbp decmsps": 1,
    "sbbp block": 2,
    "sbp block": 3,
    "rbp exact": 4,
    "rbp dynamic": 5,
    "sbbp msps": 6,
    "lsqr": 7,
    "rbk": 7,
    "decmsps with huber": 8,
    "sbbp": 0,
    "sbbp preconditioned": 5,
    "sbbp momentum": 4,
    "sbbp secant": 7,
    "direct": 3,
    "newton": 3,
    "cgls": 9,
    "lbfgs": 9,
    "sketch": 6,
    "omp": 6,
    "cyclic": 2,
    "square": 8,
    "stomp": 8,
}


def rc_settings(style: Style, folder: Path) -> dict[Any, Any]:
    """matplotlib's settings: sbbp's own, then the style file's, then the style's keys."""
    own = _read_style_file(folder / Path(style.file).expanduser()) if style.file else {}
    size = style.font_size or own.get("font.size", RC["font.size"])
    return RC | {key: value * size / 11 for key, value in SCALED.items()} | own | {"font.size": size} | FIXED


def _read_style_file(path: Path) -> dict[Any, Any]:
    """The settings in a matplotlib style file, without those that would run another program."""
    try:
        own = dict(matplotlib.rc_params_from_file(path.resolve(), fail_on_error=True, use_default_template=False))
    except (OSError, ValueError, KeyError) as error:
        reason = f"{path} cannot be read ({getattr(error, 'strerror', None) or error}); name a matplotlib style file"
        raise ParameterError("plot.style.file", reason) from None
    if own.get("text.usetex"):
        warn(f"{path}: text.usetex is ignored, as sbbp runs no outside program; use `math: true`")
    return {key: value for key, value in own.items() if not key.startswith(("backend", "ps.", "pgf.", "interactive"))}


def line_styles(
    lines: Mapping[str, Line], style: Style, among: Mapping[str, Line] = {}, known: Collection[str] = ()
) -> dict[str, dict[str, Any]]:
    """For each line of the figure, the colour, marker and dashes to pass to matplotlib. The user's choices win.

    A line's look does not depend on those after it. If `among` has further lines that the figure leaves out, it does
    not depend on leaving them out either. The style may also name the `known` lines of the study's other figures.
    """
    everything = {**among, **lines}
    sweeps: dict[str, list[str]] = {}
    for line in everything.values():
        if line.varied == 1:
            sweeps.setdefault(line.family, []).append(line.name)
    # A swept method keeps its place among the colours, as another figure may draw it as one line.
    names = (line.family if line.varied == 1 else line.name for line in everything.values())
    styles = _method_styles(list(filter(None, dict.fromkeys(names))))
    styles = {name: look for name, look in styles.items() if name in everything}
    for number, values in enumerate(sweeps.values()):
        styles |= _sweep_styles(values, number)
    cycle = matplotlib.rcParams["axes.prop_cycle"]
    from_file = {}
    if style.file and cycle != matplotlib.rcParamsOrig["axes.prop_cycle"]:
        from_file = cycle.by_key()

    for key, keyword in (("colors", "color"), ("line_styles", "linestyle"), ("markers", "marker")):
        chosen = getattr(style, key) or from_file.get(keyword, {})
        if isinstance(chosen, list):  # the lines take its entries in turn
            chosen = dict(zip(map(canonical, lines), itertools.cycle(chosen), strict=False))
        for name, value in chosen.items():
            meant = [line for line in everything.values() if name in (canonical(line.name), canonical(line.family))]
            if not meant and name not in known:
                raise ParameterError(f"plot.style.{key}", f"'{name}' is no line of the figure; {suggest(name, lines)}")
            try:
                Line2D([], [], **{keyword: value})
            except (ValueError, TypeError):
                reason = f"matplotlib knows no {keyword} '{value}'; correct it"
                raise ParameterError(f"plot.style.{key}", reason) from None
            for line in meant:
                styles[line.name][keyword] = value
    return styles


def _method_styles(labels: Sequence[str]) -> dict[str, dict[str, Any]]:
    """A look for each method. It follows from the name, so it is the same in each figure where it is not taken."""
    places: dict[str, int] = {}
    for count, label in enumerate(labels):
        lap = count // len(COLOURS)  # each lap's looks are used up before the next lap begins
        index = RESERVED.get(canonical(label), zlib.crc32(label.encode())) % len(COLOURS)
        while lap * len(COLOURS) + index in places.values():
            index = (index + 1) % len(COLOURS)
        places[label] = lap * len(COLOURS) + index
    return {label: _style(places[label]) for label in labels}


def _style(place: int) -> dict[str, Any]:
    """The look with this number. After the first ten, the dashes change too."""
    lap, index = divmod(place, len(COLOURS))
    return {
        # Multiples of the golden ratio never repeat, and stay far apart.
        "color": matplotlib.colormaps["turbo"](place * 0.618 % 1) if lap else COLOURS[index],
        "marker": MARKERS[(index - lap) % len(MARKERS)],
        "linestyle": DASHES[lap % len(DASHES)],
    }


def _sweep_styles(labels: Sequence[str], number: int) -> dict[str, dict[str, Any]]:
    """A look for each swept value of the method with this number. Its colours run from dark to light."""
    name, dark, light = RAMPS[number % len(RAMPS)]
    styles = {}
    for place, (label, shade) in enumerate(zip(labels, np.linspace(dark, light, len(labels)), strict=True)):
        styles[label] = _style(place) | {"color": matplotlib.colormaps[name](shade)}
        if number:
            styles[label]["linestyle"] = DASHES[number % len(DASHES)]
    return styles
