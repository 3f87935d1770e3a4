"""Kaczmarz's method and its variants that take one row at a time, whatever its residual."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.random import Generator
from pydantic import Field

from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector, aligned, cell
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, rows_of
from sbbp_cli.base.kernels.vectors import Random, assign, clip, partial_sums
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Amount, NonNegative
from sbbp_cli.methods.monitor import NEVER
from sbbp_cli.methods.sbbp.psi import ElasticNet
from sbbp_cli.problems.norms import reciprocal
from sbbp_cli.problems.problem import Problem

# What a rival needs of the problem.
ANY_ROWS = {"problem": "matrix rows consistent"}
EQUATIONS = {"problem": "matrix rows equalities consistent"}
LEAST_SQUARES = {"problem": "matrix rows equalities"}


@lean
class RandomRows(NamedTuple):
    """Draws single rows, uniformly or in proportion to their squared norms."""

    rows: Rows
    inverse: Vector  # 1/‖a_i‖²; zero until it is known
    cumulative: Vector  # empty for uniform draws
    random: Random
    upcoming: Indices  # (1,) it is drawn a step early, so that it arrives from memory meanwhile

    @classmethod
    def create(cls, matrix: Matrix, norms2: Vector | None, rng: Generator) -> "RandomRows":
        """Rows are drawn in proportion to `norms2`. Without, uniformly, and each is measured when it is first drawn."""
        m = matrix.shape[0]
        if norms2 is None:
            first = (m * rng.random(1)).astype(np.int64)
            return cls(rows_of(matrix), np.zeros(m), np.zeros(0), Random.seeded(rng), first)
        cumulative = partial_sums(norms2)
        first = np.searchsorted(cumulative[:-1], rng.random(1), side="right")
        return cls(rows_of(matrix), reciprocal(norms2), cumulative, Random.seeded(rng), first)

    def draw_row(self) -> int:
        i = self.upcoming[0]
        if len(self.cumulative):
            self.upcoming[0] = self.random.weighted(self.cumulative)
        else:
            self.upcoming[0] = self.random.below(len(self.inverse))
        self.rows.prefetch_row(self.upcoming[0])
        return i

    def step_length(self, i: int, lower: float, upper: float, x: Vector) -> float:
        """The multiple of a_i that takes ⟨a_i, x⟩ into [lower, upper]."""
        product = self.rows.row_dot(i, x)
        miss = clip(product, lower, upper) - product
        if miss != 0.0 and self.inverse[i] == 0.0:
            norm2 = self.rows.row_norm2(i)
            self.inverse[i] = 1.0 / norm2 if norm2 != 0.0 else 0.0
        return miss * self.inverse[i]

    def project_row(self, i: int, lower: float, upper: float, x: Vector) -> float:
        length = self.step_length(i, lower, upper, x)
        if length != 0.0:
            self.rows.add_row_to(i, length, x)
        return length


@register("solver", "cyclic", needs=ANY_ROWS)
@lean
class CyclicKaczmarz(NamedTuple):
    """Kaczmarz's method (1937): project on the rows in turn, `relax` times as far."""

    rows: RandomRows
    lower: Vector
    upper: Vector
    relax: float
    turn: Indices

    @classmethod
    def create(
        cls, problem: Problem, rng: Generator, relax: Annotated[float, Field(gt=0, lt=2)] = 1.0
    ) -> "CyclicKaczmarz":
        rows = RandomRows.create(problem.matrix, None, rng)
        return cls(rows, problem.lower, problem.upper, relax, np.zeros(1, np.int64))

    def iterate(self, x: Vector) -> float:
        i = self.turn[0]
        self.turn[0] = i + 1 if i + 1 < len(self.upper) else 0
        self.rows.rows.prefetch_row(self.turn[0])
        length = self.rows.step_length(i, self.lower[i], self.upper[i], x)
        if length != 0.0:
            self.rows.rows.add_row_to(i, self.relax * length, x)
        return 1


