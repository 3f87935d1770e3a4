"""The one clock that times every method. It stands still while its thread compiles, for sbbp or for a plug-in."""

import resource
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, event
from numba.extending import intrinsic, overload

from sbbp_cli.base.kernels.jit import LEAN

CLOCKS = (time.CLOCK_MONOTONIC, time.CLOCK_THREAD_CPUTIME_ID, time.CLOCK_PROCESS_CPUTIME_ID)
WALL, THREAD, PROCESS = range(3)  # their places


class _ThreadState(threading.local):
    """What each thread keeps for itself about the time that its clocks leave out."""

    def __init__(self) -> None:
        self.skipped = np.zeros(3)  # each clock's seconds that do not count; compiled code reads them too
        self.stopped_at = np.zeros(3)
        self.depth = 0
        self.is_shared = False
        self.of_python = WALL
        self.of_loop = WALL


this_thread = _ThreadState()


def _readings() -> list[float]:
    return [time.clock_gettime(each) for each in CLOCKS]


def now() -> float:
    """Seconds, for timing work in Python."""
    place = this_thread.of_python
    return time.clock_gettime(CLOCKS[place]) - float(this_thread.skipped[place])


class Stopwatch:
    """Adds up the seconds of the blocks that it is the context of."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def __enter__(self) -> None:
        self.seconds -= now()

    def __exit__(self, *_: object) -> None:
        self.seconds += now()


def share_the_process() -> None:
    """Other threads run trials too. Their work is not this one's, and neither is the wait for the interpreter."""
    this_thread.is_shared = True


def _has_time_limit() -> bool:
    """Under `ulimit -t`, Linux moves the process's clock only in ticks of milliseconds. The thread's stays exact."""
    return resource.getrlimit(resource.RLIMIT_CPU)[0] != resource.RLIM_INFINITY


@contextmanager
def timed_by(kind: str) -> Iterator[None]:
    """Time this thread's runs by the clock `wall` or `cpu`.

    Where it can be, `cpu` is the time of the whole process, which includes any threads that a plug-in starts.
    """
    before = this_thread.of_python, this_thread.of_loop
    processor = PROCESS
    if this_thread.is_shared or _has_time_limit():
        processor = THREAD
    this_thread.of_loop = processor if kind == "cpu" else WALL
    this_thread.of_python = processor if kind == "cpu" or this_thread.is_shared else WALL
    try:
        yield
    finally:
        this_thread.of_python, this_thread.of_loop = before


class _Compiling(event.Listener):
    """Stops this thread's clocks while Numba compiles. The stops may be nested."""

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


def clock(which: int) -> float:
    """The seconds of one of CLOCKS, in Python and in compiled code."""
    return time.clock_gettime(which)


@intrinsic
def _clock_gettime(typing_context: Any, which: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        int32 = ir.IntType(32)
        int64 = ir.IntType(64)
        double = ir.DoubleType()
        timespec = cgutils.alloca_once(builder, ir.LiteralStructType([int64, int64]))
        prototype = ir.FunctionType(int32, [int32, timespec.type])
        function = cgutils.get_or_insert_function(builder.module, prototype, "clock_gettime")
        builder.call(function, [builder.trunc(arguments[0], int32), timespec])
        whole, nano = (builder.sitofp(builder.extract_value(builder.load(timespec), i), double) for i in (0, 1))
        return builder.fadd(whole, builder.fmul(nano, double(1e-9)))

    return types.float64(types.int64), generate


overload(clock, jit_options=LEAN, strict=False)(lambda which: lambda which: _clock_gettime(which))
