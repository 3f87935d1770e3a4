"""From a result folder and its `plot` keys to a figure: groups of panels under one title and legend."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from sbbp_cli.base.errors import ParameterError, suggest
from sbbp_cli.base.settings.measures import AXES, METRICS
from sbbp_cli.base.settings.presentation import Panel, Presentation, swept_key
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.figures.axes import Shown
from sbbp_cli.report.figures.curves import TRUTH_STYLE, draw_curves, draw_image, draw_signal, has_diverged, quality
from sbbp_cli.report.figures.groups import ALL_CASES, Line, LineGroup, grouped
from sbbp_cli.report.figures.labels import Labeller, unescape
from sbbp_cli.report.figures.layout import PanelGroup, lay_out
from sbbp_cli.report.figures.overviews import draw_map, draw_profile, draw_winners, ratios_to_best
from sbbp_cli.report.figures.style import line_styles, rc_settings
from sbbp_cli.report.figures.styled import StyledFigure
from sbbp_cli.report.figures.sweeps import draw_sweep
from sbbp_cli.store.folder import ResultFolder, problem_kinds, swept_keys
from sbbp_cli.store.format.points import SHOWN_TRIAL, TRUTH, read_points
from sbbp_cli.store.series.comparability import differences
from sbbp_cli.store.series.series import Series, all_series
from sbbp_cli.store.series.statistics import Array

BOUND_STYLE = {"color": "0.3", "linestyle": ":"}


def build_figure(results: ResultFolder, presentation: Presentation, of: int | None = None) -> Figure:
    """The folder's figure. `of` is the study's number of trials, if the folder has only the first few.

    Raises ParameterError where `plot` asks for what the folder does not have.
    """
    style = presentation.plot.style
    settings = rc_settings(style, results.folder)
    with matplotlib.rc_context(settings):
        contents = FigureContents(results, presentation)
        groups = contents.panel_groups()
        subtitle = contents.subtitle()
        if len(groups) == 1 and groups[0].heading:
            subtitle.insert(0, f"{groups[0].heading}.")
            groups[0].heading = ""
        heading = ["", ""]
        if style.title is not False:
            title = style.title if isinstance(style.title, str) else presentation.heading(results.name)
            heading = [contents.labeller.text(title), " ".join(subtitle)]
        legend = contents.legend() if any(group.plots for group in groups) else []
        # These stand below the figure even without its title, since it would otherwise mislead.
        footer = [contents.labeller.plain(presentation.changes), *contents.caveats()]
        if of:
            footer.insert(0, f"Unfinished: {results.summary.trials.max()} of {of} trials.")
        figure = StyledFigure(settings, dpi=style.dpi)
        below_title = lay_out(figure, style, groups, heading, legend, " ".join(filter(None, footer)))
        if style.title is None:
            figure.printed = Bbox.from_bounds(0, 0, figure.get_figwidth(), below_title)
        unescape(figure)
    return figure


class FigureContents:
    """What a figure shows of a result folder: its panels, and the lines in each group of them."""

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
        self._require_known_labels()

    def _require_known_labels(self) -> None:
        """Refuse a key of `plot.style.labels` that is no line, metric, column or value of this study."""
        results = self.results
        known = [*self.lines, *METRICS, *AXES, *results.trials.columns, "truth"]
        for column in ("case", "method", "family", *swept_keys(results)):
            known += [column.rpartition(".")[2], *map(str, results.summary[column])]
            known += [f"{value:g}" for value in results.summary[column] if isinstance(value, float)]  # as it is shown
        unknown = self.plot.style.labels.keys() - {canonical(name).removesuffix(".0") for name in known}
        if unknown:
            name = min(unknown)
            reason = f"'{name}' names nothing in the figure; {suggest(name, self.lines)}"
            raise ParameterError(f"plot.style.labels.{name}", reason)

    def _chosen(self, runs: list[Series]) -> list[Series]:
        """The series that `plot.methods` and `plot.cases` select."""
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
        """The swept keys on the axes of the panel with this number. It refuses a panel that the folder cannot fill."""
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
            key = swept_key(name, swept_keys(results))
            if key is None:
                fix = suggest(name, [*(() if panel.show else AXES), *swept_keys(results)])
                what = "no" if panel.show else "neither an axis nor a"
                raise ParameterError(f"{where}.{axis}", f"'{name}' is {what} swept key; {fix}")
            keys.append(key)
        return tuple(keys)

    @cached_property
    def _curves(self) -> dict[tuple[str, str], Any]:
        """The rows of curves.csv, by case and method."""
        return dict(iter(self.results.curves.groupby(["case", "method"], sort=False)))

    @cached_property
    def _points(self) -> dict[tuple[str, str], Array]:
        return read_points(self.results.folder)

    def panel_groups(self) -> list[PanelGroup]:
        """The panels, each as a function that draws it, under the headings of their groups.

        Panels whose groups have the same title stand together. One against a key of the problem spans the cases.
        """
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
                elif key:
                    panels.plots.append(partial(draw_sweep, shown, key[0]))
                else:
                    panels.plots.append(partial(draw_curves, shown, self._curves))
        return list(found.values())

    def _final(self, group: LineGroup) -> tuple[Array | None, dict[str, Array]]:
        """The known solution, if any, and each line's final x in the trial that pictures show."""
        firsts = {name: line.series[0] for name, line in group.lines.items()}
        truth = self._points.get((next(iter(firsts.values())).case, TRUTH))
        return truth, {name: self._points[series.case, series.method] for name, series in firsts.items()}

    def _images(self, group: LineGroup) -> Iterator[Callable[[Axes], None]]:
        """A function that draws an image for the known solution, and one for each line's final x."""
        truth, points = self._final(group)
        if truth is None:
            sound = [points[name] for name, line in group.lines.items() if not has_diverged(line)]
            scale = np.nan_to_num(sound or list(points.values()))  # a diverged x would wash out all the others
        else:
            scale = truth
            yield partial(draw_image, truth, scale, self.labeller.renamed("truth") or "truth")
        for name, line in group.lines.items():
            yield partial(draw_image, points[name], scale, f"{line.text}\n{quality(line)}".strip())

    def legend(self) -> list[tuple[str, dict[str, Any]]]:
        """The text and the style of each entry of the legend."""
        if all(panel.show == "map" for panel in self.panels):
            return []
        entries = [(line.text, self.styles[name]) for name, line in self.lines.items()]
        if any(panel.bound for panel in self.panels):
            entries.append(("proved bound", BOUND_STYLE))
        if any(panel.show == "signal" for panel in self.panels) and any(method == TRUTH for _, method in self._points):
            entries.append((self.labeller.renamed("truth") or "truth", TRUTH_STYLE))
        return entries

    def subtitle(self) -> list[str]:
        """Sentences that say what the curves are, such as "Medians of 50 trials, with quartile bands"."""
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
        sentences = []
        if shows - {"signal", "image"}:
            sentences.append("One trial." if trials == 1 else f"{text}.")
        if shows & {"signal", "image"} and trials > 1:
            sentences.append(f"The recovered x is that of trial {SHOWN_TRIAL}.")
        return sentences

    def caveats(self) -> list[str]:
        """Sentences on where the methods in a panel were not measured in the same way."""
        found = []
        for panel, key in zip(self.panels, self.keys, strict=True):
            if panel.of_trials:
                measure = panel.of_trials
            elif not panel.show:
                measure = f"{panel.y} at 1 {panel.x}"  # curves are comparable if they are so at any one point
            else:
                continue
            lines = [line for group in self.groups[key] for line in group.lines.values()]
            shown = [replace(series, method=line.text) for line in lines for series in line.series]
            found += differences(shown, measure)
        return list(dict.fromkeys(found))
