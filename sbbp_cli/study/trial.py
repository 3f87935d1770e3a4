"""One trial: an instance, and every method that is still missing on it. This is what a worker runs."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.engine.recorder import Progress
from sbbp_cli.engine.spec import Method
from sbbp_cli.errors import blame
from sbbp_cli.folder.points import SHOWN_TRIAL
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.kernels.cache import COMPILED, source_digest
from sbbp_cli.measures import SHORTENED, STORED_AXES
from sbbp_cli.metrics.curves import Metrics
from sbbp_cli.metrics.measuring import Measurement
from sbbp_cli.model.posed import Posed
from sbbp_cli.study.plugins import Plugin, activate
from sbbp_cli.study.setup import setup
from sbbp_cli.study.source import Source


def solver_digest() -> str:
    """A hash of all the source that a trial's numbers depend on."""
    further = (
        "registry.py",
        "measures.py",
        "decide/*.py",
        "metrics/*.py",
        "paper/*.py",
        "problems/*.py",
        "study/source.py",
        "study/trial.py",
    )
    return source_digest(*COMPILED, *further)


class Job(NamedTuple):
    key: str  # in the checkpoints
    label: str
    method: Method
    until: int | None = None  # the last iteration of a shortened trial


@dataclass(frozen=True)
class Task:
    case: str
    source: Source
    seed: int
    trial: int
    jobs: tuple[Job, ...]
    metrics: Metrics
    plugins: tuple[Plugin, ...]
    solver: str


class Record(NamedTuple):
    key: str
    trial: int
    status: str
    table: Vector  # the stored axes and the sorted metrics: at the grid's points, and last at the end


class Report(NamedTuple):
    records: list[Record]
    failures: list[str]  # one for each job that raised
    setup: dict[str, Any]  # of the worker
    pictures: dict[str, Vector]  # by key
    warnings: Sequence[tuple[str, str]] = ()  # each with its method's label
    case: str = ""
    seconds: float = 0.0  # of the whole task


def picture_of(problem: Posed, x: Vector) -> Vector:
    """The final x and, behind it, any known solution, each in the problem's shape."""
    points = [x] if problem.solution is None else [x, problem.solution]
    return np.array(points).reshape(len(points), *problem.shape or (problem.n,))


_warm: set[str] = set()  # the keys that this process has tried


def _warm_up(problem: Posed, job: Job, seed: int) -> None:
    """What a method does only once in a process, such as importing, is no part of any trial."""
    if job.key not in _warm:
        with suppress(Exception):  # the trial itself reports it
            measurement = Measurement(problem, job.method, seed, None)
            if job.method.solver:
                measurement.run(until=2)
        _warm.add(job.key)


def run_trial(task: Task, tick: Callable[[Progress], None] | None = None) -> Report:
    began = time.perf_counter()
    report = Report([], [], setup(), {}, (), task.case)
    warnings = []

    def failure(job: Job, error: Exception) -> str:
        return f"case '{task.case}', method '{job.label}', trial {task.trial}: {blame(error)}"

    try:
        if task.solver != solver_digest():
            raise RuntimeError("this worker has another version of sbbp; install the same one everywhere")
        activate(task.plugins)
        problem, seed = task.source.instance(task.seed, task.trial)
    except Exception as error:
        return report._replace(failures=[failure(job, error) for job in task.jobs])
    for job in task.jobs:
        _warm_up(problem, job, seed)
        try:
            measurement = Measurement(problem, job.method, seed, task.metrics)
            result = measurement.run(tick, job.until)
        except Exception as error:
            report.failures.append(failure(job, error))
            continue
        shortened = result.status == "max_iterations" and result.iterations == job.until
        table = np.column_stack([result.history[name] for name in (*STORED_AXES, *sorted(task.metrics.names))])
        report.records.append(Record(job.key, task.trial, SHORTENED if shortened else result.status, table))
        warnings += [(message, job.label) for message in measurement.warnings]
        if task.trial == SHOWN_TRIAL:
            report.pictures[job.key] = picture_of(problem, result.x)
    problem.forget()
    return report._replace(warnings=warnings, seconds=time.perf_counter() - began)
