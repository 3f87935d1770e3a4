"""Every method is measured with one ruler, and where that cannot be, the reader is told."""

import time
import warnings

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


def reported(sbbp, config):
    sbbp.run(sbbp.write("c.yaml", config), "--jobs", 1)
    return sbbp("report").stdout


def test_an_objective_that_differs_gets_no_verdict(sbbp):
    config = """
trials: 12
problem: {kind: linear, m: 60, n: 8, equalities: 1, row_spread: 30, noise: 0.1}
psi: euclidean
stop: {max_iterations: 5000}
metrics: [F_gap]
methods: [{label: extended, update: extended}, {label: LSQR, solver: lsqr}]
claims: [{says: Closer., kind: ordering, measure: F_gap, factor: 1000, methods: [extended, LSQR]}]
plot: {panels: [{y: F_gap}], style: {title: false}}
table: {show: [F_gap]}
"""
    printed = reported(sbbp, config)
    assert printed.startswith("unclear") and "its own F" in printed and "normal_residual" in printed
    sbbp("plot", "results/c")
    assert "its own F" in (sbbp.folder / "results/c/c.md").read_text()
    assert any("its own F" in text.get_text() for text in load(sbbp.folder / "results/c").figure().findobj(is_text))


def is_text(artist):
    return hasattr(artist, "get_text")


@pytest.mark.parametrize(
    ("methods", "measure", "told"),
    [
        ("{label: a, psi: elastic_net}, {label: b}", "psi", "its own ψ"),
        ("{label: a, stop: {error: 1e-2}}, {label: b}", "iterations", "stop by different rules"),
        ("{label: a}, {label: b, stop: {max_iterations: 3}}", "error", "different"),
        ("{label: a}, {label: b, start: random}", "iterations", "start at different points"),
        ("{label: a, tune: {tau: [2, 20]}}, {label: b, tau: 60}", "rows", "a is tuned, and b is not"),
        ("{label: a}, {label: b, compiled: false}", "seconds", "b is not compiled"),
    ],
)
def test_a_verdict_is_withheld_and_names_what_differs(sbbp, methods, measure, told):
    claim = f"{{says: Better., kind: ordering, measure: {measure}, methods: [a, b]}}"
    printed = reported(sbbp, f"{EQUATIONS}metrics: [psi]\nmethods: [{methods}]\nclaims: [{claim}]")
    assert printed.startswith("unclear") and told in printed


@pytest.mark.parametrize(
    ("keys", "claim", "told"),
    [
        (
            "cases: [{label: x}, {label: y, condition: 9}]\nmethods: [{label: a}, {label: b}]",
            "kind: below, bound: 1, measure: rows, methods: a, cases: x, over: {case: y, methods: b}",
            "ran on different problems",
        ),
        (
            "reference: minimiser\ncases: [{m: 5}]\nmethods: [{label: a}, {label: b, psi: elastic_net}]",
            "kind: ordering, measure: error, methods: [a, b]",
            "differ in ψ",
        ),
    ],
)
def test_a_verdict_is_withheld_over_a_difference_outside_the_methods(sbbp, keys, claim, told):
    printed = reported(sbbp, f"{EQUATIONS}{keys}\nclaims: [{{says: Better., {claim}}}]")
    assert printed.startswith("unclear") and told in printed


def test_a_method_that_wins_despite_its_handicap_has_won(sbbp):
    methods = "methods: [{label: a, tune: {tau: [40, 60]}}, {label: b, tau: 1}]"
    claims = [f"{{says: S, kind: ordering, measure: rows, methods: {order}}}" for order in ("[b, a]", "[a, b]")]
    printed = reported(sbbp, f"{EQUATIONS}{methods}\nclaims: [{', '.join(claims)}]")
    assert [line.split()[0] for line in printed.splitlines()[:2]] == ["holds", "fails"]


def test_the_same_objective_gets_a_verdict_without_remark(sbbp):
    keys = "stop: {max_rows: 60}\nmetrics: [F]\nmethods: [{label: a, tau: 20}, {label: b, tau: 1}]\n"
    printed = reported(sbbp, EQUATIONS + keys + "claims: [{says: Less., kind: ordering, measure: F, methods: [b, a]}]")
    assert printed.splitlines()[:2] == ["holds    c: Less.", "Other claims: 1 hold, 0 fail, 0 unclear."]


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


@pytest.mark.parametrize("stop", [{"max_rows": 10**7}, {"max_seconds": 1000}])
def test_a_budget_that_the_default_cuts_short_is_remarked(stop):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run_method(equations(), stop=stop, history=False)
    assert any("set stop.max_iterations" in str(warning.message) for warning in caught)


def verdicts(sbbp, keys, *claims):
    listed = ", ".join(f"{{says: S, {claim}}}" for claim in claims)
    printed = reported(sbbp, f"{EQUATIONS}{keys}\nclaims: [{listed}]")
    return [line.split()[0] for line in printed.splitlines() if ": S" in line], printed


