"""One trial: an instance, and every method that is still missing on it. This is what a worker runs."""

import math
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import describe_error
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.machine import installation
from sbbp_cli.base.registry import Choice
from sbbp_cli.base.settings.measures import STORED_AXES, Measure
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.specification import Method, Stop
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import Clock, Measurement, MethodResult
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.jobs.checkpoints import TIMED_OUT, Record, TrialReport
from sbbp_cli.study.planning.cache_key import trial_source_hash
from sbbp_cli.study.planning.instances_and_seeds import FIRST_TUNING_TRIAL, Instances
from sbbp_cli.study.planning.plugins import Plugin, activate, opened_by
from sbbp_cli.study.planning.race import BestTimes, Race, limited


class Job(NamedTuple):
    """One method to run in a trial."""

    key: str  # under which the checkpoints store its run
    label: str
    method: Method
    stop: Stop  # the method's own, or the default
    plugins: list[Plugin]  # those that define a part of it
    is_slowed: bool  # it runs as plain Python, so a race gives it longer
    timed_with: str | None  # if this is a value that is tried to tune a method for time, that method's label


@dataclass(frozen=True)
class Task:
    """One trial of one case, with all that a worker needs to run it."""

    case: str
    instances: Instances
    seed: int
    trial: int
    jobs: list[Job]
    metrics: Metrics
    marks: list[Measure]  # around which the runs are recorded finely
    plugins: tuple[Plugin, ...]
    named_files: frozenset[Path]  # that the plug-ins' parameters name, and that the keys therefore cover
    sitting: str  # the same for all tasks that one command hands out together
    source_hash: str  # of the sbbp that sent it
    clock: Clock
    race: Race | None
    best: BestTimes

    @property
    def is_tuning(self) -> bool:
        return self.trial >= FIRST_TUNING_TRIAL


def picture_of(problem: BaseProblem, x: Vector) -> Vector:
    """The final x and, behind it, any known solution, each in the problem's shape."""
    points = [x] if problem.solution is None else [x, problem.solution]
    return np.array(points).reshape(len(points), *problem.shape or (problem.n,))


_warm: set[str] = set()  # the kinds of run that this process has tried


def _warm_up(problem: BaseProblem, job: Job, seed: int) -> None:
    """Try each kind of method once in a process, so that importing and compiling are no part of any trial's time."""
    method = job.method.model_copy(update={"stop": None, "tau": None})
    kinds = [(value.kind, value.origin) if isinstance(value, Choice) else value for _, value in method]
    kind = repr([kinds, type(problem), type(getattr(problem, "matrix", None)), sorted(problem.traits)])
    if kind not in _warm:
        with suppress(Exception):  # the trial itself reports it
            measurement = Measurement(problem, job.method, seed, None)
            if job.method.solver:
                measurement.run(until=2)
        _warm.add(kind)


def in_fair_order(jobs: list[Job], trial: int) -> list[Job]:
    """The jobs in the order in which this trial runs them.

    The first method on an instance finds the processor's caches cold, and each later one inherits the state that its
    predecessor left. So the methods take turns at going first, and the rest are shuffled.
    """
    rest = list(jobs)
    first = rest.pop(trial % len(rest))
    random.Random(trial).shuffle(rest)
    return [first, *rest]


def run_trial(task: Task, tick: Callable[[Progress], None] | None = None) -> TrialReport:
    """Draw the trial's instance, and run each job on it. An error is reported, and does not stop the other jobs."""
    report = TrialReport([], [], installation(), {}, {}, task.sitting)
    try:
        if task.source_hash != trial_source_hash():
            raise RuntimeError("this worker has another version of sbbp; install the same one everywhere")
        activate(task.plugins)
        problem, seed = task.instances.draw(task.seed, task.trial)
    except Exception as error:
        return report._replace(failures=[_failure(task, job, error) for job in task.jobs])

    jobs = in_fair_order(task.jobs, task.trial)
    if task.race and task.best.of_case == math.inf:
        jobs = task.jobs  # the config lists the quick methods first, so that they set a limit for the others
    best = task.best
    warnings = []
    for job in jobs:
        job = _with_time_limit(task, job, best)
        try:
            with doing(f"running the method '{job.label}'"):
                _warm_up(problem, job, seed)
                measurement = Measurement(problem, job.method, seed, task.metrics, task.clock)
                result = measurement.run(tick, marks=task.marks)
        except Exception as error:
            report.failures.append(_failure(task, job, error))
            continue
        record = _record(task, job, result)
        report.records.append(record)
        if job.plugins:
            report.opened[job.key] = opened_by(job.plugins, task.named_files)
        if result.status == "converged":
            best = best.with_run(result.seconds, task.is_tuning, job.timed_with)
        is_built_in = all(choice.is_built_in for choice in measurement.assembly.choices.values())
        if not (task.race and is_built_in):  # in a race, many cannot win, and the ranking says so
            warnings += [(message, job.label) for message in measurement.warnings]
        if task.trial == SHOWN_TRIAL:
            report.pictures[job.key] = picture_of(problem, result.x)
    problem.forget()
    return report._replace(warnings=warnings)


def _with_time_limit(task: Task, job: Job, best: BestTimes) -> Job:
    """The job with the `max_seconds` that the task's race allows it, if there is a race."""
    if task.race is None:
        return job
    if task.is_tuning:
        own_best = best.in_tuning.get(job.timed_with or "", math.inf)
        seconds = task.race.tuning_limit(best.of_case, job.is_slowed, own_best)
    else:
        seconds = task.race.limit(best.of_case, job.is_slowed)
    return job._replace(method=limited(job.method, job.stop, seconds))


def _record(task: Task, job: Job, result: MethodResult) -> Record:
    """What the checkpoints store of a run."""
    table = np.column_stack([result.history[name] for name in (*STORED_AXES, *sorted(task.metrics.names))])
    status: str = result.status
    if task.race and result.ended_by == "max_seconds":
        status = TIMED_OUT
    return Record(job.key, task.trial, status, table, result.ended_by)


def _failure(task: Task, job: Job, error: Exception) -> str:
    """The message for an error in one job."""
    when = "while tuning" if task.is_tuning else f"trial {task.trial}"
    return f"case '{task.case}', method '{job.label}', {when}: {describe_error(error)}"
