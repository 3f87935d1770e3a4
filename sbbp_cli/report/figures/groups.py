"""Which runs each group of panels shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sbbp_cli.report.exhibit import of_method
from sbbp_cli.report.figures.labels import Labeller
from sbbp_cli.store.format.settings import Keys, is_number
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
    everything: Sequence[Series], labeller: Labeller, by_method: bool, along: Sequence[str], titles: Mapping[str, str]
) -> list[LineGroup]:
    """A group for each of the `titles` that the cases have, or with `by_method` for each swept method under each.

    Series that differ only in the keys `along`, which are on the panel's axes, make one line.
    """
    by_method = by_method and any(of_method(series.swept) for series in everything)
    has_several_cases = len({series.case for series in everything}) > 1
    groups: dict[tuple[str, str], LineGroup] = {}
    for series in everything:
        case = titles[series.case]
        family = ""
        title = case
        if by_method:
            family = series.family
            title = labeller.label(family)
            if has_several_cases and case:
                title += f", {case}"
        group = groups.setdefault((case, family), LineGroup(title))
        line = _line(series, labeller, by_method, along)
        group.lines.setdefault(line.name, line).series.append(series)
    return list(groups.values())


def within_limits(groups: list[LineGroup]) -> tuple[list[LineGroup], bool]:
    """The first MOST_GROUPS groups with the first MOST_LINES lines, and whether that is all of them."""
    names = list(dict.fromkeys(name for group in groups for name in group.lines))
    kept = set(names[:MOST_LINES])
    cut = [
        LineGroup(group.title, {name: line for name, line in group.lines.items() if name in kept}) for group in groups
    ]
    return [group for group in cut if group.lines][:MOST_GROUPS], len(groups) <= MOST_GROUPS and len(
        names
    ) <= MOST_LINES


def case_titles(everything: Sequence[Series], labeller: Labeller, along: Sequence[str]) -> dict[str, str]:
    """Each case in words, without its swept values that are on the panel's axes."""
    titles = {}
    for series in everything:
        of_case = {key: value for key, value in series.swept.items() if key.startswith("problem")}
        if of_case.keys() & set(along):
            others = {key: value for key, value in of_case.items() if key not in along}
            titles[series.case] = labeller.swept(_base(series.case, of_case), others)
        else:
            titles[series.case] = "" if ALL_CASES in along else labeller.label(series.case)
    return titles


def titles_beside(
    problems: Mapping[str, Keys], labeller: Labeller, along: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """For listed cases that are drawn against their parameters `along`: a title for each, and the keys that go along.

    A number that those parameters determine, as n does where m = 4n, goes along. Any other key in which the cases
    differ sets their groups apart: by its value, or by its ratio to the parameter if that makes fewer groups.
    """
    cases = list(problems.values())
    spots = [tuple(case[key] for key in along) for case in cases]
    parts: list[list[str]] = [[] for _ in cases]
    companions = []
    for key in dict.fromkeys(key for case in cases for key in case):
        values = [case.get(key) for case in cases]
        if key in along or len(set(map(repr, values))) == 1:
            continue
        name = labeller.key(key)
        if all(map(is_number, values)):
            if len(set(zip(spots, values, strict=True))) == len(set(spots)):
                companions.append(key)
                continue
            ratios = [float(f"{case[key] / case[along[0]]:.6g}") for case in cases if case[along[0]]]
            if len(ratios) == len(cases) and len(set(ratios)) < len(set(values)):
                name, values = f"{name}/{labeller.key(along[0])}", list(ratios)
        for part, value in zip(parts, values, strict=True):
            if value is not None:
                part.append(f"{name} = {labeller.value(value)}")
    return {case: ", ".join(part) for case, part in zip(problems, parts, strict=True)}, companions


def _line(series: Series, labeller: Labeller, by_method: bool, along: Sequence[str]) -> Line:
    """The legend's entry for a series. It names what neither the group's title nor the panel's axes say."""
    swept = of_method(series.swept)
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
