"""What `solve` minimises where there is no solution, and which stage gets there."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import lsq_linear

import sbbp_cli as sbbp
from sbbp_cli import solve


def uneven(seed, m=300, n=20):
    """Inconsistent rows whose lengths differ by a factor of 1000."""
    rng = np.random.default_rng(seed)
    lengths = np.geomspace(1, 1000, m)
    A = rng.standard_normal((m, n)) * (rng.random((m, n)) < 0.4) + np.eye(n)[np.arange(m) % n]
    return lengths[:, None] * A, lengths * rng.standard_normal(m)


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array])
@pytest.mark.parametrize("m", [40, 300])
def test_raw_equations_are_ordinary_least_squares(storage, m):
    A, b = uneven(m, m)
    raw, rows = (sbbp.solve(A_eq=storage(A), b_eq=b, distance=distance) for distance in ("raw", "rows"))
    expected, (squares,), *_ = np.linalg.lstsq(A, b)
    assert np.linalg.norm(raw.x - expected) < 1e-8 * np.linalg.norm(expected) < 1e-6 * np.linalg.norm(rows.x - expected)
    assert raw.violation == pytest.approx(squares / 2)
    assert "as given" in raw.message and "length one" in rows.message and "--distance raw" in rows.message


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array])
def test_raw_inequalities_agree_with_bounded_least_squares(storage):
    A, b = uneven(1, 120, 8)
    bounds = (np.r_[np.full(8, -np.inf), np.zeros(120)], np.inf)  # ‖Ax + s − b‖ with slacks s ≥ 0
    expected = lsq_linear(np.hstack([A, np.eye(120)]), b, bounds, method="bvls", tol=1e-14).x[:8]
    assert_allclose(sbbp.solve(A_ub=storage(A), b_ub=b, distance="raw").x, expected, rtol=1e-8, atol=1e-10)


def test_rows_of_one_length_need_no_remark_and_the_flag_is_checked(sbbp):
    sbbp.write("A.csv", "1\n1\n")
    sbbp.write("B.csv", "1\n2\n")
    sbbp.write("b.csv", "0\n10\n")
    assert "--distance" not in sbbp("solve", "A.csv", "--rhs", "b.csv").stdout
    assert "x           4\n" in sbbp("solve", "B.csv", "--rhs", "b.csv", "--distance", "raw").stdout
    assert "x           2.5\n" in sbbp("solve", "B.csv", "--rhs", "b.csv").stdout
    sbbp("solve", "B.csv", "--distance", "other", status=2)


@pytest.mark.parametrize(("m", "n"), [(12, 5), (300, 20)])
def test_x_does_not_depend_on_what_has_been_compiled(sbbp, m, n):
    rng = np.random.default_rng(0)
    A = rng.standard_normal((m, n))
    b = A @ rng.standard_normal(n) + rng.random(m)
    np.savez(sbbp.folder / "s.npz", A=A, b=b)
    sbbp("solve", "s.npz", "--sense", "le", "--out", "x.npy", env={"SBBP_CACHE_DIR": str(sbbp.folder / "cache")})
    solve(A_ub=A, b_ub=b, lam=1)  # now SBBP is compiled
    assert (solve(A_ub=A, b_ub=b).x == np.load(sbbp.folder / "x.npy")).all()


def test_a_first_solve_compiles_nothing(sbbp):
    A, b = uneven(0)
    np.save(sbbp.folder / "A.npy", A)
    np.save(sbbp.folder / "b.npy", b)
    env = {"SBBP_CACHE_DIR": str(sbbp.folder / "cache"), "NUMBA_DEBUG_CACHE": "1"}
    shown = sbbp("solve", "A.npy", "--rhs", "b.npy", env=env).stdout
    assert "inconsistent" in shown and "data saved" not in shown
