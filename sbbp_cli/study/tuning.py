"""Choosing a method's parameters for each case, on trials that are never reported."""

from dataclasses import replace
from typing import Any

import pandas as pd

from sbbp_cli.report.folder.reading import trial_values
from sbbp_cli.report.folder.statistics import median
from sbbp_cli.study.checkpoints import Checkpoints
from sbbp_cli.study.expansion import Plan, PlannedSeries
from sbbp_cli.study.sweep import label
from sbbp_cli.study.tables import trial_rows

FIRST_TRIAL = 10**9  # a trial's number is part of its seeds, and no reported trial gets as far


def tuning_trials(plan: Plan) -> range:
    return range(FIRST_TRIAL, FIRST_TRIAL + plan.config.tuning.trials)


def choose(plan: Plan, checkpoints: Checkpoints) -> pd.DataFrame:
    """Put each series' best candidate in its place, and return the rows of tuning.csv."""
    rows = []
    for case in plan.cases:
        for place, series in enumerate(case.series):
            if not series.candidates:
                continue
            scores = [_score(plan, candidate, checkpoints) for candidate in series.candidates]
            # Where no median run gets there, the last error or residual decides.
            sign = -1 if plan.config.tuning.measure.startswith("psnr") else 1
            best = min(range(len(scores)), key=lambda i: (sign * scores[i]["score"], scores[i]["final"]))
            case.series[place] = replace(series.candidates[best], candidates=series.candidates)
            for i, (candidate, score) in enumerate(zip(series.candidates, scores, strict=True)):
                names = {"case": case.label, "method": series.label, "values": label("", candidate.tuned)}
                rows.append(names | score | {"chosen": i == best} | candidate.tuned)
    return pd.DataFrame(rows)


def _score(plan: Plan, candidate: PlannedSeries, checkpoints: Checkpoints) -> dict[str, Any]:
    stored = checkpoints.load(candidate.key, tuning_trials(plan))
    trials = trial_rows(plan, candidate, [run.record for run in stored], [run.setup for run in stored])
    measure = plan.config.tuning.measure
    if measure == "rows" and trials.rows.isna().all():  # a solver that does not count them
        measure = "iterations"
    return {
        "measure": measure,
        "score": median(trial_values(trials, measure)[1]),
        "converged": int((trials.status == "converged").sum()),
        "final": median(trials["error" if trials.error.notna().all() else "residual"].to_numpy()),
    }


def at_the_edge(series: PlannedSeries) -> list[str]:
    """The chosen values that are the least or the largest of their grid."""
    found = []
    for key, value in series.tuned.items():
        values = {candidate.tuned[key] for candidate in series.candidates}
        is_range = len(values) > 1 and all(isinstance(each, int | float) for each in values)
        if is_range and value in (min(values), max(values)):
            found.append(f"{key} = {value}")
    return found
