"""Verdicts on comparisons, readings and claims.

A reading holds if all its comparisons are shown to, which needs no allowance for their number. It fails if any one is
shown to, so all of a claim's comparisons share the risk of that. Likewise one reading that holds is enough to make a
failing claim depend, so for that verdict the readings share the risk of holding.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from sbbp_cli.base.settings.claims import Claim, Condition
from sbbp_cli.base.settings.presentation import Presentation, TableKeys
from sbbp_cli.report.folder.reading import case_name
from sbbp_cli.report.verdicts.comparisons import Comparison, comparisons
from sbbp_cli.report.verdicts.confidence import last_look, risk_at, trials_at
from sbbp_cli.report.verdicts.samples import HIGH, LOW, ResultStore, Sample, Unavailable

Outcome = Literal["holds", "fails", "unclear"]
WIDE = 20.0  # stands in for the logarithmic width of an unbounded interval


@dataclass(frozen=True)
class Finding:
    comparison: Comparison
    outcome: Outcome
    low: float
    high: float
    look: int  # the last that there are trials for

    @property
    def trials(self) -> int:
        return min(len(sample.low) for sample in self.comparison.quantity.samples)

    @cached_property
    def estimates(self) -> tuple[float, float]:
        """They differ where spent budgets hide the value."""
        return self.comparison.quantity.estimate(LOW), self.comparison.quantity.estimate(HIGH)

    @property
    def hidden(self) -> bool:
        """Unknown values, or a doubt about the measurement, leave the claim open, so more trials cannot help."""
        low, high = self.estimates
        likely = _outcome(self.comparison, low, high)
        if self.comparison.doubt and likely != self.comparison.despite_doubt:
            return True
        return low < high and likely == "unclear"

    @property
    def is_tie(self) -> bool:
        """The pair is within the claim's `tie`, and its order was not shown."""
        comparison = self.comparison
        return comparison.allows_tie and self.low <= 1 and self.estimates[0] < 1 / comparison.least

    @property
    def slack(self) -> float:
        """How far inside the claimed range the estimate lies, as a factor."""
        (low, high) = self.estimates
        least = self.comparison.least
        most = self.comparison.most
        above = low / least if least > 0 else math.inf
        return min(above, most / high if most < math.inf and high > 0 else math.inf)

    @property
    def lean(self) -> float:
        """The slack in widths of the interval; negative if the estimate lies outside the claimed range."""
        width = math.log(self.high / self.low) if 0 < self.low < self.high < math.inf else WIDE
        return math.log(self.slack) / width if self.slack > 0 else -math.inf


@dataclass(frozen=True)
class JudgedReading:
    names: tuple[str, ...]
    parts: list[tuple[Condition, list[Finding]]]  # the claim's own condition, and then those of its `also`
    obstacle: str = ""  # why some of it could not be judged

    @cached_property
    def findings(self) -> list[Finding]:
        return [finding for _, findings in self.parts for finding in findings]

    @property
    def outcome(self) -> Outcome:
        outcomes = {finding.outcome for finding in self.findings}
        return "fails" if "fails" in outcomes else "unclear" if self.obstacle or "unclear" in outcomes else "holds"

    @property
    def why_withheld(self) -> str:
        doubts = (each.comparison.doubt for each in self.findings if each.outcome == "unclear" and each.hidden)
        return (self.obstacle or next(filter(None, doubts), "")) if self.outcome == "unclear" else ""

    @property
    def rests_on_tie(self) -> bool:
        return self.outcome == "holds" and any(finding.is_tie for finding in self.findings)

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.outcome == "fails"]

    @cached_property
    def open(self) -> list[Finding]:
        """What more trials could decide, the likeliest to fail first."""
        return sorted((f for f in self.findings if f.outcome == "unclear" and not f.hidden), key=lambda f: f.lean)

    @property
    def decisive(self) -> Finding | None:
        """The comparison that is closest to failing, among those that gave the outcome.

        Where all hold, side conditions of another kind than the claim's own are passed over.
        """
        parts = (part for part in self.parts if self.outcome != "holds" or part[0].kind == self.parts[0][0].kind)
        deciding = (finding for _, findings in parts for finding in findings if finding.outcome == self.outcome)
        return min(deciding, key=lambda finding: finding.slack, default=None)


@dataclass(frozen=True)
class Verdict:
    config: str
    claim: Claim
    readings: list[JudgedReading]
    changed: bool = False  # it reads a study that --set altered

    @property
    def source(self) -> str:
        return "changed" if self.changed else self.claim.source

    @property
    def outcome(self) -> str:
        return overall(reading.outcome for reading in self.readings)

    @property
    def clauses(self) -> dict[str, "Verdict"]:
        """Each named part of the sentence by itself."""

        def only(reading: JudgedReading, clause: str) -> JudgedReading:
            return replace(reading, parts=[part for part in reading.parts if part[0].clause == clause])

        names = filter(None, (condition.clause for condition in self.claim.conditions))
        return {name: replace(self, readings=[only(reading, name) for reading in self.readings]) for name in names}

    def wanted(self) -> Iterator[tuple[Sample, int]]:
        """The samples on the shortest way to the verdict that the estimates point to, with their next look's trials."""
        if self.outcome != "unclear":
            return
        settled = {reading.outcome for reading in self.readings} - {"unclear"}
        readings = sorted((r for r in self.readings if r.outcome == "unclear" and r.open), key=lambda r: r.open[0].lean)
        ways = {
            "holds": [r.open for r in reversed(readings) if r.open[0].lean >= 0 and not r.obstacle],
            "fails": [r.open[:1] for r in readings if r.open[0].lean < 0],
        }
        if len(settled | {outcome for outcome in ways if ways[outcome]}) == 2:  # one of each makes it depend
            ways = {outcome: [] if outcome in settled else ways[outcome][:1] for outcome in ways}
        for finding in itertools.chain(*ways["holds"], *ways["fails"]):
            for sample in finding.comparison.quantity.samples:
                yield sample, trials_at(finding.look + 1, sample.own)


