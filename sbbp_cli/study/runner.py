"""Run what a plan still lacks, and write its result folder."""

import itertools
import math
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from sbbp_cli.base.errors import InputError, RunError, listed, warn
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.settings.documents import find_config
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.referee.measuring import OTHER_SOLUTIONS
from sbbp_cli.report.folder.ownership import DATA_FILES, require_ours
from sbbp_cli.study.cache_key import trial_source_hash, why_not_reused
from sbbp_cli.study.changes import plan_with_changes
from sbbp_cli.study.checkpoints import Checkpoints, TrialReport, has_checkpoints, open_checkpoints
from sbbp_cli.study.checks import check_plan
from sbbp_cli.study.expansion import Pair, Plan
from sbbp_cli.study.pool import cluster_pool, local_pool, local_workers, one_blas_thread
from sbbp_cli.study.trial import Job, Task
from sbbp_cli.study.tuning import at_the_edge, choose, tuning_trials
from sbbp_cli.study.writer import Writer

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
        plan = plan_with_changes(config if isinstance(config, Mapping) else find_config(config), overrides, fresh)
        name = plan.config.name
        if name in plans:
            raise InputError(plan.message("name", f"'{name}' is also the name of {plans[name].path}; make them differ"))
        drawings = [f"{(out / name).resolve().name}.{suffix}" for suffix in plan.config.suffixes] if plot else []
        tuning = ["tuning.csv"] if any(method.tune for method in plan.config.methods) else []
        require_ours(out / name, [*DATA_FILES, *drawings, *tuning])
        check_plan(plan)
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

    def __init__(self, plan: Plan, out: Path, resources: Resources, meter: ProgressMeter, fresh: bool = False) -> None:
        self.plan = plan
        self.resources = resources
        self.meter = meter
        self.name = plan.config.name
        self.folder = out / self.name
        self.computed = 0  # runs
        self.fixed_grids: set[str] = set()  # methods whose grids are not the user's to widen
        self._series = {series.key: series for series in reversed(plan.runnable)}  # equal ones share a key
        self._workers = local_workers(plan, resources.jobs)
        self._fresh = fresh
        self._costs: dict[str, float] = {}  # seconds for a run of each case, if they have been measured
        self._wall_seconds = 0.0
        self._warnings: dict[str, dict[str, None]] = {}  # each with the methods that gave it
        self._writer = Writer(plan, self.folder)
        self._tuning: pd.DataFrame | None = None  # the scores, once the values are chosen

    def count_finished(self) -> dict[Pair, int]:
        """Stored trials of each case and method; none while tuning is unfinished. Runs nothing."""
        if self._fresh or not has_checkpoints(self.folder):
            return dict.fromkeys(self.plan.series, 0)
        own = set(range(self.plan.config.trials))
        with open_checkpoints(self.folder) as checkpoints:
            self._explain(checkpoints)
            if not _count(self._untried(checkpoints)):
                choose(self.plan, checkpoints)
            return {pair: len(own & checkpoints.finished(series.key)) for pair, series in self.plan.series.items()}

    def measure_cost(self, earlier: Sequence["Study"]) -> None:
        """Run the first missing trials, so that the meter can weigh this study against others."""
        with self._opened() as checkpoints:
            missing = self._missing(self._own_trials, checkpoints)
            first = {key: dict(itertools.islice(trials.items(), TRIED_FIRST)) for key, trials in missing.items()}
            self._borrow(first, earlier, checkpoints)
            self.meter.show(f"{self.name}: compiling, and timing its first trials")
            self._costs = dict.fromkeys((case.label for case in self.plan.cases), 0.0)
            for report in self._compute(first, checkpoints):
                seconds = report.seconds / max(len(report.records), 1)
                self._costs[report.case] = min(self._costs[report.case] or seconds, seconds)
            self._expect(self._missing(self._own_trials, checkpoints))

    def run(self, earlier: Sequence["Study"] = ()) -> None:
        """Runs that an `earlier` study has too are copied from it.

        Raises RunError, after all other trials have finished, if any raised. The old results then stay.
        """
        with self._opened() as checkpoints:
            missing = self._missing(self._own_trials, checkpoints)
            self._borrow(missing, earlier, checkpoints)
            total = len(missing) * self.plan.config.trials
            to_do = self.computed + _count(missing)
            self.meter.say(f"{self.name}: {to_do} runs to do, {total - to_do} reused")
            for case in (case for case in self.plan.cases if case.left_out):
                self.meter.say(
                    f"{self.name}: left out of {case.label}, as they do not apply: {', '.join(case.left_out)}"
                )
            waiting = (series for series in self.plan.series.values() if self.computed or missing[series.key])
            if labels := dict.fromkeys(f"'{series.label}'" for series in waiting if not series.compiled):
                self.meter.say(f"{self.name}: not compiled, so their seconds include Python's: {', '.join(labels)}")
            self._complete(missing, checkpoints, self.name, total)
            self._writer.write_all(checkpoints, self._facts, self._tuning)
            checkpoints.want_only(self._series)
        edges: dict[str, list[str]] = {}
        for series in self.plan.series.values():
            for choice in at_the_edge(series) if series.label not in self.fixed_grids else []:
                edges.setdefault(f"'{series.label}': tuning chose {choice}", []).append(series.case.label)
        for choice, cases in edges.items():
            warn(f"{self.name}, {choice} on {listed(cases)}, which is at the edge of its grid; widen that if you can")
        for message, labels in self._warnings.items():
            if message != OTHER_SOLUTIONS or self.plan.config.reference is None:
                warn(f"{self.name}, {', '.join(labels)}: {message}")

    def extend(self, demands: Collection[Demand]) -> None:
        """Add trials to trials.csv."""
        with self._opened() as checkpoints:
            missing = self._missing(demands, checkpoints)
            self.meter.restart()
            self._complete(missing, checkpoints, f"{self.name}, settling", _count(missing))
            counts = {demand.pair: demand.trials for demand in sorted(demands, key=lambda demand: demand.trials)}
            self._writer.write_trials(checkpoints, counts, self._facts)

    @property
    def _own_trials(self) -> list[Demand]:
        return [Demand(pair, self.plan.config.trials) for pair in self.plan.series]

    @property
    def _facts(self) -> dict[str, Any]:
        jobs = "dask" if self.resources.scheduler else self._workers.jobs
        return {"jobs": jobs, "computed": self.computed, "seconds": self._wall_seconds}

    @contextmanager
    def _opened(self) -> Iterator[Checkpoints]:
        """The folder's checkpoints, with the workers ready and the methods tuned."""
        if self.resources.scheduler:
            carried = max(case.footprint * (case.instances.stored is not None) for case in self.plan.cases)
            pool = cluster_pool(self.resources.scheduler, carried, self.meter.say)
        else:
            pool = local_pool(self._workers)
        with one_blas_thread(), pool as self._spread, open_checkpoints(self.folder, self._fresh) as checkpoints:
            self._fresh = False
            if self._tuning is None:
                self._tune(checkpoints)
            yield checkpoints

    def _untried(self, checkpoints: Checkpoints) -> Missing:
        keys = (series.key for series in self.plan.runnable if series.tuned)
        return {key: dict.fromkeys(set(tuning_trials(self.plan)) - checkpoints.finished(key)) for key in keys}

    def _tune(self, checkpoints: Checkpoints) -> None:
        if missing := self._untried(checkpoints):
            total = len(missing) * self.plan.config.tuning.trials
            self.meter.say(f"{self.name}, tuning: {_count(missing)} runs to do, {total - _count(missing)} reused")
            if any(case.instances.is_fixed for case in self.plan.cases):
                self.meter.say(f"{self.name}: a file fixes the matrix, so tuning and trials differ only in their seeds")
            self._complete(missing, checkpoints, f"{self.name}, tuning", total)
            self.computed = 0
            self._warnings.clear()
        self._tuning = choose(self.plan, checkpoints)

    def _missing(self, demands: Collection[Demand], checkpoints: Checkpoints) -> Missing:
        missing: Missing = {}
        series = self.plan.series
        for pair, count, until in sorted(demands, key=lambda demand: demand.until or math.inf):
            key = series[pair].key
            trials = sorted(set(range(count)) - checkpoints.finished(key, until))
            missing.setdefault(key, {}).update(dict.fromkeys(trials, until))
        return missing

    def _borrow(self, missing: Missing, lenders: Sequence["Study"], checkpoints: Checkpoints) -> None:
        for lender in lenders:
            for key in filter(missing.get, lender._series):
                with open_checkpoints(lender.folder) as theirs:
                    for report in theirs.reports(key, set(missing[key])):
                        checkpoints.save(report)
                        del missing[key][report.records[0].trial]

    def _expect(self, missing: Missing) -> None:
        costs = (len(trials) * self._costs.get(self._series[key].case.label, 1) for key, trials in missing.items())
        self.meter.expect(self.name, sum(costs))

    def _complete(self, missing: Missing, checkpoints: Checkpoints, title: str, total: int) -> None:
        """Run what is missing, and show the progress."""
        failures: list[str] = []
        done = total - _count(missing)
        self._expect(missing)
        self.meter.show(f"{title}: {done}/{total} runs")
        for report in self._compute(missing, checkpoints):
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

    def _compute(self, missing: Missing, checkpoints: Checkpoints) -> Iterator[TrialReport]:
        """Each report is stored as it arrives."""
        if not _count(missing):
            return
        self._explain(checkpoints)
        checkpoints.describe({key: series.dependencies for key, series in self._series.items()})
        began = time.perf_counter()
        with closing(self._spread(self._tasks(missing))) as reports:
            for report in reports:
                checkpoints.save(report)
                self.computed += len(report.records)
                for message, label in report.warnings:
                    self._warnings.setdefault(message, {})[f"'{label}'"] = None
                yield report
        self._wall_seconds += time.perf_counter() - began

    def _explain(self, checkpoints: Checkpoints) -> None:
        stored = checkpoints.dependencies()
        new = [series.dependencies for key, series in self._series.items() if key not in stored]
        unused = [stored[key] for key in stored.keys() - self._series.keys()]
        some = "some " * (len(new) < len(self._series))
        for reason in why_not_reused(new, unused):
            self.meter.say(f"{self.name}: {some}stored trials are not reused, as {reason}; they are kept until --fresh")

    def _tasks(self, missing: Missing) -> Iterator[Task]:
        """Trial by trial, so that the pace so far predicts the time left."""
        plan = self.plan
        for trial, case in itertools.product(sorted(set().union(*missing.values())), plan.cases):
            waiting = ((key, self._series[key]) for key in missing if trial in missing[key])
            jobs = [
                Job(key, each.label, each.method, missing[key][trial]) for key, each in waiting if each.case is case
            ]
            if jobs:
                yield Task(
                    case.label,
                    case.instances,
                    plan.config.seed,
                    trial,
                    jobs,
                    case.metrics,
                    plan.plugins,
                    trial_source_hash(),
                )


def _count(missing: Missing) -> int:
    return sum(map(len, missing.values()))
