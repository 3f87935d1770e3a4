"""Random linear feasibility problems (Section 6.1 of the paper)."""

import math
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative, Positive, Shape, Share
from sbbp_cli.problems.generators.random_data import (
    bernoulli_matrix,
    gaussian_matrix,
    group_sparse_vector,
    hadamard_matrix,
    low_rank_vector,
    scale_columns,
    scale_rows,
    sparse_gaussian,
    sparse_vector,
    uniform_matrix,
    with_spectrum,
)
from sbbp_cli.problems.norms import squared_row_norms
from sbbp_cli.problems.problem import Problem

Ratio = Annotated[float, Field(ge=1, le=1e100)]
ENTRIES = {
    "gaussian": gaussian_matrix,
    "bernoulli": bernoulli_matrix,
    "hadamard": hadamard_matrix,
}


@register("problem", "linear")
def linear(
    rng: np.random.Generator,
    m: Count,
    n: Count,
    sparsity: Count | None = None,
    equalities: Share = 0.0,
    noise: NonNegative = 0.0,
    outliers: Share = 0.0,
    outlier_size: Positive = 1.0,
    nonnegative: bool = False,
    condition: Ratio = 1.0,
    row_spread: Ratio = 1.0,
    row_nonzeros: Count | None = None,
    entries: Literal["gaussian", "bernoulli", "hadamard", "uniform"] = "gaussian",
    rank: Count | None = None,
    singular_values: Annotated[list[Positive], Field(min_length=1)] | None = None,
    group_size: Count | None = None,
    solution_rank: Count | None = None,
    shape: Shape | None = None,
    simplex: bool = False,
    orthogonal_noise: bool = False,
    low: Annotated[float, Field(lt=1)] = 0.0,
    normalise: bool = True,
    slack: NonNegative = 0.0,
    spikes: Count | None = None,
) -> Problem:
    """Ax ≤ b with normalised Gaussian rows and b = Ax̂ for a sparse x̂; a share of the rows can be equalities."""
    spectrum = _wanted_spectrum(rank, singular_values, condition, min(m, n))
    if spikes:
        spectrum = _spiked(spikes, rank, condition)
    if slack and equalities == 1:
        raise ParameterError("slack", "loosens inequalities, and there are none", "remove it, or lower `equalities`")
    _at_most_one(rank=spectrum is not None, row_nonzeros=row_nonzeros, entries=entries != "gaussian")
    _at_most_one(rank=spectrum is not None, row_spread=row_spread > 1)
    _at_most_one(orthogonal_noise=orthogonal_noise, row_nonzeros=row_nonzeros)
    _at_most_one(
        solution_rank=solution_rank,
        sparsity=sparsity or group_size,
        nonnegative=solution_rank and (nonnegative or simplex),
    )
    if low and entries != "uniform":
        raise ParameterError("low", "is the least of entries that are uniform up to 1; add `entries: uniform`")
    if shape and math.prod(shape) != n:
        raise ParameterError("shape", f"has {math.prod(shape)} entries, and x has n = {n}; make them agree")

    if solution_rank:
        solution = low_rank_vector(rng, shape, solution_rank)
    else:
        solution = group_sparse_vector(rng, n, sparsity, group_size) if group_size else sparse_vector(rng, n, sparsity)
    solution = np.abs(solution) / (np.abs(solution).sum() if simplex else 1.0) if nonnegative or simplex else solution
    if spectrum is None:
        draw = partial(uniform_matrix, low=low) if entries == "uniform" else ENTRIES[entries]
        matrix = sparse_gaussian(rng, m, n, row_nonzeros) if row_nonzeros else draw(rng, m, n)
        _rescale(rng, matrix, condition, row_spread, normalise)
    else:
        matrix, basis = with_spectrum(rng, m, n, spectrum)
        if not (sparsity or group_size or solution_rank or nonnegative or simplex):
            solution = basis @ (solution @ basis)  # the solution of least norm, which is the one that methods find

    error = noise * rng.standard_normal(m) if noise else np.zeros(m)
    if orthogonal_noise:
        error -= matrix @ np.linalg.lstsq(matrix, error)[0]
    b = matrix @ solution + error
    if corrupted := round(outliers * m):
        b[rng.choice(m, corrupted, replace=False)] += outlier_size * rng.standard_normal(corrupted)
    exact = round(equalities * m)
    dimension = n if spectrum is None else len(spectrum)
    consistent = _consistency(m, dimension, exact, noise > 0, corrupted > 0)
    size = float(np.linalg.norm(b - matrix @ solution)) if corrupted else float(np.linalg.norm(error))
    lower = np.where(np.arange(m) < exact, b, -np.inf)
    if slack:  # x̂ is then one solution among many, and no error can be measured against it
        b[exact:] += slack * np.std(matrix @ solution) * np.abs(rng.standard_normal(m - exact))
        return Problem(matrix, lower, b, consistent=consistent or None, noise=size, shape=shape)
    return Problem(matrix, lower, b, solution=solution, consistent=consistent, noise=size, shape=shape)


def _at_most_one(**given: Any) -> None:
    first, *others = [key for key, value in given.items() if value] or [""]
    if others:
        raise ParameterError(others[0], f"cannot go with `{first}`; remove one of them")


def _wanted_spectrum(rank: int | None, values: list[float] | None, condition: float, most: int) -> Vector | None:
    _at_most_one(singular_values=values, condition=condition > 1)
    if values and rank not in (None, len(values)):
        raise ParameterError("singular_values", f"has {len(values)} entries; give `rank` = {rank} of them")
    count = len(values) if values else rank
    if count and count > most:
        raise ParameterError("singular_values" if values else "rank", f"gives rank {count}, above min(m, n); lower it")
    return np.array(values) if values else np.geomspace(1, 1 / condition, rank) if rank else None


def _spiked(spikes: int, rank: int | None, condition: float) -> Vector:
    """So many singular values fall from 1 to 1/condition, where all the others lie."""
    if not rank or spikes >= rank:
        raise ParameterError("spikes", "needs a larger `rank`", "set that to min(m, n)")
    return np.append(np.geomspace(1, 1 / condition, spikes + 1), np.full(rank - spikes - 1, 1 / condition))


def _rescale(rng: np.random.Generator, matrix: Matrix, condition: float, row_spread: float, normalise: bool) -> None:
    m, n = matrix.shape
    if condition > 1:
        scale_columns(matrix, rng.permutation(np.geomspace(1, 1 / condition, n)))
    lengths = rng.permutation(np.geomspace(1, 1 / row_spread, m)) if row_spread > 1 else np.ones(m)
    scale_rows(matrix, lengths / np.sqrt(squared_row_norms(matrix)) if normalise else lengths)


def _consistency(m: int, n: int, equalities: int, noisy: bool, corrupted: bool) -> bool | None:
    if not (noisy or corrupted):
        return True
    if equalities == m > n or (noisy and equalities > n):
        return False
    # p halfspaces with random signs meet in d dimensions with probability P(Binomial(p, ½) ≤ d) (Wendel),
    # which Hoeffding's inequality bounds.
    p = m - equalities
    d = n - equalities
    return False if noisy and p > 2 * d and math.exp(-2 * (p / 2 - d) ** 2 / p) < 1e-9 else None
