"""What a file says about a linear system, whatever its format, and the Problem with named constraints that it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from scipy import sparse

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.kernels.arrays import Indices, Mask, Matrix
from sbbp_cli.base.settings.validation import Model, OneOrMany, Text
from sbbp_cli.problems.inputs import counts, is_empty, matching_order, stacked
from sbbp_cli.problems.norms import squared_row_norms
from sbbp_cli.problems.problem import Problem

Sense = Literal["eq", "le", "ge", "separate"]


class ReadOptions(Model):
    """They are the flags of `sbbp solve`, the keywords of `read`, and parameters of the problem `file`."""

    sense: Sense | None = None
    variable: Text | None = None
    header: bool | None = None
    index: bool | None = None
    columns: Annotated[list[Text], OneOrMany] | None = None
    totals: bool | None = None
    decimal: Literal[".", ","] | None = None
    ignore_bounds: bool = False
    intercept: bool = False


@dataclass(frozen=True)
class LinearSystem:
    """lower <= matrix @ x <= upper and variable_lower <= x <= variable_upper.

    An open side is infinite. Each pair is None when the file gives neither side. Zero rows are kept.
    """

    matrix: np.ndarray | sparse.csr_array
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None
    variable_lower: np.ndarray | None = None
    variable_upper: np.ndarray | None = None
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    notes: tuple[str, ...] = ()  # how it was read
    left_out: tuple[str, ...] = ()  # what else is in the file

    def noting(self, *notes: str, left_out: tuple[str, ...] = ()) -> "LinearSystem":
        return replace(self, notes=self.notes + notes, left_out=self.left_out + left_out)


class Stored(NamedTuple):
    """A file as its reader found it, before the user's own right-hand side and sense apply."""

    system: LinearSystem
    b: np.ndarray | None = None
    sense: Sense = "eq"
    doubt: str = ""  # why the user has to give the sense, and the choices
    decimal: str | None = None  # the decimal mark of the file's author, where a table shows it


class RightHandSide(NamedTuple):
    """A right-hand side that comes apart from its matrix."""

    values: np.ndarray
    names: list[str] | None = None
    left_out: tuple[str, ...] = ()


def paired(
    system: LinearSystem, column: RightHandSide, where: str, column_where: str
) -> tuple[LinearSystem, np.ndarray]:
    """The system with a note of the pairing, and the column's values in the order of its rows."""
    size = column.values.size
    rows = system.matrix.shape[0]
    if size != rows:
        raise InputError(f"{column_where}: has {size} entries but {where} has {rows} rows; give one each")
    system = system.noting(left_out=tuple(f"{each} of {column_where}" for each in column.left_out))
    if order := matching_order(column.names, system.row_names, column_where, where):
        return system.noting(f"{column_where} is matched to the rows by name"), column.values[order]
    return system, column.values


def with_rhs(system: LinearSystem, b: np.ndarray, sense: Sense, where: str) -> LinearSystem:
    if sense == "separate":
        # y⟨a, x⟩ ≥ 1 with y = ±1 is ⟨a, x⟩ ≥ 1 for one class and ⟨a, x⟩ ≤ −1 for the other.
        if len(classes := np.unique(b)) != 2:
            raise InputError(f"{where}: has {len(classes)} different labels, and a separation needs two; relabel it")
        high = b == classes[1]
        system = system.noting(f"⟨a, x⟩ ≥ 1 for the label {classes[1]:g} and ≤ -1 for {classes[0]:g}")
        return replace(system, lower=np.where(high, 1.0, -np.inf), upper=np.where(high, np.inf, -1.0))
    lower = np.full_like(b, -np.inf) if sense == "le" else b
    upper = np.full_like(b, np.inf) if sense == "ge" else b.copy()
    if (empty := is_empty(lower, upper)).any():
        at = int(empty.argmax())
        raise InputError(
            f"{where}: entry {at + 1} of the right-hand side is {b[at]}, "
            f"which no x satisfies with sense {sense}; write a finite number"
        )
    return replace(system, lower=lower, upper=upper)


def stacked_systems(parts: Mapping[str, LinearSystem], where: str) -> LinearSystem:
    """The rows of named systems that all have their sides, one system above the other."""
    matrix = stacked([part.matrix for part in parts.values()], f"{where}: {' and '.join(parts)}")
    lower, upper = np.hstack([np.array([part.lower, part.upper]) for part in parts.values()])
    return LinearSystem(matrix, lower, upper)


def require_ordered(lower: np.ndarray, upper: np.ndarray, names: list[str] | None, where: str) -> None:
    """Refuse a pair of bounds that no number satisfies: the distance to an empty set is undefined."""
    if (empty := is_empty(lower, upper)).any():
        at = int(empty.argmax())
        raise InputError(
            f"{where} {names[at] if names else at + 1} has lower bound {lower[at]:g} and upper bound "
            f"{upper[at]:g}, which no number satisfies; correct one of them"
        )


WORDS = {"eq": "=", "le": "≤", "ge": "≥", "range": "two-sided", "free": "without a limit"}
LISTED = 8


