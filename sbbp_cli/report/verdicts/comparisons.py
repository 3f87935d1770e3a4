"""From a claim's condition to its comparisons: quantities, each with the range that it should lie in."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sbbp_cli.base.settings.claims import Baseline, Condition
from sbbp_cli.base.settings.measures import AXES, Measure
from sbbp_cli.base.settings.presentation import TableKeys
from sbbp_cli.report.verdicts.confidence import RISK, typical_shares
from sbbp_cli.report.verdicts.samples import (
    Contrast,
    Quantity,
    ResultStore,
    Runs,
    Sample,
    Unavailable,
    contrast,
    smallest,
)
from sbbp_cli.store.folder import case_name
from sbbp_cli.store.series.comparability import handicap, is_timed, obstacle, unequal_problems
from sbbp_cli.store.series.series import Flags, Series
from sbbp_cli.store.series.timing import TIMED_APART, in_turn

FEWEST_IN_TURN = 6  # fewer trials cannot separate two medians


@dataclass(frozen=True, eq=False)
class Comparison:
    """A quantity, and the range from `least` to `most` in which a claim says that it lies."""

    where: str
    name: str  # the quantity as a formula
    quantity: Quantity
    least: float
    most: float
    allows_tie: bool = False  # an ordering that lets its pair be the wrong way round, down to `least`
    doubt: str = ""  # why the measurement could mislead
    safe_outcome: str = ""  # the one outcome, if any, that the doubt cannot have caused
    in_turn: Flags | None = None  # if it compares times: the trials that one command ran all its series on

    def withholds(self, outcome: str) -> bool:
        """Whether its doubt could have caused this outcome, which must then not be given."""
        return bool(self.doubt) and outcome != self.safe_outcome

    def involves(self, methods: list[str]) -> bool:
        """Whether it rests on the runs of one of these methods."""
        return any(sample.runs.method in methods for sample in self.quantity.samples)

    @property
    def identity(self) -> tuple[str, str, float, float]:
        """What is equal for the same comparison under two readings."""
        return self.where, self.name, self.least, self.most


def comparisons(condition: Condition, store: ResultStore, home: str, table: TableKeys | None) -> Iterator[Comparison]:
    """All that a condition of a claim in the study `home` asks for, in each of its studies, cases and measures."""
    for config in condition.configs or [home]:
        for case, measure in itertools.product(condition.cases or store.cases(config), condition.measure):
            place = f"{config}, {case_name(case)}" if condition.configs else case_name(case)
            builder = _Comparer(condition, store, config, case, measure, place)
            built = builder.published(table) if condition.kind == "published" else builder.build()
            for comparison in built:
                yield _with_doubt(comparison, condition, store, measure)


def _with_doubt(comparison: Comparison, condition: Condition, store: ResultStore, measure: str) -> Comparison:
    """The comparison, with the reason why its runs may not be compared, or why one side is at a disadvantage."""
    compared = [store.series(runs) for runs in dict.fromkeys(sample.runs for sample in comparison.quantity.samples)]
    reason = obstacle(compared, measure) or unequal_problems(compared)
    if reason:
        return replace(comparison, doubt=reason)
    if len(compared) > 1 and is_timed(compared, measure):
        together = in_turn(compared)
        comparison = replace(comparison, in_turn=together)
        if not together.all() and together.sum() < FEWEST_IN_TURN:
            return replace(comparison, doubt=TIMED_APART)
        comparison = replace(comparison, quantity=comparison.quantity.only(together))
    if measure in AXES and any(map(_has_no_level, compared)):
        return replace(comparison, doubt="These runs have no level to reach, so they have no cost. Set `stop.error`.")
    if condition.statistic == "max" and len(comparison.quantity.samples) > 1:
        return replace(comparison, doubt="Trials cannot show which worst case is larger. Test each against a number.")
    return _with_handicap(comparison, condition, compared, measure)


def _has_no_level(series: Series) -> bool:
    """Whether it is known that only a budget, or x ceasing to change, could end the series' runs."""
    return series.how.goals is not None and series.goals.keys() <= {"change"}


