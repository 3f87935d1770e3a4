"""One trial: an instance, and every method that is still missing on it. This is what a worker runs."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import describe_error
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.machine import installation
from sbbp_cli.base.registry import Choice
from sbbp_cli.base.settings.measures import STORED_AXES
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.specification import Method, Stop
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import Clock, Measurement
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.report.folder.reading import SHOWN_TRIAL
from sbbp_cli.study.cache_key import trial_source_hash
from sbbp_cli.study.checkpoints import Record, TrialReport
from sbbp_cli.study.instances_and_seeds import FIRST_TUNING_TRIAL, Instances
from sbbp_cli.study.plugins import Plugin, activate
from sbbp_cli.study.race import TIMED_OUT, Race, limited


class Job(NamedTuple):
    key: str  # in the checkpoints
    label: str
    method: Method
    stop: Stop  # the method's own, or the default
    is_slowed: bool  # see `folder.comparability`
    tuned_for: str  # the label of the series whose value is tried, if that is tuned for time


@dataclass(frozen=True)
class Task:
    case: str
    instances: Instances
    seed: int
    trial: int
    jobs: list[Job]
    metrics: Metrics
    plugins: tuple[Plugin, ...]
    source_hash: str
    clock: Clock
    race: Race | None
    best: Mapping[str, float]  # the least time so far: of the case under "", and else by a job's `tuned_for`


def picture_of(problem: BaseProblem, x: Vector) -> Vector:
    """The final x and, behind it, any known solution, each in the problem's shape."""
    points = [x] if problem.solution is None else [x, problem.solution]
    return np.array(points).reshape(len(points), *problem.shape or (problem.n,))


_warm: set[str] = set()  # the kinds of run that this process has tried


def _warm_up(problem: BaseProblem, job: Job, seed: int) -> None:
    """What a method does only once in a process, such as importing, is no part of any trial."""
    method = job.method.model_copy(update={"stop": None, "tau": None})
    kinds = [(value.kind, value.origin) if isinstance(value, Choice) else value for _, value in method]
    kind = repr([kinds, type(problem), type(getattr(problem, "matrix", None)), sorted(problem.traits)])
    if kind not in _warm:
        with suppress(Exception):  # the trial itself reports it
            measurement = Measurement(problem, job.method, seed, None)
            if job.method.solver:
                measurement.run(until=2)
        _warm.add(kind)


def run_trial(task: Task, tick: Callable[[Progress], None] | None = None) -> TrialReport:
    report = TrialReport([], [], installation(), {})
    warnings = []

    def failure(job: Job, error: Exception) -> str:
        trial = "while tuning" if task.trial >= FIRST_TUNING_TRIAL else f"trial {task.trial}"
        return f"case '{task.case}', method '{job.label}', {trial}: {describe_error(error)}"

    try:
        if task.source_hash != trial_source_hash():
            raise RuntimeError("this worker has another version of sbbp; install the same one everywhere")
        activate(task.plugins)
        problem, seed = task.instances.draw(task.seed, task.trial)
    except Exception as error:
        return report._replace(failures=[failure(job, error) for job in task.jobs])
    best = defaultdict(lambda: math.inf, task.best)
    is_tuning = task.trial >= FIRST_TUNING_TRIAL
    for job in task.jobs:
        if task.race:
            seconds = task.race.limit(best[""], job.is_slowed)
            if is_tuning:
                seconds = task.race.tuning_limit(
                    best[""], job.is_slowed, best[job.tuned_for] if job.tuned_for else math.inf
                )
            job = job._replace(method=limited(job.method, job.stop, seconds))
        try:
            with doing(f"running the method '{job.label}'"):
                _warm_up(problem, job, seed)
                measurement = Measurement(problem, job.method, seed, task.metrics, task.clock)
                result = measurement.run(tick)
        except Exception as error:
            report.failures.append(failure(job, error))
            continue
        if result.status == "converged" and (job.tuned_for or not is_tuning):
            group = job.tuned_for if is_tuning else ""
            best[group] = min(best[group], result.seconds)
        table = np.column_stack([result.history[name] for name in (*STORED_AXES, *sorted(task.metrics.names))])
        limit = measurement.assembly.stop.max_seconds or math.inf
        is_timed_out = task.race and result.status == "max_iterations" and result.seconds >= limit
        report.records.append(Record(job.key, task.trial, TIMED_OUT if is_timed_out else result.status, table))
        if not (task.race and all(choice.is_built_in for choice in measurement.assembly.choices.values())):
            warnings += [(message, job.label) for message in measurement.warnings]  # in a race, many cannot win
        if task.trial == SHOWN_TRIAL:
            report.pictures[job.key] = picture_of(problem, result.x)
    problem.forget()
    return report._replace(warnings=warnings)
