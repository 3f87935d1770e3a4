"""One budget, one clock and one history for all the stages of a search."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sbbp_cli.decide.findings import STAGES, Options, Stage
from sbbp_cli.engine.monitor import OVERFLOW
from sbbp_cli.engine.recorder import Progress
from sbbp_cli.engine.rules import Status
from sbbp_cli.engine.run import Run, Watch
from sbbp_cli.kernels.intrinsics import clock
from sbbp_cli.model.evidence import Evidence
from sbbp_cli.model.proximity import Proximity

Report = Callable[[str, Progress, float], None]  # is told the stage, the progress and the least violation so far


class _OutOfTime(Exception):
    pass


class Budget:
    def __init__(self, options: Options, proximity: Proximity, report: Report | None) -> None:
        self.proximity, self.report, self.watch = proximity, report, Watch(tick=self._show)
        self.stop: dict[str, float] = {
            "max_iterations": 10**15,
            "max_rows": min(options.max_passes * proximity.problem.total_rows, 10**15),
            "max_seconds": options.max_seconds,
        }
        self.history: list[tuple[int, int, float, float]] = []
        self.run: Run | None = None  # the latest first-order one
        self.seconds, self._steps, self._origin, self._violation = 0.0, 0, 0.0, math.inf
        self._stage: Stage = "sbbp"

    @property
    def progress(self) -> Progress:
        """A second-order step counts as an iteration."""
        iterations, rows, *_ = self.run.progress if self.run else Progress()
        return Progress(iterations + self._steps, rows, self.seconds)

    @property
    def passes(self) -> float:
        return self.progress.rows / self.proximity.problem.total_rows

    @property
    def spent(self) -> bool:
        return self.seconds >= self.stop["max_seconds"] or self.progress.rows >= self.stop["max_rows"]

    def _show(self, progress: Progress) -> None:
        if self.report:
            self.report(STAGES[self._stage], progress, self._violation)

    def note(self, stage: Stage, point: Evidence, steps: int = 1) -> None:
        self._stage, self._steps, self._violation = stage, self._steps + steps, min(self._violation, point.violation)
        self.history.append((*self.progress[:3], point.violation))

    def follow(self, stage: Stage, run: Run, test: Callable[[Evidence], bool]) -> Status:
        """Run a first-order stage until `test` says yes or the budget is spent."""
        spacing, first = run.test_after, run.progress.iterations

        def look(run: Run) -> bool:
            # A small problem is often solved long before the usual first look, which matters in plain Python.
            run.test_after = min(spacing, max(32 * run.one_pass, run.progress.iterations - first))
            point, self.seconds = Evidence(self.proximity, run.x.copy()), run.progress.seconds
            self.note(stage, point, steps=0)
            return test(point)

        self.run = run
        self._stage = stage
        run.state.seconds = self.seconds
        run.rules.runaway2 = run.state.runaway2 = OVERFLOW  # nothing says how large a solution is
        status = run.finish(look)
        self.seconds, run.test_after = run.progress.seconds, spacing
        return status

    @contextmanager
    def timing(self, stage: Stage) -> Iterator[None]:
        """For work outside the loop, which `tick` ends when the time is up."""
        self._stage, self._origin = stage, clock() - self.seconds
        with suppress(_OutOfTime):
            try:
                yield
            finally:
                self.seconds = clock() - self._origin

    def tick(self) -> None:
        self.seconds = clock() - self._origin
        self._show(self.progress)
        if self.spent:
            raise _OutOfTime
