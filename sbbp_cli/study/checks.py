"""Checks that need an instance. They run on the first trial's, before any work starts."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from sbbp_cli.base.errors import Conflict, InputError, ParameterError, suggest, warn
from sbbp_cli.base.registry import PARTS
from sbbp_cli.base.settings.measures import AXES, METRICS, Measure
from sbbp_cli.base.settings.presentation import swept_key
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.run import Watch
from sbbp_cli.methods.sbbp.duality import psi_value
from sbbp_cli.methods.specification import BUDGETS, PART_KEYS
from sbbp_cli.methods.stages import first_run
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import Measurement
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.report.folder.comparability import OF_F, OF_PSI
from sbbp_cli.study.cache_key import dependencies_of
from sbbp_cli.study.expansion import Case, Plan, PlannedSeries


def check_plan(plan: Plan) -> None:
    advice = [message for case in plan.cases for message in _check_case(plan, case)]
    _check_presentation(plan)
    for series in plan.runnable:
        series.dependencies = dependencies_of(plan, series)
    for message in dict.fromkeys([*advice, *_only_budgets(plan)]):
        warn(message)


def _check_case(plan: Plan, case: Case) -> list[str]:
    config = plan.config
    advice: list[str] = []
    measured = [
        name
        for text in (*config.measures, config.tuning.measure)
        for name in Measure.parse(text)[:2]
        if name and name not in AXES
    ]
    goals = [name for series in case.series if series.method.stop for name in series.method.stop.levels]
    wanted = [*(config.metrics or ()), *measured, *goals]
    with plan.locating_errors():
        case.metrics = Metrics.named([*wanted, "residual"])
    try:
        with plan.locating_errors(case.origin):
            problem, seed = _first_instance(plan, case)
    except InputError:
        raise
    except Exception:  # a plug-in's own failure, which its trials will report
        return []
    case.metrics = Metrics.usual(wanted, problem)
    entries = getattr(getattr(problem, "matrix", None), "size", 0) if "matrix" in problem.traits else problem.n
    case.footprint = 12 * entries + 160 * problem.total_rows
    case.total_rows = problem.total_rows
    for series in list(case.series):
        reasons = {each: _check_series(plan, each, problem, seed) for each in series.candidates or [series]}
        if not config.skip_unfit:
            advice += itertools.chain(*reasons.values())
        elif all(reasons.values()):
            case.left_out[series.label] = next(iter(reasons.values()))[0]
            case.series.remove(series)
        else:
            series.candidates = [each for each in series.candidates if not reasons[each]]
    problem.forget()
    if not case.series:
        raise InputError(
            plan.message(case.origin or "problem", f"no method applies: {'; '.join(case.left_out.values())}")
        )
    return advice


def _check_series(plan: Plan, series: PlannedSeries, problem: BaseProblem, seed: int) -> list[str]:
    """Why it lacks a guarantee; with `skip_unfit`, also why it cannot run at all."""
    config = plan.config
    case = series.case
    try:
        with plan.locating_errors(series.origin):
            try:
                assembly = Measurement(problem, series.method, seed, case.metrics).assembly
            except Conflict as error:
                if config.skip_unfit and error.key.partition(".")[0] in (*PART_KEYS, "solver", "tau"):
                    return [error.reason.partition(";")[0]]
                raise
        series.compiled = assembly.compiled
        if not all(choice.is_built_in for choice in assembly.choices.values()):
            first_run(assembly, Watch())  # a plug-in that numba rejects is bad input, and no failed trial
        series.rules = {"instances": f"{config.seed} {case.instances.identity}", **_rules(assembly, case.metrics)}
    except InputError:
        raise
    except Exception:  # a plug-in's own failure, which its trials will report
        return []
    advice = () if config.allow_unsound else assembly.advice
    if config.skip_unfit:
        return [reason.partition(";")[0] for _, reason in advice]
    return [plan.message(key, f"{reason} (or set `allow_unsound: true`)", series.origin) for key, reason in advice]


def _rules(assembly: Assembly, metrics: Metrics) -> dict[str, Any]:
    """Two methods have the same F or ψ if it has the same value at one arbitrary point."""
    stop = assembly.stop
    x = 10 * np.abs(np.random.default_rng(0).standard_normal(assembly.problem.n))
    rules: dict[str, Any] = {
        "goals": stop.goals,
        "budgets": stop.model_dump(include=set(BUDGETS)),
        "every": stop.every,
        "is_solver": "solver" in assembly.choices,
        "counts_own_rows": assembly.reads_matrix,
    }
    used = {*(metrics.base(name) for name in metrics.names if name not in metrics.registered), *stop.goals}
    if used & {*OF_F, *OF_PSI}:
        rules["F"] = f"{assembly.proximity.value(x):.9g}"
    if assembly.parts.psi is not None and (used & {*OF_F, *OF_PSI} or assembly.problem.is_reference):
        rules["psi"] = f"{psi_value(assembly.parts.psi, x / x.sum()):.9g}"
    return rules


def _first_instance(plan: Plan, case: Case) -> tuple[BaseProblem, int]:
    try:
        problem, seed = case.instances.draw(plan.config.seed, 0)
        problem.check(plan.config.allow_unsound)
        return problem, seed
    except ParameterError:
        raise
    except InputError as error:
        raise ParameterError("problem", str(error)) from None


def _check_presentation(plan: Plan) -> None:
    """Panels and claims may only name what the run will store."""
    config = plan.config
    metrics = list(dict.fromkeys(metric for case in plan.cases for metric in case.metrics.names))
    cases = [case.label for case in plan.cases]
    methods = list(dict.fromkeys(series.label for case in plan.cases for series in case.series))
    methods += [label for case in plan.cases for label in case.left_out]

    def require(key: str, names: Iterable[str | None], known: list[str], what: str) -> None:
        for name in names:
            if name is not None and name not in known:
                unrecorded = what == "recorded metric" and (name in METRICS or name in PARTS["metric"])
                fix = "add it to `metrics`" if unrecorded else suggest(name, known)
                raise InputError(plan.message(key, f"'{name}' is no {what} of this config; {fix}"))

    for i, panel in enumerate(config.plot.panels or []):
        if not panel.is_swept:
            require(f"plot.panels.{i}", (panel.y, panel.bound), config.metrics or metrics, "recorded metric")
            continue
        require(f"plot.panels.{i}", Measure.parse(panel.y)[:2], [*metrics, *AXES], "recorded metric")
        if not swept_key(panel.x, list(config.sweep)):
            require(f"plot.panels.{i}.x", [panel.x], [*AXES, *config.sweep], "axis or swept key")
    for measure in map(Measure.parse, config.measures):
        require("measures", measure[:2], [*metrics, *AXES], "recorded metric")
    if config.table:
        for measure in map(Measure.parse, config.table.measures):
            require("table.show", measure[:2], [*metrics, *AXES], "recorded metric")
        require("table.baseline", [config.table.baseline], methods, "method")
    for i, claim in enumerate(config.claims):
        require(f"claims.{i}.overhead", (label for labels in claim.overhead for label in labels), methods, "method")
        for condition in (c for c in claim.conditions if config.name in (c.configs or [config.name])):
            for measure in map(Measure.parse, condition.measures):
                require(f"claims.{i}.measure", measure[:2], [*metrics, *AXES], "recorded metric")
            require(f"claims.{i}.methods", condition.labels, methods, "method")
            require(f"claims.{i}.cases", condition.cases, cases, "case")
            for key, other in (("minus", condition.minus), ("over", condition.over)):
                if other and other.config is None:
                    require(f"claims.{i}.{key}.methods", itertools.chain(*other.methods or []), methods, "method")
                    require(f"claims.{i}.{key}.case", [other.case], cases, "case")
            tabled = condition.kind == "published" or (condition.kind == "near" and condition.value is None)
            if tabled and not (config.table and config.table.published):
                reason = "needs `table.published`" + ", or else a `value`" * (condition.kind == "near")
                raise InputError(plan.message(f"claims.{i}.kind", f"{reason}; add that"))


def _only_budgets(plan: Plan) -> list[str]:
    stop = plan.config.stop
    place = plan.document.places.get("stop", "")
    if stop and not stop.goals and place.startswith(("--set", "overrides")):
        return [f"{plan.path}, {place}: replaces the default rule, so no run converges; set stop.error too"]
    return []
