"""MPS, free or fixed. Solvers' readers skip or misread irregular lines unannounced, so each line is read here."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.problems.files.system import LinearSystem, require_ordered
from sbbp_cli.problems.inputs import checked_matrix

LINEAR = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
OBJECTIVE = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QUADOBJ", "QMATRIX", "QSECTION"}
OTHER = {"QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS"}
NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|inf|infinity)", re.IGNORECASE)
# The fixed format's fields start in columns 2, 5, 15, 25, 40 and 50. A number may run into the gaps beside it.
# Columns 73 to 80 number the cards.
FIXED = re.compile(r" (..) (.{8})  (.{8}) (.{15}) (.{8}) (.{23})(?: .*)?")
INFINITE = 1e20


class CardError(Exception):
    """A mistake in one line of an MPS file."""

    def __init__(self, line: int, reason: str) -> None:
        self.line = line
        self.reason = reason


class Card(NamedTuple):
    """One line of data in an MPS file."""

    line: int
    section: str
    fields: list[str]  # those that are not blank

    def error(self, reason: str) -> CardError:
        return CardError(self.line, reason)

    def number(self, field: str) -> float:
        if not NUMBER.fullmatch(field):
            raise self.error(f"'{field[:40]}' is not a number; write one such as -2.5e3")
        return float(field.lower().replace("d", "e"))

    def limit(self, field: str) -> float:
        value = self.number(field)
        return value if abs(value) < INFINITE else math.copysign(math.inf, value)


def cards(text: str, fixed: bool) -> Iterator[Card]:
    """The lines of the linear sections, the heading of QSECTION, and the first line after ENDATA."""
    section = "NAME"
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or line.startswith("*") or words[0] in ("*", "$"):
            continue
        if section == "ENDATA":
            yield Card(number, section, words)
            return
        first = words[0].upper()
        if _is_heading(first, len(words), line[0].isspace(), section):
            section = first
            if section not in {*LINEAR, *OBJECTIVE, "ENDATA"}:
                raise CardError(number, f"the section {words[0][:40]} is not read; keep linear constraints only")
            if section == "QSECTION":
                yield Card(number, section, words[1:])
        elif section in LINEAR:
            yield Card(number, section, _fixed_fields(number, line) if fixed else words)
        elif section.startswith("OBJ") and len(words) > 1:
            raise CardError(number, f"this line cannot belong to {section}; correct the heading above it")


def _is_heading(first: str, words: int, indented: bool, section: str) -> bool:
    """A column may be called NAME or RHS, and in the free format any line may be indented or not."""
    known = first in LINEAR or first in OBJECTIVE or first in OTHER or first == "ENDATA"
    if words == 1:
        return known or not (indented or section.startswith(("NAME", "OBJ")))
    if section == "NAME" or section.startswith("OBJ"):
        return known
    return known and not indented and (words == 2 or first == "CSECTION")


def _fixed_fields(number: int, line: str) -> list[str]:
    if not (found := FIXED.fullmatch(line.ljust(71))):
        raise CardError(
            number, "a field lies outside the fixed format's columns; align it, or use names without spaces"
        )
    return [field.strip() for field in found.groups() if field.strip()]


# The sides that each type of bound sets; None stands for the line's number.
BOUND_TYPES: dict[str, dict[str, float | None]] = {
    **{kind: {"lower": None} for kind in ("LO", "LI")},
    **{kind: {"upper": None} for kind in ("UP", "UI", "SC", "SI")},
    "FX": {"lower": None, "upper": None},
    "FR": {"lower": -math.inf, "upper": math.inf},
    "MI": {"lower": -math.inf},
    "PL": {"upper": math.inf},
    "BV": {"lower": 0.0, "upper": 1.0},
}


class MpsModel:
    """The file's statements by name, so that the order of the sections after COLUMNS does not matter."""

    def __init__(self, lines: Iterator[Card]) -> None:
        self.rows: dict[str, str] = {}
        self.columns: dict[str, dict[str, float]] = {}
        self.given: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}, "lower": {}, "upper": {}}
        self.discrete: set[str] = set()
        self.semi: set[str] = set()
        self.unlisted: set[str] = set()
        self.skipped: list[str] = []
        self._sets: dict[str, list[str]] = {}
        self._integers = False
        readers = {"ROWS": self._row, "COLUMNS": self._column, "BOUNDS": self._bound, "QSECTION": self._quadratic}
        for card in lines:
            if card.section == "ENDATA":
                self.skipped.append(f"the text after ENDATA, from line {card.line}")
            else:
                readers.get(card.section, self._side)(card)

    def matrix(self, rows: list[str]) -> sparse.csc_array:
        numbers = {name: at for at, name in enumerate(rows)}
        values: list[float] = []
        indices: list[int] = []
        starts = [0]
        for column in self.columns.values():
            values += column.values()
            indices += [numbers[row] for row in column]
            starts.append(len(values))
        return sparse.csc_array((values, indices, starts), (len(rows), len(self.columns)), dtype=float)

    def row_sides(self, name: str) -> tuple[float, float]:
        kind = self.rows[name]
        b = self.given["RHS"].get(name, 0.0)
        width = self.given["RANGES"].get(name, 0.0 if kind == "E" else math.inf)
        if kind == "L" or (kind == "E" and width < 0):
            return -math.inf if math.isinf(width) else b - abs(width), b
        return b, math.inf if math.isinf(width) else b + abs(width)

    def _row(self, card: Card) -> None:
        kind, *names = _uncommented(card.fields, 2)
        if kind.upper() not in ("N", "E", "L", "G") or len(names) != 1:
            raise card.error("a row is N, E, L or G and then one name; correct the line")
        if names[0] in self.rows:
            raise card.error(f"there is already a row {names[0]}; rename one")
        self.rows[names[0]] = kind.upper()

    def _column(self, card: Card) -> None:
        name, *rest = _uncommented(card.fields, 3)
        words = [word.strip("'\"").upper() for word in rest]
        if words in (["MARKER", "INTORG"], ["MARKER", "INTEND"]):
            self._integers = words[1] == "INTORG"
            return
        column = self.columns.setdefault(name, {})
        if self._integers:
            self.discrete.add(name)
        for row, field in self._pairs(card, rest):
            if row in column:
                raise card.error(f"column {name} has a second value in row {row}; keep one")
            column[row] = card.number(field)
            if math.isinf(column[row]):
                raise card.error(f"the coefficient {field} is infinite; write a finite number")

    def _side(self, card: Card) -> None:
        fields = _uncommented(card.fields, 3)
        named = len(fields) % 2  # the set's name may be blank
        for row, field in self._pairs(card, fields[named:]):
            self._give(card, fields[0] if named else "", card.section, row, card.limit(field))

    def _bound(self, card: Card) -> None:
        kind, *fields = _uncommented(card.fields, 4)
        if (sides := BOUND_TYPES.get(kind := kind.upper())) is None:
            raise card.error(f"'{kind}' is no type of bound; use one of {', '.join(BOUND_TYPES)}")
        # Some programs write a number also where the type needs none.
        idle = len(fields) == 3 or (len(fields) == 2 and fields[1] not in self.columns and NUMBER.fullmatch(fields[1]))
        value = card.limit(fields.pop()) if fields and (idle or None in sides.values()) else math.nan
        if len(fields) not in (1, 2):
            raise card.error("a bound is a type, the set's name, a column and a number; correct the line")
        if (name := fields[-1]) not in self.columns:
            self.columns[name] = {}
            self.unlisted.add(name)
        for side, fixed in sides.items():
            self._give(card, "".join(fields[:-1]), side, name, value if fixed is None else fixed)
        if kind in ("LI", "UI", "BV", "SC", "SI"):
            self.discrete.add(name)
        if kind in ("SC", "SI"):
            self.semi.add(name)

    def _quadratic(self, card: Card) -> None:
        if card.fields and self.rows.get(card.fields[0], "N") != "N":
            raise card.error(f"row {card.fields[0]} is quadratic; keep linear constraints only")

    def _pairs(self, card: Card, fields: list[str]) -> Iterator[tuple[str, str]]:
        """The line's rows that are constraints, each with its number as written."""
        if not fields or len(fields) % 2:
            raise card.error(f"a line of {card.section} is a name and then pairs of a row and a number; correct it")
        for row, field in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.rows:
                card.number(field)
                self.skipped.append(f"line {card.line}'s value for {row}, which is not in ROWS")
            elif self.rows[row] != "N":
                yield row, field

    def _give(self, card: Card, group: str, what: str, name: str, value: float) -> None:
        """A section may hold alternative sets, of which the first counts. `group` is blank for that one too."""
        groups = self._sets.setdefault(card.section, [])
        given = self.given[what]
        if group and group not in groups:
            groups.append(group)
            if len(groups) > 1:
                self.skipped.append(f"the further {card.section} set {group}")
        if group and group != groups[0]:
            if name not in given:
                raise card.error(
                    f"{name} is in the {card.section} set {group} but not in the first, {groups[0]}, and solvers "
                    "differ on whether it counts; give all lines one set's name, or delete the further set"
                )
        # An open side may be closed later, as by FR and then UP. Solvers differ on any other change.
        elif (old := given.get(name, value)) != value and math.isfinite(old):
            raise card.error(f"{name} already has the {what} value {old:g}; keep one")
        else:
            given[name] = value


