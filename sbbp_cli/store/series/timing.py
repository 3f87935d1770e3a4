"""Which times may be compared. A machine's speed drifts, so only runs that one command timed in turn may be."""

import itertools
from collections.abc import Sequence

import numpy as np

from sbbp_cli.store.series.series import Flags, Series
from sbbp_cli.store.series.statistics import Array
from sbbp_cli.store.series.values import TIE, Values, values_of

DRIFT = 3.0  # a larger factor between two times is taken to be more than the machine's drift between two commands
TIMED_APART = "The methods were timed apart, by different commands. Run them in one study with --retime."


def in_turn(compared: Sequence[Series]) -> Flags:
    """For each trial that all these series have, whether one command ran them all on it, in turn."""
    count = min(len(series.trials) for series in compared)
    first, *others = (series.trials.seconds_from.to_numpy()[:count] for series in compared)
    together = np.ones(count, dtype=bool)
    for other in others:
        together &= (other == first) & (first != "")
    return together


def timed_apart(compared: Sequence[Series]) -> list[Series]:
    """Those of the series that were not timed in turn with the first of them, on every trial."""
    return [series for series in compared[1:] if not in_turn([compared[0], series]).all()]


def in_a_race(series: Series, measure: str) -> Values:
    """The least and the most that each run of a race can cost.

    A run that failed by itself would fail in any time. One that the clock ended costs more than it spent.
    """
    values = values_of(series, measure)
    by_clock = series.trials.get("timed_out", False)
    return values._replace(low=np.where(by_clock | series.trials[measure].isna(), values.low, values.high))


def margins(first: Series, second: Series) -> Array:
    """For each trial, the factor by which one of the two must be faster than the other to have won it."""
    return np.where(in_turn([first, second]), TIE, DRIFT)


def too_close_to_call(everything: Sequence[Series]) -> list[list[Series]]:
    """Groups of series that must be timed in turn before they can be ranked.

    Two that reach their goal on one case are near if on some trial neither leads by the factor DRIFT. A group has
    all that are linked by such pairs, and at least one pair in it was timed apart.
    """
    times = {series: values_of(series, "seconds").high for series in everything if series.mostly_reached}
    groups = {series: [series] for series in times}
    doubtful = []
    for first, second in itertools.combinations(times, 2):
        if first.case != second.case:
            continue
        is_near = np.maximum(times[first], times[second]) < DRIFT * np.minimum(times[first], times[second])
        if (is_near & ~in_turn([first, second])).any():
            doubtful.append(first)
        if is_near.any() and groups[first] is not groups[second]:
            joined = groups[first] + groups[second]
            groups |= dict.fromkeys(joined, joined)
    return list({id(groups[series]): groups[series] for series in doubtful}.values())
