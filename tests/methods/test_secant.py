"""Growing batches and the secant step, against NumPy, SciPy and Clarabel; and the single read of the baselines."""

import math
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import brentq, least_squares

import sbbp_cli as sbbp
from outside import least_psi
from sbbp_cli.methods.assembly import assemble
from sbbp_cli.methods.baselines import single_read
from sbbp_cli.methods.specification import Method
from sbbp_cli.problems import constraints
from sbbp_cli.problems.proximity import normalised
from transcription import shrink

OURS = {"psi": "preconditioned", "sampling": "growing", "stepsize": "secant"}
KINDS = ["plain", "ill-conditioned", "sorted", "sparse", "split", "few rows", "deficient"]


def system(kind, seed):
    """Unit rows and noise. An odd seed gives equations."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(6, 16))
    m = 10 * n * int(rng.integers(2, 15))
    A = rng.standard_normal((m, n))
    if kind == "ill-conditioned":
        A = A * np.geomspace(1, 1e-3, n) @ np.linalg.qr(rng.standard_normal((n, n)))[0]
    elif kind == "sparse":
        A *= rng.random((m, n)) < 2 / n
        A[np.arange(m), rng.integers(n, size=m)] = 1
    elif kind == "few rows":
        A[5:, :3] = 0
    elif kind == "deficient":
        A = A[:, : n // 2] @ rng.standard_normal((n // 2, n))
    A /= np.linalg.norm(A, axis=1, keepdims=True)
    b = A @ rng.standard_normal(n) + 0.1 * rng.standard_normal(m)
    if kind == "sorted":
        A, b = A[np.argsort(b)], np.sort(b)
    if kind == "split":
        return sbbp.Problem(A, b, b, block_rows=10, radius=0.2)
    return sbbp.Problem(sparse.csr_array(A) if kind == "sparse" else A, b if seed % 2 else None, b)


def excess(problem, x):
    y = problem.matrix @ x
    away = (y - np.clip(y, problem.lower, problem.upper)).reshape(problem.m, -1)
    lengths = np.maximum(np.linalg.norm(away, axis=1), 1e-300)
    return (away * np.maximum(1 - problem.radius / lengths, 0)[:, None]).ravel()


def batches(problem, count, **keys):
    assembly = assemble(problem, Method(**keys), 0)
    constraints, batch = assembly.proximity.workspace(0)
    sampler = assembly.parts.sampler
    return assembly, [batch.blocks[: sampler.draw(batch, constraints, None)].copy() for _ in range(count)]


@pytest.mark.parametrize(
    ("m", "tau", "factor", "sizes"),
    [
        (10007, 150, 4, [150] * 4 + [600, 600, 2400, 9600, 10007, 10007]),
        (12, 2, 1.5, [2] * 4 + [3, 5, 7, 11, 12, 12]),
        (1, 1, 4, [1] * 10),
    ],
)
def test_batches_are_nested_and_grow_until_they_hold_all(m, tau, factor, sizes):
    problem = sbbp.Problem(np.ones((m, 1)), upper=0)
    drawn = batches(problem, 10, sampling={"kind": "growing", "factor": factor}, tau=tau)[1]
    assert [len(set(each)) for each in drawn] == sizes and set(drawn[-1]) == set(range(m))
    assert all(set(one) <= set(other) for one, other in pairwise(drawn))
    assert np.diff(np.sort(drawn[0])).max(initial=0) <= 6 * m / tau  # no stretch of sorted rows is left out


@pytest.mark.parametrize("psi", ["euclidean", "elastic_net", "preconditioned"])
@pytest.mark.parametrize("seed", [4, 5])
def test_a_transcription_has_the_same_iterates(psi, seed):
    problem = system("ill-conditioned", seed)
    keys = OURS | {"psi": psi}
    assembly, drawn = batches(problem, 25 if psi != "preconditioned" else 14, **keys)
    inverse = np.linalg.inv(assembly.parts.psi.gram) if psi == "preconditioned" else np.eye(problem.n)

    def mirror(z):
        return shrink(inverse @ z, float(psi == "elastic_net"))

    def projection(z, direction, gap):
        return brentq(lambda t: direction @ (mirror(z) - mirror(z - t * direction)) - gap, 0, 1e12, xtol=1e-15)

    z = np.zeros(problem.n)
    t, threshold, shorts, last = math.inf, 0.5, [math.inf] * 5, None
    for k, rows in enumerate(drawn):
        x = mirror(z)
        e = excess(problem, x)[rows]
        g = e @ problem.matrix[rows] / len(rows)
        if last and len(rows) == last[0]:
            dx, dz, dg = x - last[1], z - last[2], g - last[3]
            t = dx @ dz / (dx @ dg)
            shorts[k % 5] = projection(z, dg, dx @ dg)
            t, threshold = (min(shorts), threshold / 1.1) if shorts[k % 5] < threshold * t else (t, threshold * 1.1)
        t = min(t, projection(z, g, e @ e / len(rows)))
        last = (len(rows), x, z, g)
        z = z - t * g
    assert_allclose(sbbp.run_method(problem, stop={"max_iterations": len(drawn)}, **keys).x, mirror(z), atol=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_further_key_it_ends_at_the_least_violation(kind):
    for seed in range(15):
        problem = system(kind, seed)
        result = sbbp.run_method(problem, history=False, **OURS, deviation="residual" if kind == "split" else None)
        found = least_squares(lambda x, problem=problem: excess(problem, x), result.x + 0.1, gtol=1e-13, ftol=1e-13)
        assert result.status == "converged" and result.iterations < 2000
        assert np.sum(excess(problem, result.x) ** 2) <= 2 * found.cost * (1 + 1e-9)


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_the_elastic_net_reaches_the_bilevel_solution(seed):
    problem = system("deficient", seed)
    basis = np.linalg.svd(problem.matrix, full_matrices=False)[2][: problem.n // 2]
    target = basis @ np.linalg.lstsq(problem.matrix, problem.upper)[0]
    expected = least_psi(1.0, [(basis, target, target, 0)])
    assert_allclose(sbbp.run_method(problem, stepsize="secant", history=False).x, expected, atol=1e-6)


def test_batches_that_never_repeat_are_refused():
    with pytest.raises(sbbp.InputError, match="use `growing`, or `uniform` with `tau: full`"):
        sbbp.run_method(system("plain", 0), stepsize="secant", sampling="uniform")


@pytest.mark.parametrize(("schedule", "power"), [(0, 0), ("constant", 0), (0.5, 0.5), ("sqrt", 0.5), (0.75, 0.75)])
def test_decmsps_takes_any_power(schedule, power):
    stepsize = {"kind": "decmsps", "c": 2, "gamma_b": 1e-3, "schedule": schedule}  # so small a cap always binds
    result = sbbp.run_method(system("plain", 1), stepsize=stepsize, metrics=["stepsize"], stop={"max_iterations": 8})
    assert_allclose(result.history["stepsize"][1:], 1e-3 / np.arange(1, 9) ** power)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_batch_that_is_taken_in_pieces_has_the_gradient_of_numpy(monkeypatch, seed):
    monkeypatch.setattr(constraints, "UNCACHED", 0)
    rng = np.random.default_rng(seed)
    A, b, x = rng.standard_normal((5003, 37)), rng.standard_normal(5003), rng.standard_normal(37)
    problem = sbbp.Problem(A, b if seed else None, b)
    pulls = excess(problem, x) / np.sum(A**2, axis=1)
    value, gradient = normalised(problem).evaluate(x)
    assert_allclose([value, *gradient], [pulls @ excess(problem, x) / 10006, *(pulls @ A / 5003)], rtol=1e-10)


@pytest.mark.parametrize("kind", ["plain", "ill-conditioned", "deficient"])
@pytest.mark.parametrize(("solver", "seed"), [("cgls", 1), ("lbfgs", 1), ("lbfgs", 2)])
def test_the_baselines_lose_nothing_by_the_single_read(monkeypatch, solver, kind, seed):
    problem = system(kind, seed)

    def reached(result):
        return result.history["iterations"][np.argmax(result.history["relative_gap"] < 1e-9)]

    twice = sbbp.run_method(problem, solver=solver, metrics=["relative_gap"])
    monkeypatch.setattr(single_read, "LARGE", 0)
    monkeypatch.setattr(single_read, "SHORTEST", 0)
    once = sbbp.run_method(problem, solver=solver, metrics=["relative_gap"])
    assert once.status == "converged" and reached(once) <= 2 * reached(twice)
    assert_allclose(once.x, twice.x, atol=1e-7 * np.linalg.norm(twice.x))
