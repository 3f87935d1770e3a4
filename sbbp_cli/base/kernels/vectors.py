"""Vectors in compiled code, and random numbers. A sparse gradient keeps all n values, and lists those it touched."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbbp_cli.base.kernels.arrays import Indices, Vector, aligned
from sbbp_cli.base.kernels.jit import compiled, lean
from sbbp_cli.base.kernels.machine_code import kernel


@lean
class DenseVector(NamedTuple):
    """A vector that stores all of its entries."""

    values: Vector

    @classmethod
    def zeros(cls, n: int) -> "DenseVector":
        return cls(aligned(n))

    def beside(self, y: Vector, z: Vector) -> tuple[Vector, Vector, Vector]:
        """The values, y and z at the vector's positions, each in one piece."""
        return self.values, y, z

    def length(self) -> int:
        return len(self.values)

    def position(self, p: int) -> int:
        return p

    def add(self, j: int, value: float) -> None:
        self.values[j] += value

    def add_row(self, factor: float, data: Vector, indices: NDArray[np.uint32], first: int, last: int) -> None:
        for entry in range(first, last):
            self.values[indices[entry]] += factor * data[entry]

    @kernel
    def clear(self) -> None:
        for j in range(len(self.values)):
            self.values[j] = 0.0


@lean
class SparseVector(NamedTuple):
    """Every operation costs the touched positions, not n."""

    values: Vector
    positions: NDArray[np.uint32]
    touched: NDArray[np.uint8]
    used: Indices
    packed: Vector  # (3, n) work space

    @classmethod
    def zeros(cls, n: int) -> "SparseVector":
        return cls(
            aligned(n), np.zeros(n + 1, np.uint32), np.zeros(n, np.uint8), np.zeros(1, np.int64), np.empty((3, n))
        )

    def beside(self, y: Vector, z: Vector) -> tuple[Vector, Vector, Vector]:
        packed = self.packed
        used = self.used[0]
        for p in range(used):
            j = self.positions[p]
            packed[0, p] = self.values[j]
            packed[1, p] = y[j]
            packed[2, p] = z[j]
        return packed[0][:used], packed[1][:used], packed[2][:used]

    def length(self) -> int:
        return self.used[0]

    def position(self, p: int) -> int:
        return self.positions[p]

    def add(self, j: int, value: float) -> None:
        self.values[j] += value
        # Written always and kept only if new: no branch to mispredict.
        self.positions[self.used[0]] = j
        self.used[0] += 1 - self.touched[j]
        self.touched[j] = 1

    def add_row(self, factor: float, data: Vector, indices: NDArray[np.uint32], first: int, last: int) -> None:
        """`add` for each entry, with the count kept in a register."""
        used = np.uint64(self.used[0])
        for entry in range(first, last):
            j = indices[entry]
            self.values[j] += factor * data[entry]
            self.positions[used] = j
            used += np.uint64(1 - self.touched[j])
            self.touched[j] = 1
        self.used[0] = used

    @kernel
    def clear(self) -> None:
        for p in range(self.used[0]):
            self.values[self.positions[p]] = 0.0
            self.touched[self.positions[p]] = 0
        self.used[0] = 0


Gradient = DenseVector | SparseVector


@kernel
def squared_norm(vector: Gradient) -> float:
    total = 0.0
    for p in range(vector.length()):
        value = vector.values[vector.position(p)]
        total += value * value
    return total


@kernel
def assign(target: Vector, source: Vector) -> None:
    """target[:] = source, which numba would take seconds to compile."""
    for j in range(len(target)):
        target[j] = source[j]


@kernel
def dot(x: Vector, y: Vector) -> float:
    total = 0.0
    for j in range(len(x)):
        total += x[j] * y[j]
    return total


@kernel
def squared_distance(x: Vector, y: Vector) -> float:
    total = 0.0
    for j in range(len(x)):
        total += (x[j] - y[j]) * (x[j] - y[j])
    return total


@compiled
def clip(value: float, lower: float, upper: float) -> float:
    """Written as two comparisons, which vectorise and let NaN through."""
    value = lower if value < lower else value
    return upper if value > upper else value


@lean
class Random(NamedTuple):
    """SplitMix64. A draw takes a nanosecond or two, several times less than through NumPy's generators."""

    state: NDArray[np.uint64]

    @classmethod
    def seeded(cls, rng: np.random.Generator) -> "Random":
        return cls(rng.integers(2**63, size=1, dtype=np.uint64))

    @kernel
    def uniform(self) -> float:
        """A number in [0, 1)."""
        z = self.state[0] + np.uint64(0x9E3779B97F4A7C15)
        self.state[0] = z
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53

    def below(self, bound: int) -> int:
        """An integer in [0, bound)."""
        return int(self.uniform() * bound)

    @kernel
    def weighted(self, cumulative: Vector) -> int:
        """An index drawn from the distribution with these partial sums, by bisection."""
        target = self.uniform()
        low = 0
        width = len(cumulative)
        while width > 1:
            half = width // 2
            low += half * (cumulative[low + half - 1] <= target)
            width -= half
        return low

    @kernel
    def shuffle(self, order: Indices, count: int) -> None:
        """Bring a uniform sample without replacement to the front (`count` steps of Fisher–Yates)."""
        for p in range(count):
            q = p + self.below(len(order) - p)
            order[p], order[q] = order[q], order[p]


def partial_sums(mass: Vector) -> Vector:
    """For `Random.weighted`, to draw in proportion to `mass`."""
    sums = np.cumsum(mass)
    return sums / (sums[-1] or 1.0)
