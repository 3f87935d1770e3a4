"""Find the system among the named arrays of a .mat or .npz file."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.errors import InputError, InputWarning, suggest
from sbbp_cli.problems.files.arrays import checked_matrix, checked_vector
from sbbp_cli.problems.files.linear_file import LinearFile, require_ordered


@dataclass(frozen=True)
class Variable:
    """Loaded on demand, so that an unrelated huge or damaged array does no harm."""

    shape: tuple[int, ...]
    load: Callable[[], Any]

    @property
    def long_sides(self) -> int:
        return sum(side > 1 for side in self.shape)


LINPROG = ("Aeq", "A_eq", "A_ub", "Aineq", "lb", "ub")  # further constraints, by their usual names
Variables = dict[str, Variable]  # Fields of a struct have dotted names: Problem.aux.lo.


def pick_system(path: Path, variables: Variables, wanted: str | None, with_rhs: bool) -> LinearFile:
    """The matrix with its bounds, and with its right-hand side as an equality."""
    name = _matrix_name(path, variables, wanted)
    matrix = checked_matrix(variables[name].load(), f"{path}, variable {name}")
    rows, columns = matrix.shape
    struct = name[: name.rfind(".") + 1]

    def vector(key: str, length: int, sides: str, allow_infinite: bool) -> np.ndarray:
        where = f"{path}, variable {key}"
        values = checked_vector(variables[key].load(), where, allow_infinite)
        if values.size != length:
            raise InputError(f"{where}: has {values.size} entries but {name} has {length} {sides}; give one each")
        return values

    rhs_name = _rhs_name(path, variables, struct, name) if with_rhs else None
    rhs = vector(rhs_name, rows, "rows", True) if rhs_name else None
    unused = [key for key in LINPROG if key not in (name, rhs_name) and key in variables and all(variables[key].shape)]
    if unused and wanted is None:
        message = f"{path}: only {name} is read, not {', '.join(unused)}; sbbp_cli.solve in Python takes them all"
        warnings.warn(message, InputWarning, stacklevel=2)
    low, high = f"{struct}aux.lo", f"{struct}aux.hi"
    if low not in variables and high not in variables:
        return LinearFile(matrix, rhs, rhs)
    lower = vector(low, columns, "columns", True) if low in variables else np.full(columns, -np.inf)
    upper = vector(high, columns, "columns", True) if high in variables else np.full(columns, np.inf)
    require_ordered(lower, upper, None, f"{path}, {low} and {high}: variable")
    return LinearFile(matrix, rhs, rhs, lower, upper)


def pick_vector(path: Path, variables: Variables) -> Any:
    named: list[str] = [name for name in ("b", "Problem.b") if name in variables]
    names = named or [name for name, each in variables.items() if each.long_sides == 1] or list(variables)
    if not named and len(names) != 1:
        raise InputError(f"{path}: holds {_listing(names)}; save the right-hand side under the name b")
    return variables[names[0]].load()


def _matrix_name(path: Path, variables: Variables, wanted: str | None) -> str:
    if not variables:
        raise InputError(f"{path}: holds no numeric array; save the matrix under the name A")
    for name in ("A", "Problem.A") if wanted is None else (wanted, f"{wanted}.A", f"Problem.{wanted}"):
        if name in variables:
            return name
    if wanted is not None:
        raise InputError(f"{path}: has no numeric variable '{wanted}'; {suggest(wanted, variables)}")
    names = [name for name, each in variables.items() if each.long_sides == 2] or list(variables)
    if len(names) > 1:
        raise InputError(f"{path}: holds {_listing(names)}; name the matrix with --variable (config: variable)")
    return names[0]


def _rhs_name(path: Path, variables: Variables, struct: str, name: str) -> str | None:
    field, plain = name.removeprefix(struct), f"{struct}b"
    if field.startswith("A") and (partner := plain + field[1:]) in variables:
        return partner
    if plain not in variables or plain == name:
        return None
    if f"{struct}A" in variables:
        message = f"{path}: {plain} is the right-hand side for {name} too; give another with --rhs (config: rhs)"
        warnings.warn(message, InputWarning, stacklevel=2)
    return plain


def _listing(names: list[str]) -> str:
    return f"several arrays ({', '.join(names)})" if names else "no numeric array"
