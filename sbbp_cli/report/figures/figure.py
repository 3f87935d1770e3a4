"""From stored series and the keys of `plot` to a figure: groups of panels under one title and legend."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.presentation import SHARE, Panel, Presentation
from sbbp_cli.report.breakdowns import breakdowns, mark_of
from sbbp_cli.report.exhibit import Exhibit, first_trials
from sbbp_cli.report.figures.axes import CUT_OFF, Shown, dashes_of
from sbbp_cli.report.figures.curves import draw_curves
from sbbp_cli.report.figures.groups import LineGroup
from sbbp_cli.report.figures.labels import unescape
from sbbp_cli.report.figures.layout import Margins, PanelGroup, lay_out
from sbbp_cli.report.figures.overviews import draw_map, draw_profile, draw_winners, ratios_to_best
from sbbp_cli.report.figures.pictures import TRUTH_STYLE, draw_image, draw_signal, has_diverged, quality
from sbbp_cli.report.figures.selection import Selection
from sbbp_cli.report.figures.style import rc_settings
from sbbp_cli.report.figures.styled import StyledFigure
from sbbp_cli.report.figures.sweeps import draw_sweep
from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.series.comparability import differences
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array

NEUTRAL = "0.3"  # the colour in the legend of what all methods have, such as a bound
FEWEST_FOR_AN_INTERVAL = 6  # trials


def build_figure(exhibit: Exhibit, presentation: Presentation) -> Figure:
    """The figure of these series. Raises ParameterError where `plot` asks for what they do not have."""
    presentation = exhibit.adapted(presentation)
    style = presentation.plot.style
    settings = rc_settings(style, exhibit.first.folder)
    with matplotlib.rc_context(settings):
        selection = Selection(exhibit, presentation.plot)
        groups = _panel_groups(selection)
        sentences = _subtitle(selection)
        if len(groups) == 1 and groups[0].heading:
            sentences.insert(0, f"{groups[0].heading}.")
            groups[0].heading = ""
        title = subtitle = ""
        if style.title is not False:
            words = style.title if isinstance(style.title, str) else presentation.heading(exhibit.first.name)
            title = selection.labeller.text(words)
            subtitle = " ".join(sentences)
        legend = _legend(selection) if any(group.plots for group in groups) else []
        figure = StyledFigure(settings, dpi=style.dpi)
        footer = partial(_footer, selection, presentation.stamp, figure)
        below_title = lay_out(figure, style, groups, Margins(title, subtitle, legend, footer))
        if style.title is None:
            figure.printed = Bbox.from_bounds(0, 0, figure.get_figwidth(), below_title)
        unescape(figure)
    return figure


def _panel_groups(selection: Selection) -> list[PanelGroup]:
    """The panels, each as a function that draws it, under the headings of their groups.

    Panels whose groups have the same title stand together. One against a parameter of the problem spans the cases.
    """
    plot = selection.plot
    exhibit = selection.exhibit
    found: dict[str, PanelGroup] = {}
    for panel, keys, group in selection.cells():
        panels = found.setdefault(group.title, PanelGroup(group.title))
        shown = Shown(panel, group, selection.styles, selection.labeller, plot.statistic, plot.bands, selection.remarks)
        if panel.show == "image":
            panels.pictures += _images(selection, group)
        elif panel.show == "signal":
            panels.plots.append(partial(draw_signal, shown, *_final(exhibit, group)))
        elif panel.show == "profile":
            panels.plots.append(partial(draw_profile, _ratios(shown), selection.styles, panel.measure, panel.x_max))
        elif panel.show == "map" and panel.value == "winner":
            panels.plots.append(partial(draw_winners, shown, keys))
        elif panel.show == "map":
            panels.plots += [partial(draw_map, shown, keys, line) for line in group.lines.values()]
        elif keys:
            panels.plots.append(partial(draw_sweep, shown, keys[0]))
        else:
            panels.plots.append(partial(draw_curves, shown, exhibit))
    return list(found.values())


def _ratios(shown: Shown) -> dict[str, Array]:
    """What a profile draws, on the trials that all methods of a case have."""
    lines = shown.group.lines
    named = first_trials([replace(series, method=name) for name, line in lines.items() for series in line.series])
    by_line: dict[str, list[Series]] = {name: [] for name in lines}
    for series in named:
        by_line[series.method].append(series)
    if len(set(map(len, by_line.values()))) > 1:
        shown.remarks.append("A case that a method did not run on counts as one that it did not solve.")
    return ratios_to_best(by_line, shown.panel.measure)


def _final(exhibit: Exhibit, group: LineGroup) -> tuple[Array | None, dict[str, Array]]:
    """The known solution, if any, and each line's final x in the trial that pictures show."""
    firsts = {name: line.series[0] for name, line in group.lines.items()}
    return exhibit.truth(next(iter(firsts.values()))), {name: exhibit.final_x(each) for name, each in firsts.items()}


