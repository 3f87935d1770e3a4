"""From a result folder and its `plot` keys to a figure: groups of panels under one title and legend."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from sbbp_cli.errors import InputWarning, ParameterError, suggest
from sbbp_cli.folder.likeness import differences
from sbbp_cli.folder.points import SHOWN_TRIAL, TRUTH, read_points
from sbbp_cli.folder.presentation import Panel, Presentation, swept_key
from sbbp_cli.folder.results import Results, problem_kinds, swept_keys
from sbbp_cli.folder.statistics import Array
from sbbp_cli.measures import AXES, METRICS
from sbbp_cli.report.figures import pictures
from sbbp_cli.report.figures.curves import draw_curves
from sbbp_cli.report.figures.files import StyledFigure, encoded
from sbbp_cli.report.figures.groups import Group, grouped
from sbbp_cli.report.figures.layout import Block, Cell, Page
from sbbp_cli.report.figures.looks import line_styles, settings
from sbbp_cli.report.figures.sweeps import draw_sweep
from sbbp_cli.report.figures.wording import Wording, unescape
from sbbp_cli.validation import canonical

BOUND_STYLE = {"color": "0.3", "linestyle": ":"}


def render_figure(results: Results, presentation: Presentation, suffixes: Sequence[str]) -> dict[str, bytes]:
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        figure = build_figure(results, presentation)
        files = {suffix: encoded(figure, suffix) for suffix in suffixes}
    messages = {str(remark.message) for remark in remarks if remark.category is InputWarning}
    if any("missing from font" in str(remark.message) for remark in remarks):
        messages.add(f"{results.folder}: the figure's fonts lack some characters of its labels")
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=2)
    return files


def build_figure(results: Results, presentation: Presentation) -> Figure:
    """Raises ParameterError where `plot` asks for what the folder does not have."""
    style = presentation.plot.style
    with matplotlib.rc_context(rc := settings(style, results.folder)):
        contents = Contents(results, presentation)
        blocks, page = (blocks := contents.blocks()), Page(style, blocks)
        if style.title:
            page.add_text(
                contents.words.text(presentation.title or results.name if style.title is True else style.title), 1.14
            )
        elif len(blocks) == 1:
            blocks[0].heading = ""
        if any(block.plots for block in blocks):
            page.add_legend(contents.legend())
        page.add_blocks(blocks)
        page.add_text(
            " ".join([*(contents.footer() if style.title else []), *contents.differences()]), 0.86, color="0.3"
        )
        page.draw_on(figure := StyledFigure(rc, dpi=style.dpi))
        unescape(figure)
    return figure


class Contents:
    def __init__(self, results: Results, presentation: Presentation) -> None:
        self.results, self.plot = results, presentation.plot
        self.words = Wording(self.plot.style, problem_kinds(results))
        self.panels = self.plot.panels or [Panel(y=metric) for metric in results.curves.metric.unique()]
        self.keys = [self._swept_key(number, panel) for number, panel in enumerate(self.panels)]
        self.groups = {
            key: grouped(results, self.words, self.plot.groups == "method", key) for key in dict.fromkeys(self.keys)
        }
        self.lines = {
            name: line for groups in self.groups.values() for group in groups for name, line in group.lines.items()
        }
        self.styles = line_styles(self.lines, self.plot.style)
        cells = (
            str(cell) for key in ("case", "method", "family", *swept_keys(results)) for cell in results.summary[key]
        )
        keys = (name for key in swept_keys(results) for name in (key, key.rpartition(".")[2]))
        known = [*cells, *self.lines, *keys, *METRICS, *AXES, *results.trials.columns, "truth"]
        for name in self.plot.style.labels.keys() - {canonical(name).removesuffix(".0") for name in known}:
            raise ParameterError(
                f"plot.style.labels.{name}", f"'{name}' names nothing in the figure; {suggest(name, self.lines)}"
            )

    def _swept_key(self, number: int, panel: Panel) -> str | None:
        """Also makes sure that the folder has what the panel shows."""
        results, where = self.results, f"plot.panels.{number}"
        if not panel.is_swept:
            for metric in {panel.y, panel.bound} - {None, *results.curves.metric.unique()}:
                raise ParameterError(where, f"curves.csv has no `{metric}`; add it to `metrics` and run the config")
            if panel.x != "iterations" and panel.x not in results.curves:
                raise ParameterError(where, f"curves.csv has no {panel.x}; run the config again")
            return None
        if panel.y not in results.trials:
            raise ParameterError(where, f"trials.csv has no `{panel.y}`; add it to `measures` and run the config")
        if key := swept_key(panel.x, swept_keys(results)):
            return key
        fix = suggest(panel.x, [*AXES, *swept_keys(results)])
        raise ParameterError(f"{where}.x", f"'{panel.x}' is neither an axis nor a swept key; {fix}")

    @cached_property
    def _curves(self) -> dict[tuple[str, str], Any]:
        return dict(iter(self.results.curves.groupby(["case", "method"], sort=False)))

    @cached_property
    def _points(self) -> dict[tuple[str, str], Array]:
        return read_points(self.results.folder)

    def blocks(self) -> list[Block]:
        """Panels share a block where their groups have the same title; one against a key of the problem spans cases."""
        blocks: dict[str, Block] = {}
        for panel, key in zip(self.panels, self.keys, strict=True):
            for group in self.groups[key]:
                block = blocks.setdefault(group.title, Block(group.title))
                if panel.show == "image":
                    block.pictures += self._images(group)
                else:
                    block.plots.append(self._plot(panel, key, group))
        return list(blocks.values())

    def _plot(self, panel: Panel, key: str | None, group: Group) -> Cell:
        shared: dict[str, Any] = {
            "group": group,
            "styles": self.styles,
            "words": self.words,
            "statistic": self.plot.statistic,
        }
        if key:
            return Cell(partial(draw_sweep, panel=panel, key=key, **shared), self.words.axis(str(panel.y), of_run=True))
        if panel.y:
            return Cell(partial(draw_curves, panel=panel, curves=self._curves, **shared), self.words.axis(panel.y))

        def draw(axes: Any) -> None:
            pictures.draw_signal(axes, *self._final(group), self.styles)
            axes.set_xlabel("$j$")

        return Cell(draw, "$x_j$")

    def _final(self, group: Group) -> tuple[Array | None, dict[str, Array]]:
        firsts = {name: line.series[0] for name, line in group.lines.items()}
        truth = self._points.get((next(iter(firsts.values())).case, TRUTH))
        return truth, {name: self._points[series.case, series.method] for name, series in firsts.items()}

    def _images(self, group: Group) -> Iterator[Cell]:
        truth, points = self._final(group)
        captioned = [
            (f"{group.lines[name].text}\n{pictures.quality(group.lines[name])}".strip(), x)
            for name, x in points.items()
        ]
        scale = np.array(list(points.values())) if truth is None else truth
        for caption, x in [(self.words.renamed("truth") or "truth", truth), *captioned]:
            if x is not None and x.ndim == 1:
                if round(x.size**0.5) ** 2 != x.size:
                    raise ParameterError(
                        "plot.panels", "x is no picture; give the problem a `shape`, or show the signal"
                    )
                x = x.reshape(round(x.size**0.5), -1)
            if x is not None:
                yield Cell(partial(pictures.draw_image, image=x, scale=scale), caption, x.shape[0] / x.shape[1])

    def legend(self) -> list[tuple[str, dict[str, Any]]]:
        entries = [(line.text, self.styles[name]) for name, line in self.lines.items()]
        if any(panel.bound for panel in self.panels):
            entries.append(("proved bound", BOUND_STYLE))
        if any(panel.show == "signal" for panel in self.panels) and any(method == TRUTH for _, method in self._points):
            entries.append((self.words.renamed("truth") or "truth", pictures.TRUTH_STYLE))
        return entries

    def footer(self) -> list[str]:
        summary, plots = self.results.summary, [panel for panel in self.panels if panel.y]
        trials, is_median = int(summary.trials.max()), self.plot.statistic == "median"
        spreads = {"95% intervals" if panel.is_swept else "quartile bands": 0 for panel in plots if is_median}
        if trials < 6:  # too few for an interval
            spreads.pop("95% intervals", None)
        spread = f"{self.plot.statistic.title()}s of {trials} trials" + f", with {' or '.join(spreads)}" * bool(spreads)
        sentences = ["One trial" if trials == 1 else spread] if plots else []
        if len(plots) < len(self.panels) and trials > 1:
            sentences.append(f"The recovered x is that of trial {SHOWN_TRIAL}")
        return [f"{sentence}." for sentence in sentences]

    def differences(self) -> list[str]:
        """They stand below the figure even without its title, since its curves would otherwise mislead."""
        found: dict[str, None] = {}
        for panel, key in zip(self.panels, self.keys, strict=True):
            lines = (line for group in self.groups[key] for line in group.lines.values())
            shown = [replace(series, method=line.text) for line in lines for series in line.series]
            if panel.y:
                found |= dict.fromkeys(differences(shown, panel.y if key else f"{panel.y} at 1 {panel.x}"))
        return list(found)
