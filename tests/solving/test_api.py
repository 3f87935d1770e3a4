import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import Bounds, linprog

import sbbp_cli as sbbp
import small
from outside import least_psi, least_violation


@pytest.mark.parametrize("storage", [np.array, np.asfortranarray, sparse.csr_array, sparse.coo_matrix])
def test_solve_leaves_its_inputs_alone(storage):
    rng = np.random.default_rng(0)
    A, E, point = rng.standard_normal((12, 8)), rng.integers(-3, 4, (2, 8)), rng.uniform(0, 1, 8)
    inputs = {"A_ub": storage(A), "b_ub": A @ point, "A_eq": storage(E), "b_eq": E @ point}
    copies = {name: value.copy() for name, value in inputs.items()}
    result = sbbp.solve(**inputs, bounds=(0, None), lam=0.5, bilevel=True)
    assert all(abs(inputs[name] - copies[name]).sum() == 0 for name in inputs)
    sets = [(A, np.full(12, -np.inf), A @ point, 0), (E, E @ point, E @ point, 0)]
    assert_allclose(result.x, least_psi(0.5, [*sets, (np.eye(8), np.zeros(8), np.full(8, np.inf), 0)]), atol=1e-6)
    assert result.success and result.verdict == "consistent" and result.history["violation"][-1] < 1e-15


def test_verdicts_agree_with_linear_programming():
    seen = set()
    for seed in range(40):
        rng = np.random.default_rng(seed)
        A, b = rng.standard_normal((14, 6)) * 10.0 ** rng.integers(-3, 4, (14, 1)), rng.standard_normal(14)
        b *= np.linalg.norm(A, axis=1)
        result = sbbp.solve(A_ub=A, b_ub=b, lam=seed % 2)
        feasible = linprog(np.zeros(6), A, b, bounds=(None, None)).status == 0
        assert result.verdict == ("consistent" if feasible else "inconsistent")
        assert feasible or result.radius > 1e6 * (1 + np.linalg.norm(result.x))
        seen.add(feasible)
    assert seen == {True, False}


@pytest.mark.parametrize("angle", [1e-3, 1e-6, 1e-8, 1e-11])
def test_a_slow_consistent_problem_is_solved(angle):
    """Two nearly parallel lines meet at a distance of 1/angle."""
    result = sbbp.solve(A_eq=[[1, 0], [1, angle]], b_eq=[0, 1], max_passes=50_000)
    assert result.verdict == "consistent" and result.x[1] == pytest.approx(1 / angle)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_verdict_does_not_depend_on_units(scale):
    result = sbbp.solve(A_eq=[[1], [1]], b_eq=[scale, 3 * scale])
    assert result.verdict != "consistent" and result.x[0] == pytest.approx(2 * scale)


def test_a_faint_constraint_is_not_mistaken_for_a_settled_one():
    """Both problems are inconsistent in x₁ alone, and the last unknown should be 5."""
    blocks, sets = [[[1e8, 0]], [[1e8, 0]], [[0, 1]]], [{"center": c} for c in (1e8, 1.02e8, 5)]
    A, b = [[1, 0, 0], [1, 0, 0], [0, 1, 0], [0, 1, 3e-8]], [0, 2, 0, 1.5e-7]
    for result in (sbbp.solve_split(blocks, sets, bilevel=True), sbbp.solve(A_eq=A, b_eq=b, bilevel=True)):
        assert (not result.success and "Rescale" in result.message) or result.x[-1] == pytest.approx(5)


def test_a_large_unknown_excuses_no_other_constraint():
    assert sbbp.solve(A_eq=[[1, 0]], b_eq=[1e12], A_ub=[[0, 1], [0, -1]], b_ub=[0, -1e-3]).verdict != "consistent"


def test_forms_of_bounds():
    for bounds in ((1, 2), [(1, None), (1, 2)], Bounds(1, [np.inf, 2])):
        assert_allclose(sbbp.solve(A_ub=[[1, 1]], b_ub=[9], bounds=bounds, bilevel=True).x, [1, 1], atol=1e-8)
    worst = sbbp.solve(A_eq=[[1.0]], b_eq=[0], bounds=(2, 3)).most_violated
    assert dict(worst) == pytest.approx({"A_eq[0]": 1, "bounds[0]": 1})


