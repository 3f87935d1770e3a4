"""The paper's formulas in plain NumPy, one constraint at a time. Nothing here is shared with the package."""

from typing import NamedTuple

import numpy as np


class Term(NamedTuple):
    value: float  # f_i(x)
    gradient: np.ndarray
    lipschitz: float


def shrink(z, lam):
    return np.sign(z) * np.maximum(np.abs(z) - lam, 0)


def bregman(lam, x, dual, y):
    def psi(v):
        return lam * np.abs(v).sum() + v @ v / 2

    return psi(y) - psi(x) - dual @ (y - x)


def project(y, lower, upper, radius):
    """Onto a ball if there is a radius, and otherwise onto a box."""
    if radius == 0:
        return np.clip(y, lower, upper)
    return y if np.linalg.norm(y - lower) <= radius else lower + radius * (y - lower) / np.linalg.norm(y - lower)


def term(block, x, deviation):
    A, *bounds = block
    c = A @ x - project(A @ x, *bounds)
    if deviation == "distance":  # one row: x − P_C(x)
        away = A[0] * c[0] / (A[0] @ A[0])
        return Term(away @ away / 2, away, 1.0)
    return Term(c @ c / 2, A.T @ c, np.linalg.norm(A, 2) ** 2)


def exact_step(lam, dual, alpha, gap):
    """The smallest t with ⟨α, x − ∇ψ*(x* − tα)⟩ = gap, by bisection."""

    def reached(t):
        return alpha @ (shrink(dual, lam) - shrink(dual - t * alpha, lam)) >= gap

    low, high = 0.0, 1.0
    while not reached(high):
        high *= 2
    for _ in range(100):
        low, high = (low, (low + high) / 2) if reached((low + high) / 2) else ((low + high) / 2, high)
    return high


def algorithm_1(blocks, batches, lam, deviation, rule, weights=None):
    """Yields x_{k+1}. `rule` is a stepsize as a config gives it, with every parameter."""
    x = dual = np.zeros(blocks[0][0].shape[1])
    l_max = max(term(block, x, deviation).lipschitz for block in blocks)
    kind, floor = rule["kind"], rule.get("lower_bound", 0)
    previous_t, previous_lambda, total = rule.get("gamma_b", np.inf), 1 / rule.get("c", 1), 0
    for k, batch in enumerate(batches):
        w = np.ones(len(batch)) if weights is None else np.array(weights)[batch]
        w = w / w.sum()
        values, gradients, lipschitz = map(np.array, zip(*(term(blocks[i], x, deviation) for i in batch), strict=True))
        alpha, norms2 = w @ gradients, (gradients**2).sum(axis=1)
        if not alpha.any():
            yield x
            continue
        polyak = (w @ values - floor) / (alpha @ alpha)
        if kind == "decmsps":
            lambda_k = 1 / (rule["c"] * (np.sqrt(k + 1) if rule["schedule"] == "sqrt" else 1))
            t = lambda_k * min(polyak, previous_t / previous_lambda)
            previous_t, previous_lambda = t, lambda_k
        elif kind == "adasps":
            total += w @ values - floor
            t = previous_t = min(polyak / (rule["c"] * np.sqrt(total)), previous_t)
        elif kind == "exact":
            tight = rule["halfspace"] == "tight"
            t = exact_step(lam, dual, alpha, 2 * w @ values if tight else w @ (norms2 / lipschitz))
        else:
            t = {
                "msps": min(polyak / rule.get("c", 1), rule.get("gamma_b", np.inf)),
                "block": 1 / (l_max * (alpha @ alpha) / (w @ norms2)),
                "dynamic": 2 * w @ values / (alpha @ alpha),
                "local_lipschitz": 1 / (w @ lipschitz),
                "constant": rule.get("t"),
            }[kind]
        dual = dual - t * alpha
        x = shrink(dual, lam)
        yield x
