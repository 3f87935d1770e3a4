"""What one figure or table is drawn from: the series of one study, or of several side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.store.folder import ResultFolder, problem_kinds, swept_keys
from sbbp_cli.store.format.points import TRUTH, read_points
from sbbp_cli.store.format.settings import Keys, read_settings
from sbbp_cli.store.series.series import Series, all_series, by_case
from sbbp_cli.store.series.statistics import Array


class Origin(NamedTuple):
    """Where a series is stored, under the labels that it has there."""

    results: ResultFolder
    case: str
    method: str


class Exhibit:
    """The series of some result folders, without the trials that settle claims.

    A later study's case that has the problem of an earlier one's joins it. A method's label that two studies have gets
    its study's name.
    """

    def __init__(self, *folders: ResultFolder, planned_trials: int | None = None) -> None:
        """`planned_trials` is the study's number of trials, if the folder has only the first few."""
        self.folders = folders
        self.first = folders[0]
        self.planned_trials = planned_trials
        self._origins: dict[tuple[str, str], Origin] = {}  # by the labels that a series has here
        self._settings = cache(lambda results: read_settings(results.folder))
        self._points = cache(lambda results: read_points(results.folder))
        self._curves = cache(lambda results: results.curves.groupby(["case", "method"], sort=False))

    @cached_property
    def series(self) -> list[Series]:
        """All series, case by case. Raises InputError if a study has no case in common with those before it."""
        studies = [[series.without_extras for series in all_series(results)] for results in self.folders]
        shared = Counter(family for study in studies for family in {series.family for series in study})
        measures = dict.fromkeys(name for results in self.folders for name in results.trials)
        found: list[Series] = []
        for results, study in zip(self.folders, studies, strict=True):
            twins = self._twins(results, by_case(study), by_case(found))
            taken = {series.case for series in found}
            lacking = dict.fromkeys([name for name in measures if name not in results.trials], np.nan)
            for stored in study:
                series = replace(stored, trials=stored.trials.assign(**lacking)) if lacking else stored
                if series.case in twins:
                    series = _in_case_of(twins[series.case], series)
                elif series.case in taken:
                    series = replace(series, case=f"{series.case} ({self._name_of(results)})")
                if shared[series.family] > 1:
                    series = _of_study(self._name_of(results), series)
                self._origins[series.case, series.method] = Origin(results, stored.case, stored.method)
                found.append(series)
        return [series for of_case in by_case(found).values() for series in of_case]

    def _name_of(self, results: ResultFolder) -> str:
        """A study's name, or its folder's path if another study has that name."""
        is_unique = [each.name for each in self.folders].count(results.name) == 1
        return results.name if is_unique else str(results.folder)

    def _twins(
        self, results: ResultFolder, own: dict[str, list[Series]], earlier: dict[str, list[Series]]
    ) -> dict[str, Series]:
        """For each of a study's `own` cases that has the problem of an `earlier` case, one series of that."""
        twins: dict[str, Series] = {}
        if not earlier:
            return twins
        by_problem: dict[str, list[Series]] = {}
        for first, *_ in earlier.values():
            for mark in _marks_of_problem(first, self.problem(first)):
                by_problem.setdefault(mark, []).append(first)
        joined: set[Series] = set()
        for case, (first, *_) in own.items():
            marks = _marks_of_problem(first, self._settings(results).cases.get(case, {}))
            alike = [each for mark in marks for each in by_problem.get(mark, []) if each not in joined]
            if alike:  # cases that differ only in their stop rules are told apart by their labels
                twins[case] = max(alike, key=lambda each: each.case == case)
                joined.add(twins[case])
        if not twins:
            raise InputError(
                f"{results.folder}: has no case with the same problem as a case of {self.first.folder}; give the "
                "studies one `problem`, or draw them apart"
            )
        return twins

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys(series.case for series in self.series))

    @property
    def methods(self) -> list[str]:
        """The labels of all methods, study by study."""
        labels = [(self.folders.index(self.origin(series).results), series.method) for series in self.series]
        return [method for _, method in sorted(dict.fromkeys(labels), key=lambda label: label[0])]

    @property
    def swept_keys(self) -> list[str]:
        return list(dict.fromkeys(key for results in self.folders for key in swept_keys(results)))

    @property
    def problem_kinds(self) -> set[str]:
        return set().union(*map(problem_kinds, self.folders))

    @property
    def metrics(self) -> list[str]:
        """The metrics that some study has curves of."""
        return list(dict.fromkeys(name for results in self.folders for name in results.curves.metric.unique()))

    @property
    def trials(self) -> str:
        """The number of trials in words, such as "50" or "10 to 50"."""
        counts = [series.own for series in self.series]
        return " to ".join(map(str, sorted({min(counts), max(counts)})))

    def origin(self, series: Series) -> Origin:
        return self._origins[series.case, series.method]

    def curves(self, series: Series) -> pd.DataFrame:
        """The series' rows of curves.csv."""
        results, case, method = self.origin(series)
        return self._curves(results).get_group((case, method)).sort_values("iteration", kind="stable")

    def final_x(self, series: Series) -> Array:
        """The series' last iterate in the trial that pictures show."""
        results, case, method = self.origin(series)
        return self._points(results)[case, method]

    def truth(self, series: Series) -> Array | None:
        """The known solution of that trial, if there is one."""
        results, case, _ = self.origin(series)
        return self._points(results).get((case, TRUTH))

    def problem(self, series: Series) -> Keys:
        """The parameters of the series' problem, under keys such as `problem.m`."""
        results, case, _ = self.origin(series)
        return self._settings(results).cases.get(case, {})

    def method_keys(self, series: Series) -> Keys:
        """The keys of the series' method, with its defaults and its tuned values."""
        results, case, method = self.origin(series)
        return series.swept | self._settings(results).methods.get((case, method), {})

    def adapted(self, presentation: Presentation) -> Presentation:
        """The first study's presentation, made to name its methods by the labels that they have here.

        If its `plot.methods` names no other study's method, those are all drawn.
        """
        if len(self.folders) == 1:
            return presentation
        new: dict[str, str] = {}
        others = []
        for series in self.series:
            results, _, method = self.origin(series)
            if results is not self.first:
                others.append(series.method)
            elif series.method != method:
                new |= {
                    method: series.method,
                    series.family.removesuffix(f" ({self._name_of(results)})"): series.family,
                }
        new_keys = {canonical(old): canonical(label) for old, label in new.items()}
        style: dict[str, Any] = {}
        for key, given in presentation.plot.style:
            if isinstance(given, dict):
                style[key] = {new_keys.get(name, name): value for name, value in given.items()}
        methods = [new.get(name, name) for name in presentation.plot.methods]
        if methods and set(methods).isdisjoint(others):
            methods += others
        plot = {"methods": methods, "style": presentation.plot.style.model_copy(update=style)}
        update: dict[str, Any] = {"plot": presentation.plot.model_copy(update=plot)}
        if presentation.table and presentation.table.baseline in new:
            update["table"] = presentation.table.model_copy(update={"baseline": new[presentation.table.baseline]})
        return presentation.model_copy(update=update)


