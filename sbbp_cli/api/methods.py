"""Running one chosen method on one problem."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

from sbbp_cli.base.errors import InputError, suggest, warn
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.specification import Method
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee import theorems  # noqa: F401 (it registers its metrics)
from sbbp_cli.referee.measuring import Clock, Measurement, MethodResult
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.reference import Kind, Reference
from sbbp_cli.referee.tracing import Callback, require_tracing_options


def run_method(
    problem: BaseProblem,
    *,
    seed: int = 0,
    metrics: Sequence[str] = (),
    allow_unsound: bool = False,
    history: bool | Literal["all"] = True,
    callback: Callback | None = None,
    reference: Kind | None = None,
    clock: Clock = "wall",
    **method: Any,
) -> MethodResult:
    """Run the method that a config's keys describe, such as psi, tau, stepsize, start, solver and stop.

    The result's `history` has the error, if the solution is known, the residual and the further `metrics`. With
    history=False nothing is recorded. With clock="cpu", times and max_seconds are processor time.
    """
    if not isinstance(problem, BaseProblem):
        raise InputError("run_method takes a Problem, Functions or Projections; for Ax = b write Problem(A, b, b)")
    if reference not in (None, *get_args(Kind)):
        raise InputError(f"reference: '{reference}' is unknown; {suggest(str(reference), get_args(Kind))}")
    if clock not in get_args(Clock):
        raise InputError(f"clock: '{clock}' is unknown; {suggest(str(clock), get_args(Clock))}")
    require_tracing_options(history, metrics, callback)
    checked = validate(Method, method)
    problem.check(allow_unsound)
    try:
        problem = Reference.of(reference, checked).applied(problem, seed)
        recorded = Metrics.usual([metrics] if isinstance(metrics, str) else metrics, problem) if history else None
        measurement = Measurement(problem, checked, seed, recorded, clock)
        for doubt in () if allow_unsound else measurement.assembly.advice:
            warn(f"{doubt} (or pass allow_unsound=True)")
        result = measurement.run(keeps_all=history == "all", callback=callback)
    finally:
        problem.forget()
    for message in measurement.warnings:
        warn(message)
    return result
