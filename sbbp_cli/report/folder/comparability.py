"""Whether several methods got a measure by the same rule. If not, no verdict and no rank may rest on it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.measures import AVERAGE, AXES, DISTANCE, TIMES, Measure
from sbbp_cli.report.folder.reading import Series
from sbbp_cli.report.folder.values import TIE, at_goal

OF_F = ("F", "F_gap", "gradient", "change")  # metrics and stop rules that depend on a method's own F,
OF_PSI = ("psi", "bregman")  # and on its own ψ

Rule = Callable[[dict[str, Any]], object]


def _differ(compared: Sequence[Series], rule: Rule) -> bool:
    return len({str(rule(series.rules)) for series in compared if series.rules and rule(series.rules) is not None}) > 1


def _differ_on_one_problem(compared: Sequence[Series], key: str) -> bool:
    by_problem: dict[str, list[Series]] = {}
    for series in compared:
        by_problem.setdefault(series.rules.get("instances", ""), []).append(series)
    return any(_differ(group, lambda rules: rules.get(key)) for group in by_problem.values())


def _goals(rules: dict[str, Any]) -> object:
    """A duality gap beside other goals is the method's own end."""
    return {name: level for name, level in rules["goals"].items() if name != "gap"} or rules["goals"], rules["every"]


def _is_timed(compared: Sequence[Series], measure: str) -> bool:
    """It is a time, or a metric at a point that a clock chose."""
    quantity, trigger, _ = Measure.parse(measure)
    if trigger is None and quantity not in AXES:
        return any(series.rules.get("budgets", {}).get("max_seconds") for series in compared)
    return bool({quantity, trigger} & set(TIMES))


def obstacle(compared: Sequence[Series], measure: str) -> str:
    """Why their values are not one quantity; empty if they are."""
    return next(_obstacles(compared, measure), "")


def _obstacles(compared: Sequence[Series], measure: str) -> Iterator[str]:
    quantity, trigger, _ = Measure.parse(measure)
    at_the_end = trigger is None
    names = [quantity, trigger or ""]
    if at_the_end:
        names += [name for series in compared for name in series.goals]
    used = {name.removesuffix(AVERAGE) for name in names}
    if "bregman" in used and any(series.rules.get("noisy") for series in compared):
        used.add("F")  # the distance is then to a minimiser of F
    if used & set(OF_F) and _differ_on_one_problem(compared, "F"):
        yield (
            "Each method has its own F here, as their deviations, weights or sampling differ. Use error, residual or "
            "normal_residual instead."
        )
    if used & set(OF_PSI) and _differ_on_one_problem(compared, "psi"):
        yield "Each method has its own ψ here. Use error or support instead."
    timed = _is_timed(compared, measure)
    if (timed or at_the_end) and len({series.rules.get("ruler") for series in compared}) > 1:
        yield "An earlier sbbp measured some of these runs by another rule. Run them again."
    if timed and len(processors := sorted({name for series in compared for name in series.processors})) > 1:
        yield f"The times are from different processors ({listed(processors)}). Run them again with --fresh."
    if timed and _differ(compared, lambda rules: rules.get("clock")):
        yield "The times are by different clocks. Give the studies the same `clock`."
    if at_the_end:
        yield from _unequal_ends(compared, quantity)
    if _have_other_versions(compared):
        yield "A plug-in has changed between these runs. Run their studies again."
    uses_solution = any("solution" in compared[0].kind(name).needs for name in used)
    if uses_solution and _differ_on_one_problem(compared, "reference"):
        yield "The errors are against different solutions. Give the studies the same `reference`."
    if _differ_on_one_problem(compared, "start"):
        yield "The methods start at different points. Give them one `start`."
    computed = any(series.rules.get("reference", "planted") != "planted" for series in compared)
    is_race = any(series.rules.get("raced") for series in compared)  # there the reference is the task, for all alike
    if computed and not is_race and _differ_on_one_problem(compared, "psi") and not all(map(_converges, compared)):
        yield "The methods differ in ψ, so the `reference` need not be the solution that each seeks. Use the residual."


def _unequal_ends(compared: Sequence[Series], quantity: str) -> Iterator[str]:
    if _differ(compared, _goals):
        yield "The methods stop by different rules. Give them one rule, or use a measure such as `rows to error 1e-6`."
    if _share_none([{name for name in series.goals if at_goal(series, name).mean() > 0.5} for series in compared]):
        yield "The methods met different ones of their stop rules. Keep one rule."
    if compared[0].kind(quantity).gauges == DISTANCE and _overshot_unequally(compared):
        yield "The methods stopped at different residuals, as their last steps overshoot. Give them a budget instead."
    if quantity not in AXES and (reason := _unequal_budgets(compared)):
        yield f"{reason} Name a point that all reach, as in `error at 500 rows`."


