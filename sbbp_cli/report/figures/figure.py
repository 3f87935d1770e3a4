"""From a result folder and its `plot` keys to a figure: groups of panels under one title and legend."""

import io
import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image, PngImagePlugin

from sbbp_cli.base.errors import InputWarning, ParameterError, suggest, warn
from sbbp_cli.base.settings.measures import AXES, METRICS
from sbbp_cli.base.settings.presentation import Panel, Presentation, swept_key
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.figures.axes import Shown
from sbbp_cli.report.figures.curves import TRUTH_STYLE, draw_curves, draw_image, draw_signal, quality
from sbbp_cli.report.figures.groups import ALL_CASES, Group, Line, grouped
from sbbp_cli.report.figures.labels import Labeller, unescape
from sbbp_cli.report.figures.layout import PanelGroup, lay_out
from sbbp_cli.report.figures.overviews import draw_map, draw_profile, draw_winners, ratios_to_best
from sbbp_cli.report.figures.style import line_styles, rc_settings
from sbbp_cli.report.figures.sweeps import draw_sweep
from sbbp_cli.report.folder.comparability import differences
from sbbp_cli.report.folder.ownership import CREATOR
from sbbp_cli.report.folder.reading import (
    SHOWN_TRIAL,
    TRUTH,
    ResultFolder,
    Series,
    all_series,
    problem_kinds,
    read_points,
    swept_keys,
)
from sbbp_cli.report.folder.statistics import Array

BOUND_STYLE = {"color": "0.3", "linestyle": ":"}


def render_figure(results: ResultFolder, presentation: Presentation, suffixes: Sequence[str]) -> dict[str, bytes]:
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        figure = build_figure(results, presentation)
        files = {suffix: encoded(figure, suffix) for suffix in suffixes}
    messages = {str(remark.message) for remark in remarks if remark.category is InputWarning}
    if any("missing from font" in str(remark.message) for remark in remarks):
        messages.add(f"{results.folder}: the figure's fonts lack some characters of its labels")
    for message in messages:
        warn(message)
    return files


def build_figure(results: ResultFolder, presentation: Presentation) -> Figure:
    """Raises ParameterError where `plot` asks for what the folder does not have."""
    style = presentation.plot.style
    settings = rc_settings(style, results.folder)
    with matplotlib.rc_context(settings):
        contents = Contents(results, presentation)
        groups = contents.panel_groups()
        title = style.title if isinstance(style.title, str) else presentation.title or results.name
        subtitle = contents.subtitle()
        if len(groups) == 1:
            subtitle.insert(0, f"{groups[0].heading}." if groups[0].heading else "")
            groups[0].heading = ""
        heading = [contents.labeller.text(title), " ".join(subtitle).strip()] if style.title is not False else ["", ""]
        legend = contents.legend() if any(group.plots for group in groups) else []
        footer = " ".join([contents.labeller.plain(presentation.changes), *contents.differences()]).strip()
        figure = StyledFigure(settings, dpi=style.dpi)
        below_title = lay_out(figure, style, groups, heading, legend, footer)
        if style.title is None:
            figure.printed = Bbox.from_bounds(0, 0, figure.get_figwidth(), below_title)
        unescape(figure)
    return figure


