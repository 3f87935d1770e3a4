"""Verdicts on comparisons, readings and claims.

A reading holds if all its comparisons are shown to, which needs no allowance for their number. It fails if any one is
shown to, so all of a claim's comparisons share the risk of that. Likewise one reading that holds is enough to make a
failing claim depend, so for that verdict the readings share the risk of holding.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from sbbp_cli.base.settings.claims import Claim, Condition
from sbbp_cli.base.settings.presentation import Presentation, TableKeys
from sbbp_cli.report.verdicts.comparisons import Comparison, comparisons
from sbbp_cli.report.verdicts.confidence import last_look, risk_at, trials_at
from sbbp_cli.report.verdicts.samples import HIGH, LOW, ResultStore, Sample, Unavailable
from sbbp_cli.store.folder import case_name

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
        """The fewest trials of any of the series that it rests on. Of times, only those that were taken in turn."""
        if self.comparison.in_turn is not None and self.comparison.in_turn.any():
            return int(self.comparison.in_turn.sum())
        return min(len(sample.low) for sample in self.comparison.quantity.samples)

    @cached_property
    def estimates(self) -> tuple[float, float]:
        """The quantity with all unknown values at their lowest, and at their highest."""
        return self.comparison.quantity.estimate(LOW), self.comparison.quantity.estimate(HIGH)

    @property
    def is_beyond_more_trials(self) -> bool:
        """Whether no number of trials would decide it: too many values are unknown, or the measurement is in doubt."""
        low, high = self.estimates
        with_endless_trials = _outcome(self.comparison, low, high)
        if self.comparison.withholds(with_endless_trials):
            return True
        return low < high and with_endless_trials == "unclear"

    @property
    def is_tie(self) -> bool:
        """Whether an ordering holds only because its `tie` allows the pair to be about equal."""
        if not self.comparison.allows_tie:
            return False
        is_order_shown = self.low > 1
        is_about_equal = self.estimates[0] < 1 / self.comparison.least
        return is_about_equal and not is_order_shown

    @property
    def slack(self) -> float:
        """The factor by which the estimate is clear of the claim's nearer limit; below 1 if it is beyond that limit.

        A limit that is not positive has no such factor, and is passed over.
        """
        low, high = self.estimates
        slack = math.inf
        if self.comparison.least > 0:
            slack = low / self.comparison.least
        if self.comparison.most < math.inf and high > 0:
            slack = min(slack, self.comparison.most / high)
        return slack

    @property
    def lean(self) -> float:
        """How near it is to a verdict: the logarithm of `slack`, in widths of the confidence interval.

        It is positive if the comparison is likely to hold, and negative if it is likely to fail.
        """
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
        """It fails if any comparison does, and holds if all of them could be judged and hold."""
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
        if self.obstacle:
            return self.obstacle
        for each in self.judged:
            if each.outcome == "unclear" and each.is_beyond_more_trials and each.comparison.doubt:
                return each.comparison.doubt
        return ""

    @property
    def rests_on_tie(self) -> bool:
        return self.outcome == "holds" and any(each.is_tie for each in self.judged)

    @property
    def failures(self) -> list[JudgedComparison]:
        return [each for each in self.judged if each.outcome == "fails"]

    @cached_property
    def undecided(self) -> list[JudgedComparison]:
        """The unclear comparisons that more trials could decide, the likeliest to fail first."""
        found = [each for each in self.judged if each.outcome == "unclear" and not each.is_beyond_more_trials]
        return sorted(found, key=lambda each: each.lean)

    @property
    def decisive(self) -> JudgedComparison | None:
        """The comparison that is closest to failing, among those that gave the outcome.

        Where all hold, side conditions of another kind than the claim's own are passed over.
        """
        deciding = []
        for condition, judged in self.parts:
            own_condition, _ = self.parts[0]
            if self.outcome != "holds" or condition.kind == own_condition.kind:
                deciding += [each for each in judged if each.outcome == self.outcome]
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
        """A verdict on each named part of the claim's sentence, under the readings that have that part.

        A reading of which something could not be judged stays unclear for every part.
        """
        readings: dict[str, list[JudgedReading]] = {}
        for reading in self.readings:
            for name in dict.fromkeys(condition.clause for condition, _ in reading.parts):
                if name:
                    parts = [(condition, judged) for condition, judged in reading.parts if condition.clause == name]
                    readings.setdefault(name, []).append(replace(reading, parts=parts))
        return {name: replace(self, readings=found) for name, found in readings.items()}

    def wanted(self) -> Iterator[tuple[Sample, int]]:
        """Where further trials would decide an unclear verdict soonest: each sample, with its next number of trials."""
        if self.outcome != "unclear":
            return
        for reading in self._worth_more_trials():
            undecided = reading.undecided
            if undecided[0].lean < 0:  # one failure is enough, whereas holding takes all of them
                undecided = undecided[:1]
            for judged in undecided:
                for sample in judged.comparison.quantity.samples:
                    yield sample, trials_at(judged.look + 1, sample.own)

    def _worth_more_trials(self) -> list[JudgedReading]:
        """The unclear readings that must be decided before the claim is."""
        unclear = [reading for reading in self.readings if reading.outcome == "unclear" and reading.undecided]
        unclear.sort(key=lambda reading: reading.undecided[0].lean)
        # Each of these lists has its likeliest reading first.
        may_fail = [reading for reading in unclear if reading.undecided[0].lean < 0]
        may_hold = [reading for reading in reversed(unclear) if reading.undecided[0].lean >= 0 and not reading.obstacle]

        outcomes = {reading.outcome for reading in self.readings}
        may_depend = (may_hold or "holds" in outcomes) and (may_fail or "fails" in outcomes)
        if not may_depend:
            return [*may_hold, *may_fail]
        needed = []  # one reading that holds and one that fails are enough
        if "holds" not in outcomes:
            needed.append(may_hold[0])
        if "fails" not in outcomes:
            needed.append(may_fail[0])
        return needed


def overall(outcomes: Iterable[Outcome]) -> str:
    """A claim's outcome from those of its readings. While more trials could bring them all to agree, it is unclear."""
    found = set(outcomes)
    if {"holds", "fails"} <= found:
        return "depends"
    if "unclear" in found:
        return "unclear"
    return found.pop()


