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
class JudgedComparison:
    """A comparison with its outcome, and the confidence interval from `low` to `high` that gave it."""

    comparison: Comparison
    outcome: Outcome
    low: float
    high: float
    look: int  # the last that there are trials for

    @property
    def trials(self) -> int:
        """The fewest trials of any of the series that it rests on."""
        return min(len(sample.low) for sample in self.comparison.quantity.samples)

    @cached_property
    def estimates(self) -> tuple[float, float]:
        """The quantity with all unknown values at their lowest, and at their highest."""
        return self.comparison.quantity.estimate(LOW), self.comparison.quantity.estimate(HIGH)

    @property
    def hidden(self) -> bool:
        """Whether unknown values, or a doubt about the measurement, leave it open, so that more trials cannot help."""
        low, high = self.estimates
        likely = _outcome(self.comparison, low, high)
        if self.comparison.doubt and likely != self.comparison.despite_doubt:
            return True
        return low < high and likely == "unclear"

    @property
    def is_tie(self) -> bool:
        """Whether the pair is within the claim's `tie`, and its order was not shown."""
        comparison = self.comparison
        return comparison.allows_tie and self.low <= 1 and self.estimates[0] < 1 / comparison.least

    @property
    def slack(self) -> float:
        """How far inside the claimed range the estimate lies, as a factor."""
        low, high = self.estimates
        slack = math.inf
        if self.comparison.least > 0:
            slack = low / self.comparison.least
        if self.comparison.most < math.inf and high > 0:
            slack = min(slack, self.comparison.most / high)
        return slack

    @property
    def lean(self) -> float:
        """The slack in widths of the interval; negative if the estimate lies outside the claimed range."""
        if self.slack <= 0:
            return -math.inf
        width = WIDE
        if 0 < self.low < self.high < math.inf:
            width = math.log(self.high / self.low)
        return math.log(self.slack) / width


@dataclass(frozen=True)
class JudgedReading:
    """One way to understand a claim, such as "in iterations", with all its comparisons judged."""

    names: tuple[str, ...]
    parts: list[tuple[Condition, list[JudgedComparison]]]  # the claim's own condition, and then those of its `also`
    obstacle: str = ""  # why some of it could not be judged

    @cached_property
    def judged(self) -> list[JudgedComparison]:
        return [each for _, judged in self.parts for each in judged]

    @property
    def outcome(self) -> Outcome:
        outcomes = {each.outcome for each in self.judged}
        if "fails" in outcomes:
            return "fails"
        if self.obstacle or "unclear" in outcomes:
            return "unclear"
        return "holds"

    @property
    def why_withheld(self) -> str:
        """Why more trials would not decide an unclear reading, if the way of measuring is the cause; or else empty."""
        if self.outcome != "unclear":
            return ""
        doubts = (each.comparison.doubt for each in self.judged if each.outcome == "unclear" and each.hidden)
        return self.obstacle or next(filter(None, doubts), "")

    @property
    def rests_on_tie(self) -> bool:
        return self.outcome == "holds" and any(each.is_tie for each in self.judged)

    @property
    def failures(self) -> list[JudgedComparison]:
        return [each for each in self.judged if each.outcome == "fails"]

    @cached_property
    def open(self) -> list[JudgedComparison]:
        """The unclear comparisons that more trials could decide, the likeliest to fail first."""
        return sorted((f for f in self.judged if f.outcome == "unclear" and not f.hidden), key=lambda f: f.lean)

    @property
    def decisive(self) -> JudgedComparison | None:
        """The comparison that is closest to failing, among those that gave the outcome.

        Where all hold, side conditions of another kind than the claim's own are passed over.
        """
        parts = (part for part in self.parts if self.outcome != "holds" or part[0].kind == self.parts[0][0].kind)
        deciding = (each for _, judged in parts for each in judged if each.outcome == self.outcome)
        return min(deciding, key=lambda each: each.slack, default=None)


@dataclass(frozen=True)
class Verdict:
    """A claim of the study in the folder `config`, with each of its readings judged."""

    config: str
    claim: Claim
    readings: list[JudgedReading]
    changed: bool = False  # it reads a study that is not the one it was written for
    is_repeat: bool = False  # another copy of its study is already counted

    @property
    def source(self) -> str:
        """The tally that it belongs to."""
        if self.changed:
            return "changed"
        if self.is_repeat and self.claim.source == "paper":
            return "copy"
        return self.claim.source

    @property
    def outcome(self) -> str:
        return overall(reading.outcome for reading in self.readings)

    @property
    def clauses(self) -> dict[str, "Verdict"]:
        """A verdict on each named part of the claim's sentence by itself."""

        def only(reading: JudgedReading, clause: str) -> JudgedReading:
            return replace(reading, parts=[part for part in reading.parts if part[0].clause == clause])

        names = filter(None, (condition.clause for condition in self.claim.conditions))
        return {name: replace(self, readings=[only(reading, name) for reading in self.readings]) for name in names}

    def wanted(self) -> Iterator[tuple[Sample, int]]:
        """Where further trials would decide an unclear verdict soonest: each sample, with its next number of trials."""
        if self.outcome != "unclear":
            return
        settled = {reading.outcome for reading in self.readings} - {"unclear"}
        readings = [reading for reading in self.readings if reading.outcome == "unclear" and reading.open]
        readings.sort(key=lambda reading: reading.open[0].lean)
        # A reading holds once all its open comparisons do, and fails with the first that does.
        to_hold = [r.open for r in reversed(readings) if r.open[0].lean >= 0 and not r.obstacle]
        to_fail = [r.open[:1] for r in readings if r.open[0].lean < 0]
        if (to_hold or "holds" in settled) and (to_fail or "fails" in settled):  # one of each makes it depend
            to_hold = [] if "holds" in settled else to_hold[:1]
            to_fail = [] if "fails" in settled else to_fail[:1]
        for each in itertools.chain(*to_hold, *to_fail):
            for sample in each.comparison.quantity.samples:
                yield sample, trials_at(each.look + 1, sample.own)