class Contents:
    def __init__(self, results: ResultFolder, presentation: Presentation) -> None:
        self.results = results
        self.plot = presentation.plot
        self.labeller = Labeller(self.plot.style, problem_kinds(results))
        self.panels = self.plot.panels or [Panel(y=metric) for metric in results.curves.metric.unique()]
        self.keys = [self._along(number, panel) for number, panel in enumerate(self.panels)]
        by_method = self.plot.groups == "method"
        runs = self._chosen([series.without_extras for series in all_series(results)])
        self.groups = {keys: grouped(runs, self.labeller, by_method, keys) for keys in dict.fromkeys(self.keys)}
        self.lines: dict[str, Line] = {}
        for group in itertools.chain(*self.groups.values()):
            self.lines |= group.lines
        self.styles = line_styles(self.lines, self.plot.style)

        known = [*self.lines, *METRICS, *AXES, *results.trials.columns, "truth"]
        for column in ("case", "method", "family", *swept_keys(results)):
            known += [column.rpartition(".")[2], *map(str, results.summary[column])]
        if unknown := self.plot.style.labels.keys() - {canonical(name).removesuffix(".0") for name in known}:
            name = min(unknown)
            reason = f"'{name}' names nothing in the figure; {suggest(name, self.lines)}"
            raise ParameterError(f"plot.style.labels.{name}", reason)

    def _chosen(self, runs: list[Series]) -> list[Series]:
        for key, wanted in (("method", self.plot.methods), ("case", self.plot.cases)):
            known = list(self.results.summary[key].unique())
            for name in wanted:
                if name not in known:
                    raise ParameterError(f"plot.{key}s", f"'{name}' is no {key} here; {suggest(name, known)}")
            runs = [series for series in runs if not wanted or getattr(series, key) in wanted]
        if not runs:
            raise ParameterError("plot.methods", "none of them ran on `plot.cases`; name others")
        return runs

    def _along(self, number: int, panel: Panel) -> tuple[str, ...]:
        """The swept keys on the panel's axes. Also makes sure that the folder has what the panel shows."""
        results = self.results
        where = f"plot.panels.{number}"
        if not (panel.is_swept or panel.show):
            for metric in filter(None, (panel.y, panel.bound)):
                if metric not in results.curves.metric.unique():
                    raise ParameterError(where, f"curves.csv has no `{metric}`; add it to `metrics` and run the config")
            if panel.x != "iterations" and panel.x not in results.curves:
                raise ParameterError(where, f"curves.csv has no {panel.x}; run the config again")
        if panel.of_trials and panel.of_trials not in results.trials:
            reason = f"trials.csv has no `{panel.of_trials}`; add it to `measures` and run the config"
            raise ParameterError(where, reason)
        keys = [ALL_CASES] if panel.show == "profile" else []
        for axis, name in panel.swept_axes.items():
            if not (key := swept_key(name, swept_keys(results))):
                fix = suggest(name, [*(() if panel.show else AXES), *swept_keys(results)])
                what = "no" if panel.show else "neither an axis nor a"
                raise ParameterError(f"{where}.{axis}", f"'{name}' is {what} swept key; {fix}")
            keys.append(key)
        return tuple(keys)

    @cached_property
    def _curves(self) -> dict[tuple[str, str], Any]:
        return dict(iter(self.results.curves.groupby(["case", "method"], sort=False)))

    @cached_property
    def _points(self) -> dict[tuple[str, str], Array]:
        return read_points(self.results.folder)

    def panel_groups(self) -> list[PanelGroup]:
        """Panels share one where their groups have the same title; one against a key of the problem spans cases."""
        found: dict[str, PanelGroup] = {}
        for panel, key in zip(self.panels, self.keys, strict=True):
            for group in self.groups[key]:
                panels = found.setdefault(group.title, PanelGroup(group.title))
                shown = Shown(panel, group, self.styles, self.labeller, self.plot.statistic, self.plot.bands)
                if panel.show == "image":
                    panels.pictures += self._images(group)
                elif panel.show == "signal":
                    panels.plots.append(partial(draw_signal, *self._final(group), self.styles))
                elif panel.show == "profile":
                    ratios = ratios_to_best({name: line.series for name, line in group.lines.items()}, panel.measure)
                    panels.plots.append(partial(draw_profile, ratios, self.styles, panel.measure, panel.x_max))
                elif panel.show == "map" and panel.value == "winner":
                    panels.plots.append(partial(draw_winners, shown, key))
                elif panel.show == "map":
                    panels.plots += [partial(draw_map, shown, key, line) for line in group.lines.values()]
                else:
                    panels.plots.append(
                        partial(draw_sweep, shown, key[0]) if key else partial(draw_curves, shown, self._curves)
                    )
        return list(found.values())

    def _final(self, group: Group) -> tuple[Array | None, dict[str, Array]]:
        firsts = {name: line.series[0] for name, line in group.lines.items()}
        truth = self._points.get((next(iter(firsts.values())).case, TRUTH))
        return truth, {name: self._points[series.case, series.method] for name, series in firsts.items()}

    def _images(self, group: Group) -> Iterator[Callable[[Axes], None]]:
        truth, points = self._final(group)
        scale = np.array(list(points.values())) if truth is None else truth
        if truth is not None:
            yield partial(draw_image, truth, scale, self.labeller.renamed("truth") or "truth")
        for name, line in group.lines.items():
            yield partial(draw_image, points[name], scale, f"{line.text}\n{quality(line)}".strip())

    def legend(self) -> list[tuple[str, dict[str, Any]]]:
        if all(panel.show == "map" for panel in self.panels):
            return []
        entries = [(line.text, self.styles[name]) for name, line in self.lines.items()]
        if any(panel.bound for panel in self.panels):
            entries.append(("proved bound", BOUND_STYLE))
        if any(panel.show == "signal" for panel in self.panels) and any(method == TRUTH for _, method in self._points):
            entries.append((self.labeller.renamed("truth") or "truth", TRUTH_STYLE))
        return entries

    def subtitle(self) -> list[str]:
        trials = int(self.results.summary.trials.max())
        plots = [panel for panel in self.panels if not panel.show]
        spreads = []
        if self.plot.bands and any(not panel.is_swept for panel in plots):
            spreads.append("quartile bands")
        if any(panel.is_swept for panel in plots) and trials >= 6:  # fewer give no interval
            spreads.append("95% intervals")
        text = f"{self.plot.statistic.title()}s of {trials} trials"
        if spreads and self.plot.statistic == "median":
            text += f", with {' or '.join(spreads)}"
        shows = {panel.show for panel in self.panels}
        if not plots and not any(panel.show == "map" and panel.of_trials for panel in self.panels):
            text = f"{trials} trials of each case"
        sentences = ["One trial." if trials == 1 else f"{text}."] if shows - {"signal", "image"} else []
        if shows & {"signal", "image"} and trials > 1:
            sentences.append(f"The recovered x is that of trial {SHOWN_TRIAL}.")
        return sentences

    def differences(self) -> list[str]:
        """They stand below the figure even without its title, since its curves would otherwise mislead."""
        found: dict[str, None] = {}
        for panel, key in zip(self.panels, self.keys, strict=True):
            lines = (line for group in self.groups[key] for line in group.lines.values())
            shown = [replace(series, method=line.text) for line in lines for series in line.series]
            if panel.of_trials or not panel.show:
                found |= dict.fromkeys(differences(shown, panel.of_trials or f"{panel.y} at 1 {panel.x}"))
        return list(found)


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
    """What `savefig` writes, signed so that sbbp knows it again."""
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
