"""Drives a method in short slices, and applies the stop rules between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sbbp_cli.base.errors import defined_at
from sbbp_cli.base.kernels.arrays import Indices, aligned
from sbbp_cli.base.kernels.clock import now, off_the_clock, this_thread
from sbbp_cli.base.kernels.machine_code import entry_point
from sbbp_cli.methods import loop
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.monitor import NEVER, STATE, Monitor, Pause, Progress, Recorder, Recording, Snapshots, State
from sbbp_cli.methods.sbbp.duality import mirror_map
from sbbp_cli.methods.stop_rules import Goal, Rules, Status

Test = Callable[["Run"], bool]

SLICE_WORK = 3e7  # matrix entries between returns to Python, where Ctrl-C is noticed: some 30 ms
PYTHON_SLICE = 1000  # iterations


@dataclass(frozen=True)
class Watch:
    """How a caller follows a run. `tick` is called between slices, and may raise to end it."""

    recording: Recording | None = None
    tick: Callable[[Progress], None] | None = None
    goal: Goal | None = None


class Run(ABC):
    """The state of one method on one problem."""

    counts_rows = True
    ended_by_itself = False
    slice = PYTHON_SLICE
    one_pass = 1  # iterations
    test_after = 1  # iterations, at least, between two tests of a caller

    def __init__(self, assembly: Assembly, watch: Watch, visited: Indices, after: "Run | None" = None) -> None:
        """A run that comes `after` another carries on its counts and its recording."""
        self.assembly = assembly
        self.watch = watch
        self.rules = Rules(assembly, watch.goal)
        self.setup_seconds: float = after.setup_seconds if after else 0.0
        self.warnings: dict[str, None] = {}
        problem = assembly.problem
        stop = assembly.stop
        self.x = aligned(problem.n)
        self.dual = aligned(problem.n)
        self.x[:], self.dual[:] = assembly.start
        if after:
            record = after.monitor.state.copy()
            recorder = after.monitor.recorder
            visited[0] = after.progress.rows
        else:
            record = np.zeros(1, STATE)
            recorder = Recorder.blank(watch.recording, problem.n, problem.total_rows, stop.max_iterations)
        monitor = Monitor(record, visited, self.rules.reference, recorder, this_thread.skipped)
        self.monitor: Monitor = monitor.linked(self.x)
        self.state = state = State(record)
        state.error2 = self.rules.error2
        state.runaway2 = self.rules.runaway2
        state.max_rows = stop.max_rows or NEVER
        state.gradient2 = -1.0

    @abstractmethod
    def _proceed(self) -> None:
        """Iterate for as long as the monitor says."""

    @property
    def progress(self) -> Progress:
        state = self.state
        return Progress(state.k, int(self.monitor.visited[0]), state.seconds, state.stepsize, state.l_adapt)

    @property
    def iterate(self) -> Snapshots:
        total = self.monitor.recorder.running_total
        return Snapshots(np.array([self.progress]), self.x[None], self.dual[None], total[None])

    def finish(self, test: Test | None = None) -> Status:
        """Iterate until the first stop rule is met, or `test`, which is asked at growing intervals, says yes."""
        self._first = self.state.k
        self._next_full_test = self._first if self.rules.reads_all_rows else NEVER
        self._next_gradient = NEVER if self.rules.stop.gradient is None else self._first
        self._next_test = self._first if test else NEVER
        pause = Pause.SLICE
        while pause != Pause.DIVERGED:
            self.ended_by_itself = pause == Pause.ENDED
            is_last = self.ended_by_itself or self.rules.spent(self.progress)
            began = now()
            converged = (
                pause == Pause.SMALL_ERROR
                or (pause == Pause.SMALL_GRADIENT and self._confirms_gradient())
                or self._passes_full_test(is_last)
                or (test is not None and self._passes(test, is_last))
                or (self.ended_by_itself and self.rules.accepts_end(self.x))
            )
            self.state.seconds += now() - began
            if converged:
                return "converged"
            if is_last:  # with sparse rows the loop may not have tested its last few iterates
                return self.rules.by_error(self.x)
            pause = self.advance(min(self._next_full_test, self._next_test, self._watch_gradient()))
        return "diverged"

    def interval(self) -> int:
        """The iterations from one test that reads all rows to the next, unless `stop.every` says."""
        return self.one_pass

    def _after_interval(self) -> int:
        return int(self.state.k + (self.rules.stop.every or self.interval()))

    def _confirms_gradient(self) -> bool:
        self._next_gradient = self._after_interval()
        return self.rules.gradient_met(self.x)

    def _watch_gradient(self) -> int:
        """A small batch gradient pauses the loop, but not again within an interval. Returns when that one ends."""
        due = self.state.k >= self._next_gradient
        self.state.gradient2 = (self.rules.stop.gradient or 0.0) ** 2 if due else -1.0
        return NEVER if due else self._next_gradient

    def _passes_full_test(self, is_last: bool) -> bool:
        on_time = self.state.k >= self._next_full_test
        if not (self.rules.reads_all_rows and (on_time or is_last)):
            return False
        self._next_full_test = self._after_interval()
        return self.rules.full_rule_met(self.iterate, on_time)

    def _passes(self, test: Test, is_last: bool) -> bool:
        k = self.state.k
        if k < self._next_test and not is_last:
            return False
        passed = test(self)
        self._next_test = k + max(self.test_after, (k - self._first) // 8)
        return passed

    def advance(self, until: int) -> Pause:
        """Iterate for one slice, and at most up to iteration `until`."""
        stop = self.assembly.stop
        k = self.state.k
        length = self.slice
        if stop.max_seconds is not None:  # half the time that is left, at the pace so far
            left = stop.max_seconds - self.state.seconds
            length = min(length, 1 + int(0.5 * k * left / self.state.seconds) if k else 1)
        self.state.until = min(until, k + length, stop.max_iterations)
        self._proceed()
        self._pause()
        return Pause(self.state.pause)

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
        problem = assembly.proximity.problem
        traits = assembly.traits
        entries = math.inf  # of a batch
        if "matrix" in traits["problem"]:
            entries = assembly.proximity.linear.matrix.size * assembly.tau / problem.m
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
        update = self.assembly.choices["update"]
        if update.is_built_in:
            self._iterate(*self._arguments)
            return
        # A plug-in's update is looked at early and often, as a write to x may stop once the run is near its end.
        self.state.until = min(self.state.until, 2 * self.state.k + 1)
        self._iterate(*self._arguments)
        with off_the_clock(), np.errstate(all="ignore"):
            mismatch = np.linalg.norm(self.x - mirror_map(self.assembly.parts.psi, self.dual))
        if mismatch > 1e-6 * (np.linalg.norm(self.x) + np.linalg.norm(self.dual)):
            self.warnings[
                f"{defined_at(update.part.source.move)}: the update `{update.kind}` parts x from x*, as by writing to "  # type: ignore[attr-defined]
                "step.x; move with step.descend or step.shift_dual, and put bounds into ψ"
            ] = None
