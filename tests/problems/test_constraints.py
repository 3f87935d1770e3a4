"""Functions, projections and operators: iterates against a transcription, and limits against outside solvers."""

import sys

import numpy as np
import pylops
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from scipy.special import expit

import small
from command import ROOT, finish
from outside import least_psi, least_violation
from sbbp_cli import Functions, InputError, Problem, Projections, run_method
from transcription import algorithm_1, project, term

RULES = [
    {"kind": "exact", "halfspace": "paper"},
    {"kind": "exact", "halfspace": "tight"},
    {"kind": "decmsps", "c": 0.5, "gamma_b": 10, "schedule": "sqrt"},
    {"kind": "msps"},
    {"kind": "adasps", "c": 1},
    {"kind": "block"},
    {"kind": "dynamic"},
    {"kind": "local_lipschitz"},
    {"kind": "constant", "t": 0.01},
]


def as_operators(problem):
    blocks = [
        aslinearoperator(A) if i % 2 else pylops.MatrixMult(A) for i, (A, *_) in enumerate(small.blocks_of(problem))
    ]
    return Problem(blocks, problem.lower, problem.upper, radius=problem.radius, solution=problem.solution)


def as_functions(problem, known=True):
    blocks = small.blocks_of(problem)
    lipschitz = [np.linalg.norm(A, 2) ** 2 for A, *_ in blocks] if known else None
    return Functions(lambda i, x: term(blocks[i], x, "residual")[:2], problem.m, problem.n, lipschitz, problem.solution)


def as_projections(problem):
    blocks = small.blocks_of(problem)
    return Projections(lambda i, x: x - term(blocks[i], x, "distance").gradient, problem.m, problem.n, problem.solution)


def unit_rows():
    problem = small.linear()
    norms = np.linalg.norm(problem.matrix, axis=1)
    return Problem(
        problem.matrix / norms[:, None], problem.lower / norms, problem.upper / norms, solution=problem.solution
    )


FORMS = [
    (as_operators, small.split, "residual"),
    (as_functions, small.split, "residual"),
    (as_projections, unit_rows, "distance"),
]


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize(("form", "make", "deviation"), FORMS)
def test_iterates(form, make, deviation, rule):
    problem = make()
    weights = list(range(1, problem.m + 1))
    states = small.trace(form(problem), 15, tau=3, stepsize=rule, weights=weights)
    expected = algorithm_1(small.blocks_of(problem), [state.batch for state in states], 1, deviation, rule, weights)
    assert_allclose(
        [state.x for state in states], list(expected), atol=1e-4 if form is as_operators else 1e-9
    )  # ‖A_i‖ is estimated


@pytest.mark.parametrize(
    "method",
    [
        *({"sampling": kind} for kind in ("partition", "cyclic", "reshuffle", "greedy", "quantile")),
        *({"stop": {rule: 1e-3, "max_iterations": 1500}} for rule in ("error", "residual", "gradient", "change")),
        {"update": "nesterov", "tau": "full", "stepsize": {"kind": "constant", "t": 0.02}},
    ],
    ids=str,
)
@pytest.mark.parametrize(("form", "make", "deviation"), FORMS)
def test_samplers_and_stop_rules_do_as_on_the_matrix(form, make, deviation, method):
    keys = {"tau": 3, "stepsize": "dynamic", "deviation": deviation, "stop": {"max_iterations": 20}} | method
    keys["stop"] = keys["stop"] | {"every": 4}  # these goals come and go, and the forms differ in what a pass is
    ours, matrix = (run_method(problem, **keys) for problem in (form(make()), make()))
    assert (ours.status, ours.iterations, ours.compiled) == (matrix.status, matrix.iterations, False)
    assert_allclose(ours.x, matrix.x, atol=1e-8)


@pytest.mark.parametrize("form", [as_operators, as_functions])
def test_the_least_violation_is_clarabels(form):
    problem = small.split(n=5, noise=2)
    result = run_method(form(problem), update="nesterov", stop={"gradient": 1e-11}, metrics=["F_gap"])
    assert_allclose(result.x, least_violation(problem, np.ones(problem.m)), atol=1e-5)
    assert result.history["F_gap"][-1] < 1e-12 < result.history["F_gap"][0]


def test_one_operator_is_one_block_and_is_never_made_dense():
    n = 200_000  # its matrix would take 80 GB
    b, picked = np.arange(1.0, 50_001), np.arange(0, n, 4)
    result = run_method(Problem(pylops.Restriction(n, picked), b, b), psi="euclidean", stop={"residual": 1e-6})
    assert result.status == "converged" and result.rows == 50_000 * result.iterations
    assert_allclose(result.x[picked], b)


