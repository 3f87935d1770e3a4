"""Which series a figure shows, in which groups and lines, and with which look. It refuses what they cannot fill."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sbbp_cli.base.errors import ParameterError, suggest, warn
from sbbp_cli.base.settings.measures import AXES, METRICS
from sbbp_cli.base.settings.presentation import SHARE, Panel, Plot, Style, full_key
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.exhibit import Exhibit, of_method
from sbbp_cli.report.figures.groups import (
    ALL_CASES,
    MOST_GROUPS,
    MOST_LINES,
    Line,
    LineGroup,
    case_titles,
    grouped,
    titles_beside,
    within_limits,
)
from sbbp_cli.report.figures.labels import Labeller, digits_to_tell_apart, spellings
from sbbp_cli.report.figures.style import line_styles
from sbbp_cli.store.format.settings import numbers_that_differ
from sbbp_cli.store.series.series import Series

Along = tuple[str, ...]  # the parameters on a panel's axes


class Selection:
    """What one figure shows of an exhibit."""

    def __init__(self, exhibit: Exhibit, plot: Plot) -> None:
        self.exhibit = exhibit
        self.plot = plot
        digits = digits_to_tell_apart(value for series in exhibit.series for value in series.swept.values())
        self.labeller = Labeller(plot.style, exhibit.problem_kinds, digits)
        self.series = self._chosen()
        self.panels = plot.panels or [Panel(y=[metric]) for metric in exhibit.first.curves.metric.unique()]
        self.remarks: list[str] = []  # for the foot of the figure
        self.companions: list[str] = []  # parameters that change along an axis, beside the one that it names
        self._along = [self._parameters_of(number, panel) for number, panel in enumerate(self.panels)]
        self._groups: dict[Along, list[LineGroup]] = {}
        self.lines: dict[str, Line] = {}
        unfiltered: dict[str, Line] = {}
        for keys in dict.fromkeys(self._along):
            groups, companions = self._grouped(self.series, keys)
            self.companions += [key for key in companions if key not in self.companions]
            self._groups[keys], is_whole = within_limits(groups)
            if not is_whole:
                limit = f"shows only the first {MOST_GROUPS} groups and {MOST_LINES} methods"
                warn(f"the figure {limit}")
                self.remarks.append(f"This figure {limit}.")
            self.lines |= _lines_of(self._groups[keys])
            if plot.methods:
                cases = {series.case for series in self.series}
                unfiltered |= _lines_of(self._grouped([each for each in exhibit.series if each.case in cases], keys)[0])
        self.styles = line_styles(self.lines, plot.style, unfiltered, self._names_of_methods())
        self._require_known_labels()

    def cells(self) -> Iterator[tuple[Panel, Along, LineGroup]]:
        """Each panel with the parameters on its axes, once for each of its groups."""
        for panel, keys in zip(self.panels, self._along, strict=True):
            for group in self._groups[keys]:
                yield panel, keys, group

    def in_words(self, series: Series) -> Series:
        """The series with the texts that this figure has for its case and its method."""
        labeller = self.labeller
        swept = of_method(series.swept)
        family = series.family if series.method.startswith(series.family) else ""
        method = labeller.renamed(series.method) or labeller.swept(family, swept)
        return replace(series, case=labeller.label(series.case), method=method)

    def _chosen(self) -> list[Series]:
        """The series that `plot.methods` and `plot.cases` select. A swept method's label stands for all its values."""
        exhibit = self.exhibit
        families = [series.family for series in exhibit.series]
        for key, known in (("methods", [*exhibit.methods, *families]), ("cases", exhibit.cases)):
            for name in getattr(self.plot, key):
                if name not in known:
                    raise ParameterError(
                        f"plot.{key}", f"'{name}' is no {key[:-1]} here; {suggest(name, dict.fromkeys(known))}"
                    )
        methods = set(self.plot.methods or exhibit.methods)
        cases = set(self.plot.cases or exhibit.cases)
        chosen = [
            series for series in exhibit.series if series.case in cases and methods & {series.method, series.family}
        ]
        if not chosen:
            raise ParameterError("plot.methods", "none of them ran on `plot.cases`; name others")
        return chosen

    def _parameters_of(self, number: int, panel: Panel) -> Along:
        """The parameters on the axes of the panel with this number."""
        exhibit = self.exhibit
        where = f"plot.panels.{number}"
        if not (panel.is_swept or panel.show):
            for metric in filter(None, (*panel.y, panel.bound)):
                if metric not in exhibit.metrics:
                    raise ParameterError(where, f"curves.csv has no `{metric}`; add it to `metrics` and run the config")
        for measure in panel.of_trials:
            if measure not in self.series[0].trials:
                raise ParameterError(where, f"trials.csv has no `{measure}`; add it to `measures` and run the config")
        keys = [ALL_CASES] if panel.show == "profile" else []
        for axis, name in panel.swept_axes.items():
            key = full_key(name, exhibit.swept_keys) or full_key(name, self._listed_parameters())
            if key is None:
                fix = suggest(name, [*(() if panel.show else AXES), *exhibit.swept_keys, *self._listed_parameters()])
                reason = f"'{name}' is no axis, swept key or number in which the cases differ; {fix}"
                raise ParameterError(f"{where}.{axis}", reason)
            keys.append(key)
        return tuple(keys)

    def _listed_parameters(self) -> list[str]:
        """The numbers in which the problems of the chosen cases differ."""
        return numbers_that_differ([self.exhibit.problem(series) for series in self.series])

    def _grouped(self, chosen: Sequence[Series], keys: Along) -> tuple[list[LineGroup], list[str]]:
        """The groups of a panel with these parameters, and the further parameters that change along its axes."""
        of_problem = [key for key in keys if key.startswith("problem")]
        problems = {}
        if any(key not in series.swept for series in chosen for key in of_problem):  # the cases are listed
            problems = {series.case: self.exhibit.problem(series) for series in chosen}
            for case, problem in problems.items():
                for key in set(of_problem) - problem.keys():
                    raise ParameterError("plot.cases", f"the case '{case}' has no `{key}`; name the others here")
        if problems:
            titles, companions = titles_beside(problems, self.labeller, of_problem)
            chosen = [
                replace(each, swept=each.swept | {key: problems[each.case][key] for key in of_problem})
                for each in chosen
            ]
        else:
            titles, companions = case_titles(chosen, self.labeller, keys), []
        return grouped(chosen, self.labeller, self.plot.groups == "method", keys, titles), companions

    def _names_of_methods(self) -> set[str]:
        """The names by which a style may mean a line of any figure of the study."""
        names = set()
        for series in self.exhibit.series:
            names |= {series.method, series.family, series.method.removeprefix(f"{series.family}, ")}
        return set(map(canonical, names))

    def _require_known_labels(self) -> None:
        """Refuse a key of `plot.style.labels` that is no line, metric, column, parameter or value of this study."""
        if not self.plot.style.labels:
            return
        exhibit = self.exhibit
        known = {*self.lines, *METRICS, *AXES, *self.series[0].trials.columns, *exhibit.cases, SHARE, "family", "truth"}
        for series in exhibit.series:
            for key in (*series.swept, *exhibit.problem(series), *exhibit.method_keys(series)):
                known |= {key, key.rpartition(".")[2]}
            for value in series.swept.values():
                known |= {*spellings(value), replace(self.labeller, style=Style()).value(value)}
        known_keys = {canonical(name).removesuffix(".0") for name in known} | self._names_of_methods()
        unknown = self.plot.style.labels.keys() - known_keys
        if unknown:
            name = min(unknown)
            reason = f"'{name}' names nothing in the figure; {suggest(name, self.lines)}"
            raise ParameterError(f"plot.style.labels.{name}", reason)


def _lines_of(groups: Sequence[LineGroup]) -> dict[str, Line]:
    return {name: line for group in groups for name, line in group.lines.items()}
