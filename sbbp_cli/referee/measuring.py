"""One method on one problem, from its set-up to its history. Studies and `run_method` both come through here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import now
from sbbp_cli.base.settings.measures import OF_SOLUTION, has_reached
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.monitor import Progress, Snapshots
from sbbp_cli.methods.run import Run, Watch
from sbbp_cli.methods.specification import Method
from sbbp_cli.methods.stages import run_assembled
from sbbp_cli.methods.stop_rules import Goal, Status, levels_outside_the_loop
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.metrics import OF_STEPS, Curves, History, Metrics

ROUNDING_LEVEL = 1e-12  # of the residual at x = 0
OTHER_SOLUTIONS = (
    "the residual is at rounding level but the error is not, as the constraints have other solutions than the planted "
    "one; set `reference` to `pseudoinverse` or `minimiser`, or to `planted` if that is meant"
)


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


class Measurement:
    """Making it sets the method up, on the clock, and raises InputError for what cannot run."""

    def __init__(self, problem: BaseProblem, method: Method, seed: int, metrics: Metrics | None) -> None:
        began = now()
        self.assembly = assemble(problem, method, seed)
        self._assembling = now() - began
        self.metrics = metrics
        self.warnings: list[str] = []
        if metrics:
            metrics.require(self.assembly)
        self._goals = Metrics.named(list(self.assembly.stop.levels))
        self._goals.require(self.assembly, "stop")
        for name in self._goals.names:
            if not self._goals.knows(name, self.assembly):
                raise ParameterError(f"stop.{name}", "is a metric that this solver does not have; stop on another")

    def run(self, tick: Callable[[Progress], None] | None = None, until: int | None = None) -> MethodResult:
        """`until` ends it at that iteration, whatever its budget."""
        assembly = self.assembly
        if until:
            assembly = replace(assembly, stop=assembly.stop.model_copy(update={"max_iterations": until}))
        curves = Curves(assembly, self.metrics or Metrics())
        recording = curves.recording
        if Curves(assembly, self._goals).recording.averages:
            recording = replace(recording, averages=True)
        watch = Watch(recording if self.metrics or recording.averages else None, tick, self._goal())
        run, status = run_assembled(assembly, watch, self._assembling)
        run.close()
        self.warnings = [*run.warnings, *(_why_unconverged(run) if status == "max_iterations" and not until else ())]
        iterations, rows, seconds, *_ = run.progress
        return MethodResult(
            x=run.x.copy(),
            status=status,
            iterations=iterations,
            rows=rows if run.counts_rows else None,
            seconds=seconds,
            compiled=assembly.compiled,
            history=curves.history(run, status) if self.metrics else {},
            loop_seconds=seconds - run.setup_seconds,
        )

    def _goal(self) -> Goal | None:
        assembly = self.assembly
        metrics = self._goals
        levels = levels_outside_the_loop(assembly)

        def goal(iterate: Snapshots) -> bool:
            stepped = iterate.progress[0, 0] > 0
            names = (name for name in levels if stepped or name not in OF_STEPS)
            return any(has_reached(name, metrics.of(name, assembly, iterate)[0], levels[name]) for name in names)

        for name in levels:  # what a metric prepares, such as F̄, is not the method's work
            x, dual = (point[None] for point in assembly.start)
            metrics.of(name, assembly, Snapshots(np.array([Progress()]), x, dual, x))
        return goal if levels else None


def _why_unconverged(run: Run) -> Iterator[str]:
    """Causes that would otherwise go unnoticed, and make a comparison unequal."""
    assembly: Assembly = run.assembly
    problem = assembly.problem
    stop = assembly.stop
    if stop.goals.keys() & set(OF_SOLUTION) and not problem.is_reference:
        solved = problem.misfit(run.x) <= ROUNDING_LEVEL * problem.misfit(np.zeros(problem.n))
        if solved and np.linalg.norm(run.x - run.rules.reference) > 1e-6 * np.linalg.norm(run.rules.reference):
            yield OTHER_SOLUTIONS
            return
    if run.ended_by_itself:
        yield "the solver ended by itself, before any stop rule was met, so its status is max_iterations"
        return
    has_budget = (stop.max_rows or stop.max_seconds) and "max_iterations" not in stop.model_fields_set
    if has_budget and not run.rules.spent(run.progress._replace(iterations=0)):
        yield f"it ended at the default of {stop.max_iterations} iterations, within its budget; set stop.max_iterations"
