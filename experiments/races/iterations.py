"""The cost of one iteration, stop test included."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import sbbp_cli as sbbp
from races import numpy_loops, numpy_rivals
from races.common import TOLERANCE, Race, gaussian, medians, seconds_of, timed

BUDGET = 1000
TO_TOLERANCE = {"max_iterations": BUDGET, "error": TOLERANCE}
STEPS = 20_000  # of a method that takes single rows
SIGMA = 0.1
RADIUS = SIGMA * 10**0.5


def _dense(m: int, n: int, seed: int) -> sbbp.Problem:
    A, b, solution = gaussian(m, n, seed)
    return sbbp.Problem(A, upper=b, solution=solution)


def _split(m: int, n: int, seed: int) -> sbbp.Problem:
    """The consistent problem of fig9."""
    A, b, solution = gaussian(m, n, seed, normalise=False)
    b = b + SIGMA * np.random.default_rng(seed).choice([-1, 1], m)
    return sbbp.Problem(A, b, b, block_rows=10, radius=RADIUS, solution=solution)


def _csr(m: int, n: int, seed: int) -> sbbp.Problem:
    """Equations with 128 entries a row, so that every row takes part in every step."""
    rng = np.random.default_rng(seed)
    columns = np.sort(rng.integers(0, n - 127, (m, 128)), axis=1) + np.arange(128)
    starts = 128 * np.arange(m + 1, dtype=np.int32)
    A = sparse.csr_array((rng.standard_normal(128 * m), columns.ravel().astype(np.int32), starts), (m, n))
    solution = rng.standard_normal(n) * (rng.random(n) < 0.02)
    return sbbp.Problem(A, A @ solution, A @ solution, solution=solution)


def _ours(problem: sbbp.Problem, stop: dict[str, float] = TO_TOLERANCE, **method: Any) -> float:
    result = sbbp.run_method(problem, history=False, stop=stop, **method)
    return result.loop_seconds / result.iterations


def _numpy(problem: sbbp.Problem) -> float:
    system = numpy_loops.System(problem.matrix, problem.upper, problem.solution)
    if problem.m == len(system.b):
        loop = partial(numpy_loops.inequalities, system, "block", BUDGET)
    else:
        loop = partial(numpy_loops.balls, system, problem.m, RADIUS, problem.block_norms2.max(), BUDGET)
    seconds, (_, iterations) = timed(loop)
    return seconds / iterations


def _products(problem: sbbp.Problem) -> float:
    """τ/m of a product with the whole matrix, so that no Python overhead counts; for CSR also with its transpose."""
    A = problem.matrix
    seconds = seconds_of(lambda: A @ problem.solution)
    if sparse.issparse(A):
        seconds += seconds_of(lambda: A.T @ problem.upper)
    return seconds * numpy_loops.TAU / problem.m


def races(instances: int) -> Iterator[Race]:
    def measure(make: Callable[..., sbbp.Problem], m: int, n: int, **probes: Callable[..., float]) -> dict[str, float]:
        problems = (make(m, n, seed) for seed in range(instances))
        return medians(({name: partial(probe, each) for name, probe in probes.items()} for each in problems), 5)

    block = partial(_ours, stepsize="block")
    for m, n in ((500, 200), (1000, 500), (2000, 200), (20_000, 2000)):
        times = measure(_dense, m, n, block=block, blas=_products, numpy=_numpy)
        yield Race(f"block step, {m}×{n}", "NumPy loop", times["numpy"], times["block"])
        yield Race(f"block step, {m}×{n}", "BLAS's Ax on τ rows", times["blas"], times["block"])

    times = measure(_split, 800, 200, block=block, numpy=_numpy)
    yield Race("block step, split 800×200", "NumPy loop", times["numpy"], times["block"])

    times = measure(_csr, 10_000, 16_000, block=block, exact=_ours, scipy=_products)
    for kind in ("block", "exact"):
        yield Race(f"{kind} step, CSR 10,000×16,000", "SciPy's Ax and Aᵀy on τ rows", times["scipy"], times[kind])

    A, b, solution = gaussian(2000, 200, 0)
    equations = sbbp.Problem(A, b, b, solution=solution)
    for kind in ("rk", "cyclic", "tark"):
        ours = partial(_ours, equations, {"max_iterations": STEPS}, solver=kind)
        numpy = partial(seconds_of, getattr(numpy_rivals, kind), A, b, STEPS)
        times = medians([{"ours": ours, "numpy": numpy}] * instances)
        yield Race(f"{kind}, 2000×200", "NumPy loop", times["numpy"] / STEPS, times["ours"])

    times = measure(_dense, 1000, 200, plain=partial(block, compiled=False), numpy=_numpy)
    yield Race("block step, 1000×200, uncompiled", "NumPy loop", times["numpy"], times["plain"])
