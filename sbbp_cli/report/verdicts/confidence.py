"""Confidence bounds, and alpha spending: how the 5% risk of a wrong verdict is shared among the looks at a claim.

Look 0 has the config's own trials, and each later one twice as many as the last. The shares add up to RISK however
many looks follow, so a verdict is as safe with `--settle` as without. Each lower bound is wrong with probability at
most `risk`; upper ones follow by symmetry.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc, betaincinv, stdtrit

from sbbp_cli.store.series.statistics import Array, rare_heads

RISK = 0.05
FIRST_SHARE = 2 / 3  # enough for six trials to separate two medians, which takes 2/64
DECAY = 3 / 4  # from one later look's share to the next one's


def risk_at(look: int) -> float:
    """The part of RISK that this look may spend."""
    if look == 0:
        return RISK * FIRST_SHARE
    return RISK * ((1 - FIRST_SHARE) * (1 - DECAY) * DECAY ** (look - 1))


def trials_at(look: int, own: int) -> int:
    """The number of trials at this look, for a config that has `own` trials itself."""
    return int(own * 2**look)


def last_look(trials: int, own: int) -> int:
    """The number of the look that takes in all `trials`. If a cap stopped the trials, it has fewer than usual."""
    return max(math.ceil(math.log2(trials / own)), 0)


FEWEST_FOR_MEAN = 30
SKEW_COST = 25  # further trials for each unit of squared skewness (Cochran's rule)


def median_pairs(first: Array, second: Array, risk: float) -> tuple[Array, Array] | None:
    """Pairs (p, q) such that for one of them median(first) ≥ p and median(second) ≤ q, whatever the distributions.

    At the true medians, first > p and second < q each have probability at most ½. So a pair is ruled out if either
    happens too often, or if both happen together much more often than neither does (McNemar's test). The last gains
    from the trials' shared instances. None means that so few trials rule out nothing.
    """
    n = len(first)
    heads, spent = rare_heads(n, max(risk / 4, min(0.5**n, risk / 2)))
    if heads > n:
        return None
    # The candidates for p and q are the values at these ranks, which neither sample rules out alone.
    ranks = np.arange(n - heads, heads)
    both = _count_above_and_below(first, second, ranks)
    above = (n - 1 - ranks)[:, None]  # the trials with first > p
    below = ranks[None, :]  # and those with second < q
    neither = n - above - below + both
    is_possible = both < _rare_counts(n, risk - 2 * spent)[both + neither]
    i, j = np.nonzero(is_possible)
    return np.sort(first)[ranks[i]], np.sort(second)[ranks[j]]


def _count_above_and_below(first: Array, second: Array, ranks: NDArray[np.int64]) -> NDArray[np.int64]:
    """At [i, j], the number of trials whose `first` ranks above ranks[i] and whose `second` ranks below ranks[j]."""
    size = len(ranks) + 1
    # A trial counts for every i before its row, and for every j from its column on.
    rows = np.searchsorted(ranks, _ranks_of(first), "left")
    columns = np.searchsorted(ranks, _ranks_of(second), "right")
    trials = np.zeros((size, size), dtype=np.int64)
    np.add.at(trials, (rows, columns), 1)
    from_each_row_on = trials[::-1].cumsum(axis=0)[::-1]
    return from_each_row_on.cumsum(axis=1)[1:, :-1]


def _ranks_of(values: Array) -> NDArray[np.int64]:
    """Each value's place among the sorted values, from 0. Equal ones keep their order."""
    return np.argsort(np.argsort(values, kind="stable"))


@cache
def _rare_counts(most: int, risk: float) -> NDArray[np.int64]:
    """`rare_heads` for 0, 1, ..., `most` tosses. A further toss raises it by one at most."""
    counts = [1]
    for tosses in range(1, most + 1):
        counts.append(counts[-1] + (bdtrc(counts[-1] - 1, tosses, 0.5) > risk))
    return np.array(counts)


def mean_at_least(values: Array, risk: float) -> float:
    """Student's bound, corrected for skewness. With too few trials for that, there is none.

    No bound on a mean holds for every distribution, as a value too rare to have been seen can be of any size. This
    one rests on the central limit theorem.
    """
    n = len(values)
    if n < FEWEST_FOR_MEAN:
        return -np.inf
    if values.min() == np.inf:
        return np.inf
    if not np.isfinite(values).all():
        return -np.inf
    unit = float(np.abs(values).max()) or 1.0  # in this unit no square overflows
    values = values / unit
    mean = float(values.mean())
    spread = float(values.std(ddof=1))
    skew = 0.0
    if spread:
        skewness = float((((values - mean) / spread) ** 3).mean())
        skew = max(-skewness, 0.0)  # only a long tail towards the bound makes it too bold
    if n < FEWEST_FOR_MEAN + SKEW_COST * skew**2:
        return -np.inf
    t = -stdtrit(n - 1, risk / 2)  # half of the risk is kept for the error of the approximation
    return unit * float(mean - spread / np.sqrt(n) * (t + skew * (2 * t * t + 1) / (6 * np.sqrt(n))))


def share_at_least(hits: Array, risk: float) -> float:
    """Clopper and Pearson's exact bound on a probability."""
    count = int(hits.sum())
    return float(betaincinv(count, len(hits) - count + 1, risk)) if count else 0.0


def typical_shares(trials: int, risk: float) -> tuple[float, float]:
    """The median of so many trials lies between these two quantiles of one trial, except with probability `risk`."""
    rank = (trials + 1) // 2
    share = float(betaincinv(rank, trials - rank + 1, risk / 2))
    return share, 1 - share
