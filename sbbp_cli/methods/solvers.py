"""Whole methods that bypass the parts: stepwise classes, generators, and functions that only take a budget."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.errors import InputError, defined_at
from sbbp_cli.base.grid import GRID
from sbbp_cli.base.kernels.arrays import Vector, cell
from sbbp_cli.base.kernels.clock import now, off_the_clock
from sbbp_cli.base.kernels.machine_code import entry_point
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.loop import as_number
from sbbp_cli.methods.monitor import ENDED, NEVER, Monitor, Progress
from sbbp_cli.methods.run import Run, Status, Test, Watch

SLICE_SECONDS = 0.03  # between returns to Python, where Ctrl-C is noticed
FLOAT = np.dtype(np.float64)


def solver_run(assembly: Assembly, watch: Watch) -> Run:
    part = assembly.choices["solver"].part
    return (StepwiseRun if part.is_stepwise else BudgetRun if part.is_rerun else GeneratorRun)(assembly, watch)


def _iterate(solver: Any, x: Vector, rows_read: Vector, row_length: float, monitor: Monitor) -> None:
    """The loop of a stepwise solver. A column counts as a fraction of a row."""
    monitor.resume()
    while monitor.running(x, x):
        rows = as_number(solver.iterate(x))
        rows_read[0] += rows
        monitor.visited[0] = int(rows_read[0] + 1e-6)
        monitor.note(x, 0.0, 0.0, 0.0, int(min(rows * row_length, len(x))) + 1)


class StepwiseRun(Run):
    """The solver changes x in place, so it starts where the others do. It is compiled if it can be."""

    slice = 1

    def __init__(self, assembly: Assembly, watch: Watch) -> None:
        super().__init__(assembly, watch, np.zeros(1, np.int64))
        matrix = getattr(assembly.problem, "matrix", None)
        row_length = matrix.nnz / matrix.shape[0] if matrix is not None and hasattr(matrix, "nnz") else 1e18
        self._arguments = (assembly.solver, self.x, cell(0.0), row_length, self.monitor)
        with off_the_clock():  # numba is slow to find the types of some fields, such as a Generator
            self._iterate = entry_point(_iterate, *self._arguments) if assembly.compiled else _iterate

    def _proceed(self) -> None:
        self._iterate(*self._arguments)
        pace = self.state.k / max(self.state.seconds - self.setup_seconds, 1e-6)
        self.slice = max(int(SLICE_SECONDS * pace), 1)


class _SolverRun(Run):
    """A run of a whole method, which takes its own steps in place of Algorithm 1."""

    def __init__(self, assembly: Assembly, watch: Watch) -> None:
        super().__init__(assembly, watch, np.zeros(1, np.int64))
        self.choice = assembly.choices["solver"]

    def _arguments(self) -> tuple[Any, ...]:
        self._problem = self.assembly.problem.without_norms().read_only_copy(self.assembly.start[0])
        return self._problem, np.random.default_rng(self.assembly.seed)

    def _check_start(self) -> None:
        """Once the solver has begun, and before iteration 0 is recorded."""
        if self.x.any() and not self._problem.start_was_read:
            self.x[:] = 0.0
            self._warn("does not read `start`, and is taken to start at 0; begin with x = problem.start")

    def _warn(self, reason: str) -> None:
        self.warnings[f"{defined_at(self.choice.part.source)}: the solver `{self.choice.kind}` {reason}"] = None

    def _place(self) -> str:
        return defined_at(self.choice.part.source)

    def _unpack(self, item: Any) -> tuple[Any, float]:
        """x and the number of rows, from `x` or from `x, rows`, where `rows` is a count or the rows themselves."""
        x, rows = item if isinstance(item, tuple) and len(item) == 2 else (item, None)
        if np.shape(x) != self.x.shape or np.asarray(x).dtype.kind not in "fiub":
            found = f"an array of {x.dtype} with shape {x.shape}" if isinstance(x, np.ndarray) else type(x).__name__
            raise InputError(f"{self._place()}: gives {found}; give real x of shape {self.x.shape}, or `x, rows`")
        if rows is None:
            if self.assembly.stop.max_rows:
                raise InputError(f"{self._place()}: does not count its rows, which max_rows needs; give `x, rows`")
            self.counts_rows = False
            return x, 0
        if np.ndim(rows):
            return x, int(np.size(rows))
        if not (isinstance(rows, int | float | np.number) and 0 <= rows < 1e18):
            raise InputError(f"{self._place()}: gives {rows!r} for its rows; give how many it visited")
        return x, float(rows)


def _accept(monitor: Monitor, x: Vector, rows: int) -> bool:
    monitor.visited[0] += rows
    monitor.note(x, 0.0, 0.0, 0.0, len(x))
    return monitor.running(x, x)


class GeneratorRun(_SolverRun):
    """Each yield is an iteration. It is copied at once, so the generator may reuse its buffer."""

    def __init__(self, assembly: Assembly, watch: Watch) -> None:
        super().__init__(assembly, watch)
        self._accept = entry_point(_accept, self.monitor, self.x, 0)
        self._generator: Any = None
        self._uncounted = 0.0  # a fraction of a row, as where a step reads a column
        self._first_seconds = 0.0

    def _place(self) -> str:
        frame = getattr(self._generator, "gi_frame", None)
        return f"{frame.f_code.co_filename}, line {frame.f_lineno}" if frame else super()._place()

    def finish(self, test: Test | None = None, spacing: Callable[[], int] | None = None) -> Status:
        """Only its first yield shows where the generator starts. The time until then belongs to iteration 1."""
        arguments = self._arguments()
        began = now()
        self._generator = self.choice.build(*arguments)
        if not isinstance(self._generator, Iterator):
            raise InputError(f"{self._place()}: does not yield; yield each x, or take `budget` as the third argument")
        first = list(itertools.islice(self._generator, 1))
        if not (first or self.choice.is_built_in):  # a baseline ends at once if it starts at a solution
            raise InputError(f"{self._place()}: ends before its first `yield`; yield x at each iteration")
        self._iterates = itertools.chain(first, self._generator)
        self._first_seconds = now() - began
        self._check_start()
        return super().finish(test, spacing)

    def _proceed(self) -> None:
        monitor = self.monitor
        x = self.x
        shape = self.x.shape
        accept = self._accept
        monitor.resume()
        if not monitor.running(x, x):
            return
        self.state.origin -= self._first_seconds
        self._first_seconds = 0.0
        for item in self._iterates:
            new, rows = item if type(item) is tuple and len(item) == 2 else (item, None if self.counts_rows else 0)
            if not (type(new) is np.ndarray and new.shape == shape and new.dtype is FLOAT and type(rows) is int):
                new, share = self._unpack(item)
                rows = int(self._uncounted + share + 1e-6)
                self._uncounted += share - rows
            x[:] = new
            if not accept(monitor, x, rows):
                return
        monitor.recorder.running_total[:] -= x[: len(monitor.recorder.running_total)]  # no iteration left this x
        self.state.pause = ENDED
        monitor.running(x, x)  # stops the clock


class Attempt(NamedTuple):
    """Where one call of a solver, with one budget of iterations, has ended."""

    progress: Progress
    x: Vector
    status: Status


class BudgetRun(_SolverRun):
    """Runs from the start for each recorded iteration, and then bisects for the least budget that is enough.

    Each point's time is that of its own run, so only the wait is longer: about ten times the last run.
    """

    def _proceed(self) -> None:
        raise NotImplementedError("a rerun has no state to go on from")

    def finish(self, test: Test | None = None, spacing: Callable[[], int] | None = None) -> Status:
        referee = self.watch.referee
        self._before = self.state.seconds
        self._counts_like_info = True
        self.choice.build(*self._arguments(), 1)  # warms it up
        self._check_start()
        shorter = None
        start = last = self._judged(Progress(seconds=self._before), self.x.copy())
        for budget in GRID[1:].tolist():
            if last.status != "max_iterations" or self.spent(last.progress):
                break
            longer = self._attempt(min(budget, self.most_iterations))
            self.ended_by_itself = self._is_same(last, longer)
            if self.ended_by_itself:
                break
            shorter = last
            last = longer
            self._adopt(shorter)
            if referee:
                referee.note(self.iterate)
            if self.watch.tick:
                self.watch.tick(self.progress)
        if shorter:
            last = self._least_like(last, shorter.progress.iterations)
        if self._counts_like_info and self.counts_rows and last.progress.iterations > 1:
            self._warn(
                "returns its budget or 0 beside x, as SciPy's `x, info` does, and that is read as the rows that it "
                "visited; return x alone, or give the true count of rows as a float"
            )
        if self.watch.each_iterate:
            self._show_each(self.watch.each_iterate, start, last.progress.iterations)
        self._adopt(last)
        return last.status

    def _show_each(self, show: Callable[[Run], None], start: Attempt, iterations: int) -> None:
        """Show the run at each of its iterates. Each of them takes a run of its own."""
        self._adopt(start)
        show(self)
        for budget in range(1, iterations + 1):
            self._attempt(budget)
            show(self)

    def _attempt(self, budget: int) -> Attempt:
        arguments = self._arguments()
        began = now()
        item = self.choice.build(*arguments, budget)
        seconds = self._before + now() - began
        x, rows = self._unpack(item)
        self._counts_like_info &= rows in (0, budget) and self.counts_rows and isinstance(item[1], int | np.integer)
        self._counts_like_info &= not self.choice.is_built_in
        return self._judged(Progress(budget, round(rows), seconds), np.array(x, dtype=np.float64))

    def _judged(self, progress: Progress, x: Vector) -> Attempt:
        self._adopt(Attempt(progress, x, "max_iterations"))
        status = self.by_error()
        if status == "max_iterations" and self.watch.referee and self.watch.referee.accepts(self):
            status = "converged"
        return Attempt(progress, x, status)

    def _adopt(self, attempt: Attempt) -> None:
        self.x[:] = attempt.x
        self.state.k = attempt.progress.iterations
        self.state.seconds = attempt.progress.seconds
        self.monitor.visited[0] = attempt.progress.rows

    def _is_same(self, one: Attempt, other: Attempt) -> bool:
        """Then the solver has stopped by itself. If it counts no rows, x could also be resting on its way."""
        if one.progress.rows != other.progress.rows or not np.array_equal(one.x, other.x):
            return False
        return self.counts_rows or not self.watch.referee or self.watch.referee.is_solution(self)

    def _least_like(self, last: Attempt, too_short: int) -> Attempt:
        """The least budget that ends the run for the same reason."""

        def is_enough(attempt: Attempt) -> bool:
            if self.ended_by_itself:
                return self._is_same(attempt, last)
            converged = attempt.status == "converged" and self.assembly.stop.change is None
            return converged or attempt.progress.rows >= (self.assembly.stop.max_rows or NEVER)

        while is_enough(last) and last.progress.iterations > too_short + 1:
            middle = self._attempt((too_short + last.progress.iterations) // 2)
            if is_enough(middle):
                last = middle
            else:
                too_short = middle.progress.iterations
        return last