@pytest.mark.parametrize(
    ("stop", "other", "told"),
    [
        ("{max_rows: 100000}", "tau: 20", "default of `stop.max_iterations` ended a"),
        ("{max_rows: 200, max_iterations: 20}", "tau: 20", "Different budgets ended"),
        ("{max_rows: 5}", "solver: lsqr", "last step of b goes far beyond"),
    ],
)
def test_last_values_are_compared_only_at_the_same_spent_budget(sbbp, stop, other, told):
    keys = f"stop: {stop}\nmethods: [{{label: a, tau: 1}}, {{label: b, {other}}}]"
    found, printed = verdicts(sbbp, keys, "kind: ordering, measure: error, methods: [b, a]")
    assert found == ["unclear"] and told in printed


def test_a_step_counts_only_once_it_is_finished(sbbp):
    keys = "methods: [{label: a, solver: rk}, {label: b, solver: direct}]"
    found, _ = verdicts(sbbp, keys, "kind: ordering, measure: error at 30 rows, methods: [b, a]")
    assert found == ["fails"]
    assert_allclose(load(sbbp.folder / "results/c").trials.query("method == 'b'")["error at 30 rows"], 1)


def test_two_worst_cases_are_not_ordered(sbbp):
    config = EQUATIONS.replace("12", "60") + "methods: [{label: a, solver: rk}, {label: b, solver: rk, start: zero}]\n"
    claim = "{says: S, kind: ordering, measure: iterations, statistic: max, tie: 1.1, methods: [a, b]}"
    assert reported(sbbp, f"{config}claims: [{claim}]").startswith("unclear")


def test_a_goal_on_the_error_leaves_the_last_psnr_and_residual_open(sbbp):
    keys = "metrics: [psnr, error]\nmethods: [{label: a, solver: rk}, {label: b, solver: direct}]"
    claims = ("kind: ordering, measure: psnr, methods: [a, b]", "kind: ordering, measure: residual, methods: [b, a]")
    assert verdicts(sbbp, keys, *claims, "kind: above, bound: 100, measure: psnr")[0] == ["unclear", "unclear", "holds"]


def test_tuning_for_another_cost_withholds_the_verdict(sbbp):
    methods = "methods: [{label: a, tune: {tau: [5, 6]}}, {label: b, tune: {tau: [1, 60]}}]"
    claim = "kind: ordering, measure: iterations, methods: [a, b]"
    found, printed = verdicts(sbbp, methods, claim)
    assert found == ["unclear"] and "tuned for `rows`" in printed
    assert verdicts(sbbp, f"{methods}\ntuning: {{measure: iterations}}", claim)[0] == ["fails"]


def test_noise_can_undo_a_goal_and_hide_a_crossing(sbbp):
    noisy = "trials: 20\nallow_unsound: true\nproblem: {kind: linear, equalities: 1, noise: 0.05, "
    early = "m: 100, n: 80, condition: 100}\nsolver: lsqr\nstop: {error: 0.9, max_iterations: 300}\n"
    claim = "claims: [{says: S, kind: below, bound: 0.9, measure: error at 300 iterations}]"
    assert reported(sbbp, noisy + early + claim).startswith("unclear")
    wandering = "m: 200, n: 20}\nsolver: rk\nstop: {max_iterations: 5000}\nclaims:\n"
    claim = "- {says: S, kind: above, bound: 4000, measure: iterations to error %s}\n"
    lines = reported(sbbp, noisy + wandering + claim % 0.03 + claim % 1e-4).splitlines()
    assert [line.split()[0] for line in lines if ": S" in line] == ["unclear", "holds"]


@pytest.mark.parametrize("told", ["plug-in has changed", "same `reference`"])
def test_two_studies_must_share_their_plug_in_and_reference(sbbp, told):
    plug_in = "import sbbp_cli\n@sbbp_cli.register('stepsize', 'own')\nclass Own:\n  def next(self, step): return %s"
    shared = EQUATIONS + "plugins: p.py\nstepsize: own\nstop: {max_iterations: 9}\n"
    sbbp.write("p.py", plug_in % 0.1)
    sbbp.run(sbbp.write("first.yaml", shared + ("reference: pseudoinverse" if "reference" in told else "")))
    sbbp.write("p.py", plug_in % (0.1 if "reference" in told else 1.0))
    printed = reported(
        sbbp, shared + "claims: [{says: S, kind: below, bound: 2, measure: error, over: {config: first}}]"
    )
    assert printed.startswith("unclear") and told in printed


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