def _with_handicap(comparison: Comparison, condition: Condition, compared: list[Series], measure: str) -> Comparison:
    """The comparison with a doubt, if one of its series had a handicap. A method that wins despite one has won."""
    handicaps = {}
    for series, other in itertools.permutations(compared, 2):
        reason = handicap(series, other, measure)
        if reason:
            handicaps[series] = reason
    if not handicaps:
        return comparison
    comparison = replace(comparison, doubt=next(iter(handicaps.values())))
    is_plain_ordering = condition.kind == "ordering" and not (condition.over or condition.minus)
    if not is_plain_ordering or len(handicaps) > 1:
        return comparison

    claimed_larger, claimed_smaller = compared  # an ordering's quantity is the ratio of these two
    claimed_better = claimed_smaller
    if claimed_larger.kind(Measure.parse(measure).quantity).higher_is_better:
        claimed_better = claimed_larger
    return replace(comparison, safe_outcome="holds" if claimed_better in handicaps else "fails")


@dataclass(frozen=True)
class _Comparer:
    """Makes a condition's comparisons for one case and one measure."""

    condition: Condition
    store: ResultStore
    config: str
    case: str
    measure: str
    place: str

    @property
    def labels(self) -> list[str]:
        return self.condition.labels or self.store.methods(self.config, self.case)

    @property
    def where(self) -> str:
        """The words that place a comparison in the report, such as "400×100, median iterations"."""
        statistic = self.condition.statistic or "median"
        measure = self.measure if statistic == "paired" else f"{statistic} {self.measure}"
        return ", ".join(filter(None, [self.place, measure, self.condition.what]))

    def sample(self, method: str, measure: str | None = None, other: Baseline | None = None) -> Sample:
        """A method's values of a measure, by default this one. `other` may name another study or case."""
        other = other or Baseline()
        runs = Runs(other.config or self.config, other.case or self.case, method)
        return self.store.sample(runs, measure or self.measure, self.condition.statistic or "median")

    def measured(self, method: str) -> tuple[str, Quantity]:
        """A method's quantity with its name: its measure, less `minus` and divided by `over` where those are given."""
        minus = self.condition.minus
        over = self.condition.over
        name = method
        quantity: Quantity = self.sample(method)
        if minus:
            theirs, quantity = self.against(minus, method, quantity, is_ratio=False)
            name = f"({name} − {theirs})"
        if over:
            theirs, quantity = self.against(over, method, quantity, is_ratio=True)
            name = f"({name} ÷ {theirs})"
        return name, quantity

    def against(self, baseline: Baseline, method: str, quantity: Quantity, is_ratio: bool) -> tuple[str, Quantity]:
        """The name of a method's baseline, and the ratio of its `quantity` to that baseline, or its rise above it.

        If the baseline lists several methods, the largest counts, which gives the smallest ratio or rise.
        """
        rivals = [method]
        whose = "itself"
        if baseline.methods:
            rivals = baseline.methods[self.labels.index(method)]
            whose = rivals[0] if len(rivals) == 1 else f"the largest of {'; '.join(rivals)}"
        name = " in ".join(filter(None, [whose, baseline.case, baseline.config]))
        return name, smallest([_contrast(quantity, self.sample(rival, other=baseline), is_ratio) for rival in rivals])

    def build(self) -> Iterator[Comparison]:
        """The comparisons of any kind of condition but `published`."""
        condition = self.condition
        factor = self.condition.factor or 1.0
        if condition.kind == "ordering":
            # Without `tie` it is strict: equal values are no ordering.
            least = factor / condition.tie if condition.tie else math.nextafter(factor, math.inf)
            for smaller, larger in itertools.pairwise(condition.methods):
                for first, second in itertools.product(smaller, larger):
                    pair = self.pair(second, first, least, math.inf)
                    yield replace(pair, allows_tie=least < 1)
        elif condition.kind == "within":
            for first, second in itertools.combinations(self.labels, 2):
                yield self.pair(first, second, 1 / factor, factor)
        else:
            yield from map(self.single, self.labels)

    def pair(self, first: str, second: str, least: float, most: float) -> Comparison:
        """The ratio of the first method's quantity to the second's, with the range that it should lie in."""
        first_name, numerator = self.measured(first)
        second_name, denominator = self.measured(second)
        over = self.condition.over
        is_over_other_instances = bool(over and (over.config or over.case))
        if is_over_other_instances and isinstance(numerator, Contrast) and isinstance(denominator, Contrast):
            # (a/b) ÷ (c/d) = (a/c) ÷ (b/d), in which each inner ratio is of runs on the same instances.
            a, b = numerator.first, numerator.second
            c, d = denominator.first, denominator.second
            numerator, denominator = Contrast(a, c), Contrast(b, d)
        return Comparison(self.where, f"{first_name} ÷ {second_name}", _contrast(numerator, denominator), least, most)

    def single(self, method: str) -> Comparison:
        """One method's quantity, with the range that a `near`, `below` or `above` allows it."""
        condition = self.condition
        factor = self.condition.factor or 1.0
        name, quantity = self.measured(method)
        bound = condition.bound
        if condition.kind == "near":
            if condition.value is None:
                raise Unavailable("The claim has no value to be near.")
            if condition.value == math.inf:
                return self.share(method, math.inf, -math.inf, 0.5)
            least, most = condition.value / factor, condition.value * factor
        else:
            if isinstance(bound, str):
                name = f"{name} ÷ {bound}"
                quantity = _contrast(quantity, self.sample(method, bound))
            limit = factor * (bound if isinstance(bound, float) else 1.0)
            if condition.minus and condition.kind == "above" and limit <= 0:
                raise Unavailable("`minus` gives a rise, which is never negative. Use an `ordering`.")
            least, most = (-math.inf, limit) if condition.kind == "below" else (limit, math.inf)

        return Comparison(self.where, name, quantity, least, most)

    def published(self, table: TableKeys | None) -> Iterator[Comparison]:
        """For each published entry: could it be the median of `table.trials` of our trials?

        The ranges are so wide that true entries all pass, except with probability RISK.
        """
        cases = self.store.cases(self.config)
        if self.case not in cases:
            raise Unavailable(f"{self.config} has no case {self.case}; check the claim's `cases`.")
        if table is None:
            return
        rows = {row.method: row.of(self.measure) for row in table.published}
        column = cases.index(self.case)
        for method in self.labels:
            if column >= len(rows.get(method, [])):
                continue
            least, most = typical_shares(table.trials, RISK / sum(map(len, rows.values())))
            value = rows[method][column]
            if value:
                yield self.share(method, value, least, most)
            else:  # a dash fits however few of our trials converge
                yield self.share(method, math.inf, -math.inf, most)

    def share(self, method: str, value: float, least: float, most: float) -> Comparison:
        """The share of our trials below a published value. Below a dash, which is ∞, are those that converged."""
        sample = self.sample(method)
        if value == math.inf:
            surely = possibly = np.isfinite(sample.high)
            name = f"share of {method}'s trials that converge"
        else:
            is_even = np.arange(len(sample.low)) % 2 == 0  # so half of the trials that equal the value count
            surely = (sample.high < value) | ((sample.high == value) & is_even)
            possibly = (sample.low < value) | ((sample.low == value) & is_even)
            name = f"share of {method}'s trials below {number(value)}"
        below = replace(sample, statistic="share", low=surely.astype(float), high=possibly.astype(float))
        return Comparison(f"{self.place}, {self.measure}", name, below, least, most)


def _contrast(first: Quantity, second: Quantity, is_ratio: bool = True) -> Quantity:
    """The ratio or the rise of two quantities.

    It raises Unavailable for negative values, and takes an unknown value to be at least 0.
    """
    for sample in (*first.samples, *second.samples):
        if ((sample.low < 0) & np.isfinite(sample.low)).any():
            raise Unavailable(f"{sample.runs.method} has negative values, which have no ratio; use `below` or `above`.")
    return contrast(_at_least_zero(first), _at_least_zero(second), is_ratio)


def _at_least_zero(quantity: Quantity) -> Quantity:
    if isinstance(quantity, Sample):
        return replace(quantity, low=np.maximum(quantity.low, 0.0), high=np.maximum(quantity.high, 0.0))
    return quantity


def number(value: float) -> str:
    """A number for a sentence: whole from 100 up to a million, and else to three digits."""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "−∞"}.get(value, "unknown")
    return str(math.floor(value + 0.5)) if 100 <= value < 1e6 else f"{value:.3g}"
