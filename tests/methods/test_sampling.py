import numpy as np
import pytest
from scipy import stats

import small
from transcription import term

PROBLEM = small.linear(m=10, noise=1, equalities=1)


def batches(sampling, steps, tau, seed=0):
    return [state.batch for state in small.trace(PROBLEM, steps, seed, sampling=sampling, tau=tau)]


def fits(drawn, mass):
    counts = np.bincount(np.concatenate(drawn), minlength=len(mass))
    return stats.chisquare(counts, counts.sum() * np.divide(mass, np.sum(mass))).pvalue > 1e-3


def test_uniform_draws_every_subset_equally_often():
    drawn = batches("uniform", 4500, 2)
    pairs, counts = np.unique(np.sort(drawn), axis=0, return_counts=True)
    assert len(pairs) == 45 and (pairs[:, 0] < pairs[:, 1]).all() and stats.chisquare(counts).pvalue > 1e-3


def test_a_partition_is_fixed_random_and_leaves_no_row_out():
    groups = {tuple(batch) for batch in batches("partition", 100, 3)}
    assert sorted(np.concatenate(list(groups))) == list(range(10))
    assert sorted(map(len, groups)) == [2, 2, 3, 3]
    assert groups != {tuple(batch) for batch in batches("partition", 100, 3, seed=1)}


def test_probabilities():
    mass = list(range(1, 11))
    drawn = batches({"kind": "weighted", "probabilities": mass}, 2000, 3)
    assert fits(drawn, mass) and not fits(drawn, np.ones(10))
    assert fits(batches("row_norms", 2000, 3), (PROBLEM.matrix**2).sum(axis=1))


def test_epochs():
    assert list(np.concatenate(batches("cyclic", 8, 3))) == 2 * list(range(10))
    epochs = np.concatenate(batches("reshuffle", 12, 3)).reshape(3, 10)
    assert (np.sort(epochs) == np.arange(10)).all() and len(np.unique(epochs, axis=0)) == 3


@pytest.mark.parametrize("problem", [PROBLEM, small.split(noise=1)])
def test_greedy_takes_the_most_violated_and_counts_every_scanned_row(problem):
    x, blocks = np.zeros(problem.n), small.blocks_of(problem)
    states = small.trace(problem, 10, sampling={"kind": "greedy", "factor": 5}, tau=2, deviation="residual")
    for k, state in enumerate(states, start=1):
        values = [term(block, x, "residual").value for block in blocks]
        assert set(state.batch) == set(np.argsort(values)[-2:]) and state.rows == k * problem.total_rows
        x = state.x
    assert small.trace(PROBLEM, 1, sampling={"kind": "greedy", "factor": 3}, tau=2)[0].rows == 6


def test_block_sizes_by_name():
    problem = small.linear(m=500, n=450)  # large enough for the Lanczos estimate
    rows = problem.matrix / np.linalg.norm(problem.matrix, axis=1, keepdims=True)
    assert small.assembled(problem, tau="optimal").tau == int(500 / np.linalg.norm(rows, 2) ** 2)
    assert small.assembled(problem, tau="full").tau == 500
