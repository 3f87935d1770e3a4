"""One chosen method on one problem."""

import warnings
from collections.abc import Sequence
from typing import Any, get_args

from sbbp_cli import paper  # noqa: F401 (registers its metrics)
from sbbp_cli.engine.spec import Method
from sbbp_cli.errors import InputError, InputWarning, suggest
from sbbp_cli.metrics.curves import Metrics
from sbbp_cli.metrics.measuring import Measurement, MethodResult
from sbbp_cli.metrics.reference import Kind, Reference
from sbbp_cli.model.posed import Posed
from sbbp_cli.validation import validate


def run_method(
    problem: Posed,
    *,
    seed: int = 0,
    metrics: Sequence[str] = (),
    allow_unsound: bool = False,
    history: bool = True,
    reference: Kind = "planted",
    **method: Any,
) -> MethodResult:
    """Run the method that a config's keys describe, such as psi, tau, stepsize, start, solver and stop.

    The result's `history` has the error, if the solution is known, the residual and the further `metrics`. With
    history=False nothing is recorded.
    """
    if not isinstance(problem, Posed):
        raise InputError("run_method takes a Problem, Functions or Projections; for Ax = b write Problem(A, b, b)")
    if reference not in get_args(Kind):
        raise InputError(f"reference: '{reference}' is unknown; {suggest(str(reference), get_args(Kind))}")
    if metrics and not history:
        raise InputError("metrics: are recorded in the history; remove them, or history=False")
    checked = validate(Method, method)
    try:
        problem = Reference.of(reference, checked).applied(problem, seed)
        recorded = Metrics.usual([metrics] if isinstance(metrics, str) else metrics, problem) if history else None
        measurement = Measurement(problem, checked, seed, recorded)
        for key, reason in () if allow_unsound else measurement.assembly.advice:
            warnings.warn(f"{key}: {reason} (or pass allow_unsound=True)", InputWarning, stacklevel=2)
        result = measurement.run()
    finally:
        problem.forget()
    for message in measurement.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    return result
