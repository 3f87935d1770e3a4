"""Recorded metrics against their definitions, on iterates taken one at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sbbp_cli
import small
from outside import least_violation
from sbbp_cli import InputError, Problem
from sbbp_cli.base.settings.measures import METRICS, Measure
from sbbp_cli.methods.monitor import CAPACITY
from sbbp_cli.referee.minimum import least_value
from sbbp_cli.store.series.recorded import read_off
from transcription import bregman, term


def recorded(problem, names, steps, **method):
    return sbbp_cli.run_method(
        problem, metrics=names, stop={"max_iterations": steps}, allow_unsound=True, **method
    ).history


def proximity(problem, x, deviation, shares=None):
    return np.average([term(block, x, deviation).value for block in small.blocks_of(problem)], weights=shares)


@pytest.mark.parametrize("capacity", [CAPACITY, 100])  # the small stack is handed over many times
def test_every_metric(monkeypatch, capacity):
    monkeypatch.setattr("sbbp_cli.methods.monitor.CAPACITY", capacity)
    problem = small.linear(equalities=1)
    states = small.trace(problem, 57, tau=3)
    iterates = [np.zeros(problem.n), *(state.x for state in states)]
    of_point = {
        "error": lambda x: np.linalg.norm(x - problem.solution) / np.linalg.norm(problem.solution),
        "residual": lambda x: np.linalg.norm(problem.matrix @ x - problem.upper),
        "F": lambda x: proximity(problem, x, "distance"),
        "psi": lambda x: np.abs(x).sum() + x @ x / 2,
        "support": np.count_nonzero,
    }
    names = [*of_point, *(f"{name}_avg" for name in of_point), "bregman", "stepsize", "L_adapt"]
    table = recorded(problem, names, 57, tau=3)
    assert (
        table["iterations"][-1] == 57
        and (table["rows"] == 3 * table["iterations"]).all()
        and (np.diff(table["seconds"]) >= 0).all()
    )
    for row, k in list(enumerate(table["iterations"].astype(int)))[1:]:
        state = states[k - 1]
        gradients = np.array(
            [term(small.blocks_of(problem)[i], iterates[k - 1], "distance").gradient for i in state.batch]
        )
        expected = [
            *(metric(x) for x in (state.x, np.mean(iterates[:k], axis=0)) for metric in of_point.values()),
            bregman(1, state.x, state.dual, problem.solution),
            state.t,
            3 * (gradients.mean(axis=0) ** 2).sum() / (gradients**2).sum(),
        ]
        assert_allclose([table[name][row] for name in names], expected, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("make", [small.linear, small.split])
def test_the_least_value_agrees_with_a_conic_solver(make):
    problem = make(n=5, noise=2)
    mass = np.arange(1.0, problem.m + 1)
    sampling = {"kind": "weighted", "probabilities": list(mass)}
    assembly = small.assembled(problem, deviation="residual", sampling=sampling)
    expected = proximity(problem, least_violation(problem, np.sqrt(mass)), "residual", mass)
    assert expected > 0.01 and least_value(assembly.proximity) == pytest.approx(expected, rel=1e-9)


def test_the_bounds_of_theorems_by_hand():
    """For A = I in four unknowns, γ = L = 1/4; with τ = 2, L_block ≤ 1/2. D₀ = 2."""
    problem, names = Problem(np.eye(4), 1, 1, solution=1, consistent=True), ["bound_linear", "bound_sublinear"]
    method = {"psi": "euclidean", "tau": 2}
    table = recorded(problem, names, 5, stepsize="block", **method)
    assert_allclose([table[name][-1] for name in names], [2 * (7 / 8) ** 5, 4 / 5])
    table = recorded(problem, names, 5, stepsize={"kind": "decmsps", "c": 1}, **method)
    assert_allclose([table[name][-1] for name in names], [2 * (15 / 16) ** 5, 8 / 5])
    with pytest.raises(InputError, match="needs psi euclidean"):
        sbbp_cli.run_method(problem, metrics=names)


def test_reading_measures_off_a_curve():
    run = {"iterations": np.array([0.0, 10, 20]), "error": np.array([1, 1e-2, 1e-4])}
    texts = ["error at 15 iterations", "iterations to error 1e-3", "iterations to error 1e-9", "error at 99 iterations"]
    values = [read_off(Measure.parse(text), run, "error", METRICS["error"]) for text in texts]
    assert_allclose(values, [(1e-3, 1e-4, 1e-2), (15, 11, 20), [np.inf] * 3, [np.nan] * 3])
    assert read_off(Measure.parse(texts[-1]), run, "solver", METRICS["error"]) == (1e-4, 1e-4, 1e-4)


def test_a_metric_that_wanders_near_a_level_may_have_reached_it_unseen():
    run = {"iterations": 10.0 * np.arange(7), "error": np.array([1, 0.1, 0.02, 0.04, 0.02, 0.04, 0.02])}
    near, far = (Measure.parse(f"iterations to error {level}") for level in (0.01, 1e-4))
    assert read_off(near, run, "max_iterations", METRICS["error"]) == (np.inf, 20, np.inf)
    assert read_off(far, run, "max_iterations", METRICS["error"]).low == np.inf


def test_a_history_is_complete_when_the_call_returns():
    A = np.random.default_rng(0).standard_normal((3000, 400))
    b = A @ np.ones(400)
    result = sbbp_cli.run_method(Problem(A, b, b), psi="euclidean", stop={"max_iterations": 300})
    residual = np.linalg.norm(A @ result.x - b)
    A *= 2
    assert result.history["residual"][-1] == pytest.approx(residual)


def test_no_history_means_no_metric_is_taken():
    calls = []
    sbbp_cli.register("metric", "counted")(lambda problem, x: calls.append(1) or x[0])
    keys = {"tau": 3, "stop": {"max_iterations": 8}}
    result = sbbp_cli.run_method(small.linear(), metrics=["counted"], **keys)
    assert list(result.history["counted"][1:]) == [state.x[0] for state in small.trace(small.linear(), 8, tau=3)]
    bare = sbbp_cli.run_method(small.linear(), history=False, **keys)
    assert not bare.history and np.array_equal(bare.x, result.x)


@pytest.mark.parametrize("psi", ["entropy", "euclidean"])
def test_the_bregman_distance_is_to_the_given_solution(psi):
    rng = np.random.default_rng(0)
    A, p = rng.standard_normal((4, 12)), rng.dirichlet(np.ones(12))
    result = sbbp_cli.run_method(
        Problem(A, A @ p, A @ p, solution=p), psi=psi, tau=1, metrics=["bregman"], stop={"max_iterations": 50}
    )
    x = result.x
    expected = np.sum(p * np.log(p / x) - p + x) if psi == "entropy" else np.sum((x - p) ** 2) / 2
    assert expected > 1e-3 and result.history["bregman"][-1] == pytest.approx(expected)
