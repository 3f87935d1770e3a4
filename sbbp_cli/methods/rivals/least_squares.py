"""Rivals that solve least-squares problems, whether or not Ax = b has a solution."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, rows_of, transposed
from sbbp_cli.base.kernels.vectors import DenseVector, Random, partial_sums
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, Positive
from sbbp_cli.methods.rivals.kaczmarz import LEAST_SQUARES, RandomRows
from sbbp_cli.problems.norms import reciprocal, squared_block_norms, squared_row_norms
from sbbp_cli.problems.problem import Problem


@register("solver", "rgs", needs=LEAST_SQUARES)
@lean
class RGS(NamedTuple):
    """Randomized Gauss–Seidel, or coordinate descent (Leventhal and Lewis 2010). It misses the least norm."""

    columns: RandomRows
    r: Vector

    @classmethod
    def create(cls, problem: Problem, rng: Generator) -> "RGS":
        columns = transposed(problem.matrix)
        r = problem.upper - problem.multiply(problem.start) if problem.start.any() else problem.upper.copy()
        return cls(RandomRows.create(columns, squared_row_norms(columns), rng), r)

    def iterate(self, x: Vector) -> float:
        j = self.columns.draw_row()
        x[j] -= self.columns.project_row(j, 0.0, 0.0, self.r)
        return len(self.r) / len(x)


@register("solver", "regs", needs=LEAST_SQUARES)
@lean
class REGS(NamedTuple):
    """Randomized extended Gauss–Seidel (Ma, Needell and Ramdas 2015): Kaczmarz steps on Ax = Ay, for RGS's y."""

    rgs: RGS
    y: Vector
    rows: RandomRows

    @classmethod
    def create(cls, problem: Problem, rng: Generator) -> "REGS":
        return cls(
            RGS.create(problem, rng), problem.start, RandomRows.create(problem.matrix, problem.block_norms2, rng)
        )

    def iterate(self, x: Vector) -> float:
        column = self.rgs.iterate(self.y)
        i = self.rows.draw_row()
        target = self.rows.rows.row_dot(i, self.y)
        self.rows.project_row(i, target, target, x)
        return column + 1


@lean
class BlocksByNorm(NamedTuple):
    """Consecutive blocks of rows, each with a norm: it is drawn in proportion to that, and its step divided by it."""

    rows: Rows
    starts: Indices
    inverse: Vector
    cumulative: Vector
    random: Random
    everything: Indices
    e: Vector  # for each row of the latest block, its residual over the block's norm

    @classmethod
    def create(cls, matrix: Matrix, starts: Indices, norms2: Vector, rng: Generator) -> "BlocksByNorm":
        m = matrix.shape[0]
        return cls(
            rows_of(matrix),
            starts,
            reciprocal(norms2),
            partial_sums(norms2),
            Random.seeded(rng),
            np.arange(m),
            np.zeros(m),
        )

    @kernel
    def add_block_step(self, b: Vector, x: Vector, factor: float, out: Vector) -> tuple[int, int]:
        """Draw a block J, and add factor·A_Jᵀ(b − Ax)_J/norm to `out`. Returns where J starts and ends."""
        block = self.random.weighted(self.cumulative)
        first, last = self.starts[block], self.starts[block + 1]
        self.rows.multiply(self.everything, first, last, x, self.e)
        for i in range(first, last):
            self.e[i] = factor * (b[i] - self.e[i]) * self.inverse[block]
        self.rows.accumulate(self.everything, self.e, first, last, DenseVector(out))
        return first, last


@register("solver", "reabk", needs=LEAST_SQUARES)
@lean
class REABK(NamedTuple):
    """Randomized extended average block Kaczmarz (Du, Si and Sun 2020): REK with blocks of `size` rows and columns."""

    rows: BlocksByNorm
    columns: BlocksByNorm
    alpha: float
    fitted: Vector  # b − z, which tends to b's part in the range of A
    products: Vector  # Aᵀb, so that Cᵀz = (Aᵀb − Aᵀfitted) on a block C of columns

    @classmethod
    def create(cls, problem: Problem, rng: Generator, size: Count = 10, factor: Positive = 1.0) -> "REABK":
        sides = []
        beta = 0.0
        for matrix in (problem.matrix, transposed(problem.matrix)):
            starts = np.append(np.arange(0, matrix.shape[0], size), matrix.shape[0])
            frobenius2 = np.add.reduceat(squared_row_norms(matrix), starts[:-1])
            beta = max(beta, (squared_block_norms(matrix, starts) * reciprocal(frobenius2)).max())
            sides.append(BlocksByNorm.create(matrix, starts, frobenius2, rng))
        return cls(
            sides[0], sides[1], float(factor / (beta or 1.0)), np.zeros(problem.m), problem.upper @ problem.matrix
        )

    def iterate(self, x: Vector) -> float:
        left, right = self.columns.add_block_step(self.products, self.fitted, self.alpha, self.fitted)
        first, last = self.rows.add_block_step(self.fitted, x, self.alpha, x)
        return last - first + (right - left) * len(self.fitted) / len(x)