def test_projections_onto_hyperplanes_reach_the_minimiser_of_psi():
    problem = small.linear(m=5, equalities=1)
    result = run_method(as_projections(problem), tau=2, stop={"residual": 1e-11})
    assert_allclose(result.x, least_psi(1, small.blocks_of(problem)), atol=1e-6)


def test_a_logistic_loss_reaches_scipys_minimum():
    rng = np.random.default_rng(0)
    A = rng.standard_normal((30, 3)) * rng.choice([-1, 1], (30, 1)) + 0.3
    problem = Functions(
        lambda i, x: (np.logaddexp(0, -A[i] @ x), -expit(-A[i] @ x) * A[i]), 30, 3, (A**2).sum(axis=1) / 4
    )
    expected = minimize(lambda x: np.logaddexp(0, -A @ x).sum(), np.zeros(3), tol=1e-12).x
    assert_allclose(run_method(problem, update="nesterov", stop={"gradient": 1e-10}).x, expected, atol=1e-6)


def test_functions_may_change_their_argument_and_reuse_a_buffer():
    buffer = np.zeros(4)

    def clipped(i, x):
        x[i] = min(x[i], -1.0)
        buffer[:] = x
        return buffer

    assert_allclose(run_method(Projections(clipped, 4, 4), tau=2).x, -1)


def test_the_fixed_point_example(sbbp):
    status, diagonal, values = finish(
        sbbp.spawn([sys.executable, ROOT / "experiments/fixed_point.py"])
    ).stdout.splitlines()
    values = np.array(values.partition("[")[2].strip("]").split(), float)
    assert status.startswith("converged") and diagonal.count("1.") == 6 and values.min() >= 0 and values.max() <= 2


def square(i, x):
    return 0.5 * x @ x, x


MATRIX = np.arange(6.0).reshape(2, 3)


@pytest.mark.parametrize(
    ("problem", "method", "words"),
    [
        (Functions(lambda i, x: (x @ x, x), 3, 2), {}, r"test_constraints.py, line \d+: .*gradient disagrees"),
        (Functions(lambda i, x: (x @ x, 2 * x[:, None]), 3, 2), {}, r"the gradient has shape \(2, 1\)"),
        (Functions(lambda i, x: x @ x, 3, 2), {}, "return f_i.x. and its gradient"),
        (Functions(lambda i, x: (x.sum(), np.ones(2)), 3, 2), {}, "should be at least 0"),
        (Projections(lambda i, x: x[:1], 3, 2), {}, r"T_i\(x\) has shape \(1,\)"),
        (Functions(square, 3, 2), {"stepsize": "block"}, "give Functions its `lipschitz`"),
        (Functions(square, 3, 2), {"stepsize": "exact"}, "give Functions its `lipschitz`"),
        (Functions(square, 3, 2, 1), {"update": "saga"}, "needs the entries of a matrix"),
        (Functions(square, 3, 2, 1), {"tau": "optimal"}, "needs a matrix or an operator"),
        (Problem(LinearOperator((2, 3), MATRIX.dot, lambda y: 2 * y @ MATRIX), 1, 1), {}, "is not its adjoint"),
        (Problem(LinearOperator((2, 3), MATRIX.dot), 1, 1), {}, "has no adjoint"),
        (Problem(LinearOperator((2, 3), MATRIX.dot, lambda y: y), 1, 1), {}, "does not act as a 2×3 matrix"),
    ],
)
def test_wrong_code_is_caught_before_the_run(problem, method, words):
    with pytest.raises(InputError, match=words):
        run_method(problem, **method)


def test_without_lipschitz_constants_the_default_step_needs_none():
    assert run_method(as_functions(small.split(), known=False), tau=3, stop={"residual": 1e-6}).status == "converged"


@pytest.mark.parametrize("arguments", [([[1j]], 0, 0), ([[1]], np.inf, np.inf), ([[1]], 1j, 2), ([["a"]], 0, 0)])
def test_a_problem_is_real_and_its_sets_are_not_empty(arguments):
    with pytest.raises(InputError):
        Problem(*arguments)


def test_a_ball_is_projected_onto_alike_as_an_operator():
    centre = np.array([3.0, 4.0])
    result = run_method(
        Problem(pylops.Identity(2), centre, centre, radius=1), psi="euclidean", stop={"residual": 1e-12}
    )
    assert_allclose(result.x, project(np.zeros(2), centre, centre, 1))
