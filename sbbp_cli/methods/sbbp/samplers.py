"""Samplers. `draw` writes the batch J to the front of `batch.blocks` and returns its size."""

import itertools
import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Indices, Vector, cell
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.vectors import partial_sums
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, Positive
from sbbp_cli.methods.sbbp.step import Setting
from sbbp_cli.problems.constraints import Batch, Constraints

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
FIRST_DRAWS = 4  # of a growing batch; a stepsize learns its scale from them
SMALL = 1 / 8  # of the constraints
FEWEST_RUNS = 64  # in the first batch
LONGEST_RUN = 64


@kernel
def _take(order: Indices, first: int, last: int, blocks: Indices) -> int:
    for p in range(last - first):
        blocks[p] = order[first + p]
    return last - first


@kernel
def _take_group(order: Indices, group: int, groups: int, blocks: Indices) -> int:
    """One of ⌈m/τ⌉ groups whose sizes differ by at most one, so that none is left out and none is tiny."""
    return _take(order, group * len(order) // groups, (group + 1) * len(order) // groups, blocks)


@register("sampling", "uniform", traits="distinct")
@lean
class Uniform(NamedTuple):
    """τ constraints, uniformly and without replacement."""

    tau: int
    order: Indices

    @classmethod
    def create(cls, setting: Setting) -> "Uniform":
        return cls(setting.tau, np.arange(setting.m))

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        if self.tau < len(self.order):
            batch.random.shuffle(self.order, self.tau)
        return _take(self.order, 0, self.tau, batch.blocks)


@register("sampling", "partition", traits="distinct")
@lean
class Partition(NamedTuple):
    """A random group of one fixed random partition into groups of about τ; `by_norm`, in proportion to Σ‖A_i‖²."""

    groups: int
    order: Indices
    cumulative: Vector  # empty for uniform draws

    @classmethod
    def create(cls, setting: Setting, by_norm: bool = False) -> "Partition":
        groups = math.ceil(setting.m / setting.tau)
        order = setting.rng.permutation(setting.m)
        if not by_norm:
            return cls(groups, order, np.zeros(0))
        setting.require("sampling", problem="lipschitz")
        mass = np.add.reduceat(setting.proximity.problem.block_norms2[order], np.arange(groups) * setting.m // groups)
        return cls(groups, order, partial_sums(mass))

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        group = batch.random.weighted(self.cumulative) if len(self.cumulative) else batch.random.below(self.groups)
        return _take_group(self.order, group, self.groups, batch.blocks)


@register("sampling", "weighted")
@lean
class Weighted(NamedTuple):
    """τ independent draws from the given `probabilities` P(i), one for each constraint, up to a factor."""

    tau: int
    probabilities: Vector
    cumulative: Vector

    @classmethod
    def create(cls, setting: Setting, probabilities: list[Positive]) -> "Weighted":
        if len(probabilities) != setting.m:
            reason = f"has {len(probabilities)} entries; give one for each of the {setting.m} constraints"
            raise ParameterError("probabilities", reason)
        return cls.proportional(setting.tau, np.array(probabilities))

    @classmethod
    def proportional(cls, tau: int, mass: Vector) -> "Weighted":
        cumulative = np.cumsum(mass)
        return cls(tau, mass / cumulative[-1], cumulative / cumulative[-1])

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        for p in range(self.tau):
            batch.blocks[p] = batch.random.weighted(self.cumulative)
        return self.tau


@register("sampling", "row_norms", needs={"problem": "lipschitz"}, traits="ours")
def row_norms(setting: Setting) -> Weighted:
    """τ independent draws with P(i) proportional to ‖A_i‖², as in randomized Kaczmarz."""
    return Weighted.proportional(setting.tau, setting.proximity.problem.block_norms2)


@register("sampling", "cyclic", traits="distinct ours")
@lean
class Cyclic(NamedTuple):
    """Groups of about τ consecutive constraints, in turn."""

    groups: int
    order: Indices
    turn: Indices
    reshuffles: bool

    @classmethod
    def create(cls, setting: Setting) -> "Cyclic":
        return cls(math.ceil(setting.m / setting.tau), np.arange(setting.m), np.zeros(1, np.int64), False)

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        group = self.turn[0]
        if self.reshuffles and group == 0:
            batch.random.shuffle(self.order, len(self.order))
        self.turn[0] = (group + 1) % self.groups
        return _take_group(self.order, group, self.groups, batch.blocks)


@register("sampling", "reshuffle", traits="distinct uniform ours")
def reshuffle(setting: Setting) -> Cyclic:
    """Epochs: every constraint once, in groups of about τ, in a new random order each time."""
    return Cyclic.create(setting)._replace(reshuffles=True)


@register("sampling", "growing", traits="nested ours")
@lean
class Growing(NamedTuple):
    """Nested batches that start at τ and grow by `factor`, until they hold all constraints.

    The first batch is drawn four times, and later ones twice while they are small. Constraints join in runs of
    neighbours, which are quick to read. The runs are 1/φ of the list apart, for the golden ratio φ, so that every batch
    is spread evenly even over sorted rows.
    """

    m: int
    factor: float
    run: int  # its length
    order: Indices  # the first constraint of each run, in the order in which they join
    size: Vector  # (1,) before rounding
    draws_left: Indices  # (1,) of that size

    @classmethod
    def create(cls, setting: Setting, factor: Annotated[float, Field(gt=1)] = 4.0) -> "Growing":
        run = min(max(setting.tau // FEWEST_RUNS, 1), LONGEST_RUN)
        runs = math.ceil(setting.m / run)
        stride = next(each for each in itertools.count(round(runs / GOLDEN_RATIO)) if math.gcd(each, runs) == 1)
        order = run * ((setting.rng.integers(runs) + stride * np.arange(runs)) % runs)
        return cls(setting.m, factor, run, order, cell(setting.tau), np.array([FIRST_DRAWS]))

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        return self.fill(batch.blocks)

    @kernel
    def fill(self, blocks: Indices) -> int:
        """Write the next batch to the front of `blocks`, and return its size."""
        if self.draws_left[0] == 0:
            self.size[0] = min(self.factor * self.size[0], self.m)
            self.draws_left[0] = 2 if self.size[0] <= SMALL * self.m else 1
        self.draws_left[0] -= 1
        size = math.ceil(self.size[0])
        filled = 0
        for p in range(len(self.order)):
            first = self.order[p] if size < self.m else p * self.run  # all are read fastest in their own order
            length = min(self.run, self.m - first, size - filled)
            for q in range(length):
                blocks[filled + q] = first + q
            filled += length
            if filled == size:
                break
        return size


@register("sampling", "greedy", traits="ours")
@lean
class Ranked(NamedTuple):
    """The τ most violated of a uniform sample of `factor`·τ. Every scanned row counts as visited."""

    tau: int
    order: Indices
    scanned: Indices
    violation: Vector  # one for each scanned constraint
    left_out: int  # the batch is drawn from all but this many most violated; negative to take the most violated

    @classmethod
    def create(cls, setting: Setting, factor: Annotated[float, Field(ge=1)] = 4.0) -> "Ranked":
        count = round(min(factor * setting.tau, setting.m))
        return cls(setting.tau, np.arange(setting.m), np.zeros(count, np.int64), np.zeros(count), -1)

    def draw(self, batch: Batch, constraints: Constraints, x: Vector) -> int:
        count = len(self.scanned)
        batch.random.shuffle(self.order, count)
        _take(self.order, 0, count, self.scanned)
        constraints.violations(batch, self.scanned, x, self.violation)
        _largest_first(self.violation, self.scanned, self.tau if self.left_out < 0 else self.left_out + 1)
        if self.left_out >= 0:
            batch.random.shuffle(self.scanned[self.left_out :], self.tau)
        first = max(self.left_out, 0)
        for p in range(first, first + self.tau):  # the gradient counts the chosen ones
            batch.visited[0] -= constraints.starts[self.scanned[p] + 1] - constraints.starts[self.scanned[p]]
        return _take(self.scanned, first, first + self.tau, batch.blocks)


@register("sampling", "quantile", traits="discarding ours")
def quantile(setting: Setting, q: Annotated[float, Field(gt=0, le=1)] = 0.7, sample: Count | None = None) -> Ranked:
    """τ uniform draws from the share q least violated of all constraints, or of a `sample`; all count as visited."""
    count = min(sample or setting.m, setting.m)
    kept = max(math.floor(q * count + 1e-9), 1)
    return Ranked(
        min(setting.tau, kept), np.arange(setting.m), np.zeros(count, np.int64), np.zeros(count), count - kept
    )


@kernel
def _largest_first(keys: Vector, items: Indices, count: int) -> None:
    """Quickselect in place; NumPy's partition would allocate."""
    low, high = 0, len(keys) - 1
    while low < high:
        pivot = keys[count - 1]
        left = low
        right = high
        while left <= right:
            while keys[left] > pivot:
                left += 1
            while keys[right] < pivot:
                right -= 1
            if left <= right:
                keys[left], keys[right] = keys[right], keys[left]
                items[left], items[right] = items[right], items[left]
                left, right = left + 1, right - 1
        if right < count - 1:
            low = left
        if left > count - 1:
            high = right
