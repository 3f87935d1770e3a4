"""Making one trial of a result folder again, from its config.yaml. This runs the folder's plug-ins."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError, listed, suggest, warn
from sbbp_cli.base.hashes import digest, file_hash
from sbbp_cli.base.settings.measures import AXES, TIMES
from sbbp_cli.methods.assembly import usual_method, with_defaults
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.measuring import NO_TIME_LIMIT, Measurement, MethodResult
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.tracing import Callback
from sbbp_cli.store.folder import ResultFolder, final_metrics, record, swept_keys
from sbbp_cli.store.format.columns import TUNING
from sbbp_cli.store.format.csv_files import read_csv
from sbbp_cli.store.series.series import Series, all_series
from sbbp_cli.study.planning.cache_key import files_of_plugins, plugins_used, trial_source_hash
from sbbp_cli.study.planning.describing import instances_of
from sbbp_cli.study.planning.expansion import make_plan
from sbbp_cli.study.planning.grids import with_time_limit
from sbbp_cli.study.planning.plan import Case, Plan, PlannedSeries
from sbbp_cli.study.planning.race import limited
from sbbp_cli.study.planning.sweep import label
from sbbp_cli.study.running.pool import one_blas_thread

SAME = 1e-3  # a replay's last metrics agree with the stored ones to this share, on any processor,
ROUNDING = 1e-13  # or to this much


def instance_of(results: ResultFolder, case: str | int, trial: int) -> BaseProblem:
    """The problem of one trial of a case, which is given by its label or its position."""
    plan = make_plan(results.folder / "config.yaml")
    chosen = _case(results, plan, case)
    _require_trial(results, trial)
    problem, _ = chosen.instances.draw(plan.config.seed, int(trial))
    return problem


def rerun(
    results: ResultFolder,
    case: str | int,
    method: str | int,
    trial: int,
    history: bool | str,
    metrics: Sequence[str],
    callback: Callback | None,
) -> MethodResult:
    """Run one row of trials.csv again, with the same instance, batches and tuned values."""
    plan = make_plan(results.folder / "config.yaml")
    chosen = _case(results, plan, case)
    stored = [series for series in all_series(results) if series.case == chosen.label]
    series = _pick(results, "method", method, {each.method: each for each in stored})
    row = _row(results, series, trial)
    planned = _as_tuned(results, _pick(results, "method", series.method, {each.label: each for each in chosen.series}))

    # The clock will not fall the same way again, so a run that it ended stops at the same iteration.
    was_timed = bool((series.how.budgets or {}).get("max_seconds") or series.how.raced)
    until = int(row["iterations"]) if was_timed and row["status"] == "max_iterations" else None
    with one_blas_thread():  # as in the study, so that sums round alike
        problem, seed = chosen.instances.draw(plan.config.seed, int(trial))
        try:
            recorded = None
            if history:
                known = [name for name in final_metrics(results) if series.trials[name].notna().any()]
                recorded = Metrics.usual([*known, *metrics], problem)
            method_to_run = with_time_limit(planned.method, NO_TIME_LIMIT)
            if series.how.raced:
                method_to_run = limited(
                    method_to_run, with_defaults(method_to_run, usual_method(problem))["stop"], NO_TIME_LIMIT
                )
            measurement = Measurement(problem, method_to_run, seed, recorded, plan.config.clock)
            _warn_of_differences(results, plan, planned, series)
            result = measurement.run(until=until, keeps_all=history == "all", callback=callback)
            if result.status != "stopped":
                _warn_of_another_outcome(results, result, problem, row)
        finally:
            problem.forget()
    if until is not None and result.ended_by == "max_iterations":
        return replace(result, ended_by=row["ended_by"] or result.ended_by)
    return result


def _warn_of_another_outcome(
    results: ResultFolder, result: MethodResult, problem: BaseProblem, row: dict[str, Any]
) -> None:
    """Warn if a replay has not ended as the stored run did: in its counts, and in each metric that both have."""
    ends = {name: values[-1] for name, values in result.history.items() if name not in TIMES}
    ends |= {"iterations": result.iterations, "rows": result.rows}
    if result.status != "diverged":
        ends.setdefault("residual", float(problem.residual(result.x)))
    differences = []
    for name, value in ends.items():
        if value is None or name in swept_keys(results) or np.isnan(row.get(name, np.nan)):
            continue
        if not np.isclose(value, row[name], rtol=0 if name in AXES else SAME, atol=ROUNDING):
            differences.append(f"{name} {value:.6g} against {row[name]:.6g}")
    if differences:
        warn(f"{results.folder}: the rerun differs from the stored trial: {', '.join(differences)}")


def _pick(results: ResultFolder, what: str, wanted: str | int, known: dict[str, Any]) -> Any:
    """The entry of `known` with this label or at this position."""
    if isinstance(wanted, str) and wanted in known:
        return known[wanted]
    if isinstance(wanted, int | np.integer) and 0 <= wanted < len(known):
        return list(known.values())[wanted]
    raise InputError(f"{results.folder}: has no {what} '{wanted}'; {suggest(str(wanted), known)}")


def _case(results: ResultFolder, plan: Plan, wanted: str | int) -> Case:
    case: Case = _pick(results, "case", wanted, {each.label: each for each in plan.cases})
    return case


def _require_trial(results: ResultFolder, trial: int) -> None:
    if not (hasattr(trial, "__index__") and trial >= 0):
        raise InputError(f"{results.folder}: has no trial {trial!r}; trials are numbered from 0")


def _row(results: ResultFolder, series: Series, trial: int) -> dict[str, Any]:
    """The series' row of trials.csv for this trial."""
    _require_trial(results, trial)
    rows = series.trials[series.trials.trial == trial].to_dict("records")
    if not rows:
        last = series.trials.trial.max()
        raise InputError(f"{results.folder}: has no trial {trial} of '{series.method}'; choose one from 0 to {last}")
    return dict(rows[0])


def _as_tuned(results: ResultFolder, series: PlannedSeries) -> PlannedSeries:
    """The series with the values that tuning.csv says were chosen for it."""
    if not series.candidates:
        return series
    path = results.folder / "tuning.csv"
    table = read_csv(path, TUNING)
    chosen = table[(table.case == series.case.label) & (table.method == series.label) & table.chosen]
    for candidate in series.candidates:
        if label("", candidate.tuned) in set(chosen["values"]):
            return candidate
    raise InputError(f"{path}: has no chosen values for '{series.label}'; run the folder's config.yaml again")


def _warn_of_differences(results: ResultFolder, plan: Plan, planned: PlannedSeries, series: Series) -> None:
    """Warn if sbbp, NumPy, the data or a plug-in is not what made the folder."""
    stored = record(results)
    changed = []
    if stored.solver != trial_source_hash():
        changed.append("sbbp's solver")
    if stored.versions.get("numpy", np.__version__) != np.__version__:
        changed.append("NumPy's version")
    if series.how.instances not in (None, instances_of(plan, planned.case)):
        changed.append("the problem's data")
    for plugin in plugins_used(plan, planned):
        if series.how.plugins.get(digest([plugin.origin]), plugin.meaning) != plugin.meaning:
            changed.append(f"{plugin.path} or its data")
    hashes = {entry.sha256 for entry in stored.data}
    changed += [str(path) for path in files_of_plugins(plan, planned) if hashes and file_hash(path) not in hashes]
    if changed:
        warn(f"{results.folder}: {listed(changed)} changed since the study ran, so the rerun may differ from it")