def _uncommented(fields: list[str], least: int) -> list[str]:
    """After the fields that a line needs, a $ begins a comment, unless it is a name with a number behind it."""
    for at in range(least, len(fields)):
        if fields[at] == "$" or (fields[at][0] == "$" and not NUMBER.fullmatch("".join(fields[at + 1 : at + 2]))):
            return fields[:at]
    return fields


def read_mps(path: Path, text: str, bounds: bool) -> LinearSystem:
    if not re.search(r"^[ \t]*ENDATA\b", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(f"{path}: has no ENDATA line, so it is truncated or not MPS; save or download it again")
    model = _parsed(path, text)
    rows = [name for name, kind in model.rows.items() if kind != "N"]
    columns = list(model.columns)
    if not rows or not columns:
        raise InputError(f"{path}: has no constraints or no variables; fill its ROWS and COLUMNS sections")
    lower, upper = np.array([model.row_sides(name) for name in rows]).T.copy()
    require_ordered(lower, upper, rows, f"{path}: row")
    left_out = [f"the objective row {name}" for name, kind in model.rows.items() if kind == "N"] + model.skipped
    if model.skipped:
        warn(f"{path}: left out {'; '.join(model.skipped[:3])}{'; ...' if len(model.skipped) > 3 else ''}")
    if model.discrete:
        warn(f"{path}: integrality is ignored, so {len(model.discrete)} of {len(columns)} variables become continuous")
        left_out.append("integrality")
    least, most = _variable_sides(path, model) if bounds else (None, None)
    left_out += [] if bounds else ["the bounds"]
    matrix = checked_matrix(model.matrix(rows), str(path))
    return LinearSystem(matrix, lower, upper, least, most, rows, columns, left_out=tuple(left_out))


def _parsed(path: Path, text: str) -> MpsModel:
    """Only the fixed format allows spaces in names, and nothing but a failed free reading reveals it."""
    models = []
    errors = []
    for fixed in (False, True):
        try:
            models.append(MpsModel(cards(text, fixed)))
        except CardError as error:
            errors.append(error)
        if models and not (models[0].skipped or models[0].unlisted):
            break
    if not models:
        furthest = max(errors, key=lambda error: error.line)
        raise InputError(f"{path}, line {furthest.line}: {furthest.reason}")
    return min(models, key=lambda model: len(model.skipped) + len(model.unlisted))


def _variable_sides(path: Path, model: MpsModel) -> tuple[np.ndarray, np.ndarray]:
    lows, highs = model.given["lower"], model.given["upper"]
    freed = {name: -math.inf for name, high in highs.items() if high < 0 and name not in lows}
    binary = {name: 1.0 for name in model.discrete if name not in lows and name not in highs}
    for names, remark in (
        (freed, "a negative upper bound and no lower one, which becomes -inf as in CPLEX; add LO to set it"),
        (binary, "integer markers and no bounds, which become 0 and 1 by convention; add PL to free them"),
        (model.unlisted, "bounds but no line in COLUMNS; check the spelling"),
    ):
        if names:
            warn(f"{path}: {len(names)} variable(s), such as {min(names)}, have {remark}")
    # A semi-continuous variable may also be zero.
    lows, highs = lows | {name: min(lows.get(name, 0.0), 0.0) for name in model.semi} | freed, highs | binary
    lower = np.array([lows.get(name, 0.0) for name in model.columns])
    upper = np.array([highs.get(name, math.inf) for name in model.columns])
    require_ordered(lower, upper, list(model.columns), f"{path}: variable")
    return lower, upper
