"""The paper's inequalities, on seeded random problems."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small
from sbbp_cli.base.kernels.vectors import DenseVector
from sbbp_cli.methods.sbbp.projection import projection_length
from sbbp_cli.methods.sbbp.psi import ElasticNet
from transcription import bregman, exact_step, shrink, term

PROBLEMS = [(small.linear, "distance"), (small.linear, "residual"), (small.split, "residual")]


def l_max(blocks, deviation):
    return max(term(block, np.zeros(block[0].shape[1]), deviation).lipschitz for block in blocks)


@pytest.mark.parametrize(("make", "deviation"), PROBLEMS)
@pytest.mark.parametrize("stepsize", ["exact", "block", "constant"])
def test_descent_lemma(make, deviation, stepsize):
    for seed in range(8):
        problem = make(seed)
        blocks, target = small.blocks_of(problem), problem.solution
        most = l_max(blocks, deviation)
        rule = {"kind": "constant", "t": 1.9 / most} if stepsize == "constant" else stepsize
        for old, new in pairwise(small.trace(problem, 30, seed, deviation=deviation, tau=3, stepsize=rule)):
            gradients = np.array([term(blocks[i], old.x, deviation).gradient for i in new.batch])
            mean_norm2 = (gradients**2).sum() / 3
            if mean_norm2 < 1e-20:
                continue
            l_adapt = (gradients.mean(axis=0) ** 2).sum() / mean_norm2
            rate = new.t / most - new.t**2 * l_adapt / 2 if stepsize == "constant" else 1 / (2 * most**2 * l_adapt)
            fall = bregman(1, old.x, old.dual, target) - bregman(1, new.x, new.dual, target)
            assert fall >= rate * mean_norm2 - 1e-11


@pytest.mark.parametrize(("make", "deviation"), PROBLEMS)
@pytest.mark.parametrize("power", [0, 0.5])
def test_decmsps_is_bounded_and_never_rises(make, deviation, power):
    for seed, (c, cap) in enumerate([(1, 100), (0.6, 0.01), (3, 1), (2, 0.1)]):
        problem = make(seed, noise=1)
        rule = {"kind": "decmsps", "c": c, "gamma_b": cap, "schedule": "sqrt" if power else "constant"}
        t = np.array([state.t for state in small.trace(problem, 200, seed, deviation=deviation, tau=8, stepsize=rule)])
        schedule = 1 / (c * np.arange(1, 201) ** power)
        floor = min(1 / (2 * l_max(small.blocks_of(problem), deviation)), cap * c)
        assert (np.diff(t) <= 0).all()
        assert (schedule * floor <= t * (1 + 1e-12)).all() and (t <= cap * c * schedule * (1 + 1e-12)).all()


def test_the_compiled_exact_step_lands_on_its_hyperplane():
    for seed in range(10):
        problem = small.split(seed)
        blocks = small.blocks_of(problem)
        for old, new in pairwise(small.trace(problem, 25, seed, deviation="residual", tau=3, stepsize="exact")):
            terms = [term(blocks[i], old.x, "residual") for i in new.batch]
            gap = np.mean([f.gradient @ f.gradient / f.lipschitz for f in terms])
            assert_allclose(np.mean([f.gradient for f in terms], axis=0) @ (old.x - new.x), gap, rtol=1e-8, atol=1e-14)


def length(lam, dual, alpha, gap):
    dual, alpha = np.array(dual, float), np.array(alpha, float)
    with np.errstate(divide="ignore", invalid="ignore"):
        return projection_length(ElasticNet(lam), dual, shrink(dual, lam), DenseVector(alpha), alpha @ alpha, gap)


def test_exact_step_with_ties_zeros_and_flat_pieces():
    """Small integers put breakpoints on each other, at t = 0, and exactly on the hyperplane."""
    rng = np.random.default_rng(0)
    for _ in range(400):
        n, lam, gap = rng.integers(1, 6), float(rng.integers(3)), float(rng.integers(1, 9))
        dual, alpha = rng.integers(-3, 4, n) * 1.0, rng.integers(-2, 3, n) * 1.0
        if alpha.any():
            assert_allclose(length(lam, dual, alpha, gap), exact_step(lam, dual, alpha, gap), rtol=1e-10)


@pytest.mark.parametrize(
    ("dual", "alpha", "gap", "t"),
    [
        ([3], [1], 2, 2),  # x reaches 0 at t = 2 and rests until t = 4: the smallest t counts
        ([3, 0], [1, 1e-3], 2, 2),
        ([3], [1], 2.5, 4.5),
        ([0, 0], [1, -1], 1e-30, 1),  # a long way across the dead zone for a tiny gap
        ([0.5, 7], [1e-100, 0], 1e-100, 2.5e100),
    ],
)
def test_exact_step_by_hand(dual, alpha, gap, t):
    assert_allclose(length(1.0, dual, alpha, gap), t, rtol=1e-10)
