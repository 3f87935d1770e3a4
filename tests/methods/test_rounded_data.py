"""Data from files is rounded, and so barely inconsistent. Every method must stay near the solution."""

import itertools

import numpy as np
import pytest

from sbbp_cli import InputError, Problem, run_method
from sbbp_cli.base.errors import is_built_in
from sbbp_cli.base.registry import PARTS

KINDS = {family: [kind for kind, part in PARTS[family].items() if is_built_in(part.source)] for family in PARTS}
REQUIRED = {
    "bounded_elastic_net": {"lower": -20},
    "constant": {"t": 0.5},
    "group": {"size": 2},
    "nuclear": {"shape": [2, 3]},
    "decmsps": {"c": 1},
    "adasps": {"relative": True},
}


def rounded(seed, m=30, n=6):
    """The solution lies on the simplex, so that the entropy can reach it. The last row misses it by 1e-7."""
    rng = np.random.default_rng(seed)
    A, p = np.vstack([rng.standard_normal((m - 1, n)), np.ones(n)]), rng.dirichlet(5 * np.ones(n))
    b = np.round(A @ p, 8) + 1e-7 * (np.arange(m) == m - 1)
    return Problem(A, b, b, solution=p)


@pytest.mark.parametrize("update", [kind for kind in KINDS["update"] if kind != "bilevel"])  # it takes no start
def test_no_method_leaves_the_solution(update):
    ran = 0
    for psi, (seed, (stepsize, tau)) in itertools.product(
        KINDS["psi"], enumerate(itertools.product(KINDS["stepsize"], [1, "full"]))
    ):
        parts = {"update": update, "psi": psi, "stepsize": stepsize}
        method = {family: {"kind": kind, **REQUIRED.get(kind, {})} for family, kind in parts.items()}
        problem = rounded(seed)
        keys = {"tau": tau, "seed": seed, "compiled": False, "allow_unsound": True, "stop": {"max_iterations": 200}}
        try:
            result = run_method(problem, start=problem.solution, **keys, **method)
        except InputError:
            continue  # test_every_part.py knows which combinations are refused
        ran += 1
        errors = result.history["error"]
        if update == "extended":  # it first has to learn b's inconsistent part, from z = b
            assert errors[-1] < max(errors.max() / 2, 1e-5), (stepsize, tau)
        else:  # 1000 times the inconsistency: Polyak's step is long where the gradient nearly vanishes
            assert errors.max() < 2.5e-4, (stepsize, tau)
    assert ran


@pytest.mark.parametrize("update", ["plain", "momentum", "minimal_error"])
@pytest.mark.parametrize("psi", ["euclidean", "elastic_net"])
@pytest.mark.parametrize("tau", ["full", 7])
@pytest.mark.parametrize("digits", [4, 8, 12])
def test_methods_with_a_memory_stay_once_they_have_arrived(update, psi, tau, digits):
    rng = np.random.default_rng(0)
    A, x = rng.standard_normal((60, 12)), rng.standard_normal(12)
    b = np.round(A @ x, digits)
    result = run_method(Problem(A, b, b), psi=psi, tau=tau, update=update, stop={"max_iterations": 2000})
    assert np.linalg.norm(result.x - x) < 100 * 10.0**-digits


def test_the_entropy_stays_when_a_hyperplane_is_just_out_of_reach():
    result = run_method(rounded(0, 60, 12), psi="entropy", tau=1, stop={"max_iterations": 20000})
    assert result.history["error"][result.history["iterations"] > 10000].max() < 1e-5


@pytest.mark.parametrize("update", ["momentum", "minimal_error"])
def test_the_guard_leaves_ill_conditioned_systems_their_speed(update):
    """With all rows, momentum is Craig's method: n = 40 steps but for rounding. Without it some 10⁸ are needed."""
    rng = np.random.default_rng(0)
    left, right = (np.linalg.qr(rng.standard_normal((size, 40)))[0] for size in (200, 40))
    A, x = left * np.geomspace(1, 1e-4, 40) @ right, rng.standard_normal(40)
    stop = {"error": 1e-6, "max_iterations": 2000}
    result = run_method(Problem(A, A @ x, A @ x, solution=x), psi="euclidean", tau="full", update=update, stop=stop)
    assert result.status == "converged"
