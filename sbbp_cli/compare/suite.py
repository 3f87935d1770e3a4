"""The work of `sbbp compare`: enter the user's methods into the bundled studies, run those, and rank."""

import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sbbp_cli.api.solving import read
from sbbp_cli.base.errors import InputError, InputWarning, listed
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.registry import FROM_FILES, PARTS
from sbbp_cli.base.settings.documents import Document, find_config, read_document
from sbbp_cli.base.settings.dotted import Override, as_document
from sbbp_cli.base.terminal import print_table
from sbbp_cli.compare.ranking import LEGEND, RANKING_FILES, ranked_table, too_brief, winners, write_ranking
from sbbp_cli.report.folder.ownership import require_ours
from sbbp_cli.report.folder.reading import ResultFolder
from sbbp_cli.report.table import text_lines
from sbbp_cli.study.expansion import Case, Plan
from sbbp_cli.study.plugins import Plugin, activate
from sbbp_cli.study.runner import Resources, Study, prepare
from sbbp_cli.study.several import run_studies
from sbbp_cli.study.sweep import label
from sbbp_cli.study.tuning import at_the_edge

STANDARD = ("compare_equations", "compare_sparse", "compare_inequalities")
SECONDS_PER_ENTRY = 1e-6  # the budget of a run on the user's matrix: some thousand passes, and at least a second


def compare(
    entrants: Sequence[Path],
    on: Path | None,
    reading: dict[str, Any],
    changes: list[Override],
    out: Path,
    resources: Resources,
) -> None:
    for flag in (flag for flag, value in reading.items() if value is not None and not on):
        raise InputError(f"--{flag}: belongs to the matrix of --on; add that")
    require_ours(out, RANKING_FILES)
    configs, plugins, methods = _entered(entrants)
    problem: list[Override] = []
    if on:
        standard, problem = _on_file(on, {key: value for key, value in reading.items() if value is not None})
        configs = configs or [find_config(standard)]
    plans: list[Plan] = []
    for config in configs or map(find_config, STANDARD):
        entries = _with_entrants(config, plugins, methods, on is not None, reading["rhs"] is not None)
        plans += prepare([config], [*entries, *problem, *changes], out, plot=True, fresh=False)
    names = [*(plan.config.name for plan in plans), *(f"case {case.label}" for plan in plans for case in plan.cases)]
    if len(set(names)) < len(names):
        raise InputError("compare: two configs have the same name, or the same label for a case; make them differ")

    meter = ProgressMeter()
    meter.say("methods that have not run before are compiled first, which can take a minute")
    studies = [Study(plan, out, resources, meter) for plan in plans]
    own = [str(method["label"]) for method in methods if "label" in method]
    run_studies(studies, plot=True, show=False)
    notes = {case.label: list(_notes(plan, case)) for plan in (study.plan for study in studies) for case in plan.cases}
    table = write_ranking(out, [ResultFolder(study.folder) for study in studies], notes)
    _show(table, own)
    print(out / "ranking.html")


def _entered(paths: Sequence[Path]) -> tuple[list[Path], list[str], list[Any]]:
    """Any whole configs, which replace the standard ones; the plug-ins; and the entries of `methods`."""
    configs = []
    plugins = []
    methods = []
    for path in paths:
        if path.suffix == ".py":
            plugins.append(path)
            methods += _solvers_of(path)
            continue
        if path.suffix not in (".yaml", ".yml"):
            raise InputError(f"{path}: should be a plug-in (.py) or a list of methods (.yaml); a matrix follows --on")
        document = read_document(path, within=f" of {path}")
        if "problem" in document:
            configs.append(path)
            continue
        if document.keys() - {"plugins", "methods"} or not isinstance(document.get("methods"), list):
            raise InputError(
                f"{path}: should have a list `methods`, any `plugins`, and no other key; use --set for those"
            )
        plugins += _plugins_of(document, path)
        methods += document["methods"]
    return configs, list(dict.fromkeys(str(path.resolve()) for path in plugins)), methods


def _plugins_of(document: Document, path: Path) -> list[Path]:
    names = document.get("plugins") or []
    return [path.parent / Path(str(name)).expanduser() for name in (names if isinstance(names, list) else [names])]


def _solvers_of(path: Path) -> list[Any]:
    if not path.is_file():
        raise InputError(f"{path}: no such file; check the path")
    activate([Plugin.read(path.resolve(), fresh=False)])
    methods = []
    for kind, part in PARTS["solver"].maps[FROM_FILES].items():
        first = {name: values[0] for name, values in part.tune.items() if values}  # a parameter may be required
        tune = {f"solver.{name}": values for name, values in part.tune.items()}
        methods.append(
            as_document({"label": kind, "solver": {"kind": kind, **first}, "tune": tune}, f"{kind} of {path}")
        )
    if not methods:
        raise InputError(f"{path}: registers no solver; to enter parts, give a YAML file with `plugins` and `methods`")
    return methods


