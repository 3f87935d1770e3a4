"""Spreading trials over joblib's threads or processes, or over a Dask cluster, with one BLAS thread each."""

import itertools
import os
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import joblib
from threadpoolctl import threadpool_limits

from sbbp_cli.base.errors import InputError, RunError
from sbbp_cli.base.kernels.clock import share_the_process
from sbbp_cli.base.machine import follow_parent, usable_cores
from sbbp_cli.base.memory import total_memory
from sbbp_cli.base.registry import PLUGIN_MODULE
from sbbp_cli.store.jobs.checkpoints import TrialReport
from sbbp_cli.study.planning.cache_key import plugin_parts
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.running.trial import Task, run_trial

# The loop and BLAS release the GIL, and threads need no second start-up. Beyond a few, the Python between
# their calls would have them queue, so processes take over.
MOST_THREADS = 4
PROCESS_BYTES = 400 * 2**20  # Python with the libraries loaded
CONNECT_SECONDS = 5
TASKS_IN_FLIGHT = 512  # on a cluster, so that workers which join late find work,
BYTES_IN_FLIGHT = 2**30  # unless each task carries a large matrix

Spread = Callable[[Iterable[Task]], Generator[TrialReport, None, None]]


class Cancelled(BaseException):
    """Ends a thread's solve when nobody waits for it any more."""


def one_blas_thread() -> Any:
    """Limit BLAS to one thread, so that sums do not depend on --jobs. A `with` block undoes that at its end."""
    import scipy.linalg  # noqa: F401 (it has a BLAS of its own, which must be loaded to be limited)

    return threadpool_limits(1, user_api="blas")


_limited = threading.local()


def _limit_this_thread() -> None:
    """Give a worker one BLAS thread. Each worker thread does so itself, as MKL's limit holds only where it is set."""
    if not getattr(_limited, "is_set", False):
        one_blas_thread()
        _limited.is_set = True


def _in_worker(task: Task) -> TrialReport:
    """Run one task in a worker process."""
    _limit_this_thread()
    return run_trial(task)


def _on_cluster(task: Task) -> TrialReport:
    """Run one task on a Dask worker."""
    from distributed import get_worker

    if get_worker().state.nthreads > 1:
        share_the_process()
    return _in_worker(task)


def _watched(reports: Iterator[TrialReport]) -> Generator[TrialReport, None, None]:
    """Pass the reports on, and turn the loss of a worker or of the scheduler into RunError."""
    try:
        yield from reports
    except Exception as error:  # trials catch their own, so this is the machinery's
        reason = str(error).strip().partition("\n")[0]
        raise RunError(f"a worker or the scheduler was lost ({type(error).__name__}: {reason})") from None


class Workers(NamedTuple):
    """How many trials run at a time, and whether in processes or in threads."""

    jobs: int
    in_processes: bool


def local_workers(plan: Plan, jobs: int | None) -> Workers:
    """The workers for a plan: `jobs` or one for each core, but no more than fit in memory with two instances each."""
    series = plan.runnable
    compiled = all(each.compiled for each in series)
    # Threads would wait for each other's Python, and the processor time of a plug-in's own threads is the process's.
    alone = not compiled or (plan.config.clock == "cpu" and any(map(plugin_parts, series)))
    most_threads = 1 if alone else MOST_THREADS
    # A part that a program or a notebook registered exists in this process alone.
    portable = all(choice.origin.startswith(PLUGIN_MODULE) for each in series for choice in plugin_parts(each))
    per_trial = 2 * max(case.footprint for case in plan.cases) + 1
    most_processes = total_memory() // (per_trial + PROCESS_BYTES) - 1  # beside this one
    fitting = min(total_memory() // per_trial, max(most_processes, most_threads))
    wanted = (jobs or usable_cores()) if portable or not alone else 1
    count = max(min(wanted, fitting, plan.config.trials * len(plan.cases)), 1)
    return Workers(count, portable and count > most_threads)


@contextmanager
def local_pool(workers: Workers) -> Iterator[Spread]:
    """Yield a function that runs tasks on this machine, and gives their reports as they arrive."""
    cancelled = threading.Event()
    caller = threading.current_thread()

    def tick(_: object) -> None:
        if cancelled.is_set():
            raise Cancelled

    def in_thread(task: Task) -> TrialReport:
        if threading.current_thread() is not caller:
            share_the_process()
            _limit_this_thread()
        return run_trial(task, tick)

    # The backend is always named, or else that of a caller's joblib.parallel_config would be used.
    if workers.in_processes:
        watching = {"initializer": follow_parent, "initargs": (os.getpid(),)}
        parallel = joblib.Parallel(workers.jobs, "loky", "generator_unordered", max_nbytes=None, **watching)
    else:
        parallel = joblib.Parallel(workers.jobs, "threading", "generator_unordered")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it remarks on results that an interruption drops
        try:
            function = joblib.delayed(_in_worker if workers.in_processes else in_thread)
            yield lambda tasks: _watched(parallel(map(function, tasks)))
        finally:
            cancelled.set()


@contextmanager
def cluster_pool(address: str, task_bytes: int, say: Callable[[str], None]) -> Iterator[Spread]:
    """Yield a function that runs tasks on a Dask cluster. `task_bytes` is the size of the data that each carries."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with `pip install ".[cluster]"` in the checkout') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers ({error}); start one with `dask scheduler`, and give "
            "the address that it prints"
        ) from None

    def reports(tasks: Iterable[Task]) -> Generator[TrialReport, None, None]:
        """Submit the tasks directly, since joblib would run them here while the cluster has only one thread."""
        if not client.nthreads():
            say(f"waiting for a worker to join {address}")
            client.wait_for_workers(1)
        in_flight = max(min(TASKS_IN_FLIGHT, BYTES_IN_FLIGHT // (task_bytes + 1)), sum(client.nthreads().values()))
        futures = (client.submit(partial(_on_cluster, task), pure=False) for task in tasks)
        pending = as_completed(list(itertools.islice(futures, in_flight)))
        for future in pending:
            pending.update(list(itertools.islice(futures, 1)))
            yield future.result()

    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # a user's matrix
        yield lambda tasks: _watched(reports(tasks))
