"""What happens between two iterations: counting, the clock, the test of the error, and keeping iterates."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.grid import GRID
from sbbp_cli.base.kernels.arrays import Indices, Vector
from sbbp_cli.base.kernels.clock import clock
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import address_of, call_linked, kernel
from sbbp_cli.base.kernels.vectors import squared_distance

CAPACITY = 2**22  # floats in a stack of iterates
SLOTS = (8, 512)  # the fewest and the most iterates in one


class Progress(NamedTuple):
    """What a run has spent so far, and its latest stepsize."""

    iterations: int = 0
    rows: int = 0
    seconds: float = 0.0
    stepsize: float = 0.0  # the latest t_k
    l_adapt: float = 0.0


@dataclass(frozen=True)
class Snapshots:
    """A stack of iterates."""

    progress: Vector  # (count, 5): the fields of Progress
    x: Vector  # (count, n)
    dual: Vector  # (count, n), if asked for
    total: Vector  # (count, n): x_0 + ... + x_{k−1}, if asked for

    def __len__(self) -> int:
        return len(self.x)

    @classmethod
    def joined(cls, stacks: Sequence["Snapshots"]) -> "Snapshots":
        """One stack with the iterates of all the given ones, in order."""
        return cls(*(np.concatenate([getattr(stack, each.name) for stack in stacks]) for each in fields(cls)))

    @property
    def iterations(self) -> Vector:
        """The number of each iterate."""
        return self.progress[:, 0]

    def __getitem__(self, places: Any) -> "Snapshots":
        return Snapshots(self.progress[places], self.x[places], self.dual[places], self.total[places])


@dataclass(frozen=True)
class Recording:
    """Which iterates are kept, and what of them."""

    grid: Indices
    duals: bool = False
    averages: bool = False


@compiled
def _copy(source: Vector, stack: Vector, slot: int) -> None:
    for j in range(stack.shape[1]):
        stack[slot, j] = source[j]


@lean
class Recorder(NamedTuple):
    """Copies of the iterates at the iterations of a grid, kept until the referee has measured them."""

    grid: Indices
    used: Indices  # (2,) grid points passed, slots filled
    regular: Indices  # (2,) the next iteration of a further, even grid, and its spacing
    progress: Vector
    x: Vector
    dual: Vector
    total: Vector
    running_total: Vector

    @classmethod
    def blank(cls, recording: Recording | None, n: int, budget: int) -> "Recorder":
        """One slot stays free for the latest iterate."""
        regular = np.array([NEVER, 0])
        if recording is None:
            nothing = np.empty((0, 0))
            return cls(GRID, np.array([len(GRID) - 1, 0]), regular, nothing, nothing, nothing, nothing, np.empty(0))
        slots = min(max(CAPACITY // n, SLOTS[0]), SLOTS[1], budget + 2)
        widths = (n if wanted else 0 for wanted in (True, recording.duals, recording.averages))
        x, dual, total = (np.empty((slots, width)) for width in widths)
        return cls(
            recording.grid,
            np.zeros(2, np.int64),
            regular,
            np.empty((slots, 5)),
            x,
            dual,
            total,
            np.zeros(total.shape[1]),
        )

    def upcoming(self) -> int:
        """The next iteration to be kept."""
        return min(self.grid[self.used[0]], self.regular[0])

    def is_full(self) -> bool:
        return self.used[1] + 1 == len(self.progress)

    @kernel
    def add_up(self, x: Vector) -> None:
        for j in range(len(x)):
            self.running_total[j] += x[j]

    @kernel
    def keep(self, progress: tuple[float, ...], x: Vector, dual: Vector) -> bool:
        """Store one iterate, and say whether there is room for another."""
        slot = self.used[1]
        table = self.progress
        table[slot, 0], table[slot, 1], table[slot, 2], table[slot, 3], table[slot, 4] = progress
        _copy(x, self.x, slot)
        _copy(dual, self.dual, slot)
        _copy(self.running_total, self.total, slot)
        self.used[0] += progress[0] == self.grid[self.used[0]]
        self.regular[0] += self.regular[1] * (progress[0] == self.regular[0])
        self.used[1] += 1
        return not self.is_full()

    def hand_over(self, progress: Progress, x: Vector, dual: Vector) -> Snapshots:
        """What was kept, and last the iterate that is given. The arrays are valid until the run goes on."""
        count = self.used[1]
        self.used[1] = 0
        self.progress[count] = progress
        for stack, latest in ((self.x, x), (self.dual, dual), (self.total, self.running_total)):
            stack[count] = latest[: stack.shape[1]]
        return Snapshots(self.progress, self.x, self.dual, self.total)[: count + 1]


class Pause(IntEnum):
    """Why the loop returned."""

    SLICE = 0
    SMALL_ERROR = 1
    DIVERGED = 2
    ENDED = 3  # a solver, by itself


SLICE, SMALL_ERROR, DIVERGED, ENDED = map(int, Pause)  # as compiled code stores them

NEVER = 2**62
OVERFLOW = 1e300
COUNTS = (
    "k",
    "pause",
    "until",  # the loop pauses at this iteration,
    "max_rows",  # or at this many rows
    "untested",  # coordinates moved since the last look at the error
)
NUMBERS = (
    "seconds",
    "origin",  # the clock's reading at zero seconds
    "stepsize",  # the latest t_k; it and L_adapt keep their values over batches with no gradient
    "l_adapt",
    "error2",  # the limit on ‖x − reference‖², negative for none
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


@lean
class Monitor(NamedTuple):
    """What the loop does between two iterations: count, keep the clock, test the error and keep copies of x."""

    state: Any  # (1,) of STATE
    visited: Indices  # (1,) rows
    reference: Vector
    recorder: Recorder
    clock: int
    skipped: Vector  # (1,) its seconds that do not count
    address: int = 0  # of `_record`

    def linked(self, x: Vector) -> "Monitor":
        return self._replace(address=address_of(_record, self, x, x))

    def iteration(self) -> int:
        return int(self.state[0]["k"])

    def reading(self) -> float:
        return clock(self.clock) - self.skipped[0]

    def resume(self) -> None:
        state = self.state[0]
        state["pause"] = SLICE
        state["origin"] = self.reading() - state["seconds"]

    def running(self, x: Vector, dual: Vector) -> bool:
        state = self.state[0]
        going = state["pause"] == SLICE and state["k"] < state["until"] and self.visited[0] < state["max_rows"]
        if going and state["k"] == self.recorder.upcoming():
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


def _record(monitor: Monitor, x: Vector, dual: Vector) -> bool:
    """Keep this iterate, off the clock. Says whether there is room for another."""
    state = monitor.state[0]
    seconds = monitor.reading() - state["origin"]
    progress = (state["k"], monitor.visited[0], seconds, state["stepsize"], state["l_adapt"])
    has_room = monitor.recorder.keep(progress, x, dual)
    # Reading a processor's clock takes a microsecond. Of two measurements of that, one may include an interruption.
    first = monitor.reading()
    second = monitor.reading()
    third = monitor.reading()
    state["origin"] = third + min(second - first, third - second) - seconds
    return has_room
