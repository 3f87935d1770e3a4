"""From the runs of one series to its rows in trials.csv, curves.csv and summary.csv."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.grid import GRID, is_on_grid
from sbbp_cli.base.settings.measures import AXES, STORED_AXES, Measure
from sbbp_cli.store.jobs.checkpoints import TIMED_OUT, Record, StoredRun
from sbbp_cli.store.jobs.outline import SeriesOutline
from sbbp_cli.store.series.recorded import Columns, first_possible_dip, read_off
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array, median, median_interval, quantiles
from sbbp_cli.store.series.values import Values, bound_columns

TIME_DECIMALS = 9  # the clock's resolution


def columns_of(record: Record, series: SeriesOutline) -> Columns:
    """A run's axes and metrics at each recorded iteration, by name."""
    columns = dict(zip([*STORED_AXES, *sorted(series.metrics)], record.table.T, strict=True))
    columns["epochs"] = columns["rows"] / series.total_rows
    return columns


def _ends(runs: Sequence[Columns]) -> Columns:
    """For each axis and metric, its last value in each run."""
    return {name: np.array([run[name][-1] for run in runs]) for name in runs[0]}


def trial_rows(series: SeriesOutline, stored: Sequence[StoredRun], measures: Sequence[str]) -> pd.DataFrame:
    """The series' rows of trials.csv, one for each stored run, with a column for each of the `measures`."""
    records = [run.record for run in stored]
    runs = [columns_of(record, series) for record in records]
    ends = _ends(runs)
    status = np.array([record.status for record in records])
    table: dict[str, Any] = {
        "case": series.case,
        "method": series.method,
        "trial": [record.trial for record in records],
        "status": np.where(status == TIMED_OUT, "max_iterations", status),
        "iterations": ends["iterations"].astype(np.int64),
        "seconds": ends["seconds"].round(TIME_DECIMALS),
        "error": np.nan,
        **{name: ends[name] for name in series.metrics},
        "rows": ends["rows"],
        "setup": [run.setup for run in stored],
        "compiled": series.compiled,
        "epochs": ends["epochs"],
        "loop_seconds": ends["loop_seconds"].round(TIME_DECIMALS),
        "ended_by": [record.ended_by for record in records],
        "seconds_from": [run.sitting for run in stored],
    }
    if series.how.raced:
        table[TIMED_OUT] = status == TIMED_OUT
    table.update(series.swept)
    table.update(_wandering(series, runs))
    for measure in map(Measure.parse, measures):
        if measure.trigger in ends and measure.quantity in ends:
            table.update(_measure_columns(series, measure, runs, table["ended_by"]))
    return pd.DataFrame(table)


def _wandering(series: SeriesOutline, runs: Sequence[Columns]) -> dict[str, Any]:
    """The columns `unmet_until` and `wandered`, if a run could meet a goal and leave it again between two tests."""
    if series.how.every == 1:
        return {}
    goals = series.how.goals or {}
    seldom_tested = [name for name in goals if name != "error" and name in series.metrics]
    if not seldom_tested:
        return {}
    iterations = np.array([run["iterations"][-1] for run in runs])
    unmet_until = iterations.copy()
    for trial, run in enumerate(runs):
        for name in seldom_tested:
            dip = first_possible_dip(run, name, goals[name], series.how.kind(name))
            if dip is not None:
                unmet_until[trial] = min(unmet_until[trial], run["iterations"][dip])
    return {"wandered": unmet_until < iterations / 2, "unmet_until": unmet_until}


def _measure_columns(
    series: SeriesOutline, measure: Measure, runs: Sequence[Columns], ended_by: Sequence[str]
) -> dict[str, Array]:
    """The measure's column, and the columns of its bounds if it is not exact in every run."""
    kind = series.how.kind(str(measure.trigger))
    estimates = [read_off(measure, run, ending, kind) for run, ending in zip(runs, ended_by, strict=True)]
    value, low, high = np.array(estimates).T
    columns = {str(measure): value}
    if (low < high).any():
        low_name, high_name = bound_columns(str(measure))
        columns[low_name] = low
        columns[high_name] = high
    return columns


