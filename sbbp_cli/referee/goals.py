"""The one place that decides at which iterate a run met its goal. It works while the run's clock stands still.

A method only steps, and the monitor keeps its iterates 2% apart. The referee tests the latest one now and then. Once
that meets a goal, it searches the kept ones for the first that does. Only the distance to the solution costs so little
that the loop tests it at every step.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.grid import GRID
from sbbp_cli.base.kernels.arrays import Indices, Vector
from sbbp_cli.base.settings.measures import OF_STEPS
from sbbp_cli.base.settings.stop_rules import Discrepancy, rule_of
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.baselines.common import at_safe_scale
from sbbp_cli.methods.monitor import NEVER, Recording, Snapshots
from sbbp_cli.methods.run import Run
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import unscaled
from sbbp_cli.referee.history import Curves
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.minimum import is_least_violation
from sbbp_cli.referee.tracing import Tracer

RESOLUTION = 50  # kept iterates are at most a fiftieth apart
FIRST_TEST = 0.5  # passes over the rows; the work then doubles from test to test, until it grows by a pass
GROWTH = 1 / 8  # or by this share, if that is more
GUESSES = 4
SAMPLE = 32  # coordinates that a guess rests on
SAME_SUM = 1e-9  # the loop and NumPy add up in different orders, which can move a norm by this share
SOLVED = 1e-12  # ‖∇F‖ at a solution, relative to the sizes of the data and of x


def _test_residual(assembly: Assembly, iterates: Vector, level: float) -> tuple[Any, float]:
    return assembly.problem.residual(iterates), level


def _test_discrepancy(assembly: Assembly, iterates: Vector, rule: Discrepancy) -> tuple[Any, float]:
    noise = rule.noise
    if noise is None:
        noise = assembly.problem.noise or 0.0
    return assembly.problem.misfit(iterates), rule.factor * noise


def _test_gradient(assembly: Assembly, iterates: Vector, level: float) -> tuple[Any, float]:
    gradients = [assembly.proximity.evaluate(x)[1] for x in iterates]
    return [(gradient @ gradient) ** 0.5 for gradient in gradients], level


# For a stack of iterates and a stop key's value, each gives the iterates' values and the limit on them. Three keys
# need none: the loop tests `error`, `change` compares two iterates, and `gap` is the bilevel update's own certificate.
TESTS: dict[str, Callable[[Assembly, Vector, Any], tuple[Any, float]]] = {
    "residual": _test_residual,
    "discrepancy": _test_discrepancy,
    "gradient": _test_gradient,
}


@cache
def _fine_grid() -> Indices:
    marks = [0]
    while marks[-1] < GRID[-1]:
        marks.append(marks[-1] + max(marks[-1] // RESOLUTION, 1))
    return np.union1d(GRID, marks)


class Goals:
    """A method's stop rules, as tests of its iterates."""

    def __init__(self, assembly: Assembly) -> None:
        """Raises ParameterError for a rule that cannot be tested."""
        self.assembly = assembly
        self.stop = stop = assembly.stop
        problem = assembly.problem
        self.levels = stop.levels
        self.metrics = Metrics.named(list(self.levels))
        self.metrics.require(assembly, "stop")
        for name in self.metrics.names:
            if not self.metrics.knows(name, assembly):
                raise ParameterError(f"stop.{name}", "is a metric that this solver does not have", "stop on another")
        distances = []
        if stop.error is not None and problem.solution is not None:
            distances.append(stop.error * (float(np.linalg.norm(problem.solution)) or 1.0))
        if "absolute_error" in self.levels and "absolute_error" not in self.metrics.registered:
            distances.append(self.levels.pop("absolute_error"))
        self.distance = max(distances, default=None)
        self.tested = {key: test for key, test in TESTS.items() if getattr(stop, key) is not None}
        self.read_rows = bool(self.tested) or any(self.metrics.kind(name).reads_rows for name in self.levels)
        self.exist = self.read_rows or bool(self.levels)
        self.has_stood_still = False  # the latest test of `change` was met
        self._last_value = math.inf
        self._last_x = np.full(problem.n, np.nan)

    def _shortfalls(self, iterates: Snapshots) -> dict[str, Vector]:
        """For each rule that the referee tests on single iterates, the logarithm of the factor by which each misses."""
        shortfalls = {}
        with np.errstate(all="ignore"):
            for key, test in self.tested.items():
                values, limit = test(self.assembly, iterates.x, getattr(self.stop, key))
                shortfalls[key] = _gap(np.asarray(values), limit)
            for name, level in self.levels.items():
                values = self.metrics.of(name, self.assembly, iterates)
                if name in OF_STEPS:
                    values = np.where(iterates.iterations > 0, values, np.nan)
                if self.metrics.kind(name).higher_is_better:
                    shortfalls[name] = _gap(level, values)
                else:
                    shortfalls[name] = _gap(values, level)
        return shortfalls

    def shortfall(self, iterates: Snapshots) -> Vector:
        """For each iterate, the logarithm of the factor by which it misses the nearest goal: at most 0 if one is met.

        It covers the rules that are about one iterate, but for the distance to the solution.
        """
        nearest = np.min([np.full(len(iterates), np.inf), *self._shortfalls(iterates).values()], axis=0)
        return np.where(np.isfinite(iterates.x).all(axis=1), nearest, np.inf)

    def met_by(self, run: Run) -> str:
        """The stop key by which a run has converged. If it meets a level and a standstill at once, the level."""
        keys = list(self.stop.goals)
        if len(keys) == 1:
            return keys[0]
        shortfalls = {key: float(values[0]) for key, values in self._shortfalls(run.iterate).items()}
        for key in ("error", "absolute_error"):  # the loop tests these
            if key in keys and key not in shortfalls:
                value = Metrics((key,)).of(key, self.assembly, run.iterate)
                with np.errstate(all="ignore"):
                    shortfalls[key] = float(_gap(value, self.stop.goals[key])[0])
        met = [key for key in keys if shortfalls.get(key, math.inf) <= SAME_SUM]
        if met:
            return min(met, key=lambda key: rule_of(key).role != "level")
        if self.has_stood_still:
            return "change"
        if "gap" in keys:
            return "gap"
        return min(shortfalls, key=shortfalls.__getitem__)

    def met(self, iterate: Snapshots) -> bool:
        return bool(self.shortfall(iterate)[0] <= 0)

    def first_standstill(self, iterates: Vector) -> int | None:
        """The first of a stack of x at which F has changed by at most `stop.change` since the x before it.

        Before the first of the stack comes the last of the previous call.
        """
        proximity = self.assembly.proximity
        values = proximity.value(iterates)
        changes = np.abs(np.diff(values, prepend=self._last_value))
        changes[(iterates == np.vstack([self._last_x, iterates[:-1]])).all(axis=1)] = 0.0
        self._last_value = float(values[-1])
        self._last_x = iterates[-1].copy()
        # x also stands still while x* crosses the elastic net's dead zone, so no change at all needs a second look.
        is_met = (changes <= (self.stop.change or 0.0)) & (changes > 0)
        still = np.flatnonzero(changes == 0)
        places = {iterates[place].tobytes(): place for place in still[::-1]}
        for place in places.values():
            is_met[place] = proximity.is_stationary(iterates[place], *proximity.evaluate(iterates[place]))
        self.has_stood_still = bool(is_met.any())
        return int(is_met.argmax()) if self.has_stood_still else None


