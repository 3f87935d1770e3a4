"""The rivals against plain NumPy, and against the identities that tie them to each other."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import sbbp_cli
import small
from sbbp_cli import (
    InputError,
    InputWarning,
    Problem,
    methods,  # noqa: F401 (it registers the rivals)
)
from sbbp_cli.base.errors import is_built_in
from sbbp_cli.base.registry import PARTS

SOLVERS = {kind: part for kind, part in PARTS["solver"].items() if is_built_in(part.source)}
RIVALS = [kind for kind, part in SOLVERS.items() if ".rivals." in part.source.__module__]
ANY_ROWS = [kind for kind in RIVALS if "equalities" not in SOLVERS[kind].needs.get("problem", "")]
LEAST_NORM = ["rek", "regs", "reabk"]


def system(m=30, n=8, seed=0, storage=np.asarray):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((m, n)) * rng.uniform(0.5, 2, (m, 1)) * (rng.random((m, n)) < 0.8)
    b = A @ rng.standard_normal(n)
    return Problem(storage(A), b, b, solution=np.linalg.pinv(A) @ b)


def run(problem, kind, steps=None, compiled=False, start=None, seed=0, **parameters):
    stop = {"max_iterations": steps} if steps else {"error": 1e-9, "max_iterations": 10**5}
    solver = {"kind": kind, **parameters}
    return sbbp_cli.run_method(problem, solver=solver, stop=stop, compiled=compiled, start=start, seed=seed)


def projected(problem, x, rows):
    A = problem.matrix[np.atleast_1d(rows)]
    return x + np.linalg.pinv(A) @ (problem.upper[np.atleast_1d(rows)] - A @ x)


def distances2(problem, x):
    return (problem.upper - problem.matrix @ x) ** 2 / (problem.matrix**2).sum(axis=1)


def greedy_set(problem, x, theta):
    r, d = problem.upper - problem.matrix @ x, distances2(problem, x)
    return np.flatnonzero(d >= min(theta * d.max() + (1 - theta) * r @ r / (problem.matrix**2).sum(), d.max()))


def shrink(z, lam):
    return np.sign(z) * np.maximum(np.abs(z) - lam, 0)


def iterates(problem, kind, steps, **keys):
    return [np.zeros(problem.n), *(run(problem, kind, k, **keys).x for k in range(1, steps + 1))]


@pytest.mark.parametrize("kind", RIVALS)
def test_compiled_dense_and_uncompiled_sparse_runs_agree_and_converge(kind):
    size = {"size": 4} if kind in ("rabk", "reabk", "rbk", "ashbm", "kaczmarz_pp", "arbk") else {}
    dense = run(system(), kind, 12, compiled=True, **size)
    plain = run(system(storage=sparse.csr_array), kind, 12, **size)
    assert dense.compiled and not plain.compiled and dense.rows == plain.rows
    assert_allclose(dense.x, plain.x, atol=1e-9)
    for shape in ((30, 8), (8, 30))[: 1 if kind == "rgs" else 2]:
        assert run(system(*shape), kind, compiled=True, **size).status == "converged"


@pytest.mark.parametrize("kind", RIVALS)
def test_it_starts_where_it_is_told_and_passes_over_zero_rows_and_columns(kind):
    A = np.pad(system(12, 4).matrix, ((0, 1), (0, 1)))
    x = np.arange(5.0)
    result = run(Problem(A, A @ x, A @ x, solution=x), kind, compiled=True, start=[9, 9, 9, 9, 4])
    assert result.status == "converged" and result.history["error"][0] == pytest.approx(np.sqrt(230 / 30))


def test_deterministic_methods_step_by_step():
    problem = system()
    A, b = problem.matrix, problem.upper

    def fdbk(k, x):
        rows = greedy_set(problem, x, 0.3)
        r = (b - A @ x)[rows]
        return x + r @ r / np.sum((r @ A[rows]) ** 2) * r @ A[rows]

    for kind, keys, step in [
        ("cyclic", {}, lambda k, x: projected(problem, x, k % 30)),
        ("mwrk", {}, lambda k, x: projected(problem, x, distances2(problem, x).argmax())),
        ("mwrk", {"weighted": False}, lambda k, x: projected(problem, x, np.abs(b - A @ x).argmax())),
        ("fdbk", {"theta": 0.3}, fdbk),
    ]:
        x = np.zeros(8)
        for k in range(35):
            x = step(k, x)
        assert_allclose(run(problem, kind, 35, **keys).x, x, atol=1e-10, err_msg=kind)


@pytest.mark.parametrize(("kind", "keys"), [("grk", {"theta": 1}), ("fdbk", {"theta": 1}), ("skm", {"sample": 30})])
def test_at_their_greediest_they_are_mwrk(kind, keys):
    ours, mwrk = run(system(), kind, 20, **keys), run(system(), "mwrk", 20)
    assert_allclose(ours.x, mwrk.x, atol=1e-10)
    assert ours.rows == mwrk.rows == 20 * 30


def test_the_greedy_ones_do_the_same_without_memory_for_the_gram_matrix(monkeypatch):
    stored = run(system(), "grk", 50).x
    monkeypatch.setattr("sbbp_cli.methods.rivals.greedy.GRAM_BYTES", 0)
    assert_allclose(run(system(), "grk", 50).x, stored, atol=1e-10)


def chances(problem, kind, outcomes, **keys):
    """How often one step ends in each of the outcomes."""
    ends = np.array([run(problem, kind, 1, compiled=True, seed=seed, **keys).x for seed in range(600)])
    return np.array([np.isclose(ends, outcome).all(axis=1).mean() for outcome in outcomes])


@pytest.mark.parametrize(
    ("kind", "keys", "rule"),
    [
        ("rk", {}, "norm"),
        ("ashbm", {"size": 1}, "norm"),
        ("rk", {"uniform": True}, "uniform"),
        ("skm", {"sample": 1}, "uniform"),
        ("rabk", {"size": 1}, "uniform"),
        ("grk", {"theta": 0}, "residual"),
    ],
)
def test_a_row_is_drawn_by_the_stated_rule(kind, keys, rule):
    A = np.diag([1.0, 2, 3, 4]) + 0.1
    b = np.array([3.0, 6, 9, 0.1])
    problem, zero = Problem(A, b, b), np.zeros(4)
    in_set = np.isin(range(4), greedy_set(problem, zero, 0))
    mass = {"norm": (A**2).sum(axis=1), "uniform": np.ones(4), "residual": b**2 * in_set}[rule]
    found = chances(problem, kind, [projected(problem, zero, i) for i in range(4)], **keys)
    assert_allclose(found, mass / mass.sum(), atol=0.07)
    assert found.sum() == pytest.approx(1)


def test_momentum_and_thresholding_on_one_row():
    a, u, v = np.array([3.0, -1, 0.2]), np.zeros(3), np.zeros(3)
    for _ in range(6):
        v = 0.4 * v + (5 - a @ shrink(u, 0.3)) / (a @ a) * a
        u = u + v
    assert_allclose(run(Problem(a[None], 5, 5), "rk", 6, beta=0.4, lam=0.3).x, shrink(u, 0.3))


@pytest.mark.parametrize("adaptive", [True, False])
def test_averaged_blocks_with_all_rows(adaptive):
    problem, x = system(), np.zeros(8)
    A = problem.matrix
    for _ in range(5):
        g = ((problem.upper - A @ x) / (A**2).sum(axis=1)) @ A / 30
        x = x + 1.5 * g * (distances2(problem, x).mean() / (g @ g) if adaptive else 1)
    assert_allclose(run(problem, "rabk", 5, size=30, relax=1.5, adaptive=adaptive).x, x)


@pytest.mark.parametrize("fresh", [False, True])
def test_a_block_step_is_a_projection(fresh):
    problem = system(12, 20)
    points = iterates(problem, "rbk", 8, size=4, fresh=fresh)
    blocks = set()
    for before, after in zip(points, points[1:], strict=False):  # noqa: RUF007
        if not np.allclose(before, after):
            rows = np.flatnonzero(np.isclose(problem.matrix @ after, problem.upper, rtol=0, atol=1e-10))
            assert len(rows) == 4
            assert_allclose(after, projected(problem, before, rows), atol=1e-10)
            blocks.add(tuple(rows))
    assert (len(blocks) > 3) == fresh


def test_a_block_of_dependent_rows_is_projected_on_too():
    assert run(system(60, 8), "rbk", size=60).iterations == 1


def test_ashbm_with_one_block_is_cg_on_the_gram_system():
    problem = system(8, 30)
    A = problem.matrix
    y = sparse.linalg.cg(A @ A.T, problem.upper, rtol=0, maxiter=5)[0]
    assert_allclose(run(problem, "ashbm", 5, size=8).x, y @ A)


def test_reabk_with_one_block():
    A = system().matrix
    b = np.random.default_rng(1).standard_normal(30)
    x, z, t = np.zeros(8), b, 1.75 / np.linalg.norm(A, 2) ** 2
    for _ in range(5):
        z = z - t * A @ (z @ A)
        x = x + t * (b - z - A @ x) @ A
    result = run(Problem(A, b, b), "reabk", 5, size=30, factor=1.75)
    assert_allclose(result.x, x)
    assert result.rows == 5 * (30 + 30)


@pytest.mark.parametrize("restart", [None, 4])
def test_arbk_with_one_block(restart):
    problem = system(8, 30)
    A, b = problem.matrix, problem.upper
    y, z, theta = np.zeros(8), np.zeros(8), 1.0
    for k in range(1, 11):
        v = (1 - theta) * y + theta * z
        e = (b - A @ shrink(v @ A, 0.5)) / np.linalg.norm(A, 2) ** 2
        y, z, theta = v + e, z + e / theta, theta * (np.sqrt(theta**2 + 4) - theta) / 2
        if restart and k % restart == 0:
            z, theta = y, 1.0
    assert_allclose(run(problem, "arbk", 10, size=8, lam=0.5, restart=restart).x, shrink(y @ A, 0.5), atol=1e-12)


def test_tark_is_the_mean_of_rks_tail():
    A = system().matrix
    b = np.random.default_rng(1).standard_normal(30)
    problem = Problem(A, b, b)
    tail = iterates(problem, "rk", 12)[7:]
    assert_allclose(run(problem, "tark", 12).x, np.mean(tail, axis=0))
    assert_allclose(run(problem, "tark", 12, burn_in=9).x, np.mean(tail[3:], axis=0))


@pytest.mark.parametrize("kind", [*LEAST_NORM, "rgs"])
def test_least_squares_with_deficient_rank(kind):
    A = system(30, 4).matrix @ np.random.default_rng(2).standard_normal((4, 10))
    b = np.random.default_rng(1).standard_normal(30)
    result = run(Problem(A, b, b), kind, 20000, compiled=True)
    assert_allclose(A @ result.x, A @ np.linalg.pinv(A) @ b, atol=1e-8)
    assert np.allclose(result.x, np.linalg.pinv(A) @ b) == (kind != "rgs")
    assert kind == "reabk" or result.rows == 20000 * (3 + (kind != "rgs"))


def test_reabk_on_single_rows_takes_as_long_as_rek():
    counts = [
        [run(system(seed=seed), kind, compiled=True, **keys).iterations for seed in range(30)]
        for kind, keys in (("rek", {}), ("reabk", {"size": 1}))
    ]
    assert np.mean(counts[1]) == pytest.approx(np.mean(counts[0]), rel=0.1)


@pytest.mark.parametrize("kind", RIVALS)
def test_a_rival_that_does_not_apply_is_refused(kind):
    problem = small.linear(equalities=0)
    if kind in ANY_ROWS:
        assert problem.misfit(run(problem, kind, 200_000, compiled=True).x) < 1e-6
    else:
        with pytest.raises(InputError, match=f"`{kind}` needs equalities"):
            run(problem, kind)
    if "rows" in SOLVERS[kind].needs.get("problem", ""):
        with pytest.raises(InputError, match=f"`{kind}` needs constraints that are single rows"):
            run(small.split(), kind)


def test_a_rival_that_needs_a_solution_says_so():
    with pytest.warns(InputWarning, match="`rk` assumes a solution"):
        run(Problem(np.ones((2, 1)), [0, 1], [0, 1], consistent=False), "rk", 5)


@pytest.mark.parametrize("kind", ["rbk", "kaczmarz_pp"])
@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_factored_blocks_are_the_same_compiled_and_at_any_scale(kind, storage):
    plain = system(100, 40)
    expected = run(plain, kind, 12, size=16).x
    for scale in (1, 1e-7, 1e7):
        problem = Problem(storage(scale * plain.matrix), scale * plain.upper, scale * plain.upper)
        assert_allclose(run(problem, kind, 12, compiled=True, size=16).x, expected, atol=1e-8)


def test_hadamards_transform_in_stages():
    from scipy.linalg import hadamard

    from sbbp_cli.methods.rivals.blocks import _hadamard

    rows = np.random.default_rng(0).standard_normal((2048, 3))
    expected = hadamard(2048) @ rows
    _hadamard(rows)
    assert_allclose(rows, expected)


def test_a_block_that_takes_too_long_to_factor_is_refused():
    with pytest.raises(InputError, match="12000 rows"):
        run(system(12000, 5), "rbk", size=10**9)


@pytest.mark.parametrize("kind", ["mwrk", "grk"])
def test_a_very_tall_matrix_gets_no_gram_matrix(kind):
    problem = system(6000, 5)
    run(problem, kind, 1, compiled=True)
    tracemalloc.start()
    run(problem, kind, compiled=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6000**2


@pytest.mark.parametrize(
    "method", [{"psi": "euclidean"}, {"stepsize": "block"}, {"solver": "cyclic"}, {"solver": "skm"}, {"solver": "rbk"}]
)
def test_a_tall_solve_takes_no_norm_beforehand_and_steps_as_if_it_had(method, monkeypatch):
    problem = system(3000, 8)
    problem.matrix[::7] = problem.upper[::7] = problem.lower[::7] = 0
    keys = {"stop": {"max_iterations": 30}, "history": False, **method}
    with monkeypatch.context() as patch:
        patch.setattr("sbbp_cli.problems.problem.squared_row_norms", None)
        lazily = sbbp_cli.run_method(problem, **keys).x
    monkeypatch.setattr("sbbp_cli.problems.proximity.TALL", 10**9)
    assert_allclose(lazily, sbbp_cli.run_method(problem, **keys).x, atol=1e-12)
    assert np.linalg.norm(lazily - problem.solution) < 0.9 * np.linalg.norm(problem.solution)
