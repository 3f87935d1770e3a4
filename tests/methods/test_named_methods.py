"""Each method in the table of docs/methods.md, run from that table's own keys, against its textbook formula."""

import re

import numpy as np
import pytest
import yaml
from numpy.linalg import norm, pinv
from numpy.testing import assert_allclose
from scipy import sparse

import small
from command import ROOT
from sbbp_cli import Problem, run_method
from transcription import exact_step, project, shrink

TABLE = re.findall(r"^\| ([^|]+) \| `(\{.*\})` \|", (ROOT / "docs/methods.md").read_text(), re.MULTILINE)
NAMED = {name: yaml.safe_load(keys) for name, keys in TABLE}
EQUALITIES, MIXED, SPLIT = small.linear(m=40, equalities=1), small.linear(m=40), small.split()


def moves(problem, batch, x):
    """x − P_i(x) for each row of the batch."""
    A = problem.matrix[batch]
    return ((A @ x - np.clip(A @ x, problem.lower[batch], problem.upper[batch])) / (A * A).sum(axis=1))[:, None] * A


def mean_move(problem, batch, x, dual):
    return moves(problem, batch, x).mean(axis=0)


def extrapolated(problem, batch, x, dual):
    each = moves(problem, batch, x)
    return (each**2).sum() / len(batch) / norm(each.mean(axis=0)) ** 2 * each.mean(axis=0)


def cut(problem, batch, x, dual):
    each = moves(problem, batch, x)
    return exact_step(1, dual, each.mean(axis=0), (each**2).sum() / len(batch)) * each.mean(axis=0)


def kaczmarz(problem, batch, x, dual):
    a, b = problem.matrix[batch[0]], problem.upper[batch[0]]
    return (a @ x - b) / (a @ a) * a


def leventhal_lewis(problem, batch, x, dual):
    a, b = problem.matrix[batch[0]], problem.upper[batch[0]]
    return (a @ x - b if problem.lower[batch[0]] == b else max(a @ x - b, 0)) / (a @ a) * a


def l_full(problem):
    return norm(problem.matrix / norm(problem.matrix, axis=1, keepdims=True), 2) ** 2 / problem.m


def raska(problem, batch, x, dual):
    q = problem.m * 19 / (20 * (problem.m - 1))
    return mean_move(problem, batch, x, dual) / (q * l_full(problem) + 1 - q)


def on_block(stepsize):
    def step(problem, batch, x, dual):
        A, *bounds = small.blocks_of(problem)[batch[0]]
        c = A @ x - project(A @ x, *bounds)
        return stepsize(A, c, dual) * (A.T @ c) if c.any() else 0

    return step


def sketched(problem, batch, x, dual):
    S = np.eye(problem.m)[:, 10 * batch[0] : 10 * batch[0] + 10]
    A, r = small.dense(problem), small.dense(problem) @ x - problem.upper
    H = S @ pinv(S.T @ A @ A.T @ S, rcond=1e-12) @ S.T
    return exact_step(1, dual, A.T @ H @ r, r @ H @ r) * (A.T @ H @ r)


# name: (problem, lam, x*_k − x*_{k+1})
TEXTBOOK = {
    "SBBP": (MIXED, 1, cut),
    "SBP": (MIXED, 0, extrapolated),
    "RBP, exact": (SPLIT, 1, on_block(lambda A, c, dual: exact_step(1, dual, A.T @ c, c @ c))),
    "RBP, dynamic": (SPLIT, 1, on_block(lambda A, c, dual: c @ c / norm(A.T @ c) ** 2)),
    "randomized Kaczmarz": (EQUALITIES, 0, kaczmarz),
    "Leventhal–Lewis": (MIXED, 0, leventhal_lewis),
    "RaSK": (EQUALITIES, 1, kaczmarz),
    "exact RaSK": (EQUALITIES, 1, cut),
    "RaSKA": (EQUALITIES, 1, raska),
    "sketched Bregman projection": (small.linear(m=40, n=30, equalities=1), 1, sketched),
    "cutting halfspace": (MIXED, 1, cut),
    "cutting halfspace, fixed step": (MIXED, 1, lambda problem, *rest: mean_move(problem, *rest) / l_full(problem)),
    "parallel projection": (MIXED, 0, mean_move),
    "single sample": (SPLIT, 1, on_block(lambda A, c, dual: 1 / norm(A, 2) ** 2)),
    "mSPS": (MIXED, 1, lambda *arguments: extrapolated(*arguments) / 2),
}
RIVALS = ("extended Kaczmarz", "quantile Kaczmarz", "LSQR")  # test_rivals.py has their formulas


def assert_textbook(problem, lam, step, method):
    dual = np.zeros(problem.n)
    states = small.trace(problem, 12, **method)
    for state in states:
        dual = dual - step(problem, state.batch, shrink(dual, lam), dual)
        assert_allclose(state.x, shrink(dual, lam), atol=1e-7)
    assert dual.any()
    return states


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_solves_its_equations(name):
    result = run_method(small.linear(m=200, equalities=1), **NAMED[name], stop={"error": 1e-8})
    assert result.status == "converged"


def test_the_table_is_complete():
    assert set(NAMED) == set(TEXTBOOK) | set(RIVALS)


@pytest.mark.parametrize("name", TEXTBOOK)
def test_named_method(name):
    states = assert_textbook(*TEXTBOOK[name], NAMED[name])
    if name.startswith(("cutting", "parallel")):
        assert len(states[0].batch) == MIXED.m


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array])
def test_a_rank_deficient_sketch(storage):
    rng = np.random.default_rng(1)
    A = np.repeat(rng.standard_normal((20, 30)), 2, axis=0) * rng.uniform(1, 2, (40, 1))
    b = A @ rng.standard_normal(30)
    assert_textbook(Problem(storage(A), b, b), 1, sketched, NAMED["sketched Bregman projection"])


@pytest.mark.parametrize("size", [4, 15])  # 15 is above the rank
def test_gaussian_sketches(size):
    A, b = EQUALITIES.matrix, EQUALITIES.upper
    sketches = np.random.default_rng([0, size]).standard_normal((3, size, 40))
    deviation = {"kind": "sketched", "sketch": "gaussian", "size": size, "count": 3}
    x = np.zeros(9)
    for state in small.trace(EQUALITIES, 6, deviation=deviation, tau=1, psi="euclidean", stepsize="constant"):
        S = sketches[state.batch[0]].T
        x = x - A.T @ S @ pinv(S.T @ A @ A.T @ S, rcond=1e-12) @ S.T @ (A @ x - b)
        assert_allclose(state.x, x, atol=1e-9)
