"""A callback and a full history see every iterate, and change none."""

import numpy as np
import pytest

import small
from sbbp_cli import InputError, Problem, run_method

METHODS = [{"tau": 3}, {"solver": "rk"}, {"solver": "cgls"}, {"solver": "lsqr"}, {"update": "momentum", "tau": 3}]


def equations():
    rng = np.random.default_rng(0)
    A, x = rng.standard_normal((40, 8)), rng.standard_normal(8)
    return Problem(A, A @ x, A @ x, solution=x)


@pytest.mark.parametrize("stop", [{"error": 1e-7}, {"residual": 1e-6}])
@pytest.mark.parametrize("method", METHODS, ids=str)
def test_a_callback_sees_each_iterate_and_changes_none(method, stop):
    seen = []

    def callback(state):
        seen.append((state.iteration, state.x.copy()))
        state.x[:] = np.nan

    plain = run_method(equations(), stop=stop, **method)
    watched = run_method(equations(), stop=stop, callback=callback, history="all", **method)
    assert np.array_equal(watched.x, plain.x) and np.array_equal(seen[-1][1], plain.x)
    assert [k for k, _ in seen] == [*range(1, plain.iterations + 1)] == list(watched.history["iterations"][1:])
    solution = equations().solution
    errors = [np.linalg.norm(x - solution) / np.linalg.norm(solution) for _, x in seen]
    np.testing.assert_allclose(watched.history["error"][1:], errors, rtol=1e-6, atol=1e-15)


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_stop_iteration_ends_the_run_at_that_iterate(method):
    def callback(state):
        if state.iteration == 3:
            raise StopIteration

    result = run_method(equations(), callback=callback, stop={"residual": 1e-9}, **method)
    assert (result.status, result.iterations, result.history["iterations"][-1]) == ("stopped", 3, 3)
    assert np.array_equal(result.x, run_method(equations(), stop={"max_iterations": 3}, **method).x)


def test_a_callbacks_own_error_reaches_its_caller():
    with pytest.raises(ZeroDivisionError):
        run_method(small.linear(), callback=lambda state: 1 / 0)


@pytest.mark.parametrize("options", [{"history": "every"}, {"history": 5}, {"history": None}, {"callback": 3}])
def test_an_option_that_cannot_be_followed_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        run_method(small.linear(), **options)
