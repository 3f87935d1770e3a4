"""One method on one problem, from its set-up to its history. Studies and `run_method` both come through here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import now, timed_by
from sbbp_cli.methods.assembly import assemble
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.rehearsal import compiled_plug_ins, rehearse, replay
from sbbp_cli.methods.run import Run, Status, Watch
from sbbp_cli.methods.specification import Method
from sbbp_cli.methods.stages import run_assembled
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.inputs import require_finite
from sbbp_cli.problems.problem import Problem
from sbbp_cli.referee.goals import Goals, Referee
from sbbp_cli.referee.metrics import Curves, History, Metrics

Clock = Literal["wall", "cpu"]

ROUNDING_LEVEL = 1e-12  # of the residual at x = 0


@dataclass(frozen=True)
class MethodResult:
    x: Vector
    status: Status
    iterations: int
    rows: int | None  # visited; None if a solver does not count them
    seconds: float  # of all that the method computes
    compiled: bool = True
    history: History = field(default_factory=dict, repr=False)  # the axes and the metrics at each recorded iteration
    loop_seconds: float = 0.0  # without the set-up


def _require_finite(problem: BaseProblem) -> None:
    """Looking at every entry can take longer than a run, so it waits until one has gone wrong."""
    if isinstance(problem, Problem) and not problem.matrix_free:
        require_finite(problem.matrix, "the matrix")


class Measurement:
    """Making it sets the method up, on the clock, and raises InputError for what cannot run."""

    def __init__(
        self, problem: BaseProblem, method: Method, seed: int, metrics: Metrics | None, clock: Clock = "wall"
    ) -> None:
        with timed_by(clock):
            began = now()
            self.assembly = assemble(problem, method, seed)
            self._assembling = now() - began
        rehearse(self.assembly)
        self.metrics = metrics
        self.clock = clock
        self.warnings: list[str] = []
        if metrics:
            metrics.require(self.assembly)
        self._goals = Goals(self.assembly)

    def run(self, tick: Callable[[Progress], None] | None = None, until: int | None = None) -> MethodResult:
        """`until` ends it at that iteration, whatever its budget."""
        assembly = self.assembly
        if until:
            assembly = replace(assembly, stop=assembly.stop.model_copy(update={"max_iterations": until}))
        curves = Curves(assembly, self.metrics) if self.metrics else None
        referee = Referee(assembly, self._goals, curves)
        onlooker = Referee(assembly, None, curves)  # a preparation's iterates are not the method's answers
        onlooker.recording = referee.recording
        try:
            with timed_by(self.clock):
                run, status = run_assembled(assembly, Watch(referee, tick), self._assembling, Watch(onlooker, tick))
        except Exception:
            _require_finite(assembly.problem)
            # An error in compiled code has no line, but the same run in plain Python gives one.
            if compiled_plug_ins(assembly) and (error := replay(assembly, assembly.stop.max_iterations)):
                raise error from None
            raise
        if referee.recording:  # not every way to end a run passes the last kept iterates to the referee
            referee.note(run.kept()[:-1])
        if status == "diverged" or (run.ended_by_itself and status != "converged"):
            _require_finite(assembly.problem)
        if status == "max_iterations" and run.ended_by_itself and referee.accepts_end(run):
            status = "converged"
        self.warnings = [*run.warnings, *(() if until else self._remarks(run, status))]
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
        )

    def _remarks(self, run: Run, status: Status) -> Iterator[str]:
        """Causes that would otherwise go unnoticed, and make a comparison unequal."""
        stop = self.assembly.stop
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
        elif stop.has_unasked_cap and not run.spent(run.progress._replace(iterations=0)):
            fix = "set stop.max_iterations"
            yield f"it ended at the default of {stop.max_iterations} iterations, within its budget; {fix}"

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
