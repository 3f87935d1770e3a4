"""claims.csv, REPORT.md and report.html for all result folders in one place."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pandas as pd

from sbbp_cli.base.errors import InputError, listed
from sbbp_cli.base.settings.presentation import Presentation, ReportKeys, TableKeys
from sbbp_cli.report.draw import draw_figure
from sbbp_cli.report.folder.ownership import REPORT_FILES, replace_ours, require_ours
from sbbp_cli.report.folder.reading import ResultFolder, presentation_of, to_csv
from sbbp_cli.report.markup import markdown, render_pages
from sbbp_cli.report.reasons import caveats, counted, evidence, headline, reading_row, reason, remarks, written
from sbbp_cli.report.table import markdown_table, table_of, unlike
from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore

COLUMNS = ("config", "claim", "verdict", "evidence", "source", "section", "reason")


@dataclass(frozen=True)
class Section:
    name: str
    results: ResultFolder
    presentation: Presentation
    verdicts: list[Verdict]
    causes: list["Section"] = field(default_factory=list)  # the studies that explain this one

    @property
    def title(self) -> str:
        return self.presentation.title or self.name

    @property
    def place(self) -> tuple[list[str], list[str]]:
        """Sections follow the order of their source, and then that of their names."""
        sections = (claim.section for claim in self.presentation.claims if claim.section)
        return min(map(_natural, sections), default=["~"]), _natural(self.name)

    def table(self, brief: bool = False) -> str:
        """`brief` shows the first measure alone."""
        keys = self.presentation.table or TableKeys()
        keys = keys.model_copy(update={"show": keys.show[:1]}) if brief else keys
        text = markdown_table(table_of(self.results, keys, with_published=True))
        return f"{text}\n{markdown(' '.join(unlike(self.results, keys.show)))}\n"

    @property
    def picture(self) -> Path:
        return draw_figure(self.results)

    @property
    def caption(self) -> str:
        """A changed study's note would describe other runs."""
        return self.presentation.changes or self.presentation.note or ""


def write_report(store: ResultStore) -> list[Verdict]:
    """Returns the verdicts that count, in the order of their source."""
    folder = store.folder
    require_ours(folder, REPORT_FILES)
    sections = _sections(store)
    verdicts = [v for section in sections.values() for v in section.verdicts if v.claim.source != "observation"]
    verdicts.sort(key=lambda verdict: _natural(verdict.claim.section or "~"))
    of_paper = [verdict for verdict in verdicts if verdict.source == "paper"]
    main = of_paper or verdicts
    report = next((s.presentation.report for s in sections.values() if s.presentation.report), ReportKeys())
    news = (v for outcome in ("fails", "depends", "unclear") for v in main if v.outcome == outcome)
    pages = render_pages(
        "report.md",
        "what reproduces",
        folder,
        headline=headline(of_paper) if of_paper else "",
        main=main,
        counted=counted,
        at_first=_at_first(main, sections, store),
        news=list(news),
        holding=_holding(of_paper),
        changed=[section for section in sections.values() if section.presentation.changed],
        written=partial(written, store=store),
        report=report,
        sections=sections,
        prefaces=dict.fromkeys(s.presentation.preface for s in sections.values() if s.presentation.preface),
        provenance=_provenance(sections),
        reason=partial(reason, store=store),
        caveats=partial(caveats, store=store),
        rows=lambda verdict: [*map(reading_row, verdict.readings), *remarks(verdict, store)],
    )
    rows = []
    for verdict in verdicts:
        claim = verdict.claim
        why = " ".join(filter(None, [reason(verdict, store), *caveats(verdict, store), claim.note]))
        rows.append(
            (verdict.config, claim.says, verdict.outcome, evidence(verdict), verdict.source, claim.section, why)
        )
    claims = to_csv(pd.DataFrame(rows, columns=COLUMNS))
    replace_ours(folder, {"REPORT.md": pages.markdown, "report.html": pages.html, "claims.csv": claims})
    return verdicts


def _holding(verdicts: list[Verdict]) -> str:
    """Such as `all 11 on the theory and 3 of 4 on Table 2`."""
    totals = Counter(verdict.claim.topic for verdict in verdicts)
    holding = Counter(verdict.claim.topic for verdict in verdicts if verdict.outcome == "holds")
    parts = []
    for topic, total in totals.items():
        if topic and holding:
            share = f"all {total}" if holding[topic] == total > 1 else f"{holding[topic]} of {total}"
            parts.append(f"{share} on {topic}")
    return listed(parts)


def _sections(store: ResultStore) -> dict[str, Section]:
    found = []
    for path in store.folder.glob("*/summary.csv"):
        results = store.results(path.parent.name)
        presentation = presentation_of(results)
        found.append(Section(path.parent.name, results, presentation, judge(store, path.parent.name, presentation)))
    if not found:
        raise InputError(f"{store.folder}: holds no result folders; name the folder that `sbbp run --out` wrote to")
    sections = {section.name: section for section in sorted(found, key=lambda section: section.place)}
    for section in sections.values():
        explained = sections.get(section.presentation.explains or "")
        if explained and not explained.presentation.explains:
            explained.causes.append(section)
    return sections


def _at_first(verdicts: list[Verdict], sections: dict[str, Section], store: ResultStore) -> list[tuple[Verdict, str]]:
    """Each verdict with the outcome under the keys that stood before the results were seen; nothing if none did."""
    if not any(condition.at_first for verdict in verdicts for condition in verdict.claim.conditions):
        return []
    pairs = []
    for verdict in verdicts:
        claims = [verdict.claim.as_at_first()]
        presentation = sections[verdict.config].presentation.model_copy(update={"claims": claims})
        pairs.append((judge(store, verdict.config, presentation, narrowest=False)[0], verdict.outcome))
    return pairs


def _provenance(sections: dict[str, Section]) -> list[list[str]]:
    """A row for each installation and seed that trials were computed with."""
    configs: dict[tuple[str, ...], list[str]] = {}
    for name, section in sections.items():
        for setup in section.results.run.get("setups") or [section.results.run]:
            versions = ", ".join(f"{library} {version}" for library, version in setup.get("versions", {}).items())
            commit = re.sub(r"(?<=^\w{10})\w+", "", setup.get("commit") or "")
            seed = str(section.results.run.get("seed", ""))
            facts = (seed, str(setup.get("date", ""))[:10], commit, setup.get("processor") or "", versions)
            configs.setdefault(facts, []).append(f"{name} ({section.results.summary.trials.max()})")
    return [[", ".join(names), *facts] for facts, names in configs.items()]


def _natural(name: str) -> list[str]:
    """fig2 before fig10."""
    return [piece.zfill(20) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", name)]
