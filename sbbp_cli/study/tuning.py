"""Choosing a method's parameters for each case, on trials that are never reported."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from sbbp_cli.base.errors import RunError, listed
from sbbp_cli.base.settings.stop_rules import goal_of, rough_measure
from sbbp_cli.report.folder.reading import Series
from sbbp_cli.report.folder.statistics import median
from sbbp_cli.report.folder.values import values_of
from sbbp_cli.study.cache_key import plugin_parts
from sbbp_cli.study.checkpoints import Checkpoints
from sbbp_cli.study.expansion import Plan, PlannedSeries
from sbbp_cli.study.grids import at_the_edge, neighbours
from sbbp_cli.study.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.sweep import label
from sbbp_cli.study.tables import trial_rows


class Score(NamedTuple):
    """Less is better, field by field. What is unknown counts at its worst."""

    failed: bool
    worst: float = math.inf  # the median of the measure
    rough: float = math.inf  # where no median run gets there: in a race, its time to the rough goal,
    final: float = math.inf  # and else its last value of the goal's metric
    measure: str = ""
    value: float = math.nan  # that median as tuning.csv shows it
    converged: int = 0


Scores = dict[PlannedSeries, Score]


class Tuned(NamedTuple):
    plan: Plan  # with each series' best candidate in its place
    table: pd.DataFrame  # tuning.csv
    remarks: list[str]


def tuning_trials(plan: Plan) -> range:
    return range(FIRST_TUNING_TRIAL, FIRST_TUNING_TRIAL + plan.config.tuning.trials)


class Search:
    """Tuning as far as the stored runs take it."""

    def __init__(self, plan: Plan, checkpoints: Checkpoints) -> None:
        self.plan = plan
        self.checkpoints = checkpoints
        self.attempted: set[str] = set()  # keys; such a value that lacks a trial has raised an error
        self._scores: Scores = {}

    def untried(self) -> dict[str, set[int]]:
        """The trials that come next, by key."""
        waiting = (each for series in self.plan.series.values() for each in self._climb(series)[1])
        return {each.key: self._lacks(each) for each in waiting}

    def _lacks(self, candidate: PlannedSeries) -> set[int]:
        return set(tuning_trials(self.plan)) - self.checkpoints.finished(candidate.key)

    def _climb(self, series: PlannedSeries) -> tuple[Scores, list[PlannedSeries]]:
        """The values that have been tried, and those that must be before it can go on."""
        scores: Scores = {}
        wanted = [] if series.earlier else series.firsts
        while wanted:
            if waiting := [each for each in wanted if each.key not in self.attempted and self._lacks(each)]:
                return scores, waiting
            for each in wanted:
                scores[each] = self._scores[each] = self._scores.get(each) or score(self.plan, each, self.checkpoints)
            wanted = [each for each in neighbours(series.candidates, _best(scores)) if each not in scores]
        return scores, []

    def result(self) -> Tuned:
        """Once nothing is untried."""
        plan = self.plan
        rows = []
        remarks: dict[str, list[str]] = {}
        cases = []
        for case in plan.cases:
            cases.append(replace(case, series=list(case.series)))
            for place, series in enumerate(case.series):
                if not series.candidates:
                    continue
                scores = self._climb(series)[0]
                best = _best(scores) if scores else series.firsts[0]
                if scores and scores[best].failed:
                    raise RunError(
                        f"{plan.config.name}: every value that was tried for '{series.label}' raised an error"
                    )
                chosen = cases[-1].series[place] = replace(best, candidates=series.candidates)
                names = {"case": case.label, "method": series.label}
                rows += [row | names for row in series.earlier]
                rows += [
                    names | _row(series, each, scores[each], each is best)
                    for each in series.candidates
                    if each in scores
                ]
                # A race's page shows how far each method got, and which values lie at an edge.
                if scores and (not plan.config.race or plugin_parts(series)):
                    for remark in _remarks(chosen, list(scores.values()), scores[best], not plan.config.race):
                        remarks.setdefault(f"'{series.label}': {remark}", []).append(case.label)
        texts = [f"{remark} ({listed(labels)})" for remark, labels in remarks.items()]
        return Tuned(replace(plan, cases=cases), pd.DataFrame(rows), texts)


def _best(scores: Scores) -> PlannedSeries:
    return min(scores, key=lambda each: scores[each][:4])


def _row(series: PlannedSeries, candidate: PlannedSeries, found: Score, is_chosen: bool) -> dict[str, Any]:
    numbers = {"measure": found.measure, "score": found.value, "converged": found.converged, "final": found.final}
    outcome = {"chosen": is_chosen, "failed": found.failed, "question": series.question}
    return {"values": label("", candidate.tuned)} | numbers | outcome | candidate.tuned


def score(plan: Plan, candidate: PlannedSeries, checkpoints: Checkpoints) -> Score:
    """A value with a trial that is not stored has raised an error."""
    stored = checkpoints.load(candidate.key, tuning_trials(plan))
    measure = plan.config.tuning.measure
    if len(stored) < plan.config.tuning.trials:
        return Score(failed=True, measure=measure)
    trials = trial_rows(plan, candidate, [run.record for run in stored], [run.setup for run in stored])
    if measure == "rows" and trials.rows.isna().all():  # a solver that does not count them
        measure = "iterations"
    series = Series(*candidate.pair, candidate.family, {}, trials, len(trials), candidate.rules)
    values = values_of(series, measure)
    worst = median(values.worst)
    goals = candidate.rules.get("goals", {}) if plan.config.race else {}
    metric, _ = goal_of(goals) or ("error" if trials.error.notna().all() else "residual", 0.0)
    final = median(values_of(series, metric).worst)
    rough = median(values_of(series, str(rough_measure(goals))).worst) if rough_measure(goals) else math.inf
    shown = -worst if values.higher_is_better else worst
    return Score(False, worst, rough, final, measure, shown, int((trials.status == "converged").sum()))


def _remarks(chosen: PlannedSeries, scores: list[Score], best: Score, of_edges: bool) -> Iterator[str]:
    taken = label("", chosen.tuned)
    ran = [each for each in scores if not each.failed]
    if best.worst == math.inf and not best.converged:
        yield f"in tuning no value converged, and `{best.measure}` is unknown for all, so {taken} is only a guess"
    elif len(ran) > 1 and all(each.worst == best.worst for each in ran):
        yield f"in tuning all values tie, so {taken} is as good as any"
    elif of_edges:
        for key in at_the_edge(chosen):
            yield f"tuning chose {key} = {chosen.tuned[key]}, which is at the edge of its grid; widen that if you can"
