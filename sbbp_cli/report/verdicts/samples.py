"""What a claim compares: statistics of stored trials, and their ratios and differences, each with confidence bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

import numpy as np

from sbbp_cli.base.settings.claims import Claim, Statistic
from sbbp_cli.report.verdicts.confidence import mean_at_least, median_pairs, share_at_least, trials_at
from sbbp_cli.store.folder import ResultFolder, presentation_of, record
from sbbp_cli.store.series.series import Flags, Series, all_series
from sbbp_cli.store.series.statistics import Array, median, median_at_least
from sbbp_cli.store.series.values import comparable_values

Side = Literal["low", "high"]  # the two ends of an interval
LOW: Side = "low"
HIGH: Side = "high"
OPPOSITE = {LOW: HIGH, HIGH: LOW}
FEWEST_FOR_MAX = 59  # so many trials all miss the worst twentieth of the runs with probability below 5%


class Runs(NamedTuple):
    """The name of a series: its study, its case and its method."""

    config: str
    case: str
    method: str


class Quantity(Protocol):
    """A number that a claim is about."""

    def estimate(self, side: Side) -> float:
        """From all trials, with each unknown value at its lowest, or at its highest."""

    def bound(self, side: Side, risk: float, look: int) -> float:
        """A confidence bound from the trials of that look."""

    def only(self, trials: Flags) -> "Quantity":
        """The same quantity from just these of the first trials."""

    @property
    def samples(self) -> list["Sample"]: ...


@dataclass(frozen=True, eq=False)
class Sample:
    """A statistic of one method's trials. Each trial's value lies between `low` and `high`, which may be equal."""

    runs: Runs
    own: int  # the config's number of trials; any further ones were added to settle a claim
    statistic: Statistic | Literal["share"]
    low: Array
    high: Array
    measure: str = ""
    sources: tuple["Sample", ...] = ()  # those that it was computed from, trial by trial
    counted: Flags | None = None  # which of the first trials count, if not all trials do

    def only(self, trials: Flags) -> "Sample":
        return replace(self, counted=trials)

    @property
    def samples(self) -> list["Sample"]:
        return list(self.sources) or [self]

    def values(self, side: Side, look: int | None = None) -> Array:
        """The trials that count at this look, or else at the last, each at its lowest or at its highest."""
        values = self.low if side == LOW else self.high
        if look is not None:
            values = values[: trials_at(look, self.own)]
        if self.counted is None:
            return values
        return values[: len(self.counted)][self.counted[: len(values)]]

    def estimate(self, side: Side) -> float:
        values = self.values(side)
        if self.statistic in ("median", "paired"):
            return median(values)
        return float(values.max() if self.statistic in ("max", "checked") else values.mean())

    def bound(self, side: Side, risk: float, look: int) -> float:
        """A lower or an upper confidence bound on the statistic, from the trials of that look.

        It is wrong with probability at most `risk`. A maximum has no such bound: there it is the largest value of all
        trials, and `max` has an upper one only with FEWEST_FOR_MAX trials.
        """
        values = self.values(side, look)
        if self.statistic == "max" and side == HIGH and len(self.values(side)) < FEWEST_FOR_MAX:
            return math.inf
        if self.statistic in ("max", "checked"):
            return self.estimate(side)
        if self.statistic == "share":
            return share_at_least(values, risk) if side == LOW else 1 - share_at_least(1 - values, risk)
        at_least = mean_at_least if self.statistic == "mean" else median_at_least
        if side == LOW:
            limit = at_least(values, risk)
        else:
            limit = -at_least(-values, risk)
        if self.low.min() >= 0:
            return max(limit, 0.0)
        return limit


def _ratio_or_rise(side: Side, first: Array | float, second: Array | float, is_ratio: bool) -> Array:
    """first ÷ second, or the rise of the first above the second. 0/0, ∞/∞ and ∞ − ∞ count as the end of `side`."""
    with np.errstate(all="ignore"):
        values = np.divide(first, second) if is_ratio else np.maximum(np.subtract(first, second), 0.0)
    return np.where(np.isnan(values), 0.0 if side == LOW else np.inf, values)


def _paired(quantities: Sequence[Quantity]) -> list[Sample]:
    """The quantities cut to their common trials, if all are to be compared instance by instance; or else nothing."""
    samples = [each for each in quantities if isinstance(each, Sample) and each.statistic == "paired"]
    if len(samples) < len(quantities):
        return []
    count = min(len(sample.low) for sample in samples)
    sources = tuple(source for sample in samples for source in sample.samples)
    return [replace(sample, low=sample.low[:count], high=sample.high[:count], sources=sources) for sample in samples]


def contrast(first: Quantity, second: Quantity, is_ratio: bool = True) -> Quantity:
    """first ÷ second, or the rise of the first above the second. Neither is negative."""
    pair = _paired([first, second])
    if pair:
        low = _ratio_or_rise(LOW, pair[0].low, pair[1].high, is_ratio)
        high = _ratio_or_rise(HIGH, pair[0].high, pair[1].low, is_ratio)
        return replace(pair[0], low=low, high=high)
    return Contrast(first, second, is_ratio)


def smallest(options: list[Quantity]) -> Quantity:
    """The least of several quantities: instance by instance if they are paired, and otherwise of their statistics."""
    samples = _paired(options)
    if samples:
        low = np.min([sample.low for sample in samples], axis=0)
        high = np.min([sample.high for sample in samples], axis=0)
        return replace(samples[0], low=low, high=high)
    return Smallest(options) if len(options) > 1 else options[0]


@dataclass(frozen=True, eq=False)
class Contrast:
    """The ratio or the rise of two statistics, each taken over its own trials."""

    first: Quantity
    second: Quantity
    is_ratio: bool = True

    @property
    def samples(self) -> list[Sample]:
        return [*self.first.samples, *self.second.samples]

    def only(self, trials: Flags) -> "Contrast":
        return replace(self, first=self.first.only(trials), second=self.second.only(trials))

    def _extreme(self, side: Side, first: Array | float, second: Array | float) -> float:
        """The lowest or the highest ratio or rise among these pairs of values."""
        values = _ratio_or_rise(side, first, second, self.is_ratio)
        return float(values.min() if side == LOW else values.max())

    def estimate(self, side: Side) -> float:
        return self._extreme(side, self.first.estimate(side), self.second.estimate(OPPOSITE[side]))

    def bound(self, side: Side, risk: float, look: int) -> float:
        """A lower or an upper confidence bound. For two medians it uses that both methods saw the same instances."""
        first = self.first
        second = self.second
        other_side = OPPOSITE[side]  # a ratio is least where its denominator is largest
        if not (isinstance(first, Sample) and isinstance(second, Sample) and first.statistic == "median"):
            return self._extreme(side, first.bound(side, risk / 2, look), second.bound(other_side, risk / 2, look))

        firsts = first.values(side, look)
        seconds = second.values(other_side, look)
        count = min(len(firsts), len(seconds))
        if side == LOW:
            pairs = median_pairs(firsts[:count], seconds[:count], risk)
        else:  # an upper bound on a median is a lower bound on that of the negated values
            pairs = median_pairs(-firsts[:count], -seconds[:count], risk)
        if pairs is None:  # so few trials bound nothing
            return 0.0 if side == LOW else math.inf
        first_medians, second_medians = np.abs(pairs)  # no value is negative, so this undoes any negation
        return self._extreme(side, first_medians, second_medians)


@dataclass(frozen=True, eq=False)
class Smallest:
    """The least of several statistics."""

    options: list[Quantity]

    @property
    def samples(self) -> list[Sample]:
        return [sample for option in self.options for sample in option.samples]

    def only(self, trials: Flags) -> "Smallest":
        return Smallest([option.only(trials) for option in self.options])

    def estimate(self, side: Side) -> float:
        return min(option.estimate(side) for option in self.options)

    def bound(self, side: Side, risk: float, look: int) -> float:
        """A lower bound is wrong only if that of the truly smallest is; an upper one, if any option's is."""
        share = risk if side == LOW else risk / len(self.options)
        return min(option.bound(side, share, look) for option in self.options)


