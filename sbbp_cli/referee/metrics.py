"""The metrics of recorded iterates, a stack at a time."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from sbbp_cli.base.errors import InputError, ParameterError, defined_at
from sbbp_cli.base.kernels.arrays import Vector, read_only
from sbbp_cli.base.registry import PARTS, WHOLE_RUN, Choice
from sbbp_cli.base.settings.measures import AVERAGE, OF_STEPS, MetricKind, metric_kind
from sbbp_cli.base.settings.validation import one_of
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.monitor import Progress, Snapshots
from sbbp_cli.methods.sbbp.duality import bregman_distance, psi_value, subgradient
from sbbp_cli.methods.specification import metric_names
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import unscaled
from sbbp_cli.referee.domain import domain_of
from sbbp_cli.referee.minimum import FEASIBLE, least_value, minimum

BATCH = 2**19  # floats in a stack of iterates, or of their products with A
LEAST_BATCH = 8  # iterates, which then share one pass over a large matrix
NEGLIGIBLE = 1e-9  # of the violation at x = 0


class Points:
    """A stack of points of shape (count, n). Each metric is a method of its name; `Metrics.require` guards them."""

    def __init__(self, assembly: Assembly, x: Vector, dual: Vector | None) -> None:
        self.assembly = assembly
        self.x = x
        self.dual = dual
        self.problem = cast(Problem, assembly.problem)
        self.solution = cast(Vector, assembly.problem.solution)

    def error(self) -> Vector:
        return self.absolute_error() / (np.linalg.norm(self.solution) or 1.0)

    def absolute_error(self) -> Vector:
        return np.linalg.norm(self.x - self.solution, axis=1)

    def psnr(self) -> Vector:
        peak = np.ptp(self.solution) or np.abs(self.solution).max() or 1.0
        return 10 * np.log10(peak**2 / np.mean((self.x - self.solution) ** 2, axis=1))

    def residual(self) -> Vector:
        return self.problem.residual(self.x)

    def relative_residual(self) -> Vector:
        return self.problem.misfit(self.x) / self.problem.remember("size of b", self._size_of_b)

    def _size_of_b(self) -> float:
        sides = np.abs([self.problem.lower, self.problem.upper])
        return float(np.linalg.norm(sides.max(axis=0, where=np.isfinite(sides), initial=0.0))) or 1.0

    def violation(self) -> Vector:
        start = self.assembly.start[0]
        at_start = self.problem.remember(("violation", start.tobytes()), lambda: self.problem.misfit(start))
        return self.problem.misfit(self.x) / (at_start or 1.0)

    def relative_gap(self) -> Vector:
        """Where there is a solution, G is taken relative to its value at the start."""
        problem = self.problem
        least = problem.remember("least misfit", lambda: _least_misfit(problem))
        return np.maximum((problem.misfit(self.x) / least) ** 2 - 1, 0.0) if least else self.violation() ** 2

    def normal_residual(self) -> Vector:
        excess = self.problem.excess(self.problem.multiply(self.x))
        return np.linalg.norm(self.problem.matrix.T @ excess.T, axis=0)

    def f(self) -> Vector:
        return self.assembly.proximity.value(self.x)

    def f_gap(self) -> Vector:
        return np.maximum(self.f() - least_value(self.assembly.proximity, domain_of(self.assembly)), 0.0)

    def psi(self) -> Vector:
        return psi_value(self.assembly.parts.psi, self.x)

    def support(self) -> Vector:
        return np.count_nonzero(self.x, axis=1).astype(np.float64)

    def bregman(self) -> Vector:
        psi = self.assembly.parts.psi
        dual = subgradient(psi, self.x, "metrics") if self.dual is None else self.dual
        return bregman_distance(psi, self.x, dual, self._target())

    def _target(self) -> Vector:
        """x̂, unless it violates the constraints, as a planted one does under noise."""
        problem = self.problem
        if problem.solution is not None:  # a theorem's check can do without
            if problem.consistent or problem.is_reference:
                return self.solution
            if problem.misfit(self.solution) <= FEASIBLE * problem.misfit(np.zeros(problem.n)):
                return self.solution
        return minimum(self.assembly.proximity, domain_of(self.assembly)).x


def _least_misfit(problem: BaseProblem) -> float:
    if problem.consistent:
        return 0.0
    least = float(problem.misfit(minimum(unscaled(problem.without_norms())).x))
    return least if least > NEGLIGIBLE * problem.misfit(np.zeros(problem.n)) else 0.0


class Metrics(NamedTuple):
    """The metrics that a run records, by name."""

    names: tuple[str, ...] = ()
    registered: Mapping[str, Choice] = {}  # those among them that plug-ins or the paper define
    at_ends: tuple[str, ...] = ()  # those that get no curve

    @classmethod
    def named(cls, wanted: Sequence[str]) -> "Metrics":
        try:
            names = [one_of(name, [*PARTS["metric"], *metric_names()], "metric") for name in wanted]
        except ValueError as error:
            raise ParameterError("metrics", str(error)) from None
        kinds = (kind for kind in PARTS["metric"] if kind in names or kind + AVERAGE in names)
        return cls(tuple(dict.fromkeys(names)), {kind: Choice.parse("metric", kind) for kind in kinds})

    @classmethod
    def usual(cls, wanted: Sequence[str], problem: BaseProblem) -> "Metrics":
        """The error and the residual come first."""
        return cls.named([*(["error"] if problem.solution is not None else []), "residual", *wanted])

    def base(self, name: str) -> str:
        """The metric that `name` takes at the average iterate, or else `name` itself."""
        return name if name in self.registered else name.removesuffix(AVERAGE)

    @property
    def directions(self) -> dict[str, bool | None]:
        return {name: choice.part.higher_is_better for name, choice in self.registered.items()}

    def kind(self, name: str) -> MetricKind:
        return metric_kind(name, self.directions)

    @property
    def of_whole_run(self) -> list[str]:
        return [name for name, choice in self.registered.items() if WHOLE_RUN in choice.part.traits]

    def knows(self, name: str, assembly: Assembly) -> bool:
        solver = assembly.choices.get("solver")
        base = self.base(name)
        if solver is None:
            return True
        return "parts" not in self.kind(name).needs and (base == name or not solver.part.is_rerun)

    def require(self, assembly: Assembly, key: str = "metrics") -> None:
        for name in self.of_whole_run:
            self.registered[name].build(assembly, {"iterations": np.zeros(1), "bregman": np.ones(1)})
        for name in self.names:
            if "solution" in self.kind(name).needs and assembly.problem.solution is None:
                reason = "needs a known solution, and this problem has none; set `reference`, or use `residual`"
                raise ParameterError(key, f"{name} {reason}")
            if "linear" in self.kind(name).needs and "linear" not in assembly.problem.traits:
                raise ParameterError(key, f"{name} needs a matrix or an operator; use `residual`")

    def of(self, name: str, assembly: Assembly, snapshots: Snapshots) -> Vector:
        """One metric of each of the iterates."""
        base = self.base(name)
        if base in OF_STEPS and base not in self.registered:
            return snapshots.progress[:, Progress._fields.index(base.lower())]
        step = max(BATCH // max(assembly.problem.n, assembly.problem.total_rows), LEAST_BATCH)
        if len(snapshots) > step:
            pieces = (snapshots[first : first + step] for first in range(0, len(snapshots), step))
            return np.concatenate([self.of(name, assembly, piece) for piece in pieces])
        with np.errstate(all="ignore"):  # a diverging run overflows
            points = Points(assembly, snapshots.x, snapshots.dual)
            if base != name:
                count = snapshots.progress[:, :1]
                points = Points(assembly, np.where(count > 0, snapshots.total / count, snapshots.x), None)
            if base in self.registered:
                return _by_plug_in(self.registered[base], assembly.problem.read_only_copy(judging=True), points.x)
            return getattr(points, base.lower())()


def _by_plug_in(choice: Choice, problem: BaseProblem, stack: Vector) -> Vector:
    values = [choice.build(problem, x) if np.isfinite(x).all() else np.nan for x in read_only(stack)]
    for value in values:
        if np.ndim(value) or np.asarray(value).dtype.kind not in "fiub":
            raise InputError(f"{defined_at(choice.part.source)}: returns {type(value).__name__}; return one number")
    return np.array(values, dtype=np.float64)
