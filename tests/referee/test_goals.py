"""One referee finds the iterate that met the goal, whatever form the method has."""

import time
from typing import NamedTuple

import numpy as np
import pytest

import sbbp_cli
from sbbp_cli import InputWarning, Problem, register, run_method

RELAX = 0.3


def system(seed, m=120, n=15):
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((m, n)), rng.standard_normal(n)
    return Problem(A, A @ x, A @ x, solution=x, consistent=True)


def iterates(problem):
    """Damped cyclic Kaczmarz, from x_0."""
    A, b, x = problem.matrix, problem.upper, problem.start
    while True:
        for i in range(len(b)):
            yield x
            x = x + RELAX * (b[i] - A[i] @ x) / (A[i] @ A[i]) * A[i]


@register("solver", "as_generator")
def as_generator(problem, rng, counts: bool = True):
    steps = iterates(problem)
    next(steps)
    for x in steps:
        yield (x, 1) if counts else x


@register("solver", "with_budget")
def with_budget(problem, rng, budget):
    return next(x for k, x in enumerate(iterates(problem)) if k == budget), float(budget)


@register("solver", "as_class")
class AsClass(NamedTuple):
    rows: tuple
    b: np.ndarray
    norms2: np.ndarray
    turn: np.ndarray

    @classmethod
    def create(cls, problem, rng):
        return cls(problem.rows, problem.upper, problem.block_norms2, np.zeros(1, np.int64))

    def iterate(self, x):
        i = self.turn[0] % len(self.b)
        self.turn[0] += 1
        self.rows.add_row_to(i, RELAX * (self.b[i] - self.rows.row_dot(i, x)) / self.norms2[i], x)
        return 1


@register("metric", "digits", higher_is_better=True)
def digits(problem, x):
    return -np.log10(np.linalg.norm(x - problem.solution))


PARTS = {"psi": "euclidean", "sampling": "cyclic", "tau": 1, "stepsize": {"kind": "constant", "t": RELAX}}
FORMS = [
    PARTS,
    PARTS | {"compiled": False},
    {"solver": "as_class"},
    {"solver": "as_generator"},
    {"solver": {"kind": "as_generator", "counts": False}},
    {"solver": "with_budget"},
]


def residual(problem, x):
    return np.linalg.norm(problem.matrix @ x - problem.upper)


def gradient(problem, x):
    A = problem.matrix
    return np.linalg.norm(A.T @ ((A @ x - problem.upper) / (A * A).sum(axis=1))) / len(A)


def error(problem, x):
    return np.linalg.norm(x - problem.solution)


GOALS = {
    "error": (1e-7, lambda p, x: error(p, x) <= 1e-7 * np.linalg.norm(p.solution)),
    "residual": (1e-6, lambda p, x: residual(p, x) <= 1e-6),
    "violation": (1e-7, lambda p, x: residual(p, x) <= 1e-7 * np.linalg.norm(p.upper)),
    "discrepancy": ({"noise": 1e-6, "factor": 2}, lambda p, x: residual(p, x) <= 2e-6),
    "gradient": (1e-8, lambda p, x: gradient(p, x) <= 1e-8),
    "psnr": (150, lambda p, x: error(p, x) ** 2 / p.n <= np.ptp(p.solution) ** 2 * 1e-15),
    "digits": (7, lambda p, x: error(p, x) <= 1e-7),
}


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("goal", GOALS)
def test_every_form_gets_the_count_of_a_plain_loop(goal, seed):
    problem = system(seed)
    level, is_met = GOALS[goal]
    first = next(k for k, x in enumerate(iterates(problem)) if is_met(problem, x))
    for form in FORMS:
        result = run_method(problem, stop={goal: level}, **form)
        assert result.status == "converged" and is_met(problem, result.x), form
        assert first <= result.iterations <= 1.02 * first + 1, form
        assert result.rows in (None, result.iterations) and result.history["iterations"][-1] == result.iterations
        assert (np.diff(result.history["iterations"]) > 0).all()


