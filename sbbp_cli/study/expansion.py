"""A checked config, expanded into cases and the methods to run on each."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, MissingKey, ParameterError, UnknownKey, suggest, warn
from sbbp_cli.base.kernels.cache import digest
from sbbp_cli.base.registry import PARTS, Choice
from sbbp_cli.base.settings.documents import CONFIGS, Document, read_document
from sbbp_cli.base.settings.dotted import Override, as_document, find, locate, overridden
from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.base.settings.stop_rules import rough_measure
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.methods.specification import NOT_FOR_SOLVERS, Method, Stop
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.reference import Reference
from sbbp_cli.study.config import CaseEntry, Config, Grid, MethodEntry, with_hint
from sbbp_cli.study.instances_and_seeds import Instances
from sbbp_cli.study.plugins import Plugin, activate
from sbbp_cli.study.sweep import Combination, combinations, label, unswept

MAX_SERIES = 10_000  # cases × methods × swept values
MAX_RUNS = 10_000_000  # that, times trials

Pair = tuple[str, str]  # the labels of a case and a method


@dataclass
class Case:
    label: str
    instances: Instances
    origin: str  # its place in the document, as a prefix of dotted keys
    series: list["PlannedSeries"] = field(default_factory=list)
    # The rest takes an instance to find out, so only the plan that `checks` returns has it.
    footprint: int = 0  # bytes of an instance
    total_rows: int = 0
    metrics: Metrics = Metrics()  # noqa: RUF009 (immutable)
    left_out: dict[str, str] = field(default_factory=dict)  # methods that do not apply, with the reason


@dataclass(eq=False)
class PlannedSeries:
    """One method on one case: a row of summary.csv."""

    case: Case
    label: str
    family: str  # the label before the sweep
    swept: dict[str, Any]
    method: Method
    origin: str
    tuned: dict[str, Any] = field(default_factory=dict)  # the values of the keys in `tune`
    candidates: list["PlannedSeries"] = field(default_factory=list)  # one of them takes its place, once tuned
    # As with a case, only a checked plan has the rest.
    earlier: list[dict[str, Any]] = field(default_factory=list)  # its rows in the tuning.csv that is reused
    firsts: list["PlannedSeries"] = field(default_factory=list)  # the candidates that tuning begins with
    question: str = ""  # a hash of what tuning answers: the problem, the method, the grid and the measure
    stop: Stop = field(default_factory=Stop)  # the method's own, or the default
    compiled: bool = False
    rules: dict[str, Any] = field(default_factory=dict)  # by which it is measured; see `folder.comparability`
    dependencies: dict[str, str] = field(default_factory=dict)  # see `cache_key`

    @property
    def pair(self) -> Pair:
        return self.case.label, self.label

    @property
    def full_label(self) -> str:
        return label(self.label, self.tuned)

    @property
    def key(self) -> str:
        """Of its runs in the checkpoints."""
        return digest(self.dependencies.values())


@dataclass
class Plan:
    path: Path
    document: Document
    config: Config
    plugins: tuple[Plugin, ...]
    cases: list[Case] = field(default_factory=list)

    @property
    def series(self) -> dict[Pair, PlannedSeries]:
        return {series.pair: series for case in self.cases for series in case.series}

    @property
    def runnable(self) -> list[PlannedSeries]:
        """With each series that is to be tuned replaced by its candidates."""
        return [each for series in self.series.values() for each in series.candidates or [series]]

    @cached_property
    def measures(self) -> list[Measure]:
        """All that trials.csv has a column for."""
        config = self.config
        named = map(Measure.parse, [*config.measures, config.tuning.measure, *config.wanted_measures])
        rough = (rough_measure(series.rules.get("goals", {})) for series in self.runnable if config.race)
        return list(dict.fromkeys([*named, *filter(None, rough)]))

    def message(self, key: str, reason: str, origin: str = "", swept: str | None = None) -> str:
        """Name the place where `key` was given: in the sweep, under `origin`, or at the top level."""
        if swept := swept or self._swept_by(key):
            within = f" (for {origin})" if origin else ""
            where = ", ".join(filter(None, [str(self.path), self.document["sweep"].places[swept]]))
            return f"{where}: sweep.{key}{within}: {reason}"
        own = f"{origin}.{key.removeprefix('problem.')}"
        inherited = key.startswith("problem") or find(self.document, key)[0] > 0
        if origin and (find(self.document, own)[0] > 2 or not inherited):
            key = own
        return locate(self.path, self.document, key, reason)

    def _swept_by(self, key: str) -> str | None:
        return next((swept for swept in self.config.sweep if f"{key}.".startswith(f"{swept}.")), None)

    @contextmanager
    def locating_errors(self, origin: str = "") -> Iterator[None]:
        try:
            yield
        except ParameterError as error:
            part, _, leaf = error.key.rpartition(".")
            reason = with_hint(error).reason
            swept = None
            if isinstance(error, MissingKey) and leaf == "kind":  # only the sweep names this part
                swept = next((key for key in self.config.sweep if key.startswith(f"{part}.")), None)
            elif isinstance(error, UnknownKey) and error.key in self.config.sweep and part:
                reason += f" (the sweep sets it on every {part}; to run without the sweep, add --set sweep=null)"
            raise InputError(self.message(error.key, reason, origin, swept)) from None


def make_plan(config: Path | Mapping[str, Any], overrides: Sequence[Override] = (), fresh: bool = False) -> Plan:
    """Paths in a config that is a dict are relative to the working folder."""
    path = config if isinstance(config, Path) else Path("the config")
    document = read_document(path) if isinstance(config, Path) else as_document(config, "")
    document = overridden(with_included(document, path), overrides)
    if not isinstance(config, Path) and "name" not in document:
        raise InputError("a config that is a dict needs a `name`, for its result folder; add one")
    document.setdefault("name", path.stem)
    try:
        for key in ("cases", "methods", "sweep", "tuning", "plugins", "claims", "plot"):
            if document.get(key, ()) is None:  # a heading whose entries are commented out
                del document[key]
        if "include" in document:
            raise ParameterError("include", "is read from the config itself alone; list the file there")
        if isinstance(document.get("problem"), str):
            document["problem"] = Document({"kind": document["problem"]})
        plugins = _read_plugins(document.get("plugins", []), path.parent, fresh)
        activate(plugins)
        plan = Plan(path, document, validate(Config, document), plugins)
    except ParameterError as error:
        raise InputError(locate(path, document, error.key, with_hint(error).reason)) from None
    _check_size(plan)
    _expand(plan)
    return plan


def named_file(name: str, config: Path) -> Path | None:
    """A file that is not beside the config may be a bundled one, so that copies work."""
    return next((folder / name for folder in (config.parent, CONFIGS) if (folder / name).is_file()), None)


def with_included(document: Document, path: Path, within: tuple[Path, ...] = ()) -> Document:
    """A config's own keys win, and then those of the earlier file."""
    names = document.pop("include", None) or []
    for name in map(str, names if isinstance(names, list) else [names]):
        found = named_file(name, path)
        if not found:
            reason = f"{name} is no file; paths are relative to the config"
            raise InputError(", ".join(filter(None, [str(path), document.places["include"]])) + f": include: {reason}")
        if found.resolve() in (*within, path.resolve()):
            raise InputError(f"{path}: include: {name} includes this file in turn; remove one of the two")
        included = with_included(read_document(found, within=f" of {name}"), found, (*within, path.resolve()))
        for key in (key for key in included if key not in document):
            document[key] = included[key]
            document.places[key] = included.places[key]
    return document


