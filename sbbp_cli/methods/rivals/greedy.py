"""Rivals that look at every row's residual at each step."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.kernels.arrays import Indices, Vector, aligned
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, rows_of
from sbbp_cli.base.kernels.vectors import Random, clip, dot
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Share
from sbbp_cli.methods.rivals.kaczmarz import ANY_ROWS, EQUATIONS
from sbbp_cli.problems.norms import reciprocal
from sbbp_cli.problems.problem import Problem

# AAᵀ pays if it takes fewer passes to make than the run takes steps, which is at least n or so.
GRAM_RATIO = 50  # its entries over those of A
GRAM_BYTES = 2**29


@lean
class Residual(NamedTuple):
    """With AAᵀ stored, a projection changes Ax by one of its rows, which costs m and not mn."""

    rows: Rows
    gram: Rows
    has_gram: bool
    lower: Vector
    upper: Vector
    inverse: Vector  # 1/‖a_i‖²
    frobenius2: float
    everything: Indices
    products: Vector  # Ax
    r: Vector  # zero for a row that holds
    updates: Indices  # (1,) since Ax was last computed afresh

    @classmethod
    def create(cls, problem: Problem, wants_gram: bool = True) -> "Residual":
        matrix = problem.matrix
        m = problem.m
        entries = float(m) * m
        if not isinstance(matrix, np.ndarray):
            entries = min(entries, np.sum(np.bincount(matrix.indices) ** 2.0))
        has_gram = bool(wants_gram and entries <= GRAM_RATIO * matrix.size and 12 * entries <= GRAM_BYTES)
        gram = rows_of(matrix @ matrix.T if has_gram else matrix[:1])
        norms2 = problem.block_norms2
        sets = (problem.lower, problem.upper, reciprocal(norms2), float(norms2.sum()) or 1.0)
        return cls(problem.rows, gram, has_gram, *sets, np.arange(m), np.zeros(m), np.zeros(m), np.array([m]))

    @kernel
    def most_violated(self, x: Vector, weighted: bool) -> int:
        """Bring r up to date, and return the row with the largest d_i, or else |r_i|."""
        if not self.has_gram or self.updates[0] >= len(self.r):  # so that rounding errors do not pile up
            self.rows.multiply(self.everything, 0, len(self.r), x, self.products)
            self.updates[0] = 0
        for i in range(len(self.r)):
            miss = clip(self.products[i], self.lower[i], self.upper[i]) - self.products[i]
            self.r[i] = miss if self.inverse[i] > 0.0 else 0.0
        best = 0
        largest = 0.0
        for i in range(len(self.r)):
            size = self.r[i] * self.r[i] * (self.inverse[i] if weighted else 1.0)
            if size > largest:
                best = i
                largest = size
        return best

    @kernel
    def keep_greedy_set(self, best: int, theta: float) -> float:
        """Set r to zero outside U = {i : d_i ≥ θ·max d + (1 − θ)‖r‖²/‖A‖_F²}, and return ‖r_U‖²."""
        r = self.r
        at_best = r[best]
        least = theta * at_best * at_best * self.inverse[best] + (1.0 - theta) * dot(r, r) / self.frobenius2
        for i in range(len(r)):
            r[i] = r[i] if r[i] * r[i] * self.inverse[i] >= least else 0.0
        r[best] = at_best  # rounding must not empty U
        return dot(r, r)

    def project_on(self, i: int, x: Vector) -> None:
        factor = self.r[i] * self.inverse[i]
        self.rows.add_row_to(i, factor, x)
        if self.has_gram:
            self.gram.add_row_to(i, factor, self.products)
            self.updates[0] += 1


@register("solver", "mwrk", needs=ANY_ROWS)
@lean
class MWRK(NamedTuple):
    """Maximal weighted residual Kaczmarz (Motzkin and Schoenberg 1954; Du and Gao 2019): the most violated row."""

    residual: Residual
    weighted: bool

    @classmethod
    def create(cls, problem: Problem, rng: Generator, weighted: bool = True) -> "MWRK":
        return cls(Residual.create(problem), weighted)

    def iterate(self, x: Vector) -> float:
        self.residual.project_on(self.residual.most_violated(x, self.weighted), x)
        return len(self.residual.r)


@register("solver", "grk", needs=EQUATIONS)
@lean
class GRK(NamedTuple):
    """Greedy randomized Kaczmarz, relaxed by theta (Bai and Wu 2018): one of the most violated rows, drawn by r_i²."""

    residual: Residual
    theta: float
    random: Random

    @classmethod
    def create(cls, problem: Problem, rng: Generator, theta: Share = 0.5) -> "GRK":
        return cls(Residual.create(problem), theta, Random.seeded(rng))

    @kernel
    def iterate(self, x: Vector) -> float:
        r = self.residual.r
        chosen = self.residual.most_violated(x, True)
        left = self.random.uniform() * self.residual.keep_greedy_set(chosen, self.theta)
        for i in range(len(r)):
            if r[i] != 0.0:
                left -= r[i] * r[i]
                if left < 0.0:
                    chosen = i
                    break
        self.residual.project_on(chosen, x)
        return len(r)


@register("solver", "fdbk", needs=EQUATIONS)
@lean
class FDBK(NamedTuple):
    """Fast deterministic block Kaczmarz (Chen and Huang 2022): along g = A_Uᵀr_U by ‖r_U‖²/‖g‖², for GRK's set U."""

    residual: Residual
    theta: float
    g: Vector

    @classmethod
    def create(cls, problem: Problem, rng: Generator, theta: Share = 0.5) -> "FDBK":
        return cls(Residual.create(problem, wants_gram=False), theta, aligned(problem.n))

    @kernel
    def iterate(self, x: Vector) -> float:
        r = self.residual.r
        g = self.g
        r_norm2 = self.residual.keep_greedy_set(self.residual.most_violated(x, True), self.theta)
        for i in range(len(r)):
            if r[i] != 0.0:
                self.residual.rows.add_row_to(i, r[i], g)
        g_norm2 = dot(g, g)
        t = r_norm2 / g_norm2 if g_norm2 > 0.0 else 0.0
        for j in range(len(x)):
            x[j] += t * g[j]
            g[j] = 0.0
        return len(r)