def _share_none(endings: Sequence[set[str]]) -> bool:
    """Each set has the rules that ended one method. A method that none of them ended is passed over."""
    return any(endings) and not set.intersection(*filter(None, endings))


def _overshot_unequally(compared: Sequence[Series]) -> bool:
    """Under the discrepancy rule, the error depends on how far below its level a run gets."""
    stopped = (series for series in compared if "discrepancy" in series.goals and _converges(series))
    residuals = [series.trials.residual.median() for series in stopped]
    return bool(residuals) and max(residuals) > TIE * min(residuals)


def _unequal_budgets(compared: Sequence[Series]) -> str:
    """What counts is the budget that ended the median run, and not only what the config allows."""
    if _differ(compared, lambda rules: rules["budgets"]):
        return "The methods have different budgets."
    if any(series.rules.get("raced") for series in compared):
        return "In a race each run has its own time limit."
    endings = []
    for series in compared:
        budgets = series.rules.get("budgets", {})
        spent = {key: series.trials[key.removeprefix("max_")].median() / most for key, most in budgets.items() if most}
        ending = {key for key, share in spent.items() if share >= 1}
        if any(share > TIE for share in spent.values()):
            return f"The last step of {series.method} goes far beyond its budget."
        if ending == {"max_iterations"} and series.rules.get("unasked_cap"):
            return f"The default of `stop.max_iterations` ended {series.method} before its budget was spent."
        endings.append(ending)
    return "Different budgets ended these methods." if _share_none(endings) else ""


def _have_other_versions(compared: Sequence[Series]) -> bool:
    versions = {pair for series in compared for pair in series.rules.get("plugins", {}).items()}
    return len(versions) > len({file for file, _ in versions})


def _converges(series: Series) -> bool:
    return bool((series.trials.status == "converged").mean() > 0.5)


def unequal_problems(compared: Sequence[Series]) -> str:
    """Of the runs behind one ratio or difference. Each method may well be set against itself on another problem."""
    problems: dict[tuple[str, str], set[str]] = {}
    for series in compared:
        if series.rules:
            problems.setdefault((series.method, series.rules.get("kinds", "")), set()).add(series.rules["instances"])
    if len(set(map(frozenset, problems.values()))) > 1:
        return "The methods ran on different problems or instances. Compare them on one case."
    return ""


def handicap(series: Series, other: Series, measure: str) -> str:
    """Why `series` might do better than it did against `other`, through no merit of that method; or else empty."""
    if _is_timed([series, other], measure) and is_slowed(series) and not is_slowed(other):
        return f"{series.method} is not compiled, so its time includes Python's. Compile it, or compare rows."
    names = Measure.parse(measure)[:2]
    if "loop_seconds" in names and series.rules.get("hides_setup") and not other.rules.get("hides_setup"):
        return f"The loop's time of {series.method} includes its set-up. Compare seconds."
    if other.rules.get("tuned", 0) > 1 and series.rules.get("tunable") and not series.rules.get("tuned"):
        return f"{other.method} is tuned, and {series.method} is not. Give that a `tune` too, if only of one value."
    tuned_for = series.rules.get("tuned_for", measure)
    if series.rules.get("tuned", 0) > 1 and _aim(tuned_for) != _aim(measure):
        return f"{series.method} is tuned for `{tuned_for}`. Set `tuning.measure` to what the claim compares."
    return ""


def _aim(measure: str) -> Measure:
    """Rows and epochs order the values of a parameter alike."""
    parsed = Measure.parse(measure)
    return parsed._replace(quantity="rows") if parsed.quantity == "epochs" else parsed


def is_slowed(series: Series) -> bool:
    """It ran as plain Python, and is not one of the built-in solvers that spend their time in BLAS."""
    return bool(series.rules.get("slowed", not series.compiled))


def differences(compared: Sequence[Series], measure: str) -> list[str]:
    """What a table or a figure must say of the methods on each case."""
    found: list[str] = []
    for case in dict.fromkeys(series.case for series in compared):
        together = [series for series in compared if series.case == case]
        found += _obstacles(together, measure)
        slowed = [series.method for series in together if is_slowed(series)]
        if _is_timed(together, measure) and 0 < len(slowed) < len(together):
            found.append(f"Not compiled: {', '.join(slowed)}.")
    return list(dict.fromkeys(found))
