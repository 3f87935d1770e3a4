"""From the iterates that a run has kept to its history: a column for each axis and each metric."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sbbp_cli.base.grid import GRID, is_on_grid
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.settings.measures import AXES, STORED_AXES, Measure
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.monitor import Snapshots
from sbbp_cli.methods.run import Run, Status
from sbbp_cli.referee.metrics import BATCH, Metrics

History = Mapping[str, Vector]


class Curves:
    """Measures a run's iterates in large stacks, and collects the numbers. What a run cannot know is NaN.

    A history has the iterations of GRID, which are 10% apart. `marks` are measures such as `rows to error 1e-8` that
    will be read from it. Where the run passes the level of a mark, the history also gets the finer iterates around
    that place. With `keeps_all`, it has every iterate that is given to `add`.
    """

    def __init__(
        self, assembly: Assembly, metrics: Metrics, marks: Sequence[Measure] = (), keeps_all: bool = False
    ) -> None:
        self.assembly = assembly
        self.metrics = metrics
        self.keeps_all = keeps_all
        names = list(metrics.names)
        if metrics.of_whole_run and "bregman" not in names:
            names.append("bregman")  # the theorems' bounds are computed from it
        self.measured = [name for name in names if metrics.knows(name, assembly) and name not in metrics.of_whole_run]
        self.marks = [mark for mark in marks if self._needs_finer_points(mark)]
        self._waiting: list[Snapshots] = []
        self._tables: list[Vector] = []  # each has the columns iterations, rows and seconds, and then `measured`

    def _needs_finer_points(self, mark: Measure) -> bool:
        if mark.trigger == "iterations":
            return mark.level not in GRID
        return mark.trigger in (*AXES, *self.measured) and mark.trigger not in self.metrics.at_ends

    def note(self, iterates: Snapshots) -> None:
        """Take what is needed of the iterates that the monitor has kept."""
        if self.keeps_all:
            return  # each of them comes through `add`
        if not self.marks:
            iterates = iterates[is_on_grid(iterates.iterations)]
        if len(iterates):
            self.add(iterates)

    def add(self, iterates: Snapshots) -> None:
        """Copy the iterates. They are measured once enough have come together."""
        if "bregman" not in self.measured:
            iterates = replace(iterates, dual=iterates.dual[:, :0])
        self._waiting.append(iterates[np.arange(len(iterates))])
        if sum(map(len, self._waiting)) * self.assembly.problem.n >= BATCH:
            self._measure_waiting()

    def _measure_waiting(self, last: int | None = None) -> None:
        """Measure the waiting iterates that belong in the history. `last` is the final iteration, once it is known."""
        if not self._waiting:
            return
        iterates = Snapshots.joined(self._waiting)
        self._waiting = []
        is_usual = is_on_grid(iterates.iterations) | self.keeps_all | (iterates.iterations == last)
        if not is_usual.any():
            self._waiting = [iterates]
            return
        table = self._table(iterates[is_usual])
        finer = iterates[~is_usual]
        is_wanted = self._near_marks(table, finer.iterations)
        if is_wanted.any():
            self._tables.append(self._table(finer[is_wanted]))
        self._tables.append(table)
        undecided = finer[finer.iterations > table[:, 0].max()]  # the next point of the grid decides on these
        if len(undecided):
            self._waiting = [undecided]

    def _near_marks(self, table: Vector, finer: Vector) -> Vector:
        """Which of the `finer` iterations lie just before a row of `table` in which a mark's level is first reached."""
        is_wanted = np.zeros(len(finer), dtype=bool)
        iterations, rows, seconds, *values = table.T
        columns = dict(zip(self.measured, values, strict=True))
        columns["iterations"] = iterations
        columns["rows"] = rows
        columns["epochs"] = rows / self.assembly.problem.total_rows
        columns["seconds"] = seconds
        columns["loop_seconds"] = seconds - (self._tables[0] if self._tables else table)[0, 2]
        for mark in list(self.marks):
            name = str(mark.trigger)
            if name in AXES:
                is_reached = columns[name] >= mark.level
            else:
                is_reached = self.metrics.kind(name).has_reached(columns[name], mark.level)
            if is_reached.any():
                first = iterations[is_reached].min()
                before = iterations[iterations < first].max(initial=-1)
                is_wanted |= (before < finer) & (finer < first)
                self.marks.remove(mark)
        return is_wanted

    def _table(self, iterates: Snapshots) -> Vector:
        columns = [self._column(name, iterates) for name in self.measured]
        return np.column_stack([iterates.progress[:, :3], *columns])

    def _column(self, name: str, iterates: Snapshots) -> Vector:
        if name not in self.metrics.at_ends:
            return self.metrics.of(name, self.assembly, iterates)
        column = np.full(len(iterates), np.nan)
        column[[0, -1]] = self.metrics.of(name, self.assembly, iterates[np.array([0, -1])])
        return column

    def history(self, run: Run, status: Status) -> dict[str, Vector]:
        """The finished run's history. It ends at the run's result; what the method did after that is dropped."""
        last = run.progress.iterations
        result = run.iterate
        if "bregman" not in self.measured:
            result = replace(result, dual=result.dual[:, :0])
        self._waiting.append(result)
        self._measure_waiting(last)
        table = np.concatenate(self._tables)
        earlier = table[table[:, 0] < last]
        _, in_order = np.unique(earlier[:, 0], return_index=True)
        table = np.vstack([earlier[in_order], table[-1]])

        iterations, rows, seconds, *values = table.T
        columns = dict(zip(self.measured, values, strict=True))
        for name in self.metrics.of_whole_run:
            column = self.metrics.registered[name].build(self.assembly, {"iterations": iterations, **columns})
            if column is not None:
                columns[name] = column
        if status == "diverged":
            for name, column in columns.items():
                worst = self.metrics.kind(name).worst
                column[np.isnan(column)] = worst
                column[-1] = worst
        unknown = np.full(len(table), np.nan)
        if not run.counts_rows:
            rows = unknown
        seconds = np.minimum.accumulate(seconds[::-1])[::-1]  # a rerun can be slower than a later, longer one
        history = dict(zip(STORED_AXES, (iterations, rows, seconds, seconds - run.setup_seconds), strict=True))
        return history | {name: columns.get(name, unknown) for name in self.metrics.names}