def test_a_swept_stepsize_is_not_read_as_the_metric(sbbp):
    keys = "metrics: stepsize\nsweep: {stepsize: [exact, block]}"
    found, printed = verdicts(sbbp, keys, "kind: above, bound: 0.1, measure: stepsize")
    assert found == ["unclear"] and "is swept" in printed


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


@pytest.mark.parametrize(
    ("keys", "claim", "told"),
    [
        ("stop: {max_iterations: 900}", "kind: above, bound: 800, measure: iterations", "no level"),
        ("stop: {change: 1e-6}", "kind: below, bound: 800, measure: iterations", "no level"),
        ("metrics: support", "kind: below, bound: 2, measure: iterations to support 5", "1 unclear"),
        (
            "cases: [{m: 40, n: 80, sparsity: 3}]\nstop: {error: 1e-4, residual: 1e-9}\n"
            "methods: [{label: a, solver: lsqr}, {label: b, psi: {kind: elastic_net, lam: 9}}]",
            "kind: ordering, measure: iterations, methods: [a, b]",
            "different ones of their stop rules",
        ),
        (
            "cases: [{noise: 0.01}]\nstop: {discrepancy: 2}\n"
            "methods: [{label: a, solver: direct}, {label: b, solver: rek}]",
            "kind: ordering, measure: error, methods: [a, b]",
            "different residuals",
        ),
        (
            "methods: [{label: a}, {label: b, tau: 1}]",
            "kind: above, bound: 0, measure: iterations, methods: a, minus: {methods: b}",
            "never negative",
        ),
        (
            "stop: {gradient: 1e-6}\nmetrics: normal_residual",
            "kind: above, bound: 1e-9, measure: normal_residual",
            "1 unclear",
        ),
    ],
)
def test_a_claim_that_would_hold_by_construction_is_withheld(sbbp, keys, claim, told):
    found, printed = verdicts(sbbp, keys, claim)
    assert found == ["unclear"] and told in printed


def test_a_fall_between_two_recorded_points_is_not_interpolated(sbbp):
    plug_in = """
import itertools, sbbp_cli

@sbbp_cli.register("solver", "sudden")
def sudden(problem, rng):
    for k in itertools.count(1):
        yield problem.solution * (1 - (1e-12 if k >= 55 else 0.5))
"""
    sbbp.write("p.py", plug_in)
    keys = "plugins: p.py\nsolver: sudden"
    claims = (f"kind: below, bound: 1e-6, measure: error at {k} iterations" for k in (50, 54, 55))
    assert verdicts(sbbp, keys, *claims)[0] == ["fails", "unclear", "holds"]


def test_another_method_under_the_same_label_is_not_taken_for_itself(sbbp):
    sbbp.run(sbbp.write("first.yaml", EQUATIONS + "cases: [{label: x, n: 30}]\nmethods: [{label: m, solver: cyclic}]"))
    keys = "cases: [{label: x}]\nmethods: [{label: m, solver: rk}]"
    found, printed = verdicts(sbbp, keys, "kind: below, bound: 1, measure: iterations, over: {config: first}")
    assert found == ["unclear"] and "different problems" in printed


NOISY = "trials: 12\nallow_unsound: true\nproblem: {kind: linear, m: 200, n: 20, equalities: 1, noise: 0.05}\n"


@pytest.mark.parametrize(
    ("config", "claim"),
    [
        (NOISY + "solver: rk\nstop: {residual: 0.8}", "kind: above, bound: 1000, measure: iterations"),
        (EQUATIONS + "stop: {residual: 1e-6, every: 1000}", "kind: above, bound: 900, measure: iterations"),
        (EQUATIONS + "stop: {error: 1e-4}\nmetrics: error_avg", "kind: above, bound: 0.001, measure: error_avg"),
        (EQUATIONS + "stop: {error: 0.5}", "kind: below, bound: 0.5, measure: error at 1000 iterations"),
        (
            NOISY + "stop: {max_iterations: 50}\nmetrics: bregman\nmethods: [{label: a}, {label: b, deviation: huber}]",
            "kind: within, factor: 1e9, measure: bregman, methods: [a, b]",
        ),
    ],
    ids=["wandering", "spaced tests", "average", "rough goal", "own minimisers"],
)
def test_what_the_stop_rule_hides_gives_no_verdict(sbbp, config, claim):
    assert reported(sbbp, f"{config}\nclaims: [{{says: S, {claim}}}]").startswith("unclear")


def test_a_goal_on_the_error_dictates_a_users_metric(sbbp):
    sbbp.write("p.py", "import sbbp_cli\nsbbp_cli.register('metric', 'top')(lambda p, x: abs(x - p.solution).max())")
    keys = "plugins: p.py\nmetrics: top\nstop: {error: 1e-4}\nmethods: [{label: a}, {label: b, tau: 1}]"
    assert verdicts(sbbp, keys, "kind: within, factor: 5, measure: top, methods: [a, b]")[0] == ["unclear"]
