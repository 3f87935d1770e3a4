"""Verdicts on hard systems, the stage that reaches them, and the guards on the second-order finish."""

import numpy as np
import pytest
from families import FAMILIES, system
from numpy.testing import assert_allclose
from scipy import io, sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import sbbp_cli as sbbp
from sbbp_cli.api.solving import question_of
from sbbp_cli.base import memory
from sbbp_cli.problems.proximity import normalised
from sbbp_cli.referee.minimum import minimum
from sbbp_cli.solving import factors, quick_newton
from sbbp_cli.solving.findings import Options
from sbbp_cli.solving.solution import answer

pytestmark = pytest.mark.filterwarnings("ignore::sbbp_cli.InputWarning")  # dependent rows can cancel to zero
HARD = {
    **dict.fromkeys(["vtpbase", "boeing2", "tuff", "gfrd-pnc", "perold", "greenbea", "dfl001", "cplex2"], 0),
    "klein2": 7.548015802,
    "refinery": 0.5585086062,
    "pang": 0.001156769669,
    "qual": 3.5408683e-5,
}


def unit_rows(problem):
    A = sparse.csr_array(problem.matrix).toarray()
    norms = np.linalg.norm(A, axis=1)
    norms[norms == 0] = 1
    return A / norms[:, None], problem.lower / norms, problem.upper / norms


def highs_finds_a_point(problem):
    rows = LinearConstraint(*unit_rows(problem))
    return {0: True, 2: False}.get(milp(np.zeros(problem.n), constraints=rows, bounds=Bounds()).status)


@pytest.mark.parametrize("feasible", [True, False])
@pytest.mark.parametrize("family", FAMILIES)
def test_verdicts_on_hard_families(family, feasible):
    """HiGHS's absolute tolerance of 1e-7 and its rounding mislead it now and then, so the construction has the say."""
    decided = confirmed = 0
    for seed in range(21):
        problem = system(family, seed, feasible, size=40 if seed else 300)
        result = sbbp.solve(problem, max_passes=20_000)
        assert result.verdict != ("inconsistent" if feasible else "consistent"), seed
        decided += result.success
        confirmed += result.success and highs_finds_a_point(problem) == feasible
        if result.verdict == "consistent":
            A, lower, upper = unit_rows(problem)
            products = A @ result.x
            assert_allclose(products, np.clip(products, lower, upper), rtol=2e-9, atol=1e-8)
    assert decided >= 20 and confirmed >= 18


@pytest.mark.parametrize("seed", range(6))
def test_the_gradient_vanishes_at_the_least_violation(seed):
    A, lower, upper = unit_rows(system("rank-deficient", seed, feasible=False))
    result = sbbp.solve(sbbp.Problem(A, lower, upper))
    residual = A @ result.x - np.clip(A @ result.x, lower, upper)
    assert result.violation == pytest.approx(0.5 * residual @ residual, rel=1e-9)
    assert np.linalg.norm(residual @ A) < 1e-4 * np.linalg.norm(residual)  # the violation's error is its square


@pytest.mark.parametrize("name", HARD)
def test_hard_linear_programs(data, name):
    result = sbbp.solve(sbbp.read(next((data / "hard").glob(f"{name}.*"))))
    assert result.success and result.verdict == ("inconsistent" if HARD[name] else "consistent")
    assert result.violation == pytest.approx(HARD[name], rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("name", ["Maragal_4", "df2177", "model1"])
def test_hard_matrices(data, name):
    A = io.loadmat(data / "hard" / f"{name}.mat")["Problem"]["A"][0, 0]
    b = A @ np.random.default_rng(0).standard_normal(A.shape[1])
    result = sbbp.solve(A_eq=A, b_eq=b)
    assert result.verdict == "consistent" and np.linalg.norm(A @ result.x - b) < 1e-8 * np.linalg.norm(b)


def wide_scales():
    rng = np.random.default_rng(0)
    A, x = rng.uniform(1, 10, (683, 10)) * [1e6, *[1] * 9], rng.standard_normal(10)
    return A, x


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array])
def test_one_large_column(storage):
    A, x = wide_scales()
    result = sbbp.solve(A_eq=storage(A), b_eq=A @ x)
    assert result.verdict == "consistent"
    assert_allclose(result.x, x, atol=1e-3)


def test_rank_deficient_least_squares_gives_the_shortest_x():
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((40, 5)) @ rng.standard_normal((5, 20)), rng.standard_normal(40)
    A /= np.linalg.norm(A, axis=1, keepdims=True)
    assert_allclose(sbbp.solve(A_eq=A, b_eq=b).x, np.linalg.lstsq(A, b)[0], atol=1e-6)


def test_f_gap_has_the_exact_minimum_despite_one_large_column():
    A, _ = wide_scales()
    A[:, 0] *= 1e4
    A /= np.linalg.norm(A, axis=1, keepdims=True)
    b = np.random.default_rng(1).standard_normal(len(A))
    expected = np.linalg.lstsq(A / np.linalg.norm(A, axis=0), b)[1][0] / (2 * len(A))
    assert minimum(normalised(sbbp.Problem(A, b, b))).value == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("options", [{}, {"bilevel": True}, {"method": {"stepsize": "block"}}])
