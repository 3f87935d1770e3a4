"""From one series' runs to its rows in trials.csv, curves.csv and summary.csv."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sbbp_cli.folder.measures import AXES, Measure
from sbbp_cli.folder.statistics import estimate, interval, quantiles, resample
from sbbp_cli.method.arrays import Vector
from sbbp_cli.method.tape import GRID
from sbbp_cli.study.plan import Case, Plan, Series
from sbbp_cli.study.trial import Record

TIME_DECIMALS = 9  # the clock's resolution


class Tables(NamedTuple):
    trials: pd.DataFrame
    curves: pd.DataFrame
    summary: pd.DataFrame


def tabulate(plan: Plan, case: Case, series: Series, records: Sequence[Record]) -> Tables:
    columns = [*AXES, *sorted(case.metrics)]
    names = {"case": case.label, "method": series.label}
    ends = dict(zip(columns, np.array([record.table[-1] for record in records]).T, strict=True))
    status = np.array([record.status for record in records])
    finals: dict[str, Any] = {"error": np.nan} | {metric: ends[metric] for metric in case.metrics}
    texts = [*plan.config.measures, *(text for claim in plan.config.claims for text in claim.measures)]
    claimed = dict.fromkeys(map(Measure.parse, texts))
    probes = {
        str(measure): [read_off(measure, record, columns) for record in records]
        for measure in claimed
        if measure.trigger in columns and measure.quantity in columns
    }
    counts = {"iterations": ends["iterations"].astype(np.int64), "seconds": ends["seconds"].round(TIME_DECIMALS)}
    rows = {"rows": ends["rows"].astype(np.int64)}
    numbers = {"trial": [record.trial for record in records], "status": status}
    trials = pd.DataFrame(names | numbers | counts | finals | rows | series.swept | probes)
    curves = _curves(names, records, columns, plan.config.metrics or case.metrics)
    summary = names | _summary(status, ends, case.metrics) | {"family": series.family} | series.swept
    return Tables(trials, curves, pd.DataFrame([summary]))


def read_off(measure: Measure, record: Record, columns: list[str]) -> float:
    """Interpolate between recorded points, with metrics on a log scale.

    A metric's level that is never reached costs infinity. A point beyond the run's budget is unknown.
    """
    assert measure.trigger is not None
    trigger, quantity = (record.table[:, columns.index(name)] for name in (measure.trigger, measure.quantity))
    along_axis = measure.trigger in AXES
    reached = trigger >= measure.level if along_axis else trigger <= measure.level
    if not reached.any():
        return np.inf if not along_axis else np.nan if record.status == "max_iterations" else float(quantity[-1])
    i = int(reached.argmax())
    (a, b), (p, q) = trigger[[i - 1, i]], quantity[[i - 1, i]]
    if i == 0 or b == measure.level or not (np.isfinite([a, b, p, q]).all() and b > 0):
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
        run[recorded:, :3] *= (grid[recorded:] / max(record.table[-1, 0], 1))[:, None]
    q25, median, q75 = quantiles(values, 0.25, 0.5, 0.75)
    picked = [columns.index(metric) for metric in metrics]
    statistics = {"median": median, "q25": q25, "q75": q75, "mean": values.mean(axis=0)}
    axes = {
        "rows": median[:, 1].round().astype(np.int64),
        "seconds": median[:, 2].round(TIME_DECIMALS),
        "running": (stops[:, None] > grid).sum(axis=0),
    }
    return pd.DataFrame(
        names
        | {"iteration": np.tile(grid, len(picked)), "metric": np.repeat(metrics, len(grid))}
        | {name: table[:, picked].T.ravel() for name, table in statistics.items()}
        | {name: np.tile(axis, len(picked)) for name, axis in axes.items()}
    )


def _summary(status: Any, ends: dict[str, Vector], metrics: Sequence[str]) -> dict[str, Any]:
    converged = status == "converged"
    iterations, rows = (np.where(converged, ends[axis], np.inf) for axis in ("iterations", "rows"))
    middle = {"iterations": iterations, "seconds": ends["seconds"]}
    numbers = {axis: float(estimate(values, "median")) for axis, values in middle.items()}
    for axis, values in middle.items():
        numbers[f"{axis}_low"], numbers[f"{axis}_high"] = interval(resample(values, "median"))
    numbers["rows"] = float(estimate(rows, "median"))
    return (
        {"trials": len(status), "converged": int(converged.sum())}
        | {name: round(number, TIME_DECIMALS) if number < np.inf else np.nan for name, number in numbers.items()}
        | {"diverged": int((status == "diverged").sum())}
        | {metric: float(estimate(ends[metric], "median")) for metric in metrics}
    )
