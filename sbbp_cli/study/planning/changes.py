"""Whose study is it? One that runs other problems, methods or stop rules than its original is marked as changed.

The original of a bundled study, or of a copy of one, is that study as it was released. The original of any other is
its own config without --set.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.settings.claims import Claim
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.study.planning.differences import differences, runs_of
from sbbp_cli.study.planning.expansion import make_plan
from sbbp_cli.study.planning.names import has_labels_of, is_answerable
from sbbp_cli.study.planning.originals import OF_THE_RUNS, original_name, originals
from sbbp_cli.study.planning.plan import Plan

Source = Path | Mapping[str, Any]  # a config's file, or a config as a dict


@dataclass(frozen=True)
class Original:
    """The study that a plan is compared with."""

    plan: Plan | None  # None if the config is incomplete without its overrides
    says: list[str]  # the sentences of its claims
    title: str | None = None  # only of a bundled study, like `note` and `name`
    note: str | None = None
    name: str | None = None
    overrides: tuple[str, ...] = ()  # those that change the runs, as they were typed


def find_original(plan: Plan, source: Source, overrides: Sequence[Override]) -> Original | None:
    """What the plan is to be compared with; None for a config of the user's own that is run as it stands."""
    suspects = [each for each in overrides if each.text and canonical(each.key).partition(".")[0] in OF_THE_RUNS]
    harmless = [each for each in overrides if each not in suspects]
    steps = [_quiet_plan(source, [*harmless, *suspects[:count]]) for count in range(len(suspects))]
    effective = _effective(plan, suspects, [*steps, plan])
    name = original_name(plan)
    if name:
        frozen = originals()[name]
        keys = {key: value for key, value in frozen.items() if key in OF_THE_RUNS}
        return Original(
            _quiet_plan({"name": name, **keys}, []), frozen["says"], frozen["title"], frozen.get("note"), name
        )
    if not suspects:
        return None
    return Original(steps[0], [claim.says for claim in plan.config.claims], overrides=effective)


def _quiet_plan(source: Source, overrides: Sequence[Override]) -> Plan | None:
    """The plan of a config, without its warnings; None if it cannot be read with just these overrides."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return make_plan(source, overrides)
        except InputError:
            return None


def _effective(plan: Plan, overrides: list[Override], steps: list[Plan | None]) -> tuple[str, ...]:
    """The texts of the overrides that change a run, with a warning for each that seems meant to and does not.

    `steps` has the plan before each override, and last the plan after all of them.
    """
    effective = []
    for place, override in enumerate(overrides):
        before, after = steps[place], steps[place + 1]
        replacing = [later for later in overrides[place + 1 :] if override.key.startswith(f"{later.key}.")]
        if replacing:
            warn(f"{plan.path}, {override.place}: has no effect, as {replacing[0].place} replaces it; swap the two")
        elif before is None or after is None or runs_of(before) != runs_of(after):
            effective.append(override.text)
        elif before.document != after.document and not override.key.startswith("tuning"):
            warn(
                f"{plan.path}, {override.place}: changes no run; where the sweep, the cases or the methods have the "
                "key too, set it there, as in sweep.tau, cases.0.m or methods.0.tau"
            )
    return tuple(effective)


def with_changes(plan: Plan, original: Original | None) -> Plan:
    """The checked plan, with a config that says how it differs from its original and claims nothing false."""
    if original is None:
        return plan
    config = plan.config
    changed = differences(original.plan, plan) if original.plan else list(original.overrides)
    if changed and original.overrides:  # they are the user's own words for it
        changed = list(original.overrides)
    update: dict[str, Any] = {"changed": [*config.changed, *changed]}
    if original.name:
        update = {"changed": changed, "original": original.name}
        update["claims"] = [_under_own_name(claim, original, config.name) for claim in config.claims]
    if changed and config.title == original.title:
        update["title"] = None
    if changed and config.note == original.note:
        update["note"] = None
    if config.table and original.plan and _case_labels(original.plan) != _case_labels(plan):
        update["table"] = config.table.model_copy(update={"published": []})  # its entries go by the order of the cases
    return _without_lost_claims(replace(plan, config=config.model_copy(update=update)), original)


def _case_labels(plan: Plan) -> list[str]:
    return [case.label for case in plan.cases]


def _under_own_name(claim: Claim, original: Original, name: str) -> Claim:
    """A bundled claim that reads its own study by name, made to read the copy that it now stands in."""
    if name == original.name or claim.says not in original.says:
        return claim

    def renamed(node: Any, key: str = "") -> Any:
        if isinstance(node, dict):
            return {inner: renamed(value, inner) for inner, value in node.items()}
        if isinstance(node, list):
            return [renamed(item, key) for item in node]
        if key in ("config", "configs") and node == original.name:
            return name
        return node

    return validate(Claim, renamed(claim.model_dump(exclude_defaults=True)))


def _without_lost_claims(plan: Plan, original: Original) -> Plan:
    """Skip the original's claims that name something which is gone. The user's own stay, and will be refused."""
    kept = []
    for claim in plan.config.claims:
        was_sound = original.plan is None or has_labels_of(original.plan, claim, plan.config.name)
        is_inherited = claim.says in original.says and was_sound
        may_skip = is_inherited and bool(original.name or plan.config.changed)
        if not may_skip or is_answerable(plan, claim):
            kept.append(claim)
    skipped = len(plan.config.claims) - len(kept)
    if not skipped:
        return plan
    count = "1 claim is skipped, as it names" if skipped == 1 else f"{skipped} claims are skipped, as they name"
    warn(f"{plan.path}: {count} a method, a case or a measure that this study no longer has")
    return replace(plan, config=plan.config.model_copy(update={"claims": kept}))
