"""The figures of the ranking's page."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from sbbp_cli.base.settings.presentation import Panel, Plot, Presentation, Style
from sbbp_cli.base.settings.stop_rules import goal_of
from sbbp_cli.compare.ranking import Contest
from sbbp_cli.compare.tables import best_sbbp, factor, mean_slowdowns
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.figures.axes import CUT_OFF
from sbbp_cli.report.figures.files import render_figure
from sbbp_cli.report.figures.groups import Line
from sbbp_cli.report.figures.labels import Labeller
from sbbp_cli.report.figures.layout import Margins, PanelGroup, lay_out
from sbbp_cli.report.figures.overviews import draw_profile, ratios_to_best
from sbbp_cli.report.figures.style import line_styles, rc_settings
from sbbp_cli.report.figures.styled import encoded
from sbbp_cli.store.folder import ResultFolder, presentation_of
from sbbp_cli.store.series.series import Series

LEADERS = 3  # whose curves a problem shows
PROFILED = 8
WORST = 100.0  # times the best time: the end of the scales
DPI = 120
KEY = (
    "Each cell has a method's median time over that of the fastest on the problem, and is darker the nearer the two "
    "are. Bold marks the first rank. A dash means that the median run did not reach the goal, and a blank that the "
    "method does not apply."
)
PLAIN = Labeller(Style(), set())


def _ratios(contests: Sequence[Contest]) -> dict[str, Any]:
    lines: dict[str, list[Series]] = {}
    for entry in (entry for contest in contests for entry in contest.entries):
        lines.setdefault(entry.method, []).append(entry.series)
    return ratios_to_best(lines, "seconds")


def prominent(contests: Sequence[Contest], own: Sequence[str]) -> list[str]:
    """The user's methods, the best SBBP, and those with the most area under their profile."""
    ratios = _ratios(contests)
    order = sorted(ratios, key=lambda name: np.log(ratios[name].clip(max=10)).mean())
    of_sbbp = {entry.method for contest in contests for entry in contest.entries if entry.series.how.is_sbbp}
    leading_sbbp = [name for name in order if name in of_sbbp][:1]
    return list(dict.fromkeys([*(name for name in own if name in ratios), *leading_sbbp, *order[:PROFILED]]))


def _figure(draw: Any, style: Style, margins: Margins) -> Figure:
    figure = Figure(dpi=DPI)
    lay_out(figure, style, [PanelGroup("", [draw])], margins)
    return figure


def profile(contests: Sequence[Contest], methods: Sequence[str]) -> dict[str, bytes]:
    """Its files, by name."""
    ratios = _ratios(contests)
    style = Style(width=6.4, height=3.6)
    with matplotlib.rc_context(rc_settings(style, contests[0].results.folder)):
        styles = line_styles({name: Line(name, name, name, 0) for name in methods}, style)
        draw = partial(draw_profile, {name: ratios[name] for name in methods}, styles, "seconds", 20.0)
        figure = _figure(
            draw, style, Margins(legend=[(PLAIN.plain(name), styles[name]) for name in methods], footer=lambda: CUT_OFF)
        )
        return {f"profile.{suffix}": encoded(figure, suffix) for suffix in ("png", "pdf")}


def slowdowns(contests: Sequence[Contest]) -> bytes:
    """Who wins where: each cell has a method's time over the best on one problem."""
    entered = (entry.method for contest in contests for entry in contest.entries)
    methods = list(dict.fromkeys([*mean_slowdowns(contests), *entered]))

    def draw(axes: Axes) -> None:
        ratios = np.full((len(methods), len(contests)), np.nan)
        for column, contest in enumerate(contests):
            for entry in contest.entries:
                row = methods.index(entry.method)
                if contest.winners() and entry.seconds.is_known:
                    ratios[row, column] = entry.seconds.most / contest.best
                ratio = ratios[row, column]
                look: dict[str, Any] = {"color": "white" if ratio < 6 else "black", "size": 9, "va": "center"}
                look["weight"] = "bold" if entry.seconds.is_bold else "normal"
                axes.text(column + 0.5, row + 0.55, "–" if np.isnan(ratio) else factor(ratio), ha="center", **look)
        axes.pcolormesh(ratios, cmap="Blues_r", norm=LogNorm(1, WORST), edgecolors="white")
        slanted: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
        axes.set_xticks(np.arange(len(contests)) + 0.5, [PLAIN.plain(each.name) for each in contests], **slanted)
        axes.set_yticks(np.arange(len(methods)) + 0.5, map(PLAIN.plain, methods))
        axes.set(ylim=(len(methods), 0))
        axes.tick_params(length=0)
        axes.grid(False)

    style = Style(width=min(2.2 + 0.5 * len(contests), 40), height=min(1.2 + 0.2 * len(methods), 20))
    with matplotlib.rc_context(rc_settings(style, contests[0].results.folder)):
        return encoded(_figure(draw, style, Margins(footer=lambda: KEY)), "png")


def curves(contest: Contest, own: Sequence[str]) -> bytes | None:
    """Of the leaders, the best SBBP and the user's methods. None if the study has no curve of the goal's metric."""
    metric, level = goal_of(contest.goals) or ("residual", 0.0)
    if metric not in contest.results.curves.metric.unique():
        return None
    names = [entry.method for entry in contest.entries]
    sbbp = best_sbbp(contest)
    ours = [sbbp.method] if sbbp else []
    shown = [name for name in names if name in (*names[:LEADERS], *ours, *own)]
    solved = [entry for entry in contest.entries if entry.method in shown and entry.seconds.is_known]
    longest = max((entry.seconds.most for entry in solved), default=0.0)
    rows = [entry.rows.most for entry in solved if entry.rows.is_known] or [0.0]
    floor = level if level > 0 else None
    panels = [
        # An iterate's time before the set-up is over says little, so the axis of time is linear.
        Panel(y=[metric], x="seconds", x_max=1.15 * longest or None, y_floor=floor),
        Panel(
            y=[metric], x="rows", log_x=True, x_min=min(rows) / 100 or None, x_max=2 * max(rows) or None, y_floor=floor
        ),
    ]
    style = Style(width=8, height=2.4, title=False, dpi=DPI)
    plot = Plot.model_construct(panels=panels, methods=shown, cases=[contest.name], style=style)
    return render_figure(Exhibit(contest.results), Presentation.model_construct(plot=plot), ["png"])["png"]


def winner_map(results: ResultFolder, without: Sequence[str] = ()) -> bytes:
    plot = presentation_of(results).plot
    methods = [name for name in results.summary.method.unique() if name not in without]
    style = plot.style.model_copy(update={"title": False, "width": 6.2, "height": 3.2, "dpi": DPI})
    plot = plot.model_copy(update={"methods": methods, "style": style})
    return render_figure(Exhibit(results), Presentation.model_construct(plot=plot), ["png"])["png"]
