import numpy as np
import pytest

import small
from sbbp_cli import Problem, run_method

BUDGET = {"max_iterations": 100_000}


def excess(problem, x):
    return np.linalg.norm(problem.matrix @ x - np.clip(problem.matrix @ x, problem.lower, problem.upper))


def test_the_error_rule_stops_at_the_first_iterate_that_meets_it():
    problem = small.linear(m=60)
    result = run_method(problem, tau=5, stop={"error": 1e-6})
    errors = [np.linalg.norm(state.x - problem.solution) for state in small.trace(problem, result.iterations, tau=5)]
    assert result.status == "converged" and errors[-1] <= 1e-6 * np.linalg.norm(problem.solution) < min(errors[:-1])


@pytest.mark.parametrize("rule", ["residual", "gradient", "change"])
@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_rules_that_read_all_rows(rule, storage):
    problem = small.linear(storage=storage)
    result = run_method(problem, tau=3, stop={rule: 1e-18 if rule == "change" else 1e-9} | BUDGET)
    assert result.status == "converged" and excess(problem, result.x) < (1e-4 if rule == "change" else 1e-6)


def test_an_idle_batch_does_not_end_a_run():
    problem = Problem(np.eye(50), upper=[1] * 49 + [-3])
    result = run_method(problem, tau=1, stop={"gradient": 1e-9})
    assert result.status == "converged" and result.x[-1] == pytest.approx(-3)


def test_the_dead_zone_does_not_pass_for_no_change():
    result = run_method(Problem([[1.0]], 2, 2), stepsize={"kind": "constant", "t": 0.013}, stop={"change": 1e-14})
    assert result.x[0] == pytest.approx(2, abs=1e-4)


def test_budgets():
    def run(**stop):
        return run_method(small.linear(noise=1), tau=4, stop=stop)

    assert (run(max_iterations=7).iterations, run(max_iterations=0).iterations, run(max_rows=40).rows) == (7, 0, 40)
    timed = run(max_iterations=10**12, max_seconds=0.02)
    assert timed.status == "max_iterations" and timed.seconds >= 0.02


@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize("t", [1e3, 1e300])
def test_divergence_is_a_status(storage, t):
    result = run_method(small.linear(storage=storage, equalities=1), tau=2, stepsize={"kind": "constant", "t": t})
    assert result.status == "diverged" and result.iterations < 2000


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_matrix_that_is_not_finite_is_refused(bad):
    with pytest.raises(ValueError, match=r"row 1, column 2 .* finite number"):
        run_method(Problem([[1, bad], [1, 1]], 1, 1))


@pytest.mark.parametrize(("tau", "spacing"), [(60, 1), (5, 12)])
def test_change_stops_at_the_first_pass_that_changes_f_so_little(tau, spacing):
    problem = small.linear(m=60)
    method = {"tau": tau, "psi": "euclidean", "deviation": "residual", "stepsize": "lipschitz"}
    result = run_method(problem, stop={"change": 1e-12} | BUDGET, **method)
    states = list(small.trace(problem, result.iterations, **method))[spacing - 1 :: spacing]
    changes = abs(np.diff([excess(problem, state.x) ** 2 / 120 for state in states]))
    assert result.iterations % spacing == 0 and changes[-1] <= 1e-12 < changes[:-1].min()
