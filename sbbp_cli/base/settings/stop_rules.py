"""The rules that end a run. Each is one field of `StopKeys`, whose `Rule` holds all that sbbp knows of it.

The referee tests the rules and the report interprets them, and both take what they need from here.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from sbbp_cli.base.settings.measures import DISTANCE, METRICS, MISFIT, Measure
from sbbp_cli.base.settings.validation import Amount, Count, Model, NonNegative, Positive

# What `ended_by` says of a run that no stop rule ended.
BY_DIVERGENCE = "diverged"
BY_SOLVER = "solver"
BY_CALLBACK = "callback"
USUAL_ITERATIONS = 20_000  # the budget of a run that has no other


@dataclass(frozen=True)
class Rule:
    """What kind of stop rule a key is.

    A `budget` ends a run that has cost too much. A `level` ends one whose x is good enough. A `standstill` ends one
    that can get no further, which says nothing of how good its x is.
    """

    role: Literal["budget", "level", "standstill"]
    axis: str = ""  # the column of trials.csv that a budget limits
    gauges: str = ""  # DISTANCE or MISFIT, if meeting the rule makes that small
    uses_own_f: bool = False  # it is about F, which each method may define differently
    is_metric: bool = False  # the metric of the same name is what it limits


class Discrepancy(Model):
    """Stop once dist(Ax, Q) ≤ factor · noise."""

    noise: NonNegative | None = Field(None, description="The norm of the noise in b; default: the problem's own.")
    factor: Positive = 1.0


def _factor_alone(given: Any) -> Any:
    if isinstance(given, int | float):
        return {"factor": given}
    return given


DiscrepancyOrFactor = Annotated[
    Discrepancy, BeforeValidator(_factor_alone, json_schema_input_type=Discrepancy | Positive)
]


class StopKeys(Model):
    """The stop rules that have names of their own."""

    max_iterations: Annotated[Amount | None, Rule("budget", axis="iterations")] = Field(
        None, description=f"A budget in iterations; {USUAL_ITERATIONS} if there is no other budget."
    )
    max_rows: Annotated[Count | None, Rule("budget", axis="rows")] = Field(
        None, description="A budget in rows visited."
    )
    max_seconds: Annotated[Positive | None, Rule("budget", axis="seconds")] = Field(
        None, description="A budget in seconds of solving."
    )
    error: Annotated[NonNegative | None, Rule("level", gauges=DISTANCE, is_metric=True)] = Field(
        None, description="A tolerance on the relative error ‖x − x̂‖/‖x̂‖."
    )
    residual: Annotated[NonNegative | None, Rule("level", gauges=MISFIT, is_metric=True)] = Field(
        None, description="A tolerance on the `residual` metric."
    )
    discrepancy: Annotated[DiscrepancyOrFactor | None, Rule("level", gauges=MISFIT)] = Field(
        None, description="A tolerance on dist(Ax, Q), as a multiple of the noise."
    )
    gradient: Annotated[NonNegative | None, Rule("standstill", gauges=MISFIT, uses_own_f=True)] = Field(
        None, description="A tolerance on ‖∇F‖."
    )
    change: Annotated[NonNegative | None, Rule("standstill", uses_own_f=True)] = Field(
        None, description="A tolerance on the change in F over one pass."
    )
    gap: Annotated[NonNegative | None, Rule("standstill")] = Field(
        None, description="A tolerance on the relative duality gap of the `bilevel` update."
    )
    every: Count | None = Field(None, description="Test only every so many iterations; the error is always tested.")


RULES = {key: rule for key, field in StopKeys.model_fields.items() for rule in field.metadata if isinstance(rule, Rule)}
BUDGETS = tuple(key for key, rule in RULES.items() if rule.role == "budget")


def rule_of(key: str) -> Rule:
    """The record of a stop key. Any key without one of its own is a metric, with the level that it must reach."""
    return RULES.get(key, Rule("level", is_metric=True))


def short_of_the_goal(goals: Iterable[str]) -> list[str]:
    """Those of a run's stop keys that end it without its having reached the goal.

    Beside a level such as `error`, a standstill such as `change` only keeps a stalled run from going on for ever.
    Without any level, the standstill is itself the goal.
    """
    roles = {key: rule_of(key).role for key in goals}
    if "level" not in roles.values():
        return []
    return [key for key, role in roles.items() if role == "standstill"]


def goal_of(goals: Mapping[str, Any]) -> tuple[str, float] | None:
    """The first of a run's stop rules that is a level of a metric, as the metric's name and that level."""
    for key, level in goals.items():
        if rule_of(key).is_metric:
            return key, level
    return None


def rough_measure(goals: Mapping[str, Any]) -> Measure | None:
    """The time to a third of the goal's digits: to 1e-2 for a goal of 1e-6. None if the goal has no digits to count."""
    name, level = goal_of(goals) or ("", 0.0)
    if name not in METRICS or METRICS[name].higher_is_better is not False or not 0 < level < 1:
        return None
    return Measure("seconds", name, float(f"{level ** (1 / 3):.1g}"))
