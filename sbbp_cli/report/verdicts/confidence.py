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

from sbbp_cli.report.folder.statistics import Array, rare_heads

RISK = 0.05
FIRST_SHARE = 2 / 3  # enough for six trials to separate two medians, which takes 2/64
DECAY = 3 / 4  # from one later look's share to the next one's


def risk_at(look: int) -> float:
    return RISK * (FIRST_SHARE if look == 0 else (1 - FIRST_SHARE) * (1 - DECAY) * DECAY ** (look - 1))


def trials_at(look: int, own: int) -> int:
    return own << look


def last_look(trials: int, own: int) -> int:
    """A cap can cut the last look short."""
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
    start, width = n - heads, 2 * heads - n  # the ranks that neither sample rules out alone
    orders = [np.argsort(values, kind="stable") for values in (first, second)]
    rows, columns = (np.clip(np.argsort(order) - start + 1, 0, width + 1) for order in orders)
    counts = np.bincount(rows * (width + 2) + columns, minlength=(width + 2) ** 2).reshape(width + 2, -1)
    both = counts[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)[2:, :width]
    i, j = np.indices((width, width))
    neither = both - (j - i - 1)
    i, j = np.nonzero(both < _rare_counts(n, risk - 2 * spent)[both + neither])
    return first[orders[0][start + i]], second[orders[1][start + j]]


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
    if n < FEWEST_FOR_MEAN or not np.isfinite(values).all():
        return np.inf if n >= FEWEST_FOR_MEAN and values.min() == np.inf else -np.inf
    unit = float(np.abs(values).max()) or 1.0
    mean = float((values / unit).mean())
    spread = float((values / unit).std(ddof=1))
    skew = max(-float((((values / unit - mean) / spread) ** 3).mean()), 0.0) if spread else 0.0  # towards the bound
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
