"""Run what a plan still lacks, and write its result folder."""

import itertools
import math
import time
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from sbbp_cli.bundled import find_config
from sbbp_cli.dotted import Override
from sbbp_cli.errors import InputError, InputWarning, RunError
from sbbp_cli.folder.ownership import DATA_FILES, require_ours
from sbbp_cli.kernels.ahead import compile_postponed
from sbbp_cli.memory import total_memory
from sbbp_cli.progress import Meter
from sbbp_cli.registry import PLUGIN_MODULE
from sbbp_cli.study import pool
from sbbp_cli.study.checkpoints import Checkpoints, has_checkpoints, open_checkpoints
from sbbp_cli.study.checks import check_plan
from sbbp_cli.study.plan import Plan, make_plan
from sbbp_cli.study.recipe import key_of, plugged, recipe, why_not_reused
from sbbp_cli.study.trial import Job, Report, Task, solver_digest
from sbbp_cli.study.writing import Pair, Writer
from sbbp_cli.workers import usable_cores

PROCESS_BYTES = 400 * 2**20  # Python with the libraries loaded
TRIED_FIRST = 2  # trials that measure a cost; the first may also compile
FAILURES_SHOWN = 10


@dataclass(frozen=True)
class Resources:
    jobs: int | None = None
    scheduler: str | None = None


def prepare(
    configs: Sequence[str | Path | Mapping[str, Any]],
    overrides: Sequence[Override],
    out: Path,
    *,
    plot: bool,
    fresh: bool,
) -> list[Plan]:
    """Read and check every config before any of them runs."""
    plans: dict[str, Plan] = {}
    for config in configs:
        plan = make_plan(config if isinstance(config, Mapping) else find_config(config), overrides, fresh)
        name = plan.config.name
        if name in plans:
            raise InputError(plan.message("name", f"'{name}' is also the name of {plans[name].path}; make them differ"))
        drawings = [f"{(out / name).resolve().name}.{suffix}" for suffix in plan.config.suffixes] if plot else []
        require_ours(out / name, [*DATA_FILES, *drawings])
        check_plan(plan, overrides)
        plans[name] = plan
    return list(plans.values())


class Demand(NamedTuple):
    """So many trials of one method on one case, up to the iteration `until` or else to their end."""

    pair: Pair
    trials: int
    until: int | None = None


Missing = dict[str, dict[int, int | None]]  # for each key, the trials to run, each with its `until`


