"""Choosing a method's parameters for each case, on trials that are never reported."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from sbbp_cli.base.errors import RunError, listed
from sbbp_cli.base.settings.stop_rules import goal_of, rough_measure
from sbbp_cli.store.jobs.checkpoints import Checkpoints
from sbbp_cli.store.series.statistics import median
from sbbp_cli.store.series.values import values_of
from sbbp_cli.store.tables import as_series, trial_rows
from sbbp_cli.study.planning.cache_key import plugin_parts
from sbbp_cli.study.planning.checks import described
from sbbp_cli.study.planning.grids import at_the_edge, neighbours
from sbbp_cli.study.planning.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.planning.plan import Plan, PlannedSeries
from sbbp_cli.study.planning.sweep import label


class Score(NamedTuple):
    """How well one combination of values did in tuning. What is unknown counts at its worst."""

    failed: bool  # one of its runs raised an error
    worst: float = math.inf  # the median of the measure, negated if higher is better
    rough: float = math.inf  # in a race, its median time to a rough goal
    final: float = math.inf  # its median last value of the goal's metric
    measure: str = ""
    value: float = math.nan  # the median of the measure, as tuning.csv shows it
    converged: int = 0

    @property
    def rank(self) -> tuple[bool, float, float, float]:
        """Less is better. Each later field only breaks ties, as where no value reaches the goal."""
        return self.failed, self.worst, self.rough, self.final


Scores = dict[PlannedSeries, Score]


class Tuned(NamedTuple):
    """The outcome of tuning."""

    plan: Plan  # with each series' best candidate in its place
    table: pd.DataFrame  # tuning.csv
    remarks: list[str]


def tuning_trials(plan: Plan) -> range:
    """The numbers of the trials that values are tried on. No reported trial has one of them."""
    return range(FIRST_TUNING_TRIAL, FIRST_TUNING_TRIAL + plan.config.tuning.trials)


class Tuner:
    """Tuning as far as the stored runs take it. It runs nothing itself, and says which runs it needs next."""

    def __init__(self, plan: Plan, checkpoints: Checkpoints) -> None:
        self.plan = plan
        self.checkpoints = checkpoints
        self.attempted: set[str] = set()  # keys that have been run; one that still lacks a trial has raised an error
        self._scores: Scores = {}

    def untried(self) -> dict[str, set[int]]:
        """The trials that must be run before tuning can go on, by key. Once it is empty, `result` is ready."""
        needed = {}
        for series in self.plan.series.values():
            _, waiting = self._climb(series)
            for candidate in waiting:
                needed[candidate.key] = self._lacks(candidate)
        return needed

    def _lacks(self, candidate: PlannedSeries) -> set[int]:
        """The tuning trials of a candidate that are not stored."""
        return set(tuning_trials(self.plan)) - self.checkpoints.finished(candidate.key)

    def _climb(self, series: PlannedSeries) -> tuple[Scores, list[PlannedSeries]]:
        """Score the first candidates, then the neighbours of the best so far, until those are all scored.

        Returns the scores so far, and the candidates that must be run before the climb can go on.
        """
        scores: Scores = {}
        if series.earlier:  # an earlier tuning.csv has the answer
            return scores, []
        wanted = series.firsts
        while wanted:
            waiting = [each for each in wanted if each.key not in self.attempted and self._lacks(each)]
            if waiting:
                return scores, waiting
            for candidate in wanted:
                if candidate not in self._scores:
                    self._scores[candidate] = score(self.plan, candidate, self.checkpoints)
                scores[candidate] = self._scores[candidate]
            wanted = [each for each in neighbours(series.candidates, _best(scores)) if each not in scores]
        return scores, []

    def chosen_key(self, series: PlannedSeries) -> str:
        """The key of the runs that the series will report; empty while its tuning is not finished."""
        if not series.candidates:
            return series.key
        scores, waiting = self._climb(series)
        if waiting:
            return ""
        return (_best(scores) if scores else series.firsts[0]).key

    def result(self) -> Tuned:
        """Choose each series' best candidate. Raises RunError if all values of a method have raised errors."""
        plan = self.plan
        rows = []
        remarks: dict[str, list[str]] = {}  # each with the cases that it is true of
        cases = [replace(case, series=list(case.series)) for case in plan.cases]
        for case in cases:
            for place, series in enumerate(case.series):
                if not series.candidates:
                    continue
                scores, _ = self._climb(series)
                best = _best(scores) if scores else series.firsts[0]
                if scores and scores[best].failed:
                    name = plan.config.name
                    raise RunError(f"{name}: every value that was tried for '{series.label}' raised an error")
                chosen = described(plan, best)
                how = replace(chosen.how, tuned=len(series.candidates))
                case.series[place] = replace(chosen, candidates=series.candidates, how=how)
                rows += _rows(series, scores, best)
                # A race's page shows how far each built-in method got, and which values lie at an edge.
                if scores and (not plan.config.race or plugin_parts(series)):
                    for remark in _remarks(case.series[place], scores, scores[best], of_edges=not plan.config.race):
                        remarks.setdefault(f"'{series.label}': {remark}", []).append(case.label)
        texts = [f"{remark} ({listed(labels)})" for remark, labels in remarks.items()]
        return Tuned(replace(plan, cases=cases), pd.DataFrame(rows), texts)


