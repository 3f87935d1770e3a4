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
    """Run one method on one problem.

    Parameters
    ----------
    problem : Problem, Functions or Projections
        What to solve. It is not modified.
    seed : int
        Decides the random batches.
    metrics : sequence of str
        Further metrics for the history, such as ``["psnr"]``. It always has the residual, and the error if the
        solution is known.
    allow_unsound : bool
        Do not warn if the method has no convergence guarantee on this problem.
    history : bool or "all"
        True records iterations that are about 10% apart, ``"all"`` every iteration, and False none.
    callback : callable, optional
        Called as ``callback(state)`` after each iteration, and not timed. ``state.iteration`` counts from 1, and
        ``state.x`` is a copy that may be kept. Raising `StopIteration` ends the run with the status
        ``"stopped"``. Pausing the loop adds a few microseconds to each iteration, as ``history="all"`` does.
    reference : {"planted", "pseudoinverse", "minimiser"}, optional
        The point that errors are measured against. By default it is the problem's own ``solution``.
    clock : {"wall", "cpu"}
        Whether times and ``max_seconds`` are elapsed time or processor time.
    **method
        The method keys of a config: ``psi``, ``deviation``, ``sampling``, ``tau``, ``weights``, ``stepsize``,
        ``update``, ``start``, ``solver``, ``stop`` and ``compiled``. The default is the paper's SBBP with the
        exact step.

    Returns
    -------
    MethodResult
        The last iterate, what it cost, and the history.

    Raises
    ------
    InputError
        If a key is wrong, or the method does not apply to the problem. An error of the callback is passed on as
        it is.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> rng = np.random.default_rng(0)
    >>> A, x = rng.standard_normal((100, 10)), rng.standard_normal(10)
    >>> problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
    >>> result = sbbp.run_method(problem, tau=5, stop={"error": 1e-8})
    >>> result.status, result.ended_by
    ('converged', 'error')
    >>> iterates = []
    >>> result = sbbp.run_method(problem, solver="rk", stop={"max_iterations": 3}, callback=iterates.append)
    >>> [state.iteration for state in iterates]
    [1, 2, 3]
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
        if not allow_unsound:
            for doubt in measurement.assembly.advice:
                warn(f"{doubt} (or pass allow_unsound=True)")
        result = measurement.run(keeps_all=history == "all", callback=callback)
    finally:
        problem.forget()
    for message in measurement.warnings:
        warn(message)
    return result
