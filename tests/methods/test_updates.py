"""Momentum, least violation and the bilevel solution, against an outside solver."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sbbp_cli as sbbp
import small
from command import ROOT
from outside import least_psi, least_violation
from sbbp_cli import Problem, run_method
from sbbp_cli.problems.generators.linear import linear
from transcription import bregman, project, term

LONG = {"max_iterations": 300_000}


def psi_of(lam):
    return {"kind": "elastic_net", "lam": lam} if lam else "euclidean"


@pytest.mark.parametrize("equalities", [0, 1])
def test_euclidean_momentum_is_the_projection_onto_both_halfspaces(equalities):
    problem, used = small.linear(equalities=equalities), 0
    blocks = small.blocks_of(problem)
    states = small.trace(problem, 20, psi="euclidean", update="momentum", tau=10)
    for before, old, new in zip(states, states[1:], states[2:], strict=False):
        terms = [term(blocks[i], old.x, "distance") for i in new.batch]
        normals = np.array([np.mean([f.gradient for f in terms], axis=0), before.x - old.x])
        normals, size = normals / np.linalg.norm(normals, axis=1, keepdims=True), np.linalg.norm(normals[0])
        upper = np.array([-1.0, 0.0])  # in units of the plain step's length
        lower, unit = upper if equalities else np.full(2, -np.inf), 2 * np.mean([f.value for f in terms]) / size
        assert_allclose((new.x - old.x) / unit, least_psi(0, [(normals, lower, upper, 0)]), atol=1e-5)
        used += normals[0] @ normals[1] < -0.01
    assert used > 3


@pytest.mark.parametrize("make", [small.linear, small.split])
def test_momentum_keeps_the_projections_guarantee(make):
    for seed in range(8):
        problem = make(seed)
        for old, new in pairwise(small.trace(problem, 40, seed, update="momentum", tau=4)):
            fall = bregman(1, old.x, old.dual, problem.solution) - bregman(1, new.x, new.dual, problem.solution)
            assert fall >= bregman(1, old.x, old.dual, new.x) - 1e-10


def test_parallel_halfspaces_give_the_plain_step():
    problem = Problem([[1.0, 2.0], [2.0, 4.0]], upper=[-5, -30])
    plain, momentum = (small.trace(problem, 6, update=update) for update in ("plain", "momentum"))
    assert_allclose([state.x for state in momentum], [state.x for state in plain])


def test_minimal_error_is_the_nearest_point_to_the_solution_in_its_plane():
    problem = small.linear(equalities=1)
    blocks = small.blocks_of(problem)
    states = small.trace(problem, 15, psi="euclidean", update="minimal_error", tau=2)
    for before, old, new in zip(states, states[1:], states[2:], strict=False):
        plane = np.column_stack([sum(term(blocks[i], old.x, "distance").gradient for i in new.batch), old.x - before.x])
        assert_allclose(new.x, old.x + plane @ np.linalg.lstsq(plane, problem.solution - old.x)[0], atol=1e-8)


def test_momentum_on_world_cities(data, tmp_path):
    path = {"problem.path": str(data / "WorldCities.mat")}
    summary = sbbp.run(ROOT / "experiments/world_cities.yaml", out=tmp_path, overrides=path, plot=False).summary
    iterations = summary.set_index("method").iterations
    assert iterations["SBP exact"] >= 10 * iterations["SBP momentum"]
    assert iterations["SBBP exact"] >= 3 * iterations["SBBP momentum"]


@pytest.mark.parametrize("update", ["nesterov", "saga"])
@pytest.mark.parametrize("make", [small.linear, small.split])
def test_least_violation(update, make):
    problem = make(n=5, noise=2)
    tau = {"tau": 3} if update == "saga" else {}
    result = run_method(
        problem, update=update, deviation="residual", stop={"gradient": 1e-12, "max_iterations": 9999}, **tau
    )
    assert_allclose(result.x, least_violation(problem, np.ones(problem.m)), atol=1e-5)
    gradients = [term(block, result.x, "residual").gradient for block in small.blocks_of(problem)]
    assert np.linalg.norm(np.mean(gradients, axis=0)) < 1e-11


def wide(problem, seed):
    """The same sets in 20 unknowns, where A has rank 5: argmin F is then far from a point."""
    mixing = np.random.default_rng(seed).standard_normal((problem.n, 20))
    return Problem(
        problem.matrix @ mixing, problem.lower, problem.upper, block_rows=problem.heights, radius=problem.radius
    )


def reference(problem, lam, inconsistent):
    """Violated sets fix A_i x, which is the same for all minimisers of F; the others stay as they are."""
    blocks = small.blocks_of(problem)
    if not inconsistent:
        return least_psi(lam, blocks)
    x, pinned, free = least_violation(problem, np.ones(problem.m)), [], []
    for A, lower, upper, radius in blocks:
        violated = np.abs(A @ x - project(A @ x, lower, upper, radius)) > 1e-5
        violated |= bool(radius) and violated.any()
        pinned += list(A[violated])
        free += [] if violated.all() else [(A[~violated], lower[~violated], upper[~violated], radius)]
    basis = np.linalg.svd(pinned)[2][: np.linalg.matrix_rank(pinned)]
    return least_psi(lam, [(basis, basis @ x, basis @ x, 0), *free])


def with_free_constraints(problem, seed):
    """Adds inequalities that matter only to ψ."""
    rng = np.random.default_rng(seed + 100)
    lower, upper = np.append(problem.lower, [-np.inf] * 6), np.append(problem.upper, rng.uniform(-3, 1, 6))
    matrix = np.vstack([problem.matrix, rng.standard_normal((6, problem.n))])
    return Problem(matrix, lower, upper, block_rows=[*problem.heights, *[1] * 6], radius=[*problem.radius, *[0] * 6])


@pytest.mark.parametrize("lam", [0, 1])
@pytest.mark.parametrize("inconsistent", [False, True])
@pytest.mark.parametrize("make", [small.linear, small.split])
def test_bilevel_solution(make, inconsistent, lam):
    for seed in range(4):
        posed = with_free_constraints(wide(make(seed, n=5, noise=2), seed), seed) if inconsistent else make(seed, n=40)
        expected = reference(posed, lam, inconsistent)
        result = run_method(posed, psi=psi_of(lam), deviation="residual", update="bilevel", stop=LONG)
        assert result.status == "converged"
        assert np.linalg.norm(result.x - expected) <= 1e-5 * np.linalg.norm(expected)


@pytest.mark.parametrize(("sampling", "stepsize"), [("uniform", "lipschitz"), ("cyclic", "local_lipschitz")])
@pytest.mark.parametrize("tau", [1, 5])
def test_stochastic_bilevel(sampling, stepsize, tau):
    problem = small.linear(n=40)
    result = run_method(problem, update="bilevel", tau=tau, sampling=sampling, stepsize=stepsize, stop=LONG)
    assert_allclose(result.x, least_psi(1, small.blocks_of(problem)), atol=1e-5)


def test_sbbp_misses_the_bilevel_solution_and_a_short_budget_says_so():
    problem = small.linear(n=40, equalities=0)
    best = least_psi(1, small.blocks_of(problem))
    assert np.linalg.norm(run_method(problem, tau=2, stop={"residual": 1e-9}).x - best) > 0.05 * np.linalg.norm(best)
    assert run_method(problem, update="bilevel", stop={"max_iterations": 30}).status == "max_iterations"


def test_bilevel_asks_for_the_stepsize_of_a_satisfied_row_too():
    problem = small.linear(m=30, n=20, equalities=0)
    scale = np.geomspace(1, 0.01, 30)
    scaled = Problem(problem.matrix * scale[:, None], upper=problem.upper * scale, consistent=True)
    result = run_method(scaled, update="bilevel", tau=1, stepsize="local_lipschitz", deviation="residual", stop=LONG)
    assert result.status == "converged"
    assert_allclose(result.x, least_psi(1, small.blocks_of(problem)), atol=1e-5)


@pytest.mark.parametrize("update", ["momentum", "minimal_error"])
@pytest.mark.parametrize("condition", [1, 30, 1000])
def test_momentum_stays_at_the_solution(update, condition):
    for seed in range(4):
        problem = linear(np.random.default_rng(seed), 200, 50, 5, equalities=1, condition=condition)
        result = run_method(problem, psi="euclidean", tau="full", update=update, stop={"max_iterations": 20_000})
        assert_allclose(result.x, problem.solution, atol=1e-8)


def test_nearly_parallel_lines_are_not_shifted_onto_each_other():
    b = [1, 1 + 1.5e-7]  # they meet at (1, 5)
    result = run_method(Problem([[1, 0], [1, 3e-8]], b, b), update="bilevel", psi="euclidean")
    assert result.status == "max_iterations" or result.x[1] == pytest.approx(5, rel=0.1)
