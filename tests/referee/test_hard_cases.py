"""Inputs on which a careless referee goes wrong."""

import resource
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import lsq_linear

from sbbp_cli import InputWarning, Problem, run_method
from sbbp_cli.problems.norms import squared_spectral_norm


@pytest.mark.parametrize("start", [2000.0, 1.7e4], ids=["years", "days"])
def test_a_solver_that_gives_up_has_not_converged(start):
    times = start + np.arange(6.0)
    b = (times - times.mean()) ** 2
    problem = Problem(np.column_stack([np.ones(6), times, times**2]), b, b)
    with pytest.warns(InputWarning, match="ended by itself"):
        result = run_method(problem, solver="lbfgs")
    assert result.history["residual"][-1] > 1 and (result.status, result.ended_by) == ("max_iterations", "solver")


@pytest.mark.parametrize("bounds", [(0, np.inf), (-0.1, 0.3)])
def test_f_gap_is_taken_within_the_bounds_of_psi(bounds):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((60, 8)), 3 * rng.standard_normal(60)
    A /= np.linalg.norm(A, axis=1, keepdims=True)
    psi = {"kind": "bounded_elastic_net", "lam": 0, "lower": bounds[0], "upper": bounds[1]}
    keys = {"tau": "full", "stepsize": "lipschitz", "stop": {"max_iterations": 2000}}
    history = run_method(Problem(A, b, b), psi=psi, metrics=["F", "F_gap"], **keys).history
    least = lsq_linear(A, b, bounds, method="bvls").cost / 60
    assert least > 1.01 * lsq_linear(A, b).cost / 60
    np.testing.assert_allclose(history["F"] - history["F_gap"], least, rtol=1e-9)
    assert history["F_gap"][-1] < 1e-9


@pytest.mark.parametrize("scale", [1e-19, 1e19])
def test_the_pseudoinverse_of_a_sparse_matrix_is_right_at_any_scale(scale):
    rng = np.random.default_rng(0)
    A = scale * (sparse.random_array((600, 300), density=0.01, rng=rng, format="csr") + sparse.eye_array(600, 300))
    x = rng.standard_normal(300)
    keys = {"solver": "cgls", "reference": "pseudoinverse", "start": x, "stop": {"max_iterations": 1}}
    assert run_method(Problem(A, A @ x, A @ x), **keys).history["error"][0] < 1e-11


@pytest.mark.parametrize("shape", ["tall", "wide"])
def test_a_norm_among_clustered_singular_values_has_three_digits_and_errs_upwards(shape):
    n = 5000
    differences = sparse.diags_array([1.0, -1.0], offsets=[0, 1], shape=(n - 1, n), format="csr")
    exact = 2 + 2 * np.cos(np.pi / n)
    assert exact <= squared_spectral_norm(differences if shape == "wide" else differences.T.tocsr()) <= 1.002 * exact


def test_neither_importing_nor_a_limit_on_processor_time_reaches_the_clock():
    """Under such a limit, the process's clock moves in ticks, and so gives the same reading many times."""
    script = """
import sys
import numpy as np
import sbbp_cli
from sbbp_cli.base.kernels.clock import now, timed_by
from sbbp_cli.methods.assembly import assemble
from sbbp_cli.methods.specification import Method
assemble(sbbp_cli.Problem(np.eye(3), 1, 1), Method(solver="lbfgs"), 0)
assert "scipy.optimize" in sys.modules
with timed_by("cpu"):
    readings = [now() + 0 * sum(range(300)) for _ in range(200)]
assert len(set(readings)) > 150
"""
    limit = (1000, 1000)
    subprocess.run(
        [sys.executable, "-c", script], check=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, limit)
    )
