"""Running one chosen method on one problem, and registering a part of one's own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar, get_args

import numpy as np

from sbbp_cli.base import registry
from sbbp_cli.base.errors import InputError, suggest, warn
from sbbp_cli.base.settings.measures import COLUMNS
from sbbp_cli.base.settings.validation import canonical, validate
from sbbp_cli.methods.sbbp.traits import TRAITS
from sbbp_cli.methods.specification import Method
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee import theorems  # noqa: F401 (it registers its metrics)
from sbbp_cli.referee.measuring import OTHER_SOLUTIONS, Measurement, MethodResult
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.referee.reference import Kind, Reference


def run_method(
    problem: BaseProblem,
    *,
    seed: int = 0,
    metrics: Sequence[str] = (),
    allow_unsound: bool = False,
    history: bool = True,
    reference: Kind | None = None,
    **method: Any,
) -> MethodResult:
    """Run the method that a config's keys describe, such as psi, tau, stepsize, start, solver and stop.

    The result's `history` has the error, if the solution is known, the residual and the further `metrics`. With
    history=False nothing is recorded.
    """
    if not isinstance(problem, BaseProblem):
        raise InputError("run_method takes a Problem, Functions or Projections; for Ax = b write Problem(A, b, b)")
    if reference not in (None, *get_args(Kind)):
        raise InputError(f"reference: '{reference}' is unknown; {suggest(str(reference), get_args(Kind))}")
    if metrics and not history:
        raise InputError("metrics: are recorded in the history; remove them, or history=False")
    checked = validate(Method, method)
    problem.check(allow_unsound)
    try:
        problem = Reference.of(reference or "planted", checked).applied(problem, seed)
        recorded = Metrics.usual([metrics] if isinstance(metrics, str) else metrics, problem) if history else None
        measurement = Measurement(problem, checked, seed, recorded)
        for key, reason in () if allow_unsound else measurement.assembly.advice:
            warn(f"{key}: {reason} (or pass allow_unsound=True)")
        result = measurement.run()
    finally:
        problem.forget()
    for message in measurement.warnings:
        if message != OTHER_SOLUTIONS or reference is None:
            warn(message)
    return result


T = TypeVar("T", bound=Callable[..., Any])


def register(
    family: Literal["problem", "psi", "deviation", "sampling", "stepsize", "update", "solver", "metric"],
    kind: str,
    *,
    traits: str | Iterable[str] = (),
    needs: Mapping[str, str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    tune: Mapping[str, Iterable[Any]] | None = None,
    compiled: bool = True,
) -> Callable[[T], T]:
    """A decorator that makes a class or a function available to configs as `kind`.

    traits: what the part is, such as "fixed" for a stepsize.
    needs: for keys of the method, or "problem", the traits that they must have, such as {"stepsize": "fixed"}.
    defaults: an update's choices for the keys that a method leaves out, such as {"psi": "euclidean"}.
    tune: the values of a solver's parameters that `sbbp compare` tries, such as {"relaxation": [0.5, 1]}.
    compiled: False runs a NamedTuple as plain Python; any other class always is.
    """
    if family not in registry.FAMILIES:
        raise InputError(f"'{family}' is no family of plug-ins; {suggest(str(family), registry.FAMILIES)}")
    for key in set(needs or ()) - set(TRAITS):
        raise InputError(f"`needs` has the key '{key}', which is none of a method's; {suggest(key, TRAITS)}")
    if family == "metric" and (canonical(kind) in COLUMNS or not canonical(kind).isidentifier()):
        raise InputError(f"a metric cannot be called '{kind}'; choose one word that is no column of the result files")
    if tune and not (family == "solver" and isinstance(tune, Mapping) and all(map(np.iterable, tune.values()))):
        raise InputError(
            '`tune` gives lists of values for a solver, as in {"beta": [0, 0.5]}; tune a part in its method'
        )
    grid = {name: list(values) for name, values in (tune or {}).items()}
    return registry.register(family, kind, traits=traits, needs=needs, defaults=defaults, tune=grid, compiled=compiled)
