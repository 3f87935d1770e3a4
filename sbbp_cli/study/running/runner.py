"""Running what a plan still lacks, and writing its result folder."""

import itertools
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sbbp_cli.base.errors import InputError, RunError, listed, warn
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.settings.measures import STORED_AXES
from sbbp_cli.store.format.csv_files import to_csv
from sbbp_cli.store.jobs.checkpoints import (
    TIMED_OUT,
    Checkpoints,
    Record,
    has_checkpoints,
    open_checkpoints,
    peek_at_checkpoints,
)
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.store.jobs.outline import Outline, forget_outline
from sbbp_cli.store.jobs.status import CHECKPOINTS, StatusFile
from sbbp_cli.store.writer import Effort, Writer
from sbbp_cli.study.planning.cache_key import causes, recipe_of, trial_source_hash
from sbbp_cli.study.planning.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.planning.plan import Pair, Plan, PlannedSeries
from sbbp_cli.study.planning.race import BestTimes
from sbbp_cli.study.planning.stored_config import StoredConfig, settings_text
from sbbp_cli.study.running.pool import cluster_pool, local_pool, local_workers, one_blas_thread
from sbbp_cli.study.running.trial import Job, Task, has_reached_goal
from sbbp_cli.study.running.tuning import Tuned, Tuner, tuning_trials

FAILURES_SHOWN = 10

Missing = dict[str, set[int]]  # for each key of the checkpoints, the trials to run


@dataclass(frozen=True)
class Resources:
    """Where trials run: so many at a time on this machine, or on the Dask cluster at an address."""

    jobs: int | None = None
    scheduler: str | None = None


