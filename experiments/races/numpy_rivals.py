"""The rivals as one would write them in NumPy, with sbbp's default parameters. Each takes so many steps from x = 0."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, hadamard

rng = np.random.default_rng(0)


def _draws(mass, steps):
    return rng.choice(len(mass), steps, p=mass / mass.sum())


def _blocks(matrix, size):
    return [slice(first, first + size) for first in range(0, len(matrix), size)]


def rk(A, b, steps, in_turn=False, averaged_from=None):
    norms2, x, total = np.vecdot(A, A), np.zeros(A.shape[1]), 0.0
    for k, i in enumerate(np.arange(steps) % len(b) if in_turn else _draws(norms2, steps)):
        x += (b[i] - A[i] @ x) / norms2[i] * A[i]
        if averaged_from is not None and k >= averaged_from:
            total += x
    return x if averaged_from is None else total / (steps - averaged_from)


def cyclic(A, b, steps):
    return rk(A, b, steps, in_turn=True)


def tark(A, b, steps):
    return rk(A, b, steps, averaged_from=steps // 2)


def rek(A, b, steps):
    C, x, z = A.T.copy(), np.zeros(A.shape[1]), b.copy()
    rows2, columns2 = np.vecdot(A, A), np.vecdot(C, C)
    for i, j in zip(_draws(rows2, steps), _draws(columns2, steps), strict=True):
        z -= C[j] @ z / columns2[j] * C[j]
        x += (b[i] - z[i] - A[i] @ x) / rows2[i] * A[i]
    return x


def rgs(A, b, steps, extended=False):
    C, x, y, s = A.T.copy(), np.zeros(A.shape[1]), np.zeros(A.shape[1]), b.copy()
    rows2, columns2 = np.vecdot(A, A), np.vecdot(C, C)
    for i, j in zip(_draws(rows2, steps), _draws(columns2, steps), strict=True):
        t = C[j] @ s / columns2[j]
        y[j] += t
        s -= t * C[j]
        if extended:
            x += A[i] @ (y - x) / rows2[i] * A[i]
    return x if extended else y


def regs(A, b, steps):
    return rgs(A, b, steps, extended=True)


def _most_violated(r, norms2):
    d = r * r / norms2
    return np.flatnonzero(d >= min(0.5 * d.max() + 0.5 * (r @ r) / norms2.sum(), d.max()))


def grk(A, b, steps, greediest=False):
    gram, x, r = A @ A.T, np.zeros(A.shape[1]), b.copy()
    norms2 = gram.diagonal().copy()
    for _ in range(steps):
        if greediest:
            i = (r * r / norms2).argmax()
        else:
            rows = _most_violated(r, norms2)
            sums = np.cumsum(r[rows] ** 2)
            i = rows[np.searchsorted(sums, rng.random() * sums[-1])]
        t = r[i] / norms2[i]
        x += t * A[i]
        r -= t * gram[i]
    return x


def mwrk(A, b, steps):
    return grk(A, b, steps, greediest=True)


def fdbk(A, b, steps):
    norms2, x = np.vecdot(A, A), np.zeros(A.shape[1])
    for _ in range(steps):
        r = b - A @ x
        rows = _most_violated(r, norms2)
        g = r[rows] @ A[rows]
        x += r[rows] @ r[rows] / (g @ g) * g
    return x


def skm(A, b, steps, sample=10):
    norms2, x = np.vecdot(A, A), np.zeros(A.shape[1])
    for _ in range(steps):
        rows = rng.choice(len(b), sample, replace=False)
        r = b[rows] - A[rows] @ x
        worst = (r * r / norms2[rows]).argmax()
        x += r[worst] / norms2[rows[worst]] * A[rows[worst]]
    return x


def rabk(A, b, steps, size=10):
    norms2, x = np.vecdot(A, A), np.zeros(A.shape[1])
    for _ in range(steps):
        rows = rng.choice(len(b), size, replace=False)
        block = A[rows]
        r = b[rows] - block @ x
        lengths = r / norms2[rows]
        g = lengths @ block
        x += lengths @ r / (g @ g) * g
    return x


def rbk(A, b, steps, size=20):
    blocks = [(A[rows], b[rows]) for rows in np.array_split(rng.permutation(len(b)), len(b) // size)]
    inverses = [np.linalg.inv(block @ block.T) for block, _ in blocks]
    x = np.zeros(A.shape[1])
    for i in rng.integers(len(blocks), size=steps):
        block, side = blocks[i]
        x += inverses[i] @ (side - block @ x) @ block
    return x


def ashbm(A, b, steps, size=30):
    blocks = [(A[rows], b[rows]) for rows in np.array_split(rng.permutation(len(b)), len(b) // size)]
    x, move = np.zeros(A.shape[1]), np.zeros(A.shape[1])
    for i in _draws(np.array([np.vdot(block, block) for block, _ in blocks]), steps):
        block, side = blocks[i]
        r = side - block @ x
        g = r @ block
        g -= g @ move / (move @ move or 1.0) * move
        move = r @ r / (g @ g) * g
        x += move
    return x


def reabk(A, b, steps, size=10):
    C, x, z = A.T.copy(), np.zeros(A.shape[1]), b.copy()
    rows, columns = _blocks(A, size), _blocks(C, size)
    grams = [np.array([M[part] @ M[part].T for part in parts]) for M, parts in ((A, rows), (C, columns))]
    rows2, columns2 = (np.linalg.trace(gram) for gram in grams)
    alpha = 1 / max((np.linalg.eigvalsh(gram)[:, -1] / np.linalg.trace(gram)).max() for gram in grams)
    for i, j in zip(_draws(rows2, steps), _draws(columns2, steps), strict=True):
        z -= alpha / columns2[j] * (C[columns[j]] @ z) @ C[columns[j]]
        x += alpha / rows2[i] * (b[rows[i]] - z[rows[i]] - A[rows[i]] @ x) @ A[rows[i]]
    return x


def arbk(A, b, steps, size=10):
    blocks = _blocks(A, size)
    lipschitz = np.linalg.eigvalsh([A[rows] @ A[rows].T for rows in blocks])[:, -1]
    y, z, theta = np.zeros(A.shape[1]), np.zeros(A.shape[1]), 1 / len(blocks)
    for i in _draws(lipschitz, steps):
        v = (1 - theta) * y + theta * z
        e = (b[blocks[i]] - A[blocks[i]] @ v) / lipschitz[i] @ A[blocks[i]]
        y = v + e
        z += e / (len(blocks) * theta)
        theta *= (np.sqrt(theta**2 + 4) - theta) / 2
    return y


def _mixed(A, b):
    """H·diag(signs)·[A b], with the Hadamard matrix as a Kronecker product of two small ones."""
    bits = (len(b) - 1).bit_length()
    low, high = 2 ** (bits // 2), 2 ** (bits - bits // 2)
    padded = np.zeros((low * high, A.shape[1] + 1))
    padded[: len(b)] = rng.choice([-1.0, 1.0], (len(b), 1)) * np.column_stack([A, b])
    inner = hadamard(low, float) @ padded.reshape(high, low, -1)
    mixed = (hadamard(high, float) @ inner.reshape(high, -1)).reshape(low * high, -1)
    return mixed[:, :-1], mixed[:, -1]


def kaczmarz_pp(A, b, steps, size=100):
    A, b = _mixed(A, b)
    n = A.shape[1]
    x, z, energies, stored = np.zeros(n), np.zeros(n), np.zeros(2), []
    period, q, gamma, eta = round(n / size + 1), 0.0, 1.0, 0.0
    for k in range(1, steps + 1):
        if rng.random() < n * np.log(n) / (size * k):
            rows = rng.choice(len(b), size, replace=False)
            block = A[rows]
            stored.append((block, b[rows], cho_factor(block @ block.T + 1e-8 * np.eye(size))))
            block, side, factor = stored[-1]
        else:
            block, side, factor = stored[rng.integers(len(stored))]
        r = side - block @ x
        w = cho_solve(factor, r) @ block
        z = gamma * (z + w)
        x += w + eta * z
        energies[int(k % (2 * period) > period)] += r @ r
        c, rest = divmod(k, 2 * period)
        if rest == 0:
            h = c ** np.log(c) / (c + 1) ** np.log(c + 1)
            q = h * q + (1 - h) * min(1, energies[1] / energies[0])
            rho = 1 - q ** (1 / period)
            gamma, eta, energies = (1 - rho) / (1 + rho), size / (2 * n), np.zeros(2)
    return x