def _gap(value: Vector | float, level: Vector | float) -> Vector:
    """log(value/level), with the sign of value − level even where that has no logarithm. NaN is a miss."""
    size = np.fmin(np.abs(np.log(np.divide(value, level))), np.inf)
    return np.where(value <= level, -size, np.maximum(size, 1e-300))


def _first_met(kept: Snapshots, goals: Goals) -> int:
    """An iterate that meets a goal where the one before does not, given that the last one does.

    A test reads the whole matrix. So before bisecting it guesses, taking the metric to fall as the distance to the
    last iterate does.
    """
    low = -1
    high = len(kept) - 1
    guesses = GUESSES if len(kept) > 2**GUESSES else 0
    place = 0 if guesses else (low + high) // 2
    sample = kept.x[:, :: kept.x.shape[1] // SAMPLE + 1]
    distances = np.linalg.norm(sample - sample[-1], axis=1)
    while high - low > 1:
        gap = float(goals.shortfall(kept[place : place + 1])[0])
        if gap <= 0:
            high = place
        else:
            low = place
        if guesses and abs(gap) < 100:
            guesses -= 1
            near = int(np.argmax(distances <= distances[place] * math.exp(-gap)))
            place = min(max(near, low + 1), high - 1)
        else:
            place = (low + high) // 2
    return high


class Referee:
    """Follows one run. Without `goals` it only takes the curves."""

    def __init__(self, assembly: Assembly, goals: Goals | None, curves: Curves | None, tracer: Tracer | None) -> None:
        self.assembly = assembly
        self.goals = goals
        self.curves = curves
        self.tracer = tracer
        self.distance = goals.distance if goals else None
        self._searches = bool(goals and goals.exist and not assembly.stop.every)
        self._is_regular = bool(goals and (assembly.stop.change is not None or (goals.exist and assembly.stop.every)))
        self._tests = self._searches or self._is_regular
        self._next_work = FIRST_TEST * assembly.problem.total_rows if self._tests else math.inf
        self._next_regular = 0  # the iteration of the next test at a fixed spacing
        self._spacing = 0  # none is known before the first test
        names = [*(curves.measured if curves else ()), *(goals.metrics.names if goals else ())]
        registered = {**(curves.metrics.registered if curves else {}), **(goals.metrics.registered if goals else {})}
        averages = any(Metrics((), registered).base(name) != name for name in names)
        self.recording: Recording | None = None
        if curves or averages or self._tests:
            grid = GRID
            if self._searches or (curves and curves.marks):
                grid = _fine_grid()
            self.recording = Recording(grid, "bregman" in names, averages)
        if tracer and self._tests:
            tracer.holds_back = True

    def _work(self, run: Run) -> int:
        """In rows. It does not depend on the clock, so neither do the results."""
        iterations, rows, *_ = run.progress
        return max(rows, iterations) if run.counts_rows else iterations * self.assembly.problem.total_rows

    def due(self, run: Run) -> int:
        if not self._tests:
            return NEVER
        k = run.progress.iterations
        work = self._work(run)
        steps = math.ceil((self._next_work - work) * k / work) if k else 1
        return k + max(steps, 1)

    def review(self, run: Run, is_last: bool, broke: bool) -> bool:
        work = self._work(run)
        finds_spacing = self._is_regular and (run.progress.iterations <= 1 or not self._spacing)
        is_due = is_last or finds_spacing or work >= self._next_work
        if not (self.recording and (is_due or run.monitor.recorder.is_full())):
            return False
        kept = run.kept()
        places = [self._search(kept, broke)] if self._searches else []
        if self._is_regular:
            places += self._test_regularly(run, kept[: len(kept) - broke], is_last and not broke)
        found = min((place for place in places if place is not None), default=None)
        self.note(kept[: len(kept) - 1 if found is None else found])
        if found is not None:
            run.put_back(kept[found : found + 1])
            return True
        if self._tests:
            if self.tracer:
                self.tracer.release(run)
            one_pass = self.assembly.problem.total_rows
            self._next_work = max(work + max(min(work, one_pass), GROWTH * work), FIRST_TEST * one_pass)
        return False

    def _search(self, kept: Snapshots, broke: bool) -> int | None:
        goals = self.goals
        assert goals
        if broke or not goals.read_rows:
            met = goals.shortfall(kept) <= 0
            met[-1] &= not broke
            return int(met.argmax()) if met.any() else None
        return _first_met(kept, goals) if goals.met(kept[-1:]) else None

    def _test_regularly(self, run: Run, kept: Snapshots, is_last: bool) -> list[int | None]:
        """The places of the first kept iterates that pass a test at a fixed spacing.

        `stop.every` fixes the spacing of all tests. `change` compares two iterates that are a pass apart.
        """
        goals = self.goals
        assert goals
        stop = self.assembly.stop
        if not self._spacing:
            self._next_regular = run.progress.iterations
        iterations, places = np.unique(kept.iterations.astype(np.int64), return_index=True)
        since = iterations - self._next_regular
        places = places[(since >= 0) & (since % (self._spacing or 1) == 0)]
        found: list[int | None] = []
        if len(places):
            self._spacing = stop.every or run.one_pass
            self._next_regular = int(kept.iterations[places[-1]]) + self._spacing
            run.monitor.recorder.regular[:] = self._next_regular, self._spacing
            if stop.change is not None and (still := goals.first_standstill(kept.x[places])) is not None:
                found.append(int(places[still]))
        if is_last:
            places = np.append(places, len(kept) - 1)
        if stop.every and len(places):
            found += places[goals.shortfall(kept[places]) <= 0][:1].tolist()
        return found

    def accepts(self, run: Run) -> bool:
        if not self.goals:
            return False
        if self.assembly.stop.change is not None and self.goals.first_standstill(run.x[None]) is not None:
            return True
        return self.goals.met(run.iterate)

    def note(self, iterates: Snapshots) -> None:
        if self.curves:
            self.curves.note(iterates)

    def is_solution(self, run: Run) -> bool:
        """Whether the run's x solves the problem, or violates it least."""
        problem = self.assembly.problem
        if isinstance(problem, Problem):
            problem = at_safe_scale(problem)
        proximity = unscaled(problem)
        value, gradient = proximity.evaluate(run.x)
        slope = math.sqrt(np.nan_to_num(proximity.lipschitz @ proximity.shares, nan=1.0))
        size = slope * np.linalg.norm(run.x) + math.sqrt(2 * value)
        if not np.linalg.norm(gradient) <= SOLVED * slope * size:
            return False
        # On an ill-conditioned matrix the gradient is also small far from a solution, so an independent solve decides.
        return "matrix" not in problem.traits or is_least_violation(proximity, run.x)

    def accepts_end(self, run: Run) -> bool:
        """A solver that ends by itself at a solution has converged, unless it has missed a level that was asked for."""
        assembly = self.assembly
        levels = assembly.stop.goals.keys() - {"change"}
        asked = levels and (assembly.method.stop or assembly.problem.solution is not None)
        return (assembly.stop.change is not None or not asked) and self.is_solution(run)
