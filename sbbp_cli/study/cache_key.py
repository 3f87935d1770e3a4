"""Why a stored trial is reused or run again: its key is a hash of all that its numbers depend on, and of no label."""

import hashlib
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.base.kernels.cache import COMPILED, PLUGIN_HASHES, compiler_settings, digest, source_digest
from sbbp_cli.base.registry import Choice
from sbbp_cli.study.expansion import Plan, PlannedSeries

Dependencies = dict[str, str]


def trial_source_hash() -> str:
    """A hash of all the source that a trial's numbers depend on."""
    folders = (f"{name}/**/*.py" for name in ("solving", "referee", "problems/generators"))
    of_studies = (f"study/{name}.py" for name in ("instances_and_seeds", "race", "trial"))
    files = ("base/registry.py", "base/settings/measures.py", *of_studies)
    return source_digest(*COMPILED, *folders, *files)


def plugin_parts(series: PlannedSeries) -> list[Choice]:
    """The user's own parts that a run depends on."""
    case = series.case
    parts = (value for _, value in series.method if isinstance(value, Choice))
    objective = (value for _, value in case.instances.reference.objective or () if isinstance(value, Choice))
    choices = (case.instances.choice, *parts, *objective, *case.metrics.registered.values())
    return [choice for choice in choices if not choice.is_built_in]


def _named_files(value: Any, folder: Path) -> Iterator[str]:
    """A hash of each file that a plug-in's parameters name, from the working folder or from the config's."""
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _named_files(item, folder)
    elif isinstance(value, str | Path):
        for home in (Path(), folder):
            with suppress(OSError, ValueError, RuntimeError):
                if (path := home / Path(value).expanduser()).is_file():
                    with path.open("rb") as stream:
                        yield hashlib.file_digest(stream, "sha256").hexdigest()[:20]


def dependencies_of(plan: Plan, series: PlannedSeries) -> Dependencies:
    case = series.case
    # A part that came from no plug-in file may be anything, so its runs are never reused.
    outside = [PLUGIN_HASHES.get(c.origin) or uuid.uuid4().hex for c in plugin_parts(series)]
    outside += sorted(set(_named_files([c.values for c in plugin_parts(series)], plan.path.parent)))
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