def _best(scores: Scores) -> PlannedSeries:
    return min(scores, key=lambda candidate: scores[candidate].rank)


def _rows(series: PlannedSeries, scores: Scores, best: PlannedSeries) -> list[dict[str, Any]]:
    """The series' rows of tuning.csv: those of the earlier file that it reuses, or one for each scored candidate."""
    names = {"case": series.case.label, "method": series.label}
    rows = [row | names for row in series.earlier]
    for candidate in series.candidates:
        if candidate in scores:
            found = scores[candidate]
            row = {
                "values": label("", candidate.tuned),
                "measure": found.measure,
                "score": found.value,
                "converged": found.converged,
                "final": found.final,
                "chosen": candidate is best,
                "failed": found.failed,
                "question": series.question,
            }
            rows.append(names | row | candidate.tuned)
    return rows


def score(plan: Plan, candidate: PlannedSeries, checkpoints: Checkpoints) -> Score:
    """Score a candidate by its stored tuning trials. If one is missing, that run has raised an error."""
    stored = checkpoints.load(candidate.key, tuning_trials(plan))
    measure = plan.config.tuning.measure
    if len(stored) < plan.config.tuning.trials:
        return Score(failed=True, measure=measure)
    outline = plan.outline_of(candidate)
    trials = trial_rows(outline, stored, plan.measures)
    series = as_series(outline, trials)
    if measure == "rows" and trials.rows.isna().all():  # a solver that does not count them
        measure = "iterations"
    values = values_of(series, measure)
    worst = median(values.worst)

    metric = "error" if trials.error.notna().all() else "residual"
    rough = math.inf
    if plan.config.race:
        metric, _ = goal_of(series.goals) or (metric, 0.0)
        if rough_measure(series.goals):
            rough = median(values_of(series, str(rough_measure(series.goals))).worst)
    final = median(values_of(series, metric).worst)
    shown = -worst if values.higher_is_better else worst
    return Score(False, worst, rough, final, measure, shown, int(series.reached.sum()))


def _remarks(chosen: PlannedSeries, scores: Scores, best: Score, of_edges: bool) -> Iterator[str]:
    """Warnings that the chosen values are a guess, are no better than the others, or lie at the edge of their grid."""
    taken = label("", chosen.tuned)
    ran = [each for each in scores.values() if not each.failed]
    if best.worst == math.inf and not best.converged:
        yield f"in tuning no value converged, and `{best.measure}` is unknown for all, so {taken} is only a guess"
    elif len(ran) > 1 and all(each.worst == best.worst for each in ran):
        yield f"in tuning all values tie, so {taken} is as good as any"
    elif of_edges:
        for key in at_the_edge(chosen):
            yield f"tuning chose {key} = {chosen.tuned[key]}, which is at the edge of its grid; widen that if you can"
