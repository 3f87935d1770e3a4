"""The proximity function F = Σ π_i f_i, and the deviations f_i: a problem's terms, scaled and weighted."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Matrix, Vector, read_only
from sbbp_cli.base.memory import require_memory
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, Positive
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.constraints import Batch, CalledConstraints, Constraints, PythonTerms, RowConstraints
from sbbp_cli.problems.inputs import stacked
from sbbp_cli.problems.norms import reciprocal
from sbbp_cli.problems.problem import Problem

TALL = 20  # rows for each column
ROUNDING = 16 * float(np.finfo(np.float64).eps)


@dataclass(frozen=True, eq=False)
class Proximity:
    """f_i = ½(scale_i · d_i)², linear beyond `delta`. π_i is proportional to P(i)·w_i."""

    problem: BaseProblem
    normalises: bool  # every block to norm one
    delta: float = math.inf
    weights: Vector | None = None
    probabilities: Vector | None = None

    @property
    def linear(self) -> Problem:
        """The problem, for callers that have made sure that it is Ax ∈ Q."""
        assert isinstance(self.problem, Problem)
        return self.problem

    @cached_property
    def scale(self) -> Vector:
        """A zero block gets scale zero, and drops out."""
        norms2 = self.problem.block_norms2
        return reciprocal(np.sqrt(norms2)) if self.normalises else (norms2 != 0).astype(np.float64)

    @property
    def is_tall(self) -> bool:
        """A run may then end before it has drawn most rows, so each norm waits until its row is drawn."""
        problem = self.problem
        return {"matrix", "rows"} <= problem.traits and problem.m > TALL * problem.n

    @cached_property
    def shares(self) -> Vector:
        """π, shape (m,)."""
        shares = np.ones(self.problem.m)
        for factor in (self.weights, self.probabilities):
            if factor is not None:
                shares *= factor
        return shares / shares.sum()

    @cached_property
    def lipschitz(self) -> Vector:
        return read_only(self.scale**2 * self.problem.block_norms2)

    @cached_property
    def l_max(self) -> float:
        return 1.0 if self.normalises and self.is_tall else float(self.lipschitz.max())

    @cached_property
    def l_mean(self) -> float:
        """Σ π_i L_i, which is at least L_F and costs far less to compute."""
        return float(self.lipschitz @ self.shares)

    @cached_property
    def l_full(self) -> float:
        """L_F, a Lipschitz constant of ∇F."""
        return self.problem.smoothness(self.shares * self.scale**2)

    @property
    def optimal_tau(self) -> int:
        """τ* = ⌊L_max/L_F⌋, which for normalised rows is the paper's ⌊m/σ²_max(A)⌋."""
        ratio = self.l_max / self.l_full if self.l_full else 1.0
        return min(max(math.floor(ratio * (1 + 1e-12)), 1), self.problem.m)

    @cached_property
    def tables(self) -> tuple[Vector, tuple[Vector, Vector] | None]:
        """What a run needs before its first step: the weights, and the scales with the L_i unless those can wait."""
        weights = np.ones(self.problem.m) if self.weights is None else self.weights
        return weights, None if self.is_tall else (self.scale, self.lipschitz)

    def workspace(self, seed: int, sparse: bool = False, weights: Vector | None = None) -> tuple[Constraints, Batch]:
        """Constraints, which nothing can write to, and a batch for them. A `sparse` one lists its entries."""
        problem = self.problem
        own_weights, known = self.tables
        batch = Batch.allocate(problem.m, problem.total_rows, problem.n, seed, sparse)
        weights = read_only(own_weights if weights is None else weights)
        if "matrix" in problem.traits:
            return RowConstraints.of(self.linear, known, self.normalises, weights, self.delta, batch), batch
        tables = (read_only(problem.starts), read_only(self.scale), self.lipschitz, weights)
        terms = problem.compiled_terms or PythonTerms(problem.read_only_copy())
        return CalledConstraints(terms, *tables, self.delta), batch

    def value(self, x: Vector) -> Vector:
        """F for one x, or for each of a stack."""
        distances = self.scale * self.problem.distances(x)
        pull = np.minimum(distances, self.delta)
        return (pull * (distances - 0.5 * pull)) @ self.shares

    @cached_property
    def _everything(self) -> tuple[Constraints, Batch]:
        constraints, batch = self.workspace(0, weights=self.shares)
        batch.blocks[:] = np.arange(self.problem.m)
        return constraints, batch

    def evaluate(self, x: Vector) -> tuple[float, Vector]:
        """F(x) and ∇F(x), which are f_J and ∇f_J for the full batch."""
        constraints, batch = self._everything
        sums = constraints.gradient(batch, self.problem.m, np.array(x, dtype=np.float64))
        return sums[2], batch.gradient.values.copy()

    def is_stationary(self, x: Vector, value: float, gradient: Vector) -> bool:
        """‖∇F(x)‖ is as small as rounding allows, so gradient steps can do no more. An unknown L counts as 1."""
        l_mean = float(np.nan_to_num(self.l_mean, nan=1.0))

        def is_within_rounding(l_full: float) -> bool:
            size = math.sqrt(l_full) * np.linalg.norm(x) + math.sqrt(2 * value)
            return bool(np.linalg.norm(gradient) <= ROUNDING * math.sqrt(l_mean) * size)

        # For a matrix, L_F lies between l_mean/n and l_mean. That mostly decides, and saves computing it.
        if "matrix" in self.problem.traits and is_within_rounding(l_mean / len(x)) == is_within_rounding(l_mean):
            return is_within_rounding(l_mean)
        return is_within_rounding(float(np.nan_to_num(self.l_full, nan=1.0)))


