"""Krylov methods for least squares, plain and preconditioned by a sketch."""

import math
from collections.abc import Callable
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import NonNegative
from sbbp_cli.methods.baselines.common import EPSILON, EQUATIONS, Iterates, at_safe_scale, residual_at
from sbbp_cli.methods.baselines.single_read import gains, trial
from sbbp_cli.methods.factoring import LARGEST, cholesky, dense, gram_of
from sbbp_cli.problems.problem import Problem

Inverse = Callable[[Vector], Vector]  # of about AᵀA
Factor = Annotated[float, Field(ge=1.5, le=1000)]

SIGNS = 4  # in each column of a sketch
MOST_SKETCHED = 2**27  # entries of a sketch


@register("solver", "lsqr", needs={"problem": "linear equalities"})
def lsqr(problem: Problem, rng: Generator, damp: NonNegative = 0.0) -> Iterates:
    """LSQR (Paige and Saunders 1982) on ‖Ax − b‖² + damp²‖x − x₀‖². SciPy's has the same iterates, but hides them."""
    x = problem.start
    if not damp:
        problem = at_safe_scale(problem)
    matrix = problem.matrix
    transposed = matrix.T
    u, beta = _unit(residual_at(problem, x))
    v, alpha = _unit(transposed @ u)
    w = v
    rho_bar = alpha
    phi_bar = first = beta
    norm = 0.0  # of A, as far as it has been seen
    while alpha:
        u, beta = _unit(matrix @ v - alpha * u)
        norm = math.hypot(norm, alpha, beta, damp)
        v, alpha = _unit(transposed @ u - beta * v)
        rho = math.hypot(rho_bar, damp, beta)
        phi = rho_bar * phi_bar / rho
        cosine = math.hypot(rho_bar, damp) / rho
        phi_bar *= beta / rho * rho_bar / math.hypot(rho_bar, damp)
        rho_bar = -cosine * alpha
        x += phi / rho * w
        w = v - beta / rho * alpha / rho * w
        yield x, problem.total_rows
        if abs(rho_bar) <= EPSILON * norm or abs(phi_bar) <= EPSILON * first:
            return


def _unit(vector: Vector) -> tuple[Vector, float]:
    length = math.sqrt(vector @ vector)
    return vector * (1 / length) if length else vector, length


@register("solver", "cgls", needs={"problem": "linear equalities"})
def cgls(problem: Problem, rng: Generator) -> Iterates:
    """Conjugate gradients on AᵀAx = Aᵀb, without forming the product (Hestenes and Stiefel 1952)."""
    x = problem.start
    yield from conjugate_gradients(at_safe_scale(problem), x)


def conjugate_gradients(problem: Problem, x: Vector, inverse: Inverse = lambda vector: vector) -> Iterates:
    """It ends once Aᵀr or r is down to rounding, beyond which a singular A would lead it astray."""
    matrix = problem.matrix
    transposed = matrix.T
    r = residual_at(problem, x)
    negligible = EPSILON**2 * (problem.upper @ problem.upper)
    direction = np.zeros_like(x)
    last = math.inf
    norm2 = 0.0  # of A, as far as it has been seen
    gradient = transposed @ r
    length = 1.0
    zeros = np.zeros(len(r) * gains(matrix))
    while True:
        preconditioned = inverse(gradient)
        size = gradient @ preconditioned
        r_norm2 = r @ r
        if size <= (4 * EPSILON) ** 2 * norm2 * r_norm2 or r_norm2 <= negligible:
            return
        direction = preconditioned + size / last * direction
        if abs(direction @ gradient - size) > size / 2:  # equal but for rounding, which now rules and would blow x up
            return
        last = size
        ahead = trial(matrix, zeros, zeros, r, -length * direction, both_ends=True) if len(zeros) else None
        image = ahead.change / -length if ahead else matrix @ direction
        tried, length = length, size / (image @ image)
        norm2 = max(norm2, 1 / length)
        x += length * direction
        r -= length * image
        yield x, problem.total_rows
        between = ahead.gradient_at(length / tried) if ahead else None
        gradient = transposed @ r if between is None else between


@register("solver", "sketch", traits="factorises", needs=EQUATIONS)
def sketch(problem: Problem, rng: Generator, factor: Factor = 4.0) -> Iterates:
    """Sketch and precondition (Rokhlin and Tygert 2008): CGLS on AR⁻¹, for the triangle R of a sketch of factor·n rows,
    from the sketch's own solution."""
    if problem.total_rows < problem.n:
        raise Conflict("solver", "the solver `sketch` needs at least as many rows as columns", "use `direct` or `cgls`")
    require_sketchable(problem, factor)
    return _sketch(problem, rng, factor)


def _sketch(problem: Problem, rng: Generator, factor: float) -> Iterates:
    x = problem.start
    problem = at_safe_scale(problem)
    signs, small, inverse = sketched(problem.matrix, rng, factor)
    x += inverse(small.T @ (signs @ residual_at(problem, x)))
    yield x, problem.total_rows
    for _ in range(2):  # a fresh residual removes the rounding errors of a poor start
        yield from conjugate_gradients(problem, x, inverse)


def require_sketchable(problem: Problem, factor: float) -> None:
    if problem.n > LARGEST or min(factor * problem.n, problem.total_rows) * problem.n > MOST_SKETCHED:
        raise Conflict(
            "solver", f"a sketch of {problem.n} columns is too large to factor", "use `cgls` or plain `lbfgs`"
        )


def sketched(matrix: Matrix, rng: Generator, factor: float) -> tuple[Matrix, Matrix, Inverse]:
    """S, SA, and the pseudoinverse of (SA)ᵀSA. S is the identity where a sketch would save nothing, or lose rank."""
    from scipy import sparse

    m, n = matrix.shape
    band = math.ceil(factor * n / SIGNS)
    if SIGNS * band < m:
        draws = rng.integers(2 * band, size=(m, SIGNS), dtype=np.int32)
        places = (draws >> 1) + band * np.arange(SIGNS, dtype=np.int32)
        starts = SIGNS * np.arange(m + 1, dtype=np.int32)
        signs = sparse.csc_array((((draws & 1) - 0.5).ravel(), places.ravel(), starts), shape=(SIGNS * band, m))
        small = signs @ matrix
        inverse, unseen = _pseudoinverse(small)
        probe = unseen @ rng.standard_normal(unseen.shape[1])
        if not probe.any() or np.abs(matrix @ probe).max() <= 1e-10 * abs(small).max():
            return signs, small, inverse
    return sparse.eye_array(m), matrix, _pseudoinverse(matrix)[0]


def _pseudoinverse(matrix: Matrix) -> tuple[Inverse, Vector]:
    """Of CᵀC; and a basis of the null space of C."""
    gram = dense(gram_of(matrix))
    n = len(gram)
    if gram.diagonal().all() and (triangle := cholesky(gram)):
        return triangle.solve, np.zeros((n, 0))
    _, values, vt = np.linalg.svd(np.linalg.qr(dense(matrix), mode="r"))
    rank = int((values > EPSILON * max(matrix.shape) * values[0]).sum())
    root = vt[:rank] / values[:rank, None]
    return lambda vector: (root @ vector) @ root, vt[rank:].T
