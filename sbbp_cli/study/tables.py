"""From one series' runs to its rows in trials.csv, curves.csv and summary.csv."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.engine.recorder import GRID
from sbbp_cli.folder.statistics import median, median_interval, quantiles
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.measures import AXES, SHORTENED, STORED_AXES, Measure, has_reached
from sbbp_cli.study.plan import Case, Plan, Series
from sbbp_cli.study.trial import Record

TIME_DECIMALS = 9  # the clock's resolution


def _columns(case: Case) -> list[str]:
    return [*AXES, *sorted(case.metrics.names)]


def with_epochs(record: Record, case: Case) -> Record:
    """Its table then has the columns above."""
    table, stored = record.table, len(STORED_AXES)
    return record._replace(table=np.column_stack([table[:, :stored], table[:, 1] / case.total_rows, table[:, stored:]]))


def _ends(case: Case, records: Sequence[Record]) -> dict[str, Vector]:
    return dict(zip(_columns(case), np.array([record.table[-1] for record in records]).T, strict=True))


def _whole(counts: Vector) -> Any:
    """Integers, and empty cells where a solver does not count."""
    return pd.array(counts, dtype="Int64")


def trial_rows(plan: Plan, case: Case, series: Series, records: Sequence[Record], setups: list[int]) -> pd.DataFrame:
    columns, ends = _columns(case), _ends(case, records)
    shortened = [record.status == SHORTENED for record in records]
    finals: dict[str, Any] = {"error": np.nan} | {
        name: np.where(shortened, np.nan, ends[name]) for name in case.metrics.names
    }
    probes = {
        str(measure): [read_off(measure, record, columns) for record in records]
        for measure in map(Measure.parse, dict.fromkeys([*plan.config.measures, *plan.config.wanted_measures]))
        if measure.trigger in columns and measure.quantity in columns
    }
    names = {"case": case.label, "method": series.label}
    numbers = {"trial": [record.trial for record in records], "status": [record.status for record in records]}
    counts = {"iterations": ends["iterations"].astype(np.int64), "seconds": ends["seconds"].round(TIME_DECIMALS)}
    further = {"rows": _whole(ends["rows"]), "setup": setups, "compiled": series.compiled, "epochs": ends["epochs"]}
    further["loop_seconds"] = ends["loop_seconds"].round(TIME_DECIMALS)
    return pd.DataFrame(names | numbers | counts | finals | further | series.swept | probes)


def tabulate(plan: Plan, case: Case, series: Series, records: Sequence[Record]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The series' rows of curves.csv and of summary.csv."""
    names, status = {"case": case.label, "method": series.label}, np.array([record.status for record in records])
    summary = (
        names
        | _summary(status, _ends(case, records), case.metrics.names)
        | {"compiled": series.compiled, "family": series.family}
        | series.swept
    )
    return _curves(names, records, _columns(case), plan.config.metrics or case.metrics.names), pd.DataFrame([summary])


def read_off(measure: Measure, record: Record, columns: list[str]) -> float:
    """Interpolate between recorded points, with metrics on a log scale.

    A metric's level that is never reached costs infinity. A point beyond the run's budget is unknown.
    """
    assert measure.trigger is not None
    trigger, quantity = (record.table[:, columns.index(name)] for name in (measure.trigger, measure.quantity))
    along_axis = measure.trigger in AXES
    reached = trigger >= measure.level if along_axis else has_reached(measure.trigger, trigger, measure.level)
    if np.isnan([trigger[-1], quantity[-1]]).any():
        return np.nan
    if not reached.any():
        if record.status == SHORTENED:
            return np.nan
        return np.inf if not along_axis else np.nan if record.status == "max_iterations" else float(quantity[-1])
    i = int(reached.argmax())
    (a, b), (p, q) = trigger[[i - 1, i]], quantity[[i - 1, i]]
    if i == 0 or b == measure.level or not (np.isfinite([a, b, p, q]).all() and b > 0 and (along_axis or a > 0)):
        return float(q)
    if along_axis:
        share = (measure.level - a) / (b - a)
        return float(p ** (1 - share) * q**share if p > 0 and q > 0 else p + share * (q - p))
    return float(p + (q - p) * np.log(a / measure.level) / np.log(a / b))


def _curves(
    names: dict[str, str], records: Sequence[Record], columns: list[str], metrics: Sequence[str]
) -> pd.DataFrame:
    """A run that has stopped keeps its last value; its rows and seconds go on at its own pace."""
    stops = np.array([record.table[-1, 0] for record in records])
    grid = np.append(GRID[: np.searchsorted(GRID, stops.max())], int(stops.max()))
    values = np.empty((len(records), len(grid), len(columns)))
    for run, record in zip(values, records, strict=True):
        recorded = len(record.table) - 1
        run[:recorded], run[recorded:] = record.table[:-1], record.table[-1]
        run[recorded:, : len(AXES)] *= (grid[recorded:] / max(record.table[-1, 0], 1))[:, None]
        run[recorded:, 2] = run[recorded:, 3] + record.table[-1, 2] - record.table[-1, 3]  # its set-up does not grow
    q25, middle, q75 = quantiles(values, 0.25, 0.5, 0.75)
    picked = [columns.index(metric) for metric in metrics]
    statistics = {"median": middle, "q25": q25, "q75": q75, "mean": values.mean(axis=0)}
    axes = {
        "rows": middle[:, 1].round(),
        "seconds": middle[:, 2].round(TIME_DECIMALS),
        "running": (stops[:, None] > grid).sum(axis=0),
    }
    return pd.DataFrame(
        names
        | {"iteration": np.tile(grid, len(picked)), "metric": np.repeat(metrics, len(grid))}
        | {name: table[:, picked].T.ravel() for name, table in statistics.items()}
        | {name: np.tile(axis, len(picked)) for name, axis in axes.items()}
        | {
            "rows": _whole(np.tile(axes["rows"], len(picked))),
            "epochs": np.tile(middle[:, 4], len(picked)),
            "loop_seconds": np.tile(middle[:, 3].round(TIME_DECIMALS), len(picked)),
        }
    )


def _summary(status: Any, ends: dict[str, Vector], metrics: Sequence[str]) -> dict[str, Any]:
    converged = status == "converged"
    iterations, rows = (np.where(converged, ends[axis], np.inf) for axis in ("iterations", "rows"))
    numbers = {"iterations": median(iterations), "seconds": median(ends["seconds"])}
    spent = np.where(status == "diverged", np.inf, ends["iterations"])  # the least that each run would have needed
    for axis, low, high in (("iterations", spent, iterations), ("seconds", ends["seconds"], ends["seconds"])):
        numbers[f"{axis}_low"], numbers[f"{axis}_high"] = median_interval(low, high)
    numbers["rows"] = median(rows)
    numbers["loop_seconds"] = median(ends["loop_seconds"])
    return (
        {"trials": len(status), "converged": int(converged.sum())}
        | {name: round(number, TIME_DECIMALS) if np.isfinite(number) else np.nan for name, number in numbers.items()}
        | {"diverged": int((status == "diverged").sum())}
        | {metric: median(ends[metric]) for metric in metrics}
    )