def normalised(problem: BaseProblem) -> Proximity:
    return Proximity(problem, normalises=True)


def unscaled(problem: BaseProblem) -> Proximity:
    return Proximity(problem, normalises=False)


@register("deviation", "distance", traits="squared", needs={"problem": "distance"})
def distance(problem: BaseProblem, rng: Generator) -> Proximity:
    """f_i = ½dist(x, C_i)²; for a linear constraint, the squared residual of the normalised row."""
    return normalised(problem)


@register("deviation", "residual", traits="squared")
def residual(problem: BaseProblem, rng: Generator) -> Proximity:
    """f_i = ½dist(A_i x, Q_i)², or the problem's own functions."""
    return unscaled(problem)


@register("deviation", "huber", needs={"problem": "squared"}, traits="ours")
def huber(problem: BaseProblem, rng: Generator, delta: Positive = 0.1) -> Proximity:
    """½d² up to d = delta and linear beyond, so that an outlier's pull is bounded.

    d is dist(x, C_i), or dist(A_i x, Q_i) for the blocks of a split problem.
    """
    return replace(normalised(problem) if "distance" in problem.traits else unscaled(problem), delta=delta)


@register("deviation", "sketched", traits="squared", needs={"problem": "matrix equalities"})
def sketched(
    problem: Problem,
    rng: Any,
    sketch: Literal["rows", "gaussian"] = "rows",
    size: Count = 10,
    count: Count | None = None,
) -> Proximity:
    """f_i = ½‖Ax − b‖²_{H_i}, H_i = S_i(S_iᵀAAᵀS_i)†S_iᵀ, for row blocks or `count` Gaussian sketches of `size`.

    The sketches are drawn once for a trial; there are ⌈M/size⌉ of them unless `count` says otherwise.
    """
    matrix = problem.matrix
    b = problem.lower
    rows = problem.total_rows
    if size > rows:
        raise ParameterError("size", f"is above the matrix's {rows} rows; lower it")
    if sketch == "rows":
        if count is not None:
            raise ParameterError("count", "is for Gaussian sketches, as row blocks cover A once; remove it")
        edges = [*range(0, rows, size), rows]
        blocks = [_whiten(matrix[first:last], b[first:last]) for first, last in pairwise(edges)]
    else:
        count = count or math.ceil(rows / size)
        require_memory(16.0 * count * size * problem.n, "the set of Gaussian sketches", "lower count or size")
        rng = np.random.default_rng([rng.bit_generator.seed_seq.entropy, size])
        sketches = (rng.standard_normal((size, rows)) for _ in range(count))
        blocks = [_whiten(s @ matrix, s @ b) for s in sketches]
    return unscaled(_stack([block for block in blocks if len(block[1])], problem))


def _whiten(block: Matrix, b: Vector) -> tuple[Matrix, Vector]:
    """With SᵀA = UΣVᵀ cut to its rank, ‖Ax − b‖_H = ‖Vᵀx − Σ⁻¹UᵀSᵀb‖."""
    if not isinstance(block, np.ndarray):  # only the columns that the block touches
        columns = np.unique(block.indices)
        basis, target = _whiten(block[:, columns].toarray(), b)
        layout = (basis.ravel(), np.tile(columns, len(basis)), len(columns) * np.arange(len(basis) + 1))
        return type(block)(layout, shape=(len(basis), block.shape[1])), target
    u, sigma, vt = np.linalg.svd(block, full_matrices=False)
    kept = sigma > sigma.max(initial=0.0) * max(block.shape) * np.finfo(float).eps
    return vt[kept], (b @ u[:, kept]) / sigma[kept]


def _stack(blocks: list[tuple[Matrix, Vector]], original: Problem) -> Problem:
    if not blocks:
        raise ParameterError("", "the matrix is zero, so there is nothing to sketch")
    bases, targets = zip(*blocks, strict=True)
    target = np.concatenate(targets)
    problem = Problem(stacked(bases), target, target, block_rows=[len(t) for t in targets])
    problem.solution = original.solution
    problem.consistent = original.consistent
    problem.orthonormal_blocks = True
    return problem
