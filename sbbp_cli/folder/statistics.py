"""Statistics in which infinity is an ordinary, worst value: a run that diverged or never converged."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
RESAMPLES = 2000
CONFIDENCE = 0.95


def quantiles(values: Array, *levels: float) -> list[Array]:
    """NumPy's linear quantiles along the first axis, but without its inf − inf = NaN."""
    ordered, results = np.sort(values, axis=0), []
    for level in levels:
        below, weight = divmod(level * (len(ordered) - 1), 1)
        low, high = ordered[int(below)], ordered[int(below) + (weight > 0)]
        with np.errstate(invalid="ignore"):
            results.append(np.where(low == high, low, (1 - weight) * low + weight * high))
    return results


def estimate(values: Array, statistic: str) -> Array:
    return quantiles(values, 0.5)[0] if statistic == "median" else values.mean(axis=0)


def resample(values: Array, statistic: str, stream: int = 0) -> Array:
    """The statistic in each bootstrap resample. Samples of one length and stream are resampled in pairs."""
    rng, count = np.random.default_rng(stream), len(values)
    step = max(2**20 // count, 1)
    sizes = (min(step, RESAMPLES - done) for done in range(0, RESAMPLES, step))
    return np.concatenate([estimate(values[rng.integers(count, size=(size, count))].T, statistic) for size in sizes])


def interval(resampled: Array) -> tuple[float, float]:
    low, high = quantiles(resampled, (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
    return float(low), float(high)
