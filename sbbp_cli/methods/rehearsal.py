"""Running a user's compiled code as plain Python, so that Python finds its mistakes and names their lines."""

import warnings
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError, TypingError, UnsupportedBytecodeError, UnsupportedError

from sbbp_cli.base.errors import Conflict, PluginError, defined_at, is_users_file, users_line
from sbbp_cli.base.kernels.jit import CHECKED, is_checked, typed_last
from sbbp_cli.base.registry import FAMILIES, Choice
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.run import Watch
from sbbp_cli.methods.stages import first_run

FIRST_STEPS = 3
MOST_STEPS = 200_000
UNCOMPILABLE = (NumbaError, UnsupportedBytecodeError, NotImplementedError)
WAY_OUT = "to run it as plain Python, pass compiled=False to `register`, or set the method's key `compiled: false`"

_passed: set[tuple[Any, ...]] = set()


def compiled_plug_ins(assembly: Assembly) -> list[tuple[Choice, Any]]:
    psi, sampler, stepsize, update, _ = assembly.parts
    built = {"psi": psi, "sampling": sampler, "stepsize": stepsize, "update": update, "solver": assembly.solver}
    choices = (choice for choice in assembly.choices.values() if not choice.is_built_in)
    return [(choice, built[choice.family]) for choice in choices if is_checked(built.get(choice.family))]


def rehearse(assembly: Assembly) -> None:
    """Once for each method and kind of matrix. It also compiles, so that no trial fails on that."""
    own = compiled_plug_ins(assembly)
    key = (assembly.method.identity, type(getattr(assembly.problem, "matrix", None)), *(type(part) for _, part in own))
    if not own or key in _passed:
        return
    for choice, part in own:
        _require_fields(choice, part)
    error = replay(assembly, FIRST_STEPS)
    # Compiled code passes over wrong shapes in silence. Other errors may be Python's alone, as that of 1/0 is.
    if isinstance(error, ValueError | IndexError):
        raise _explained(error, own)
    typed_last.call = None
    try:
        first_run(assembly, Watch())
    except UNCOMPILABLE as refusal:
        raise (_explained(error, own) if error else _refused(refusal, own)) from None
    _passed.add(key)


def replay(assembly: Assembly, steps: int) -> Exception | None:
    """The error that so many steps raise in plain Python, from the same seed."""
    method = assembly.method.model_copy(update={"compiled": False})
    steps = min(steps, MOST_STEPS, assembly.stop.most_iterations)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            run = first_run(assemble(assembly.problem, method, assembly.seed), Watch())
            while run.progress.iterations < steps and not run.spent(run.progress._replace(seconds=0.0)):
                if run.advance(steps):
                    break
        except Exception as error:
            return error
    return None


def _require_fields(choice: Choice, part: Any) -> None:
    for name, value in part._asdict().items():
        try:
            numba.typeof(value)
        except (ValueError, NumbaError):
            what = "an empty list" if isinstance(value, list) and not value else f"a {type(value).__name__}"
            cause = f"{defined_at(choice.part.factory)}: the field '{name}' is {what}, which numba cannot take"
            raise Conflict(
                choice.family, cause, f"use an array, or for the matrix problem.rows; or, {WAY_OUT}"
            ) from None


def _entries(own: list[tuple[Choice, Any]]) -> Iterator[str]:
    for choice, _ in own:
        name = "iterate" if choice.family == "solver" else FAMILIES[choice.family].methods[-1]
        yield defined_at(getattr(choice.part.source, name))


def _explained(error: Exception, own: list[tuple[Choice, Any]]) -> PluginError:
    fix = "correct the plug-in"
    if isinstance(error, AttributeError) and error.name is None:  # an assignment
        fix = "a field cannot change, so keep it in an sbbp.cell"
    return PluginError(f"{users_line(error) or ' or '.join(_entries(own))}: {type(error).__name__}: {error}; {fix}")


def _refused(refusal: Exception, own: list[tuple[Choice, Any]]) -> PluginError:
    """numba buries the cause under the calls that led to it, so the user's method is compiled by itself."""
    place = " or ".join(_entries(own))
    if typed_last.call:
        method, argument_types = typed_last.call
        try:
            numba.njit(method, **CHECKED).compile(argument_types)
        except UNCOMPILABLE as alone:
            refusal = alone
    where = getattr(refusal, "loc", None)
    if where and where.line and is_users_file(where.filename):
        place = f"{where.filename}, line {where.line}"
    cause = ""
    if isinstance(refusal, TypingError | UnsupportedError):  # the other kinds speak of numba's insides
        cause = f" ({' '.join(refusal.msg.strip().splitlines()[:1]).rstrip('.: ')})"
    return PluginError(f"{place}: numba cannot compile this{cause}; {WAY_OUT}")