@dataclass(frozen=True)
class Contents:
    """What was found in a file, for the line that tells the user how it was read."""

    rows: dict[str, int]  # by sense, with the keys of WORDS; zero rows count
    unknowns: int
    bounds: int  # unknowns with a finite bound
    notes: list[str]
    left_out: list[str]

    @classmethod
    def of(cls, system: LinearSystem) -> "Contents":
        m, n = system.matrix.shape
        lower, upper = _sides(system.lower, system.upper, m)
        below, above = np.isfinite(lower), np.isfinite(upper)
        senses = (lower == upper, above & ~below, below & ~above, below & above & (lower < upper), ~below & ~above)
        bounded = np.isfinite(_sides(system.variable_lower, system.variable_upper, n)).any(axis=0)
        rows = {name: int(mask.sum()) for name, mask in zip(WORDS, senses, strict=True)}
        return cls(rows, n, int(bounded.sum()), list(system.notes), list(system.left_out))

    def __str__(self) -> str:
        senses = ", ".join(f"{count} {WORDS[name]}" for name, count in self.rows.items() if count)
        sizes = f"{_counted(sum(self.rows.values()), 'row')} ({senses}), {_counted(self.unknowns, 'unknown')}"
        parts = [f"{sizes}, {f'{self.bounds} with bounds' if self.bounds else 'no bounds'}", *self.notes]
        if self.left_out:
            more = f" and {len(self.left_out) - LISTED} more" if len(self.left_out) > LISTED else ""
            parts.append(f"left out: {', '.join(self.left_out[:LISTED])}{more}")
        return "; ".join(parts)


def _sides(lower: np.ndarray | None, upper: np.ndarray | None, size: int) -> tuple[np.ndarray, np.ndarray]:
    return (np.full(size, -np.inf), np.full(size, np.inf)) if lower is None or upper is None else (lower, upper)


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


class NamedProblem(Problem):
    """Each nonzero row is a constraint, and so is each variable's pair of bounds.

    `where` starts any message. `name` takes a row's number, or the number of rows plus a variable's.
    A system without a right-hand side keeps its matrix as it is, and is `bare`.
    """

    def __init__(self, system: LinearSystem, where: str, name: Callable[[int], str] | None = None) -> None:
        matrix = system.matrix
        (rows, n) = system.matrix.shape
        self.where = where
        self.contents = Contents.of(system)
        self.bare = system.lower is None
        self.column_names = system.column_names
        self.impossible: list[str] = []  # zero rows that no x satisfies
        self._origins = np.arange(rows)
        self._name = name or partial(_constraint_name, _telling(system.row_names), _telling(system.column_names), rows)
        if system.lower is None or system.upper is None:
            super().__init__(matrix)
            return
        lower, upper = system.lower, system.upper
        if system.variable_lower is not None and system.variable_upper is not None:
            bounded = np.flatnonzero((system.variable_lower > -np.inf) | (system.variable_upper < np.inf))
            matrix = _with_unit_rows(matrix, bounded)
            lower = np.concatenate([lower, system.variable_lower[bounded]])
            upper = np.concatenate([upper, system.variable_upper[bounded]])
            self._origins = np.concatenate([self._origins, rows + bounded])
        if (empty := is_empty(lower, upper)).any():
            i = int(empty.argmax())
            raise InputError(
                f"{where}: {self.name(i)}: no number lies between the lower limit {lower[i]:g} and the "
                f"upper limit {upper[i]:g}; correct them"
            )

        zero = _zero_rows(matrix, where)
        self.impossible = [self.name(i) for i in np.flatnonzero(zero & ((lower > 0) | (upper < 0)))]
        if self.impossible:
            listed = ", ".join(self.impossible[:5]) + (", ..." if len(self.impossible) > 5 else "")
            warn(f"{where}: skipped {len(self.impossible)} zero row(s) that no x can satisfy: {listed}")
        if zero.all():
            matrix = np.zeros((1, n))
            lower = np.array([-np.inf])
            upper = np.array([np.inf])
        elif zero.any():
            matrix = matrix[~zero]
            lower = lower[~zero]
            upper = upper[~zero]
            self._origins = self._origins[~zero]
        super().__init__(matrix, lower, upper)

    def name(self, constraint: int | np.integer) -> str:
        return self._name(int(self._origins[constraint]))


def _telling(names: list[str] | None) -> list[str] | None:
    return None if names is None or counts(names) else names


def _constraint_name(row_names: list[str] | None, column_names: list[str] | None, rows: int, origin: int) -> str:
    if origin < rows:
        return row_names[origin] if row_names else f"row {origin + 1}"
    return f"bounds of {column_names[origin - rows] if column_names else f'x{origin - rows + 1}'}"


def _zero_rows(matrix: Matrix, where: str) -> Mask:
    with np.errstate(over="ignore"):
        norms2 = squared_row_norms(matrix)
    extreme = np.flatnonzero((norms2 < 1e-280) | (norms2 > 1e280))
    if len(extreme) and abs(matrix[extreme]).sum() > 0:
        raise InputError(f"{where}: a row's norm lies outside 1e-140 to 1e140, where squares overflow; rescale it")
    return norms2 == 0


def _with_unit_rows(matrix: Matrix, columns: Indices) -> Matrix:
    if not len(columns):
        return matrix
    from scipy import sparse

    units = sparse.eye_array(matrix.shape[1], format="csr")[columns]
    if isinstance(matrix, np.ndarray) and len(columns) <= len(matrix):
        return np.vstack([matrix, units.toarray()])
    return sparse.vstack([sparse.csr_array(matrix), units], format="csr")


class Input(NamedTuple):
    """A file to read, and its format."""

    path: Path
    kind: str
    text: str = ""
