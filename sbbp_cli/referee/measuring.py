"""One method on one problem, from its set-up to its history. Studies and `run_method` both come through here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import timed_by
from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.base.settings.stop_rules import BY_CALLBACK, BY_DIVERGENCE, BY_SOLVER, short_of_the_goal
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.rehearsal import compiled_plug_ins, rehearse, replay
from sbbp_cli.methods.run import Run, Status, Watch
from sbbp_cli.methods.specification import Method
from sbbp_cli.methods.stages import run_assembled
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.inputs import require_finite
from sbbp_cli.problems.problem import Problem
from sbbp_cli.referee.goals import Goals, Referee
from sbbp_cli.referee.history import Curves, History
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.tracing import Callback, CallbackRaised, Tracer

Clock = Literal["wall", "cpu"]

NO_TIME_LIMIT = 1e9  # seconds; a method that has a time limit may act otherwise than one that has none
ROUNDING_LEVEL = 1e-12  # of the residual at x = 0


@dataclass(frozen=True)
class MethodResult:
    """The outcome of one run, as `run_method` and `Results.rerun` return it.

    Attributes
    ----------
    x : numpy.ndarray
        The last iterate.
    status : str
        ``"converged"`` if the goal was met, ``"stalled"`` if ``change``, ``gradient`` or ``gap`` ended the run short
        of a tolerance, ``"max_iterations"`` if a budget was spent or the solver gave up, ``"diverged"``, or
        ``"stopped"`` by the callback.
    iterations : int
        The number of iterations taken.
    rows : int or None
        The number of matrix rows that were read; None if the solver does not count them.
    seconds : float
        The method's time, with its set-up. Compiling and recording the history are not timed.
    compiled : bool
        Whether the loop ran as machine code.
    history : dict of numpy.ndarray
        ``iterations``, ``rows``, ``seconds``, ``loop_seconds`` and each metric, at the recorded iterations.
    loop_seconds : float
        ``seconds`` without the set-up.
    ended_by : str
        The stop key that ended the run, such as ``"error"``; or ``"diverged"``, ``"solver"`` or ``"callback"``.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> rng = np.random.default_rng(0)
    >>> A, x = rng.standard_normal((100, 10)), rng.standard_normal(10)
    >>> problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
    >>> result = sbbp.run_method(problem, tau=5, stop={"max_iterations": 4})
    >>> result.rows, result.history["iterations"].tolist()
    (20, [0.0, 1.0, 2.0, 3.0, 4.0])
    """

    x: Vector
    status: Status
    iterations: int
    rows: int | None  # visited; None if a solver does not count them
    seconds: float  # of all that the method computes
    compiled: bool = True
    history: History = field(default_factory=dict, repr=False)  # the axes and the metrics at each recorded iteration
    loop_seconds: float = 0.0  # without the set-up
    ended_by: str = ""


def _require_finite(problem: BaseProblem) -> None:
    """Looking at every entry can take longer than a run, so it waits until one has gone wrong."""
    if isinstance(problem, Problem) and not problem.matrix_free:
        require_finite(problem.matrix, "the matrix")


class Measurement:
    """One run of a method. Making it sets the method up, on the clock, and raises InputError for what cannot run."""

    def __init__(
        self, problem: BaseProblem, method: Method, seed: int, metrics: Metrics | None, clock: Clock = "wall"
    ) -> None:
        with timed_by(clock):
            self.assembly = assemble(problem, method, seed)
        rehearse(self.assembly)
        self.metrics = metrics
        self.clock = clock
        self.warnings: list[str] = []
        if metrics:
            metrics.require(self.assembly)
        self._goals = Goals(self.assembly)

    def run(
        self,
        tick: Callable[[Progress], None] | None = None,
        until: int | None = None,
        marks: Sequence[Measure] = (),
        keeps_all: bool = False,
        callback: Callback | None = None,
    ) -> MethodResult:
        """Run the method to its end. `tick` is called every 30 ms or so, and may raise to abandon the run.

        `until` ends it at that iteration, whatever its budget. `marks` and `keeps_all` say which iterates the history
        has; see `Curves`. `callback` is shown every iterate.
        """
        assembly = self.assembly
        if until is not None:
            assembly = replace(assembly, stop=assembly.stop.model_copy(update={"max_iterations": until}))
        curves = None
        if self.metrics:
            curves = Curves(assembly, self.metrics, marks, keeps_all)
        tracer = None
        if keeps_all or callback:
            tracer = Tracer(callback, curves if keeps_all else None)
        referee = Referee(assembly, self._goals, curves, tracer)
        try:
            run, status = self._drive(assembly, referee, tick)
        except CallbackRaised as raised:
            if not isinstance(raised.error, StopIteration):
                raise raised.error from None
            run = raised.run
            run.put_back(raised.iterate)
            status = "stopped"
        if referee.recording:  # not every way to end a run passes the last kept iterates to the referee
            referee.note(run.kept()[:-1])
        if status == "diverged" or (run.ended_by_itself and status != "converged"):
            _require_finite(assembly.problem)
        ended_by = self._what_ended(run, status)
        if ended_by == BY_SOLVER and referee.accepts_end(run):
            status = "converged"
            if assembly.stop.change is not None:  # x will never change again
                ended_by = "change"
        if ended_by in short_of_the_goal(assembly.stop.goals):
            status = "stalled"
        self.warnings = list(run.warnings)
        if until is None:
            self.warnings += self._remarks(run, status)
        iterations, rows, seconds, *_ = run.progress
        return MethodResult(
            x=run.x.copy(),
            status=status,
            iterations=iterations,
            rows=rows if run.counts_rows else None,
            seconds=seconds,
            compiled=assembly.compiled,
            history=curves.history(run, status) if curves else {},
            loop_seconds=seconds - run.setup_seconds,
            ended_by=ended_by,
        )

    def _drive(
        self, assembly: Assembly, referee: Referee, tick: Callable[[Progress], None] | None
    ) -> tuple[Run, Status]:
        """Run the method under the referee's eyes, and return its last stage with how that ended."""
        tracer = referee.tracer
        watch = Watch(referee, tick, each_iterate=tracer.see if tracer else None)
        onlooker = Referee(assembly, None, referee.curves, tracer)  # a preparation's iterates are no answers
        onlooker.recording = referee.recording
        try:
            with timed_by(self.clock):
                run, status = run_assembled(assembly, watch, replace(watch, referee=onlooker))
        except Exception:
            _require_finite(assembly.problem)
            # An error in compiled code has no line, but the same run in plain Python gives one.
            if compiled_plug_ins(assembly) and (error := replay(assembly, assembly.stop.most_iterations)):
                raise error from None
            raise
        if tracer:
            tracer.release(run)
        return run, status

    def _what_ended(self, run: Run, status: Status) -> str:
        """The stop key that ended the run, or else divergence, the callback or the solver itself."""
        if status == "converged":
            return self._goals.met_by(run)
        if status == "diverged":
            return BY_DIVERGENCE
        if status == "stopped":
            return BY_CALLBACK
        if run.ended_by_itself:
            return BY_SOLVER
        return run.spent(run.progress) or "max_iterations"

    def _remarks(self, run: Run, status: Status) -> Iterator[str]:
        """Causes that would otherwise go unnoticed, and make a comparison unequal."""
        if status == "converged" and not (run.progress.iterations or run.ended_by_itself):
            yield "the start already meets the goal, so there is nothing to measure; set a stricter one"
        elif status != "max_iterations":
            return
        elif self._found_another_solution(run):
            yield (
                "the residual is at rounding level but the error is not, as the constraints have other solutions than "
                "the planted one; set `reference` to `pseudoinverse` or `minimiser`, or to `planted` if that is meant"
            )
        elif run.ended_by_itself:
            yield "the solver ended by itself, before any stop rule was met, so its status is max_iterations"
        elif self._never_moved(run):
            yield "x is still at its start; `iterate` must change it in place, as with x += step"
        elif self.assembly.stop.max_rows and not run.progress.rows:
            yield "it reports no rows, so `stop.max_rows` cannot end it; give it a budget in iterations or seconds"

    def _never_moved(self, run: Run) -> bool:
        assembly = self.assembly
        is_plug_in = assembly.solver is not None and assembly.reads_matrix
        return is_plug_in and np.array_equal(run.x, assembly.start[0])

    def _found_another_solution(self, run: Run) -> bool:
        problem = self.assembly.problem
        seeks_it = any("solution" in self._goals.metrics.kind(name).needs for name in self.assembly.stop.goals)
        if not seeks_it or problem.solution is None or problem.reference_was_chosen:
            return False
        is_far = np.linalg.norm(run.x - problem.solution) > 1e-6 * np.linalg.norm(problem.solution)
        return bool(is_far and problem.misfit(run.x) <= ROUNDING_LEVEL * problem.misfit(np.zeros(problem.n)))
