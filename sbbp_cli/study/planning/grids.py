"""Where tuning looks in a grid: at an earlier choice, at all of it, or at first guesses and their neighbours."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.hashes import digest
from sbbp_cli.base.settings.documents import named_file
from sbbp_cli.methods.specification import Method
from sbbp_cli.store.format.columns import TUNING
from sbbp_cli.store.format.csv_files import completed, read_csv
from sbbp_cli.study.planning.plan import Plan, PlannedSeries
from sbbp_cli.study.planning.sweep import label

WHOLE = 6  # combinations; such a grid is tried whole, even when climbing

Earlier = dict[str, list[dict[str, Any]]]  # the rows of a tuning.csv, by their question


def read_earlier(plan: Plan) -> Earlier:
    """The rows of the tuning.csv that `tuning.reuse` names; none if it names no file."""
    name = plan.config.tuning.reuse
    if name is None:
        return {}
    path = named_file(name, plan.path)
    if path is None:
        raise InputError(plan.message("tuning.reuse", f"{name} is no file; paths are relative to the config"))
    table = completed(read_csv(path, TUNING), TUNING)
    return {str(question): rows.to_dict("records") for question, rows in table.groupby("question")}


def with_first_candidates(plan: Plan, series: PlannedSeries, earlier: Earlier, m: int, n: int) -> PlannedSeries:
    """The series with the candidates that tuning begins with, on a problem of m constraints in n unknowns.

    That is the earlier choice, if the same question has been answered before. Otherwise it is the whole grid, or
    two guesses from which `tuning.climb` goes on.
    """
    tuning = plan.config.tuning
    candidates = series.candidates
    if tuning.climb:  # one long grid of τ serves problems of every size
        candidates = [each for each in candidates if _suits(each.method, m)]
        candidates = candidates or series.candidates
    asked = [
        series.case.instances.identity,
        tuning.measure,
        *(with_time_limit(each.method, None).identity for each in candidates),
    ]
    series = replace(series, candidates=candidates, question=f"q{digest(asked)}")
    rows = earlier.get(series.question, [])
    choices = [row["values"] for row in rows if row["chosen"]]
    chosen = [each for each in candidates if label("", each.tuned) in choices]
    if chosen:
        return replace(series, earlier=rows, firsts=chosen[:1])
    if not tuning.climb or tuning.most or len(candidates) <= WHOLE:
        return replace(series, firsts=candidates)
    guesses = [{key: _guess(values, size) for key, values in _ladders(candidates).items()} for size in (n / 8, n)]
    return replace(series, firsts=[each for each in candidates if each.tuned in guesses])


def _suits(method: Method, m: int) -> bool:
    """Whether a candidate's blocks fit a problem of m constraints. To factor all rows at once is a direct solve."""
    if isinstance(method.tau, int) and method.tau > m:
        return False
    solver = method.solver
    if solver and solver.is_built_in and "factorises" in solver.part.traits:
        return bool(solver.values.get("size", 0) < m)
    return True


def with_time_limit(method: Method, seconds: float | None) -> Method:
    """The method with this `stop.max_seconds` in place of its own, if it has one."""
    if method.stop is None or method.stop.max_seconds is None:
        return method
    return method.model_copy(update={"stop": method.stop.model_copy(update={"max_seconds": seconds})})


def _ladders(candidates: Sequence[PlannedSeries]) -> dict[str, list[Any]]:
    """For each tuned key, its values in the order of the grid."""
    return {key: list(dict.fromkeys(each.tuned[key] for each in candidates)) for key in candidates[0].tuned}


def _guess(values: list[Any], size: float) -> Any:
    """A value to start from: of whole numbers, which are taken for sizes, the least from `size` on; else the middle."""
    if all(type(value) is int for value in values):
        return min((value for value in values if value >= size), default=max(values))
    return values[(len(values) - 1) // 2]


def neighbours(candidates: Sequence[PlannedSeries], centre: PlannedSeries) -> list[PlannedSeries]:
    """The candidates that differ from `centre` in at most one key, by one place in that key's list."""
    wanted = []
    for key, values in _ladders(candidates).items():
        place = values.index(centre.tuned[key])
        wanted += [centre.tuned | {key: value} for value in values[max(place - 1, 0) : place + 2]]
    return [each for each in candidates if each.tuned in wanted]


def at_the_edge(series: PlannedSeries) -> list[str]:
    """The keys whose chosen value is the least or the largest of their grid."""
    found = []
    for key, values in _ladders(series.candidates).items():
        is_range = set(values) != {0, 1} and len(values) > 1 and all(type(each) in (int, float) for each in values)
        if is_range and series.tuned[key] in (min(values), max(values)):
            found.append(key)
    return found
