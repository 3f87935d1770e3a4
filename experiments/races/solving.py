"""`solve`, which must also prove its verdict, against the baseline `newton`, which is only asked for a point."""

import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import sbbp_cli as sbbp
from races.common import Race, medians, seconds_of
from sbbp_cli.problems.generators.linear import linear

SYSTEMS: dict[str, dict[str, Any]] = {
    "equations": {"equalities": 1},
    "least squares": {"equalities": 1, "noise": 0.1},
    "inequalities": {},
    "inequalities with slack": {"slack": 0.3},
    "inconsistent inequalities": {"noise": 0.1},
}
# Public least-squares problems, each with its right-hand side. They are raced if SBBP_DATA names their folder.
FILES = {
    "well1033.mtx.gz": "well1033_rhs1.mtx.gz",
    "well1850.mtx.gz": "well1850_rhs1.mtx.gz",
    "Maragal_1.mat": None,
    "WorldCities.mat": None,
    "ash219.mtx": None,
}


def system(name: str, condition: float, seed: int = 0) -> sbbp.Problem:
    """One of SYSTEMS, as a dense 20000×200 matrix whose rows differ in length."""
    spectrum: dict[str, Any] = {"rank": 200, "condition": condition} if condition > 1 else {}
    problem = linear(np.random.default_rng(seed), m=20_000, n=200, normalise=False, **spectrum, **SYSTEMS[name])
    return sbbp.Problem(problem.matrix, problem.lower, problem.upper)


def _contestants(problem: sbbp.Problem) -> dict[str, Callable[[], float]]:
    def baseline() -> float:
        """Its own `seconds`, which leave out the tests of the goal. It ends by itself if there is no solution."""
        with warnings.catch_warnings(action="ignore"):
            return sbbp.run_method(problem, solver="newton", stop={"violation": 1e-9}, history=False).seconds

    def solve() -> None:
        if not sbbp.solve(problem).success:
            raise SystemExit("solve reached no verdict")

    return {"newton": baseline, "solve": partial(seconds_of, solve)}


def _from_file(folder: Path, name: str) -> sbbp.Problem:
    """A file without a right-hand side gets a random one."""
    rhs = FILES[name]
    problem = sbbp.read(folder / name, folder / rhs if rhs else None)
    if not problem.bare:
        return problem
    b = np.random.default_rng(0).standard_normal(problem.m)
    return sbbp.Problem(problem.matrix, b, b)


def races(instances: int) -> Iterator[Race]:
    sbbp.solve(system("equations", 1), lam=1)  # so that SBBP is compiled, as it is for a regular user
    for name in SYSTEMS:
        for condition in (1, 1000):
            times = medians((_contestants(system(name, condition, seed)) for seed in range(min(instances, 3))), 5)
            yield Race(f"`solve`, 20000×200 {name}, κ = {condition}", "`newton`", times["newton"], times["solve"])
    if os.environ.get("SBBP_DATA"):
        for name in FILES:
            times = medians([_contestants(_from_file(Path(os.environ["SBBP_DATA"]), name))], 9)
            yield Race(f"`solve`, {name.partition('.')[0]}", "`newton`", times["newton"], times["solve"])
