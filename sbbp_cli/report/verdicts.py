"""Verdicts on claims, from trials.csv.

A claim is a set of comparisons, each a statistic or a ratio of two, with a range that it should lie in. A
comparison holds if its 95% bootstrap interval lies inside the range, fails if it lies outside, and is otherwise
unclear. Methods of one case are resampled in pairs, since they ran on the same instances. A claim fails if any
comparison does, and holds only if all do.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sbbp_cli.errors import InputError
from sbbp_cli.folder.measures import AXES
from sbbp_cli.folder.presentation import Baseline, Claim, Presentation
from sbbp_cli.folder.results import Results
from sbbp_cli.folder.statistics import Array, estimate, interval, resample
from sbbp_cli.report.text import case_name

VERDICTS = ("holds", "unclear", "fails")  # from best to worst
FEWEST_TRIALS = 6  # the fewest for which any 95% interval for a median exists


class Verdict(NamedTuple):
    config: str
    claim: str
    verdict: str
    evidence: str
    source: str


class Unavailable(Exception):
    """The stored results cannot answer a claim."""


@dataclass(frozen=True)
class Quantity:
    name: str
    value: float
    resampled: Array

    def __truediv__(self, other: "Quantity") -> "Quantity":
        with np.errstate(divide="ignore", invalid="ignore"):
            value = float(np.divide(self.value, other.value))
            return Quantity(f"{self.name} ÷ {other.name}", value, self.resampled / other.resampled)

    @property
    def interval(self) -> tuple[float, float]:
        """A ratio of two zeros or two infinities could be anything."""
        unknown = np.isnan(self.resampled)
        low, _ = interval(np.where(unknown, 0.0, self.resampled))
        _, high = interval(np.where(unknown, np.inf, self.resampled))
        return low, high


class Comparison(NamedTuple):
    where: str
    quantity: Quantity
    least: float
    most: float

    @property
    def verdict(self) -> str:
        low, high = self.quantity.interval
        if self.least <= low and high <= self.most:
            return "holds"
        return "fails" if high < self.least or low > self.most else "unclear"

    @property
    def slack(self) -> float:
        """How far inside the range the estimate lies, as a factor."""
        value = np.float64(self.quantity.value)
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(np.fmin(value / self.least, self.most / value), nan=1.0))

    def __str__(self) -> str:
        low, high = map(_number, self.quantity.interval)
        if self.least > 0 and self.most < math.inf:
            wanted = f"{_number(self.least)} to {_number(self.most)}"
        elif self.least == math.inf:
            wanted = "∞ (no convergence)"
        else:
            wanted = f"at least {_number(self.least)}" if self.least > 0 else f"at most {_number(self.most)}"
        return f"{self.where}: {self.quantity.name} = {_number(self.quantity.value)} [{low}, {high}], claimed {wanted}"


def _number(value: float) -> str:
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞"
    return str(math.floor(value + 0.5)) if 100 <= value < 1e6 else f"{value:.3g}"


def judge(results: Results, presentation: Presentation) -> Iterator[Verdict]:
    for claim in presentation.claims:
        for part in _cells(claim, results, presentation):
            try:
                verdict, evidence = _weigh(list(_comparisons(part, results)))
            except Unavailable as reason:
                verdict, evidence = "unclear", str(reason)
            yield Verdict(results.name, part.says, verdict, evidence, part.source)


def _cells(claim: Claim, results: Results, presentation: Presentation) -> Iterator[Claim]:
    """`near` without a value stands for one claim about each published cell."""
    if claim.kind != "near" or claim.value is not None or presentation.table is None:
        yield claim
        return
    cases = list(results.summary.case.unique())
    for row in presentation.table.published:
        values = getattr(row, claim.measure[0], [])
        for case, value in zip(cases, values, strict=False):
            if row.method in (claim.labels or [row.method]) and case in (claim.cases or cases):
                printed = "no convergence" if value is None else f"{value:g}"
                says = f"{claim.says}: {row.method}, {case_name(case)}, {printed}"
                changes = {"says": says, "methods": [[row.method]], "cases": [case], "value": value or math.inf}
                yield claim.model_copy(update=changes)


def _weigh(comparisons: list[Comparison]) -> tuple[str, str]:
    if not comparisons:
        raise Unavailable("the claim names nothing that was run together")
    verdicts = [comparison.verdict for comparison in comparisons]
    worst = max(verdicts, key=VERDICTS.index)
    telling = min(
        (c for c, verdict in zip(comparisons, verdicts, strict=True) if verdict == worst), key=lambda c: c.slack
    )
    if len(comparisons) == 1:
        return worst, f"{telling}."
    count = f"{verdicts.count('holds')} of {len(verdicts)} comparisons hold"
    return worst, f"{count}. {'Closest' if worst == 'holds' else 'Worst'}: {telling}."


def _comparisons(claim: Claim, results: Results) -> Iterator[Comparison]:
    summary = results.summary
    for case, measure in itertools.product(claim.cases or summary.case.unique(), claim.measure):
        tiers = claim.methods or [list(summary.method[summary.case == case])]
        labels = [label for tier in tiers for label in tier]
        values = {label: _quantity(results, case, label, measure, claim.statistic) for label in labels}
        if claim.over:
            for label, other in zip(labels, claim.over.methods or labels, strict=True):
                ratio = values[label] / _baseline(claim.over, results, case, other, measure, claim.statistic)
                values[label] = Quantity(f"({ratio.name})", ratio.value, ratio.resampled)

        where, factor = f"{case_name(case)}, {claim.statistic} {measure}", claim.factor or 1.0
        if claim.kind == "ordering":  # strict: a tie is no ordering
            for smaller, larger in itertools.pairwise(tiers):
                for first, second in itertools.product(smaller, larger):
                    yield Comparison(where, values[second] / values[first], math.nextafter(factor, math.inf), math.inf)
        elif claim.kind == "within":
            for first, second in itertools.combinations(labels, 2):
                yield Comparison(where, values[first] / values[second], 1 / factor, factor)
        else:
            for label in labels:
                yield _against_value(claim, where, values[label], results, case, label)


def _against_value(claim: Claim, where: str, quantity: Quantity, results: Results, case: str, label: str) -> Comparison:
    if claim.kind == "near":
        if claim.value is None or claim.factor is None:
            raise Unavailable("the claim has no value to be near")
        return Comparison(where, quantity, claim.value / claim.factor, claim.value * claim.factor)
    bound = claim.bound
    if isinstance(bound, str):
        other = _quantity(results, case, label, bound, claim.statistic)
        quantity, bound = quantity / Quantity(bound, other.value, other.resampled), 1.0
    assert bound is not None
    bound *= claim.factor or 1.0
    return Comparison(where, quantity, *((0.0, bound) if claim.kind == "below" else (bound, math.inf)))


def _baseline(over: Baseline, results: Results, case: str, method: str, measure: str, statistic: str) -> Quantity:
    try:
        other = Results(results.folder.parent / over.config) if over.config else results
    except InputError:
        raise Unavailable(f"it needs the results of {over.config} beside these") from None
    paired = over.config in (None, results.name) and over.case in (None, case)
    found = _quantity(other, over.case or case, method, measure, statistic, stream=0 if paired else 1)
    name = " in ".join(filter(None, [method if over.methods else "itself", over.case, over.config]))
    return Quantity(name, found.value, found.resampled)


def _quantity(results: Results, case: str, method: str, measure: str, statistic: str, stream: int = 0) -> Quantity:
    trials = results.trials
    runs = trials[(trials.case == case) & (trials.method == method)].sort_values("trial")
    if measure not in runs or runs.empty:
        raise Unavailable(f"{results.name} has no `{measure}` for {method} on {case}; add it to `measures` and rerun")
    if runs[measure].isna().any():
        raise Unavailable(
            f"{results.name} did not reach `{measure}` for {method} on {case}; run it with a budget that does"
        )
    if len(runs) < FEWEST_TRIALS:
        raise Unavailable(f"{len(runs)} trial(s) give no interval; run at least {FEWEST_TRIALS}")
    values = runs[measure].to_numpy(dtype=float)
    if measure in AXES:  # a run that did not converge would have needed more than any that did
        values = np.where(runs.status == "converged", values, np.inf)
    return Quantity(method, float(estimate(values, statistic)), resample(values, statistic, stream))