def _with_entrants(
    config: Path, plugins: list[str], methods: list[Any], on_file: bool, has_rhs: bool
) -> list[Override]:
    """A plug-in's solver takes the place of a rival of its kind."""
    document = read_document(config)
    plugins = list(dict.fromkeys([*(str(path.resolve()) for path in _plugins_of(document, config)), *plugins]))
    taken = [method.get("label") for method in methods if isinstance(method, dict)]
    field = [method for method in document.get("methods") or [] if method.get("label") not in taken]
    if on_file:  # an entry for the inconsistent case alone is of use only if the file may be one
        field = [method for method in field if not method.pop("cases", None) or has_rhs]
    return [Override("plugins", plugins, "compare"), Override("methods", [*field, *methods], "compare")]


def _on_file(path: Path, reading: dict[str, Any]) -> tuple[str, list[Override]]:
    """The standard study that suits the file, and the keys that put the file in place of its problems."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # the study reads it again
        problem = read(path, **reading)
    keys = {"kind": "file", "path": path.resolve(), **reading}
    keys |= {"rhs": reading["rhs"].resolve()} if "rhs" in reading else {}
    keys |= {"sparsity": problem.n} if problem.bare else {}
    is_equations = reading.get("sense", "eq") == "eq" if problem.bare else problem.equalities_only
    goal = {"error": 1e-6} if is_equations else {"relative_residual": 1e-6}
    seconds = round(max(SECONDS_PER_ENTRY * problem.matrix.size, 1.0), 1)
    note = f"The matrix is {problem.total_rows}×{problem.n}. "
    note += "Each trial plants another Gaussian solution." if problem.bare else "All trials share the file's system."
    changes = {
        "name": re.sub(r"\W", "_", path.name.partition(".")[0])[:100] or "matrix",
        "title": path.name,
        "note": note,
        "problem": keys,
        "cases": None,
        "stop": {**goal, "max_iterations": 10**8, "max_seconds": seconds},
        "metrics": list(goal),
        "plot.panels": [{"y": metric, "x": axis, "log_x": True} for metric in goal for axis in ("rows", "seconds")],
    }
    return STANDARD[0 if is_equations else 2], [Override(key, value, f"--on {path}") for key, value in changes.items()]


def _notes(plan: Plan, case: Case) -> Iterator[str]:
    if stop := case.series[0].method.stop:
        goals = listed([f"{name} {level}" for name, level in stop.goals.items()], "or")
        budget = f"{stop.max_seconds:g} s or " if stop.max_seconds else ""
        yield f"Runs stop at {goals}, or after {budget}{stop.max_iterations:,} iterations."
    if case.instances.reference.kind == "pseudoinverse" and "error" in (stop.goals if stop else ()):
        yield "The error is ‖x − A⁺b‖/‖A⁺b‖. Where there are several solutions, rgs finds another one."
    if tuned := [series for series in case.series if series.tuned]:
        choices = "; ".join(f"{each.label}, {label('', each.tuned)}{'*' * bool(at_the_edge(each))}" for each in tuned)
        yield f"Tuned on {plan.config.tuning.measure}, with * at the edge of a grid: {choices}."
        if case.instances.is_fixed:
            yield "Tuning and trials use the same matrix, from the file, and differ only in their seeds."
    by_reason: dict[str, list[str]] = {}
    for method, reason in case.left_out.items():
        by_reason.setdefault(re.sub(r"^[\w ]*`\w+`(?= needs| assumes)", "each", reason), []).append(method)
    for reason, methods in by_reason.items():
        yield f"Left out, as {reason}: {listed(methods)}."


def _show(table: pd.DataFrame, own: list[str]) -> None:
    problems = dict(iter(table.groupby("problem", sort=False)))
    if len(problems) == 1:
        head, *lines = text_lines(ranked_table(table))
        print_table(f"{table.problem[0]}: medians", head, lines, text_columns=1)
        print(textwrap.fill(f"{LEGEND} {too_brief(table)}", 100))
        return
    lines = []
    for problem, rows in problems.items():
        lines.append([problem, winners(rows, "rank"), winners(rows, "rank_seconds")])
        for method in own:
            found = ranked_table(rows[rows.method == method]).lines
            lines[-1].append(f"{found[0][1][3].text}, {found[0][1][5].text} of {len(rows)}" if found else "left out")
    head = ["problem", "fewest rows", "least time", *(f"{method}: by rows, by time" for method in own)]
    print_table("Winners; methods that are named together tie", head, lines, text_columns=3)
