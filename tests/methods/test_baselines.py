"""The baselines and the preconditioned ψ against LAPACK, SciPy, Clarabel and plain transcriptions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import small
from outside import least_psi, least_violation
from sbbp_cli import InputError, InputWarning, Problem, run_method
from sbbp_cli.problems.generators.linear import linear

pytestmark = pytest.mark.filterwarnings("ignore:the solver ended by itself")
STORAGES = pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
PRECONDITIONED = {"kind": "lbfgs", "precondition": True}


def gaussian(*shape, seed=0):
    return np.random.default_rng([seed, *shape]).standard_normal(shape)


def with_zeros(A):
    A[::5] = 0
    A[:, 2] = 0
    return A


MATRICES = {
    "tall": gaussian(200, 12),
    "square": gaussian(15, 15),
    "wide": gaussian(10, 40),
    "deficient": gaussian(200, 5) @ gaussian(5, 12),
    "wide and deficient": gaussian(10, 5) @ gaussian(5, 40),
    "zero rows and a zero column": with_zeros(gaussian(200, 12)),
    "wide with zeros": with_zeros(gaussian(10, 40)),
    "coherent": np.vstack([np.eye(12), np.zeros((200, 12))]),
    "banded": np.eye(301, 300) + np.eye(301, 300, -1) / 2,
    "banded and deficient": (np.eye(301, 300) - np.eye(301, 300, 1))[np.arange(301) < 299].repeat(2, axis=0)[:, :300],
    "zero": np.zeros((20, 3)),
}


def solved(problem, solver, steps=3000, **keys):
    return run_method(problem, solver=solver, stop={"max_iterations": steps}, history=False, **keys).x


@STORAGES
@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("solver", ["cgls", "lsqr", "direct", "sketch", "newton", "lbfgs"])
def test_least_squares_of_any_shape_rank_and_scale(solver, name, storage):
    A = MATRICES[name]
    b = gaussian(len(A), seed=1)
    expected = np.linalg.lstsq(A, b)[0]
    for scale in (1, 1e-120, 1e-9, 1e9, 1e120):
        problem = Problem(storage(scale * A), scale * b, scale * b)
        if solver == "sketch" and A.shape[0] < A.shape[1]:
            with pytest.raises(InputError, match="rows as columns"):
                solved(problem, solver)
        else:
            assert_allclose(solved(problem, solver), expected, atol=1e-7 * np.abs(expected).max(), err_msg=scale)


@pytest.mark.parametrize("solver", ["direct", "sketch"])
@pytest.mark.parametrize("condition", [1e3, 1e6, 1e9])
def test_ill_conditioning_costs_no_more_digits_than_it_must(solver, condition):
    problem = linear(np.random.default_rng(0), 400, 20, equalities=1, rank=20, condition=condition)
    assert_allclose(solved(problem, solver, 300), problem.solution, atol=1e-13 * condition)


@pytest.mark.parametrize("damp", [0, 0.7])
def test_lsqr_has_scipys_iterates(damp):
    A, b = gaussian(30, 12), gaussian(30)
    for steps in (1, 2, 7):
        expected = sparse.linalg.lsqr(A, b, damp, atol=0, btol=0, conlim=0, iter_lim=steps)[0]
        assert_allclose(solved(Problem(A, b, b), {"kind": "lsqr", "damp": damp}, steps), expected, atol=1e-12)
        if not damp:
            assert_allclose(solved(Problem(A, b, b), "cgls", steps), expected, atol=1e-10)


@STORAGES
@pytest.mark.parametrize("solver", ["newton", "lbfgs", PRECONDITIONED])
@pytest.mark.parametrize("name", ["tall", "wide", "deficient", "zero rows and a zero column"])
def test_the_least_violation_of_inequalities_is_clarabels(solver, name, storage):
    A = MATRICES[name]
    b = gaussian(len(A), seed=1) * A.any(axis=1)
    lower = np.where(np.arange(len(A)) % 9, -np.inf, b)
    plain = Problem(A, lower, b)
    same_range = Problem(A[:, : np.linalg.matrix_rank(A)], lower, b) if name == "deficient" else plain
    least = same_range.misfit(least_violation(same_range, np.ones(len(A))))
    for scale in (1, 1e-100):
        x = solved(Problem(storage(scale * A), scale * lower, scale * b), solver)
        assert plain.misfit(x) == pytest.approx(least, rel=1e-7, abs=1e-6)


def test_lbfgs_takes_balls():
    problem = small.split(n=5, noise=2)
    assert_allclose(solved(problem, "lbfgs"), least_violation(problem, np.ones(problem.m)), atol=1e-5)


@STORAGES
def test_the_dual_of_the_elastic_net(storage):
    A, b = gaussian(10, 40), gaussian(10)
    expected = least_psi(2.0, small.blocks_of(Problem(A, b, b)))
    assert_allclose(solved(Problem(storage(A), b, b), {"kind": "lbfgs", "lam": 2}), expected, atol=1e-5)
    with pytest.raises(InputError, match="`lam` needs equations"):
        solved(Problem(A, upper=b), {"kind": "lbfgs", "lam": 2})


@STORAGES
@pytest.mark.parametrize("scale", [1, 1e-120])
def test_omp_is_the_plain_greedy_fit(storage, scale):
    A, b = with_zeros(gaussian(100, 150)) * np.geomspace(1, 100, 150), gaussian(100)
    chosen, x = [], np.zeros(150)
    for _ in range(70):
        chosen.append(np.argmax(np.abs((b - A @ x) @ A) / np.maximum(np.linalg.norm(A, axis=0), 1e-9)))
        x[chosen] = np.linalg.lstsq(A[:, chosen], b)[0]
    problem = Problem(storage(scale * A), scale * b, scale * b)
    assert_allclose(solved(problem, "omp", 70), x, atol=1e-9)
    assert_allclose(A @ solved(problem, "omp"), b * A.any(axis=1), atol=1e-9)


def test_a_factor_that_is_too_large_is_refused_unless_it_stays_sparse():
    n = 9000
    banded = sparse.eye_array(n, format="csr") + sparse.eye_array(n, k=1) / 2
    assert_allclose(banded @ solved(Problem(banded, 1, 1), "direct"), 1)
    with pytest.raises(InputError, match="too large"):
        solved(linear(np.random.default_rng(0), 40_000, 20_000, equalities=1, row_nonzeros=5), "direct")


@pytest.mark.parametrize("solver", ["cgls", "direct", "newton", "lbfgs", "omp", "sketch", "cyclic"])
def test_an_entry_that_is_no_number_is_refused(solver):
    A = gaussian(100, 3)
    A[0, 1] = np.nan
    with pytest.raises(InputError, match="row 1, column 2"):
        solved(Problem(A, 1, 1), solver)


@pytest.mark.parametrize("relax", [1, 1.7])
@pytest.mark.parametrize("compiled", [True, False])
def test_the_preconditioned_step_by_its_formula(relax, compiled):
    """With so large a factor G is that of all rows, and with the full batch nothing is random."""
    A, b = gaussian(30, 6) * np.geomspace(1, 1e-3, 6), -np.abs(gaussian(30))
    norms = np.linalg.norm(A, axis=1)
    B, c, x = A / norms[:, None], b / norms, np.zeros(6)
    for _ in range(4):
        r = np.maximum(B @ x - c, 0)
        direction = np.linalg.solve(B.T @ B, r @ B)
        x = x - relax * (r @ r) / (r @ B @ direction) * direction
    keys = {
        "psi": {"kind": "preconditioned", "factor": 5},
        "tau": "full",
        "stepsize": {"kind": "exact", "relax": relax},
    }
    assert_allclose(run_method(Problem(A, upper=b), stop={"max_iterations": 4}, compiled=compiled, **keys).x, x)


@pytest.mark.parametrize("keys", [{"rank": 20, "condition": 1e5}, {"rank": 8}, {"row_nonzeros": 1}])
def test_the_preconditioner_copes_with_any_condition_and_with_directions_that_it_missed(keys):
    problem = linear(np.random.default_rng(0), 3000, 20, slack=0.1, **keys)
    psi = {"kind": "preconditioned", "factor": 1 if "row_nonzeros" in keys else 4}
    result = run_method(problem, psi=psi, stepsize={"kind": "exact", "relax": 1.5}, stop={"violation": 1e-8})
    assert result.status == "converged" and result.iterations < 5000


@pytest.mark.parametrize("keys", [{"stepsize": "block"}, {"stepsize": "decmsps"}, {"update": "momentum"}])
def test_what_rests_on_the_euclidean_norm_is_refused(keys):
    with pytest.raises(InputError, match=r"Euclidean norm|each coordinate"):
        run_method(small.linear(), psi="preconditioned", **keys)


def test_relaxing_a_psi_that_is_not_quadratic_has_no_guarantee():
    with pytest.warns(InputWarning, match="quadratic"):
        run_method(small.linear(), stepsize={"kind": "exact", "relax": 1.5}, stop={"max_iterations": 1})


def test_slack_and_spikes():
    tight, loose = (linear(np.random.default_rng(0), 4000, 5, slack=slack) for slack in (0, 0.3))
    extra = (loose.upper - tight.upper) / tight.upper.std()
    assert extra.min() >= 0 and extra.mean() == pytest.approx(0.3 * np.sqrt(2 / np.pi), rel=0.05)
    A = linear(np.random.default_rng(0), 40, 5, rank=5, condition=100, spikes=2).matrix
    assert_allclose(np.linalg.svd(A, compute_uv=False), [1, 0.1, 0.01, 0.01, 0.01])


@STORAGES
def test_stomp_recovers_a_sparse_solution_in_a_few_stages(storage):
    problem = linear(np.random.default_rng(0), 200, 500, sparsity=15, equalities=1)
    stored = Problem(storage(problem.matrix), problem.upper, problem.upper)
    assert_allclose(solved(stored, "stomp", 6), problem.solution, atol=1e-10)


@STORAGES
def test_square_solves_a_consistent_system_and_is_not_credited_with_another(storage):
    A, x = gaussian(60, 8), gaussian(8)
    assert_allclose(solved(Problem(storage(A), A @ x, A @ x), "square", 5), x)
    b = A @ x + 0.1 * gaussian(60, seed=1)
    with pytest.warns(UserWarning, match="ended by itself"):
        assert run_method(Problem(storage(A), b, b), solver="square").status == "max_iterations"
