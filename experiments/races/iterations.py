"""The cost of one iteration, stop test included."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sbbp_cli as sbbp
from races import numpy_loops
from races.common import TOLERANCE, Race, gaussian, medians, seconds_of, timed

BUDGET = 1000
TO_TOLERANCE = {"max_iterations": BUDGET, "error": TOLERANCE}


def _dense(m: int, n: int, seed: int) -> sbbp.Problem:
    A, b, solution = gaussian(m, n, seed)
    return sbbp.Problem(A, upper=b, solution=solution)


def _ours(problem: sbbp.Problem, stop: dict[str, float] = TO_TOLERANCE, **method: Any) -> float:
    result = sbbp.run_method(problem, history=False, stop=stop, **method)
    return result.loop_seconds / result.iterations


def _numpy(problem: sbbp.Problem) -> float:
    system = numpy_loops.System(problem.matrix, problem.upper, problem.solution)
    seconds, (_, iterations) = timed(partial(numpy_loops.inequalities, system, "block", BUDGET))
    return seconds / iterations


def _products(problem: sbbp.Problem) -> float:
    """τ/m of a product with the whole matrix, so that no Python overhead counts."""
    return seconds_of(lambda: problem.matrix @ problem.solution) * numpy_loops.TAU / problem.m


def races(instances: int) -> Iterator[Race]:
    block = partial(_ours, stepsize="block")
    probes = {"block": block, "plain": partial(block, compiled=False), "blas": _products, "numpy": _numpy}
    problems = (_dense(1000, 500, seed) for seed in range(instances))
    times = medians(({name: partial(probe, each) for name, probe in probes.items()} for each in problems), 5)
    yield Race("one block step, 1000×500", "a NumPy loop", times["numpy"], times["block"])
    yield Race("one block step, 1000×500", "BLAS's Ax on τ rows", times["blas"], times["block"])
    yield Race("one block step, uncompiled", "a NumPy loop", times["numpy"], times["plain"])
