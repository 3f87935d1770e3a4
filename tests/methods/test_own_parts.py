"""Users' parts of every family, compiled and in plain Python."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import small
from sbbp_cli import Functions, InputError, InputWarning, Problem, register, run_method
from transcription import shrink, term

STEPS = {"stop": {"max_iterations": 40}, "tau": 3}


@register("update", "heavy")
class Heavy(NamedTuple):
    last: np.ndarray

    @classmethod
    def create(cls, setting):
        return cls(np.zeros(setting.n))

    def move(self, t, step):
        self.last[:] = 0.3 * self.last - t * step.gradient.values
        step.shift_dual(self.last)


@register("update", "heavy_in_python", needs={"stepsize": "fixed"}, defaults={"stepsize": "constant"})
class HeavyInPython:
    def __init__(self, setting, beta: float = 0.3):
        self.beta, self.last = beta, np.zeros(setting.n)

    def move(self, t, step):
        self.last = self.beta * self.last - t * step.gradient.values
        step.shift_dual(self.last)


@register("psi", "whole_net")
class WholeNet(NamedTuple):
    mu: float = 1.0

    def value(self, x):
        return np.abs(x).sum() + 0.5 * (x * x).sum()

    def primal(self, z):
        return np.sign(z) * np.maximum(np.abs(z) - 1, 0)


@register("psi", "scipy_entropy")
class ScipyEntropy:
    mu = 1.0

    def value(self, x):
        return -special.entr(x).sum()

    def primal(self, z):
        return special.softmax(z)


@register("stepsize", "own_fixed")
class OwnFixed(NamedTuple):
    def next(self, step):
        return 0.5 * step.mu


@register("stepsize", "own_decaying")
class OwnDecaying(NamedTuple):
    def next(self, step):
        return 1 / (1 + step.k)


@register("sampling", "motzkin")
class Motzkin(NamedTuple):
    everything: np.ndarray
    distances: np.ndarray

    @classmethod
    def create(cls, setting):
        return cls(np.arange(setting.m), np.zeros(setting.m))

    def draw(self, batch, constraints, x):
        constraints.violations(batch, self.everything, x, self.distances)
        batch.blocks[0] = self.distances.argmax()
        return 1


@pytest.mark.parametrize(
    "method",
    [
        {"stepsize": "exact"},
        {"stepsize": "decmsps", "sampling": "greedy"},
        *({"update": kind} for kind in ("momentum", "minimal_error", "saga", "extended", "heavy")),
        {"update": "nesterov", "tau": "full"},
        {"update": "bilevel"},
        {"psi": "whole_net"},
        {"sampling": "motzkin"},
    ],
    ids=str,
)
def test_compiled_and_uncompiled_runs_agree(method):
    fast, slow = (run_method(small.linear(equalities=1), **STEPS | method, compiled=flag) for flag in (True, False))
    assert (fast.compiled, slow.compiled, fast.rows) == (True, False, slow.rows)
    assert_allclose(slow.x, fast.x, atol=1e-9)
    assert_allclose(slow.history["error"], fast.history["error"], atol=1e-9)


def test_the_switch_runs_a_compiled_plug_in_as_python():
    seen = []

    @register("stepsize", "watched")
    class Watched(NamedTuple):
        def next(self, step):
            seen.append(step.k)
            return 1.0

    run_method(small.linear(equalities=1), stepsize="watched", compiled=False, **STEPS)
    assert seen == list(range(40))
    with pytest.raises(InputError, match=r"test_own_parts.py, line \d+: numba cannot compile this.*compiled: false"):
        run_method(small.linear(), stepsize="watched")


@pytest.mark.parametrize("update", ["heavy", "heavy_in_python"])
def test_an_update_of_ones_own(update):
    problem = small.linear()
    blocks, dual, last = small.blocks_of(problem), np.zeros(problem.n), 0
    for state in small.trace(problem, 30, update=update, stepsize="constant", tau=2):
        last = 0.3 * last - np.mean(
            [term(blocks[i], shrink(dual, 1), "distance").gradient for i in state.batch], axis=0
        )
        dual = dual + last
        assert_allclose(state.x, shrink(dual, 1), atol=1e-10)


@pytest.mark.parametrize(("own", "built_in"), [("whole_net", "elastic_net"), ("scipy_entropy", "entropy")])
def test_a_psi_on_whole_vectors(own, built_in):
    ours, theirs = (
        run_method(small.linear(), psi=psi, metrics=["psi"], compiled=False, **STEPS) for psi in (own, built_in)
    )
    assert_allclose(ours.x, theirs.x, atol=1e-8)
    assert_allclose(ours.history["psi"], theirs.history["psi"], atol=1e-7)


@pytest.mark.parametrize("update", ["nesterov", "bilevel", "heavy_in_python"])
def test_a_fixed_stepsize_of_ones_own_is_known_as_such(update):
    keys = {"update": update, "stop": {"max_iterations": 30}, "compiled": False}
    own, built_in = (
        run_method(small.linear(), stepsize=rule, **keys) for rule in ("own_fixed", {"kind": "constant", "t": 0.5})
    )
    assert_allclose(own.x, built_in.x)
    with pytest.raises(InputError, match=r'needs a fixed step; .*traits="fixed"'):
        run_method(small.linear(), stepsize="own_decaying", **keys)


@pytest.mark.parametrize("make", [small.linear, small.split])
def test_a_sampler_reads_residuals_and_pays_for_them(make):
    problem, x, rows = make(), 0, 0
    for state in small.trace(problem, 10, sampling="motzkin", tau=1, deviation="residual"):
        worst = np.argmax(
            [term(block, x + np.zeros(problem.n), "residual").value for block in small.blocks_of(problem)]
        )
        x, rows = state.x, rows + problem.total_rows + problem.heights[worst]
        assert (state.batch[0], state.rows) == (worst, rows)


def test_a_deviation_of_ones_own():
    @register("deviation", "log_cosh")
    def log_cosh(problem, rng, width: float = 1.0):
        def evaluate(i, x):
            r = (problem.matrix[i] @ x - problem.upper[i]) / width
            return np.logaddexp(r, -r) - np.log(2), np.tanh(r) * problem.matrix[i] / width

        return Functions(evaluate, problem.m, problem.n, (problem.matrix**2).sum(axis=1) / width**2)

    result = run_method(
        small.linear(equalities=1), deviation={"kind": "log_cosh", "width": 2}, tau=4, stop={"error": 1e-6}
    )
    assert result.status == "converged" and not result.compiled


@register("psi", "mistaken")
class Mistaken(NamedTuple):
    mu: float = 1.0

    def value(self, x):
        return np.sqrt(np.sum(x * x)) + 0.5 * np.sum(x * x)

    def primal(self, z):
        return z * max(0.0, 1 - 1 / np.sqrt(np.sum(z * z) + 1e-300))

    def slope(self, z):
        return 1.0


@register("psi", "scalar_without_slope")
class ScalarWithoutSlope(NamedTuple):
    mu: float = 1.0

    def value(self, x):
        return 0.5 * x * x

    def primal(self, z):
        return z


@register("psi", "unmatched")
class Unmatched(ScipyEntropy):
    def primal(self, z):
        return special.softmax(-z)


@register("psi", "vector_value")
class VectorValue(NamedTuple):
    mu: float = 1.0

    def value(self, x):
        return 0.5 * x @ x

    def primal(self, z):
        return z

    def slope(self, z):
        return 1.0


@register("psi", "overstated", traits="separable")
class Overstated:
    def __init__(self, mu: float = 1.0):
        self.mu = mu

    def value(self, x):
        return 0.05 * x @ x

    def primal(self, z):
        return 10 * z

    def subgradient(self, x):
        return x


@register("stepsize", "changing")
class Changing(NamedTuple):
    t: float = 1.0

    def next(self, step):
        self.t = 0.5 * self.t
        return self.t


@register("stepsize", "with_scipy")
class WithScipy(NamedTuple):
    def next(self, step):
        return special.expit(step.value) + np.percentile(step.x, 5, method="lower")


@register("stepsize", "wrong_arguments")
class WrongArguments(NamedTuple):
    def next(self, step):
        return np.linalg.norm(step.value, axis="x")


@register("sampling", "scribbler")
class Scribbler(NamedTuple):
    def draw(self, batch, constraints, x):
        constraints.lower[0] = 0.0
        return 1


@pytest.mark.parametrize(
    ("method", "line", "words"),
    [
        ({"psi": "mistaken"}, "def primal", "written for vectors"),
        ({"psi": "scalar_without_slope"}, "def value", "return one number"),
        ({"psi": "unmatched"}, "def primal", "does not maximise"),
        ({"psi": "vector_value"}, "def value", "written for vectors"),
        ({"psi": "overstated"}, "def primal", "mu = 1 is too large"),
        ({"psi": {"kind": "overstated", "mu": 0.1}, "start": [1] * 9}, "def subgradient", "is not x"),
        ({"stepsize": "changing"}, "self.t = ", "a field cannot change"),
        ({"stepsize": "with_scipy"}, "special.expit", r"'expit'.*compiled: false"),
        ({"stepsize": "wrong_arguments"}, "linalg.norm", "TypeError: 'axis'"),
        ({"sampling": "scribbler"}, "constraints.lower", "read-only"),
    ],
)
def test_a_mistake_is_named_with_its_line(method, line, words):
    with pytest.raises(InputError, match=words) as caught:
        run_method(small.linear(), **method)
    file, _, number = (
        str(caught.value).removeprefix("psi: ").removeprefix("start: ").partition(":")[0].partition(", line ")
    )
    with open(file) as source:  # noqa: PTH123
        assert line in source.readlines()[int(number) - 1]


def test_a_psi_is_separable_by_its_slope_and_not_by_its_word():
    with pytest.raises(InputError, match="write it for single numbers, with `slope`"):
        run_method(small.linear(), psi={"kind": "overstated", "mu": 0.1}, update="momentum")


def test_a_step_that_assumes_a_solution_is_warned_of_where_there_is_none():
    with pytest.warns(InputWarning, match="assumes a solution"):
        run_method(Problem([[1.0], [1.0]], [0, 1], [0, 1], consistent=False), stop={"max_iterations": 1})


@pytest.mark.parametrize("storage", ["dense", "csr"])
@pytest.mark.parametrize(
    "attack",
    [
        lambda setting: setting.lipschitz.fill(0),
        lambda setting: setting.problem.upper.fill(0),
        lambda setting: setting.problem.solution.fill(0),
        lambda setting: setting.problem.matrix.__imul__(2),
    ],
)
def test_the_problem_is_read_only(attack, storage):
    @register("stepsize", "meddling")
    class Meddling:
        def __init__(self, setting):
            attack(setting)

        def next(self, step):
            return 1.0

    problem = small.linear(storage=storage)
    with pytest.raises(ValueError, match="read-only"):
        run_method(problem, stepsize="meddling")
    assert problem.upper.flags.writeable and (small.dense(problem) == small.dense(small.linear(storage=storage))).all()