def _images(selection: Selection, group: LineGroup) -> Iterator[Callable[[Axes], None]]:
    """A function that draws an image for the known solution, and one for each line's final x."""
    truth, points = _final(selection.exhibit, group)
    if truth is None:
        sound = [points[name] for name, line in group.lines.items() if not has_diverged(line)]
        scale = np.nan_to_num(sound or list(points.values()))  # a diverged x would wash out all the others
    else:
        scale = truth
        yield partial(draw_image, truth, scale, selection.labeller.renamed("truth") or "truth")
    for name, line in group.lines.items():
        yield partial(draw_image, points[name], scale, f"{line.text}{mark_of(line.series)}\n{quality(line)}".strip())


def _legend(selection: Selection) -> list[tuple[str, dict[str, Any]]]:
    """The text and the look of each entry of the legend."""
    labeller = selection.labeller
    panels = selection.panels
    if all(panel.show == "map" for panel in panels):
        return []
    shown: dict[str, list[Series]] = {name: [] for name in selection.lines}
    with_markers = set()  # a method that lacks a panel's parameter is a bare level there
    for panel, keys, group in selection.cells():
        for name, line in group.lines.items():
            shown[name] += line.series
            if not panel.is_swept or keys[0] in line.series[0].swept:
                with_markers.add(name)
    entries = []
    for name, line in selection.lines.items():
        look = selection.styles[name] | ({} if name in with_markers else {"marker": "none"})
        if all(len(panel.y) > 1 for panel in panels):
            look["linestyle"] = "-"
        entries.append((line.text + mark_of(shown[name]), look))
    for panel in (panel for panel in panels if len(panel.y) > 1):
        for place, name in enumerate(panel.y):
            entry = (labeller.axis(name, of_run=panel.is_swept), dashes_of(panel, place) | {"color": NEUTRAL})
            if entry not in entries:
                entries.append(entry)
    if any(panel.bound for panel in panels):
        entries.append(("proved bound", {"color": NEUTRAL, "linestyle": ":"}))
    has_signal = any(panel.show == "signal" for panel in panels)
    if has_signal and any(selection.exhibit.truth(series) is not None for series in selection.series):
        entries.append((labeller.renamed("truth") or "truth", TRUTH_STYLE))
    return entries


def _subtitle(selection: Selection) -> list[str]:
    """Sentences that say what the curves are, such as "Medians of 50 trials, with quartile bands"."""
    plot = selection.plot
    trials = selection.exhibit.trials
    plots = [panel for panel in selection.panels if not panel.show]
    statistics = [panel for panel in plots if panel.y != [SHARE]]
    spreads = []
    if plot.statistic == "median":
        if plot.bands and any(not panel.is_swept for panel in statistics):
            spreads.append("quartile bands")
        has_enough = max(series.own for series in selection.series) >= FEWEST_FOR_AN_INTERVAL
        if has_enough and any(panel.is_swept for panel in statistics):
            spreads.append("95% intervals")
    if len(statistics) < len(plots):
        spreads.append("95% intervals")
    text = f"{trials} trials of each case"
    if statistics or any(panel.show == "map" and panel.of_trials for panel in selection.panels):
        text = f"{plot.statistic.title()}s of {trials} trials"
    if spreads:
        text += f", with {' or '.join(dict.fromkeys(spreads))}"
    shows = {panel.show for panel in selection.panels}
    sentences = []
    if shows - {"signal", "image"}:
        sentences.append("One trial." if trials == "1" else f"{text}.")
    if shows & {"signal", "image"} and trials != "1":
        sentences.append(f"The recovered x is that of trial {SHOWN_TRIAL}.")
    companions = list(map(selection.labeller.key, selection.companions))
    if companions:
        sentences.append(f"The cases also differ in {listed(companions)}.")
    return sentences


def _footer(selection: Selection, stamp: str, figure: Figure) -> str:
    """What stands below the figure even if it has no title, since it would otherwise mislead."""
    exhibit = selection.exhibit
    sentences = [selection.labeller.plain(stamp)]
    if exhibit.planned_trials:
        sentences.insert(0, f"Unfinished: {exhibit.trials} of {exhibit.planned_trials} trials.")
    in_words: dict[tuple[str, str], Series] = {}  # each series that is drawn, under the texts that it has here
    for panel, _, group in selection.cells():
        shown = [replace(series, method=line.text) for line in group.lines.values() for series in line.series]
        for measure in _compared_in(panel):
            sentences += differences(shown, measure)
        for line in group.lines.values():
            for series in line.series:
                in_words.setdefault((series.case, series.method), selection.in_words(series))
    sentences += breakdowns(list(in_words.values()))
    if any(line.get_gid() == "edge" for axes in figure.axes for line in axes.lines):
        sentences.append(CUT_OFF)
    return " ".join(dict.fromkeys(filter(None, [*sentences, *selection.remarks]))).replace("`", "")


def _compared_in(panel: Panel) -> list[str]:
    """The measures in which a panel sets its series against one another."""
    if SHARE in panel.y or (panel.show == "map" and panel.value == SHARE):
        return ["iterations"]
    if panel.of_trials or panel.show:
        return panel.of_trials
    return [f"{metric} at 1 {panel.x}" for metric in panel.y]  # curves are comparable if they are so at any one point
