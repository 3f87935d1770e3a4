"""Drives a method in short slices, and applies the stop rules between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from time import thread_time

import numpy as np

from sbbp_cli.engine import loop
from sbbp_cli.engine import monitor as watching
from sbbp_cli.engine.assembly import Assembly
from sbbp_cli.engine.monitor import NEVER, STATE, Monitor
from sbbp_cli.engine.recorder import Progress, Recorder, Recording
from sbbp_cli.engine.rules import Rules, Status
from sbbp_cli.kernels.arrays import Indices, aligned
from sbbp_cli.kernels.cache import entry_point

Test = Callable[["Run"], bool]

SLICE_WORK = 3e7  # matrix entries between returns to Python, where Ctrl-C is noticed: some 30 ms
PYTHON_SLICE = 1000  # iterations


@dataclass(frozen=True)
class Watch:
    """How a caller follows a run. `tick` is called between slices, and may raise to end it."""

    recording: Recording | None = None
    tick: Callable[[Progress], None] | None = None


class Run(ABC):
    """The state of one method on one problem."""

    counts_rows = True
    slice = PYTHON_SLICE
    one_pass = 1  # iterations
    test_after = 1  # iterations, at least, between two tests of a caller

    def __init__(self, assembly: Assembly, watch: Watch, visited: Indices, after: "Run | None" = None) -> None:
        """A run that comes `after` another carries on its counts and its recording."""
        self.assembly, self.watch, self.rules = assembly, watch, Rules(assembly)
        n, stop = assembly.problem.n, assembly.stop
        self.x, self.dual = aligned(n), aligned(n)
        self.x[:], self.dual[:] = assembly.start
        height = max(assembly.proximity.problem.total_rows, assembly.problem.total_rows)
        recorder = after.monitor.recorder if after else Recorder.blank(watch.recording, n, height, stop.max_iterations)
        state = after.monitor.state.copy() if after else np.zeros(1, STATE)
        visited[0] = after.progress.rows if after else 0
        self.monitor: Monitor = Monitor(state, visited, self.rules.reference, self.rules.screen(), recorder).linked(
            self.x
        )
        self.state = state = state[0]
        state["error2"], state["runaway2"] = self.rules.error2, self.rules.runaway2
        state["max_rows"], state["every"], state["thinning"] = (
            stop.max_rows or NEVER,
            stop.every or self.one_pass,
            NEVER,
        )
        state["due"] = state["k"] if self.rules.reads_all_rows else NEVER

    @abstractmethod
    def _proceed(self) -> None:
        """Iterate for as long as the monitor says."""

    @property
    def progress(self) -> Progress:
        state, rows = self.state, int(self.monitor.visited[0])
        return Progress(
            int(state["k"]), rows, float(state["seconds"]), float(state["stepsize"]), float(state["l_adapt"])
        )

    def finish(self, test: Test | None = None) -> Status:
        """Iterate until a stop rule is met, or `test`, which is asked at growing intervals, says yes."""
        rules, state, start = self.rules, self.state, self.progress.iterations
        next_test, next_gradient = start if test else NEVER, NEVER if rules.stop.gradient is None else start
        reason = watching.PAUSED
        while reason != watching.DIVERGED:
            # Tests are timed in processor time, which leaves out waiting for another thread's turn.
            progress, began = self.progress, thread_time()
            k, met = progress.iterations, reason == watching.SMALL_ERROR
            spent = reason == watching.ENDED or rules.spent(progress)
            if reason == watching.SMALL_GRADIENT:
                met, next_gradient = rules.gradient_met(self.x), self._next_test(k)
            if not met and rules.reads_all_rows and (reason == watching.FULL_TEST or spent):
                met, state["due"] = rules.full_rule_met(self.x, on_time=k >= state["due"]), self._next_test(k)
            if not met and test and (k >= next_test or spent):
                met, next_test = test(self), k + max(self.test_after, (k - start) // 8)
            state["seconds"] = thread_time() - began + progress.seconds
            if met or spent:  # with sparse rows the loop may not have tested its last few iterates
                return "converged" if met else rules.by_error(self.x)
            state["gradient2"] = (rules.stop.gradient or 0.0) ** 2 if k >= next_gradient else -1.0
            reason = self.advance(min(next_test, NEVER if k >= next_gradient else next_gradient))
        return "diverged"

    def _next_test(self, k: int) -> int:
        return int(k + max(self.state["every"], k // self.state["thinning"]))

    def advance(self, until: int) -> int:
        """Iterate for one slice, and at most up to iteration `until`. Returns why the loop paused."""
        stop, (k, _, seconds, *_), length = self.assembly.stop, self.progress, self.slice
        if stop.max_seconds is not None:  # half the time that is left, at the pace so far
            length = min(length, 1 + int(0.5 * k * (stop.max_seconds - seconds) / seconds) if k else 1)
        self.state["until"] = min(until, k + length, stop.max_iterations)
        self._proceed()
        self._pause()
        return int(self.state["reason"])

    def _pause(self) -> None:
        if self.watch.recording and self.monitor.recorder.is_full():
            self.monitor.recorder.hand_over(self.watch.recording)
        if self.watch.tick:
            self.watch.tick(self.progress)

    def close(self) -> None:
        """Record the last iterate, and hand over what the recorder still holds."""
        if self.watch.recording:
            self.monitor.recorder.keep(tuple(self.progress), self.x, self.dual)
            self.monitor.recorder.hand_over(self.watch.recording)


class LoopRun(Run):
    """Algorithm 1 with the assembly's parts."""

    def __init__(self, assembly: Assembly, watch: Watch, after: Run | None = None) -> None:
        problem, traits, entries = assembly.proximity.problem, assembly.traits, math.inf
        if "matrix" in traits["problem"]:
            entries = assembly.proximity.linear.matrix.size * assembly.tau / problem.m  # of a batch
        local = "sparse" in traits["update"] and "separable" in traits["psi"]
        local &= 100 + entries < problem.n / 2  # or else a sweep over all n entries is faster than a list of them
        constraints, self.batch = assembly.proximity.workspace(assembly.seed, local)
        self.one_pass = math.ceil(problem.m / assembly.tau)
        work = math.ceil(SLICE_WORK / (100 + entries + problem.n * (not local)))
        # At least some passes and some 0.3 ms of work, so that tests stay a small share of the time.
        self.test_after = max(2 * self.one_pass, work // 100)
        self.slice = work if assembly.compiled else min(work or 1, PYTHON_SLICE)
        super().__init__(assembly, watch, self.batch.visited, after)
        self._arguments = (assembly.parts, constraints, self.batch, self.x, self.dual, self.monitor)
        self._iterate = entry_point(loop.iterate, *self._arguments) if assembly.compiled else loop.iterate

    def _proceed(self) -> None:
        self._iterate(*self._arguments)
