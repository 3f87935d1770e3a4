"""Everything that a run's numbers depend on, apart from its trial number and its machine. Labels are not in it."""

import hashlib
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from sbbp_cli.kernels.cache import STAMPS, digest
from sbbp_cli.registry import Choice
from sbbp_cli.study.plan import Case, Plan, Series
from sbbp_cli.study.trial import solver_digest
from sbbp_cli.verdicts.words import listed

Recipe = dict[str, str]

# What to say when an entry differs from that of stored runs. The first three make it another experiment.
CHANGES = {
    "seed": "the seed was {old}",
    "problem": "the problem's parameters or its file have changed",
    "method": "the method's settings have changed",
    "reference": "the reference has changed",
    "solver": "sbbp's solver has changed",
    "numpy": "NumPy was version {old}, and is {new}",
    "metrics": "the metrics were {old}",
    "plugins": "a plug-in, or something that it imports or reads, has changed",
    "compiling": "compiling was {old}, and is {new}",
}
UNDESCRIBED = "an earlier version of sbbp stored them, and the solver has changed"


def plugged(case: Case, series: Series) -> list[Choice]:
    """The user's own parts that a run depends on."""
    parts = (value for _, value in series.method if isinstance(value, Choice))
    objective = (value for _, value in case.source.reference.objective or () if isinstance(value, Choice))
    choices = (case.source.choice, *parts, *objective, *case.metrics.registered.values())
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


def recipe(plan: Plan, case: Case, series: Series) -> Recipe:
    # A part that came from no plug-in file may be anything, so its runs are never reused.
    outside = [STAMPS.get(c.origin) or uuid.uuid4().hex for c in plugged(case, series)]
    outside += sorted(set(_named_files([c.values for c in plugged(case, series)], plan.path.parent)))
    return {
        "seed": str(plan.config.seed),
        "problem": case.source.identity,
        "method": digest([series.method.identity]),
        "reference": case.source.reference.identity,
        "solver": solver_digest(),
        "numpy": np.__version__,
        "metrics": ", ".join(sorted(case.metrics.names)),
        "plugins": " ".join(outside),
        "compiling": "off (NUMBA_DISABLE_JIT)" if numba.config.DISABLE_JIT else "on",
    }


def key_of(recipe: Recipe) -> str:
    return digest(recipe.values())


def why_not_reused(new: Iterable[Recipe], unused: list[Recipe | None]) -> list[str]:
    """For each recipe that has no runs, how the nearest stored one differs. None is one that was not described."""
    reasons = []
    for wanted in new:
        differences = [
            ([name for name in CHANGES if old.get(name, "planted") != wanted[name]], old)
            for old in filter(None, unused)
        ]
        related = [pair for pair in differences if len({"seed", "problem", "method"} & set(pair[0])) <= 1]
        if related:
            names, old = min(related, key=lambda pair: (len({"problem", "method"} & set(pair[0])), len(pair[0])))
            reasons.append(listed([CHANGES[name].format(old=old.get(name), new=wanted[name]) for name in names]))
        elif None in unused:
            reasons.append(UNDESCRIBED)
    return list(dict.fromkeys(reasons))
