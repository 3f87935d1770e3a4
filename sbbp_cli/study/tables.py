"""From one series' runs to its rows in trials.csv, curves.csv and summary.csv."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.settings.measures import AXES, STORED_AXES, Measure, MetricKind
from sbbp_cli.methods.monitor import GRID
from sbbp_cli.referee.metrics import OF_STEPS
from sbbp_cli.report.folder.statistics import median, median_interval, quantiles
from sbbp_cli.report.folder.values import Values
from sbbp_cli.study.checkpoints import Record
from sbbp_cli.study.expansion import Case, Plan, PlannedSeries
from sbbp_cli.study.race import TIMED_OUT

TIME_DECIMALS = 9  # the clock's resolution
CLIFF = 1e3  # no smooth curve falls by this factor between two recorded points, so it is unknown where this one did
WANDERING = 10  # recorded points, which show how far a metric moves back and forth

Columns = dict[str, Vector]


def columns_of(record: Record, case: Case) -> Columns:
    """A run's axes and metrics at each recorded iteration."""
    columns = dict(zip([*STORED_AXES, *sorted(case.metrics.names)], record.table.T, strict=True))
    return columns | {"epochs": columns["rows"] / case.total_rows}


def _ends(runs: Sequence[Columns]) -> Columns:
    return {name: np.array([run[name][-1] for run in runs]) for name in runs[0]}


def _whole(counts: Vector) -> Any:
    """Integers, and empty cells where a solver does not count."""
    return pd.array(counts.round(), dtype="Int64")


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
    stop = series.stop
    for name in stop.goals.keys() & ends.keys() - {"error"} if stop.every != 1 else ():  # these are tested now and then
        kind = series.case.metrics.kind(name)
        dipped = np.array([_may_have_dipped(run, name, stop.goals[name], kind) for run in runs])
        table["wandered"] = dipped | table.get("wandered", False)
    for measure in plan.measures:
        if measure.trigger in ends and measure.quantity in ends:
            kind = series.case.metrics.kind(str(measure.trigger))
            table[str(measure)] = [read_off(measure, *each, kind) for each in zip(runs, status, strict=True)]
    return pd.DataFrame(table)


def read_off(measure: Measure, run: Columns, status: str, kind: MetricKind) -> float:
    """Interpolate between recorded points, with metrics on a log scale. `kind` is the trigger's.

    A metric's level that is clearly never reached costs infinity. A point beyond the run's end is unknown, unless it
    diverged.
    """
    name = str(measure.trigger)
    trigger = run[name]
    quantity = run[measure.quantity]
    along_axis = name in AXES
    reached = trigger >= measure.level if along_axis else kind.has_reached(trigger, measure.level)
    if name in OF_STEPS:
        reached[0] = False  # no step has been taken
    if reached[0] and not along_axis and kind.higher_is_better is None:  # as the support of x = 0 is small
        return np.nan
    if np.isnan(trigger).all() or np.isnan(quantity).all():
        return np.nan
    if not along_axis and status != "diverged" and _may_have_dipped(run, name, measure.level, kind):
        return np.nan
    if not reached.any():
        if not along_axis:
            return np.inf
        return float(quantity[-1]) if status == "diverged" else np.nan
    i = int(reached.argmax())
    a, b = trigger[[i - 1, i]]
    p, q = quantity[[i - 1, i]]
    if i == 0 or b == measure.level or not (np.isfinite([a, b, p, q]).all() and b > 0 and (along_axis or a > 0)):
        return float(q)
    steps = run["iterations"][i] - run["iterations"][i - 1]
    if not along_axis and (steps == 1 or a > CLIFF * b):  # no iterate between them is known to have got there
        return float(q)
    if along_axis:
        share = math.floor(steps * (measure.level - a) / (b - a) + 1e-9) / max(steps, 1)  # only whole steps count
        if share and p > CLIFF * q >= 0:
            return np.nan
        return float(p ** (1 - share) * q**share if p > 0 and q > 0 else p + share * (q - p))
    return float(p + (q - p) * np.log(a / measure.level) / np.log(a / b))


def _may_have_dipped(run: Columns, metric: str, level: float, kind: MetricKind) -> bool:
    """Well before it was seen at the level, if ever, the metric wandered so near that it may have been there."""
    reached = kind.has_reached(run[metric], level)
    end = int(reached.argmax()) if reached.any() else len(reached)
    window = slice(max(end - WANDERING, 0), end)
    seen = run[metric][window].tolist()
    if seen == sorted(seen, reverse=not kind.higher_is_better):  # it only ever got better
        return False
    values = np.array([*seen, level])
    if (np.diff(run["iterations"][window]) == 1).all() or not np.isfinite(values).all():
        return False
    if not kind.is_linear and (values > 0).all():
        values = np.log(values)
    gaps = np.abs(values[:-1] - values[-1])
    return bool(gaps[: WANDERING // 2].min() <= 2 * np.diff(gaps).max())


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
