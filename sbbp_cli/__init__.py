"""Stochastic block Bregman projection for convex feasibility problems that may have no solution.

The names below are the public API; every submodule is internal. They load on first use, so that the command
line starts without NumPy or numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.6.0"

_HOMES = {
    "solve": "api.solving",
    "solve_split": "api.solving",
    "read": "api.solving",
    "Solution": "solving.solution",
    "run_method": "api.methods",
    "MethodResult": "referee.measuring",
    "Problem": "problems.problem",
    "Functions": "problems.functions",
    "Projections": "problems.functions",
    "run": "api.studies",
    "load": "api.studies",
    "Results": "api.studies",
    "register": "base.registry",
    "cell": "base.kernels.arrays",
    "Setting": "methods.sbbp.step",
    "Step": "methods.sbbp.step",
    "InputError": "base.errors",
    "InputWarning": "base.errors",
    "RunError": "base.errors",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:  # for editors and type checkers
    from sbbp_cli.api.methods import run_method
    from sbbp_cli.api.solving import read, solve, solve_split
    from sbbp_cli.api.studies import Results, load, run
    from sbbp_cli.base.errors import InputError, InputWarning, RunError
    from sbbp_cli.base.kernels.arrays import cell
    from sbbp_cli.base.registry import register
    from sbbp_cli.methods.sbbp.step import Setting, Step
    from sbbp_cli.problems.functions import Functions, Projections
    from sbbp_cli.problems.problem import Problem
    from sbbp_cli.referee.measuring import MethodResult
    from sbbp_cli.solving.solution import Solution


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sbbp_cli' has no attribute '{name}'")
    globals()[name] = getattr(import_module(f"sbbp_cli.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
