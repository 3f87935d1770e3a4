import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import small
from outside import least_violation
from sbbp_cli import InputError, run_method
from sbbp_cli.base.registry import Choice
from transcription import project


def make(kind, **values):
    return Choice.parse("problem", {"kind": kind, **values}).build(np.random.default_rng(0))


def distances(problem, x):
    return np.array([np.linalg.norm(A @ x - project(A @ x, *bounds)) for A, *bounds in small.blocks_of(problem)])


@pytest.mark.parametrize("extra", [{}, {"row_nonzeros": 4}, {"condition": 100}])
def test_linear(extra):
    problem = make("linear", m=40, n=10, sparsity=3, equalities=0.25, **extra)
    A = small.dense(problem)
    assert_allclose(np.linalg.norm(A, axis=1), 1)
    assert_allclose(A @ problem.solution, problem.upper, atol=1e-15)
    assert np.count_nonzero(problem.solution) == 3 and np.isfinite(problem.lower).sum() == 10
    assert (np.count_nonzero(A, axis=1) == extra.get("row_nonzeros", 10)).all()


def test_noisy_inequalities_are_called_inconsistent_only_when_they_are():
    problem = make("linear", m=200, n=10, noise=0.1)
    assert problem.consistent is False
    assert linprog(np.zeros(10), problem.matrix, problem.upper, bounds=(None, None)).status == 2
    assert make("linear", m=15, n=10, noise=0.1).consistent is None


def test_the_papers_split_constructions():
    sizes = {"rows": 80, "n": 20, "sparsity": 4, "sigma": 0.1}
    problem = make("split", **sizes)
    assert_allclose(np.abs(problem.lower - problem.matrix @ problem.solution), 0.1)
    assert_allclose(problem.radius, 0.1 * np.sqrt(10))
    problem = make("split", **sizes, consistent=False)
    noise = problem.lower - problem.matrix @ problem.solution
    assert_allclose(noise @ problem.matrix, 0, atol=1e-12)
    assert_allclose(np.linalg.norm(noise), 0.1 * np.sqrt(80))
    assert np.linalg.norm(problem.radius) < np.linalg.norm(noise)


@pytest.mark.parametrize("shape", ["ball", "box", "point"])
@pytest.mark.parametrize("consistent", [True, False])
def test_split_sets_and_unequal_blocks(shape, consistent):
    problem = make("split", rows=23, n=5, block_rows=[2, 5], sigma=0.5, set=shape, consistent=consistent)
    assert list(problem.heights) == [2, 5, 2, 5, 2, 5, 2]
    assert (np.linalg.norm(distances(problem, least_violation(problem, np.ones(7)))) < 1e-4) == consistent


@pytest.mark.parametrize("consistent", [True, False])
def test_random_sets(consistent):
    problem = make("sets", n=5, balls=3, boxes=2, halfspaces=2, hyperplanes=1, consistent=consistent)
    x = run_method(problem, update="nesterov", stop={"gradient": 1e-12}).x
    assert_allclose(distances(problem, x), distances(problem, least_violation(problem, np.ones(8))), atol=1e-4)
    assert (distances(problem, x).max() < 1e-6) == consistent


def test_two_listed_sets_by_hand():
    sets = [{"kind": "ball", "center": [0, 0], "radius": 1}, {"kind": "halfspace", "normal": [-2, 0], "offset": -6}]
    result = run_method(make("sets", n=2, sets=sets), psi="euclidean", stepsize="constant", stop={"gradient": 1e-12})
    assert_allclose(result.x, [2, 0], atol=1e-9)  # halfway between x₁ = 1 and x₁ = 3
    with pytest.raises(InputError, match=r"sets\.0\.center: has 2 entries; give n = 3"):
        make("sets", n=3, sets=sets)
