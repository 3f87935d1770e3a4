"""Running what a plan still lacks, and writing its result folder."""

import itertools
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sbbp_cli.base.errors import InputError, RunError, listed, warn
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.store.door import Door
from sbbp_cli.store.jobs.checkpoints import Checkpoints, open_checkpoints, peek_at_checkpoints
from sbbp_cli.store.jobs.database import has_checkpoints
from sbbp_cli.store.jobs.holds import Hold, Holds
from sbbp_cli.store.jobs.outline import Outline, forget_outline
from sbbp_cli.store.writer import Writer
from sbbp_cli.study.planning.cache_key import causes, files_in_keys, plugins_used, recipe_of, trial_source_hash
from sbbp_cli.study.planning.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.planning.plan import Pair, Plan, PlannedSeries
from sbbp_cli.study.planning.stored_config import StoredConfig, settings_text
from sbbp_cli.study.running.missing import (
    Missing,
    add_their_companions,
    add_those_timed_apart,
    count_of,
    on_offer,
    unstored,
)
from sbbp_cli.study.running.pool import cluster_pool, local_pool, local_workers, one_blas_thread
from sbbp_cli.study.running.racing import Leaderboard
from sbbp_cli.study.running.reuse import Inspector
from sbbp_cli.study.running.trial import Job, Task
from sbbp_cli.study.running.tuning import Tuned, Tuner

FAILURES_SHOWN = 10


@dataclass(frozen=True)
class Resources:
    """Where trials run: so many at a time on this machine, or on the Dask cluster at an address."""

    jobs: int | None = None
    scheduler: str | None = None


