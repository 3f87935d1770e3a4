"""Drives a method in short slices until its budget is spent. Whether it has met a goal is the referee's to say."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from sbbp_cli.base.errors import defined_at
from sbbp_cli.base.kernels.arrays import Indices, aligned
from sbbp_cli.base.kernels.clock import CLOCKS, now, off_the_clock, this_thread
from sbbp_cli.base.kernels.machine_code import entry_point
from sbbp_cli.base.settings.stop_rules import RULES, USUAL_ITERATIONS
from sbbp_cli.methods import loop
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.monitor import NEVER, STATE, Monitor, Pause, Progress, Recorder, Recording, Snapshots, State
from sbbp_cli.methods.sbbp.duality import mirror_map
from sbbp_cli.methods.sbbp.secant import Secant

Status = Literal["converged", "stalled", "max_iterations", "diverged", "stopped"]
Test = Callable[["Run"], bool]

SLICE_WORK = 3e7  # matrix entries between returns to Python, where Ctrl-C is noticed: some 30 ms
PYTHON_SLICE = 1000  # iterations


class Observer(Protocol):
    """The referee, as a run sees it. It works while the run's clock stands still."""

    recording: Recording | None
    distance: float | None  # from the solution, within which the loop itself stops

    def due(self, run: "Run") -> int:
        """The iteration at which it wants to look next."""

    def review(self, run: "Run", is_last: bool, broke: bool) -> bool:
        """Whether a goal was met, even if the method `broke` later. If so, the run is put back to that iterate."""

    def accepts(self, run: "Run") -> bool:
        """For a run that keeps no iterates: whether its latest one meets a goal."""

    def note(self, iterates: Snapshots) -> None:
        """Take these into the curves."""

    def is_solution(self, run: "Run") -> bool:
        """The latest iterate meets the constraints, or violates them least, but for rounding."""


@dataclass(frozen=True)
class Watch:
    """How a caller follows a run. `tick` is called between slices, and may raise to end it."""

    referee: Observer | None = None
    tick: Callable[[Progress], None] | None = None
    runaway: float = 1e30  # ‖x − x̂‖/(1 + ‖x̂‖) beyond this is divergence
    each_iterate: Callable[["Run"], None] | None = None  # is shown the run at its start and after every iteration


