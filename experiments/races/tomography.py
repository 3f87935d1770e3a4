"""Time to the error of 100 passes of SART, on 128×128 pixels with 60 angles, exact data and x ≥ 0.

ASTRA traces its rays as it goes. sbbp is timed from its matrix, which all trials share, and also with building it.
"""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy.sparse.linalg import lsqr

import sbbp_cli as sbbp
from races.common import Race, medians, timed
from sbbp_cli.problems.generators.tomography import ray_matrix, shepp_logan

SIZE, ANGLES, PASSES = 128, 60, 100
NONNEGATIVE = {"kind": "bounded_elastic_net", "lam": 0}
TRUTH = shepp_logan(SIZE)


def _error(x: np.ndarray) -> float:
    return float(np.linalg.norm(x.ravel() - TRUTH.ravel()) / np.linalg.norm(TRUTH))


def _astra(algorithm: str, iterations: int) -> Iterator[tuple[float, float]]:
    """The seconds so far and the error, after each so many iterations."""
    import astra

    volume = astra.create_vol_geom(SIZE, SIZE)
    projector = astra.create_projector(
        "line", astra.create_proj_geom("parallel", 1, 182, np.pi * np.arange(ANGLES) / ANGLES), volume
    )
    data, image = astra.create_sino(TRUTH, projector)[0], astra.data2d.create("-vol", volume, 0)
    keys = {
        "ProjectorId": projector,
        "ProjectionDataId": data,
        "ReconstructionDataId": image,
        "option": {"MinConstraint": 0},
    }
    handle, seconds = astra.algorithm.create(astra.astra_dict(algorithm) | keys), 0.0
    while True:
        seconds += timed(partial(astra.algorithm.run, handle, iterations))[0]
        yield seconds, _error(astra.data2d.get(image))


def _ours(goal: float, build: bool = False, **method: Any) -> float:
    def solve() -> sbbp.MethodResult:
        A = (ray_matrix.__wrapped__ if build else ray_matrix)(SIZE, ANGLES, 180.0)[0]
        b, stop = A @ TRUTH.ravel(), {"error": goal, "max_iterations": 10**7}
        problem = sbbp.Problem(A, b, b, solution=TRUTH.ravel())
        return sbbp.run_method(problem, psi=NONNEGATIVE, tau=1, stop=stop, history=False, **method)

    seconds, result = timed(solve)
    return seconds if result.status == "converged" else np.inf


def races(instances: int) -> Iterator[Race]:
    if not find_spec("astra"):
        print("the race with ASTRA is left out; for it, install astra-toolbox")
        return
    goal = next(_astra("SART", PASSES * ANGLES))[1]  # its iteration is one angle
    contestants = {
        "SART": lambda: next(_astra("SART", PASSES * ANGLES))[0],
        "constant step": partial(_ours, goal, stepsize="constant"),
        "exact step": partial(_ours, goal),
        "exact step, reshuffled": partial(_ours, goal, sampling="reshuffle"),
        "the same with building A": partial(_ours, goal, build=True, sampling="reshuffle"),
    }
    times = medians([contestants], repeats=3)
    for name in list(contestants)[1:]:
        yield Race(f"tomography, τ = 1, {name}", "ASTRA SART", times["SART"], times[name])
    ours, work = times["exact step, reshuffled"], "tomography, τ = 1, exact step, reshuffled"
    A = ray_matrix(SIZE, ANGLES, 180.0)[0]
    seconds, x = timed(lambda: lsqr(A, A @ TRUTH.ravel(), atol=0, btol=0, iter_lim=1000)[0])
    yield Race(work, f"1000 iterations of lsqr, without x ≥ 0: error {_error(x):.2f}, not {goal:.3f}", seconds, ours)
