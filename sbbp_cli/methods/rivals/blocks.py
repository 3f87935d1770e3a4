"""Rivals that project onto blocks of equations, or that accelerate steps on blocks."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Indices, Matrix, Vector, aligned, cell, read_only
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.lapack import Lapack, pivoted_cholesky
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.rows import Rows, gram_space, rows_of
from sbbp_cli.base.kernels.vectors import DenseVector, Random, assign, dot
from sbbp_cli.base.memory import total_memory
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative
from sbbp_cli.methods.rivals.kaczmarz import EQUATIONS
from sbbp_cli.methods.rivals.least_squares import BlocksByNorm
from sbbp_cli.methods.sbbp.psi import ElasticNet
from sbbp_cli.problems.norms import squared_block_norms
from sbbp_cli.problems.problem import Problem

LARGEST_BLOCK = 4096  # rows; nothing can interrupt its factorisation, which then takes seconds
MOST_STORED = 2**26  # entries of Kaczmarz++'s factors
MOST_FILL = 64  # times a sparse matrix's entries
RADIX = 32  # rows that Hadamard's transform mixes while they are in the cache
DEPENDENT = 1e-12  # a row is left out of its block if no more than this share of ‖a_i‖² lies outside the others' span


@lean
class Projector(NamedTuple):
    """Blocks J, each with the Cholesky factor of A_J A_Jᵀ + δI, whose diagonal is stored inverted."""

    rows: Rows
    b: Vector
    damping: float  # as a share of the block's mean ‖a_i‖²
    members: Indices  # (count, size) the independent rows of each block
    sizes: Indices
    factors: Vector  # (count, size, size)
    space: Vector
    lapack: Lapack
    y: Vector  # (size,) work space

    @classmethod
    def create(cls, matrix: Matrix, b: Vector, count: int, size: int, damping: float = 0.0) -> "Projector":
        """Memory is touched only for the blocks that get stored."""
        if size > LARGEST_BLOCK:
            raise Conflict("solver", f"a block of {size} rows is too large to factor", f"use at most {LARGEST_BLOCK}")
        _require_room(8.0 * count * size**2, "its factors")
        blocks = (np.empty((count, size), np.int64), np.zeros(count, np.int64), np.empty((count, size, size)))
        space = (gram_space(matrix, size), Lapack.create(size), np.zeros(size))
        return cls(rows_of(matrix), read_only(b), damping, *blocks, *space)

    @kernel
    def store_block(self, block: int, rows: Indices) -> None:
        """With a unit diagonal, the pivots show which rows depend on the others, however long they are."""
        lower = self.factors[block]
        units = self.y
        size = len(rows)
        self.rows.gram(rows, self.space, lower, self.lapack)
        trace = 0.0
        for p in range(size):
            trace += lower[p, p]
        for p in range(size):
            lower[p, p] += self.damping * trace / size
            units[p] = 1.0 / math.sqrt(lower[p, p]) if lower[p, p] > 0.0 else 0.0
            for q in range(p + 1):
                lower[p, q] *= units[p] * units[q]
        rank = pivoted_cholesky(self.lapack, lower, size, DEPENDENT)
        self.sizes[block] = rank
        for p in range(rank):
            place = self.lapack.pivots[p] - 1
            self.members[block, p] = rows[place]
            for q in range(p + 1):
                lower[p, q] /= units[place]
            lower[p, p] = 1.0 / lower[p, p]

    @kernel
    def add_projection(self, block: int, x: Vector, out: Vector) -> float:
        """Add A_Jᵀ(A_J A_Jᵀ)⁻¹r_J to `out`, and return ‖r_J‖²."""
        members = self.members[block]
        lower = self.factors[block]
        size = self.sizes[block]
        y = self.y
        self.rows.multiply(members, 0, size, x, y)
        r_norm2 = 0.0
        for p in range(size):
            r = self.b[members[p]] - y[p]
            r_norm2 += r * r
            y[p] = (r - dot(lower[p, :p], y[:p])) * lower[p, p]
        for p in range(size - 1, -1, -1):
            solved = y[p] * lower[p, p]
            y[p] = solved
            for q in range(p):
                y[q] -= lower[p, q] * solved
        self.rows.accumulate(members, y, 0, size, DenseVector(out))
        return r_norm2


def _require_room(size: float, what: str) -> None:
    if size > total_memory() / 4:
        raise Conflict("solver", f"needs {size / 2**30:.3g} GiB for {what}, which is too much here", "use another kind")


@register("solver", "rbk", traits="factorises", needs=EQUATIONS)
@lean
class RBK(NamedTuple):
    """Randomized block Kaczmarz (Needell and Tropp 2014): project onto a block of a random partition, or a `fresh`
    one."""

    projector: Projector
    fresh: bool
    blocks: int
    order: Indices
    stored: Indices  # (1,) blocks so far
    random: Random

    @classmethod
    def create(cls, problem: Problem, rng: Generator, size: Count = 20, fresh: bool = False) -> "RBK":
        size = min(size, problem.m)
        count = 1 if fresh else math.ceil(problem.m / size)
        projector = Projector.create(problem.matrix, problem.upper, count, size)
        return cls(projector, fresh, count, np.arange(problem.m), np.zeros(1, np.int64), Random.seeded(rng))

    @kernel
    def iterate(self, x: Vector) -> float:
        """The blocks that were never drawn are all alike, so the partition is made, and factored, as it is needed."""
        block = min(self.random.below(self.blocks), self.stored[0])
        first = block * len(self.order) // self.blocks
        last = len(self.projector.y) if self.fresh else (block + 1) * len(self.order) // self.blocks
        if self.fresh or block == self.stored[0]:
            self.random.shuffle(self.order[first:], last - first)
            self.projector.store_block(block, self.order[first:last])
            self.stored[0] = block + 1
        self.projector.add_projection(block, x, x)
        return last - first


@kernel
def _hadamard(rows: Vector) -> None:
    """Multiply from the left by Sylvester's matrix, in place."""
    stride = 1
    while stride < len(rows):
        span = min(RADIX * stride, len(rows))
        for start in range(0, len(rows), span):
            for first in range(start, start + stride):
                _mix(rows, first, stride, span)
        stride = span


