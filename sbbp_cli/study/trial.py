"""One trial: an instance, and every method that is still missing on it. This is what a worker runs."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.engine.assembly import assemble
from sbbp_cli.engine.recorder import Progress
from sbbp_cli.engine.run import Watch
from sbbp_cli.engine.spec import Method
from sbbp_cli.engine.stages import run_method
from sbbp_cli.errors import blame
from sbbp_cli.folder.measures import SHORTENED
from sbbp_cli.folder.points import SHOWN_TRIAL
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.kernels.cache import COMPILED, source_digest
from sbbp_cli.metrics.curves import Curves
from sbbp_cli.model.posed import Posed
from sbbp_cli.registry import Choice
from sbbp_cli.study.plugins import Plugin, activate
from sbbp_cli.study.setup import setup
from sbbp_cli.study.source import Source


def solver_digest() -> str:
    """A hash of all the source that a trial's numbers depend on."""
    further = (
        "registry.py",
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
    metrics: tuple[str, ...]
    own_metrics: dict[str, Choice]
    plugins: tuple[Plugin, ...]
    solver: str


class Record(NamedTuple):
    key: str
    trial: int
    status: str
    table: Vector  # iterations, rows, seconds and the metrics: at the grid's points, and last at the end


class Report(NamedTuple):
    records: list[Record]
    failures: list[str]  # one for each job that raised
    setup: dict[str, Any]  # of the worker
    pictures: dict[str, Vector]  # by key
    case: str = ""
    seconds: float = 0.0  # of the whole task


def picture_of(problem: Posed, x: Vector) -> Vector:
    """The final x and, behind it, any known solution, each in the problem's shape."""
    points = [x] if problem.solution is None else [x, problem.solution]
    return np.array(points).reshape(len(points), *problem.shape or (problem.n,))


def run_trial(task: Task, tick: Callable[[Progress], None] | None = None) -> Report:
    began = time.perf_counter()
    report = Report([], [], setup(), {}, task.case)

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
        try:
            assembly = assemble(problem, job.method, seed)
            if job.until:
                assembly = replace(assembly, stop=assembly.stop.model_copy(update={"max_iterations": job.until}))
            curves = Curves(assembly, task.metrics, task.own_metrics)
            run, status = run_method(assembly, Watch(curves.recording, tick))
            run.close()
            table = curves.table(run, status)
            shortened = status == "max_iterations" and run.progress.iterations == job.until
            report.records.append(Record(job.key, task.trial, SHORTENED if shortened else status, table))
            if task.trial == SHOWN_TRIAL:
                report.pictures[job.key] = picture_of(problem, run.x)
        except Exception as error:
            report.failures.append(failure(job, error))
    problem.forget()
    return report._replace(seconds=time.perf_counter() - began)
