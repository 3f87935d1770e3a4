"""The checks that need an instance. They run on the first trial's, before any work starts."""

from dataclasses import replace
from typing import NamedTuple

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import Conflict, InputError, ParameterError, PluginError, warn
from sbbp_cli.base.settings.measures import AXES, Measure
from sbbp_cli.methods.assembly import usual_method
from sbbp_cli.methods.specification import PART_KEYS
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import Measurement
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.store.format.columns import RESERVED
from sbbp_cli.study.planning.cache_key import dependencies_of
from sbbp_cli.study.planning.describing import how_measured
from sbbp_cli.study.planning.grids import Earlier, read_earlier, with_first_candidates
from sbbp_cli.study.planning.plan import Case, Plan, PlannedSeries
from sbbp_cli.study.planning.settings import assembled_settings

BYTES_PER_ENTRY = 12  # a rough size of an instance: a value and an index for each entry of its matrix,
BYTES_PER_ROW = 160  # and some vectors


class Tried(NamedTuple):
    """What setting a method up on an instance has shown."""

    series: PlannedSeries
    doubts: list[Conflict]  # why it lacks a guarantee; with `skip_unfit`, also why it cannot run at all
    mistake: PluginError | None = None


def checked(plan: Plan) -> Plan:
    """The plan with all that an instance shows: its size, the metrics, which methods apply, and how they are measured.

    Raises InputError for a method that cannot run, and warns of one that has no convergence guarantee.
    """
    advice = _only_budgets(plan)
    earlier = read_earlier(plan)
    plan = replace(plan, cases=[_checked_case(plan, case, earlier, advice) for case in plan.cases])
    for message in dict.fromkeys(advice):
        warn(message)
    return plan


def _checked_case(plan: Plan, planned: Case, earlier: Earlier, advice: list[str]) -> Case:
    """The case with the methods that apply to it. Warnings are appended to `advice`."""
    config = plan.config
    wanted = _wanted_metrics(plan, planned)
    with plan.locating_errors():
        case = replace(planned, series=[], left_out={}, metrics=Metrics.named([*wanted, "residual"]))
    for name in RESERVED.intersection(wanted):
        raise InputError(plan.message("metrics", f"'{name}' is a column of the result files; rename that metric"))
    problem, seed = _first_instance(plan, planned)
    size = (1, 1)
    if problem:
        size = (problem.m, problem.n)
        case.metrics = Metrics.usual(wanted, problem)
        case.footprint = _footprint(problem)
        case.total_rows = problem.total_rows
        case.usual = usual_method(problem)
    if config.race and not _needs_residual_curve(plan, planned, wanted):
        case.metrics = case.metrics._replace(at_ends=("residual",))  # its curve would take longer than the runs

    for series in planned.series:
        if series.candidates:
            series = with_first_candidates(plan, series, earlier, *size)
        tried = [_try(plan, replace(each, case=case), problem, seed) for each in series.firsts or [series]]
        if tried[0].mistake and all(each.mistake for each in tried):  # tuning passes over a value that fails
            raise tried[0].mistake
        fit = [each.series for each in tried if not (config.skip_unfit and each.doubts)]
        if not fit:
            conflict = tried[0].doubts[0]
            case.left_out[series.label] = f"each {conflict.need}" if conflict.need else conflict.cause
            continue
        case.series.append(_with_candidates(plan, series, fit) if series.candidates else fit[0])
        if not config.skip_unfit:
            for doubt in (doubt for each in tried for doubt in each.doubts):
                advice.append(plan.message(doubt.key, f"{doubt.reason} (or set `allow_unsound: true`)", series.origin))
    if problem:
        problem.forget()
    if not case.series:
        reasons = "; ".join(case.left_out.values())
        raise InputError(plan.message(case.origin or "problem", f"no method applies: {reasons}"))
    return case


def _wanted_metrics(plan: Plan, case: Case) -> list[str]:
    """The metrics that the config lists, and those that its measures and stop rules name."""
    config = plan.config
    wanted = list(config.metrics or ())
    for measure in map(Measure.parse, (*config.measures, config.tuning.measure)):
        wanted += [name for name in (measure.quantity, measure.trigger) if name and name not in AXES]
    for series in case.series:
        if series.method.stop:
            wanted += series.method.stop.levels
    return wanted


def _needs_residual_curve(plan: Plan, case: Case, wanted: list[str]) -> bool:
    """Whether a metric, a panel or a stop rule may read the residual along the runs."""
    drawn = [name for panel in plan.config.panels for name in panel.y]
    if "residual" in (*wanted, *drawn):
        return True
    stops = [series.method.stop for series in case.series]
    return any(stop is None or stop.residual is not None for stop in stops)


def _footprint(problem: BaseProblem) -> int:
    """About how many bytes an instance takes."""
    entries = problem.n
    if "matrix" in problem.traits:
        entries = getattr(getattr(problem, "matrix", None), "size", 0)
    return BYTES_PER_ENTRY * entries + BYTES_PER_ROW * problem.total_rows


def _with_candidates(plan: Plan, series: PlannedSeries, fit: list[PlannedSeries]) -> PlannedSeries:
    """The series with checked candidates. Those that were not tried are taken to be like one that was, and worked."""
    model = next((each for each in fit if each.settings), fit[0])
    candidates = []
    for each in series.candidates:
        if each in series.firsts:
            candidates += [other for other in fit if other.tuned == each.tuned]
            continue
        like = replace(model, method=each.method, tuned=each.tuned, settings={})
        candidates.append(replace(like, dependencies=dependencies_of(plan, like)))
    return replace(series, case=model.case, candidates=candidates, firsts=fit)


def described(plan: Plan, series: PlannedSeries) -> PlannedSeries:
    """The series with its own record and settings, which a candidate that tuning found later still lacks."""
    if series.settings:
        return series
    problem, seed = _first_instance(plan, series.case)
    tried = _try(plan, series, problem, seed).series
    if problem:
        problem.forget()
    return replace(tried, dependencies=series.dependencies)


def _first_instance(plan: Plan, case: Case) -> tuple[BaseProblem | None, int]:
    """Trial 0's problem and its seed for the methods; None if a plug-in's generator has raised an error."""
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
    """Set the method up on the problem, without running it."""
    config = plan.config
    series = replace(series, dependencies=dependencies_of(plan, series))
    if problem is None:
        return Tried(series, [])
    with plan.locating_errors(series.origin), doing(f"trying the method '{series.full_label}'"):
        try:
            assembly = Measurement(problem, series.method, seed, series.case.metrics).assembly
            series = replace(
                series,
                compiled=assembly.compiled,
                stop=assembly.stop,
                how=how_measured(plan, series, assembly),
                settings=assembled_settings(assembly, series.case.usual),
            )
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
    if config.allow_unsound:
        return Tried(series, [])
    return Tried(series, list(assembly.advice))


def _only_budgets(plan: Plan) -> list[str]:
    """A warning if --set has given a config its only `stop`, and that has no goal."""
    stop = plan.config.stop
    place = plan.document.places.get("stop", "")
    if stop and not stop.goals and place.startswith(("--set", "overrides")):
        return [f"{plan.path}, {place}: replaces the default rule, so no run converges; set stop.error too"]
    return []
