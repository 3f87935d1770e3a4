"""The one clock that times every method. It stands still while its thread compiles, for sbbp or for a plug-in."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numba.core import event

WALL, PROCESSOR = 0, 1


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.skipped = np.zeros(2)  # seconds that do not count, by WALL and PROCESSOR; compiled code reads them too
        self.kind = WALL
        self.depth = 0
        self.stopped_at = np.zeros(2)


this_thread = _ThreadState()


def _readings() -> tuple[float, float]:
    return time.clock_gettime(time.CLOCK_MONOTONIC), time.thread_time()


def now() -> float:
    """Seconds, for timing work in Python."""
    return _readings()[this_thread.kind] - float(this_thread.skipped[this_thread.kind])


def share_the_interpreter() -> None:
    """Among several threads, Python work is timed by the processor, so that waiting for a turn does not count."""
    this_thread.kind = PROCESSOR


class _Compiling(event.Listener):
    def on_start(self, _: object = None) -> None:
        if not this_thread.depth:
            this_thread.stopped_at[:] = _readings()
        this_thread.depth += 1

    def on_end(self, _: object = None) -> None:
        this_thread.depth -= 1
        if not this_thread.depth:
            this_thread.skipped += _readings() - this_thread.stopped_at


_compiling = _Compiling()
event.register("numba:compiler_lock", _compiling)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For work that is no part of a method, such as checking it."""
    _compiling.on_start()
    try:
        yield
    finally:
        _compiling.on_end()
