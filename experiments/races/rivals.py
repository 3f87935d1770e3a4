"""Each rival against a NumPy loop. Both take as many steps as sbbp's needs for an error of 1e-6, set-up included."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import sbbp_cli as sbbp
from races import numpy_rivals
from races.common import RIVALS, Race, System, checked, gaussian, medians

ROUGHLY = 1e-2  # another draw of the rows, or TARK's average, ends further away than 1e-6


def _contestants(kind: str, system: System) -> dict[str, Callable[[], float]]:
    A, b, solution = system

    def run(**stop: float) -> sbbp.MethodResult:
        return sbbp.run_method(sbbp.Problem(A, b, b, solution=solution), solver=kind, history=False, stop=stop)

    steps = run(error=1e-6, max_iterations=10**6).iterations
    solvers: dict[str, Callable[[], np.ndarray]] = {
        "ours": lambda: run(max_iterations=steps).x,
        "numpy": partial(getattr(numpy_rivals, kind), A, b, steps),
    }
    return checked(system, solvers, ROUGHLY)


def races(instances: int) -> Iterator[Race]:
    found = []
    for kind in RIVALS:
        times = medians(_contestants(kind, gaussian(2000, 200, seed)) for seed in range(min(instances, 3)))
        found.append(
            Race(f"the rival with the least lead, `{kind}`; 2000×200", "a NumPy loop", times["numpy"], times["ours"])
        )
    yield min(found, key=lambda race: race.theirs / race.ours)