@register("solver", "rk", needs=ANY_ROWS)
@lean
class RK(NamedTuple):
    """Randomized Kaczmarz (Strohmer and Vershynin 2009); with momentum beta (Loizou and Richtárik 2020); sparse with
    lam (Schöpfer and Lorenz 2019)."""

    rows: RandomRows
    lower: Vector
    upper: Vector
    beta: float
    psi: ElasticNet
    dual: Vector
    v: Vector

    @classmethod
    def create(
        cls,
        problem: Problem,
        rng: Generator,
        beta: Annotated[float, Field(ge=0, lt=1)] = 0.0,
        lam: NonNegative = 0.0,
        uniform: bool = False,
    ) -> "RK":
        rows = RandomRows.create(problem.matrix, None if uniform else problem.block_norms2, rng)
        psi = ElasticNet(lam)
        return cls(rows, problem.lower, problem.upper, beta, psi, psi.subgradient(problem.start), aligned(problem.n))

    @kernel
    def iterate(self, x: Vector) -> float:
        i = self.rows.draw_row()
        if self.beta == 0.0 and self.psi.lam == 0.0:
            self.rows.project_row(i, self.lower[i], self.upper[i], x)
            return 1
        self.rows.rows.add_row_to(i, self.rows.step_length(i, self.lower[i], self.upper[i], x), self.v)
        for j in range(len(x)):
            self.dual[j] += self.v[j]
            self.v[j] *= self.beta
            x[j] = self.psi.primal(self.dual[j])
        return 1


@register("solver", "tark", needs=LEAST_SQUARES)
@lean
class TARK(NamedTuple):
    """Tail-averaged Kaczmarz (Epperly, Goldshlager and Webber 2024): the mean of RK's iterates after `burn_in` steps,
    by default half the budget. Under a time limit it is the mean of at least the later half of the iterates so far."""

    rows: RandomRows
    b: Vector
    inner: Vector  # RK's iterate
    averaged: Vector  # how many iterates x is the mean of; negative during the burn-in
    # Without a burn-in, a second mean begins at each power of two, and takes the first one's place at the next.
    later: Vector  # that mean; empty if there is a burn-in
    in_later: Vector  # how many iterates it is of
    steps: Vector

    @classmethod
    def create(cls, problem: Problem, rng: Generator, budget: int, burn_in: Amount | None = None) -> "TARK":
        rows = RandomRows.create(problem.matrix, problem.block_norms2, rng)
        later = np.zeros(0)
        if burn_in is None and budget == NEVER:
            burn_in, later = 0, np.zeros(problem.n)
        elif burn_in is None:
            burn_in = budget // 2
        return cls(rows, problem.upper, problem.start, cell(-burn_in), later, cell(0), cell(0))

    @kernel
    def iterate(self, x: Vector) -> float:
        i = self.rows.draw_row()
        self.averaged[0] += 1
        if self.averaged[0] <= 1:
            self.rows.project_row(i, self.b[i], self.b[i], x)
            if self.averaged[0] == 1:
                assign(self.inner, x)
            return 1
        self.rows.project_row(i, self.b[i], self.b[i], self.inner)
        _join_the_mean(x, self.inner, self.averaged[0])
        if len(self.later):
            self.steps[0] += 1
            self.in_later[0] += 1
            _join_the_mean(self.later, self.inner, self.in_later[0])
            if 2 * self.in_later[0] >= self.steps[0]:
                assign(x, self.later)
                self.averaged[0] = self.in_later[0]
                self.in_later[0] = 0
        return 1


@compiled
def _join_the_mean(mean: Vector, latest: Vector, count: float) -> None:
    """Turn the mean of `count` − 1 iterates into that of those and the `latest`."""
    share = 1.0 / count
    for j in range(len(mean)):
        mean[j] += share * (latest[j] - mean[j])