class Study:
    """A checked plan and its result folder."""

    def __init__(
        self, plan: Plan, out: Path, resources: Resources, meter: ProgressMeter, holds: Holds, fresh: bool = False
    ) -> None:
        self.plan = plan
        self.resources = resources
        self.meter = meter
        self.holds = holds
        self.name = plan.config.name
        self.folder = out / self.name
        self.computed = 0  # runs
        self.is_written = False
        self._series = {series.key: series for series in reversed(plan.runnable)}  # equal ones share a key
        self._workers = local_workers(plan, resources.jobs)
        self._fresh = fresh
        self._wall_seconds = 0.0
        self._warnings: dict[str, dict[str, None]] = {}  # each with the methods that gave it
        self._leaders = Leaderboard(plan, self._series)
        self._pacemakers: Missing = {}  # the runs of a race that were done early, to set its time limits

    @property
    def hold(self) -> Hold:
        """The job's hold on the folder. Raises InputError if another job has it."""
        return self.holds.take(self.folder)

    def count_finished(self, explain: bool = True) -> tuple[dict[Pair, int], int]:
        """The stored trials of each case and method, and the tuning runs that are needed next.

        A tuned method has none until its tuning is finished. This takes no lock, so it works beside a running job.
        """
        if self._fresh or not has_checkpoints(self.folder):
            firsts = {each.key for series in self.plan.series.values() if not series.earlier for each in series.firsts}
            return dict.fromkeys(self.plan.series, 0), len(firsts) * self.plan.config.tuning.trials
        own = set(range(self.plan.config.trials))
        with one_blas_thread(), peek_at_checkpoints(self.folder) as checkpoints:
            checkpoints.drop_damaged(self._series)
            changes = Inspector(self.plan, checkpoints).shelve_stale()
            tuner = Tuner(self.plan, checkpoints)
            if explain:
                self._explain_changes(checkpoints, checkpoints.keys(), changes)
            keys = {pair: tuner.chosen_key(series) for pair, series in self.plan.series.items()}
            counts = {pair: len(own & checkpoints.finished(key)) for pair, key in keys.items()}
            return counts, count_of(tuner.untried())

    def join_the_queue(self) -> None:
        """Tell `sbbp status` that this study is a part of the job, though its turn has not come yet."""
        with suppress(InputError):  # another job may be using its folder
            hold = self.hold
            counts, _ = self.count_finished(explain=False)
            done = sum(counts.values())
            total = len(counts) * self.plan.config.trials
            config = StoredConfig(self.plan, self.folder).text.encode()
            if done < total or Door(self.folder).lacking({"config.yaml": config}):
                hold.update(done, total)
            else:
                hold.restore()

    def run(self, earlier: Sequence["Study"] = (), retime: bool = False) -> None:
        """Tune, run the trials that are not stored, and write the results. Runs of an `earlier` study are copied.

        `retime` also runs again the trials whose methods were timed apart. Raises RunError, after all other trials
        have finished, if any raised an error. The old results then stay, unless the study is a race that can do
        without those methods.
        """
        config = self.plan.config
        self.hold.begin(len(self.plan.series) * config.trials)
        with self._opened(is_first_time=True) as checkpoints:
            forget_outline(self.folder)
            self._drop_damaged(checkpoints)
            changes = self._inspector.shelve_stale()
            stored = checkpoints.keys()
            self.meter.restart()
            self._leaders.recall(checkpoints)
            self._tuning = self._tune(checkpoints)
            self.plan = self._inspector.plan = self._tuning.plan
            self._outline(StoredConfig(self.plan, self.folder)).save(self.folder)
            missing = self._missing(dict.fromkeys(self.plan.series, config.trials), checkpoints)
            self._borrow(missing, earlier, checkpoints)
            if retime:
                cases = [([series.pair for series in case.series], config.trials) for case in self.plan.cases]
                add_those_timed_apart(missing, self.plan, cases, checkpoints)
            total = len(missing) * config.trials
            self._announce(missing, total)
            self._explain_changes(checkpoints, stored, changes)
            try:
                self._complete(missing, checkpoints, self.name, total)
            except RunError:
                if config.race and config.skip_unfit and self._leave_out_unfinished(checkpoints):
                    self._write(checkpoints)
                    self._give_warnings()
                raise
            self._write(checkpoints)
            self._give_warnings()

    def extend(self, counts: Mapping[Pair, int], in_turn: Iterable[tuple[Iterable[Pair], int]], purpose: str) -> int:
        """After `run`, bring at least so many trials of each case and method into trials.csv. Returns the runs done.

        `in_turn` has groups of series, each with a number of trials on which they are to be timed in turn. `purpose`
        is a word for the log.
        """
        with self._opened() as checkpoints:
            missing = unstored(self.plan, counts, checkpoints)
            add_those_timed_apart(missing, self.plan, in_turn, checkpoints)
            if not self.plan.config.race:  # there the slow ones are too far behind to be worth their time
                add_their_companions(missing, self.plan, checkpoints)
            self.meter.restart()
            total = (self.hold.status.total or 0) + count_of(missing)
            self._complete(missing, checkpoints, f"{self.name}, {purpose}", total)
            if any(min(trials) < self.plan.config.trials for trials in missing.values() if trials):
                self._write(checkpoints)
            self._note_effort()
            repeated = {pair: 0 for pair, series in self.plan.series.items() if missing.get(series.key)}
            self._writer.write_trials(checkpoints, repeated | dict(counts))
        return count_of(missing)

    @contextmanager
    def _opened(self, is_first_time: bool = False) -> Iterator[Checkpoints]:
        """Start the workers, and yield the checkpoints. `sbbp status` is told how the block ends."""
        if self.resources.scheduler:
            from_files = [case.footprint for case in self.plan.cases if case.instances.stored is not None]
            pool = cluster_pool(self.resources.scheduler, max(from_files, default=0), self.meter.say)
        else:
            pool = local_pool(self._workers)
        opening = open_checkpoints(self.folder, self.hold.has_locks, fresh=self._fresh, check=is_first_time)
        try:
            with one_blas_thread(), pool as self._spread, opening as checkpoints:
                self._fresh = False
                self._inspector = Inspector(self.plan, checkpoints)
                yield checkpoints
        except Exception:
            self.hold.end("failed")
            raise
        self.hold.end("finished")

    def _drop_damaged(self, checkpoints: Checkpoints) -> None:
        """Forget the stored runs that fail their checksums, so that they run again."""
        trials = checkpoints.drop_damaged(self._series)
        if trials:
            numbers = listed([str(trial) if trial < FIRST_TUNING_TRIAL else "tuning" for trial in sorted(set(trials))])
            warn(f"{self.folder}: the checkpoints of trial {numbers} are damaged, so those runs are computed again")

    def _explain_changes(self, checkpoints: Checkpoints, stored: set[str], observed: list[str]) -> None:
        """Say what has changed, if the folder has runs that the plan does not use, and lacks some that it does.

        `observed` are the changes that have been seen in what the plug-ins read and do.
        """
        unused = stored - self._series.keys()
        firsts = [each for series in self.plan.series.values() for each in series.firsts or [series]]
        new = [series for series in firsts if series.key not in stored]
        if not (unused and new):
            return
        recipes = checkpoints.recipes(unused)
        found = [cause for series in new for cause in causes(recipe_of(self.plan, series), recipes)]
        changed = listed(list(dict.fromkeys([*observed, *found])) or ["sbbp's solver"])
        kept = "they are kept until --fresh or `sbbp clean`"
        self.meter.say(f"{self.name}: stored trials are not reused where {changed} changed; {kept}")

    def _tune(self, checkpoints: Checkpoints) -> Tuned:
        """Run the tuning trials, round by round, until each tuned method has its values."""
        config = self.plan.config
        tuner = Tuner(self.plan, checkpoints)
        failures = []
        while missing := tuner.untried():
            if not tuner.attempted:
                self._begin_tuning(count_of(missing), checkpoints)
            self.meter.expect(self.name, len(self.plan.series) * config.trials)
            failures += self._compute(missing, checkpoints, f"{self.name}, tuning", count_of(missing))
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
            self._compute(missing, checkpoints, self.name, count_of(missing))
            self._pacemakers = missing

    def _missing(self, counts: Mapping[Pair, int], checkpoints: Checkpoints) -> Missing:
        """The runs that it takes to have the first so many trials of each case and method, each with a fair time."""
        missing = unstored(self.plan, counts, checkpoints)
        everything = self.plan.series
        for pair, count in counts.items():
            series = everything[pair]
            missing[series.key].update(self._leaders.cut_too_soon(series, checkpoints, count))
            missing[series.key].update(self._pacemakers.get(series.key, ()))  # now in turn with the tuned methods
        return missing

    def _borrow(self, missing: Missing, lenders: Sequence["Study"], checkpoints: Checkpoints) -> None:
        """Copy the missing runs that another study of this job has, and take them off `missing`."""
        for lender in lenders:
            shared = {key for key in lender._series if missing.get(key)}
            if not shared or not set(self.plan.marks) <= set(lender.plan.marks):  # it recorded them too coarsely
                continue
            with open_checkpoints(lender.folder, lender.hold.has_locks) as theirs:
                for key, trials in on_offer(missing, self.plan, theirs, shared).items():
                    self._inspector.observe(self._series[key])
                    for report in theirs.reports(key, trials):
                        checkpoints.save(report)
                    missing[key] -= trials

    def _announce(self, missing: Missing, total: int) -> None:
        """Say how much there is to do, and which methods are left out or run slowly."""
        self.meter.say(f"{self.name}: {count_of(missing)} runs to do, {total - count_of(missing)} reused")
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
        done = total - count_of(missing)
        self.meter.expect(title, count_of(missing))
        self.hold.update(done, total)
        checkpoints.describe({key: recipe_of(self.plan, self._series[key]) for key in missing})
        if done == total:
            return failures
        for key in filter(missing.get, missing):
            self._inspector.observe(self._series[key])
        self.meter.show(f"{title}: {done}/{total} runs")
        began = time.perf_counter()
        with closing(self._spread(self._tasks(missing))) as reports:
            for report in reports:
                checkpoints.save(report)
                self._leaders.note(report.records)
                self.computed += len(report.records)
                failures += report.failures
                for message, label in report.warnings:
                    self._warnings.setdefault(message, {})[f"'{label}'"] = None
                done += len(report.records)
                self.meter.advance(title, len(report.records) + len(report.failures))
                self.meter.show(f"{title}: {done + len(failures)}/{total} runs")
                self.hold.update(done, total, self.meter.seconds_left)
        self._wall_seconds += time.perf_counter() - began
        return failures

    def _tasks(self, missing: Missing) -> Iterator[Task]:
        """The missing runs as tasks, trial by trial, so that the pace so far predicts the time left."""
        plan = self.plan
        config = plan.config
        trials = sorted(set().union(*missing.values()))
        sitting = f"t{uuid.uuid4().hex[:8]}"  # the letter keeps a spreadsheet from taking it for a number
        named_files = files_in_keys(plan)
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
                    named_files=named_files,
                    sitting=sitting,
                    source_hash=trial_source_hash(),
                    clock=config.clock,
                    race=config.race,
                    best=self._leaders.best[case.label],
                )

    def _job(self, series: PlannedSeries) -> Job:
        timed_with = series.label if self.plan.config.tuning.measure == "seconds" else None
        plugins = plugins_used(self.plan, series)
        return Job(
            series.key, series.full_label, series.method, series.stop, plugins, bool(series.how.slowed), timed_with
        )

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
        swept = plan.swept_keys
        return Outline(config.trials, config.seed, plan.measures, swept, series, stored.text, settings_text(plan))

    def _write(self, checkpoints: Checkpoints) -> None:
        """Write the result folder."""
        stored = StoredConfig(self.plan, self.folder)
        self._writer = Writer(self.folder, self._outline(stored), stored.record(self._inspector.opened()))
        self._note_effort()
        self._writer.write_all(checkpoints, self._tuning.table, stored.copies)
        checkpoints.want_only(self._series)
        forget_outline(self.folder)
        self.hold.note_written()
        self.is_written = True

    def _note_effort(self) -> None:
        """Tell the writer what this command has done for the study so far."""
        self._writer.computed = self.computed
        self._writer.facts.jobs = "dask" if self.resources.scheduler else self._workers.jobs
        self._writer.facts.wall_seconds = round(self._wall_seconds, 3)

    def _give_warnings(self) -> None:
        """Give the warnings that have come together in tuning and in the trials."""
        for remark in self._tuning.remarks:
            warn(f"{self.name}, {remark}")
        for message, labels in self._warnings.items():
            warn(f"{self.name}, {', '.join(sorted(labels))}: {message}")
