"""Whether the stored runs of a plug-in are still what it would compute. That is observed, and not guessed.

A run's key has the hash of the plug-in's code. Beside the runs, the checkpoints keep the hash of each file that the
plug-in has read, and the outcome of its first few iterations. The last catches what Python cannot see, such as a
library that opens files in C.
"""

import random
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import listed, warn
from sbbp_cli.base.hashes import digest
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import NO_TIME_LIMIT, Measurement
from sbbp_cli.store.jobs.checkpoints import Checkpoints, Observation
from sbbp_cli.study.planning.cache_key import files_in_keys, plugins_used
from sbbp_cli.study.planning.grids import with_time_limit
from sbbp_cli.study.planning.opened_files import content_hash
from sbbp_cli.study.planning.plan import Case, Plan, PlannedSeries
from sbbp_cli.study.planning.plugins import BESIDE, activate, opened_by, path_of_opened

PROBED_ITERATIONS = 10
SAME = 1e-9  # two processors may round a probe's numbers differently, by less than this share


class Inspector:
    """Compares the plug-ins of one plan with what the checkpoints have seen of them."""

    def __init__(self, plan: Plan, checkpoints: Checkpoints) -> None:
        self.plan = plan
        self.checkpoints = checkpoints
        self._instance: tuple[Case, BaseProblem, int] | None = None  # the latest that was drawn, with its seed

    def shelve_stale(self) -> list[str]:
        """Put aside the runs that a plug-in would no longer give, and bring back any that it would give again.

        Returns what has changed, such as the names of files.
        """
        checkpoints = self.checkpoints
        stored = checkpoints.keys()
        causes: list[str] = []
        for series in self.plan.runnable:
            if not plugins_used(self.plan, series):
                continue
            shelved = checkpoints.shelved(series.key)
            if not (shelved or series.key in stored or checkpoints.observation(series.key)):
                continue
            now = self._observed(series)
            changes = self._changes(series, series.key, now)
            if changes:
                successor = next((key for key in shelved if not self._changes(series, key, now)), None)
                checkpoints.shelve(series.key, successor)
                if series.key in stored and successor is None:
                    causes += changes
        return list(dict.fromkeys(causes))

    def observe(self, series: PlannedSeries) -> None:
        """Before the first run of a series is stored, store what its plug-ins do now."""
        if plugins_used(self.plan, series) and self.checkpoints.observation(series.key) is None:
            self.checkpoints.observe(series.key, self._observed(series))

    def opened(self) -> dict[str, Path]:
        """Where each file is that the plug-ins have read for the plan's runs, by the name that it has among those."""
        found: dict[str, Path] = {}
        for series in self.plan.series.values():
            seen = self.checkpoints.observation(series.key)
            if seen:
                found |= {name: path_of_opened(name, plugins_used(self.plan, series)) for name in seen.files}
        return found

    def _observed(self, series: PlannedSeries) -> Observation:
        activate(self.plan.plugins)
        plugins = plugins_used(self.plan, series)
        probe = self._probe(series)
        constants = digest(plugin.loaded.constants for plugin in plugins)
        return Observation(opened_by(plugins, files_in_keys(self.plan)), constants, probe)

    def _changes(self, series: PlannedSeries, key: str, now: Observation) -> list[str]:
        """What has changed since the runs under `key` were stored; empty if nothing has."""
        plugins = plugins_used(self.plan, series)
        names = listed([Path(plugin.path).name for plugin in plugins])
        then = self.checkpoints.observation(key)
        if then is None:
            return [f"the record of {names}"]
        files = [name for name, value in then.files.items() if content_hash(path_of_opened(name, plugins)) != value]
        if files:
            return [name.removeprefix(f"{BESIDE}/") for name in files]
        if then.constants != now.constants:
            return [f"the data in {names}"]
        if _agree(then.probe, now.probe):
            return []
        self._instance = None
        if _agree(self._probe(series), now.probe):
            return [f"what {names} computes"]
        warn(
            f"{names}: gives other numbers each time, so sbbp has checked only its code and its files before reusing "
            "its trials; draw all random numbers from the `rng` that it is given"
        )
        return []

    def _probe(self, series: PlannedSeries) -> list[float]:
        """Numbers that show what the series does in its first iterations on trial 0; none if that raises an error."""
        case = series.case
        method = with_time_limit(series.method, NO_TIME_LIMIT)
        iterations = min(PROBED_ITERATIONS, series.stop.most_iterations)
        try:
            with doing(f"running the method '{series.full_label}'"), warnings.catch_warnings(action="ignore"):
                if self._instance is None or self._instance[0] is not case:
                    with _global_generators_seeded():
                        self._instance = (case, *case.instances.draw(self.plan.config.seed, 0))
                _, problem, seed = self._instance
                with _global_generators_seeded():
                    result = Measurement(problem, method, seed, case.metrics).run(until=iterations)
                # A few iterations read only a few rows, whereas the residual at an arbitrary point shows them all.
                point = np.random.default_rng(0).standard_normal(problem.n)
                metrics = [result.history[name][-1] for name in sorted(case.metrics.names)]
                numbers: list[Any] = [result.iterations, result.rows or 0, np.abs(result.x) @ np.abs(point), *metrics]
                return [*map(float, numbers), float(problem.residual(point))]
        except Exception:  # a plug-in's own failure, which its trials will report
            return []


def _agree(first: list[float], second: list[float]) -> bool:
    """Whether two probes are the same, but for rounding."""
    return len(first) == len(second) and bool(np.allclose(first, second, rtol=SAME, atol=0, equal_nan=True))


@contextmanager
def _global_generators_seeded() -> Iterator[None]:
    """Within the block, Python's and NumPy's global generators give the same numbers every time."""
    pythons, numpys = random.getstate(), np.random.get_state()  # noqa: NPY002
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)  # noqa: NPY002
