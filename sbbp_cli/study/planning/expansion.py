"""From a config to its plan: every case, and every method and swept value on it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, ParameterError, suggest, warn
from sbbp_cli.base.registry import PARTS, Choice
from sbbp_cli.base.settings.documents import Document, read_document, with_included
from sbbp_cli.base.settings.dotted import Override, as_document, locate, overridden
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.methods.specification import NOT_FOR_SOLVERS, Method
from sbbp_cli.referee.reference import Reference
from sbbp_cli.study.planning.config import CaseEntry, Config, Grid, MethodEntry, with_hint
from sbbp_cli.study.planning.instances_and_seeds import Instances
from sbbp_cli.study.planning.plan import Case, Plan, PlannedSeries
from sbbp_cli.study.planning.plugins import Plugin, activate
from sbbp_cli.study.planning.repeating import find_the_data, plugin_origins, require_same_files
from sbbp_cli.study.planning.sweep import Combination, combinations, label, unswept

MAX_SERIES = 10_000  # cases × methods × swept values
MAX_RUNS = 10_000_000  # that, times trials
HEADINGS = (
    "cases",
    "methods",
    "sweep",
    "tuning",
    "plugins",
    "claims",
    "plot",
    "figures",
)  # may stand with nothing under them

Keys = dict[str, Any]


def make_plan(config: Path | Mapping[str, Any], overrides: Sequence[Override] = (), fresh: bool = False) -> Plan:
    """Read and expand a config. This runs its plug-ins, which are compiled anew if `fresh`.

    The paths in a config that is a dict start from the working folder.
    """
    if isinstance(config, Path):
        path = config
        document = read_document(path)
    else:
        path = Path("the config")
        document = as_document(config, "")
    document = overridden(with_included(document, path), overrides)
    find_the_data(document, path, overrides)
    if not isinstance(config, Path) and "name" not in document:
        raise InputError("a config that is a dict needs a `name`, for its result folder; add one")
    document.setdefault("name", path.stem)
    for key in HEADINGS:
        if key in document and document[key] is None:
            del document[key]
    if isinstance(document.get("problem"), str):
        document["problem"] = Document({"kind": document["problem"]})
    try:
        if "include" in document:
            raise ParameterError("include", "is read from the config itself alone; list the file there")
        plugins = _read_plugins(document.get("plugins", []), path, fresh)
        require_same_files(path, plugins)
        activate(plugins)
        plan = Plan(path, document, validate(Config, document), plugins)
    except ParameterError as error:
        raise InputError(locate(path, document, error.key, with_hint(error).reason)) from None
    _check_size(plan)
    _expand(plan)
    _require_sweeps_used(plan)
    return plan


def _read_plugins(names: Any, config: Path, fresh: bool) -> tuple[Plugin, ...]:
    """Read the files that a config lists under `plugins`."""
    if not isinstance(names, list):
        names = [names]
    origins = plugin_origins(config)
    try:
        return tuple(
            Plugin.read(config.parent / Path(str(name)).expanduser(), fresh, origins.get(str(name))) for name in names
        )
    except OSError as error:
        reason = f"{error.filename} cannot be read ({error.strerror}); paths are relative to the config"
        raise ParameterError("plugins", reason) from None


def _check_size(plan: Plan) -> None:
    """Refuse a study with so many series or runs that it must be a mistake."""
    config = plan.config
    per_method = [
        math.prod(map(len, (config.sweep | each.sweep).values())) for each in config.methods or [MethodEntry()]
    ]
    series = (len(config.cases) or 1) * sum(per_method)
    if series > MAX_SERIES:
        reason = f"makes {series} combinations, above the limit of {MAX_SERIES}; split the study"
        raise InputError(plan.message("sweep" if config.sweep else "methods", reason))
    grids = (math.prod(map(len, method.tune.values())) for method in config.methods if method.tune)
    candidates = sum(min(count, config.tuning.most or count) for count in grids)
    reported = series * config.trials
    tuning = series // (len(config.methods) or 1) * candidates * config.tuning.trials
    if reported + tuning > MAX_RUNS:
        reason = f"makes {reported + tuning} runs, above the limit of {MAX_RUNS}; split the study"
        raise InputError(plan.message("trials" if reported > tuning else "tuning", reason))


def _expand(plan: Plan) -> None:
    """Fill `plan.cases`: one for each entry of `cases` and each swept value of the problem."""
    config = plan.config
    labels: list[str] = []  # without swept values, as a method's `cases` names them
    known: dict[str, Instances] = {}
    reference = Reference.of(config.reference, config)
    for index, given in enumerate(config.cases or [Document()]):
        origin = f"cases.{index}" if config.cases else ""
        own, stop = _problem_and_stop(config.problem, given)
        variants = _swept(plan, {"problem": _merged(config.problem, own)}, origin, _is_of_the_problem, config.sweep)
        fixed = unswept(own, [variant.keys["problem"] for variant in variants])
        for swept, keys in variants:
            with plan.locating_errors(origin):
                entry = validate(CaseEntry, {"label": given.get("label"), **keys, **stop})
                instances = Instances.of(entry.problem, plan.path.parent, config.pair_across, known)
            instances = replace(instances, reference=reference, hides_solution=bool(config.race))
            name = entry.label or label("", fixed) or _default_label(entry.problem)
            labels.append(name)
            case = Case(_label(name, swept, is_listed=bool(config.cases)), instances, origin)
            _require_new_label(plan, case)
            case.series = _all_series(plan, case, name, swept, stop)
            plan.cases.append(case)
    _require_all_used(plan, labels)


def _is_of_the_problem(key: str) -> bool:
    return key.startswith("problem")


def _problem_and_stop(problem: Keys, case: Keys) -> tuple[Keys, Keys]:
    """Split an entry of `cases` into its keys of the problem, and the `stop` that it gives its methods, if any."""
    own = {key: value for key, value in case.items() if key != "label"}
    if "stop" in own and not _has_parameter(problem | own, "stop"):
        stop = own.pop("stop")
        return own, {"stop": stop}
    return own, {}


def _label(name: str, swept: Keys, is_listed: bool) -> str:
    """The label of a case or a method. One that the config does not list goes by its swept values alone."""
    if swept and not is_listed:
        return label("", swept)
    return label(name, swept)


def _require_new_label(plan: Plan, case: Case) -> None:
    if any(case.label == other.label for other in plan.cases):
        key = "sweep" if plan.cases[-1].origin == case.origin else f"{case.origin}.label"
        raise InputError(plan.message(key, f"gives the case '{case.label}' twice; make them differ"))


def _require_all_used(plan: Plan, labels: list[str]) -> None:
    """Refuse a name that matches nothing, and a case without a method."""
    config = plan.config
    parameters = dict.fromkeys(name for case in plan.cases for name in case.instances.choice.values)
    for name in map(canonical, config.pair_across):
        if name not in parameters:
            raise InputError(plan.message("pair_across", f"the problem has no '{name}'; {suggest(name, parameters)}"))
    for index, method in enumerate(config.methods):
        for name in method.cases:
            if name not in labels:
                raise InputError(plan.message(f"methods.{index}.cases", f"no case '{name}'; {suggest(name, labels)}"))
    for case in plan.cases:
        if not case.series:
            raise InputError(plan.message(case.origin, "no method runs on this case; add it to a method's `cases`"))


def _require_sweeps_used(plan: Plan) -> None:
    """Refuse a swept key that reaches no run."""
    sweeps = {"": plan.config.sweep} | {
        f"methods.{place}": each.sweep for place, each in enumerate(plan.config.methods)
    }
    for origin, sweep in sweeps.items():
        used = {key for series in plan.series.values() if origin in ("", series.origin) for key in series.swept}
        for key in sweep:
            if key in used:
                continue
            _expand(replace(plan, cases=[], forced=key))  # the part's own refusal says what it has instead
            reason = "is a key of none of the methods; remove it, or add one that has it"
            if origin:
                reason = "is no key of this method; the problem's keys are swept at the top level"
            raise InputError(plan.message(key, reason, origin))


def _all_series(plan: Plan, case: Case, case_name: str, case_swept: Keys, case_keys: Keys) -> list[PlannedSeries]:
    """The series of all methods that run on a case. `case_name` is its label without the values in `case_swept`."""
    found: dict[str, PlannedSeries] = {}
    for index, entry in enumerate(plan.config.methods or [MethodEntry()]):
        if entry.cases and case_name not in entry.cases:
            continue
        for series in _series_of_method(plan, case, index, entry, case_keys):
            if series.label in found:
                is_same_method = found[series.label].origin == series.origin
                key = f"{series.origin}.label"
                if is_same_method:
                    key = f"{series.origin}.sweep" if entry.sweep else "sweep"
                raise InputError(plan.message(key, f"gives the label '{series.label}' twice; make them differ"))
            for each in (series, *series.candidates):
                each.swept = case_swept | each.swept
            found[series.label] = series
    return list(found.values())


def _series_of_method(
    plan: Plan, case: Case, index: int, entry: MethodEntry, case_keys: Keys
) -> Iterator[PlannedSeries]:
    """One series for each swept value of the entry of `methods` at `index`.

    From weakest to strongest, its keys are the config's top-level ones, the case's, its own and the swept ones.
    """
    config = plan.config
    origin = ""
    own: Keys = {}
    if config.methods:
        origin = f"methods.{index}"
        own = _method_keys(plan.document["methods"][index])

    # A method that names a part does not inherit a solver, and a solver inherits no parts.
    names_a_part = any(key.partition(".")[0] in NOT_FOR_SOLVERS for key in (*own, *entry.sweep))
    solver = entry.solver
    if solver is None and not names_a_part:
        solver = config.solver
    takes_swept_solver = "solver" in config.sweep and "solver" not in own and not names_a_part
    takes_swept_solver |= "solver" in entry.sweep
    applies = partial(_applies, solver, takes_swept_solver)

    offered = _method_keys(plan.document) | case_keys
    inherited = {key: value for key, value in offered.items() if applies(key)}
    variants = _swept(plan, inherited | own, origin, applies, config.sweep | entry.sweep)

    # A method without a label is named by those of its own keys that are neither swept nor tuned.
    untuned = {key: value for key, value in own.items() if key not in entry.tune}
    fixed = unswept(untuned, [variant.keys for variant in variants])
    family = entry.label or label("", fixed) or (solver.kind if solver else "SBBP")

    for swept, keys in variants:
        with plan.locating_errors(origin):
            method = validate(Method, keys)
        series = PlannedSeries(case, _label(family, swept, is_listed=bool(origin)), family, swept, method, origin)
        if entry.tune:
            series.candidates = _candidates(plan, series, entry.tune, keys)
        yield series


def _method_keys(given: Mapping[str, Any]) -> Keys:
    return {key: value for key, value in given.items() if key in Method.model_fields}


def _candidates(plan: Plan, series: PlannedSeries, tune: Grid, keys: Keys) -> list[PlannedSeries]:
    """A copy of the series for each combination of the values in `tune`, thinned evenly to `tuning.most`."""
    where = f"{series.origin}.tune"
    count = math.prod(map(len, tune.values()))
    if count > MAX_SERIES:
        raise InputError(plan.message(where, f"makes {count} combinations, above the limit of {MAX_SERIES}; use fewer"))
    tunable = Method.model_fields.keys() - {"stop", "start"}
    most = plan.config.tuning.most or count
    try:
        for key in tune:
            if key in series.swept or key in plan.config.sweep or key.partition(".")[0] not in tunable:
                raise ParameterError(key, "cannot be tuned; name a key that is not swept, such as tau or solver.beta")
        grid = combinations(tune, keys)
        if count > most:
            warn(plan.message(where, f"only {most} of its {count} combinations are tried, as `tuning.most` says"))
            grid = [grid[round(place * (count - 1) / max(most - 1, 1))] for place in range(most)]
        return [replace(series, method=validate(Method, each.keys), tuned=each.swept) for each in grid]
    except ParameterError as error:
        raise InputError(locate(plan.path, plan.document, f"{where}.{error.key}", error.reason)) from None


def _has_parameter(problem: Mapping[str, Any], name: str) -> bool:
    """Whether the problem's kind has a parameter of this name."""
    part = PARTS["problem"].get(canonical(str(problem.get("kind"))))
    return part is not None and name in part.parameters.model_fields


