"""SBBP with growing batches and the secant step, against the best baseline, on tall systems with no solution."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import sbbp_cli as sbbp
from races.common import Race, medians
from sbbp_cli.problems.generators.linear import linear

STOP = {"relative_gap": 1e-6, "max_seconds": 0.5}
OURS = {"psi": "preconditioned", "sampling": "growing", "stepsize": "secant"}
FOR_ALL: dict[str, Any] = {
    "lbfgs": "lbfgs",
    "lbfgs, preconditioned": {"kind": "lbfgs", "precondition": True},
    "newton": "newton",
}
FOR_EQUATIONS: dict[str, Any] = {"cgls": "cgls", "lsqr": "lsqr", "sketch": "sketch"}
SYSTEMS = (  # m, n, whether they are equations, and κ
    (400_000, 50, False, 1),
    (400_000, 50, False, 1000),
    (400_000, 50, True, 1),
    (100_000, 200, False, 1000),
    (100_000, 200, True, 1000),
    (20_000, 500, True, 1),
)


def _seconds(problem: sbbp.Problem, passes: list[float], **method: Any) -> float:
    result = sbbp.run_method(problem, history=False, stop=STOP, **method)
    passes.append((result.rows or 0) / problem.m)
    return result.seconds if result.status == "converged" else np.inf


def races(instances: int) -> Iterator[Race]:
    for m, n, are_equations, condition in SYSTEMS:
        solvers = FOR_ALL | (FOR_EQUATIONS if are_equations else {})
        keys: dict[str, Any] = {"m": m, "n": n, "equalities": int(are_equations), "condition": condition, "noise": 0.1}
        problems = (linear(np.random.default_rng(seed), **keys) for seed in range(instances))
        passes: list[float] = []
        contestants = (
            {name: partial(_seconds, each, [], solver=solver) for name, solver in solvers.items()}
            | {"ours": partial(_seconds, each, passes, **OURS)}
            for each in problems
        )
        times = medians(contestants, 1)
        best = min(solvers, key=times.__getitem__)
        work = f"{m}×{n} {'equations' if are_equations else 'inequalities'}, κ = {condition}"
        yield Race(f"{work}; {np.median(passes):.1f} passes", f"`{best}`", times[best], times["ours"])
