"""Test problems of the rivals' papers, on which their published numbers are checked. All are equations."""

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative
from sbbp_cli.problems.generators.random_data import gaussian_matrix, sparse_vector, uniform_matrix, with_spectrum
from sbbp_cli.problems.problem import Problem


def _equations(matrix: Vector, solution: Vector, error: Vector | None = None) -> Problem:
    b = matrix @ solution + (0.0 if error is None else error)
    return Problem(matrix, b, b, solution=solution, consistent=error is None)


@register("problem", "mixed_rows", traits="ours")
def mixed_rows(rng: Generator, m: Count, n: Count, noise: NonNegative = 0.0) -> Problem:
    """Ferreira, Acebrón and Monteiro's rows, each normal with its own mean in −5..5 and deviation in 1..20."""
    matrix = gaussian_matrix(rng, m, n) * rng.integers(1, 21, (m, 1)) + rng.integers(-5, 6, (m, 1))
    return _equations(matrix, rng.normal(-5, 1, n), noise * rng.standard_normal(m) if noise else None)


@register("problem", "gerk_example", traits="ours")
def gerk_example(rng: Generator) -> Problem:
    """Schöpfer, Lorenz, Tondji and Winkler's 1000×500 matrix of rank 250, with 25 nonzeros and heavy noise."""
    matrix, basis = with_spectrum(rng, 1000, 500, rng.uniform(0.001, 100, 250))
    solution = sparse_vector(rng, 500, 25)
    columns = np.linalg.qr(matrix @ basis)[0]
    error = rng.standard_normal(1000)
    error -= columns @ (error @ columns)
    return _equations(matrix, solution, 5 * np.linalg.norm(matrix @ solution) * error / np.linalg.norm(error))


@register("problem", "arbk_example", traits="ours")
def arbk_example(rng: Generator) -> Problem:
    """Tondji, Necoara and Lorenz's one 500×784 Gaussian system, whose solution is that for lam = 15."""
    theirs = np.random.RandomState(1234)
    matrix = theirs.randn(500, 784)
    dual = theirs.randn(500) @ matrix
    return _equations(matrix, dual - np.clip(dual, -15, 15))


@register("problem", "kaczmarz_pp_example", traits="ours")
def kaczmarz_pp_example(rng: Generator) -> Problem:
    """Dereziński, Needell, Rebrova and Yang's 4096×1024 matrix, with some 50 large singular values and a tail."""
    i = np.arange(1024)
    matrix, _ = with_spectrum(rng, 4096, 1024, 0.99 * np.exp(-((i / 50) ** 2)) + 0.01 * np.exp(-i / 500))
    return _equations(matrix, rng.standard_normal(1024))


@register("problem", "tark_example", traits="ours")
def tark_example(rng: Generator) -> Problem:
    """Epperly, Goldshlager and Webber's fit of 25 Chebyshev polynomials to a million noisy values."""
    t = np.linspace(-1, 1, 10**6)
    b = np.sin(np.pi * t) * np.exp(-2 * t) + np.cos(4 * np.pi * t) + 0.2 * rng.standard_normal(len(t))
    return Problem(np.polynomial.chebyshev.chebvander(t, 24), b, b, consistent=False)


@register("problem", "mwrk_example", traits="ours")
def mwrk_example(rng: Generator) -> Problem:
    """A coherent 1000×500 matrix, uniform on [0.1, 1] with normalised rows, and a solution of ones."""
    matrix = uniform_matrix(rng, 1000, 500, 0.1)
    return _equations(matrix / np.linalg.norm(matrix, axis=1, keepdims=True), np.ones(500))