class Unavailable(Exception):
    """The stored results cannot answer a claim. The message says what would."""


class ResultStore:
    """The result folders in one folder, each read once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # Claims and their readings ask for the same ones again and again.
        self.results = cache(lambda config: ResultFolder(folder / config))
        self._study = cache(self._read)
        self.sample = cache(self._sample)

    def _read(self, config: str) -> dict[tuple[str, str], Series]:
        """A study's series, by case and method."""
        if not (self.folder / config / "trials.csv").exists():
            raise Unavailable(f"It needs the results of {config} beside these.")
        return {(series.case, series.method): series for series in all_series(self.results(config))}

    def is_changed(self, config: str, claim: Claim, home: str) -> bool:
        """Whether the study `config` is another than the one that a claim of the study `home` was written for."""
        if not (self.folder / config).is_dir():
            return False
        results = self.results(config)
        presentation = presentation_of(results)
        if presentation.changed:
            return True
        # A bundled claim reads bundled studies.
        is_bundled = claim.source == "paper" and presentation_of(self.results(home)).original
        is_another = record(results).names_its_original and presentation.original != config
        return bool(is_bundled and config != home and is_another)

    def cases(self, config: str) -> list[str]:
        return list(dict.fromkeys(case for case, _ in self._study(config)))

    def methods(self, config: str, case: str) -> list[str]:
        return [series.method for series in self._study(config).values() if series.case == case]

    def series(self, runs: Runs) -> Series:
        return self._study(runs.config)[runs.case, runs.method]

    def _sample(self, runs: Runs, measure: str, statistic: Statistic = "median") -> Sample:
        """A series' values of a measure, as far as a verdict may rely on them. Raises Unavailable if it has none."""
        series = self._study(runs.config).get((runs.case, runs.method))
        where = f"{runs.method} on {runs.case}"
        if series is None:
            raise Unavailable(f"{runs.config} has no runs of {where}; check the claim's `cases` and `methods`.")
        if measure not in series.trials:
            raise Unavailable(f"{runs.config} has no `{measure}` for {where}; add it to `measures` and run it again.")
        if measure in series.swept:
            raise Unavailable(f"`{measure}` is swept, so its column holds that. Use `{measure} at 100 iterations`.")
        low, high, _ = comparable_values(series, measure)
        return Sample(runs, series.own, statistic, low, high, measure)


def winning_overheads(store: ResultStore, config: str, case: str, methods: Sequence[str]) -> tuple[float, float] | None:
    """The h ≥ 0 for which the first method has the least rows + h·iterations, by the medians; None if there is none."""

    def cost(method: str, axis: str) -> float:
        sample = store.sample(Runs(config, case, method), axis)
        if sample.estimate(HIGH) == math.inf:
            raise Unavailable(f"The median run of {method} did not converge.")
        return sample.estimate(LOW)

    low, high = 0.0, math.inf
    for rival in methods[1:]:
        rows, iterations = (cost(rival, axis) - cost(methods[0], axis) for axis in ("rows", "iterations"))
        if iterations > 0:  # it wins where rows + h·iterations > 0
            low = max(low, -rows / iterations)
        elif iterations < 0:
            high = min(high, rows / -iterations)
        elif rows <= 0:
            return None
    return (low, high) if low < high else None
