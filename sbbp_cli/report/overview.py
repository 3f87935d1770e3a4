"""The few columns of a study's summary that the terminal and a notebook show."""

import math

import pandas as pd

from sbbp_cli.base.settings.stop_rules import BUDGETS
from sbbp_cli.store.folder import ResultFolder, final_metrics
from sbbp_cli.store.series.series import Series, all_series

METRICS_SHOWN = 4


def overview(results: ResultFolder) -> pd.DataFrame:
    """The main columns of the summary, as text."""
    summary = results.summary
    everything = {(series.case, series.method): series.without_extras for series in all_series(results)}
    table = summary[["case", "method"]].copy()
    table["converged"] = [outcome(everything[pair]) for pair in zip(summary.case, summary.method, strict=True)]
    for name in ("iterations", "seconds", *final_metrics(results)[:METRICS_SHOWN]):
        digits = ".12g" if name == "iterations" else ".3g"
        table[name] = ["–" if math.isnan(value) else format(value, digits) for value in summary[name]]
    return table


def outcome(series: Series) -> str:
    """How the trials ended, as in "47/50 (3 diverged)". Runs that had only a budget had nothing to converge to."""
    remarks = []
    diverged = int((series.trials.status == "diverged").sum())
    if diverged:
        remarks.append(f"{diverged} diverged")
    stalled = int(series.has_status("stalled").sum())
    if stalled:
        remarks.append(f"{stalled} {stalled_by(series)}")
    text = f"{series.reached.sum()}/{len(series.trials)}"
    if series.has_no_goal:
        if diverged == len(series.trials):
            return "diverged"
        text = "ran its budget"
        if not series.trials.ended_by.isin([*BUDGETS, ""]).any():
            text = "has no goal"
    if remarks:
        text += f" ({', '.join(remarks)})"
    return text


def stalled_by(series: Series) -> str:
    """Words for what ended the trials that stalled, such as "ended by `change`"; "stalled" if that is unknown."""
    keys = sorted(set(series.trials.ended_by[series.has_status("stalled")]) - {""})
    if not keys:
        return "stalled"
    return "ended by " + " or ".join(f"`{key}`" for key in keys)
