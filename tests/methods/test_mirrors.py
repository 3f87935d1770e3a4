"""ψ on whole vectors, and starts: iterates against a transcription, and limits against outside solvers."""

import clarabel
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import softmax

import small
from sbbp_cli import InputError, Problem, run_method
from transcription import shrink, term


def by_groups(z, lam=1.0, size=4):
    groups = np.split(z, range(size, len(z), size))
    return np.concatenate([g * max(0, 1 - lam / np.linalg.norm(g)) if g.any() else g for g in groups])


def by_singular_values(z, lam=1.0):
    u, sigma, vt = np.linalg.svd(z.reshape(2, 5), full_matrices=False)
    return (u @ np.diag(shrink(sigma, lam)) @ vt).ravel()


MIRRORS = {
    "group": ({"kind": "group", "size": 4}, by_groups),
    "nuclear": ({"kind": "nuclear", "shape": [2, 5]}, by_singular_values),
    "entropy": ("entropy", softmax),
}


def on_the_simplex(m, equalities=1.0, seed=0):
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((m, 10)), rng.dirichlet(np.ones(10))
    return Problem(A, np.where(np.arange(m) < equalities * m, A @ x, -np.inf), A @ x)


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("stepsize", ["exact", "block"])
@pytest.mark.parametrize("kind", MIRRORS)
def test_iterates(kind, stepsize, compiled):
    (psi, primal), problem = MIRRORS[kind], on_the_simplex(24, 0.4)
    blocks, dual = small.blocks_of(problem), np.zeros(10)
    for state in small.trace(problem, 25, psi=psi, tau=4, stepsize=stepsize, compiled=compiled and stepsize == "exact"):
        x = primal(dual)
        gradients = np.array([term(blocks[i], x, "distance").gradient for i in state.batch])
        alpha, gap = gradients.mean(axis=0), (gradients**2).sum() / 4
        if gap and stepsize == "exact":
            dual = dual - alpha * brentq(lambda t: alpha @ (x - primal(dual - t * alpha)) - gap, 0, 1e7, xtol=1e-14)  # noqa: B023
        elif gap:
            dual = dual - alpha * gap / (alpha @ alpha)
        assert_allclose(state.dual, dual, atol=1e-8)
        assert_allclose(state.x, primal(dual), atol=1e-9)


def conic(quadratic, linear, rows, sides, cones):
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel = False, 1e-12, 1e-12
    matrices = (sparse.diags(quadratic).tocsc(), linear, sparse.csc_matrix(np.vstack(rows)), np.concatenate(sides))
    return np.array(clarabel.DefaultSolver(*matrices, cones, settings).solve().x)[:10]


def least_psi(kind, A, b):
    """Over Ax = b, with x followed by further unknowns that bound the parts of ψ."""
    extra = {"group": 3, "entropy": 10, "nuclear": 18}[kind]
    unit = np.eye(10 + extra)
    rows, sides, cones = [A @ unit[:10]], [b], [clarabel.ZeroConeT(len(b))]
    quadratic, linear = (
        np.append(np.full(10, kind != "entropy"), np.zeros(extra)),
        np.append(np.zeros(10), np.ones(extra)),
    )
    if kind == "group":
        for g, group in enumerate(np.split(np.arange(10), [4, 8])):
            rows, sides = [*rows, -unit[[10 + g, *group]]], [*sides, np.zeros(1 + len(group))]
            cones.append(clarabel.SecondOrderConeT(1 + len(group)))
    elif kind == "entropy":  # x log x ≤ s is (−s, x, 1) in the exponential cone
        rows += [unit[:10].sum(axis=0), *(np.array([unit[10 + j], -unit[j], 0 * unit[j]]) for j in range(10))]
        sides += [[1.0], *[[0, 0, 1.0]] * 10]
        cones += [clarabel.ZeroConeT(1), *[clarabel.ExponentialConeT()] * 10]
    else:  # ‖X‖_* is the least (tr U + tr V)/2 with [[U, X], [Xᵀ, V]] semidefinite
        entries, free, linear[10:] = [], iter(range(10, 28)), 0
        for j in range(7):
            for i in range(j + 1):
                place = 5 * i + j - 2 if i < 2 <= j else next(free)
                entries.append(-unit[place] * (1 if i == j else np.sqrt(2)))
                linear[place] += 0.5 * (i == j)
        rows, sides, cones = [*rows, entries], [*sides, np.zeros(28)], [*cones, clarabel.PSDTriangleConeT(7)]
    return conic(quadratic, linear, rows, sides, cones)


@pytest.mark.parametrize("kind", MIRRORS)
def test_with_equalities_the_limit_minimises_psi(kind):
    problem = on_the_simplex(4)
    result = run_method(problem, psi=MIRRORS[kind][0], tau=2, stop={"residual": 1e-11, "max_iterations": 50_000})
    assert result.status == "converged"
    assert_allclose(result.x, least_psi(kind, problem.matrix, problem.upper), atol=2e-5)


START = np.array([0.5, 0, 0, 0.25, 0, 0, 0, 0, -2, 0])


@pytest.mark.parametrize(
    ("psi", "start", "dual"),
    [
        ("euclidean", START, START),
        ("elastic_net", START, START + np.sign(START)),
        ({"kind": "bounded_elastic_net", "lower": -2}, START, START + np.sign(START)),
        ({"kind": "bounded_elastic_net", "lower": 1}, [1] * 9 + [3], [0] * 9 + [4]),
        (MIRRORS["group"][0], START, START + START / np.repeat([0.3125**0.5, 1, 2], [4, 4, 2])),
        (MIRRORS["nuclear"][0], np.eye(10)[0] * 3, np.eye(10)[0] * 4),
        ("entropy", softmax(np.arange(10)), np.arange(10) - 4.5),
    ],
)
def test_a_start_has_the_subgradient_of_least_norm(psi, start, dual):
    assert_allclose(small.assembled(on_the_simplex(5), psi=psi, start=start).start, [start, dual], atol=1e-12)


@pytest.mark.parametrize("update", ["plain", "nesterov"])
def test_a_euclidean_run_ends_at_the_projection_of_its_start(update):
    problem = on_the_simplex(4)
    result = run_method(problem, psi="euclidean", update=update, start=START, stop={"residual": 1e-12})
    assert_allclose(
        result.x, START - np.linalg.pinv(problem.matrix) @ (problem.matrix @ START - problem.upper), atol=1e-10
    )


def test_a_random_start_is_shared_by_methods_and_lies_in_the_domain():
    def start(seed, psi):
        return small.assembled(on_the_simplex(5), seed, psi=psi, start="random").start[0]

    assert (start(1, "euclidean") == start(1, "elastic_net")).all() and (
        start(1, "euclidean") != start(2, "euclidean")
    ).all()
    assert start(1, "entropy").sum() == pytest.approx(1) and start(1, "bounded_elastic_net").min() == 0


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ({"start": [1, 2]}, "start: has 2 entries"),
        ({"start": [np.nan] * 10}, "finite number"),
        ({"start": START, "psi": "entropy"}, "no subgradient"),
        ({"start": np.ones(10), "psi": "entropy"}, "no subgradient"),
        ({"start": START, "psi": "bounded_elastic_net"}, "no subgradient"),
        ({"start": START, "update": "bilevel"}, "start: the update `bilevel` needs"),
        ({"psi": {"kind": "nuclear", "shape": [3, 3]}}, "psi.shape: has 9 entries"),
    ],
)
def test_refusals(method, words):
    with pytest.raises(InputError, match=words):
        run_method(on_the_simplex(5), **method)
