"""`solve` keeps the digits that LAPACK does, and stays with Newton's method while that is cheap."""

import numpy as np
import pytest
from scipy import sparse

import sbbp_cli as sbbp
from sbbp_cli.referee import reference


@pytest.mark.parametrize("condition", [1e2, 4e6, 1e8])
@pytest.mark.parametrize("noise", [0, 1e-2])
@pytest.mark.parametrize(("m", "n"), [(30, 4), (400, 20)])
def test_a_fit_has_the_digits_of_lstsq(m, n, noise, condition):
    rng = np.random.default_rng(0)
    left, right = (np.linalg.qr(rng.standard_normal(shape))[0] for shape in ((m, n + 1), (n, n)))
    A, x = left[:, :n] * np.geomspace(1, 1 / condition, n) @ right, rng.standard_normal(n)
    b = A @ x + noise * left[:, n]
    error = np.linalg.norm(sbbp.solve(A_eq=A, b_eq=b, distance="raw").x - x)
    assert error <= 100 * np.linalg.norm(np.linalg.lstsq(A, b)[0] - x)


def test_inequalities_with_slack_stay_with_newtons_method():
    rng = np.random.default_rng(3)
    A = rng.standard_normal((20_000, 30)) * np.geomspace(1, 0.01, 30) @ np.linalg.qr(rng.standard_normal((30, 30)))[0]
    A /= np.linalg.norm(A, axis=1, keepdims=True)
    solution = sbbp.solve(A_ub=A, b_ub=A @ rng.standard_normal(30) + abs(rng.standard_normal(20_000)) / 5)
    assert (solution.verdict, solution.stage) == ("consistent", "newton") and not solution.history["rows"].any()


@pytest.mark.parametrize("n", [300, 7000])
@pytest.mark.parametrize("condition", [1e3, 2e8])
def test_a_nearly_singular_reference_is_noticed_at_any_size(n, condition):
    diagonal = np.append(np.linspace(0.5, 1, n - 1), 1 / condition)
    found = reference.pseudoinverse(sparse.diags_array(diagonal, format="csr"), np.ones(n))
    assert found.rests_on_rounding == (condition > 1e6)
