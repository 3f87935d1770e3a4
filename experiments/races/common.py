"""Instances, and timing that is fair on a noisy machine."""

import time
import tracemalloc
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

TOLERANCE = 1e-10
SPARSITY = 20
RIVALS = (
    *("rk", "cyclic", "tark", "rek", "rgs", "regs", "reabk", "grk"),
    *("mwrk", "fdbk", "skm", "rabk", "rbk", "ashbm", "arbk", "kaczmarz_pp"),
)


class Race(NamedTuple):
    work: str
    against: str
    theirs: float  # seconds
    ours: float
    peaks: tuple[int, int] | None = None  # their bytes and ours


class System(NamedTuple):
    A: np.ndarray
    b: np.ndarray
    solution: np.ndarray

    def error(self, x: np.ndarray) -> float:
        return float(np.linalg.norm(x - self.solution) / np.linalg.norm(self.solution))


def gaussian(m: int, n: int, seed: int, normalise: bool = True, sparsity: int = SPARSITY) -> System:
    """The paper's random system."""
    rng = np.random.default_rng([m, n, seed])
    A, solution = rng.standard_normal((m, n)), np.zeros(n)
    if normalise:
        A /= np.linalg.norm(A, axis=1, keepdims=True)
    solution[rng.choice(n, sparsity, replace=False)] = rng.standard_normal(sparsity)
    return System(A, A @ solution, solution)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def seconds_of(work: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    return timed(partial(work, *arguments, **keywords))[0]


def peak_bytes(work: Callable[[], Any]) -> int:
    """Of what Python and NumPy allocate meanwhile."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def checked(
    system: System, solvers: Mapping[str, Callable[[], np.ndarray]], tolerance: float = TOLERANCE
) -> dict[str, Callable[[], float]]:
    """Contestants whose time is infinite if they miss the tolerance."""

    def contestant(name: str) -> float:
        seconds, x = timed(solvers[name])
        return seconds if system.error(x) <= tolerance * (1 + 1e-5) else np.inf

    return {name: partial(contestant, name) for name in solvers}


def medians(instances: Iterable[Mapping[str, Callable[[], float]]], repeats: int = 3) -> dict[str, float]:
    """The contestants take turns on each instance, so that a slow spell hits all of them. Each returns seconds."""
    times: dict[str, list[float]] = {}
    for contestants in instances:
        for name, contestant in contestants.items():
            times.setdefault(name, []).append(float(np.median([contestant() for _ in range(repeats)])))
    return {name: float(np.median(values)) for name, values in times.items()}


def with_fewest_iterations(
    system: System, solver: Callable[[int], np.ndarray], tolerance: float = TOLERANCE
) -> Callable[[], np.ndarray]:
    def enough(iterations: int) -> bool:
        return system.error(solver(iterations)) <= tolerance

    most = next(2**power for power in range(24) if enough(2**power))
    return partial(solver, bisect_left(range(most), True, lo=most // 2 + 1, key=enough))
