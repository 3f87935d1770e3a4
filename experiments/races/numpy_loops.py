"""SBBP with ψ = ‖x‖₁ + ½‖x‖², as one would write it in vectorised NumPy. Both loops return x and their iterations."""

import numpy as np

from races.common import TOLERANCE, System

TAU = 20


def shrink(z: np.ndarray) -> np.ndarray:
    return np.sign(z) * np.maximum(np.abs(z) - 1, 0)


def exact_step(dual: np.ndarray, alpha: np.ndarray, gap: float) -> float:
    """Walk the sorted breakpoints of the piecewise linear t ↦ ⟨α, x − shrink(x* − tα)⟩ until it reaches `gap`."""
    z, a = dual[alpha != 0], alpha[alpha != 0]
    enters, leaves, squares = (z - np.sign(a)) / a, (z + np.sign(a)) / a, a * a  # the dead zone
    knots = np.maximum(np.concatenate([[0], enters, leaves]), 0)
    order = np.argsort(knots)
    knots, slopes = knots[order], np.cumsum(np.concatenate([[squares.sum()], -squares, squares])[order])
    heights = np.concatenate([[0], np.cumsum(slopes[:-1] * np.diff(knots))])
    piece = np.searchsorted(heights, gap) - 1
    return knots[piece] + (gap - heights[piece]) / slopes[piece]


def inequalities(system: System, stepsize: str, budget: int) -> tuple[np.ndarray, int]:
    """Ax ≤ b with normalised rows. Each stepsize has sbbp's default parameters."""
    (A, b, solution), rng = system, np.random.default_rng(0)
    x, dual, least, k = np.zeros(len(solution)), np.zeros(len(solution)), 100 * 0.2, 0
    enough = TOLERANCE * np.linalg.norm(solution)
    while k < budget and np.linalg.norm(x - system.solution) > enough:
        batch = rng.choice(len(b), TAU, replace=False)
        rows = A[batch]
        excess = np.maximum(rows @ x - b[batch], 0)
        gradient, gap = rows.T @ excess / TAU, np.mean(excess**2)
        norm2, k = gradient @ gradient, k + 1
        if norm2 == 0:
            continue
        if stepsize == "exact":
            t = exact_step(dual, gradient, gap)
        elif stepsize == "decmsps":
            least = min(gap / 2 / norm2, least)
            t = least / 0.2
        elif stepsize == "constant":
            t = 1.0
        else:  # for normalised rows the dynamic step is the block step, and mSPS is half of it
            t = gap / norm2 / (2 if stepsize == "msps" else 1)
        dual = dual - t * gradient
        x = shrink(dual)
    return x, k