@pytest.mark.parametrize("size", [1e-100, 1e31, 1e100])
def test_solutions_of_any_size(size, options):
    A, x = np.array([[2.5, 1], [1, 3], [4, -1]]), np.array([size, 2 * size])
    result = sbbp.solve(A_eq=A, b_eq=A @ x, **options)
    assert result.success and result.verdict == "consistent"
    assert_allclose(result.x, x, rtol=1e-7)


def test_a_huge_inconsistent_system():
    result = sbbp.solve(A_eq=[[1], [1]], b_eq=[1e31, 3e31])
    assert result.verdict == "inconsistent" and result.violation == pytest.approx(1e62)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_sizes_that_cannot_be_squared_are_refused(size):
    with pytest.raises(sbbp.InputError, match="rescale"):
        sbbp.solve(A_eq=[[1, 1]], b_eq=[size])


@pytest.mark.parametrize("others", [1, 600])
@pytest.mark.parametrize("angle", [1e-9, 1e-11, 1e-13])
def test_a_distant_solution_is_not_refuted(angle, others):
    A = sparse.block_diag([[[1, 1], [1, 1 + angle]], sparse.eye_array(others)], format="csr")
    assert sbbp.solve(A_eq=A, b_eq=np.arange(others + 2.0), max_passes=2000).verdict != "inconsistent"


@pytest.mark.parametrize("angle", [1e-11, 1e-13])
def test_a_distant_solution_of_inequalities_is_not_refuted(angle):
    A = sparse.block_diag([[[1, 1], [-1, -1 - angle]], sparse.eye_array(600)], format="csr")
    result = sbbp.solve(A_ub=A, b_ub=-np.ones(602), max_passes=2000)
    # So near to rounding error, the verdict may go either way. The ball that it rules out must hold no solution.
    nearest = np.array([-1 - 2 / angle, 2 / angle])
    assert result.verdict != "inconsistent" or result.radius < np.linalg.norm(result.x[:2] - nearest)


def test_the_stage_that_decided_is_named():
    A, x = wide_scales()
    easy = {"A_eq": np.eye(2), "b_eq": [1, 2]}
    balls = sbbp.solve_split([np.eye(2)] * 2, [{"center": [c, 0], "radius": 1} for c in (0, 4)])
    assert sbbp.solve(**easy).stage == "sbbp" and sbbp.solve(**easy, method={"tau": 1}).stage == "chosen"
    assert balls.stage == "nesterov" and sbbp.solve(A_eq=[[0], [1]], b_eq=[1, 1]).stage == "zero_row"
    alone = sbbp.solve(A_eq=A, b_eq=A @ x, method={"stepsize": "exact"}, max_passes=2000)
    assert (alone.verdict, alone.stage) == ("undecided", None)


CLASH = {"A_eq": [[1, 0], [1, 0], [0, 1]], "b_eq": [0, 2, 5]}


def test_without_the_memory_to_factor_nesterov_decides(monkeypatch):
    assert sbbp.solve(**CLASH).stage == "newton"
    monkeypatch.setattr(memory, "total_memory", lambda: 600)
    result = sbbp.solve(**CLASH)
    assert result.stage == "nesterov" and result.x == pytest.approx([1, 5])


@pytest.mark.parametrize("error", [MemoryError, RuntimeError])
def test_after_a_failed_factorisation_nesterov_decides(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(factors.Factoring, "factor", fail)
    monkeypatch.setattr("sbbp_cli.methods.baselines.direct.gram_solver", fail)
    result = sbbp.solve(**CLASH)
    assert result.stage == "nesterov" and result.x == pytest.approx([1, 5])


def test_a_factorisation_that_would_outlast_the_budget_is_not_begun(monkeypatch):
    monkeypatch.setattr(quick_newton, "DENSE_FLOP", 1.0)
    monkeypatch.setattr(factors, "DENSE_FLOP", 1.0)
    monkeypatch.setattr(factors, "SPARSE_FLOP", 1e3)
    assert sbbp.solve(**CLASH).stage == "nesterov"


def test_the_finish_stops_when_the_time_is_up_or_on_ctrl_c(monkeypatch):
    def interrupt(stage, *_):
        if "Newton" in stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        answer(question_of(sbbp.Problem([[1], [1]], [0, 2], [0, 2])), Options(), {}, interrupt)
    readings = iter(range(0, 10**6, 700))
    monkeypatch.setattr("sbbp_cli.solving.findings.monotonic", lambda: next(readings))
    result = sbbp.solve(**CLASH)
    assert (result.verdict, result.status) == ("undecided", "max_iterations") and "budget" in result.message


def test_the_predicted_size_of_the_factors_is_superlus():
    A = sparse.random_array((600, 400), density=0.005, rng=np.random.default_rng(0), format="csr")
    plan = factors.cheapest_plan(A, 10.0, lambda: None)
    system = factors._augmented(A, np.ones(400))[plan.order][:, plan.order]
    lower = factors.splu(system, "NATURAL", **factors.SUPERLU).L
    assert plan.memory == 40 * (system.nnz + 2 * (lower.nnz - 1000)) + 100 * system.nnz
