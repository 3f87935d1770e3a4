"""Which of a user's overrides make a study another experiment."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.methods.specification import Method
from sbbp_cli.study.expansion import Plan, make_plan

OF_THE_RUNS = ("problem", "cases", "methods", "sweep", "reference", "pair_across", *Method.model_fields)


def plan_with_changes(config: Path | Mapping[str, Any], overrides: Sequence[Override], fresh: bool) -> Plan:
    """An override is a change if it leads to other runs. The plan's config lists those."""
    suspects = [each for each in overrides if each.text and canonical(each.key).partition(".")[0] in OF_THE_RUNS]
    if not suspects:
        return make_plan(config, overrides, fresh)
    kept = [each for each in overrides if each not in suspects]
    outlines = [_outline(config, [*kept, *suspects[:count]]) for count in range(len(suspects))]
    plan = make_plan(config, overrides, fresh)
    outlines.append((_runs(plan), plan.document))
    changed = []
    for override, (before, after) in zip(suspects, pairwise(outlines), strict=True):
        later = [each for each in suspects[suspects.index(override) + 1 :] if override.key.startswith(f"{each.key}.")]
        if later:
            warn(f"{plan.path}, {override.place}: has no effect, as {later[0].place} replaces it; swap the two")
        elif before[0] is None or before[0] != after[0]:
            changed.append(override.text)
        elif before[1] != after[1]:
            warn(
                f"{plan.path}, {override.place}: changes no run; where the sweep, the cases or the methods have the "
                "key too, set it there, as in sweep.tau, cases.0.m or methods.0.tau"
            )
    if outlines[0][0] != outlines[-1][0]:
        plan.config = plan.config.model_copy(update={"changed": [*plan.config.changed, *changed]})
    return plan


def _outline(config: Path | Mapping[str, Any], overrides: Sequence[Override]) -> tuple[Any, Any]:
    """The runs and the document; nothing if the config is incomplete without the other overrides."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            plan = make_plan(config, overrides)
        except InputError:
            return None, None
    return _runs(plan), plan.document


def _runs(plan: Plan) -> list[tuple[str, str, str]]:
    return [
        (series.case.instances.identity, series.case.instances.reference.identity, series.method.identity)
        for series in plan.runnable
    ]