def overall(outcomes: Iterable[Outcome]) -> str:
    """A claim's outcome from those of its readings. While more trials could bring them all to agree, it is unclear."""
    found = set(outcomes)
    if {"holds", "fails"} <= found:
        return "depends"
    return "unclear" if "unclear" in found else found.pop()


def judge(store: ResultStore, config: str, presentation: Presentation, narrowest: bool = True) -> list[Verdict]:
    """The verdicts on the claims of the study in the folder `config`.

    Without `narrowest`, which changes no verdict, each interval stays as it was at the look that decided.
    """
    table = presentation.table
    verdicts = []
    for stated in presentation.claims:
        for claim in _cells(stated, store, config, table):
            questions = list(_questions(claim, store, config, table))
            changed = any(store.is_changed(study, claim, config) for study in studies_read(claim, config))
            verdicts.append(Verdict(config, claim, judge_readings(questions, narrowest), changed))
    return verdicts


def studies_read(claim: Claim, home: str) -> Iterator[str]:
    """The studies that a claim of the study `home` reads."""
    for condition in claim.conditions:
        yield from condition.configs or [home]
        yield from (other.config for other in (condition.over, condition.minus) if other and other.config)


class OpenReading(NamedTuple):
    """A reading that is still to be judged."""

    names: tuple[str, ...]
    parts: list[tuple[Condition, list[Comparison]]]
    obstacle: str = ""


def _questions(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> Iterator[OpenReading]:
    """The comparisons of each of the claim's readings. One with `additions` is read without them, and with them."""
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
    """Judge all readings of one claim. If that gives "depends", judge them again with the risk of holding shared."""
    distinct = {c.identity: c for question in questions for _, found in question.parts for c in found}
    limit_count = sum(math.isfinite(limit) for c in distinct.values() for limit in (c.least, c.most))
    for reading_count in (1, len(questions)):
        judged = {key: weigh(comparison, limit_count, reading_count, narrowest) for key, comparison in distinct.items()}
        readings = [
            JudgedReading(
                names, [(condition, [judged[c.identity] for c in found]) for condition, found in parts], obstacle
            )
            for names, parts, obstacle in questions
        ]
        if overall(reading.outcome for reading in readings) != "depends":
            break
    return readings


def weigh(
    comparison: Comparison, limit_count: int, reading_count: int = 1, narrowest: bool = False
) -> JudgedComparison:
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
        lower = max(low, _lower_end(comparison, look, holding, failing))
        upper = min(high, _upper_end(comparison, look, holding, failing))
        if lower <= upper:
            low, high = lower, upper
            outcome = _outcome(comparison, low, high)
    if comparison.doubt and outcome != comparison.despite_doubt:
        outcome = "unclear"
    return JudgedComparison(comparison, outcome, low, high, final)


def _lower_end(comparison: Comparison, look: int, holding: float, failing: float) -> float:
    """The interval's lower end. It shows failure by lying above `most`, and helps to hold by lying above `least`.

    Each of the two conclusions is drawn at its own risk.
    """
    for_failing = comparison.quantity.bound(LOW, failing, look)
    if for_failing > comparison.most or not math.isfinite(comparison.least):
        return for_failing
    for_holding = comparison.quantity.bound(LOW, holding, look)
    return min(for_holding, comparison.most)  # at this looser risk it must not show failure


def _upper_end(comparison: Comparison, look: int, holding: float, failing: float) -> float:
    """The interval's upper end. It shows failure by lying below `least`, and helps to hold by lying below `most`.

    Each of the two conclusions is drawn at its own risk.
    """
    for_failing = comparison.quantity.bound(HIGH, failing, look)
    if for_failing < comparison.least or not math.isfinite(comparison.most):
        return for_failing
    for_holding = comparison.quantity.bound(HIGH, holding, look)
    return max(for_holding, comparison.least)  # at this looser risk it must not show failure


def _outcome(comparison: Comparison, low: float, high: float) -> Outcome:
    """What an interval from `low` to `high` says of the range that the comparison allows."""
    if high < comparison.least or low > comparison.most:
        return "fails"
    return "holds" if comparison.least <= low and high <= comparison.most else "unclear"


def _cells(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> Iterator[Claim]:
    """The claim itself, or one claim for each published cell if it is a `near` without a value."""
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
