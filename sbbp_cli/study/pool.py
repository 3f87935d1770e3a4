"""Spreading trials with joblib: over threads, processes or a Dask cluster, with one BLAS thread each."""

import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import joblib
from threadpoolctl import threadpool_limits

from sbbp_cli.errors import InputError, RunError
from sbbp_cli.kernels.clock import share_the_interpreter
from sbbp_cli.study.trial import Report, Task, run_trial
from sbbp_cli.workers import processes

# The loop and BLAS release the GIL, and threads need no second start-up. Beyond a few, the Python between
# their calls would have them queue, so processes take over.
MOST_THREADS = 4
CONNECT_SECONDS = 5
TASKS_IN_FLIGHT = 512  # on a cluster, so that workers which join late find work,
BYTES_IN_FLIGHT = 2**30  # unless each task carries a large matrix

Spread = Callable[[Iterable[Task]], Generator[Report, None, None]]


class Cancelled(BaseException):
    """Ends a thread's solve when nobody waits for it any more."""


def one_blas_thread() -> Any:
    """Sets the limit at once; as a context manager it also restores it. Sums then do not depend on --jobs."""
    import scipy.linalg  # noqa: F401 (it has a BLAS of its own, which must be loaded to be limited)

    return threadpool_limits(1, user_api="blas")


@cache
def _prepare_worker() -> None:
    one_blas_thread()


def _in_worker(task: Task) -> Report:
    _prepare_worker()
    return run_trial(task)


def _reports(
    parallel: joblib.Parallel, function: Callable[[Task], Report], tasks: Iterable[Task]
) -> Generator[Report, None, None]:
    try:
        yield from parallel(joblib.delayed(function)(task) for task in tasks)
    except Exception as error:  # trials catch their own, so this is the machinery's
        reason = str(error).strip().partition("\n")[0]
        raise RunError(f"a worker or the scheduler was lost ({type(error).__name__}: {reason})") from None


@contextmanager
def local_pool(jobs: int, in_processes: bool) -> Iterator[Spread]:
    cancelled = threading.Event()

    def tick(_: object) -> None:
        if cancelled.is_set():
            raise Cancelled

    def in_thread(task: Task) -> Report:
        if threading.current_thread() is not caller:
            share_the_interpreter()
        return run_trial(task, tick)

    caller = threading.current_thread()
    if not in_processes:
        parallel = joblib.Parallel(jobs, backend="threading", return_as="generator_unordered")
        function: Callable[[Task], Report] = in_thread
    else:
        parallel, function = processes(jobs, return_as="generator_unordered"), _in_worker
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it remarks on results that an interruption drops
        try:
            yield lambda tasks: _reports(parallel, function, tasks)
        finally:
            cancelled.set()


@contextmanager
def cluster_pool(address: str, task_bytes: int, say: Callable[[str], None]) -> Iterator[Spread]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with `pip install ".[cluster]"` in the checkout') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers ({error}); start one with `dask scheduler`, and give "
            "the address that it prints"
        ) from None
    with client, joblib.parallel_config(backend="dask"):
        if not client.nthreads():
            say(f"waiting for a worker to join {address}")
            client.wait_for_workers(1)
        in_flight = max(min(TASKS_IN_FLIGHT, BYTES_IN_FLIGHT // (task_bytes + 1)), sum(client.nthreads().values()))
        parallel = joblib.Parallel(-1, return_as="generator_unordered", pre_dispatch=in_flight)
        yield lambda tasks: _reports(parallel, _in_worker, tasks)
