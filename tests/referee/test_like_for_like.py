"""Every method is measured with one ruler."""

import time

import numpy as np
import pytest
import scipy.sparse.linalg
from numpy.testing import assert_allclose

import sbbp_cli
import small
from outside import least_psi
from sbbp_cli import InputError, InputWarning, Problem, load, run_method

EQUATIONS = "trials: 12\nproblem: {kind: linear, m: 60, n: 10, equalities: 1}\npsi: euclidean\n"
PAUSE = 0.05  # seconds that a part sleeps: a lower bound on its time, on any processor


def equations(m=60, n=12, **keys):
    rng = np.random.default_rng(0)
    A, x = rng.standard_normal((m, n)), rng.standard_normal(n)
    return Problem(A, A @ x, A @ x, solution=x, **keys)


def test_seconds_count_the_set_up_of_parts_and_of_solvers():
    @sbbp_cli.register("stepsize", "slow_to_make")
    class SlowToMake:
        def __init__(self):
            time.sleep(PAUSE)

        def next(self, step):
            return 0.5

    @sbbp_cli.register("solver", "slow_to_start")
    def slow_to_start(problem, rng):
        time.sleep(PAUSE)
        while True:
            yield problem.start

    keys = {"stop": {"max_iterations": 3}, "compiled": False}
    parts = run_method(equations(), stepsize="slow_to_make", **keys)
    assert parts.seconds - parts.loop_seconds >= PAUSE and parts.history["seconds"][0] >= PAUSE
    assert run_method(equations(), solver="slow_to_start", **keys).seconds >= PAUSE


def test_compiling_a_plug_in_is_not_counted(sbbp):
    plug_in = """
import time, numba, numpy as np, sbbp_cli

def step(x):
    pass

@numba.extending.overload(step)
def slow_to_compile(x):
    time.sleep(2)
    return lambda x: None

@numba.njit
def sweep(A, b, x):
    step(x)
    for i in range(len(b)):
        x += (b[i] - (A[i] * x).sum()) / (A[i] ** 2).sum() * A[i]

@sbbp_cli.register("solver", "jit")
def jit(problem, rng):
    x = problem.start
    for k in range(100):
        if k >= 3:  # later than any warm-up
            sweep(problem.matrix, problem.upper, x)
        yield x
"""
    sbbp.write("jit.py", plug_in)
    sbbp.run(sbbp.write("c.yaml", EQUATIONS + "plugins: jit.py\nsolver: jit\nstop: {error: 1e-8, max_seconds: 2}"))
    assert set(load(sbbp.folder / "results/c").trials.status) == {"converged"}


def test_solvers_start_where_the_others_do():
    problem, start = equations(n=3), [100.0, 100.0, 100.0]
    distance = np.linalg.norm(start - problem.solution) / np.linalg.norm(problem.solution)
    result = run_method(problem, solver="lsqr", start=start, stop={"max_iterations": 1})
    assert result.history["error"][0] == pytest.approx(distance)
    assert_allclose(result.x, scipy.sparse.linalg.lsqr(problem.matrix, problem.upper, x0=start, iter_lim=1)[0])

    @sbbp_cli.register("solver", "from_zero")
    def from_zero(problem, rng):
        yield np.zeros(problem.n)

    with pytest.warns(InputWarning) as caught:
        result = run_method(problem, solver="from_zero", start=start)
    assert "does not read `start`" in str(caught[0].message) and result.history["error"][0] == 1


def test_scipys_info_is_not_taken_for_rows_unremarked():
    @sbbp_cli.register("solver", "with_info")
    def with_info(problem, rng, budget):
        A, b = problem.matrix, problem.upper
        return scipy.sparse.linalg.cg(A.T @ A, A.T @ b, rtol=0, maxiter=budget)

    with pytest.warns(InputWarning, match="`x, info`"):
        run_method(equations(), solver="with_info")


def test_an_update_that_writes_to_x_is_named():
    @sbbp_cli.register("update", "clipping")
    class Clipping:
        def move(self, t, step):
            step.descend(t)
            step.x[step.x < 0] = 0

    with pytest.warns(InputWarning, match="`clipping` parts x from x"):
        run_method(equations(), update="clipping", stop={"max_iterations": 50})


def test_a_wide_system_gets_a_hint_and_a_reference():
    problem, keys = equations(20, 100), {"psi": "euclidean", "tau": 1, "stepsize": "constant"}
    with pytest.warns(InputWarning, match="rounding level .* `reference`"):
        assert run_method(problem, **keys).status == "max_iterations"
    result = run_method(problem, reference="pseudoinverse", **keys)
    assert result.status == "converged"
    assert_allclose(result.x, np.linalg.pinv(problem.matrix) @ problem.upper, atol=1e-8)


@pytest.mark.parametrize("shape", [(10, 30), (30, 10)])
@pytest.mark.parametrize("psi", ["euclidean", "elastic_net"])
def test_the_minimiser_agrees_with_a_conic_solver(psi, shape):
    A = equations(*shape).matrix
    A[-1], b = A[0], np.random.default_rng(1).standard_normal(len(A))  # inconsistent, also where it is wide
    norms = np.linalg.norm(A, axis=1)
    fitted = A @ np.linalg.lstsq(A / norms[:, None], b / norms)[0]
    expected = least_psi(float(psi == "elastic_net"), small.blocks_of(Problem(A, fitted, fitted)))
    keys = {"psi": psi, "reference": "minimiser", "metrics": ["absolute_error"], "allow_unsound": True}
    result = run_method(Problem(A, b, b), stop={"max_iterations": 20}, **keys)
    assert result.history["absolute_error"][-1] == pytest.approx(np.linalg.norm(result.x - expected), rel=1e-5)


