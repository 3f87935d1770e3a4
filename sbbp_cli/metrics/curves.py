"""Metrics of recorded iterates, a stack at a time."""

from collections.abc import Mapping, Sequence

import numpy as np

from sbbp_cli.engine.assembly import Assembly
from sbbp_cli.engine.recorder import Recording, Snapshots
from sbbp_cli.engine.rules import Status
from sbbp_cli.engine.run import Run
from sbbp_cli.errors import InputError, ParameterError, defined_at
from sbbp_cli.folder.measures import AVERAGE, METRICS
from sbbp_cli.kernels.arrays import Vector, read_only
from sbbp_cli.metrics.points import Points
from sbbp_cli.model.posed import Posed
from sbbp_cli.registry import PARTS, Choice
from sbbp_cli.validation import one_of

History = Mapping[str, Vector]  # a run's recorded `iterations` and `bregman`
WHOLE_RUN = "whole_run"  # the trait of a metric that takes (assembly, history), and gives a column or None
OF_PARTS = ("psi", "bregman", "stepsize", "L_adapt")  # a solver has none of them


def chosen_metrics(wanted: Sequence[str], problem: Posed) -> tuple[tuple[str, ...], dict[str, Choice]]:
    """The names of the usual metrics and the `wanted` ones, and those among them that plug-ins define."""
    plugged = PARTS["metric"]
    of_points = (name for name, part in plugged.items() if WHOLE_RUN not in part.traits)
    known = [*plugged, *(name + AVERAGE for name in of_points), *METRICS]
    try:
        names = [one_of(name, known, "metric") for name in wanted]
    except ValueError as error:
        raise ParameterError("metrics", str(error)) from None
    own = {kind: Choice.parse("metric", kind) for kind in plugged if {kind, kind + AVERAGE} & set(names)}
    return tuple(dict.fromkeys([*["error"] * (problem.solution is not None), "residual", *names])), own


def require_metrics(names: Sequence[str], own: Mapping[str, Choice], assembly: Assembly) -> None:
    for choice in own.values():
        if WHOLE_RUN in choice.part.traits:
            choice.build(assembly, {"iterations": np.zeros(1), "bregman": np.ones(1)})
    for name in (name for name in names if name not in own):
        base = name.removesuffix(AVERAGE)
        if base in ("error", "bregman", "psnr") and assembly.problem.solution is None:
            reason = f"{name} needs a known solution, and this problem has none; use `residual` or `F_gap`"
            raise ParameterError("metrics", reason)
        if base in ("relative_residual", "normal_residual") and "linear" not in assembly.problem.traits:
            raise ParameterError("metrics", f"{name} needs a matrix or an operator; use `residual`")


class Curves:
    """Turns a run's snapshots into a table with the columns iterations, rows, seconds and then `names`.

    `own` has the metrics that plug-ins define. What a run cannot know is NaN.
    """

    def __init__(self, assembly: Assembly, names: Sequence[str], own: Mapping[str, Choice] | None = None) -> None:
        self.assembly, self.names, self.own = assembly, names, own or {}
        self.guarded = assembly.problem.guarded() if own else None
        self.of_run = [name for name, choice in self.own.items() if WHOLE_RUN in choice.part.traits]
        self.measured = [name for name in names if name not in self.of_run and self._knows(name)]
        if self.of_run and "bregman" not in names:
            self.measured.append("bregman")
        self.pieces: list[Vector] = []
        self.averages = any(name.endswith(AVERAGE) and name not in self.own for name in self.measured)

    def _knows(self, name: str) -> bool:
        solver, base = self.assembly.choices.get("solver"), name.removesuffix(AVERAGE)
        return not solver or name in self.own or not (base in OF_PARTS or (base != name and solver.part.given == 3))

    @property
    def recording(self) -> Recording:
        """Not stored, as that would be a reference cycle, which keeps the matrix alive after its trial."""
        return Recording(self._observe, "bregman" in self.measured, self.averages)

    def _observe(self, snapshots: Snapshots) -> None:
        progress, last = snapshots.progress, Points(self.assembly, snapshots.x, snapshots.dual)
        with np.errstate(all="ignore"):  # a diverging run overflows
            average = last
            if self.averages:
                count = progress[:, :1]
                average = Points(self.assembly, np.where(count > 0, snapshots.total / count, snapshots.x), None)
            columns = {"stepsize": progress[:, 3], "L_adapt": progress[:, 4]}
            for name in set(self.measured) - set(columns):
                points, base = (
                    (last, name) if name in self.own or not name.endswith(AVERAGE) else (average, name[: -len(AVERAGE)])
                )
                columns[name] = self._own(base, points.x) if base in self.own else getattr(points, base.lower())()
        self.pieces.append(np.column_stack([progress[:, :3], *(columns[name] for name in self.measured)]))

    def _own(self, name: str, stack: Vector) -> Vector:
        choice = self.own[name]
        values = [choice.build(self.guarded, x) if np.isfinite(x).all() else np.inf for x in read_only(stack)]
        for value in values:
            if np.ndim(value) or np.asarray(value).dtype.kind not in "fiub":
                raise InputError(f"{defined_at(choice.part.source)}: returns {type(value).__name__}; return one number")
        return np.array(values, dtype=np.float64)

    def table(self, run: Run, status: Status) -> Vector:
        table = np.concatenate(self.pieces)
        if len(table) > 1 and table[-2, 0] == table[-1, 0]:  # it ended at a recorded iteration
            table = np.delete(table, -2, axis=0)
        columns = dict(zip(self.measured, table[:, 3:].T, strict=True))
        for name in self.of_run:
            column = self.own[name].build(self.assembly, {"iterations": table[:, 0], "bregman": columns["bregman"]})
            if column is not None:
                columns[name] = column
        for name, column in columns.items():
            worst = -np.inf if name.startswith("psnr") else np.inf
            column[np.isnan(column)] = worst
            column[-1] = worst if status == "diverged" else column[-1]
        unknown = np.full(len(table), np.nan)
        seconds = np.minimum.accumulate(table[::-1, 2])[::-1]  # a rerun can be slower than a later, longer one
        axes = (table[:, 0], table[:, 1] if run.counts_rows else unknown, seconds)
        return np.column_stack([*axes, *(columns.get(name, unknown) for name in self.names)])