class Run(ABC):
    """The state of one method on one problem."""

    counts_rows = True
    ended_by_itself = False
    slice = PYTHON_SLICE
    test_after = 1  # iterations, at least, between two tests of a caller

    def __init__(self, assembly: Assembly, watch: Watch, visited: Indices, after: "Run | None" = None) -> None:
        """A run that comes `after` another carries on its counts and its recording."""
        self.assembly = assembly
        self.watch = watch
        self.setup_seconds: float = after.setup_seconds if after else 0.0
        self.warnings: dict[str, None] = {}
        self._budgets = assembly.stop.budgets
        problem = assembly.problem
        referee = watch.referee
        self.x = aligned(problem.n)
        self.dual = aligned(problem.n)
        self.x[:], self.dual[:] = assembly.start
        reference = aligned(problem.n)
        if problem.solution is not None:
            reference[:] = problem.solution
        if after:
            record = after.monitor.state.copy()
            recorder = after.monitor.recorder
            visited[0] = after.progress.rows
        else:
            record = np.zeros(1, STATE)
            recorder = Recorder.blank(referee.recording if referee else None, problem.n, assembly.stop.most_iterations)
        place = this_thread.of_loop
        monitor = Monitor(record, visited, reference, recorder, CLOCKS[place], this_thread.skipped[place : place + 1])
        self.monitor: Monitor = monitor.linked(self.x)
        self.state = state = State(record)
        state.pause = Pause.SLICE
        state.error2 = referee.distance**2 if referee and referee.distance is not None else -1.0
        state.runaway2 = min(watch.runaway * (1 + math.sqrt(reference @ reference)), 1e150) ** 2
        state.max_rows = assembly.stop.max_rows or NEVER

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

    @property
    def one_pass(self) -> int:
        """The iterations that read as many rows as the problem has, at the pace so far."""
        iterations, rows, *_ = self.progress
        if not (self.counts_rows and iterations):
            return 1
        return max(round(iterations * self.assembly.problem.total_rows / max(rows, iterations)), 1)

    def kept(self) -> Snapshots:
        """The iterates that were kept since the last call, and then the latest one."""
        return self.monitor.recorder.hand_over(self.progress, self.x, self.dual)

    def put_back(self, iterate: Snapshots) -> None:
        """Make an earlier iterate the run's result. The method's own state stays, so it cannot go on."""
        state = self.state
        state.k, self.monitor.visited[0], state.seconds, state.stepsize, state.l_adapt = iterate.progress[0]
        self.x[:] = iterate.x[0]
        self.dual[: iterate.dual.shape[1]] = iterate.dual[0]
        self.monitor.recorder.running_total[:] = iterate.total[0]

    def charge(self, seconds: float) -> None:
        """Add the seconds of work that was done outside the loop to the run's time."""
        self.state.seconds += seconds

    @property
    def most_iterations(self) -> int:
        """The budget in iterations. To a solver that reports no rows, one in rows is none, so it has the default."""
        if self._budgets["max_iterations"] is not None:
            return int(self._budgets["max_iterations"])
        if self._budgets["max_seconds"] is None and not self.monitor.visited[0]:
            return USUAL_ITERATIONS
        return NEVER

    def spent(self, progress: Progress) -> str:
        """The key of a budget that `progress` has used up, or else an empty text."""
        for key, budget in (self._budgets | {"max_iterations": self.most_iterations}).items():
            if budget is not None and getattr(progress, RULES[key].axis) >= budget:
                return key
        return ""

    def by_error(self) -> Status:
        """The status that the distance to the solution alone gives the latest iterate."""
        with np.errstate(all="ignore"):
            error2 = float(np.sum((self.x - self.monitor.reference) ** 2))
        if error2 <= self.state.error2:
            return "converged"
        return "max_iterations" if error2 < self.state.runaway2 else "diverged"

    def finish(self, test: Test | None = None, spacing: Callable[[], int] | None = None) -> Status:
        """Iterate until the referee or the budget ends the run, or a `test` that is part of the method says yes.

        That is asked on the clock, at growing intervals of at least `spacing()` iterations.
        """
        referee = self.watch.referee
        first = self.state.k
        next_test = first if test else NEVER
        pause = Pause.SLICE
        while True:
            k = self.state.k
            self.ended_by_itself = pause == Pause.ENDED
            is_last = pause != Pause.SLICE or bool(self.spent(self.progress))
            if (referee and referee.review(self, is_last, pause == Pause.DIVERGED)) or pause == Pause.SMALL_ERROR:
                return "converged"
            if pause == Pause.DIVERGED:
                return "diverged"
            if test and (k >= next_test or is_last):
                began = now()
                passed = test(self)
                self.charge(now() - began)
                if passed:
                    return "converged"
                next_test = k + max(spacing() if spacing else self.test_after, (k - first) // 8)
            if is_last:  # with sparse rows the loop may not have tested its last few iterates
                return self.by_error()
            try:
                pause = self.advance(min(next_test, referee.due(self) if referee else NEVER))
            except Exception:
                # A method runs on past its goal until the referee looks, and need not be sound there.
                if referee and referee.review(self, is_last=True, broke=True):
                    return "converged"
                raise

    def advance(self, until: int) -> Pause:
        """Iterate for one slice, and at most up to iteration `until`."""
        stop = self.assembly.stop
        k = self.state.k
        length = self.slice
        if stop.max_seconds is not None:  # half the time that is left, at the pace so far
            left = stop.max_seconds - self.state.seconds
            length = min(length, 1 + int(0.5 * k * left / max(self.state.seconds, 1e-9)) if k else 1)
        self.state.until = min(until, k + length, self.most_iterations)
        if self.watch.each_iterate:
            self._proceed_singly(self.watch.each_iterate)
        else:
            self._proceed()
        if self.watch.tick:
            self.watch.tick(self.progress)
        return Pause(self.state.pause)

    def _proceed_singly(self, show: Callable[["Run"], None]) -> None:
        """Go exactly as far as `_proceed` would, but return to Python after each iteration to `show` the run."""
        state = self.state
        end = state.until
        show(self)
        while state.k < end:
            before = state.k
            state.until = before + 1
            self._proceed()
            show(self)
            if state.k == before or state.pause != Pause.SLICE:
                return


class LoopRun(Run):
    """Algorithm 1 with the assembly's parts."""

    def __init__(self, assembly: Assembly, watch: Watch, after: Run | None = None) -> None:
        problem = assembly.proximity.problem
        traits = assembly.traits
        self._tau = problem.m if "nested" in traits["sampling"] else assembly.tau  # that of most iterations
        entries = math.inf  # of a batch
        if "matrix" in traits["problem"]:
            entries = assembly.proximity.linear.matrix.size * self._tau / problem.m
        elif problem.compiled_terms:
            entries = problem.compiled_terms.rows.size * self._tau / problem.m
        local = "sparse" in traits["update"] and "separable" in traits["psi"] and "matrix" in traits["problem"]
        local &= 100 + entries < problem.n / 2  # or else a sweep over all n entries is faster than a list of them
        with assembly.setup:
            _ = assembly.proximity.tables
        constraints, self.batch = assembly.proximity.workspace(assembly.seed, local)
        work = math.ceil(SLICE_WORK / (100 + entries + problem.n * (not local)))
        # At least some passes and some 0.3 ms of work, so that tests stay a small share of the time.
        self.test_after = max(2 * math.ceil(problem.m / self._tau), work // 100)
        self.slice = work if assembly.compiled else min(work or 1, PYTHON_SLICE)
        super().__init__(assembly, watch, self.batch.visited, after)
        self._arguments = (assembly.parts, constraints, self.batch, self.x, self.dual, self.monitor)
        with off_the_clock():  # numba is slow to find the types of some fields, such as a Generator
            self._iterate = entry_point(loop.iterate, *self._arguments) if assembly.compiled else loop.iterate

    @property
    def one_pass(self) -> int:
        return math.ceil(self.assembly.proximity.problem.m / self._tau)

    def _proceed(self) -> None:
        update = self.assembly.choices["update"]
        if update.is_built_in:
            self._iterate(*self._arguments)
            stepsize = self.assembly.parts.stepsize
            goes_on = self.state.pause == Pause.SLICE and self.assembly.stop.goals and not self.spent(self.progress)
            if goes_on and isinstance(stepsize, Secant) and stepsize.has_ended():
                self.state.pause = Pause.ENDED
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