def overall(outcomes: Iterable[Outcome]) -> str:
    """While more trials could still bring all readings to agree, a claim is unclear."""
    found = set(outcomes)
    if {"holds", "fails"} <= found:
        return "depends"
    return "unclear" if "unclear" in found else found.pop()


def judge(store: ResultStore, config: str, presentation: Presentation, narrowest: bool = True) -> list[Verdict]:
    """Without `narrowest`, which changes no verdict, each interval stays as it was at the look that decided."""
    table = presentation.table
    verdicts = []
    for stated in presentation.claims:
        for claim in _cells(stated, store, config, table):
            questions = list(_questions(claim, store, config, table))
            changed = any(map(store.is_changed, _studies_read(claim, config)))
            verdicts.append(Verdict(config, claim, judge_readings(questions, narrowest), changed))
    return verdicts


def _studies_read(claim: Claim, home: str) -> Iterator[str]:
    for condition in claim.conditions:
        yield from condition.configs or [home]
        yield from (other.config for other in (condition.over, condition.minus) if other and other.config)


class OpenReading(NamedTuple):
    """A reading that is still to be judged."""

    names: tuple[str, ...]
    parts: list[tuple[Condition, list[Comparison]]]
    obstacle: str = ""


def _questions(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> Iterator[OpenReading]:
    for names, conditions in claim.by_reading():
        parts = []
        obstacle = ""
        for condition in conditions:
            try:
                parts.append((condition, list(comparisons(condition, store, config, table))))
            except Unavailable as reason:
                obstacle = str(reason)
        if not (obstacle or all(found for _, found in parts)):
            obstacle = "The claim names nothing that was run together."
        if claim.additions:
            original = [
                (condition, [c for c in found if not c.involves(claim.additions)]) for condition, found in parts
            ]
            if any(found for _, found in original):
                yield OpenReading(names, original, obstacle)
            names = (*names, claim.with_additions)
        yield OpenReading(names, parts, obstacle)


def judge_readings(questions: list[OpenReading], narrowest: bool = False) -> list[JudgedReading]:
    distinct = {c.identity: c for question in questions for _, found in question.parts for c in found}
    limit_count = sum(math.isfinite(limit) for c in distinct.values() for limit in (c.least, c.most))
    for reading_count in (1, len(questions)):
        findings = {
            key: weigh(comparison, limit_count, reading_count, narrowest) for key, comparison in distinct.items()
        }
        readings = [
            JudgedReading(
                names, [(condition, [findings[c.identity] for c in found]) for condition, found in parts], obstacle
            )
            for names, parts, obstacle in questions
        ]
        if overall(reading.outcome for reading in readings) != "depends":
            break
    return readings


def weigh(comparison: Comparison, limit_count: int, reading_count: int = 1, narrowest: bool = False) -> Finding:
    """Narrow the interval look by look; the first to decide stands.

    `limit_count` ways to fail share the risk of failing, and `reading_count` readings that of holding.
    """
    final = min(last_look(len(sample.low), sample.own) for sample in comparison.quantity.samples)
    low, high = -math.inf, math.inf
    outcome: Outcome = "unclear"
    for look in range(final + 1):
        if outcome != "unclear" and not narrowest:
            break
        holding = risk_at(look) / reading_count
        failing = risk_at(look) / max(limit_count, 1)
        lower = max(low, _end(comparison, LOW, look, holding, failing))
        upper = min(high, _end(comparison, HIGH, look, holding, failing))
        if lower <= upper:
            low, high = lower, upper
            outcome = _outcome(comparison, low, high)
    if comparison.doubt and outcome != comparison.despite_doubt:
        outcome = "unclear"
    return Finding(comparison, outcome, low, high, final)


def _end(comparison: Comparison, side: int, look: int, holding: float, failing: float) -> float:
    """One end of the interval, which shows the near limit kept or the far one passed, each at its own risk."""
    near = comparison.least if side == LOW else comparison.most
    far = comparison.most if side == LOW else comparison.least
    strict = comparison.quantity.bound(side, failing, look)
    if not math.isfinite(near) or side * strict > side * far:
        return strict
    return side * min(side * comparison.quantity.bound(side, holding, look), side * far)


def _outcome(comparison: Comparison, low: float, high: float) -> Outcome:
    if high < comparison.least or low > comparison.most:
        return "fails"
    return "holds" if comparison.least <= low and high <= comparison.most else "unclear"


def _cells(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> Iterator[Claim]:
    """`near` without a value stands for one claim about each published cell."""
    if claim.kind != "near" or claim.value is not None or table is None or not claim.measure:
        yield claim
        return
    cases = store.cases(config)
    for row in table.published:
        for case, value in zip(cases, row.of(claim.measure[0]), strict=False):
            if row.method in (claim.labels or [row.method]) and case in (claim.cases or cases):
                printed = "no convergence" if value is None else f"{value:g}"
                says = f"{claim.says}: {row.method}, {case_name(case)}, {printed}"
                changes = {"says": says, "methods": [[row.method]], "cases": [case], "value": value or math.inf}
                yield claim.model_copy(update=changes)
