"""A result's `seconds` against a stopwatch around the call, where the set-up dominates and where the loop does.

Each problem grows until the call takes 50 ms. A set-up that never does is left out, since the stopwatch then shows
only the call's fixed cost.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

import sbbp_cli as sbbp
from races.common import RIVALS, Race, gaussian, timed

LEAST = 0.05  # seconds
LEVELS = 8  # the largest matrix has 400 MB
METHODS: dict[str, dict[str, Any]] = {
    **{f"stepsize {kind}": {"stepsize": kind} for kind in ("exact", "block", "decmsps", "lipschitz")},
    **{f"update {kind}": {"update": kind} for kind in ("momentum", "minimal_error", "nesterov", "extended")},
    "update saga": {"update": "saga", "psi": "euclidean"},
    "update bilevel": {"update": {"kind": "bilevel", "shift": False}},
    "τ*": {"tau": "optimal"},
    "sketches": {"deviation": "sketched", "tau": 1},
    **{kind: {"solver": kind} for kind in (*RIVALS, "lsqr")},
}


@cache
def _problem(m: int, n: int) -> sbbp.Problem:
    """Its columns span a factor of 1000, so that no method ends early."""
    A, _, solution = gaussian(m, n, 0)
    A *= np.geomspace(1, 1e-3, n)
    return sbbp.Problem(A, A @ solution, A @ solution, solution=solution)


def _times(method: dict[str, Any], problem: sbbp.Problem, iterations: int) -> tuple[float, float]:
    """By the stopwatch, and as reported."""
    stop = {"max_iterations": iterations}
    watch, result = timed(partial(sbbp.run_method, problem, history=False, stop=stop, **method))
    return watch, result.seconds


def _setting_up(method: dict[str, Any], level: int) -> tuple[float, float]:
    return _times(method, _problem(1000 * 2 ** (level // 2), 200 * 2 ** ((level + 1) // 2)), 1)


def _looping(method: dict[str, Any], level: int) -> tuple[float, float]:
    return _times(method, _problem(1000, 400), 100 * 3**level)


def _long_enough(measure: Callable[[int], tuple[float, float]], repeats: int) -> list[float]:
    measure(0)  # compiles
    enough = (level for level in range(LEVELS) if min(measure(level)[0] for _ in range(2)) >= 1.2 * LEAST)
    level = next(enough, LEVELS)
    return np.median([measure(level) for _ in range(repeats)], axis=0).tolist()


def races(instances: int) -> Iterator[Race]:
    found = {}
    for name, method in METHODS.items():
        for part, measure in (("set-up", _setting_up), ("loop", _looping)):
            watch, reported = _long_enough(partial(measure, method), min(instances, 3))
            if watch >= LEAST:
                found[f"{name}, mostly {part}"] = (watch, reported)
    _problem.cache_clear()
    worst = max(found, key=lambda name: abs(np.log(found[name][0] / found[name][1])))
    watch, reported = found[worst]
    yield Race(f"`seconds` at its worst of {len(found)} runs over 50 ms: {worst}", "a stopwatch", watch, reported)
