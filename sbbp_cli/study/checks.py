"""Checks that need an instance. They run on the first trial's, before any work starts."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import Conflict, InputError, ParameterError, PluginError, warn
from sbbp_cli.base.kernels.cache import PLUGIN_HASHES, digest
from sbbp_cli.base.settings.measures import AXES, Measure
from sbbp_cli.base.settings.stop_rules import BUDGETS
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.sbbp.duality import psi_value
from sbbp_cli.methods.specification import PART_KEYS
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import Measurement
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.reference import misses
from sbbp_cli.report.folder.comparability import OF_F, OF_PSI
from sbbp_cli.study.cache_key import dependencies_of, plugin_parts
from sbbp_cli.study.expansion import Case, Plan, PlannedSeries
from sbbp_cli.study.grids import Earlier, read_earlier, with_first_candidates
from sbbp_cli.study.names import require_known_names

RULER = 2  # rises when a release measures costs by another rule


class Tried(NamedTuple):
    series: PlannedSeries  # with what trying it showed
    doubts: list[Conflict]  # why it lacks a guarantee; with `skip_unfit`, also why it cannot run at all
    mistake: PluginError | None = None


def checked(plan: Plan) -> Plan:
    """The plan with all that an instance shows: its sizes, the metrics, which methods apply, and their keys."""
    advice = _only_budgets(plan)
    earlier = read_earlier(plan)
    plan = replace(plan, cases=[_checked_case(plan, case, earlier, advice) for case in plan.cases])
    require_known_names(plan)
    for message in dict.fromkeys(advice):
        warn(message)
    return plan


def _checked_case(plan: Plan, planned: Case, earlier: Earlier, advice: list[str]) -> Case:
    config = plan.config
    measures = map(Measure.parse, (*config.measures, config.tuning.measure))
    measured = [name for measure in measures for name in measure[:2] if name and name not in AXES]
    stops = [series.method.stop for series in planned.series]
    goals = [name for stop in stops if stop for name in stop.levels]
    wanted = [*(config.metrics or ()), *measured, *goals]
    with plan.locating_errors():
        case = replace(planned, series=[], left_out={}, metrics=Metrics.named([*wanted, "residual"]))
    problem, seed = _first_instance(plan, planned)
    if problem:
        entries = getattr(getattr(problem, "matrix", None), "size", 0) if "matrix" in problem.traits else problem.n
        size = 12 * entries + 160 * problem.total_rows
        case = replace(case, metrics=Metrics.usual(wanted, problem), footprint=size, total_rows=problem.total_rows)
    drawn = [panel.y for panel in config.plot.panels or []]
    if config.race and all(stop and stop.residual is None for stop in stops) and "residual" not in (*wanted, *drawn):
        case.metrics = case.metrics._replace(at_ends=("residual",))  # its curve would take longer than the runs
    for series in planned.series:
        if series.candidates:
            series = with_first_candidates(plan, series, earlier, *((problem.m, problem.n) if problem else (1, 1)))
        tried = [_try(plan, replace(each, case=case), problem, seed) for each in series.firsts or [series]]
        if tried[0].mistake and all(each.mistake for each in tried):  # tuning passes over a value that fails
            raise tried[0].mistake
        fit = [each.series for each in tried if not (config.skip_unfit and each.doubts)]
        if not fit:
            conflict = tried[0].doubts[0]
            case.left_out[series.label] = f"each {conflict.need}" if conflict.need else conflict.cause
            continue
        case.series.append(_with_candidates(plan, series, fit) if series.candidates else fit[0])
        for doubt in (doubt for each in tried for doubt in each.doubts if not config.skip_unfit):
            advice.append(plan.message(doubt.key, f"{doubt.reason} (or set `allow_unsound: true`)", series.origin))
    if problem:
        problem.forget()
    if not case.series:
        reasons = "; ".join(case.left_out.values())
        raise InputError(plan.message(case.origin or "problem", f"no method applies: {reasons}"))
    return case


def _with_candidates(plan: Plan, series: PlannedSeries, fit: list[PlannedSeries]) -> PlannedSeries:
    """The candidates that were not tried are taken to be like the first that fits."""
    candidates = []
    for each in series.candidates:
        if each in series.firsts:
            candidates += [other for other in fit if other.tuned == each.tuned]
            continue
        like = replace(fit[0], method=each.method, tuned=each.tuned)
        candidates.append(replace(like, dependencies=dependencies_of(plan, like)))
    return replace(series, case=fit[0].case, candidates=candidates, firsts=fit)


def _first_instance(plan: Plan, case: Case) -> tuple[BaseProblem | None, int]:
    with plan.locating_errors(case.origin):
        try:
            problem, seed = case.instances.draw(plan.config.seed, 0)
            problem.check(plan.config.allow_unsound)
        except ParameterError:
            raise
        except InputError as error:
            raise ParameterError("problem", str(error)) from None
        except Exception:  # a plug-in's own failure, which its trials will report
            return None, 0
    return problem, seed


def _try(plan: Plan, series: PlannedSeries, problem: BaseProblem | None, seed: int) -> Tried:
    config = plan.config
    case = series.case
    series = replace(series, dependencies=dependencies_of(plan, series))
    if problem is None:
        return Tried(series, [])
    with plan.locating_errors(series.origin), doing(f"trying the method '{series.full_label}'"):
        try:
            assembly = Measurement(problem, series.method, seed, case.metrics).assembly
            rules: dict[str, Any] = {"instances": f"{config.seed} {case.instances.identity}", "clock": config.clock}
            rules["raced"] = bool(config.race)
            rules["tuned_for"] = config.tuning.measure
            origins = {choice.origin for choice in plugin_parts(series)}
            used = (plugin for plugin in plan.plugins if plugin.module in origins)
            rules["plugins"] = {digest([plugin.path]): PLUGIN_HASHES[plugin.module] for plugin in used}
            rules |= _rules(assembly, case.metrics)
            series = replace(series, compiled=assembly.compiled, stop=assembly.stop, rules=rules)
        except Conflict as error:
            if config.skip_unfit and error.key.partition(".")[0] in (*PART_KEYS, "solver", "tau"):
                return Tried(series, [error])
            raise
        except PluginError as error:
            return Tried(series, [], error)
        except InputError:
            raise
        except Exception:  # a plug-in's own failure, which its trials will report
            return Tried(series, [])
    return Tried(series, [] if config.allow_unsound else list(assembly.advice))


def _rules(assembly: Assembly, metrics: Metrics) -> dict[str, Any]:
    """Two methods have the same F or ψ if it has the same value at one arbitrary point."""
    stop = assembly.stop
    solver = assembly.method.solver
    is_own = not all(choice.is_built_in for choice in assembly.choices.values())
    rules: dict[str, Any] = {
        "ruler": RULER,
        "goals": stop.goals,
        "budgets": stop.model_dump(include=set(BUDGETS)),
        "unasked_cap": stop.has_unasked_cap,
        "noisy": _is_noisy(assembly.problem),
        "kinds": " ".join(choice.kind for choice in ([solver] if solver else assembly.choices.values())),
        "every": stop.every,
        "directions": metrics.directions,
        "counts_own_rows": assembly.reads_matrix,
        "hides_setup": "solver" in assembly.choices and assembly.solver is None,
        "slowed": not assembly.compiled and (is_own or assembly.method.compiled is False),
        "factorises": any(
            "factorises" in choice.part.traits or (choice.is_built_in and choice.values.get("precondition"))
            for choice in assembly.choices.values()
        ),
        "tunable": solver is None or bool(solver.values),
    }
    x = 10 * np.abs(np.random.default_rng(0).standard_normal(assembly.problem.n))
    used = {*(metrics.base(name) for name in metrics.names if name not in metrics.registered), *stop.goals}
    if used & {*OF_F, *OF_PSI}:
        rules["F"] = f"{assembly.proximity.value(x):.9g}"
    if assembly.parts.psi is not None and (used & {*OF_F, *OF_PSI} or assembly.problem.is_reference):
        rules["psi"] = f"{psi_value(assembly.parts.psi, x / x.sum()):.9g}"
    return rules


def _is_noisy(problem: BaseProblem) -> bool:
    """The point that errors are measured against is not known to meet the constraints."""
    if problem.solution is None:
        return not problem.consistent
    return problem.remember("is noisy", partial(misses, problem, problem.solution))


def _only_budgets(plan: Plan) -> list[str]:
    stop = plan.config.stop
    place = plan.document.places.get("stop", "")
    if stop and not stop.goals and place.startswith(("--set", "overrides")):
        return [f"{plan.path}, {place}: replaces the default rule, so no run converges; set stop.error too"]
    return []
