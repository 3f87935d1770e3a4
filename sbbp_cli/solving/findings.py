"""What a search is asked for, what it has found so far, and how much of its budget it has spent."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from time import monotonic
from typing import Literal

from pydantic import Field

from sbbp_cli.base.settings.validation import Amount, Count, Model, NonNegative, Positive
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.run import Run, Status, Watch
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.proximity import Proximity

Consistency = Literal["consistent", "inconsistent", "undecided"]
Stage = Literal["sbbp", "chosen", "nesterov", "newton", "interior_point", "bilevel", "zero_row"]

STAGES: dict[Stage, str] = {
    "sbbp": "SBBP with the exact step",
    "chosen": "the chosen method",
    "nesterov": "Nesterov's method on the violation",
    "newton": "Newton's method on the violation",
    "interior_point": "an interior-point method on the violation",
    "bilevel": "least ψ by Bregman–Hildreth",
    "zero_row": "a zero row",
}


class Options(Model):
    """The keywords of `solve`, other than the problem and the method."""

    lam: NonNegative = 0.0
    bilevel: bool = False
    tolerance: Positive = Field(1e-9, le=1e-2)
    max_passes: Count = 1_000_000
    max_seconds: Positive = 600.0
    seed: Amount = 0
    distance: Literal["rows", "raw"] = "rows"


@dataclass
class Findings:
    """Every stage's points are judged here, on the original data."""

    best: Evidence
    tolerance: float
    verdict: Consistency = "undecided"
    stage: Stage | None = None  # the one that reached the verdict
    radius: float | None = None  # no solution lies this close to `best`
    least: bool = False  # `best` is known to have the least violation

    def judge(self, stage: Stage, point: Evidence, may_be_minimal: bool = False) -> None:
        """Keep the point if it decides the question, or is the best so far.

        To show that there is no solution, a point needs a refutation, or must be a minimiser of F. The latter is tested
        only if `may_be_minimal`, since SBBP's iterates, for one, never settle on an inconsistent problem.
        """
        if point.feasible(self.tolerance):
            self.stage = self.stage if self.verdict == "consistent" else stage
            self.verdict = "consistent"
            self.best = point
            self.radius = None
        elif self.verdict == "consistent" or self.least:
            return
        elif (point.refutation or may_be_minimal) and point.inconsistent:
            if point.least or self.verdict == "undecided" or point.violation < self.best.violation:
                self.verdict = "inconsistent"
                self.stage = stage
                self.best = point
                self.radius = point.radius
                self.least = point.least
        elif self.verdict == "undecided" and (
            point.violation < self.best.violation or (point.refutation and point.least)
        ):
            self.best = point

    @property
    def complete(self) -> bool:
        return self.verdict == "consistent" or self.least


ProgressCallback = Callable[
    [str, Progress, float], None
]  # is told the stage, the progress and the least violation so far


class _OutOfTime(Exception):
    """Ends a stage whose budget is spent."""


class Budget:
    """The time and the rows that all stages of one search share, and its history."""

    def __init__(self, options: Options, proximity: Proximity, report: ProgressCallback | None) -> None:
        self.proximity = proximity
        self.report = report
        self.watch = Watch(tick=self._show, runaway=math.inf)  # nothing says how large a solution is
        self.stop: dict[str, float] = {
            "max_iterations": 10**15,
            "max_rows": min(options.max_passes * proximity.problem.total_rows, 10**15),
            "max_seconds": options.max_seconds,
        }
        self.history: list[tuple[int, int, float, float]] = []
        self.run: Run | None = None  # the latest first-order one
        self.seconds = 0.0
        self._steps = 0
        self._origin = 0.0
        self._violation = math.inf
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
        self._stage = stage
        self._steps = self._steps + steps
        self._violation = min(self._violation, point.violation)
        self.history.append((*self.progress[:3], point.violation))

    def follow(self, stage: Stage, run: Run, test: Callable[[Evidence], bool], due: float = math.inf) -> Status:
        """Run a first-order stage until `test` says yes or the budget is spent. One test comes after `due` passes."""
        first = run.progress.iterations

        def spacing() -> int:
            # A small problem is often solved long before the usual first look, which matters in plain Python.
            usual = min(run.test_after, max(32 * run.one_pass, run.progress.iterations - first))
            return max(math.ceil(min(usual, (due - self.passes) * run.one_pass)), 1)

        def look(run: Run) -> bool:
            point = Evidence(self.proximity, run.x.copy())
            self.seconds = run.progress.seconds
            self.note(stage, point, steps=0)
            return test(point)

        self.run = run
        self._stage = stage
        run.charge(self.seconds - run.progress.seconds)
        status = run.finish(look, spacing)
        self.seconds = run.progress.seconds
        return status

    @contextmanager
    def timing(self, stage: Stage) -> Iterator[None]:
        """For work outside the loop, which `tick` ends when the time is up."""
        self._stage = stage
        self._origin = monotonic() - self.seconds
        with suppress(_OutOfTime):
            try:
                yield
            finally:
                self.seconds = monotonic() - self._origin

    def tick(self) -> None:
        self.seconds = monotonic() - self._origin
        self._show(self.progress)
        if self.spent:
            raise _OutOfTime
