"""The baselines against plain scripts, preconditioned SBBP against Newton's method, and a tall solve against Ax."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import sbbp_cli as sbbp
from races import plain_scripts
from races.common import Race, System, checked, medians, seconds_of, with_fewest_iterations
from sbbp_cli.problems.generators.linear import linear

GOAL = 1e-6
EQUATIONS: dict[str, Any] = {"m": 10_000, "n": 500, "equalities": 1}
INEQUALITIES: dict[str, Any] = {"m": 20_000, "n": 200}
SCRIPTED: dict[str, tuple[str, dict[str, Any]]] = {
    "cgls": ("10000×500", EQUATIONS),
    "direct": ("10000×500", EQUATIONS),
    "sketch": ("10000×500", EQUATIONS),
    "lbfgs": ("20000×200 inequalities", INEQUALITIES),
    "newton": ("20000×200 inequalities", INEQUALITIES),
    "omp": ("1000×4000", {"m": 1000, "n": 4000, "sparsity": 100, "equalities": 1}),
}
TALL: dict[str, dict[str, Any]] = {
    "SBBP, Euclidean ψ": {"psi": "euclidean"},
    "SBBP, default ψ": {},
    "cyclic": {"solver": "cyclic"},
    "uniform rk": {"solver": {"kind": "rk", "uniform": True}},
    "rabk": {"solver": "rabk"},
    "rbk": {"solver": "rbk"},
    "skm": {"solver": "skm"},
}


def _instances(count: int, **keys: Any) -> Iterator[sbbp.Problem]:
    return (linear(np.random.default_rng(seed), **keys) for seed in range(count))


def _run(problem: sbbp.Problem, goal: str = "error", **method: Any) -> sbbp.MethodResult:
    return sbbp.run_method(problem, history=False, stop={goal: GOAL, "max_iterations": 10**7}, **method)


def _reported(problem: sbbp.Problem, **method: Any) -> float:
    """Its `seconds`, which leave out the tests of the violation."""
    result = _run(problem, "violation", **method)
    return result.seconds if result.status == "converged" else np.inf


def _against_script(kind: str, problem: sbbp.Problem) -> dict[str, Callable[[], float]]:
    assert problem.solution is not None
    system = System(problem.matrix, problem.upper, problem.solution)
    script = with_fewest_iterations(system, partial(getattr(plain_scripts, kind), system.A, system.b), GOAL)
    return checked(system, {"ours": lambda: _run(problem, solver=kind).x, "script": script}, GOAL)


def races(instances: int) -> Iterator[Race]:
    for kind, (size, keys) in SCRIPTED.items():
        times = medians(_against_script(kind, each) for each in _instances(min(instances, 2), **keys))
        yield Race(f"`{kind}`, {size}", "a plain script", times["script"], times["ours"])

    for slack, relax in ((0.0, 1.0), (0.3, 1.9)):
        ours = {"psi": "preconditioned", "stepsize": {"kind": "exact", "relax": relax}}
        methods: dict[str, dict[str, Any]] = {order: {**ours, "sampling": order} for order in ("uniform", "cyclic")}
        methods["newton"] = {"solver": "newton"}
        problems = _instances(instances, m=100_000, n=200, rank=200, condition=1000, slack=slack)
        times = medians(
            ({name: partial(_reported, each, **keys) for name, keys in methods.items()} for each in problems), 1
        )
        for order in ("uniform", "cyclic"):
            work = f"preconditioned SBBP, {order}, relax {relax:g}; 100000×200, κ = 1000, slack {slack:g}"
            yield Race(work, "`newton`", times["newton"], times[order])

    def tall(problem: sbbp.Problem) -> dict[str, Callable[[], float]]:
        calls = {name: partial(seconds_of, _run, problem, **keys) for name, keys in TALL.items()}
        return calls | {"product": partial(seconds_of, np.dot, problem.matrix, problem.solution)}

    times = medians(map(tall, _instances(min(instances, 3), m=200_000, n=200, equalities=1)), 5)
    for name in TALL:
        yield Race(f"{name}; 200000×200 equations", "one product Ax", times["product"], times[name])