def judge(store: ResultStore, config: str, presentation: Presentation, narrowest: bool = True) -> list[Verdict]:
    """The verdicts on the claims of the study in the folder `config`.

    Without `narrowest`, which changes no verdict, each interval stays as it was at the look that decided.
    """
    table = presentation.table
    verdicts = []
    for stated in presentation.claims:
        for claim in _cells(stated, store, config, table):
            readings = list(_open_readings(claim, store, config, table))
            changed = any(store.is_changed(study, claim, config) for study in studies_read(claim, config))
            verdicts.append(Verdict(config, claim, judge_readings(readings, narrowest), changed))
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


def _open_readings(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> Iterator[OpenReading]:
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
            original = []
            for condition, found in parts:
                original.append((condition, [each for each in found if not each.involves(claim.additions)]))
            if any(found for _, found in original):
                yield OpenReading(names, original, obstacle)
            names = (*names, claim.with_additions)
        yield OpenReading(names, parts, obstacle)


def judge_readings(readings: list[OpenReading], narrowest: bool = False) -> list[JudgedReading]:
    """Judge all readings of one claim. If that gives "depends", judge them again with the risk of holding shared."""
    judged = _judge_at(readings, ways_to_hold=1, narrowest=narrowest)
    if overall(reading.outcome for reading in judged) == "depends":
        return _judge_at(readings, ways_to_hold=len(readings), narrowest=narrowest)
    return judged


def _judge_at(readings: list[OpenReading], ways_to_hold: int, narrowest: bool) -> list[JudgedReading]:
    """The readings with each comparison judged. One that several readings share is judged, and counted, once."""
    distinct: dict[object, Comparison] = {}
    for reading in readings:
        for _, found in reading.parts:
            distinct |= {comparison.identity: comparison for comparison in found}
    ways_to_fail = sum(math.isfinite(each.least) + math.isfinite(each.most) for each in distinct.values())
    weighed = {key: weigh(comparison, ways_to_fail, ways_to_hold, narrowest) for key, comparison in distinct.items()}

    judged = []
    for reading in readings:
        parts = [(condition, [weighed[each.identity] for each in found]) for condition, found in reading.parts]
        judged.append(JudgedReading(reading.names, parts, reading.obstacle))
    return judged


def weigh(
    comparison: Comparison, ways_to_fail: int, ways_to_hold: int = 1, narrowest: bool = False
) -> JudgedComparison:
    """Judge one comparison by its confidence interval, which each look at more trials makes narrower.

    The first look that decides it stands. The risk of a wrong "fails" is split evenly among `ways_to_fail`, and that
    of a wrong "holds" among `ways_to_hold`. With `narrowest`, the later looks still narrow the interval.
    """
    final = min(last_look(len(sample.low), sample.own) for sample in comparison.quantity.samples)
    low, high = -math.inf, math.inf
    outcome: Outcome = "unclear"
    for look in range(final + 1):
        if outcome != "unclear" and not narrowest:
            break
        risk_of_holding = risk_at(look) / ways_to_hold
        risk_of_failing = risk_at(look) / max(ways_to_fail, 1)
        lower = max(low, _lower_end(comparison, look, risk_of_holding, risk_of_failing))
        upper = min(high, _upper_end(comparison, look, risk_of_holding, risk_of_failing))
        if lower <= upper:  # otherwise this look contradicts the earlier ones, which stand
            low, high = lower, upper
            outcome = _outcome(comparison, low, high)
    if comparison.withholds(outcome):
        outcome = "unclear"
    return JudgedComparison(comparison, outcome, low, high, final)


def _lower_end(comparison: Comparison, look: int, risk_of_holding: float, risk_of_failing: float) -> float:
    """The interval's lower end. It shows failure by lying above `most`, and helps to hold by lying above `least`.

    Each of the two conclusions is drawn at its own risk.
    """
    for_failing = comparison.quantity.bound(LOW, risk_of_failing, look)
    if for_failing > comparison.most or not math.isfinite(comparison.least):
        return for_failing
    for_holding = comparison.quantity.bound(LOW, risk_of_holding, look)
    return min(for_holding, comparison.most)  # at this looser risk it must not show failure


def _upper_end(comparison: Comparison, look: int, risk_of_holding: float, risk_of_failing: float) -> float:
    """The interval's upper end. It shows failure by lying below `least`, and helps to hold by lying below `most`.

    Each of the two conclusions is drawn at its own risk.
    """
    for_failing = comparison.quantity.bound(HIGH, risk_of_failing, look)
    if for_failing < comparison.least or not math.isfinite(comparison.most):
        return for_failing
    for_holding = comparison.quantity.bound(HIGH, risk_of_holding, look)
    return max(for_holding, comparison.least)  # at this looser risk it must not show failure


def _outcome(comparison: Comparison, low: float, high: float) -> Outcome:
    """What an interval from `low` to `high` says of the range that the comparison allows."""
    if high < comparison.least or low > comparison.most:
        return "fails"
    if comparison.least <= low and high <= comparison.most:
        return "holds"
    return "unclear"


def _cells(claim: Claim, store: ResultStore, config: str, table: TableKeys | None) -> list[Claim]:
    """One claim for each published cell, if the claim is a `near` without a value. Otherwise the claim itself.

    A `near` that matches no cell, or whose readings name other measures, stays as it is, and so will be unclear.
    """
    if claim.kind != "near" or claim.value is not None or table is None:
        return [claim]
    if any(reading.measure for group in claim.readings for reading in group):
        return [claim]
    cases = store.cases(config)
    cells = []
    for row in table.published:
        if claim.labels and row.method not in claim.labels:
            continue
        for measure in claim.measure:
            for case, value in zip(cases, row.of(measure), strict=False):
                if not claim.cases or case in claim.cases:
                    cells.append(_cell(claim, row.method, case, measure, value))
    return cells or [claim]


def _cell(claim: Claim, method: str, case: str, measure: str, value: float | None) -> Claim:
    """The claim about one published cell. A `value` of None is a dash, which stands for no convergence."""
    printed = "no convergence" if value is None else f"{value:g}"
    if len(claim.measure) > 1:
        printed += f" in {measure}"
    says = f"{claim.says}: {method}, {case_name(case)}, {printed}"
    keys = {"says": says, "methods": [[method]], "cases": [case], "measure": [measure], "value": value or math.inf}
    return claim.model_copy(update=keys)
