"""Which runs each group of panels shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sbbp_cli.base.errors import warn
from sbbp_cli.report.figures.labels import Labeller
from sbbp_cli.report.folder.reading import Series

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
class Group:
    title: str
    lines: dict[str, Line] = field(default_factory=dict)


def _base(label: str, swept: dict[str, Any]) -> str:
    """A label without the `key=value` endings that a sweep gave it."""
    return ", ".join(label.split(", ")[: -len(swept) or None])


def grouped(
    everything: Sequence[Series], labeller: Labeller, by_method: bool, along: Sequence[str] = ()
) -> list[Group]:
    """A group for each case, or for each method of each case. It joins series that differ only `along` some keys."""
    by_method = by_method and any(not key.startswith("problem") for series in everything for key in series.swept)
    several_cases = len({series.case for series in everything}) > 1
    groups: dict[tuple[str, str], Group] = {}
    names: set[str] = set()
    for series in everything:
        of_case = {key: value for key, value in series.swept.items() if key.startswith("problem")}
        of_method = {key: value for key, value in series.swept.items() if key not in of_case}
        case = "" if ALL_CASES in along else labeller.label(series.case)
        if of_case.keys() & set(along):
            case = labeller.swept(
                _base(series.case, of_case), {key: of_case[key] for key in of_case if key not in along}
            )
        title = (
            ", ".join(filter(None, [labeller.label(series.family), case if several_cases else ""]))
            if by_method
            else case
        )
        group = groups.setdefault((case, series.family if by_method else ""), Group(title))

        left = {key: value for key, value in of_method.items() if key not in along}
        family = "" if left and (by_method or not _base(series.method, of_method)) else series.family
        pairs = [f"{key.rpartition('.')[2]}={str(value).removesuffix('.0')}" for key, value in left.items()]
        name = series.method if family and left == of_method else ", ".join(filter(None, [family, *pairs]))
        if name in names or len(names) < MOST_LINES:
            names.add(name)
            text = labeller.renamed(name) or labeller.swept(family, left)
            group.lines.setdefault(name, Line(name, text, family, len(left))).series.append(series)
    kept = list(groups.values())[:MOST_GROUPS]
    if sum(len(line.series) for group in kept for line in group.lines.values()) < len(everything):
        warn(f"the figure shows only the first {MOST_GROUPS} groups and {MOST_LINES} methods")
    return kept
