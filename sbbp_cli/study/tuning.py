"""Choosing a method's parameters for each case, on trials that are never reported."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from sbbp_cli.base.errors import RunError, listed
from sbbp_cli.report.folder.reading import Series
from sbbp_cli.report.folder.statistics import median
from sbbp_cli.report.folder.values import values_of
from sbbp_cli.study.checkpoints import Checkpoints
from sbbp_cli.study.expansion import Plan, PlannedSeries
from sbbp_cli.study.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.sweep import label
from sbbp_cli.study.tables import trial_rows


class Score(NamedTuple):
    """Less is better, field by field. What is unknown counts at its worst."""

    failed: bool
    worst: float = math.inf  # the median of the measure
    final: float = math.inf  # the last error or residual, which decides where no median run gets there
    measure: str = ""
    value: float = math.nan  # that median as tuning.csv shows it
    converged: int = 0


class Tuned(NamedTuple):
    plan: Plan  # with each series' best candidate in its place
    table: pd.DataFrame  # tuning.csv
    remarks: list[str]


def tuning_trials(plan: Plan) -> range:
    return range(FIRST_TUNING_TRIAL, FIRST_TUNING_TRIAL + plan.config.tuning.trials)


def tuned(plan: Plan, checkpoints: Checkpoints) -> Tuned:
    rows = []
    remarks: dict[str, list[str]] = {}
    cases = []
    for case in plan.cases:
        cases.append(replace(case, series=list(case.series)))
        for place, series in enumerate(case.series):
            if not series.candidates:
                continue
            scores = [score(plan, candidate, checkpoints) for candidate in series.candidates]
            best = min(range(len(scores)), key=lambda i: scores[i][:3])
            if scores[best].failed:
                raise RunError(f"{plan.config.name}: every value that was tried for '{series.label}' raised an error")
            chosen = cases[-1].series[place] = replace(series.candidates[best], candidates=series.candidates)
            for remark in _remarks(chosen, scores, scores[best]):
                remarks.setdefault(f"'{series.label}': {remark}", []).append(case.label)
            for i, (candidate, each) in enumerate(zip(series.candidates, scores, strict=True)):
                names = {"case": case.label, "method": series.label, "values": label("", candidate.tuned)}
                numbers = {"measure": each.measure, "score": each.value, "converged": each.converged}
                outcome = {"final": each.final, "chosen": i == best, "failed": each.failed}
                rows.append(names | numbers | outcome | candidate.tuned)
    texts = [f"{remark} ({listed(labels)})" for remark, labels in remarks.items()]
    return Tuned(replace(plan, cases=cases), pd.DataFrame(rows), texts)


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
    final = median(values_of(series, "error" if trials.error.notna().all() else "residual").worst)
    shown = -worst if values.higher_is_better else worst
    return Score(False, worst, final, measure, shown, int((trials.status == "converged").sum()))


def _remarks(chosen: PlannedSeries, scores: list[Score], best: Score) -> Iterator[str]:
    taken = label("", chosen.tuned)
    ran = [each for each in scores if not each.failed]
    if best.worst == math.inf and not best.converged:
        yield f"in tuning no value converged, or has a known {best.measure}, so {taken} is only a guess"
    elif len(ran) > 1 and all(each.worst == best.worst for each in ran):
        yield f"in tuning all values tie, so {taken} is as good as any"
    else:
        for key in at_the_edge(chosen):
            yield f"tuning chose {key} = {chosen.tuned[key]}, which is at the edge of its grid; widen that if you can"


def at_the_edge(series: PlannedSeries) -> list[str]:
    """The keys whose chosen value is the least or the largest of their grid."""
    found = []
    for key, value in series.tuned.items():
        values = {candidate.tuned[key] for candidate in series.candidates}
        is_range = len(values) > 1 and all(isinstance(each, int | float) for each in values)
        if is_range and value in (min(values), max(values)):
            found.append(key)
    return found
