"""Panels, tables and claims may only name what the run will store."""

import itertools
from collections.abc import Iterable

from sbbp_cli.base.errors import InputError, suggest
from sbbp_cli.base.registry import PARTS
from sbbp_cli.base.settings.claims import Claim, Condition
from sbbp_cli.base.settings.measures import AXES, METRICS, Measure
from sbbp_cli.base.settings.presentation import SHARE, Panel, TableKeys, full_key
from sbbp_cli.store.format.settings import dotted, method_key, numbers_that_differ
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.planning.settings import problem_settings


def require_known_names(plan: Plan) -> None:
    """Raise InputError if a panel, the table or a claim names something that the checked plan will not store."""
    config = plan.config
    names = _Names(plan)
    for key, plot in config.plots.items():
        for place, panel in enumerate(plot.panels or []):
            names.check_panel(f"{key}.panels.{place}", panel)
        names.require(f"{key}.methods", plot.methods, [*names.methods, *names.families], "method")
        names.require(f"{key}.cases", plot.cases, names.cases, "case")
    names.require_measures("measures", config.measures)
    if config.table:
        names.check_table(config.table)
        names.require("table.baseline", [config.table.baseline], names.methods, "method")
    for place, claim in enumerate(config.claims):
        names.check_labels(f"claims.{place}", claim, config.name)
        names.check_measures(f"claims.{place}", claim)


def has_labels_of(plan: Plan, claim: Claim, name: str) -> bool:
    """Whether the plan has every method and case that the claim names in the study `name`."""
    try:
        _Names(plan).check_labels("claims", claim, name)
    except InputError:
        return False
    return True


def is_answerable(plan: Plan, claim: Claim) -> bool:
    """Whether the checked plan will store all that the claim reads from it."""
    try:
        _Names(plan).check_measures("claims", claim)
    except InputError:
        return False
    return has_labels_of(plan, claim, plan.config.name)


class _Names:
    """The metrics, cases and methods of a plan. In each check, `key` is the place that a refusal names."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.metrics = list(dict.fromkeys(metric for case in plan.cases for metric in case.metrics.names))
        self.cases = [case.label for case in plan.cases]
        self.methods = list(dict.fromkeys(method for _, method in plan.series))
        self.families = list({series.family for series in plan.series.values()} - set(self.methods))
        self.methods += [label for case in plan.cases for label in case.left_out]

    def require(self, key: str, names: Iterable[str | None], known: list[str], what: str) -> None:
        """Refuse the first of `names` that is not `known`. `what` says what it should be, such as "method"."""
        for name in names:
            if name is not None and name not in known:
                raise InputError(
                    self.plan.message(key, f"'{name}' is no {what} of this config; {suggest(name, known)}")
                )

    def require_metrics(self, key: str, names: Iterable[str | None], known: list[str]) -> None:
        for name in names:
            if name not in known and (name in METRICS or name in PARTS["metric"]):
                reason = f"'{name}' is no recorded metric of this config; add it to `metrics`"
                raise InputError(self.plan.message(key, reason))
            self.require(key, [name], known, "recorded metric")

    def require_measures(self, key: str, measures: Iterable[str]) -> None:
        for measure in map(Measure.parse, measures):
            self.require_metrics(key, measure[:2], [*self.metrics, *AXES])

    def check_panel(self, key: str, panel: Panel) -> None:
        """Refuse a panel whose metrics are not recorded, or whose axes are no parameters that vary."""
        if not (panel.is_swept or panel.show):
            self.require_metrics(key, (*panel.y, panel.bound), self.plan.config.metrics or self.metrics)
        self.require_measures(key, panel.of_trials)
        swept = self.plan.swept_keys
        listed = numbers_that_differ([dotted(problem_settings(case)) for case in self.plan.cases])
        for axis, name in panel.swept_axes.items():
            if not (full_key(name, swept) or full_key(name, listed)):
                known = [*(() if panel.show else AXES), *swept, *listed]
                self.require(f"{key}.{axis}", [name], known, "axis, swept key or number in which the cases differ")

    def check_table(self, table: TableKeys) -> None:
        """Refuse a table that shows what is neither a measure nor a key of some method."""
        keys = [dotted(series.settings) for series in self.plan.runnable]
        for name in table.show:
            if name in ("speedup", SHARE) or any(method_key(name, each) for each in keys):
                continue
            if name not in table.measures:
                self.require("table.show", [name], sorted(set().union(*keys)), "key of a method")
            self.require_measures("table.show", [name])

    def check_labels(self, key: str, claim: Claim, study: str) -> None:
        """Refuse a claim that names a method or a case which the plan lacks. The claim calls it `study`."""
        self.require(f"{key}.overhead", itertools.chain(*claim.overhead), self.methods, "method")
        for condition in _conditions_on(claim, study):
            self.require(f"{key}.methods", condition.labels, self.methods, "method")
            self.require(f"{key}.cases", condition.cases, self.cases, "case")
            for name, other in (("minus", condition.minus), ("over", condition.over)):
                if other and other.config is None:
                    self.require(f"{key}.{name}.methods", itertools.chain(*other.methods or []), self.methods, "method")
                    self.require(f"{key}.{name}.case", [other.case], self.cases, "case")

    def check_measures(self, key: str, claim: Claim) -> None:
        """Refuse a claim that reads a metric which is not recorded, or published values which the config lacks."""
        config = self.plan.config
        for condition in _conditions_on(claim, config.name):
            self.require_measures(f"{key}.measure", condition.measures)
            if config.table and config.table.published:
                continue
            if condition.kind == "published":
                raise InputError(self.plan.message(f"{key}.kind", "needs `table.published`; add that"))
            if condition.kind == "near" and condition.value is None:
                raise InputError(
                    self.plan.message(f"{key}.kind", "needs `table.published`, or else a `value`; add that")
                )


def _conditions_on(claim: Claim, study: str) -> list[Condition]:
    """The claim's conditions that read its own study, and not only others."""
    return [condition for condition in claim.conditions if not condition.configs or study in condition.configs]
