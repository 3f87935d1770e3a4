"""From one series' runs to its rows in trials.csv, curves.csv and summary.csv."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.settings.measures import AXES, STORED_AXES
from sbbp_cli.methods.monitor import GRID
from sbbp_cli.methods.specification import Stop
from sbbp_cli.report.folder.statistics import median, median_interval, quantiles
from sbbp_cli.report.folder.values import Values
from sbbp_cli.study.checkpoints import Record
from sbbp_cli.study.expansion import Case, Plan, PlannedSeries
from sbbp_cli.study.race import TIMED_OUT
from sbbp_cli.study.recorded import Columns, may_have_dipped, read_off

TIME_DECIMALS = 9  # the clock's resolution


def columns_of(record: Record, case: Case) -> Columns:
    """A run's axes and metrics at each recorded iteration."""
    columns = dict(zip([*STORED_AXES, *sorted(case.metrics.names)], record.table.T, strict=True))
    return columns | {"epochs": columns["rows"] / case.total_rows}


def _ends(runs: Sequence[Columns]) -> Columns:
    return {name: np.array([run[name][-1] for run in runs]) for name in runs[0]}


def _whole(counts: Vector) -> Any:
    """Integers, and empty cells where a solver does not count."""
    return pd.array(counts.round(), dtype="Int64")


def _seldom_tested(stop: Stop) -> set[str]:
    """The goals that a run can meet and leave again between two tests."""
    return set() if stop.every == 1 else stop.goals.keys() - {"error"}


def trial_rows(plan: Plan, series: PlannedSeries, records: Sequence[Record], setups: list[int]) -> pd.DataFrame:
    runs = [columns_of(record, series.case) for record in records]
    ends = _ends(runs)
    status = np.array([record.status for record in records])
    table = {
        "case": series.case.label,
        "method": series.label,
        "trial": [record.trial for record in records],
        "status": np.where(status == TIMED_OUT, "max_iterations", status),
        "iterations": ends["iterations"].astype(np.int64),
        "seconds": ends["seconds"].round(TIME_DECIMALS),
        "error": np.nan,
        **{name: ends[name] for name in series.case.metrics.names},
        "rows": _whole(ends["rows"]),
        "setup": setups,
        "compiled": series.compiled,
        "epochs": ends["epochs"],
        "loop_seconds": ends["loop_seconds"].round(TIME_DECIMALS),
        **({TIMED_OUT: status == TIMED_OUT} if plan.config.race else {}),
        **series.swept,
    }
    for name in _seldom_tested(series.stop) & ends.keys():
        kind = series.case.metrics.kind(name)
        dipped = np.array([may_have_dipped(run, name, series.stop.goals[name], kind) for run in runs])
        table["wandered"] = dipped | table.get("wandered", False)
    for measure in plan.measures:
        if measure.trigger in ends and measure.quantity in ends:
            kind = series.case.metrics.kind(str(measure.trigger))
            table[str(measure)] = [read_off(measure, *each, kind) for each in zip(runs, status, strict=True)]
    return pd.DataFrame(table)


def tabulate(plan: Plan, series: PlannedSeries, records: Sequence[Record]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The series' rows of curves.csv and of summary.csv."""
    names = {"case": series.case.label, "method": series.label}
    metrics = series.case.metrics.names
    with_curves = [name for name in metrics if name not in series.case.metrics.at_ends]
    runs = [columns_of(record, series.case) for record in records]
    summary = _summary(np.array([record.status for record in records]), _ends(runs), metrics)
    summary |= {"compiled": series.compiled, "family": series.family, **series.swept}
    return _curves(names, runs, plan.config.metrics or with_curves), pd.DataFrame([names | summary])


def joined_summary(plan: Plan, rows: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Readers take the columns after `family` for the swept keys, so a metric of a later case must not land there."""
    summary = pd.concat(rows, ignore_index=True)
    last = ["compiled", "family", *(name for name in summary if name in plan.config.sweep)]
    return summary[[*summary.columns.drop(last), *last]]


def _curves(names: dict[str, str], runs: Sequence[Columns], metrics: Sequence[str]) -> pd.DataFrame:
    """A run that has stopped keeps its last value; its rows and its loop's seconds go on at its own pace."""
    ends = _ends(runs)
    stops = ends["iterations"][:, None]
    grid = np.append(GRID[: np.searchsorted(GRID, stops.max())], int(stops.max()))

    def on_grid(name: str) -> Vector:
        values = np.outer(ends[name], np.ones(len(grid)))
        if name in AXES:
            values *= grid / np.maximum(stops, 1)
        for row, run in zip(values, runs, strict=True):
            row[: len(run[name]) - 1] = run[name][:-1]
        return values

    loop = on_grid("loop_seconds")
    setup = (ends["seconds"] - ends["loop_seconds"])[:, None]
    axes = {
        "rows": _whole(quantiles(on_grid("rows"), 0.5)[0]),
        "seconds": quantiles(setup + loop, 0.5)[0].round(TIME_DECIMALS),
        "running": (stops > grid).sum(axis=0),
        "epochs": quantiles(on_grid("epochs"), 0.5)[0],
        "loop_seconds": quantiles(loop, 0.5)[0].round(TIME_DECIMALS),
    }
    frames = []
    for metric in metrics:
        values = on_grid(metric)
        statistics = dict(zip(("median", "q25", "q75"), quantiles(values, 0.5, 0.25, 0.75), strict=True))
        statistics["mean"] = values.mean(axis=0)
        frames.append(pd.DataFrame(names | {"iteration": grid, "metric": metric} | statistics | axes))
    return pd.concat(frames)


def _summary(status: Any, ends: Columns, metrics: Sequence[str]) -> dict[str, Any]:
    converged = status == "converged"
    iterations = np.where(converged, ends["iterations"], np.inf)
    spent = np.where(status == "diverged", np.inf, ends["iterations"])  # the least that each run would have needed
    numbers = {"iterations": median(iterations), "seconds": median(ends["seconds"])}
    numbers["iterations_low"], numbers["iterations_high"] = median_interval(spent, iterations)
    numbers["seconds_low"], numbers["seconds_high"] = median_interval(ends["seconds"], ends["seconds"])
    numbers["rows"] = median(np.where(converged, ends["rows"], np.inf))
    numbers["loop_seconds"] = median(ends["loop_seconds"])
    return {
        "trials": len(status),
        "converged": int(converged.sum()),
        **{name: round(number, TIME_DECIMALS) if np.isfinite(number) else np.nan for name, number in numbers.items()},
        "diverged": int((status == "diverged").sum()),
        **{metric: _known_median(ends[metric]) for metric in metrics},
    }


def _known_median(values: Vector) -> float:
    unknown = np.isnan(values)
    return Values(np.where(unknown, -np.inf, values), np.where(unknown, np.inf, values)).known()
