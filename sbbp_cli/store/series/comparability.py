"""Whether several series got a measure in the same way. If they did not, no verdict and no rank may rest on it.

Series are comparable if their `HowMeasured` records agree in every field. The table FIELDS says which fields do not
matter to which measures. A field that the table does not name always matters.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.measures import AVERAGE, TIMES, Measure
from sbbp_cli.base.settings.stop_rules import RULES
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.series.endings import unequal_endings
from sbbp_cli.store.series.series import Series, by_case
from sbbp_cli.store.series.timing import TIMED_APART, timed_apart

# The metrics and stop keys that depend on a method's own F, and on its own ψ.
OF_F = ("F", "F_gap", *(key for key, rule in RULES.items() if rule.uses_own_f))
OF_PSI = ("psi", "bregman")


@dataclass(frozen=True)
class Inquiry:
    """A measure, and the series that are to be compared in it."""

    compared: Sequence[Series]
    measure: Measure

    @property
    def is_at_the_end(self) -> bool:
        """Whether the measure is taken where the stop rules ended each run."""
        return self.measure.trigger is None

    @property
    def is_final_metric(self) -> bool:
        return self.is_at_the_end and not self.measure.is_cost

    @property
    def is_timed(self) -> bool:
        """Whether the measure is a time, or a metric at a point that a clock chose."""
        if self.is_final_metric:
            return any((series.how.budgets or {}).get("max_seconds") for series in self.compared)
        return self.measure.quantity in TIMES or self.measure.trigger in TIMES

    @cached_property
    def names(self) -> set[str]:
        """The metrics and stop keys that the measure depends on."""
        names = [self.measure.quantity, self.measure.trigger or ""]
        if self.is_at_the_end:
            names += [name for series in self.compared for name in series.goals]
        used = {name.removesuffix(AVERAGE) for name in names}
        if "bregman" in used and any(series.how.noisy for series in self.compared):
            used.add("F")  # the distance is then to a minimiser of F
        return used

    def uses(self, names: Sequence[str]) -> bool:
        return not self.names.isdisjoint(names)

    @property
    def uses_solution(self) -> bool:
        return any("solution" in self.compared[0].kind(name).needs for name in self.names)


def _equal(values: Sequence[Any]) -> bool:
    return all(value == values[0] for value in values)


def _one_in_all(sets: Sequence[frozenset[str]]) -> bool:
    """Whether all trials had the same one. Even a single series can mix two."""
    return len(frozenset().union(*sets)) <= 1


def _equal_where_shared(mappings: Sequence[dict[str, Any]]) -> bool:
    """Whether no key has two different values."""
    pairs = {pair for mapping in mappings for pair in mapping.items()}
    return len(pairs) == len({key for key, _ in pairs})


def _equal_goals(goals: Sequence[dict[str, Any]]) -> bool:
    """Whether the goals are the same. A duality gap beside other goals is only the method's own end."""
    without_gap = [{key: value for key, value in each.items() if key != "gap"} or each for each in goals]
    return _equal(without_gap)


@dataclass(frozen=True)
class Demand:
    """What is asked of one field of the records."""

    message: str = "The methods were measured with a different `{field}`. Run them with the same one."
    matters: Callable[[Inquiry], bool] = lambda inquiry: True
    agree: Callable[[Sequence[Any]], bool] = _equal
    per_problem: bool = False  # its value depends on the instance, so it is compared only among equal problems
    none_is_a_value: bool = False  # elsewhere None means unknown


def _has_noisy_pseudoinverse(series: Series) -> bool:
    """Whether its errors are against an A⁺b that is no solution. In a race, that point is the task for all alike."""
    return series.how.reference == "pseudoinverse" and series.how.noisy and not series.how.raced


NEVER_MATTERS = Demand(matters=lambda inquiry: False)
OTHER_STOP = "The methods stop by different rules. Give them one rule, or use a measure such as `rows to error 1e-6`."

