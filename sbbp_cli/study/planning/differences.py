"""How the runs of two plans differ, in words such as `tau=5 (was 50)`."""

from collections.abc import Iterator
from typing import Any

from sbbp_cli.base.errors import listed
from sbbp_cli.study.planning.plan import Plan, PlannedSeries
from sbbp_cli.study.planning.settings import flattened, method_settings, problem_settings, without_details

LONGEST_VALUE = 40  # characters


def runs_of(plan: Plan) -> list[tuple[str, str, str]]:
    """For each series, texts that are equal if its problem, its reference and the keys given to its method are."""
    return [
        (series.case.instances.identity, series.case.instances.reference.identity, series.method.identity)
        for series in plan.runnable
    ]


def differences(before: Plan, after: Plan) -> list[str]:
    """What the checked plan `after` does otherwise than `before`; empty if it runs the same.

    To write a default out is no difference, and neither is the order of the methods.
    """
    usual = {case.label: case.usual for case in after.cases}

    def settings(series: PlannedSeries) -> dict[str, str]:
        defaults = usual.get(series.case.label) or after.cases[0].usual
        method = method_settings(series.method, defaults) if defaults else {"method": series.method.identity}
        return flattened(problem_settings(series.case) | method)

    old = {series: settings(series) for series in before.runnable}
    new = {series: settings(series) for series in after.runnable}
    # A checked plan has dropped the methods and the tuned values that do not apply.
    left_out = {(case.label, label) for case in after.cases for label in case.left_out}
    old = {series: keys for series, keys in old.items() if series.pair not in left_out}
    found = list(_other_top_level_keys(before, after))
    if _by_label(before, old) == _by_label(after, new):
        return found

    old_cases, new_cases = _case_names(before), _case_names(after)
    old_methods, new_methods = ([series.family for series in each] for each in (old, new))
    found += _gone_and_new("case", list(old_cases.values()), list(new_cases.values()))
    found += _gone_and_new("method", old_methods, new_methods)
    cases = set(old_cases.values()) & set(new_cases.values())
    methods = set(old_methods) & set(new_methods)

    def shared(rows: dict[PlannedSeries, dict[str, str]], names: dict[str, str]) -> list[dict[str, str]]:
        """The settings of the series that both plans have. If they share no case, each case counts."""
        in_both = (series for series in rows if series.family in methods)
        return [rows[series] for series in in_both if names[series.case.label] in cases or not cases]

    found += _other_values(shared(old, old_cases), shared(new, new_cases))
    return found or ["which settings go with which method or case"]


def _by_label(plan: Plan, settings: dict[PlannedSeries, dict[str, str]]) -> object:
    """All that must be equal for two plans to be the same study."""
    runs: dict[Any, list[Any]] = {}
    for series, keys in settings.items():
        instances = series.case.instances
        runs.setdefault(series.pair, []).append((instances.identity, keys))
    return [case.label for case in plan.cases], runs


def _case_names(plan: Plan) -> dict[str, str]:
    """For each case's label, its entry's name. The cases of a sweep share one, as their values are told apart later."""
    is_swept = any(key.startswith("problem") for key in plan.config.sweep)
    return {case.label: case.origin if is_swept else case.label for case in plan.cases}


def _other_top_level_keys(before: Plan, after: Plan) -> Iterator[str]:
    """Phrases for the differences in `pair_across` and `tuning`, which belong to no single series."""
    if sorted(before.config.pair_across) != sorted(after.config.pair_across):
        yield "another pair_across"
    is_tuned = any(series.candidates for series in after.series.values())
    old, new = (plan.config.tuning.model_dump(exclude={"reuse"}) for plan in (before, after))
    if is_tuned:
        yield from _other_values([flattened({"tuning": old})], [flattened({"tuning": new})])


def _gone_and_new(what: str, old: list[str], new: list[str]) -> Iterator[str]:
    """Phrases for the labels that only one of the two lists has."""
    for word, labels, others in (("without", old, new), ("with", new, old)):
        only_here = [label for label in dict.fromkeys(labels) if label and label not in others]
        if only_here:
            yield f"{word} the {what}{'s' if len(only_here) > 1 else ''} {listed(only_here)}"


def _other_values(old: list[dict[str, str]], new: list[dict[str, str]]) -> Iterator[str]:
    """A phrase for each dotted key that takes other values over the `new` series than over the `old` ones."""

    def values(rows: list[dict[str, str]], key: str) -> list[str]:
        return list(dict.fromkeys(row[key] for row in rows if key in row))

    keys = dict.fromkeys(key for row in (*new, *old) for key in row)
    differing = [key for key in keys if set(values(old, key)) != set(values(new, key))]
    for key in without_details(differing):
        yield f"{key.removesuffix('.kind')}={_shown(values(new, key))} (was {_shown(values(old, key))})"


def _shown(values: list[str]) -> str:
    text = ", ".join(values) or "unset"
    if len(text) > LONGEST_VALUE:
        return text[:LONGEST_VALUE] + "…"
    return text