def _merged(problem: Mapping[str, Any], case: Mapping[str, Any]) -> dict[str, Any]:
    """A case's keys over those of `problem`. A case of another kind inherits only the keys that its kind has."""
    part = PARTS["problem"].get(canonical(str(case.get("kind"))))
    if part and part.kind != canonical(str(problem.get("kind"))):
        problem = {key: value for key, value in problem.items() if key in part.parameters.model_fields}
    return {**problem, **case}


def _applies(solver: Choice | None, solver_swept: bool, key: str) -> bool:
    """Whether a top-level or swept key reaches a method. A solver takes no parts, and only its own parameters."""
    head, _, rest = key.partition(".")
    if _is_of_the_problem(head):
        return False
    if head != "solver":
        is_a_solver = solver_swept or solver is not None
        return not (is_a_solver and head in NOT_FOR_SOLVERS)
    if solver_swept:
        return True
    if solver is None:
        return False
    parameter = rest.partition(".")[0]
    return parameter in ("", "kind", *solver.values)


def _swept(
    plan: Plan, keys: dict[str, Any], origin: str, applies: Callable[[str], bool], sweep: Grid
) -> list[Combination]:
    """`keys` once for each combination of the swept values, of those swept keys for which `applies` is true."""
    sweep = {key: values for key, values in sweep.items() if applies(key)}
    with plan.locating_errors(origin):
        return combinations(sweep, keys, optional=sweep.keys() - {plan.forced})


def _default_label(problem: Choice) -> str:
    """The label of a case that has none, such as 400x100."""
    values = problem.values
    if not problem.is_built_in:
        return problem.kind
    if problem.kind in ("linear", "split"):
        return f"{values.get('m') or values['rows']}x{values['n']}"
    if problem.kind == "tomography":
        return f"{values['size']}×{values['size']} pixels, {values['angles']} angles"
    return Path(values["path"]).name if problem.kind == "file" else problem.kind