FIELDS = {
    "F": Demand(
        "Each method has its own F here, as their deviations, weights or sampling differ. Use error, residual or "
        "normal_residual instead.",
        matters=lambda inquiry: inquiry.uses(OF_F),
        per_problem=True,
    ),
    "psi": Demand(
        "Each method has its own ψ here. Use error or support instead.",
        matters=lambda inquiry: inquiry.uses(OF_PSI),
        per_problem=True,
    ),
    "domain": Demand(
        "Each method has its own F̄ here, as their ψ confine x to different sets. Use F instead.",
        matters=lambda inquiry: inquiry.uses(["F_gap"]),
        per_problem=True,
    ),
    "ruler": Demand(
        "Some of these runs were counted or timed by another rule than the others. Run them again.",
        matters=lambda inquiry: inquiry.is_timed or inquiry.is_at_the_end,
    ),
    "processors": Demand(
        "The times are from different processors ({values}). Run them again with --fresh.",
        matters=lambda inquiry: inquiry.is_timed,
        agree=_one_in_all,
    ),
    "libraries": Demand(
        "The times are from different versions of the libraries ({values}). Run them again with --fresh.",
        matters=lambda inquiry: inquiry.is_timed,
        agree=_one_in_all,
    ),
    "clock": Demand(
        "The times are by different clocks. Give the studies the same `clock`.",
        matters=lambda inquiry: inquiry.is_timed,
    ),
    "goals": Demand(OTHER_STOP, matters=lambda inquiry: inquiry.is_at_the_end, agree=_equal_goals),
    "every": Demand(OTHER_STOP, matters=lambda inquiry: inquiry.is_at_the_end, none_is_a_value=True),
    "budgets": Demand(
        "The methods have different budgets. Name a point that all reach, as in `error at 500 rows`.",
        matters=lambda inquiry: inquiry.is_final_metric,
    ),
    "plugins": Demand("A plug-in has changed between these runs. Run their studies again.", agree=_equal_where_shared),
    "directions": Demand(
        "The studies disagree on whether higher is better in a plug-in's metric. Run them again.",
        agree=_equal_where_shared,
    ),
    "reference": Demand(
        "The errors are against different solutions. Give the studies the same `reference`.",
        matters=lambda inquiry: inquiry.uses_solution,
        per_problem=True,
    ),
    "seeks_reference": Demand(
        "Some of these methods minimise another F than ‖Ax − b‖², so they do not seek A⁺b. Give them "
        "`deviation: residual`.",
        matters=lambda inquiry: inquiry.uses_solution and any(map(_has_noisy_pseudoinverse, inquiry.compared)),
        per_problem=True,
    ),
    "start": Demand("The methods start at different points. Give them one `start`.", per_problem=True),
    "further": Demand("A later sbbp recorded a difference between these runs. Upgrade sbbp."),
    # A method may be set against itself on another problem; `unequal_problems` allows that and no more.
    "instances": NEVER_MATTERS,
    "noisy": NEVER_MATTERS,
    # This matters only through what did end the runs, which `endings` looks at.
    "raced": NEVER_MATTERS,
    # Methods are meant to differ. `handicap` says where one of these is unfair to one side.
    "kinds": NEVER_MATTERS,
    "is_sbbp": NEVER_MATTERS,
    "slowed": NEVER_MATTERS,
    "counts_own_rows": NEVER_MATTERS,
    "hides_setup": NEVER_MATTERS,
    "factorises": NEVER_MATTERS,
    "tunable": NEVER_MATTERS,
    "tuned": NEVER_MATTERS,
    "tuned_for": NEVER_MATTERS,
    # These are about the record, and not about the runs.
    "study": NEVER_MATTERS,
    "is_lost": NEVER_MATTERS,
    "left_behind": NEVER_MATTERS,
}
LOST = "The record of how these runs were measured, run.json, is missing. Run the config again, which reuses them."


def obstacle(compared: Sequence[Series], measure: str) -> str:
    """The first reason why these series' values of the measure are not one quantity; empty if they are."""
    return next(_obstacles(Inquiry(compared, Measure.parse(measure))), "")


def is_timed(compared: Sequence[Series], measure: str) -> bool:
    """Whether these series' values of the measure depend on a clock."""
    return Inquiry(compared, Measure.parse(measure)).is_timed


def _obstacles(inquiry: Inquiry) -> Iterator[str]:
    """Every reason why the inquiry's series cannot be compared in its measure."""
    records = [series.how for series in inquiry.compared]
    if any(record.is_lost for record in records):
        yield LOST
        return
    for record in records:
        if record.left_behind:
            study = Path(record.study).name
            yield f"These results are from before the latest run of {study} ({record.left_behind}). Let that finish."
    names = dict.fromkeys([*FIELDS, *(each.name for each in fields(records[0]))])
    for name in names:
        demand = FIELDS.get(name, Demand())
        if demand.matters(inquiry):
            yield from _disagreements(records, name, demand)
    if inquiry.is_at_the_end:
        yield from unequal_endings(inquiry.compared, inquiry.measure)
    if _seek_different_solutions(inquiry.compared):
        yield "The methods differ in ψ, so the `reference` need not be the solution that each seeks. Use the residual."


