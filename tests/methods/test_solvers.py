"""Whole methods as generators."""

import time

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small
from sbbp_cli import InputError, Problem, register, run_method

PROBLEM = small.linear(equalities=1)


def run(solver, **keys):
    register("solver", "tried")(solver)
    return run_method(PROBLEM, solver="tried", **keys)


def halving(problem, rng):
    """Its error is 2⁻ᵏ, and it reuses one buffer."""
    x = np.zeros(problem.n)
    while True:
        x += (problem.solution - x) / 2
        yield x, 3


def test_each_yield_is_an_iteration():
    result = run(halving, stop={"error": 1e-6}, metrics=["error_avg", "stepsize"])
    k = result.history["iterations"]
    assert (result.status, result.iterations, result.rows, result.compiled) == ("converged", 20, 60, False)
    assert_allclose(result.history["error"], 0.5**k)
    assert_allclose(result.history["error_avg"][1:], (2 - 2 * 0.5 ** k[1:]) / k[1:])
    assert np.isnan(result.history["stepsize"]).all()


@pytest.mark.parametrize(
    ("stop", "iterations"),
    [
        ({"max_iterations": 7}, 7),
        ({"max_rows": 13}, 5),
        ({"residual": 1.01 * 2.0**-9 * np.linalg.norm(PROBLEM.upper)}, 9),
        ({"discrepancy": {"noise": 2.0**-9 * np.linalg.norm(PROBLEM.upper), "factor": 2.01}}, 8),
    ],
)
def test_stop_rules(stop, iterations):
    assert run(halving, stop=stop).iterations == iterations


@pytest.mark.parametrize("yields", [1, 9, 14])  # a recorded iteration or not
def test_a_generator_that_ends_early_keeps_its_last_point(yields):
    def few(problem, rng):
        for k in range(1, yields + 1):
            yield [k] * problem.n

    with pytest.warns(UserWarning, match="ended by itself"):
        result = run(few, metrics=["support_avg"])
    assert (result.status, result.iterations, result.rows, result.x[0]) == ("max_iterations", yields, None, yields)
    assert (np.diff(result.history["iterations"]) > 0).all() and np.isnan(result.history["rows"]).all()


def test_nan_is_divergence_and_rows_may_be_listed():
    def wild(problem, rng):
        yield np.zeros(problem.n), [4, 5]
        yield np.full(problem.n, np.nan), np.arange(3)

    result = run(wild)
    assert (result.status, result.iterations, result.rows, result.history["error"][-1]) == ("diverged", 2, 5, np.inf)


def test_the_seed_decides_its_random_numbers():
    def guessing(problem, rng):
        yield rng.standard_normal(problem.n)

    with pytest.warns(UserWarning, match="ended by itself"):
        first, again, other = (run(guessing, seed=seed).x for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all()


def test_metrics_stay_off_its_clock(monkeypatch):
    @register("metric", "slow")
    def slow(problem, x):
        time.sleep(0.05)
        return x[0]

    monkeypatch.setattr("sbbp_cli.methods.monitor.CAPACITY", 1)  # so that they are computed between iterations
    began = time.perf_counter()
    result = run(halving, stop={"max_iterations": 5}, metrics=["slow"])
    assert result.history["slow"][-1] == result.x[0] and result.seconds < time.perf_counter() - began - 0.25


def column(problem, rng):
    yield np.zeros((problem.n, 1))


def complex_valued(problem, rng):
    yield np.zeros(problem.n, complex)


def empty(problem, rng):
    yield from ()


def returning(problem, rng):
    return np.zeros(problem.n)


def uncounted(problem, rng):
    yield np.zeros(problem.n)


@pytest.mark.parametrize(
    ("solver", "below", "words"),
    [
        (column, 1, r"shape \(9, 1\); give real x of shape \(9,\)"),
        (complex_valued, 1, "complex128"),
        (empty, 0, "ends before its first `yield`"),
        (returning, 0, "does not yield"),
        (uncounted, 1, "does not count its rows"),
    ],
)
def test_a_wrong_generator_is_named_with_its_line(solver, below, words):
    with pytest.raises(InputError, match=rf"test_solvers.py, line {solver.__code__.co_firstlineno + below}: .*{words}"):
        run(solver, stop={"max_rows": 100})


def test_a_solver_without_a_callback_is_rerun_with_a_growing_budget():
    def outside(problem, rng, budget, rate: float = 0.9):
        return problem.solution * (1 - rate**budget)

    result = run(outside, stop={"error": 1e-6})
    assert result.iterations == np.ceil(np.log(1e-6) / np.log(0.9)) and (np.diff(result.history["seconds"]) >= 0).all()
    assert_allclose(result.history["error"], 0.9 ** result.history["iterations"])
    assert run(outside, stop={"max_iterations": 17}).iterations == 17


def test_parts_and_a_solver_exclude_each_other():
    with pytest.raises(InputError, match="tau: has no effect on a `solver`"):
        run_method(Problem([[1.0]], 1, 1), solver="lsqr", tau=1)
