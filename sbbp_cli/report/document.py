"""claims.csv, REPORT.md and report.html for all result folders in one place."""

import re
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pandas as pd

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.presentation import ReportKeys
from sbbp_cli.report.markup import render_pages
from sbbp_cli.report.reasons import caveats, counted, evidence, reading_row, reason, remarks, written
from sbbp_cli.report.sections import LAST, Section, in_parts, natural, read_sections
from sbbp_cli.report.verdicts.judging import Verdict, judge, studies_read
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import record
from sbbp_cli.store.format.csv_files import to_csv

REPORT_FILES = ("REPORT.md", "report.html", "claims.csv")
COLUMNS = ("config", "claim", "verdict", "evidence", "source", "section", "reason")


class Count(NamedTuple):
    """Statements that the report lists and counts together, such as those on the paper's experiments."""

    heading: str
    verdicts: list[Verdict]
    note: str = ""


@dataclass(frozen=True)
class Disclosures:
    """What the report says beside a verdict of how it came about."""

    store: ResultStore
    sections: dict[str, Section]
    report: ReportKeys

    def at_first(self, verdict: Verdict) -> Verdict:
        """The verdict under the claim's keys as they stood before the results were seen."""
        if not any(condition.at_first for condition in verdict.claim.conditions):
            return verdict
        claims = [verdict.claim.as_at_first()]
        presentation = self.sections[verdict.config].presentation.model_copy(update={"claims": claims})
        return judge(self.store, verdict.config, presentation, narrowest=False)[0]

    def our_studies(self, verdict: Verdict) -> list[str]:
        """The studies that a verdict on the paper rests on, and that the paper does not have."""
        if verdict.source != "paper":
            return []
        ours = {name for part in self.report.parts if part.ours for name in part.studies}
        read = dict.fromkeys(studies_read(verdict.claim, verdict.config))
        return [name for name in read if name in self.sections and self.sections[name].stands_for in ours]

    def sentences(self, verdict: Verdict, at_first: Verdict) -> list[str]:
        """That the verdict was another before a tolerance was changed, and that it rests on a study of ours."""
        found = []
        if at_first.outcome != verdict.outcome:
            outcome = "is unclear" if at_first.outcome == "unclear" else at_first.outcome
            found.append(f"Under the tolerance that we had set before seeing the results, it {outcome}.")
        studies = self.our_studies(verdict)
        if studies:
            found.append(f"This rests on our own {'study' if len(studies) == 1 else 'studies'} {listed(studies)}.")
        return found


def write_report(store: ResultStore) -> list[Verdict]:
    """Write the report's files into the store's folder. Returns the verdicts in the order of their source."""
    folder = store.folder
    Door(folder).require_room(REPORT_FILES)
    sections = read_sections(store)
    report = _report_keys(sections)
    everything = [verdict for section in sections.values() for verdict in section.verdicts]
    verdicts = [verdict for verdict in everything if verdict.claim.source != "observation"]
    verdicts.sort(key=lambda verdict: (sections[verdict.config].last_cited, natural(verdict.config)))
    verdicts.sort(key=lambda verdict: natural(verdict.claim.section or LAST))
    of_paper = [verdict for verdict in verdicts if verdict.source == "paper"]
    main = of_paper or verdicts

    disclosures = Disclosures(store, sections, report)
    at_first = {id(verdict): disclosures.at_first(verdict) for verdict in everything}

    def disclosed(verdict: Verdict) -> list[str]:
        return disclosures.sentences(verdict, at_first[id(verdict)])

    has_moved = any(at_first[id(verdict)] is not verdict for verdict in main)
    pages = render_pages(
        "report.md",
        "what reproduces",
        folder,
        is_about_a_paper=bool(of_paper),
        counts=_counts(main, report if of_paper else ReportKeys()),
        counted=counted,
        on_our_studies=lambda count: [verdict for verdict in count.verdicts if disclosures.our_studies(verdict)],
        at_first=[(at_first[id(verdict)], verdict.outcome) for verdict in main if has_moved],
        headlines=_headlines(report, main),
        changed=[section for section in sections.values() if section.presentation.changed],
        report=report,
        sections=sections,
        parts=in_parts(sections, report),
        prefaces=dict.fromkeys(filter(None, (section.presentation.preface for section in sections.values()))),
        provenance=_provenance(sections),
        written=partial(written, store=store),
        reason=partial(reason, store=store),
        caveats=partial(caveats, store=store),
        disclosed=disclosed,
        rows=lambda verdict: [*map(reading_row, verdict.readings), *remarks(verdict, store)],
    )
    rows = []
    for verdict in verdicts:
        claim = verdict.claim
        why = " ".join(
            filter(None, [reason(verdict, store), *caveats(verdict, store), claim.note, *disclosed(verdict)])
        )
        rows.append(
            (verdict.config, claim.says, verdict.outcome, evidence(verdict), verdict.source, claim.section, why)
        )
    claims = to_csv(pd.DataFrame(rows, columns=COLUMNS))
    Door(folder).write({"REPORT.md": pages.markdown, "report.html": pages.html, "claims.csv": claims})
    return verdicts


def _report_keys(sections: dict[str, Section]) -> ReportKeys:
    """The `report` keys of the first study that has them. One with `parts` wins over one without."""
    given = [section.presentation.report for section in sections.values() if section.presentation.report]
    return max(given, key=lambda report: bool(report.parts), default=ReportKeys())


def _counts(verdicts: list[Verdict], report: ReportKeys) -> list[Count]:
    """The verdicts in the groups of `report.tallies`, or in one group if there are none."""
    named = {topic for tally in report.tallies for topic in tally.topics}
    rest = [verdict for verdict in verdicts if verdict.claim.topic not in named]
    counts = []
    for tally in report.tallies:
        members = [verdict for verdict in verdicts if verdict.claim.topic in tally.topics]
        if not tally.topics:
            members, rest = rest, []
        counts.append(Count(tally.heading, members, tally.note or ""))
    counts.append(Count("", rest))
    return [count for count in counts if count.verdicts]


def _headlines(report: ReportKeys, verdicts: list[Verdict]) -> list[str]:
    """Those of the report's headlines that these verdicts bear out."""
    outcomes = {verdict.claim.gist: verdict.outcome for verdict in verdicts}
    return [
        headline.says
        for headline in report.headlines
        if all(outcomes.get(gist) == "holds" for gist in headline.holds)
        and all(outcomes.get(gist) in ("fails", "depends") for gist in headline.doubts)
    ]


def _provenance(sections: dict[str, Section]) -> list[list[str]]:
    """A row for each installation and seed that trials were computed with, which begins with its studies."""
    studies: dict[tuple[str, ...], list[str]] = {}
    for name, section in sections.items():
        stored = record(section.results)
        seed = "" if stored.seed is None else str(stored.seed)
        for setup in stored.setups:
            versions = ", ".join(f"{library} {version}" for library, version in setup.versions.items())
            commit = re.sub(r"(?<=^\w{10})\w+", "", setup.commit or "")  # short, and with any "-dirty"
            facts = (seed, setup.date[:10], commit, setup.processor, versions)
            studies.setdefault(facts, []).append(f"{name} ({section.results.summary.trials.max()})")
    return [[", ".join(names), *facts] for facts, names in studies.items()]