def test_a_tall_system_is_not_rounded_up_to_a_pass_unless_asked():
    problem = system(0, 60_000, 20)
    first = next(k for k, x in enumerate(iterates(problem)) if k % 10 == 0 and residual(problem, x) <= 1e-3)
    assert run_method(problem, stop={"residual": 1e-3}, **PARTS).iterations == pytest.approx(first, rel=0.03)
    assert run_method(problem, stop={"residual": 1e-3, "every": 5000}, **PARTS).iterations == 5000


def test_the_test_of_a_goal_is_off_the_clock():
    @register("metric", "slow_error")
    def slow_error(problem, x):
        time.sleep(0.02)
        return error(problem, x)

    began = time.perf_counter()
    result = run_method(system(0), solver="cyclic", stop={"slow_error": 1e-6}, history=False)
    assert result.seconds < time.perf_counter() - began - 5 * 0.02


def test_what_a_method_does_after_its_goal_does_not_count():
    @register("solver", "brittle")
    def brittle(problem, rng, nan: bool = False):
        yield problem.solution / 2, 1
        yield problem.solution, 1
        yield problem.solution * np.nan if nan else 1 // 0, 1

    for nan in (False, True):
        result = run_method(system(0), solver={"kind": "brittle", "nan": nan}, stop={"residual": 1e-9})
        assert (result.status, result.iterations) == ("converged", 2)


def test_the_processors_clock_leaves_out_waiting_and_counts_a_plug_ins_threads():
    from concurrent.futures import ThreadPoolExecutor

    def spin():
        began = time.thread_time()
        while time.thread_time() < began + 0.05:
            pass

    @register("solver", "waiting")
    def waiting(problem, rng):
        time.sleep(1)
        with ThreadPoolExecutor() as pool:
            pool.submit(spin).result()
        yield problem.start
        yield problem.solution

    keys = {"solver": "waiting", "stop": {"error": 1e-6, "max_seconds": 0.9}}
    result = run_method(system(0), clock="cpu", **keys)
    assert result.status == "converged" and result.seconds >= 0.05
    assert run_method(system(0), **keys).status == "max_iterations"


def test_a_loose_bound_does_not_hide_the_other_violations():
    A = system(0, 60, 10).matrix
    b = A @ np.ones(10) + 0.1
    b[0] = 1e8
    with pytest.warns(InputWarning, match="start already meets"):
        run_method(Problem(A, upper=b), stop={"relative_residual": 1e-6})
    x = run_method(Problem(A, upper=b), stop={"violation": 1e-6}).x
    assert (A @ x - b).max() < 1e-4


def test_a_reference_that_rests_on_rounding_is_named():
    A = np.array([[1, 0, 0.33333333], [0, 1, 0.33333333], [1, 1, 0.66666667], [2, 1, 1]])
    with pytest.warns(InputWarning, match="rounded"):
        run_method(Problem(A, A.sum(axis=1), A.sum(axis=1)), reference="pseudoinverse", stop={"max_iterations": 1})


def test_a_fixed_sparse_system_gets_one_sparse_solve(tmp_path, monkeypatch):
    import scipy.sparse.linalg

    A = (scipy.sparse.random_array((30, 30), density=0.1, rng=0) + 4 * scipy.sparse.eye_array(30)).tocsr()
    scipy.sparse.save_npz(tmp_path / "A.npz", A)
    np.save(tmp_path / "b.npy", A @ np.ones(30))
    calls = []
    lsqr = scipy.sparse.linalg.lsqr
    monkeypatch.setattr("scipy.sparse.linalg.lsqr", lambda *given, **keys: calls.append(1) or lsqr(*given, **keys))
    monkeypatch.setattr("numpy.linalg.lstsq", None)
    problem = {"kind": "file", "path": tmp_path / "A.npz", "rhs": tmp_path / "b.npy"}
    methods = [{"solver": "rk", "tune": {"solver.beta": [0, 0.1, 0.99]}}]
    config = {"name": "a", "trials": 4, "problem": problem, "reference": "pseudoinverse", "methods": methods}
    results = sbbp_cli.run(config, out=tmp_path, jobs=1, plot=False)
    assert len(calls) == 1 and results.summary.converged[0] == 4
