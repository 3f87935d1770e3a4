"""From a claim's condition to its comparisons: quantities, each with the range that it should lie in."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sbbp_cli.base.settings.claims import Baseline, Condition
from sbbp_cli.base.settings.measures import AXES, Measure
from sbbp_cli.base.settings.presentation import TableKeys
from sbbp_cli.report.folder.comparability import handicap, obstacle, unequal_problems
from sbbp_cli.report.folder.reading import case_name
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
    despite_doubt: str = ""  # the outcome that stands all the same, if any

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
            builder = _Builder(condition, store, config, case, measure, place)
            built = builder.published(table) if condition.kind == "published" else builder.build()
            for comparison in built:
                yield _with_doubt(comparison, condition, store, measure)


def _with_doubt(comparison: Comparison, condition: Condition, store: ResultStore, measure: str) -> Comparison:
    """The comparison, with the reason why its runs may not be compared, or why one side is at a disadvantage."""
    compared = [store.series(runs) for runs in dict.fromkeys(sample.runs for sample in comparison.quantity.samples)]
    reason = obstacle(compared, measure) or unequal_problems(compared)
    if reason:
        return replace(comparison, doubt=reason)
    if measure in AXES and any(
        series.how.goals is not None and series.goals.keys() <= {"change"} for series in compared
    ):
        return replace(comparison, doubt="These runs have no level to reach, so they have no cost. Set `stop.error`.")
    if condition.statistic == "max" and len(comparison.quantity.samples) > 1:
        return replace(comparison, doubt="Trials cannot show which worst case is larger. Test each against a number.")
    pairs = itertools.permutations(compared, 2)
    burdens = {one: reason for one, other in pairs if (reason := handicap(one, other, measure))}
    if not burdens:
        return comparison
    comparison = replace(comparison, doubt=next(iter(burdens.values())))
    if condition.kind != "ordering" or condition.over or condition.minus or len(burdens) > 1:
        return comparison
    # A method that wins despite its handicap has won. An ordering's ratio is the larger value over the smaller.
    is_higher_better = compared[0].kind(Measure.parse(measure).quantity).higher_is_better
    claimed_better = compared[0] if is_higher_better else compared[1]
    return replace(comparison, despite_doubt="holds" if claimed_better in burdens else "fails")


@dataclass(frozen=True)
class _Builder:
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
        name = method
        quantity: Quantity = self.sample(method)
        for other, sign in ((self.condition.minus, "−"), (self.condition.over, "÷")):
            if other:
                rivals = other.methods[self.labels.index(method)] if other.methods else [method]
                options = [_contrast(quantity, self.sample(rival, other=other), sign == "÷") for rival in rivals]
                quantity = smallest(options)
                whose = f"the largest of {'; '.join(rivals)}" if len(rivals) > 1 else rivals[0]
                theirs = " in ".join(filter(None, [whose if other.methods else "itself", other.case, other.config]))
                name = f"({name} {sign} {theirs})"
        return name, quantity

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
        above, numerator = self.measured(first)
        below, denominator = self.measured(second)
        over = self.condition.over
        if (
            over
            and (over.config or over.case)
            and isinstance(numerator, Contrast)
            and isinstance(denominator, Contrast)
        ):
            # (a/b) ÷ (c/d) = (a/c) ÷ (b/d), in which each inner ratio is of runs on the same instances.
            tops, bottoms = (numerator.first, denominator.first), (numerator.second, denominator.second)
            numerator, denominator = Contrast(*tops), Contrast(*bottoms)

        return Comparison(self.where, f"{above} ÷ {below}", _contrast(numerator, denominator), least, most)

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
                return self.share(method, math.inf, 0.0, 0.5)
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
        rows = {row.method: row.of(self.measure) for row in table.published} if table else {}
        column = self.store.cases(self.config).index(self.case)
        for method in self.labels:
            if table and column < len(rows.get(method, [])):
                least, most = typical_shares(table.trials, RISK / sum(map(len, rows.values())))
                value = rows[method][column]
                yield self.share(method, value or math.inf, least if value else 0.0, most)

    def share(self, method: str, value: float, least: float, most: float) -> Comparison:
        """The share of our trials below a published value. Below a dash, which is ∞, are those that converged."""
        sample = self.sample(method)
        even = np.arange(len(sample.low)) % 2 == 0  # half of the trials that equal the value count as below it
        low, high = ((side < value) | ((side == value) & even) for side in (sample.high, sample.low))
        if value == math.inf:
            low = high = np.isfinite(sample.high)
        below = replace(sample, statistic="share", low=low.astype(float), high=high.astype(float))

        name = f"share of {method}'s trials " + ("that converge" if value == math.inf else f"below {number(value)}")
        return Comparison(f"{self.place}, {self.measure}", name, below, least or -math.inf, most)


def _contrast(first: Quantity, second: Quantity, is_ratio: bool = True) -> Quantity:
    """The ratio or the rise of two quantities. It refuses negative values, and takes an unknown one to be at least
    0.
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
    """A number for a sentence: whole from 100 on, and else to three digits."""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "−∞"}.get(value, "unknown")
    return str(math.floor(value + 0.5)) if 100 <= value < 1e6 else f"{value:.3g}"
