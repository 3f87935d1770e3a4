"""The compiled loop against the paper's formulas, on the same batches."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small
from sbbp_cli import Problem, run_method
from transcription import algorithm_1

RULES = [
    {"kind": "decmsps", "c": 0.6, "gamma_b": 100, "schedule": "constant"},
    {"kind": "decmsps", "c": 0.5, "gamma_b": 0.1, "schedule": "sqrt"},
    {"kind": "decmsps", "c": 1, "gamma_b": 0.2, "schedule": "sqrt", "lower_bound": -0.01},
    {"kind": "msps", "c": 0.8, "gamma_b": 2},
    {"kind": "adasps", "c": 0.3},
    {"kind": "exact", "halfspace": "paper"},
    {"kind": "exact", "halfspace": "tight"},
    {"kind": "block"},
    {"kind": "dynamic"},
    {"kind": "local_lipschitz"},
    {"kind": "constant", "t": 0.05},
]


def assert_follows(problem, deviation, rule, lam=0.05, tau=3, **method):
    psi = {"kind": "elastic_net", "lam": lam} if lam else "euclidean"
    states = small.trace(problem, 40, psi=psi, deviation=deviation, tau=tau, stepsize=rule, **method)
    batches = [state.batch for state in states]
    expected = list(algorithm_1(small.blocks_of(problem), batches, lam, deviation, rule, method.get("weights")))
    assert np.any(expected[-1])
    assert_allclose([state.x for state in states], expected, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["kind"])
@pytest.mark.parametrize("storage", ["dense", "csr", "sparse"])
def test_every_stepsize_follows_its_formula(rule, storage):
    assert_follows(small.linear(storage=storage), "distance", rule)
    assert_follows(small.linear(storage=storage, noise=0.3), "residual", rule, lam=0.3, tau=7)
    assert_follows(small.split(storage=storage), "residual", rule, tau=2)


@pytest.mark.parametrize("rule", [RULES[0], RULES[5], RULES[7]], ids=lambda rule: rule["kind"])
def test_unequal_weights_and_euclidean_psi(rule):
    assert_follows(small.linear(), "distance", rule, weights=list(range(1, 25)))
    assert_follows(small.split(), "residual", rule, weights=list(range(1, 10)))
    assert_follows(small.linear(), "distance", rule, lam=0)


def test_partition_with_unequal_groups():
    assert_follows(small.linear(), "distance", RULES[5], tau=5, sampling="partition")


@pytest.mark.parametrize(
    ("stepsize", "t", "x"),
    [("block", 2, [2, 3]), ("exact", 64 / 25, [71 / 25, 103 / 25]), ({"kind": "decmsps", "c": 1}, 1, [0.5, 1])],
)
def test_one_step_by_hand(stepsize, t, x):
    """x₁ = 3 and x₂ = 4 from 0: α = −(3, 4)/2, ‖α‖² = 25/4, gap = 25/2; exact: 25t/4 − 7/2 = 25/2."""
    (state,) = small.trace(Problem(np.eye(2), [3, 4], [3, 4]), 1, tau=2, stepsize=stepsize)
    assert_allclose([state.t, *state.x], [t, *x])


def test_a_batch_without_gradient_counts_and_moves_nothing():
    problem = Problem(np.eye(2), upper=[1, -5])  # only the second is violated
    states = small.trace(problem, 12, tau=1, stepsize={"kind": "decmsps", "c": 4})
    idle = [k for k in range(1, 12) if states[k].batch[0] == 0]
    assert idle and states[-1].rows == 12 and states[-1].t == 1 / 8
    assert all((states[k].dual == states[k - 1].dual).all() for k in idle)


def test_pausing_changes_no_iterate():
    whole = run_method(small.linear(), tau=3, stop={"max_iterations": 50})
    assert (small.trace(small.linear(), 50, tau=3)[-1].x == whole.x).all()


def test_huber_clips_each_pull():
    problem = small.linear(equalities=1, noise=1)
    norms = np.linalg.norm(problem.matrix, axis=1)
    A, b, x = problem.matrix / norms[:, None], problem.upper / norms, np.zeros(problem.n)
    huber = {"kind": "huber", "delta": 0.5}
    for state in small.trace(problem, 30, psi="euclidean", deviation=huber, tau=4, stepsize="constant"):
        x = x - np.clip(A[state.batch] @ x - b[state.batch], -0.5, 0.5) @ A[state.batch] / 4
        assert_allclose(state.x, x, atol=1e-12)


def test_bounded_psi_clips_the_mirror_map():
    psi = {"kind": "bounded_elastic_net", "lam": 0.5, "lower": 0.1, "upper": 2}
    states = small.trace(small.linear(), 30, psi=psi, tau=4)
    assert_allclose([state.x for state in states], np.clip([state.dual - 0.5 for state in states], 0.1, 2))
    assert {0.1, 2} <= set(states[-1].x)
