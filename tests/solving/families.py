"""Seeded hard systems whose verdict is known by construction."""

import numpy as np
from scipy import sparse

import sbbp_cli as sbbp


def _matrix(rng, family, m, n):
    if family == "ill-conditioned":
        U, _, V = np.linalg.svd(rng.standard_normal((m, n)), full_matrices=False)
        return U * np.logspace(0, -rng.uniform(3, 8), len(V)) @ V
    A = rng.integers(-9, 10, (m, n)) * (rng.random((m, n)) < 4 / n)
    A[np.arange(m), rng.integers(n, size=m)] = 1
    if family == "rank-deficient":
        A[m // 2 :] = A[rng.integers(m // 2, size=m - m // 2)] * 3 - A[rng.integers(m // 2, size=m - m // 2)]
        A[:, n // 2 :] = A[:, rng.integers(n // 2, size=n - n // 2)]
    if family == "staircase":
        A = np.triu(np.tril(rng.standard_normal((m, n)) * 10 ** rng.uniform(-2, 2, (m, n)), 2), -2)
        A[np.arange(m), np.arange(m) * n // m] += 1
    return A.astype(float)


FAMILIES = ["badly-scaled", "rank-deficient", "barely", "ill-conditioned", "staircase"]


def system(family, seed, feasible, size=40):
    """Many rows are tight at a planted point. A last row adds some of them up, and leaves or takes a margin."""
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    m, n = rng.integers(size // 4, size, 2)
    A = np.vstack([_matrix(rng, family, m, n), np.eye(n)[rng.random(n) < rng.choice([0, 0.5, 1])]])
    x = rng.standard_normal(n) * 10 ** rng.uniform(0, 2, n)
    products, rows = A @ x, len(A)
    equal = (rng.random(rows) < rng.choice([0, 0.4, 1])) & (np.arange(rows) < m)
    tight = equal | (rng.random(rows) < 0.5)
    tight[0] = True
    upper = products + ~tight * rng.exponential(size=rows)
    lower = np.where(equal, upper, np.where(rng.random(rows) < 0.2, products - 10 ** rng.uniform(0, 6, rows), -np.inf))

    y = tight * (rng.random(rows) < 0.5) * rng.integers(1, 4, rows)
    y[0] = 1
    margin = 10 ** (rng.uniform(-6, -4) if family == "barely" else rng.uniform(-3, 0)) * (y @ abs(A) @ abs(x) + 1)
    A, upper = np.vstack([A, y @ A]), np.append(upper, np.inf)
    lower = np.append(lower, y @ products + (-margin * (seed % 2) if feasible else margin))
    if family == "badly-scaled":
        by_row, by_column = 2.0 ** rng.integers(-20, 21, rows + 1), 2.0 ** rng.integers(-10, 11, n)
        A, lower, upper = by_row[:, None] * A * by_column, by_row * lower, by_row * upper
    kept = A.any(axis=1) | (not feasible)
    return sbbp.Problem(sparse.csr_array(A[kept]) if seed % 3 else A[kept], lower[kept], upper[kept])