class Study:
    """A plan and its result folder."""

    def __init__(self, plan: Plan, out: Path, resources: Resources, meter: Meter, fresh: bool = False) -> None:
        self.plan = plan
        self.resources = resources
        self.meter = meter
        self.name = plan.config.name
        self.folder = out / self.name
        self.series = plan.series
        self.recipes = {pair: recipe(plan, *found) for pair, found in self.series.items()}
        self.keys = {pair: key_of(found) for pair, found in self.recipes.items()}
        self.counts = dict.fromkeys(self.series, 0)  # of the trials in trials.csv
        self.computed = 0  # runs
        self._fresh = fresh
        self._costs: dict[str, float] = {}  # seconds for a run of each case, if they have been measured
        self._wall_seconds = 0.0
        self._warnings: dict[str, dict[str, None]] = {}  # each with the methods that gave it
        self._writer = Writer(plan, self.folder, self.keys)

    def count_finished(self) -> dict[Pair, int]:
        """Stored trials of each case and method. Runs nothing."""
        if self._fresh or not has_checkpoints(self.folder):
            return dict.fromkeys(self.series, 0)
        own = set(range(self.plan.config.trials))
        with open_checkpoints(self.folder) as checkpoints:
            self._explain(checkpoints)
            return {pair: len(own & checkpoints.finished(key)) for pair, key in self.keys.items()}

    def measure_cost(self, earlier: Sequence["Study"]) -> None:
        """Run the first missing trials, so that the meter can weigh this study against others."""
        with self._opened() as (checkpoints, spread):
            missing = self._missing(self._own_trials, checkpoints)
            first = {key: dict(itertools.islice(trials.items(), TRIED_FIRST)) for key, trials in missing.items()}
            self._borrow(first, earlier, checkpoints)
            self.meter.show(f"{self.name}: compiling, and timing its first trials")
            self._costs = dict.fromkeys((case.label for case in self.plan.cases), 0.0)
            for report in self._compute(first, checkpoints, spread):
                seconds = report.seconds / max(len(report.records), 1)
                self._costs[report.case] = min(self._costs[report.case] or seconds, seconds)
            self._expect(self._missing(self._own_trials, checkpoints))

    def run(self, earlier: Sequence["Study"] = ()) -> None:
        """Runs that an `earlier` study has too are copied from it.

        Raises RunError, after all other trials have finished, if any raised. The old results then stay.
        """
        with self._opened() as (checkpoints, spread):
            missing = self._missing(self._own_trials, checkpoints)
            self._borrow(missing, earlier, checkpoints)
            total = len(missing) * self.plan.config.trials
            to_do = self.computed + sum(map(len, missing.values()))
            self.meter.say(f"{self.name}: {to_do} runs to do, {total - to_do} reused")
            self._name_uncompiled(missing)
            self._expect(missing)
            self._follow(self._compute(missing, checkpoints, spread), self.name, total - to_do + self.computed, total)
            self.counts = dict.fromkeys(self.series, self.plan.config.trials)
            self.counts = self._writer.write_all(checkpoints, self._facts, unchanged=not to_do)
            checkpoints.want(self.keys.values(), only=True)
        for message, labels in self._warnings.items():
            warnings.warn(f"{self.name}, {', '.join(labels)}: {message}", InputWarning, stacklevel=2)

    def extend(self, demands: Collection[Demand]) -> None:
        """Add trials to trials.csv. Curves and the summary stay as they are."""
        with self._opened() as (checkpoints, spread):
            missing = self._missing(demands, checkpoints)
            total = sum(map(len, missing.values()))
            self.meter.restart()
            self._expect(missing)
            self._follow(self._compute(missing, checkpoints, spread), f"{self.name}, settling", 0, total)
            for demand in demands:
                self.counts[demand.pair] = max(self.counts[demand.pair], demand.trials)
            changed = {self.keys[demand.pair] for demand in demands}
            stale = (pair for pair, key in self.keys.items() if key in changed or self._writer.lacks(pair))
            self._writer.write_trials(checkpoints, {pair: self.counts[pair] for pair in stale}, self._facts)

    @property
    def _own_trials(self) -> list[Demand]:
        return [Demand(pair, self.plan.config.trials) for pair in self.series]

    def _facts(self) -> dict[str, Any]:
        """For run.json. An equal method or case under another label shares its runs."""
        runs = sum({self.keys[pair]: count for pair, count in self.counts.items()}.values())
        return {
            "jobs": "dask" if self.resources.scheduler else self._workers,
            "threads": 1,
            "runs": runs,
            "reused": max(runs - self.computed, 0),
            "wall_seconds": round(self._wall_seconds, 3),
        }

    @contextmanager
    def _opened(self) -> Iterator[tuple[Checkpoints, pool.Spread]]:
        if self.resources.scheduler:
            carried = max(case.footprint * (case.source.stored is not None) for case in self.plan.cases)
            spreader = pool.cluster_pool(self.resources.scheduler, carried, self.meter.say)
        else:
            spreader = pool.local_pool(self._workers, self._in_processes)
        with pool.one_blas_thread(), spreader as spread, open_checkpoints(self.folder, self._fresh) as checkpoints:
            self._fresh = False
            yield checkpoints, spread

    def _missing(self, demands: Collection[Demand], checkpoints: Checkpoints) -> Missing:
        missing: Missing = {}
        for pair, count, until in sorted(demands, key=lambda demand: demand.until or math.inf):
            trials = sorted(set(range(count)) - checkpoints.finished(self.keys[pair], until))
            missing.setdefault(self.keys[pair], {}).update(dict.fromkeys(trials, until))
        return missing

    def _borrow(self, missing: Missing, lenders: Sequence["Study"], checkpoints: Checkpoints) -> None:
        for lender in lenders:
            shared = [key for key in set(lender.keys.values()) if missing.get(key)]
            if not shared:
                continue
            with open_checkpoints(lender.folder) as theirs:
                for key in shared:
                    for report in theirs.reports(key, set(missing[key])):
                        checkpoints.save(report)
                        del missing[key][report.records[0].trial]

    def _expect(self, missing: Missing) -> None:
        cases = {key: case for (case, _), key in self.keys.items()}
        self.meter.expect(self.name, sum(len(missing[key]) * self._costs.get(cases[key], 1) for key in missing))

    def _compute(self, missing: Missing, checkpoints: Checkpoints, spread: pool.Spread) -> Iterator[Report]:
        """Each report is stored as it arrives."""
        if any(missing.values()):
            self._explain(checkpoints)
        checkpoints.describe({self.keys[pair]: self.recipes[pair] for pair in self.series})
        if not any(missing.values()):
            return
        checkpoints.want(self.keys.values(), only=False)
        if not self.resources.scheduler:
            compile_postponed(self.resources.jobs or usable_cores())
        began = time.perf_counter()
        with closing(spread(self._tasks(missing))) as reports:
            for report in reports:
                checkpoints.save(report)
                self.computed += len(report.records)
                for message, label in report.warnings:
                    self._warnings.setdefault(message, {})[f"'{label}'"] = None
                yield report
        self._wall_seconds += time.perf_counter() - began

    def _follow(self, reports: Iterator[Report], title: str, done: int, total: int) -> None:
        failures: list[str] = []
        self.meter.show(f"{title}: {done}/{total} runs")
        for report in reports:
            for message in report.failures:
                failures.append(message)
                if len(failures) <= FAILURES_SHOWN:
                    self.meter.say(f"error: {self.name}: {message}")
            runs = len(report.records) + len(report.failures)
            done += runs
            self.meter.advance(self.name, runs * self._costs.get(report.case, 1))
            self.meter.show(f"{title}: {done}/{total} runs")
        if failures:
            raise RunError(f"{self.name}: {len(failures)} of {total} runs raised an error, first in {failures[0]}")

    def _explain(self, checkpoints: Checkpoints) -> None:
        stored = checkpoints.recipes()
        new = [self.recipes[pair] for pair, key in self.keys.items() if key not in stored]
        unused = [stored[key] for key in stored.keys() - self.keys.values()]
        some = "some " * (len(new) < len(self.keys))
        for reason in why_not_reused(new, unused):
            self.meter.say(f"{self.name}: {some}stored trials are not reused, as {reason}; they are kept until --fresh")

    def _name_uncompiled(self, missing: Missing) -> None:
        waiting = (series for pair, (_, series) in self.series.items() if self.computed or missing[self.keys[pair]])
        if labels := dict.fromkeys(f"'{series.label}'" for series in waiting if not series.compiled):
            self.meter.say(f"{self.name}: not compiled, so their seconds include Python's: {', '.join(labels)}")

    @property
    def _portable(self) -> bool:
        """A part that a program or a notebook registered exists in this process alone."""
        return all(
            choice.origin.startswith(PLUGIN_MODULE) for pair in self.series.values() for choice in plugged(*pair)
        )

    @property
    def _compiled(self) -> bool:
        return all(series.compiled for _, series in self.series.values())

    @property
    def _most_threads(self) -> int:
        """Threads would time each other's Python as their own."""
        return pool.MOST_THREADS if self._compiled else 1

    @property
    def _in_processes(self) -> bool:
        return self._portable and self._workers > self._most_threads

    @property
    def _workers(self) -> int:
        """No more than fit in memory with two copies of an instance each."""
        memory, each = total_memory(), 2 * max(case.footprint for case in self.plan.cases) + 1
        processes = memory // (each + PROCESS_BYTES) - 1  # beside this one
        fitting = min(memory // each, max(processes, self._most_threads))
        tasks = self.plan.config.trials * len(self.plan.cases)
        wanted = self.resources.jobs or usable_cores()
        return max(min(wanted if self._portable or self._compiled else 1, fitting, tasks), 1)

    def _tasks(self, missing: Missing) -> Iterator[Task]:
        """Trial by trial, so that the pace so far predicts the time left."""
        plan = self.plan
        for trial, case in itertools.product(sorted(set().union(*missing.values())), plan.cases):
            jobs = []
            for series in case.series:
                if trial in missing.get(key := self.keys[case.label, series.label], ()):
                    jobs.append(Job(key, series.label, series.method, missing[key].pop(trial)))
            if jobs:
                seed = plan.config.seed
                yield Task(
                    case.label, case.source, seed, trial, tuple(jobs), case.metrics, plan.plugins, solver_digest()
                )
