"""Methods from other papers, against their published formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.linalg import lsqr
from scipy.stats import chisquare

import small
from outside import least_psi
from sbbp_cli import Problem, run_method
from sbbp_cli.methods.run import LoopRun, Watch
from sbbp_cli.problems.generators.linear import linear
from transcription import shrink


@pytest.mark.parametrize(("lam", "storage"), [(0, "dense"), (1, "dense"), (1, "sparse")])
def test_extended_kaczmarz(lam, storage):
    """z ← z − ⟨c, z⟩c/‖c‖², then x* ← x* − (⟨a, x⟩ − b_i + z_i)a/‖a‖² and x ← S_λ(x*), from z = b."""
    problem = small.linear(equalities=1, noise=1, storage=storage)
    A, b, z, dual = small.dense(problem), problem.upper, problem.upper.copy(), np.zeros(problem.n)
    psi = {"kind": "elastic_net", "lam": lam}

    def follow(progress):
        c, i = A[:, run.batch.active[0]], run.batch.blocks[0]
        z[:] -= c @ z / (c @ c) * c
        dual[:] -= (A[i] @ shrink(dual, lam) - b[i] + z[i]) / (A[i] @ A[i]) * A[i]
        assert_allclose(run.x, shrink(dual, lam), atol=1e-10)
        drawn.append((i, run.batch.active[0]))

    drawn = []
    run = LoopRun(
        small.assembled(problem, psi=psi, update="extended", stop={"max_iterations": 1500}), Watch(tick=follow)
    )
    run.slice = 1
    run.finish()
    assert run.progress.rows == 1500 + 1500 * problem.m // problem.n
    for axis, indices in enumerate(np.transpose(drawn) if storage == "dense" else ()):
        masses = (A**2).sum(axis=1 - axis)
        assert chisquare(np.bincount(indices, minlength=len(masses)), 1500 * masses / masses.sum()).pvalue > 1e-3


@pytest.mark.parametrize("tau", [1, 4])
def test_extended_kaczmarz_finds_the_sparse_least_squares_solution(tau):
    problem = linear(np.random.default_rng(0), 30, 12, sparsity=3, equalities=1, noise=0.3, rank=6)
    basis, least = np.linalg.svd(problem.matrix)[2][:6], np.linalg.lstsq(problem.matrix, problem.upper)[0]
    result = run_method(problem, update="extended", tau=tau, stop={"max_iterations": 50_000})
    assert_allclose(result.x, least_psi(1, [(basis, basis @ least, basis @ least, 0)]), atol=1e-6)


def test_minimal_error_is_lorenz_and_winklers_relaxed_momentum():
    """They carry s = ⟨d, x̂⟩ for the last dual step d."""
    problem = small.linear(equalities=1)
    dual, d, s = np.zeros(problem.n), np.zeros(problem.n), 0.0
    for state in small.trace(problem, 40, update="minimal_error", tau=1, sampling="cyclic"):
        a, b, x = problem.matrix[state.batch[0]], problem.upper[state.batch[0]], shrink(dual, 1)
        r, rest, determinant = a @ x - b, s - x @ d, (a @ a) * (d @ d) - (a @ d) ** 2
        t = (r * (d @ d) + (a @ d) * rest) / determinant if determinant else r / (a @ a)
        beta = (r * (a @ d) + (a @ a) * rest) / determinant if determinant else 0
        d, s = beta * d - t * a, beta * s - t * b
        dual = dual + d
        assert_allclose(state.x, shrink(dual, 1), atol=1e-8)


def test_quantile_sampling_is_uniform_below_the_quantile():
    problem, ranks = small.linear(m=20, equalities=1, noise=1), []
    states = small.trace(
        problem, 1500, sampling={"kind": "quantile", "q": 0.6}, tau=2, stepsize={"kind": "constant", "t": 0.1}
    )
    for before, state in zip([np.zeros(problem.n), *(state.x for state in states)], states, strict=False):
        distances = np.abs(problem.matrix @ before - problem.upper) / np.linalg.norm(problem.matrix, axis=1)
        ranks += [np.sum(distances < distances[i]) for i in state.batch]
    assert max(ranks) == 11 and chisquare(np.bincount(ranks)).pvalue > 1e-3 and states[-1].rows == 1500 * 20


@pytest.mark.parametrize("sample", [None, 100])
def test_quantile_sampling_ignores_corrupted_rows(sample):
    problem = linear(np.random.default_rng(0), 400, 10, equalities=1, outliers=0.1, outlier_size=50)
    keys = {"psi": "euclidean", "tau": 1, "stepsize": "constant", "stop": {"error": 1e-9}}
    assert run_method(problem, sampling={"kind": "quantile", "q": 0.6, "sample": sample}, **keys).status == "converged"
    assert run_method(problem, **keys, allow_unsound=True).status == "max_iterations"


def test_lsqr_stops_at_scipys_first_iterate_that_is_good_enough():
    problem = linear(np.random.default_rng(0), 200, 60, equalities=1, condition=10)
    result = run_method(problem, solver="lsqr", stop={"error": 1e-6})

    def error(k):
        x = lsqr(problem.matrix, problem.upper, atol=0, btol=0, conlim=0, iter_lim=int(k))[0]
        return np.linalg.norm(x - problem.solution) / np.linalg.norm(problem.solution)

    assert error(result.iterations) <= 1e-6 < error(result.iterations - 1) and result.rows == 200 * result.iterations
    assert_allclose(result.history["error"][1:], list(map(error, result.history["iterations"][1:])), rtol=1e-3)


def test_lsqr_ends_by_itself_at_the_least_squares_solution():
    problem = small.linear(equalities=1, noise=1)
    with pytest.warns(UserWarning, match="ended by itself"):
        result = run_method(problem, solver="lsqr")
    assert result.status == "max_iterations" and result.iterations < 100
    assert_allclose(result.x, np.linalg.lstsq(problem.matrix, problem.upper)[0])
    with pytest.raises(ValueError, match="needs equalities"):
        run_method(Problem([[1.0]], upper=1), solver="lsqr")