@kernel
def _mix(rows: Vector, first: int, stride: int, span: int) -> None:
    """The butterflies among the rows first, first + stride, ..., before first + span."""
    half = stride
    while half < span:
        for offset in range(0, span, stride):
            if not offset & half:
                upper = rows[first + offset]
                lower = rows[first + offset + half]
                for j in range(len(upper)):
                    upper[j], lower[j] = upper[j] + lower[j], upper[j] - lower[j]
        half *= 2


@register("solver", "kaczmarz_pp", traits="factorises", needs=EQUATIONS)
@lean
class KaczmarzPlusPlus(NamedTuple):
    """Kaczmarz++ (Dereziński, Needell, Rebrova and Yang 2025): block projections on randomly mixed rows, with stored
    factors, and a momentum that follows the observed rate q."""

    projector: Projector
    order: Indices
    random: Random
    novelty: float  # step k draws a new block with this probability over k
    period: int  # s
    counts: Indices  # the steps and the stored blocks so far
    energies: Vector  # Σ‖r_J‖² over the first and the second s steps of a period
    q: Vector
    gamma: Vector
    w: Vector
    z: Vector

    @classmethod
    def create(cls, problem: Problem, rng: Generator, size: Count = 100) -> "KaczmarzPlusPlus":
        m, n = problem.m, problem.n
        padded = 2 ** (m - 1).bit_length()
        _require_room(8.0 * padded * n, "the mixed matrix")
        if padded * n > max(MOST_FILL * problem.matrix.size, 2**26):
            raise Conflict("solver", "mixing its rows would make this large sparse matrix dense", "use `rbk`")
        matrix = np.zeros((padded, n))
        b = np.zeros((padded, 1))
        signs = rng.choice([-1.0, 1.0], (m, 1))
        np.multiply(
            signs, problem.matrix if isinstance(problem.matrix, np.ndarray) else problem.matrix.toarray(), matrix[:m]
        )
        b[:m] = signs * problem.upper[:, None]
        _hadamard(matrix)
        _hadamard(b)
        size = min(size, padded)
        novelty = n * math.log(n) / size
        room = math.ceil(12 * max(novelty, 1))  # about as many blocks as 60,000·novelty steps draw
        room = min(room, max(MOST_STORED // size**2, 1))
        projector = Projector.create(matrix, b.ravel(), room, size, damping=1e-8)
        state = (np.zeros(2, np.int64), np.zeros(2), cell(0.0), cell(1.0), aligned(n), aligned(n))
        return cls(projector, np.arange(padded), Random.seeded(rng), novelty, round(n / size + 1), *state)

    @kernel
    def iterate(self, x: Vector) -> float:
        size = len(self.projector.y)
        self.counts[0] += 1
        k = self.counts[0]
        block = self.counts[1]
        if k == 1 or (block < len(self.projector.sizes) and k * self.random.uniform() < self.novelty):
            self.random.shuffle(self.order, size)
            self.projector.store_block(block, self.order[:size])
            self.counts[1] += 1
        else:
            block = self.random.below(block)
        self.energies[int(k % (2 * self.period) > self.period)] += self.projector.add_projection(block, x, self.w)
        eta = size / (2 * len(x)) if k > 2 * self.period else 0.0
        for j in range(len(x)):
            self.z[j] = self.gamma[0] * (self.z[j] + self.w[j])
            x[j] += self.w[j] + eta * self.z[j]
            self.w[j] = 0.0
        if k % (2 * self.period) == 0:
            self.adapt_momentum(k / (2 * self.period))
        return size

    def adapt_momentum(self, c: float) -> None:
        before, after = self.energies[0], self.energies[1]
        memory = math.exp(math.log(c) ** 2 - math.log(c + 1) ** 2)
        self.q[0] = memory * self.q[0] + (1 - memory) * (after / before if after < before else 1.0)
        rho = 1 - self.q[0] ** (1 / self.period)
        self.gamma[0] = (1 - rho) / (1 + rho)
        self.energies[0] = self.energies[1] = 0.0


@register("solver", "arbk", needs=EQUATIONS)
@lean
class ARBK(NamedTuple):
    """Accelerated Bregman–Kaczmarz (Tondji, Necoara and Lorenz 2024) for the least lam·‖x‖₁ + ½‖x‖², restarted every
    `restart` steps.

    Of each dual point y it keeps Aᵀy, and as one further entry bᵀy.
    """

    blocks: BlocksByNorm
    b: Vector
    psi: ElasticNet
    restart: int
    steps: Indices
    theta: Vector
    y: Vector
    z: Vector
    saved: Vector  # y at the last restart
    change: Vector

    @classmethod
    def create(
        cls, problem: Problem, rng: Generator, size: Count = 10, lam: NonNegative = 0.0, restart: Count | None = None
    ) -> "ARBK":
        starts = np.append(np.arange(0, problem.m, size), problem.m)
        blocks = BlocksByNorm.create(problem.matrix, starts, squared_block_norms(problem.matrix, starts), rng)
        psi = ElasticNet(lam)
        y = np.append(psi.subgradient(problem.start), 0.0)
        theta = cell(1 / len(blocks.inverse))
        return cls(blocks, problem.upper, psi, restart or 0, np.zeros(1, np.int64), theta, y, y.copy(), y.copy(), 0 * y)

    @kernel
    def iterate(self, x: Vector) -> float:
        y = self.y
        z = self.z
        change = self.change
        n = len(x)
        theta = self.theta[0]
        for j in range(n + 1):
            y[j] += theta * (z[j] - y[j])
        for j in range(n):
            x[j] = self.psi.primal(y[j])
        first, last = self.blocks.add_block_step(self.b, x, 1.0, change[:n])
        change[n] = dot(self.b[first:last], self.blocks.e[first:last])
        stretch = 1 / (len(self.blocks.inverse) * theta)
        for j in range(n + 1):
            y[j] += change[j]
            z[j] += stretch * change[j]
            change[j] = 0.0
        self.theta[0] = theta * (math.sqrt(theta * theta + 4) - theta) / 2
        self.steps[0] += 1
        if self.steps[0] == self.restart:
            self.start_again()
        for j in range(n):
            x[j] = self.psi.primal(y[j])
        return last - first

    def start_again(self) -> None:
        if self.dual_value(self.y) > self.dual_value(self.saved):
            assign(self.y, self.saved)
        assign(self.saved, self.y)
        assign(self.z, self.y)
        self.theta[0] = 1 / len(self.blocks.inverse)
        self.steps[0] = 0

    @kernel
    def dual_value(self, y: Vector) -> float:
        """½‖S(Aᵀy)‖² − bᵀy."""
        total = -y[-1]
        for j in range(len(y) - 1):
            total += 0.5 * self.psi.primal(y[j]) ** 2
        return total
