"""Whether runs that have the same stop rules were also ended alike by them."""

from collections.abc import Iterator, Sequence

from sbbp_cli.base.settings.measures import DISTANCE, Measure
from sbbp_cli.base.settings.stop_rules import RULES
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.values import TIE, at_goal


def unequal_endings(compared: Sequence[Series], measure: Measure) -> Iterator[str]:
    """Reasons why a measure that is taken at the end of each run is not the same quantity for all these series."""
    if _share_none([_goals_met(series) for series in compared]):
        yield "The methods met different ones of their stop rules. Keep one rule."
    if compared[0].kind(measure.quantity).gauges == DISTANCE and _overshot_unequally(compared):
        yield "The methods stopped at different residuals, as their last steps overshoot. Give them a budget instead."
    if not measure.is_cost:
        reason = _unequal_budgets(compared)
        if reason:
            yield f"{reason} Name a point that all reach, as in `error at 500 rows`."


def _goals_met(series: Series) -> set[str]:
    """The metrics whose level the median run had reached when it stopped."""
    return {name for name in series.goals if at_goal(series, name).mean() > 0.5}


def _share_none(endings: Sequence[set[str]]) -> bool:
    """Whether no stop key is in all the sets. Each has the keys that ended one method; an empty one is passed over."""
    filled = [keys for keys in endings if keys]
    return bool(filled) and not set.intersection(*filled)


def _overshot_unequally(compared: Sequence[Series]) -> bool:
    """Whether the discrepancy rule stopped the methods at clearly different residuals, which decides their errors."""
    stopped = [series for series in compared if "discrepancy" in series.goals and series.mostly_reached]
    residuals = [series.trials.residual.median() for series in stopped]
    return bool(residuals) and max(residuals) > TIE * min(residuals)


def _unequal_budgets(compared: Sequence[Series]) -> str:
    """Why the budgets that ended the median runs gave the methods unequal chances; empty if they did not."""
    if any(series.how.raced for series in compared):
        return "In a race each run has its own time limit."
    endings = []
    for series in compared:
        spent = _shares_spent(series)
        if any(share > TIE for share in spent.values()):
            return f"The last step of {series.method} goes far beyond its budget."
        used_up = {key for key, share in spent.items() if share >= 1}
        endings.append(used_up)
    if _share_none(endings):
        return "Different budgets ended these methods."
    return ""


def _shares_spent(series: Series) -> dict[str, float]:
    """For each budget that is set, the share of it that the median run has spent."""
    budgets = series.how.budgets or {}
    return {key: series.trials[RULES[key].axis].median() / most for key, most in budgets.items() if most}
