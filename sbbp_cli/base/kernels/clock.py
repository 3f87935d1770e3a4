"""The one clock that times every method. It stands still while its thread compiles, for sbbp or for a plug-in."""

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

from sbbp_cli.base.kernels.jit import BUILT_IN

WALL = 0
PROCESSOR = 1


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


def clock() -> float:
    """Monotonic seconds, in Python and in compiled code."""
    return time.clock_gettime(time.CLOCK_MONOTONIC)


@intrinsic
def _clock_gettime(typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        int32 = ir.IntType(32)
        int64 = ir.IntType(64)
        double = ir.DoubleType()
        timespec = cgutils.alloca_once(builder, ir.LiteralStructType([int64, int64]))
        prototype = ir.FunctionType(int32, [int32, timespec.type])
        function = cgutils.get_or_insert_function(builder.module, prototype, "clock_gettime")
        builder.call(function, [int32(time.CLOCK_MONOTONIC), timespec])
        whole, nano = (builder.sitofp(builder.extract_value(builder.load(timespec), i), double) for i in (0, 1))
        return builder.fadd(whole, builder.fmul(nano, double(1e-9)))

    return types.float64(), generate


overload(clock, jit_options=BUILT_IN, strict=False)(lambda: lambda: _clock_gettime())
