"""Why a stored trial is reused or run again: its key is a hash of all that its numbers depend on, and of no label.

What only running a plug-in shows, such as the files that it opens, is checked beside the key; see `running.reuse`.
"""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.base.hashes import digest, file_hash
from sbbp_cli.base.kernels.cache import COMPILED, compiler_settings, source_digest
from sbbp_cli.base.registry import Choice
from sbbp_cli.study.planning.plan import Plan, PlannedSeries
from sbbp_cli.study.planning.plugins import Plugin
from sbbp_cli.study.planning.settings import flattened, method_settings, problem_settings, without_details

Dependencies = dict[str, str]
Recipe = dict[str, Any]  # the dependencies, and under DETAILS their parts as a user knows them

DETAILS = "details"
# What to call a dependency that has changed, if no detail says more.
NAMES = {
    "seed": "seed",
    "problem": "the problem or its data",
    "method": "the method's keys",
    "reference": "reference",
    "solver": "sbbp's solver",
    "numpy": "NumPy's version",
    "metrics": "metrics",
    "plugins": "a plug-in or its data",
    "compiling": "Numba's settings",
    "clock": "clock",
    "race": "race",
}
WITH_DETAILS = ("problem", "method", "reference", "plugins")


def trial_source_hash() -> str:
    """A hash of all of sbbp's source that a trial's numbers depend on."""
    folders = (f"{name}/**/*.py" for name in ("solving", "referee", "problems/generators"))
    of_studies = ("study/planning/instances_and_seeds.py", "study/planning/race.py", "study/running/trial.py")
    of_base = ("base/grid.py", "base/hashes.py", "base/settings/measures.py", "base/settings/stop_rules.py")
    return source_digest(*COMPILED, *folders, "base/registry.py", *of_base, *of_studies)


def plugin_parts(series: PlannedSeries) -> list[Choice]:
    """The user's own parts that a run depends on."""
    case = series.case
    parts = (value for _, value in series.method if isinstance(value, Choice))
    objective = (value for _, value in case.instances.reference.objective or () if isinstance(value, Choice))
    choices = (case.instances.choice, *parts, *objective, *case.metrics.registered.values())
    return [choice for choice in choices if not choice.is_built_in]


def plugins_used(plan: Plan, series: PlannedSeries) -> list[Plugin]:
    """The plug-in files that define a part of this series."""
    modules = {choice.origin for choice in plugin_parts(series)}
    return [plugin for plugin in plan.plugins if plugin.module in modules]


def files_of_plugins(plan: Plan, series: PlannedSeries) -> list[Path]:
    """The files that the parameters of the series' plug-ins name."""
    return list(_named_files([choice.values for choice in plugin_parts(series)], plan.path.parent))


def files_in_keys(plan: Plan) -> frozenset[Path]:
    """All files that the parameters of the plan's plug-ins name. Each is in the keys of just those that name it."""
    return frozenset(path.resolve() for series in plan.runnable for path in files_of_plugins(plan, series))


def _named_files(value: Any, folder: Path) -> Iterator[Path]:
    """Each file that a text within `value` names, from the working folder or from `folder`."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _named_files(item, folder)
    elif isinstance(value, str | Path):
        for home in (Path(), folder):
            with suppress(OSError, ValueError, RuntimeError):  # the text is no path
                path = home / Path(value).expanduser()
                if path.is_file():
                    yield path


def dependencies_of(plan: Plan, series: PlannedSeries) -> Dependencies:
    """All that the numbers of the series' runs depend on, by the keys of NAMES."""
    case = series.case
    # A part that came from no plug-in file may be anything, so its runs are never reused.
    code = {plugin.module: digest(plugin.loaded.code.values()) for plugin in plan.plugins}
    outside = [code.get(choice.origin) or uuid.uuid4().hex for choice in plugin_parts(series)]
    outside += sorted(set(map(file_hash, files_of_plugins(plan, series))))
    return {
        "seed": str(plan.config.seed),
        "problem": case.instances.identity,
        "method": digest([series.method.identity]),
        "reference": case.instances.reference.identity,
        "solver": trial_source_hash(),
        "numpy": np.__version__,
        "metrics": ", ".join(sorted(case.metrics.names)),
        "plugins": " ".join(outside),
        "compiling": compiler_settings(),
        "clock": plan.config.clock,
        "race": f"{plan.config.race} {case.metrics.at_ends}" if plan.config.race else "",
    }


def recipe_of(plan: Plan, series: PlannedSeries) -> Recipe:
    """What the checkpoints keep beside a key, so that a later run can say what has changed.

    That is the series' `dependencies_of`, and as details each of its settings and the hash of each plug-in file.
    """
    details = flattened(problem_settings(series.case))
    if series.case.usual:  # the methods' defaults, which are unknown if the problem's generator has raised an error
        details |= flattened(method_settings(series.method, series.case.usual))
    for plugin in plugins_used(plan, series):
        details |= plugin.loaded.code
    return series.dependencies | {DETAILS: details}


def causes(new: Recipe, stored: Iterable[Recipe]) -> list[str]:
    """What sets the `new` recipe apart from the nearest stored one, as in ["own.py", "stop.error"]."""
    return min((_differences(new, old) for old in stored), key=len, default=[])


def _differences(new: Recipe, old: Recipe) -> list[str]:
    """The names of all that differs between two recipes: single keys and files where they are known, and else NAMES."""
    changed = [name for name in NAMES if new[name] != old.get(name)]
    if "solver" in changed:  # another one may hash everything else in another way
        return [NAMES["solver"]]
    keys = dict.fromkeys([*new[DETAILS], *old[DETAILS]])
    details = without_details([key for key in keys if new[DETAILS].get(key) != old[DETAILS].get(key)])
    if details:
        changed = [name for name in changed if name not in WITH_DETAILS]
    return [*(key.removesuffix(".kind") for key in details), *(NAMES[name] for name in changed)]
