"""The checks of the paper's inequalities pass the right step, and catch a wrong one."""

from itertools import combinations

import numpy as np
import pytest

import sbbp_cli
from sbbp_cli.methods.sbbp import stepsizes

DECMSPS = {"kind": "decmsps", "c": 1, "gamma_b": 10}
PROJECTIVE = ["descent_lemma", "theorem_1", "theorem_4a", "theorem_4b", "theorem_5"]
CHECKS = {"exact": PROJECTIVE, "block": PROJECTIVE, "decmsps": ["decmsps_lemma", "theorem_2", "theorem_3"]}
CLASSES = {"exact": stepsizes.Exact, "block": stepsizes.Block, "decmsps": stepsizes.DecmSPS}


def system(m=9, n=3):
    A, x = np.random.default_rng(0).standard_normal((m, n)), np.arange(n) / 2
    return sbbp_cli.Problem(A, A @ x, A @ x, solution=x, consistent=True)


def worst(names, problem=None, **method):
    method = {"tau": 3, "stop": {"max_iterations": 40, "error": 1e-5}, "compiled": False} | method
    history = sbbp_cli.run_method(problem or system(), metrics=names, **method).history
    return {name: history[name][-1] for name in names}


@pytest.mark.parametrize("psi", ["euclidean", "elastic_net"])
@pytest.mark.parametrize("kind", CHECKS)
@pytest.mark.parametrize("factor", [0.5, 1, 2])
def test_a_step_of_half_or_twice_the_length_is_caught(monkeypatch, psi, kind, factor):
    right = CLASSES[kind].next
    monkeypatch.setattr(CLASSES[kind], "next", lambda self, step: factor * right(self, step))
    ratios = worst(CHECKS[kind], psi=psi, stepsize=DECMSPS if kind == "decmsps" else kind)
    assert np.isfinite(min(ratios.values()))
    assert max(ratios.values()) <= 1 + 1e-6 if factor == 1 else max(ratios.values()) > 1.05


def test_the_ratios_by_hand():
    """For A = I in four unknowns and x̂ = 1, a batch of two halves D = 2, and γ = L = 1/4, L_block = 1/2."""
    problem = sbbp_cli.Problem(np.eye(4), 1, 1, solution=1, consistent=True)
    ratios = worst(PROJECTIVE, problem, psi="euclidean", tau=2, stepsize="block", stop={"max_iterations": 0})
    assert list(ratios.values()) == pytest.approx([1, 1, 1, 0.25, 0.25])


def test_a_run_outside_a_statement_is_not_judged_by_it():
    ratios = worst(["theorem_2", "theorem_3", "theorem_5", "proposition_1"], stepsize={"kind": "decmsps", "c": 0.5})
    assert np.isnan(list(ratios.values())).all()
    with pytest.raises(sbbp_cli.InputError, match="at most 5000"):
        worst(["theorem_5"], system(m=100))


@pytest.mark.parametrize("c", [0.03, 0.1, 0.6])
def test_the_corollaries_bounds_against_numpy(c):
    """At k = 0 with the Euclidean ψ. Corollary 2(b) is printed for every c > 0, and fails below ½."""
    rng = np.random.default_rng(0)
    A = rng.standard_normal((12, 4))
    A /= np.linalg.norm(A, axis=1)[:, None]
    b = A @ rng.standard_normal(4) + 0.01 * rng.standard_normal(12)
    best = np.linalg.lstsq(A, b)[0]
    distance, least = best @ best / 2, np.mean((A @ best - b) ** 2) / 2
    after = []
    for batch in map(list, combinations(range(12), 3)):
        gradient = -b[batch] @ A[batch] / 3
        t = min(np.mean(b[batch] ** 2) / (2 * c * gradient @ gradient), 100)
        after.append(np.sum((t * gradient + best) ** 2) / 2)
    factor = 1 - (1 - 0.5 / c) / c * np.linalg.eigvalsh(A.T @ A / 12)[0] / 2
    first = (np.mean(b**2) / 2 - least) / (4 * c * distance + 2 * least / c)
    expected = [first, np.mean(after) / (factor * distance + 100 * least)]
    stepsize = {"kind": "decmsps", "c": c, "gamma_b": 100, "schedule": "sqrt"}
    names = ["corollary_1", "corollary_2"]
    ratios = worst(names, sbbp_cli.Problem(A, b, b), psi="euclidean", stepsize=stepsize, stop={"max_iterations": 0})
    assert list(ratios.values()) == pytest.approx(expected, rel=1e-6) and (expected[1] > 1) == (c < 0.5)