def _marks_of_problem(series: Series, parameters: Keys) -> list[str]:
    """Texts of which two series share one if they ran on the same problem, whatever their seeds."""
    marks = []
    if series.how.instances:
        marks.append(series.how.instances.partition(" ")[2])
    if parameters and parameters.keys().isdisjoint(("problem.path", "problem.image")):  # a file counts by its contents
        marks.append(repr(sorted(parameters.items())))
    return marks


def _in_case_of(twin: Series, series: Series) -> Series:
    """The series as one of its twin's case, whose label and swept values it takes."""
    of_case = {key: value for key, value in twin.swept.items() if key.startswith("problem")}
    return replace(series, case=twin.case, swept=of_case | of_method(series.swept))


def _of_study(study: str, series: Series) -> Series:
    """The series with its study's name in its label, before any swept values."""
    family = f"{series.family} ({study})"
    values = series.method.removeprefix(series.family).removeprefix(", ")
    return replace(series, family=family, method=", ".join(filter(None, [family, values])))


def of_method(swept: Keys) -> Keys:
    """Those swept values that are a method's, and not its problem's."""
    return {key: value for key, value in swept.items() if not key.startswith("problem")}


def first_trials(everything: Sequence[Series]) -> list[Series]:
    """The series, each with just as many trials as all of its case have."""
    fewest = {case: min(len(each.trials) for each in group) for case, group in by_case(everything).items()}
    return [replace(series, trials=series.trials[: fewest[series.case]]) for series in everything]
