"""Which runs each group of panels shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.base.errors import warn
from sbbp_cli.report.figures.labels import Labeller
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.statistics import Array

MOST_GROUPS = 24
MOST_LINES = 40
ALL_CASES = "case"  # among the keys that a panel runs along


@dataclass
class Line:
    """An entry of the legend. Along a run it is one series; against a swept key, one for each value."""

    name: str  # as a style names it
    text: str
    family: str  # empty where the group or the figure has only one
    varied: int  # the swept keys that its name holds
    series: list[Series] = field(default_factory=list)


@dataclass
class LineGroup:
    """The lines that share a set of panels, such as those of one case."""

    title: str
    lines: dict[str, Line] = field(default_factory=dict)


def _base(label: str, swept: dict[str, Any]) -> str:
    """A label without the `key=value` endings that a sweep gave it, one for each key in `swept`."""
    pieces = label.split(", ")
    return ", ".join(pieces[: max(len(pieces) - len(swept), 0)])


def as_numbers(values: Sequence[Any]) -> Array | None:
    """The values of a swept key as numbers; None if one is a word such as `optimal`, or if there are none."""
    numbers = pd.to_numeric(pd.Series(values, dtype=object), errors="coerce").to_numpy(dtype=float)
    if len(values) and np.isfinite(numbers).all():
        return np.asarray(numbers)
    return None


def swept_values(everything: Sequence[Series], key: str) -> list[Any]:
    """The values that the series have for a swept key. Numbers ascend, and words follow in the config's order."""
    values = list(dict.fromkeys(series.swept[key] for series in everything if key in series.swept))
    numbers = [value for value in values if as_numbers([value]) is not None]
    return sorted(numbers, key=float) + [value for value in values if value not in numbers]


def grouped(
    everything: Sequence[Series], labeller: Labeller, by_method: bool, along: Sequence[str] = ()
) -> list[LineGroup]:
    """A group for each case, or with `by_method` for each swept method of each case.

    Series that differ only in the keys `along`, which are on the panel's axes, make one line. What is beyond
    MOST_GROUPS and MOST_LINES is left out, with a warning.
    """
    by_method = by_method and any(_method_values(series) for series in everything)
    has_several_cases = len({series.case for series in everything}) > 1
    groups: dict[tuple[str, str], LineGroup] = {}
    names: set[str] = set()
    for series in everything:
        case = _case_title(series, labeller, along)
        family = ""
        title = case
        if by_method:
            family = series.family
            title = labeller.label(family)
            if has_several_cases and case:
                title += f", {case}"
        group = groups.setdefault((case, family), LineGroup(title))
        line = _line(series, labeller, by_method, along)
        if line.name in names or len(names) < MOST_LINES:
            names.add(line.name)
            group.lines.setdefault(line.name, line).series.append(series)
    kept = list(groups.values())[:MOST_GROUPS]
    if sum(len(line.series) for group in kept for line in group.lines.values()) < len(everything):
        warn(f"the figure shows only the first {MOST_GROUPS} groups and {MOST_LINES} methods")
    return kept


def _method_values(series: Series) -> dict[str, Any]:
    """The series' swept values that are its method's, and not its problem's."""
    return {key: value for key, value in series.swept.items() if not key.startswith("problem")}


def _case_title(series: Series, labeller: Labeller, along: Sequence[str]) -> str:
    """The series' case in words, without the swept values that are on the panel's axes."""
    of_case = {key: value for key, value in series.swept.items() if key.startswith("problem")}
    if of_case.keys() & set(along):
        others = {key: value for key, value in of_case.items() if key not in along}
        return labeller.swept(_base(series.case, of_case), others)
    if ALL_CASES in along:
        return ""
    return labeller.label(series.case)


def _line(series: Series, labeller: Labeller, by_method: bool, along: Sequence[str]) -> Line:
    """The legend's entry for a series. It names what neither the group's title nor the panel's axes say."""
    swept = _method_values(series)
    in_legend = {key: value for key, value in swept.items() if key not in along}
    has_own_label = bool(_base(series.method, swept))
    names_family = not in_legend or (has_own_label and not by_method)
    family = series.family if names_family else ""
    if names_family and in_legend == swept:
        name = series.method
    else:
        pairs = [f"{key.rpartition('.')[2]}={str(value).removesuffix('.0')}" for key, value in in_legend.items()]
        name = ", ".join(filter(None, [family, *pairs]))
    return Line(name, labeller.renamed(name) or labeller.swept(family, in_legend), family, len(in_legend))