@pytest.mark.parametrize(
    "arguments",
    [
        {"A_ub": np.zeros((0, 2)), "b_ub": []},
        {"A_ub": [[1, 1]], "b_ub": 3},
        {"bounds": [(np.nan, 1), (2, np.nan)]},
        {"bounds": zip([0, 0], [1, 5], strict=True)},
        {"bounds": []},
    ],
)
def test_forms_that_linprog_takes(arguments):
    assert_allclose(sbbp.solve(A_eq=[[2, 1], [1, 3], [4, -1]], b_eq=[4, 7, 2], **arguments).x, [1, 2], atol=1e-7)


def test_labels_are_matched():
    A = pd.DataFrame([[2, 1], [1, 3], [4, -1]], list("pqr"), list("uv"))
    b, bounds = pd.Series({"r": 2, "p": 4, "q": 7}), pd.DataFrame([[2, 9], [0, 1]], list("vu"))
    for result in (
        sbbp.solve(A_eq=A, b_eq=b, bounds=bounds),
        sbbp.solve(A_eq=A.reset_index(drop=True), b_eq=b.set_axis([2, 0, 1]).to_frame()),
        sbbp.solve(A_ub=A, b_ub=b, A_eq=A[["v", "u"]], b_eq=b),
        sbbp.solve_split([A, A[["v", "u"]]], [{"center": b}, {"lower": b}]),
    ):
        assert_allclose(result.x, [1, 2], atol=1e-7)
    with pytest.raises(sbbp.InputError, match="b_eq: has no 'r'"):
        sbbp.solve(A_eq=A, b_eq=b.rename({"r": "s"}))


def test_solve_takes_a_problem():
    rows = sbbp.solve(sbbp.Problem([[1], [2]], [0, 4], [0, 4]))
    blocks = sbbp.solve(sbbp.Problem(np.eye(2), [3, 4], [3, 4], block_rows=[2], radius=2.5), bilevel=True)
    assert dict(rows.most_violated) == pytest.approx({"row 1": 1, "row 2": 1})
    assert_allclose(blocks.x, [1.5, 2], atol=1e-6)


@pytest.mark.parametrize("noise", [0, 2])
def test_solve_split(noise):
    problem = small.split(n=5 if noise else 40, noise=noise)
    blocks = small.blocks_of(problem)
    sets = [{"center": low, "radius": r} if r else {"lower": low, "upper": high} for _, low, high, r in blocks]
    result = sbbp.solve_split([block[0] for block in blocks], sets, lam=1, bilevel=True)
    assert result.success and result.verdict == ("inconsistent" if noise else "consistent")
    assert_allclose(result.x, least_violation(problem, np.ones(9)) if noise else least_psi(1, blocks), atol=2e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "nothing to solve"),
        ({"A_ub": [[1]]}, "go together"),
        ({"A_ub": [[1]], "b_ub": [1, 2]}, "2 entries"),
        ({"A_eq": [[np.nan]], "b_eq": [1]}, "A_eq"),
        ({"A_eq": [[1j]], "b_eq": [1]}, "complex"),
        ({"A_eq": [[1]], "b_eq": [1], "bounds": (2, 1)}, r"bounds\[0\]"),
        ({"A_eq": [[1, 1]], "b_eq": [1], "bounds": [None, (0, 5)]}, "mixes pairs"),
        ({"A_eq": [[1, 1]], "b_eq": [1], "bounds": ([0, 0], None)}, "mixes pairs"),
        ({"A_ub": np.zeros((0, 2)), "b_ub": [1]}, "go together"),
        ({"problem": [[1]]}, "give a Problem"),
        ({"problem": sbbp.Problem([[1]]), "bounds": (0, 1)}, "all its constraints"),
        ({"A_eq": [[1]], "b_eq": [1], "tol": 1}, "tol"),
        ({"A_eq": [[1]], "b_eq": [1], "method": "exact"}, "mapping"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(sbbp.InputError, match=words):
        sbbp.solve(**arguments)


def test_every_public_name_exists():
    assert all(getattr(sbbp, name).__name__ == name for name in sbbp.__all__)
