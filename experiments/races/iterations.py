"""The cost of one iteration, stop test included."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import sbbp_cli as sbbp
from races import numpy_loops
from races.common import TOLERANCE, Race, System, gaussian, medians, timed
from races.numpy_loops import TAU

SIZES = ((500, 200), (1000, 200), (1000, 500), (2000, 200))
STEPSIZES = ("block", "exact", "decmsps", "dynamic", "msps", "constant")
BUDGET = 1000


def races(instances: int) -> Iterator[Race]:
    for m, n in SIZES:
        times = medians(_linear(gaussian(m, n, seed)) for seed in range(instances))
        for stepsize in STEPSIZES:
            yield Race(f"iteration, {m}×{n}, {stepsize}", "NumPy loop", times[f"NumPy {stepsize}"], times[stepsize], 35)
        yield Race(f"iteration, {m}×{n}, block", "BLAS on τ rows", times["BLAS"], times["block"], 1 / 2)
        yield Race(f"iteration, {m}×{n}, exact", "our block step", times["block"], times["exact"], 1 / 1.5)
    times = medians(_split(seed) for seed in range(instances))
    yield Race("iteration, split 800×200, block", "NumPy loop", times["NumPy"], times["ours"], 5)


def _ours(problem: sbbp.Problem, **method: Any) -> float:
    result = sbbp.run_method(problem, tau=TAU, stop={"max_iterations": BUDGET, "error": TOLERANCE}, **method)
    return result.seconds / result.iterations


def _numpy(loop: Callable[..., tuple[np.ndarray, int]], *arguments: Any) -> float:
    seconds, (_, iterations) = timed(partial(loop, *arguments, BUDGET))
    return seconds / iterations


def _linear(system: System) -> dict[str, Callable[[], float]]:
    problem = sbbp.Problem(system.A, upper=system.b, solution=system.solution)

    def blas() -> float:
        """τ/m of one product with the whole matrix, so that no Python overhead counts."""
        return timed(lambda: [system.A @ system.solution for _ in range(20)])[0] / 20 * TAU / len(system.b)

    contestants = {"BLAS": blas}
    for stepsize in STEPSIZES:
        contestants[stepsize] = partial(_ours, problem, stepsize=stepsize)
        contestants[f"NumPy {stepsize}"] = partial(_numpy, numpy_loops.inequalities, system, stepsize)
    return contestants


def _split(seed: int, sigma: float = 0.1) -> dict[str, Callable[[], float]]:
    """The consistent problem of fig9."""
    system = gaussian(800, 200, seed, normalise=False)
    system = system._replace(b=system.b + sigma * np.random.default_rng(seed).choice([-1, 1], 800))
    radius, l_max = sigma * 10**0.5, np.linalg.norm(system.A.reshape(80, 10, 200), 2, axis=(1, 2)).max() ** 2
    problem = sbbp.Problem(system.A, system.b, system.b, block_rows=[10] * 80, radius=radius, solution=system.solution)
    return {
        "ours": partial(_ours, problem, stepsize="block"),
        "NumPy": partial(_numpy, numpy_loops.balls, system, 80, radius, l_max),
    }
