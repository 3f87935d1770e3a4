"""The shortest fast script for each baseline. None guards against a bad matrix, and each is told when to stop."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, optimize, sparse

Array = np.ndarray


def cgls(A: Array, b: Array, steps: int, x: Array | None = None, inverse: Callable[[Array], Array] = np.copy) -> Array:
    r = b.copy() if x is None else b - A @ x
    x = np.zeros(A.shape[1]) if x is None else x
    direction = np.zeros_like(x)
    last = np.inf
    for _ in range(steps):
        gradient = r @ A
        turned = inverse(gradient)
        size = gradient @ turned
        direction = turned + size / last * direction
        last = size
        image = A @ direction
        length = size / (image @ image)
        x += length * direction
        r -= length * image
    return x


def direct(A: Array, b: Array, steps: int) -> Array:
    return linalg.cho_solve(linalg.cho_factor(A.T @ A, check_finite=False), b @ A, check_finite=False)


def sketch(A: Array, b: Array, steps: int) -> Array:
    m, n = A.shape
    rng = np.random.default_rng(0)
    places = rng.integers(n, size=(m, 4)) + n * np.arange(4)
    signs = sparse.csc_array((rng.choice([-1.0, 1.0], 4 * m), places.ravel(), 4 * np.arange(m + 1)), (4 * n, m))
    small = signs @ A
    factor = linalg.cho_factor(small.T @ small, check_finite=False)

    def inverse(vector: Array) -> Array:
        return linalg.cho_solve(factor, vector, check_finite=False)

    x = inverse((signs @ b) @ small)
    return cgls(A, b, steps - 1, x, inverse) if steps > 1 else x


def lbfgs(A: Array, b: Array, steps: int) -> Array:
    def objective(x: Array) -> tuple[float, Array]:
        r = np.maximum(A @ x - b, 0)
        return 0.5 * r @ r, r @ A

    options = {"maxiter": steps, "ftol": 0, "gtol": 0}
    return optimize.minimize(objective, np.zeros(A.shape[1]), jac=True, method="L-BFGS-B", options=options).x


def newton(A: Array, b: Array, steps: int) -> Array:
    x = np.zeros(A.shape[1])
    r = -b
    for _ in range(steps):
        violated = r > 0
        direction = -direct(A[violated], r[violated], 1)
        image = A @ direction
        length = optimize.brentq(lambda t, r, image: np.maximum(r + t * image, 0) @ image, 0, 1e3, (r, image))
        x += length * direction
        r = r + length * image
    return x


def omp(A: Array, b: Array, steps: int) -> Array:
    lengths = np.sqrt(np.einsum("ij,ij->j", A, A))
    basis = np.zeros((steps, len(b)))
    r = b.copy()
    chosen = []
    for k in range(steps):
        chosen.append(np.argmax(np.abs(r @ A) / lengths))
        column = A[:, chosen[-1]] - basis[:k] @ A[:, chosen[-1]] @ basis[:k]
        basis[k] = column / np.linalg.norm(column)
        r -= (basis[k] @ r) * basis[k]
        if r @ r < 1e-24 * (b @ b):
            basis = basis[: k + 1]
            break
    x = np.zeros(A.shape[1])
    x[chosen] = np.linalg.solve(basis @ A[:, chosen], basis @ b)
    return x
