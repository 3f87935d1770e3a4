"""Run what a plan still lacks, and write its result folder."""

import itertools
import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, RunError, warn
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.settings.documents import find_config
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.folder.ownership import DATA_FILES, require_ours
from sbbp_cli.study.cache_key import trial_source_hash
from sbbp_cli.study.changes import plan_with_changes
from sbbp_cli.study.checkpoints import Checkpoints, Record, has_checkpoints, open_checkpoints
from sbbp_cli.study.checks import checked
from sbbp_cli.study.expansion import Pair, Plan, PlannedSeries
from sbbp_cli.study.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.pool import cluster_pool, local_pool, local_workers, one_blas_thread
from sbbp_cli.study.race import TIMED_OUT
from sbbp_cli.study.tables import columns_of
from sbbp_cli.study.trial import Job, Task
from sbbp_cli.study.tuning import Search, Tuned, tuning_trials
from sbbp_cli.study.writer import Writer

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
        plans[name] = checked(plan)
    return list(plans.values())


Missing = dict[str, set[int]]  # for each key, the trials to run


class Study:
    """A plan and its result folder."""

    def __init__(self, plan: Plan, out: Path, resources: Resources, meter: ProgressMeter, fresh: bool = False) -> None:
        self.plan = plan
        self.resources = resources
        self.meter = meter
        self.name = plan.config.name
        self.folder = out / self.name
        self.computed = 0  # runs
        self.is_written = False
        self._series = {series.key: series for series in reversed(plan.runnable)}  # equal ones share a key
        self._workers = local_workers(plan, resources.jobs)
        self._fresh = fresh
        self._wall_seconds = 0.0
        self._warnings: dict[str, dict[str, None]] = {}  # each with the methods that gave it
        self._best: dict[str, dict[str, float]] = {case.label: {} for case in plan.cases}  # see `Task.best`
        self._writer = Writer(self.folder)

    def count_finished(self, explain: bool = True) -> tuple[dict[Pair, int], int]:
        """Stored trials of each case and method, none while tuning is unfinished; and the tuning runs to do."""
        if self._fresh or not has_checkpoints(self.folder):
            firsts = {each.key for series in self.plan.series.values() if not series.earlier for each in series.firsts}
            return dict.fromkeys(self.plan.series, 0), len(firsts) * self.plan.config.tuning.trials
        own = set(range(self.plan.config.trials))
        with open_checkpoints(self.folder) as checkpoints:
            if explain:
                self._explain(checkpoints.keys())
            search = Search(self.plan, checkpoints)
            untried = _count(search.untried())
            plan = self.plan if untried else search.result().plan
            return {pair: len(own & checkpoints.finished(series.key)) for pair, series in plan.series.items()}, untried

    def run(self, earlier: Sequence["Study"] = ()) -> None:
        """Runs that an `earlier` study has too are copied from it.

        Raises RunError, after all other trials have finished, if any raised. The old results then stay, unless the
        study is a race that can do without those methods.
        """
        config = self.plan.config
        with self._opened() as checkpoints:
            stored = checkpoints.keys()
            self.meter.restart()
            for key in stored & self._series.keys() if config.race else ():
                for trials in (range(config.trials), tuning_trials(self.plan)):
                    self._note_times(run.record for run in checkpoints.load(key, trials))
            tuning = self._tune(checkpoints)
            self.plan = tuning.plan
            missing = self._missing(dict.fromkeys(self.plan.series, config.trials), checkpoints)
            self._borrow(missing, earlier, checkpoints)
            total = len(missing) * config.trials
            self._announce(missing, total)
            self._explain(stored)
            try:
                self._complete(missing, checkpoints, self.name, total)
            except RunError:
                if config.race and config.skip_unfit and self._leave_out_unfinished(checkpoints):
                    self._write(checkpoints, tuning)
                raise
            self._write(checkpoints, tuning)

    def _leave_out_unfinished(self, checkpoints: Checkpoints) -> bool:
        """Says whether each case still has a method."""
        trials = set(range(self.plan.config.trials))
        for case in self.plan.cases:
            failed = [series for series in case.series if trials - checkpoints.finished(series.key)]
            case.left_out |= {series.label: "each raised an error" for series in failed}
            case.series = [series for series in case.series if series not in failed]
        return all(case.series for case in self.plan.cases)

    def _write(self, checkpoints: Checkpoints, tuning: Tuned) -> None:
        self._writer.write_all(self.plan, checkpoints, self._facts, tuning.table)
        checkpoints.want_only(self._series)
        self.is_written = True
        for remark in tuning.remarks:
            warn(f"{self.name}, {remark}")
        for message, labels in self._warnings.items():
            warn(f"{self.name}, {', '.join(labels)}: {message}")

    def extend(self, counts: Mapping[Pair, int]) -> None:
        """Bring so many trials into trials.csv."""
        with self._opened() as checkpoints:
            missing = self._missing(counts, checkpoints)
            self.meter.restart()
            self._complete(missing, checkpoints, f"{self.name}, settling", _count(missing))
            self._writer.write_trials(self.plan, checkpoints, counts, self._facts)

    @property
    def _facts(self) -> dict[str, Any]:
        jobs = "dask" if self.resources.scheduler else self._workers.jobs
        return {"jobs": jobs, "computed": self.computed, "seconds": self._wall_seconds}

    @contextmanager
    def _opened(self) -> Iterator[Checkpoints]:
        """The folder's checkpoints, with the workers ready."""
        if self.resources.scheduler:
            carried = max(case.footprint if case.instances.stored is not None else 0 for case in self.plan.cases)
            pool = cluster_pool(self.resources.scheduler, carried, self.meter.say)
        else:
            pool = local_pool(self._workers)
        with one_blas_thread(), pool as self._spread, open_checkpoints(self.folder, self._fresh) as checkpoints:
            self._fresh = False
            yield checkpoints

    def _tune(self, checkpoints: Checkpoints) -> Tuned:
        config = self.plan.config
        search = Search(self.plan, checkpoints)
        failures = []
        while missing := search.untried():
            if not search.attempted:
                self._begin_tuning(_count(missing), checkpoints)
            self.meter.expect(self.name, len(self.plan.series) * config.trials)
            failures += self._compute(missing, checkpoints, f"{self.name}, tuning", _count(missing))
            search.attempted |= missing.keys()
            self.computed = 0
            self._warnings.clear()
        for failure in list(dict.fromkeys(failures))[:FAILURES_SHOWN]:
            warn(f"{self.name}: {failure}; that value is passed over")
        return search.result()

    def _begin_tuning(self, runs: int, checkpoints: Checkpoints) -> None:
        plan = self.plan
        more = ", and more if it climbs" if plan.config.tuning.climb else ""
        self.meter.say(f"{self.name}, tuning: {runs} runs to do{more}")
        if any(case.instances.is_fixed for case in plan.cases):
            self.meter.say(f"{self.name}: a file fixes the matrix, so tuning and trials differ only in their seeds")
        if plan.config.race:  # the methods that need no tuning set the pace
            pacers = self._missing({pair: 1 for pair, each in plan.series.items() if not each.candidates}, checkpoints)
            self._compute(pacers, checkpoints, self.name, _count(pacers))

    def _missing(self, counts: Mapping[Pair, int], checkpoints: Checkpoints) -> Missing:
        missing: Missing = {}
        series = self.plan.series
        for pair, count in counts.items():
            key = series[pair].key
            missing.setdefault(key, set()).update(set(range(count)) - checkpoints.finished(key))
            missing[key].update(self._cut_too_soon(series[pair], checkpoints, count))
        return missing

    def _cut_too_soon(self, series: PlannedSeries, checkpoints: Checkpoints, count: int) -> Iterator[int]:
        """Stored trials whose limit was set by a method that has since left the race."""
        race = self.plan.config.race
        if race and not series.stop.max_seconds:
            limit = race.limit(self._best[series.case.label].get("", math.inf), series.rules.get("slowed", False))
            for record, *_ in checkpoints.load(series.key, range(count)):
                if record.status == TIMED_OUT and columns_of(record, series.case)["seconds"][-1] < limit / 2:
                    yield record.trial

    def _borrow(self, missing: Missing, lenders: Sequence["Study"], checkpoints: Checkpoints) -> None:
        for lender in lenders:
            for key in filter(missing.get, lender._series):
                with open_checkpoints(lender.folder) as theirs:
                    for report in theirs.reports(key, set(missing[key])):
                        checkpoints.save(report)
                        missing[key].remove(report.records[0].trial)

    def _announce(self, missing: Missing, total: int) -> None:
        self.meter.say(f"{self.name}: {_count(missing)} runs to do, {total - _count(missing)} reused")
        for case in self.plan.cases:
            if case.left_out:
                labels = ", ".join(case.left_out)
                self.meter.say(f"{self.name}: left out of {case.label}, as they do not apply: {labels}")
        waiting = (series for series in self.plan.series.values() if missing[series.key])
        if slowed := dict.fromkeys(f"'{series.label}'" for series in waiting if series.rules.get("slowed")):
            self.meter.say(f"{self.name}: not compiled, so their seconds include Python's: {', '.join(slowed)}")

    def _explain(self, stored: set[str]) -> None:
        if stored - self._series.keys() and self._series.keys() - stored:
            self.meter.say(
                f"{self.name}: stored trials are not reused where the config, a plug-in, a library or sbbp's solver "
                "has changed; they are kept until --fresh"
            )

    def _complete(self, missing: Missing, checkpoints: Checkpoints, title: str, total: int) -> None:
        failures = self._compute(missing, checkpoints, title, total)
        for message in failures[:FAILURES_SHOWN]:
            self.meter.say(f"error: {self.name}: {message}")
        if failures:
            raise RunError(f"{self.name}: {len(failures)} of {total} runs raised an error, first in {failures[0]}")

    def _compute(self, missing: Missing, checkpoints: Checkpoints, title: str, total: int) -> list[str]:
        """Run what is missing, store each report as it arrives, and return the failures."""
        failures: list[str] = []
        done = total - _count(missing)
        self.meter.expect(title, _count(missing))
        if done == total:
            return failures
        self.meter.show(f"{title}: {done}/{total} runs")
        checkpoints.describe({key: series.dependencies for key, series in self._series.items()})
        began = time.perf_counter()
        with closing(self._spread(self._tasks(missing))) as reports:
            for report in reports:
                checkpoints.save(report)
                self._note_times(report.records)
                self.computed += len(report.records)
                failures += report.failures
                for message, label in report.warnings:
                    self._warnings.setdefault(message, {})[f"'{label}'"] = None
                runs = len(report.records) + len(report.failures)
                done += runs
                self.meter.advance(title, runs)
                self.meter.show(f"{title}: {done}/{total} runs")
        self._wall_seconds += time.perf_counter() - began
        return failures

    def _tasks(self, missing: Missing) -> Iterator[Task]:
        """Trial by trial, so that the pace so far predicts the time left."""
        plan = self.plan
        config = plan.config
        for trial, case in itertools.product(sorted(set().union(*missing.values())), plan.cases):
            waiting = (self._series[key] for key in missing if trial in missing[key])
            jobs = [self._job(each) for each in waiting if each.case.label == case.label]
            if jobs:
                shared = (case.metrics, plan.plugins, trial_source_hash(), config.clock, config.race)
                yield Task(case.label, case.instances, config.seed, trial, jobs, *shared, dict(self._best[case.label]))

    def _job(self, series: PlannedSeries) -> Job:
        tuned_for = series.label if self.plan.config.tuning.measure == "seconds" else ""
        return Job(
            series.key, series.full_label, series.method, series.stop, series.rules.get("slowed", False), tuned_for
        )

    def _note_times(self, records: Iterable[Record]) -> None:
        """Tuning leaves the case's best time alone, so that all values of a method get the same limit from it."""
        for record in (each for each in records if each.status == "converged"):
            series = self._series[record.key]
            is_tuning = record.trial >= FIRST_TUNING_TRIAL
            best = self._best[series.case.label]
            group = series.label if is_tuning else ""
            best[group] = min(best.get(group, math.inf), columns_of(record, series.case)["seconds"][-1])


def _count(missing: Missing) -> int:
    return sum(map(len, missing.values()))