def _read_plugins(names: Any, folder: Path, fresh: bool) -> tuple[Plugin, ...]:
    paths = [folder / Path(str(name)).expanduser() for name in (names if isinstance(names, list) else [names])]
    try:
        return tuple(Plugin.read(path, fresh) for path in paths)
    except OSError as error:
        reason = f"{error.filename} cannot be read ({error.strerror}); paths are relative to the config"
        raise ParameterError("plugins", reason) from None


def _check_size(plan: Plan) -> None:
    config = plan.config
    series = (len(config.cases) or 1) * (len(config.methods) or 1) * math.prod(map(len, config.sweep.values()))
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
    config = plan.config
    labels: list[str] = []
    sources: dict[str, Instances] = {}
    reference = Reference.of(config.reference, config)
    for index, keys in enumerate(config.cases or [Document()]):
        origin = f"cases.{index}" if config.cases else ""
        own = {key: value for key, value in keys.items() if key != "label"}
        stop = {"stop": own.pop("stop")} if "stop" in own and not _has_parameter(config.problem | own, "stop") else {}
        runs = _swept(plan, {"problem": _merged(config.problem, own)}, origin, lambda key: key.startswith("problem"))
        own = unswept(own, [run.keys["problem"] for run in runs])
        for swept, merged in runs:
            with plan.locating_errors(origin):
                entry = validate(CaseEntry, {"label": keys.get("label"), **merged, **stop})
                source = Instances.of(entry.problem, plan.path.parent, config.pair_across, sources)
            source = replace(source, reference=reference, hides_solution=bool(config.race))
            base = entry.label or label("", own) or _default_label(entry.problem)
            labels.append(base)
            case = Case(label(base if config.cases or not swept else "", swept), source, origin)
            if any(case.label == other.label for other in plan.cases):
                key = "sweep" if plan.cases[-1].origin == origin else f"{origin}.label"
                raise InputError(plan.message(key, f"gives the case '{case.label}' twice; make them differ"))
            case.series = list(_series(plan, case, base, swept, stop))
            plan.cases.append(case)
    parameters = {name: None for case in plan.cases for name in case.instances.choice.values}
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
    for key in config.sweep:
        if not any(key in series.swept for series in plan.series.values()):
            raise InputError(plan.message(key, "is a key of none of the methods; remove it, or add one that has it"))


