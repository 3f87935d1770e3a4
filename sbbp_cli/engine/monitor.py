"""What happens between two iterations: counting, the clock, and the stop tests that are cheap enough for the loop."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.engine.recorder import Recorder
from sbbp_cli.kernels.arrays import Indices, Vector, read_only
from sbbp_cli.kernels.cache import address_of
from sbbp_cli.kernels.clock import WALL
from sbbp_cli.kernels.intrinsics import call_linked, clock
from sbbp_cli.kernels.jit import compiled_methods
from sbbp_cli.kernels.rows import DenseRows, Rows
from sbbp_cli.kernels.vectors import clip, squared_distance


class Pause(IntEnum):
    """Why the loop returned."""

    SLICE = 0
    SMALL_ERROR = 1
    SMALL_GRADIENT = 2
    FULL_TEST = 3
    DIVERGED = 4
    ENDED = 5  # a solver, by itself


SLICE, SMALL_ERROR, SMALL_GRADIENT, FULL_TEST, DIVERGED, ENDED = map(int, Pause)  # as compiled code stores them

NEVER = 2**62
OVERFLOW = 1e300
COUNTS = (
    "k",
    "pause",
    "until",  # the loop pauses at this iteration,
    "max_rows",  # or at this many rows
    "event",  # the next iteration to be recorded or fully tested
    "due",  # the next to be fully tested,
    "every",  # and the iterations from there to the one after,
    "thinning",  # or k divided by this, if that is more
    "untested",  # coordinates moved since the last look at the error
)
NUMBERS = (
    "seconds",
    "origin",  # the clock's reading at zero seconds
    "stepsize",  # the latest t_k; it and L_adapt keep their values over batches with no gradient
    "l_adapt",
    "gradient2",  # the limit on ‖∇f_J‖², negative for none
    "error2",  # the same on ‖x − reference‖²
    "runaway2",  # ‖x − reference‖² beyond this is divergence
)
STATE = np.dtype([*((name, np.int64) for name in COUNTS), *((name, np.float64) for name in NUMBERS)], align=True)


class State:
    """The monitor's record with its fields as attributes, for Python's use between slices."""

    def __init__(self, array: Any) -> None:
        vars(self)["record"] = array[0]

    def __getattr__(self, name: str) -> Any:
        return self.record[name].item()

    def __setattr__(self, name: str, value: float) -> None:
        self.record[name] = value


@compiled_methods
class Screen(NamedTuple):
    """Until a run is nearly done, the first few rows show that dist(Ax, [lower, upper])² is above `limit2`."""

    rows: Rows
    lower: Vector
    upper: Vector
    limit2: float
    order: Indices
    products: Vector

    @classmethod
    def of(cls, rows: Rows | None = None, lower: Any = (), upper: Any = (), limit: float = 0.0) -> "Screen":
        """Without rows it never knows."""
        sides, count = (read_only(np.ascontiguousarray(side, np.float64)) for side in (lower, upper)), len(lower)
        rows = rows or DenseRows(read_only(np.zeros((0, 0))))
        return cls._make([rows, *sides, (1.001 * limit) ** 2, np.arange(count), np.empty(count)])

    def surely_above(self, x: Vector) -> bool:
        first, total = 0, 0.0
        while first < len(self.order) and not total > self.limit2:
            last = min(2 * first + 4, len(self.order))
            self.rows.multiply(self.order, first, last, x, self.products)
            for i in range(first, last):
                total += (self.products[i] - clip(self.products[i], self.lower[i], self.upper[i])) ** 2
            first = last
        return total > self.limit2


@compiled_methods
class Monitor(NamedTuple):
    state: Any  # (1,) of STATE
    visited: Indices  # (1,) rows
    reference: Vector
    screen: Screen
    recorder: Recorder
    skipped: Vector  # of the thread's clock
    address: int = 0  # of `_attend`

    def linked(self, x: Vector) -> "Monitor":
        return self._replace(address=address_of(_attend, self, x, x))

    def iteration(self) -> int:
        return int(self.state[0]["k"])

    def reading(self) -> float:
        return clock() - self.skipped[WALL]

    def resume(self) -> None:
        state = self.state[0]
        state["pause"] = SLICE
        state["event"] = 0
        state["origin"] = self.reading() - state["seconds"]

    def running(self, x: Vector, dual: Vector) -> bool:
        state = self.state[0]
        going = state["pause"] == SLICE and state["k"] < state["until"] and self.visited[0] < state["max_rows"]
        if going and state["k"] >= state["event"]:
            going = call_linked(self.address, (self, x, dual), True)
        if not going:
            state["seconds"] = self.reading() - state["origin"]
        elif len(self.recorder.running_total):
            self.recorder.add_up(x)
        return going

    def note(self, x: Vector, t: float, norm2: float, l_adapt: float, moved: int) -> None:
        state = self.state[0]
        state["k"] += 1
        if norm2 != 0.0:
            state["stepsize"] = t
            state["l_adapt"] = l_adapt
        if norm2 <= state["gradient2"]:
            state["pause"] = SMALL_GRADIENT
        # The error costs n, so with sparse rows it waits until the steps have cost about as much.
        state["untested"] += moved
        if state["untested"] >= len(x):
            state["untested"] = 0
            error2 = squared_distance(x, self.reference)
            if error2 <= state["error2"]:
                state["pause"] = SMALL_ERROR
            elif not error2 < state["runaway2"]:
                state["pause"] = DIVERGED
        if not t * t * norm2 < OVERFLOW:  # true of NaN too
            state["pause"] = DIVERGED


def _attend(monitor: Monitor, x: Vector, dual: Vector) -> bool:
    """The rare work before an iteration. Says whether the loop may go on."""
    state, recorder = monitor.state[0], monitor.recorder
    k, has_room = state["k"], True
    if k >= state["due"]:
        if not monitor.screen.surely_above(x):
            state["pause"] = FULL_TEST
            return False
        state["due"] = k + max(state["every"], k // state["thinning"])
    if k == recorder.upcoming():
        seconds = monitor.reading() - state["origin"]
        has_room = recorder.keep((k, monitor.visited[0], seconds, state["stepsize"], state["l_adapt"]), x, dual)
        state["origin"] = monitor.reading() - seconds
    state["event"] = min(state["due"], recorder.upcoming())
    return has_room
