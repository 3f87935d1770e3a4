"""Whether several methods got a measure by the same rule, and what to tell the reader if they did not."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from sbbp_cli.base.settings.measures import AVERAGE, AXES, TIMES, Measure, has_reached
from sbbp_cli.report.folder.reading import Series

OF_F = ("F", "F_gap", "gradient", "change")  # metrics and stop rules that depend on a method's own F,
OF_PSI = ("psi", "bregman")  # and on its own ψ
UNEQUAL = 1.25  # a smaller factor between the rows that two methods read is not remarked on


def _differ(compared: Sequence[Series], rule: Callable[[dict[str, Any]], object]) -> bool:
    """Among the methods that ran on the same instances."""
    found: dict[str, set[str]] = {}
    for series in compared:
        if series.rules and rule(series.rules) is not None:
            found.setdefault(series.rules["instances"], set()).add(str(rule(series.rules)))
    return any(len(values) > 1 for values in found.values())


def _labels(chosen: Iterator[Series]) -> str:
    return ", ".join(dict.fromkeys(series.method for series in chosen))


def _goals(rules: dict[str, Any]) -> object:
    names = {name.removesuffix(AVERAGE) for name in rules["goals"]}
    return rules["goals"], names & set(OF_F) and rules.get("F"), names & set(OF_PSI) and rules.get("psi")


def obstacle(compared: Sequence[Series], measure: str) -> str:
    """Why their values are not one quantity at all; empty if they are."""
    names = {str(name).removesuffix(AVERAGE) for name in Measure.parse(measure)[:2]}
    if names & set(OF_F) and _differ(compared, lambda rules: rules.get("F")):
        return (
            "Each method has its own F here, as their deviations, weights or sampling differ. Compare error, residual "
            "or normal_residual instead."
        )
    if names & set(OF_PSI) and _differ(compared, lambda rules: rules.get("psi")):
        return "Each method has its own ψ here. Compare error or support instead."
    if "seconds" in names and len({"loop_seconds" in series.trials for series in compared}) > 1:
        return "An earlier sbbp timed some of these runs, and left out their set-up. Run them again."
    return ""


def differences(compared: Sequence[Series], measure: str) -> Iterator[str]:
    """What every verdict, table and figure must say."""
    quantity, trigger, _ = Measure.parse(measure)
    if reason := obstacle(compared, measure):
        yield reason
    if {quantity, trigger} & set(TIMES) and len({series.compiled for series in compared}) > 1:
        yield f"Not compiled: {_labels(series for series in compared if not series.compiled)}."
    if trigger is None and _differ(compared, _goals):
        yield "The methods stop by different rules."
    elif trigger is None and quantity not in AXES and _differ(compared, lambda rules: rules["budgets"]):
        yield "The methods have different budgets."
    if _differ(compared, lambda rules: rules["start"]):
        yield "The methods start at different points."


def cautions(compared: Sequence[Series], measure: str) -> Iterator[str]:
    """What a verdict says besides."""
    quantity, trigger, _ = Measure.parse(measure)
    names = {quantity, trigger}
    if not all(series.rules for series in compared):
        if names - {"iterations", "rows", "epochs", "error", "residual", None}:
            yield "An earlier sbbp stored these runs, without their set-up's time, F and ψ. Run them again."
        return
    if names & {"rows", "epochs"} and (own := _labels(each for each in compared if each.rules["counts_own_rows"])):
        yield f"sbbp cannot check how many rows are read by {own}."
    if "loop_seconds" in names and _differ(compared, lambda rules: rules["is_solver"]):
        yield f"The loop's time includes any set-up of {_labels(each for each in compared if each.rules['is_solver'])}."
    if quantity in AXES and trigger is None and _differ(compared, _spacing):
        yield "Their stop rules are tested at different intervals. Use a measure such as `rows to residual 1e-8`."
    if names & {"iterations", "rows", "epochs", "loop_seconds"}:
        yield from _costly_setup(compared)
    if _differ(compared, lambda rules: rules.get("tuned", 0) > 1):
        yield f"Tuned, unlike the others: {_labels(each for each in compared if each.rules.get('tuned', 0) > 1)}."
    is_computed = any(series.rules.get("reference", "planted") != "planted" for series in compared)
    if is_computed and _differ(compared, lambda rules: rules.get("psi")):
        yield "The methods differ in ψ, so the `reference` need not be the solution that each of them seeks."
    if quantity not in AXES and all(_is_at_goal(series, measure) for series in compared):
        yield f"The runs were stopped on their {quantity}, so its last value shows only how far they overshot."


def unequal_problems(compared: Sequence[Series]) -> Iterator[str]:
    """Of the runs behind one ratio or difference. Each method may well be set against itself on another problem."""
    problems: dict[str, set[str]] = {}
    for series in (series for series in compared if series.rules):
        problems.setdefault(series.method, set()).add(series.rules["instances"])
    if len(set(map(frozenset, problems.values()))) > 1:
        yield "The methods ran on different problems or instances."


def unequal_iterations(compared: Sequence[Series], measure: str) -> Iterator[str]:
    """For a measure that counts iterations, or that is read once a budget of them is spent."""
    quantity, trigger, _ = Measure.parse(measure)
    at_the_end = quantity not in AXES and trigger is None
    if not (at_the_end or "iterations" in (quantity, trigger)):
        return
    cost = "rows" if at_the_end else "rows / iterations"
    for case in dict.fromkeys(series.case for series in compared):
        rows = {series.method: series.trials.eval(cost).median() for series in compared if series.case == case}
        known = sorted((count, method) for method, count in rows.items() if 0 < count < np.inf)
        if known and known[-1][0] > UNEQUAL * known[0][0]:
            (least, cheapest), (most, dearest) = known[0], known[-1]
            span = "run" if at_the_end else "iteration"
            yield f"In each {span}, {dearest} reads {most / least:.3g} times as many rows as {cheapest}."
            return


def _spacing(rules: dict[str, Any]) -> object:
    """The error is tested at every iteration, and other rules at intervals that depend on the kind of method."""
    return (rules["every"] or rules["is_solver"]) if rules["goals"].keys() - {"error", "absolute_error"} else None


def _costly_setup(compared: Sequence[Series]) -> Iterator[str]:
    """The one whose set-up takes longest, if it exceeds the others' by more than its whole loop."""

    def setup(series: Series) -> float:
        return float(np.median(series.trials.seconds - series.trials.loop_seconds))

    dearest = max(compared, key=setup)
    loop = float(np.median(dearest.trials.loop_seconds))
    others = (setup(series) for series in compared if series.case == dearest.case)
    if setup(dearest) - min(others) > loop > 0:
        times = f"{setup(dearest) / loop:.2g} times as long as the iterations"
        yield f"Set-up is not counted; for “{dearest.method}” it takes {1000 * setup(dearest):.3g} ms, {times}."


def _is_at_goal(series: Series, measure: str) -> bool:
    metric = Measure.parse(measure).quantity
    level = series.rules["goals"].get(metric)
    return level is not None and bool(has_reached(metric, series.trials[measure].median(), level))