class Study:
    """A checked plan and its result folder."""

    def __init__(self, plan: Plan, out: Path, resources: Resources, meter: ProgressMeter, fresh: bool = False) -> None:
        self.plan = plan
        self.resources = resources
        self.meter = meter
        self.name = plan.config.name
        self.folder = out / self.name
        self.status = StatusFile(self.folder)
        self.computed = 0  # runs
        self.is_written = False
        self._series = {series.key: series for series in reversed(plan.runnable)}  # equal ones share a key
        self._workers = local_workers(plan, resources.jobs)
        self._fresh = fresh
        self._wall_seconds = 0.0
        self._warnings: dict[str, dict[str, None]] = {}  # each with the methods that gave it
        self._best = {case.label: BestTimes() for case in plan.cases}

    def count_finished(self, explain: bool = True) -> tuple[dict[Pair, int], int]:
        """The stored trials of each case and method, and the tuning runs that are needed next.

        A tuned method has none until its tuning is finished. This takes no lock, so it works beside a running job.
        """
        if self._fresh or not has_checkpoints(self.folder):
            firsts = {each.key for series in self.plan.series.values() if not series.earlier for each in series.firsts}
            return dict.fromkeys(self.plan.series, 0), len(firsts) * self.plan.config.tuning.trials
        own = set(range(self.plan.config.trials))
        with peek_at_checkpoints(self.folder) as checkpoints:
            checkpoints.drop_damaged(self._series)
            tuner = Tuner(self.plan, checkpoints)
            untried = _count(tuner.untried())
            plan = self.plan if untried else tuner.result().plan
            if explain:
                self._explain_changes(checkpoints, checkpoints.keys())
            return {pair: len(own & checkpoints.finished(series.key)) for pair, series in plan.series.items()}, untried

    def join_the_queue(self) -> None:
        """Tell `sbbp status` that this study is a part of the job, though its turn has not come yet."""
        with suppress(InputError), locked(self.folder, self.folder / CHECKPOINTS):  # another job may be using it
            counts, _ = self.count_finished(explain=False)
            done = sum(counts.values())
            total = len(counts) * self.plan.config.trials
            if done < total:  # a study that is complete stays finished
                self.status.update(done, total)

    def run(self, earlier: Sequence["Study"] = ()) -> None:
        """Tune, run the trials that are not stored, and write the results. Runs of an `earlier` study are copied.

        Raises RunError, after all other trials have finished, if any raised an error. The old results then stay,
        unless the study is a race that can do without those methods.
        """
        config = self.plan.config
        with self._opened(is_first_time=True) as checkpoints:
            self.status.update(self.status.done, len(self.plan.series) * config.trials)
            forget_outline(self.folder)
            self._drop_damaged(checkpoints)
            stored = checkpoints.keys()
            self.meter.restart()
            if config.race:
                self._recall_best_times(checkpoints)
            tuning = self._tune(checkpoints)
            self.plan = tuning.plan
            self._outline(StoredConfig(self.plan, self.folder)).save(self.folder)
            missing = self._missing(dict.fromkeys(self.plan.series, config.trials), checkpoints)
            self._borrow(missing, earlier, checkpoints)
            total = len(missing) * config.trials
            self._announce(missing, total)
            self._explain_changes(checkpoints, stored)
            try:
                self._complete(missing, checkpoints, self.name, total)
            except RunError:
                if config.race and config.skip_unfit and self._leave_out_unfinished(checkpoints):
                    self._write(checkpoints, tuning)
                raise
            self._write(checkpoints, tuning)

    def extend(self, counts: Mapping[Pair, int]) -> None:
        """After `run`, bring at least so many trials of each case and method into trials.csv."""
        with self._opened() as checkpoints:
            missing = self._missing(counts, checkpoints)
            self.meter.restart()
            self._complete(missing, checkpoints, f"{self.name}, settling", self.status.total + _count(missing))
            self._writer.write_trials(checkpoints, counts, self._effort)

    @contextmanager
    def _opened(self, is_first_time: bool = False) -> Iterator[Checkpoints]:
        """Lock the folder, start the workers, and yield the checkpoints. `sbbp status` is told how the block ends."""
        if self.resources.scheduler:
            from_files = [case.footprint for case in self.plan.cases if case.instances.stored is not None]
            pool = cluster_pool(self.resources.scheduler, max(from_files, default=0), self.meter.say)
        else:
            pool = local_pool(self._workers)
        opening = open_checkpoints(self.folder, fresh=self._fresh, check=is_first_time)
        with one_blas_thread(), pool as self._spread, opening as checkpoints:
            self._fresh = False
            try:
                yield checkpoints
            except Exception:
                self.status.set("failed")
                raise
            self.status.set("finished")

    def _drop_damaged(self, checkpoints: Checkpoints) -> None:
        """Forget the stored runs that fail their checksums, so that they run again."""
        trials = checkpoints.drop_damaged(self._series)
        if trials:
            numbers = listed([str(trial) if trial < FIRST_TUNING_TRIAL else "tuning" for trial in sorted(set(trials))])
            warn(f"{self.folder}: the checkpoints of trial {numbers} are damaged, so those runs are computed again")

    def _explain_changes(self, checkpoints: Checkpoints, stored: set[str]) -> None:
        """Say what has changed, if the folder has runs that the plan does not use, and lacks some that it does."""
        unused = checkpoints.recipes(stored - self._series.keys())
        firsts = [each for series in self.plan.series.values() for each in series.firsts or [series]]
        new = [series for series in firsts if series.key not in stored]
        if not (stored - self._series.keys() and new):
            return
        found = [cause for series in new for cause in causes(recipe_of(self.plan, series), unused)]
        changed = listed(list(dict.fromkeys(found)) or ["sbbp's solver"])
        kept = "they are kept until --fresh or `sbbp clean`"
        self.meter.say(f"{self.name}: stored trials are not reused where {changed} changed; {kept}")

    def _tune(self, checkpoints: Checkpoints) -> Tuned:
        """Run the tuning trials, round by round, until each tuned method has its values."""
        config = self.plan.config
        tuner = Tuner(self.plan, checkpoints)
        failures = []
        while missing := tuner.untried():
            if not tuner.attempted:
                self._begin_tuning(_count(missing), checkpoints)
            self.meter.expect(self.name, len(self.plan.series) * config.trials)
            failures += self._compute(missing, checkpoints, f"{self.name}, tuning", _count(missing))
            tuner.attempted |= missing.keys()
            self.computed = 0
            self._warnings.clear()
        for failure in list(dict.fromkeys(failures))[:FAILURES_SHOWN]:
            warn(f"{self.name}: {failure}; that value is passed over")
        return tuner.result()

    def _begin_tuning(self, runs: int, checkpoints: Checkpoints) -> None:
        """Announce the tuning. In a race, first run one trial of each untuned method, which sets the time limits."""
        plan = self.plan
        more = ", and more if it climbs" if plan.config.tuning.climb else ""
        self.meter.say(f"{self.name}, tuning: {runs} runs to do{more}")
        if any(case.instances.is_fixed for case in plan.cases):
            self.meter.say(f"{self.name}: a file fixes the matrix, so tuning and trials differ only in their seeds")
        if plan.config.race:
            untuned = {pair: 1 for pair, series in plan.series.items() if not series.candidates}
            missing = self._missing(untuned, checkpoints)
            self._compute(missing, checkpoints, self.name, _count(missing))

    def _missing(self, counts: Mapping[Pair, int], checkpoints: Checkpoints) -> Missing:
        """The runs that it takes to have the first so many trials of each case and method."""
        missing: Missing = {}
        everything = self.plan.series
        for pair, count in counts.items():
            series = everything[pair]
            trials = missing.setdefault(series.key, set())
            trials.update(set(range(count)) - checkpoints.finished(series.key))
            trials.update(self._cut_too_soon(series, checkpoints, count))
        return missing

    def _cut_too_soon(self, series: PlannedSeries, checkpoints: Checkpoints, count: int) -> list[int]:
        """Stored trials that timed out at under half of today's limit, because a faster method has left the race."""
        race = self.plan.config.race
        if race is None or series.stop.max_seconds:
            return []
        limit = race.limit(self._best[series.case.label].of_case, bool(series.how.slowed))
        records = [run.record for run in checkpoints.load(series.key, range(count))]
        return [record.trial for record in records if record.status == TIMED_OUT and _seconds(record) < limit / 2]

    def _borrow(self, missing: Missing, lenders: Sequence["Study"], checkpoints: Checkpoints) -> None:
        """Copy the missing runs that another study of this job has, and take them off `missing`."""
        for lender in lenders:
            shared = [key for key in lender._series if missing.get(key)]
            if not shared or not set(self.plan.marks) <= set(lender.plan.marks):  # it recorded them too coarsely
                continue
            with open_checkpoints(lender.folder) as theirs:
                for key in shared:
                    for report in theirs.reports(key, set(missing[key])):
                        checkpoints.save(report)
                        missing[key].remove(report.records[0].trial)

    def _announce(self, missing: Missing, total: int) -> None:
        """Say how much there is to do, and which methods are left out or run slowly."""
        self.meter.say(f"{self.name}: {_count(missing)} runs to do, {total - _count(missing)} reused")
        for case in self.plan.cases:
            if case.left_out:
                labels = ", ".join(case.left_out)
                self.meter.say(f"{self.name}: left out of {case.label}, as they do not apply: {labels}")
        waiting = [series for series in self.plan.series.values() if missing[series.key]]
        slowed = dict.fromkeys(f"'{series.label}'" for series in waiting if series.how.slowed)
        if slowed:
            self.meter.say(f"{self.name}: not compiled, so their seconds include Python's: {', '.join(slowed)}")

    def _complete(self, missing: Missing, checkpoints: Checkpoints, title: str, total: int) -> None:
        """Run what is missing, and raise RunError at the end if any run raised an error."""
        failures = self._compute(missing, checkpoints, title, total)
        for message in failures[:FAILURES_SHOWN]:
            self.meter.say(f"error: {self.name}: {message}", is_progress=False)
        if failures:
            raise RunError(f"{self.name}: {len(failures)} of {total} runs raised an error, first in {failures[0]}")

    def _compute(self, missing: Missing, checkpoints: Checkpoints, title: str, total: int) -> list[str]:
        """Run what is missing, store each trial as it arrives, and return the messages of the runs that failed.

        Progress is shown under `title`, as a part of `total` runs.
        """
        failures: list[str] = []
        done = total - _count(missing)
        self.meter.expect(title, _count(missing))
        self.status.update(done, total)
        checkpoints.describe({key: recipe_of(self.plan, self._series[key]) for key in missing})
        if done == total:
            return failures
        self.meter.show(f"{title}: {done}/{total} runs")
        began = time.perf_counter()
        with closing(self._spread(self._tasks(missing))) as reports:
            for report in reports:
                checkpoints.save(report)
                self._note_times(report.records)
                self.computed += len(report.records)
                failures += report.failures
                for message, label in report.warnings:
                    self._warnings.setdefault(message, {})[f"'{label}'"] = None
                done += len(report.records)
                self.meter.advance(title, len(report.records) + len(report.failures))
                self.meter.show(f"{title}: {done + len(failures)}/{total} runs")
                self.status.update(done, total, self.meter.seconds_left)
        self._wall_seconds += time.perf_counter() - began
        return failures

    def _tasks(self, missing: Missing) -> Iterator[Task]:
        """The missing runs as tasks, trial by trial, so that the pace so far predicts the time left."""
        plan = self.plan
        config = plan.config
        trials = sorted(set().union(*missing.values()))
        for trial, case in itertools.product(trials, plan.cases):
            waiting = [self._series[key] for key in missing if trial in missing[key]]
            jobs = [self._job(series) for series in waiting if series.case.label == case.label]
            if jobs:
                yield Task(
                    case=case.label,
                    instances=case.instances,
                    seed=config.seed,
                    trial=trial,
                    jobs=jobs,
                    metrics=case.metrics,
                    marks=plan.marks,
                    plugins=plan.plugins,
                    source_hash=trial_source_hash(),
                    clock=config.clock,
                    race=config.race,
                    best=self._best[case.label],
                )

    def _job(self, series: PlannedSeries) -> Job:
        timed_with = series.label if self.plan.config.tuning.measure == "seconds" else None
        return Job(series.key, series.full_label, series.method, series.stop, bool(series.how.slowed), timed_with)

    def _recall_best_times(self, checkpoints: Checkpoints) -> None:
        """Take a race's best times from its stored runs."""
        for key in checkpoints.keys() & self._series.keys():
            for trials in (range(self.plan.config.trials), tuning_trials(self.plan)):
                self._note_times(run.record for run in checkpoints.load(key, trials))

    def _note_times(self, records: Iterable[Record]) -> None:
        """Lower the best times by those of the runs that reached their goal."""
        for record in records:
            series = self._series[record.key]
            if has_reached_goal(record, series.stop):
                case = series.case.label
                is_tuning = record.trial >= FIRST_TUNING_TRIAL
                self._best[case] = self._best[case].with_run(_seconds(record), is_tuning, series.label)

    def _leave_out_unfinished(self, checkpoints: Checkpoints) -> bool:
        """Take the methods that raised errors out of the plan, and return whether each case still has one."""
        trials = set(range(self.plan.config.trials))
        for case in self.plan.cases:
            failed = [series for series in case.series if trials - checkpoints.finished(series.key)]
            case.left_out |= {series.label: "each raised an error" for series in failed}
            case.series = [series for series in case.series if series not in failed]
        return all(case.series for case in self.plan.cases)

    def _outline(self, stored: StoredConfig) -> Outline:
        plan = self.plan
        config = plan.config
        series = [plan.outline_of(each) for each in plan.series.values()]
        return Outline(config.trials, config.seed, plan.measures, list(config.sweep), series, stored.text)

    def _write(self, checkpoints: Checkpoints, tuning: Tuned) -> None:
        """Write the result folder, and give the warnings that have come together."""
        stored = StoredConfig(self.plan, self.folder)
        stored.require_room()
        stale = stored.stale_copies()
        texts = {"settings.yaml": settings_text(self.plan)}
        if len(tuning.table):
            texts["tuning.csv"] = to_csv(tuning.table)
        self._writer = Writer(self.folder, self._outline(stored), {"solver": trial_source_hash(), **stored.record()})
        self._writer.write_all(checkpoints, self._effort, texts, stored.copies)
        for path in stale:
            path.unlink()
        checkpoints.want_only(self._series)
        forget_outline(self.folder)
        self.is_written = True
        for remark in tuning.remarks:
            warn(f"{self.name}, {remark}")
        for message, labels in self._warnings.items():
            warn(f"{self.name}, {', '.join(sorted(labels))}: {message}")

    @property
    def _effort(self) -> Effort:
        jobs = "dask" if self.resources.scheduler else self._workers.jobs
        return Effort(jobs, self.computed, self._wall_seconds)


def _count(missing: Missing) -> int:
    return sum(map(len, missing.values()))


def _seconds(record: Record) -> float:
    """The time that a stored run took."""
    return float(record.table[-1, STORED_AXES.index("seconds")])
