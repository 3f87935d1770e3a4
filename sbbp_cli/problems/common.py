"""What all kinds of problem share: m constraints on n unknowns, each with a term ½d_i(x)² that is zero on its set."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sbbp_cli.base.kernels.arrays import Indices, Vector, read_only, realigned
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.problems.inputs import checked_side

T = TypeVar("T")


class BaseProblem(ABC):
    """What all problems have, be they given by a matrix, by functions or by projections."""

    block_norms2: Vector  # (m,) the Lipschitz constant of each term's gradient; NaN if unknown
    clean: Vector | None = None  # the noise-free b, where residuals are measured against it
    noise: float | None = None  # the norm of the noise in b, if known
    shape: tuple[int, ...] | None = None  # of x as a picture
    is_reference = False  # `solution` was computed to be measured against, even if it violates constraints
    is_least_squares = False  # `solution` is A⁺b, which does not meet the constraints
    reference_was_chosen = False  # the user has said what errors are measured against
    hides_solution = False  # from the methods, but not from a metric
    compiled_terms: Any = None  # `term` for compiled code, as `fill(i, x, gradient)`, which returns the value
    start_was_read = False
    _start: Vector | None = None

    def __init__(self, starts: Indices, n: int, solution: ArrayLike | None, consistent: bool | None) -> None:
        self.starts = starts
        self.m = len(starts) - 1
        self.total_rows = int(starts[-1])
        self.n = n
        self.solution = None if solution is None else checked_side(solution, n, np.nan, "solution")
        self.consistent = consistent
        self._memory: dict[Hashable, Any] = {}

    @property
    def start(self) -> Vector:
        """x₀, for a solver; it may change the array."""
        self.start_was_read = True
        return np.zeros(self.n) if self._start is None else self._start.copy()

    @property
    @abstractmethod
    def traits(self) -> set[str]:
        """What parts may need of a problem; `method.traits` explains each."""

    @abstractmethod
    def term(self, i: int, x: Vector) -> tuple[float, Vector]:
        """½d_i(x)² and its gradient."""

    @abstractmethod
    def check(self, allow_unsound: bool = False) -> None:
        """Try the user's code at a few points, and raise InputError if it cannot be right."""

    def distances(self, x: Vector) -> Vector:
        """Every d_i, for one x of shape (n,) or for each of a stack of shape (count, n)."""
        points = np.array(x, np.float64, order="C", ndmin=2)
        values = np.empty((len(points), self.m))
        if self.compiled_terms and points.shape[1] == self.n:
            _fill_values(self.compiled_terms, points, values, np.empty(self.n))
        else:
            values.flat[:] = [self.term(i, point)[0] for point in points for i in range(self.m)]
        return np.sqrt(2 * values).reshape(*x.shape[:-1], self.m)

    def misfit(self, x: Vector) -> Vector:
        """‖d(x)‖, which for a matrix is dist(Ax, Q)."""
        distances = self.distances(x)
        return np.sqrt(np.vecdot(distances, distances))

    def residual(self, x: Vector) -> Vector:
        return self.misfit(x)

    def smoothness(self, factors: Vector) -> float:
        """A Lipschitz constant of the gradient of Σ factors_i · ½d_i²."""
        return float(factors @ self.block_norms2)

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Work that all methods of a trial share, and that none is therefore charged for, such as finding F̄."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    def forget(self) -> None:
        """What is remembered refers back to the problem; without it, the matrix is freed at once."""
        self._memory.clear()

    def without_norms(self) -> Self:
        """The same problem without what a method has computed of it, so that the next one pays for that too."""
        return copy.copy(self)

    def read_only_copy(self, start: Vector | None = None, judging: bool = False) -> Self:
        """What a plug-in is given: the same data, through which the original cannot be changed."""
        twin = copy.copy(self)
        twin.__dict__ = {name: read_only(value) for name, value in vars(self).items()} | {
            "_memory": {},
            "_start": start,
        }
        if self.hides_solution and not judging:
            twin.solution = None
        return twin

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Dask unpacks arrays at any byte of its messages, and NumPy sums a misaligned one in another order."""
        self.__dict__ = {name: realigned(value) for name, value in state.items()}


@kernel
def _fill_values(terms: Any, points: Vector, values: Vector, gradient: Vector) -> None:
    for p in range(len(points)):
        for i in range(values.shape[1]):
            values[p, i] = terms.fill(i, points[p], gradient)