def curve_rows(series: SeriesOutline, stored: Sequence[StoredRun]) -> pd.DataFrame:
    """The series' rows of curves.csv: statistics over the runs, at the iterations where all runs are recorded."""
    runs = [columns_of(run.record, series) for run in stored]
    ends = _ends(runs)
    stops = ends["iterations"][:, None]
    grid = np.append(GRID[: np.searchsorted(GRID, stops.max())], int(stops.max()))
    usual_points = [np.flatnonzero(is_on_grid(run["iterations"][:-1])) for run in runs]

    def on_grid(name: str) -> Array:
        """A row for each run. One that has stopped keeps its last metrics, and its axes go on at its own pace."""
        values = np.outer(ends[name], np.ones(len(grid)))
        if name in AXES:
            values *= grid / np.maximum(stops, 1)
        for row, run, points in zip(values, runs, usual_points, strict=True):
            row[: len(points)] = run[name][points]
        return values

    loop = on_grid("loop_seconds")
    setup = (ends["seconds"] - ends["loop_seconds"])[:, None]
    axes = {
        "rows": quantiles(on_grid("rows"), 0.5)[0],
        "seconds": quantiles(setup + loop, 0.5)[0].round(TIME_DECIMALS),
        "running": (stops > grid).sum(axis=0),
        "epochs": quantiles(on_grid("epochs"), 0.5)[0],
        "loop_seconds": quantiles(loop, 0.5)[0].round(TIME_DECIMALS),
    }
    frames = []
    for metric in series.curves:
        values = on_grid(metric)
        middle, lower, upper = quantiles(values, 0.5, 0.25, 0.75)
        names = {"case": series.case, "method": series.method, "iteration": grid, "metric": metric}
        statistics = {"median": middle, "q25": lower, "q75": upper, "mean": values.mean(axis=0)}
        frames.append(pd.DataFrame(names | statistics | axes))
    return pd.concat(frames)


def as_series(series: SeriesOutline, trials: pd.DataFrame) -> Series:
    """The series as the report would read it, with these rows of trials.csv."""
    return Series(series.case, series.method, series.family, series.swept, trials, len(trials), series.how)


def summary_row(series: SeriesOutline, trials: pd.DataFrame) -> dict[str, Any]:
    """The series' row of summary.csv, from its rows of trials.csv. A median that is infinite or unknown is NaN."""
    reached = as_series(series, trials).reached
    diverged = (trials.status == "diverged").to_numpy()
    seconds = trials.seconds.to_numpy()
    # A run that did not reach its goal needs at least the iterations that it took, and possibly infinitely many.
    most = np.where(reached, trials.iterations, np.inf)
    least = np.where(diverged, np.inf, trials.iterations)
    costs = {"iterations": median(most), "seconds": median(seconds)}
    costs["iterations_low"], costs["iterations_high"] = median_interval(least, most)
    costs["seconds_low"], costs["seconds_high"] = median_interval(seconds, seconds)
    costs["rows"] = median(np.where(reached, trials.rows, np.inf))
    costs["loop_seconds"] = median(trials.loop_seconds.to_numpy())

    row = {"case": series.case, "method": series.method, "trials": len(trials), "converged": int(reached.sum())}
    for name, cost in costs.items():
        row[name] = round(cost, TIME_DECIMALS) if np.isfinite(cost) else np.nan
    row["diverged"] = int(diverged.sum())
    return row


def final_medians(series: SeriesOutline, stored: Sequence[StoredRun]) -> dict[str, float]:
    """Each metric's median at the end of the runs; NaN if runs without a value could change it."""
    ends = _ends([columns_of(run.record, series) for run in stored])
    medians = {}
    for name in series.metrics:
        unknown = np.isnan(ends[name])
        medians[name] = Values(np.where(unknown, -np.inf, ends[name]), np.where(unknown, np.inf, ends[name])).known()
    return medians
