"""Seals, by which a reader notices that a table has lost or mixed up values since sbbp wrote it.

A hash of the bytes would not do: a spreadsheet changes line ends, digits and the order of rows without harm. So each
column is sealed by a sum over its cells, each turned by an angle that follows from its row's key. That sum stays the
same if whole rows are sorted, and nearly so if numbers are rounded. It changes if a value moves to another row.
"""

import math
import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sbbp_cli.store.format.columns import Column
from sbbp_cli.store.format.record import Seal

ROUNDING = 0.02  # four times the relative error of a number that is rounded to three digits
# These stand in for logarithms, and lie beyond that of any float.
ZERO = -800.0
INFINITE = 800.0
EMPTY = 1600.0
NEGATIVE = 3200.0


def seal_of(frame: pd.DataFrame, columns: Sequence[Column]) -> Seal:
    """The seal of a table, whose declared columns are `columns`."""
    sums = _sums(frame, columns, list(frame))
    return Seal(
        rows=len(frame), sums={name: (round(total.real, 4), round(total.imag, 4)) for name, total in sums.items()}
    )


def damage(frame: pd.DataFrame, columns: Sequence[Column], seal: Seal) -> str:
    """How the table differs from the one that was sealed; empty if it does not. A user may add columns."""
    if len(frame) != seal.rows:
        return f"has {len(frame)} rows, and sbbp wrote {seal.rows}"
    for name in seal.sums:
        if name not in frame:
            return f"has lost the column `{name}`"
    for name, total in _sums(frame, columns, list(seal.sums)).items():
        if abs(total - complex(*seal.sums[name])) > ROUNDING * math.sqrt(len(frame)):
            return f"has other values in the column `{name}` than sbbp wrote, or has them in other rows"
    return ""


def _sums(frame: pd.DataFrame, columns: Sequence[Column], names: list[str]) -> dict[str, complex]:
    """For each of the named columns, the sum of its cells' sizes, each turned by the angle of its row."""
    angles = np.zeros(len(frame))
    for place, key in enumerate(column for column in columns if column.presence == "key"):
        if key.kind == "text":
            codes, labels = pd.factorize(frame[key.name])
            angles += np.array([_hash(f"{place} {label}") for label in labels])[codes]
        else:
            angles += frame[key.name].to_numpy(dtype=float, na_value=0.0)
    turns = np.exp(1j * angles)
    counts = {column.name for column in columns if column.kind == "count"}
    return {name: complex((turns * _sizes(frame[name], name in counts)).sum()) for name in names}


def _sizes(cells: pd.Series, is_count: bool) -> NDArray[np.float64]:
    """A number for each cell, which rounding hardly changes: a logarithm, or for a text a hash."""
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        numbers = cells.to_numpy(dtype=float, na_value=np.nan)
        if is_count:  # it is never rounded, so the least change is to show
            return np.nan_to_num(numbers, nan=-1.0) % 9973 * 100
        return _logarithms(numbers)
    codes, values = pd.factorize(cells, use_na_sentinel=False)
    return np.array([_size_of_text(str(value)) for value in values])[codes]


def _size_of_text(text: str) -> float:
    """The size of a cell in a column that is not all numbers. A spreadsheet may respell its numbers, and `True`."""
    try:
        number = float(text.replace(",", ".") or "nan")
    except ValueError:
        return _hash(text.lower())
    return float(_logarithms(np.array([number]))[0])


def _logarithms(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    with np.errstate(divide="ignore"):
        sizes = np.nan_to_num(np.log(np.abs(numbers)), nan=EMPTY, posinf=INFINITE, neginf=ZERO)
    return np.where(numbers < 0, sizes + NEGATIVE, sizes)


def _hash(text: str) -> float:
    return zlib.crc32(text.encode()) % 2**20
