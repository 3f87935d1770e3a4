"""Statistics in which infinity is an ordinary, worst value: a run that diverged or never converged."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def quantiles(values: Array, *levels: float) -> list[Array]:
    """NumPy's linear quantiles along the first axis, but without its inf − inf = NaN."""
    ordered = np.sort(values, axis=0)
    results = []
    for level in levels:
        below, weight = divmod(level * (len(ordered) - 1), 1)
        low, high = ordered[int(below)], ordered[int(below) + (weight > 0)]
        with np.errstate(invalid="ignore"):
            results.append(np.where(low == high, low, (1 - weight) * low + weight * high))
    return results


def median(values: Array) -> float:
    """The median, which is infinite if at least half of the values are."""
    return float(quantiles(values, 0.5)[0])


@cache
def rare_heads(tosses: int, risk: float) -> tuple[int, float]:
    """The least number of heads that a fair coin reaches with probability at most `risk`, and that probability."""
    from scipy.special import bdtrc

    tails = np.append(bdtrc(np.arange(-1, tosses), tosses, 0.5), 0.0)
    heads = int(np.argmax(tails <= risk * (1 + 1e-12)))
    return heads, float(tails[heads])


def median_at_least(values: Array, risk: float) -> float:
    """A lower bound on the median, wrong with probability at most `risk` whatever the distribution.

    Each value exceeds the median with probability at most ½, so that `heads` of them seldom do.
    """
    heads, _ = rare_heads(len(values), risk)
    return float(np.sort(values)[-heads]) if heads <= len(values) else -np.inf


def median_interval(low: Array, high: Array) -> tuple[float, float]:
    """A 95% confidence interval for the median of values that lie between `low` and `high`."""
    return median_at_least(low, 0.025), -median_at_least(-high, 0.025)