def _series(
    plan: Plan, case: Case, case_label: str, case_swept: dict[str, Any], case_keys: dict[str, Any]
) -> Iterator[PlannedSeries]:
    config = plan.config
    document = plan.document
    seen = set()
    for index, entry in enumerate(config.methods or [MethodEntry()]):
        if entry.cases and case_label not in entry.cases:
            continue
        origin, given = (f"methods.{index}", document["methods"][index]) if config.methods else ("", {})
        own = {key: value for key, value in given.items() if key in Method.model_fields}
        inherited = {key: value for key, value in document.items() if key in Method.model_fields} | case_keys
        solver = entry.solver or (None if own.keys() & set(NOT_FOR_SOLVERS) else config.solver)
        applies = partial(_applies, solver, "solver" in config.sweep and not own.keys() & {"solver", *NOT_FOR_SOLVERS})
        runs = _swept(plan, {key: inherited[key] for key in filter(applies, inherited)} | own, origin, applies)
        fixed = unswept(own, [{**run.keys, **dict.fromkeys(own.keys() & entry.tune.keys())} for run in runs])
        family = entry.label or label("", fixed) or (solver.kind if solver else "SBBP")
        for swept, keys in runs:
            name = label(family if config.methods or not swept else "", swept)
            if name in seen:
                key = f"{origin}.label" if origin and (origin, name) not in seen else "sweep"
                raise InputError(plan.message(key, f"gives the label '{name}' twice; make them differ"))
            seen |= {name, (origin, name)}
            with plan.locating_errors(origin):
                series = PlannedSeries(case, name, family, case_swept | swept, validate(Method, keys), origin)
            series.candidates = _candidates(plan, series, entry.tune, keys) if entry.tune else []
            yield series


def _candidates(plan: Plan, series: PlannedSeries, tune: Grid, keys: dict[str, Any]) -> list[PlannedSeries]:
    where = f"{series.origin}.tune"
    count = math.prod(map(len, tune.values()))
    if count > MAX_SERIES:
        raise InputError(plan.message(where, f"makes {count} combinations, above the limit of {MAX_SERIES}; use fewer"))
    try:
        for key in tune:
            if key in plan.config.sweep or key.partition(".")[0] not in Method.model_fields.keys() - {"stop", "start"}:
                raise ParameterError(key, "cannot be tuned; name a key that is not swept, such as tau or solver.beta")
        grid = combinations(tune, keys)
        if count > (most := plan.config.tuning.most or count):
            warn(plan.message(where, f"only {most} of its {count} combinations are tried, as `tuning.most` says"))
            grid = [grid[round(place * (count - 1) / max(most - 1, 1))] for place in range(most)]
        return [replace(series, method=validate(Method, each.keys), tuned=each.swept) for each in grid]
    except ParameterError as error:
        raise InputError(locate(plan.path, plan.document, f"{where}.{error.key}", error.reason)) from None


def _has_parameter(problem: Mapping[str, Any], name: str) -> bool:
    part = PARTS["problem"].get(canonical(str(problem.get("kind"))))
    return part is not None and name in part.parameters.model_fields


def _merged(problem: Mapping[str, Any], case: Mapping[str, Any]) -> dict[str, Any]:
    """A case of another kind inherits only the keys that its kind has."""
    part = PARTS["problem"].get(canonical(str(case.get("kind"))))
    if part and part.kind != canonical(str(problem.get("kind"))):
        problem = {key: value for key, value in problem.items() if key in part.parameters.model_fields}
    return {**problem, **case}


def _applies(solver: Choice | None, solver_swept: bool, key: str) -> bool:
    """Whether a top-level or swept key reaches a method: a solver has no parts, and only its own parameters."""
    head, _, rest = key.partition(".")
    if head == "solver":
        return solver_swept or bool(solver and (not rest or rest.partition(".")[0] in ("kind", *solver.values)))
    return not head.startswith("problem") and not ((solver or solver_swept) and head in NOT_FOR_SOLVERS)


def _swept(plan: Plan, keys: dict[str, Any], origin: str, applies: Callable[[str], bool]) -> list[Combination]:
    sweep = {key: values for key, values in plan.config.sweep.items() if applies(key)}
    with plan.locating_errors(origin):
        return combinations(sweep, keys)


def _default_label(problem: Choice) -> str:
    values = problem.values
    if not problem.is_built_in:
        return problem.kind
    if problem.kind in ("linear", "split"):
        return f"{values.get('m') or values['rows']}x{values['n']}"
    if problem.kind == "tomography":
        return f"{values['size']}×{values['size']} pixels, {values['angles']} angles"
    return Path(values["path"]).name if problem.kind == "file" else problem.kind
