"""The studies of a report, judged, and put in the order in which a reader meets them."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.presentation import Presentation, ReportKeys, TableKeys
from sbbp_cli.report.draw import draw_figure
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.grid import markdown_table
from sbbp_cli.report.markup import markdown
from sbbp_cli.report.table import table_of, warnings_of
from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.folder import ResultFolder, presentation_of

LAST = "~"  # sorts after every number of a section


@dataclass(frozen=True)
class Section:
    """One study in the report, under the name of its folder."""

    name: str
    results: ResultFolder
    presentation: Presentation
    verdicts: list[Verdict]
    causes: list["Section"] = field(default_factory=list)  # the studies that explain why its claims fail

    @property
    def title(self) -> str:
        return self.presentation.heading(self.name)

    @property
    def anchor(self) -> str:
        """What the list of contents links to."""
        return "study-" + re.sub(r"[^A-Za-z0-9_]", lambda found: f"-{ord(found[0]):x}", self.name)

    @property
    def stands_for(self) -> str | None:
        """The name by which the report's parts list it: that of the study which it is a copy of. None if changed."""
        if self.presentation.changed:
            return None
        return self.presentation.original or self.name

    @property
    def place(self) -> tuple[list[str], list[str]]:
        """A key that sorts by the first section of the source that a claim cites, and then by name."""
        cited = (claim.section for claim in self.presentation.claims if claim.section)
        return min(map(natural, cited), default=[LAST]), natural(self.name)

    @property
    def last_cited(self) -> list[str]:
        """A key that sorts by the last section of the source that a claim cites."""
        return max((natural(claim.section or "") for claim in self.presentation.claims), default=[])

    def table(self, brief: bool = False) -> str:
        """The study's table in Markdown, with its remarks. `brief` shows the first measure alone."""
        keys = self.presentation.table or TableKeys()
        if brief:
            keys = keys.model_copy(update={"show": keys.show[:1]})
        exhibit = Exhibit(self.results)
        grid = table_of(exhibit, keys, with_published=True)
        return f"{markdown_table(grid)}\n{markdown(' '.join(warnings_of(exhibit, keys, grid)))}\n"

    @property
    def picture(self) -> Path:
        return draw_figure(self.results)

    @property
    def further_pictures(self) -> dict[str, Path]:
        """The PNG of each of the study's `figures`, by name."""
        names = [name for name, plot in self.presentation.figures.items() if plot.panels != []]
        return {name: draw_figure(self.results, name) for name in names}

    @property
    def caption(self) -> str:
        """What differs, for a changed study, whose note could describe other runs; or else its note."""
        return self.presentation.changes or self.presentation.note or ""


class Chapter(NamedTuple):
    """Studies under one heading. A report without `parts` has a single one, with no heading."""

    heading: str
    sections: list[Section]


def read_sections(store: ResultStore) -> dict[str, Section]:
    """Judge each result folder in the store. Of several unchanged copies of one study, only one is counted."""
    found = []
    for path in store.folder.glob("*/summary.csv"):
        name = path.parent.name
        presentation = presentation_of(store.results(name))
        found.append(Section(name, store.results(name), presentation, judge(store, name, presentation)))
    if not found:
        raise InputError(f"{store.folder}: holds no result folders; name the folder that `sbbp run --out` wrote to")
    found.sort(key=lambda section: section.place)

    counted: set[str | None] = set()
    for section in sorted(found, key=lambda section: section.name != section.stands_for):  # originals before copies
        if section.stands_for is not None and section.stands_for in counted:
            section.verdicts[:] = [replace(verdict, is_repeat=True) for verdict in section.verdicts]
        counted.add(section.stands_for)

    sections = {section.name: section for section in found}
    for section in found:
        explained = sections.get(section.presentation.explains or "")
        if explained and not explained.presentation.explains:
            explained.causes.append(section)
    return sections


def in_parts(sections: dict[str, Section], report: ReportKeys) -> list[Chapter]:
    """The sections under the headings of `report.parts`. Those that no part lists follow, and the changed ones last."""
    parts = []
    rest = dict(sections)
    for part in report.parts:
        listed = [section for name in part.studies for section in rest.values() if section.stands_for == name]
        parts.append(Chapter(part.heading, listed))
        for section in listed:
            del rest[section.name]
    unchanged = [section for section in rest.values() if not section.presentation.changed]
    changed = [section for section in rest.values() if section.presentation.changed]
    if report.parts:
        parts += [Chapter("Other studies", unchanged), Chapter("Changed studies", changed)]
    else:
        parts.append(Chapter("", [*unchanged, *changed]))
    return [part for part in parts if part.sections]


def natural(name: str) -> list[str]:
    """A key that sorts fig2 before fig10."""
    return [piece.zfill(20) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", name)]