@pytest.mark.parametrize("method", [{"tau": 4, "psi": "euclidean"}, {"solver": "lsqr"}])
@pytest.mark.parametrize(("metric", "level"), [("absolute_error", 1e-3), ("normal_residual", 1e-4), ("psnr", 60)])
def test_any_metric_ends_a_run(method, metric, level):
    result = run_method(equations(), metrics=[metric], stop={metric: level}, **method)
    sign = -1 if metric == "psnr" else 1
    assert result.status == "converged" and (result.history["error"][-1] > 1e-10 or "solver" in method)
    assert sign * result.history[metric][-1] <= sign * level < sign * result.history[metric][0]


def test_a_plug_ins_metric_ends_a_run_and_a_case_has_its_own_rule(sbbp):
    sbbp.write("p.py", "import sbbp_cli\nsbbp_cli.register('metric', 'top')(lambda p, x: abs(x - p.solution).max())")
    keys = """plugins: p.py
metrics: [top]
stop: {top: 1e-3}
cases: [{label: loose}, {label: tight, stop: {top: 1e-7}}]
methods: [{label: inherits}, {label: own, stop: {top: 1e-11}}]
"""
    sbbp.run(sbbp.write("c.yaml", EQUATIONS + keys))
    last = load(sbbp.folder / "results/c").trials.groupby(["method", "case"]).top.max()
    assert 1e-3 >= last["inherits", "loose"] > 1e-7 >= last["inherits", "tight"] > 1e-11 >= last["own"].max()


def test_a_solver_that_ends_at_a_solution_has_converged():
    result = run_method(Problem(np.eye(4), 1, 1), solver="lsqr", stop={"change": 1e-12})
    assert (result.status, result.iterations) == ("converged", 1)
    b = np.array([1.0, -1.0])
    result = run_method(Problem(np.ones((2, 1)), b, b), solver="lsqr", stop={"change": 1e-12})
    assert (result.status, result.iterations) == ("converged", 0)


def test_the_gradient_rule_fires_without_a_solution():
    exact = equations()
    b = exact.upper + np.random.default_rng(1).standard_normal(60)
    result = run_method(Problem(exact.matrix, b, b), psi="euclidean", update="extended", stop={"gradient": 1e-8})
    assert result.status == "converged"
    assert_allclose(result.x, np.linalg.lstsq(exact.matrix, b)[0], atol=1e-6)


def test_a_file_that_a_plug_in_is_given_reruns_the_study(sbbp):
    plug_in = """
import numpy as np, sbbp_cli

@sbbp_cli.register("problem", "disk")
def disk(rng, path: str):
    A = np.loadtxt(path, delimiter=",")
    return sbbp_cli.Problem(A, 1, 1)
"""
    sbbp.write("p.py", plug_in)
    sbbp.write("c.yaml", "plugins: p.py\ntrials: 1\nproblem: {kind: disk, path: M.csv}\nsolver: lsqr")
    for rows in ("1,0\n0,1\n1,1", "1,0\n0,1\n0.5,0.5"):
        sbbp.write("M.csv", rows)
        sbbp.run("c.yaml")
        A = np.loadtxt(sbbp.folder / "M.csv", delimiter=",")
        residual = np.linalg.norm(A @ np.linalg.lstsq(A, np.ones(3))[0] - 1)
        assert load(sbbp.folder / "results/c").trials.residual[0] == pytest.approx(residual, abs=1e-9)


def test_a_rule_that_a_solver_cannot_meet_is_refused():
    with pytest.raises(InputError, match=r"stop\.bregman: .* stop on another"):
        run_method(small.linear(equalities=1), solver="lsqr", stop={"bregman": 1e-3})


def test_a_solver_that_leaves_x_alone_is_named():
    @sbbp_cli.register("solver", "rebinding")
    class Rebinding:
        def __init__(self, problem, rng):
            self.n = problem.n

        def iterate(self, x):
            x = x + 1
            return 1

    with pytest.warns(InputWarning, match="in place"):
        run_method(equations(), solver="rebinding", stop={"max_iterations": 5})


@pytest.mark.parametrize(
    "keys",
    [
        {"solver": "rk", "stop": {"residual": 1e-8, "every": 10}},
        {"solver": "rk", "stop": {"change": 1e-12}},
        {"update": "bilevel"},
    ],
)
def test_every_way_to_converge_keeps_the_whole_history(keys):
    result = run_method(equations(), **keys)
    assert result.status == "converged" and list(result.history["iterations"][:3]) == [0, 1, 2]
    assert result.history["error"][0] == 1 and (np.diff(result.history["iterations"]) > 0).all()


def test_fractions_of_a_row_add_up():
    @sbbp_cli.register("solver", "by_columns")
    def by_columns(problem, rng):
        while True:
            yield problem.start, 0.4

    assert run_method(equations(), solver="by_columns", stop={"max_iterations": 100}).rows == 40