def _disagreements(records: Sequence[HowMeasured], name: str, demand: Demand) -> Iterator[str]:
    """Messages on the field `name`. An unknown value agrees only with the runs of its own study."""
    for group in _by_problem(records) if demand.per_problem else [records]:
        values = [getattr(record, name) for record in group]
        known = [value for value in values if value is not None or demand.none_is_a_value]
        if not demand.agree(known):
            members = sorted(frozenset().union(*known)) if demand.agree is _one_in_all else []
            yield demand.message.format(field=name, values=listed(members))
        elif len(known) < len(values) and len({record.study for record in group}) > 1:
            yield f"A study did not record the `{name}` of some of these runs. Run it again."


def _by_problem(records: Sequence[HowMeasured]) -> list[Sequence[HowMeasured]]:
    """The records in groups that ran on the same instances."""
    groups: dict[str, list[HowMeasured]] = {}
    for record in records:
        groups.setdefault(record.instances or record.study, []).append(record)
    return list(groups.values())


def _seek_different_solutions(compared: Sequence[Series]) -> bool:
    """Whether the reference was computed for one ψ, and a method with another ψ failed to get there."""
    records = [series.how for series in compared]
    if all(record.reference in (None, "planted") for record in records):
        return False
    if any(record.raced for record in records):  # there the reference is the task, for all alike
        return False
    if all(series.mostly_reached for series in compared):
        return False
    return any(len({record.psi for record in group} - {None}) > 1 for group in _by_problem(records))


def unequal_problems(compared: Sequence[Series]) -> str:
    """A message unless each method behind one ratio or difference ran on the same problems as the others."""
    problems: dict[tuple[str, str], set[str]] = {}
    for series in compared:
        if series.how.instances:
            problems.setdefault((series.method, series.how.kinds), set()).add(series.how.instances)
    if len(set(map(frozenset, problems.values()))) > 1:
        return "The methods ran on different problems or instances. Compare them on one case."
    return ""


def handicap(series: Series, other: Series, measure: str) -> str:
    """Why `series` might do better than it did against `other`, through no merit of that method; or else empty."""
    inquiry = Inquiry([series, other], Measure.parse(measure))
    if inquiry.is_timed and series.is_slowed and not other.is_slowed:
        return f"{series.method} is not compiled, so its time includes Python's. Compile it, or compare rows."
    is_loop_time = "loop_seconds" in (inquiry.measure.quantity, inquiry.measure.trigger)
    if is_loop_time and series.how.hides_setup and not other.how.hides_setup:
        return f"The loop's time of {series.method} includes its set-up. Compare seconds."
    if other.how.tuned > 1 and series.how.tunable and not series.how.tuned:
        return f"{other.method} is tuned, and {series.method} is not. Give that a `tune` too, if only of one value."
    tuned_for = series.how.tuned_for or measure
    if series.how.tuned > 1 and _aim(tuned_for) != _aim(measure):
        return f"{series.method} is tuned for `{tuned_for}`. Set `tuning.measure` to what the claim compares."
    return ""


def _aim(measure: str) -> Measure:
    """The measure with rows in place of epochs, since the two order the values of a parameter alike."""
    parsed = Measure.parse(measure)
    if parsed.quantity == "epochs":
        return parsed._replace(quantity="rows")
    return parsed


def differences(compared: Sequence[Series], measure: str) -> list[str]:
    """The sentences that a table or a figure of this measure must carry, where methods were not measured alike."""
    found: list[str] = []
    for together in by_case(compared).values():
        inquiry = Inquiry(together, Measure.parse(measure))
        if len(together) > 1 or not together[0].how.is_lost:
            found += _obstacles(inquiry)
        if len({series.how.instances for series in together} - {None}) > 1:
            found.append("The methods ran on different instances. Give their studies the same `seed`.")
        if inquiry.is_timed and timed_apart(together):
            found.append(TIMED_APART)
        slowed = [_family_if_all_slowed(series, together) for series in together if series.is_slowed]
        if inquiry.is_timed and 0 < len(slowed) < len(together):
            found.append(f"Not compiled: {', '.join(dict.fromkeys(slowed))}.")
    return list(dict.fromkeys(found))


def _family_if_all_slowed(series: Series, together: Sequence[Series]) -> str:
    """The label of an uncompiled series, without its swept values if all of them ran uncompiled."""
    family = [each for each in together if each.family == series.family]
    return series.family if len(family) > 1 and all(each.is_slowed for each in family) else series.method
