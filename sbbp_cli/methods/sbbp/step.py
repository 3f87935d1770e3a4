"""What a part is told: once when it is created (Setting), and at each iteration (Step)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.vectors import DenseVector, Gradient
from sbbp_cli.base.registry import Choice
from sbbp_cli.methods.sbbp.duality import Mirror, mirror_step
from sbbp_cli.methods.sbbp.projection import projection_length
from sbbp_cli.methods.sbbp.traits import require
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.constraints import Batch
from sbbp_cli.problems.proximity import Proximity


@dataclass
class Setting:
    """What a part may know when it is made. sbbp passes it to a constructor whose first argument is ``setting``.

    Attributes
    ----------
    m, n : int
        The numbers of constraints and of unknowns.
    tau : int
        The block size τ.
    lipschitz : numpy.ndarray
        The Lipschitz constant L_i of each gradient.
    start : numpy.ndarray
        The starting point x₀.
    rng : numpy.random.Generator
        The part's source of random numbers, which is seeded for the trial.
    problem : Problem, Functions or Projections
        The constraints, read-only. sbbp cannot count the rows that a part reads there, and the report says so.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> rng = np.random.default_rng(0)
    >>> A, x = rng.standard_normal((100, 10)), rng.standard_normal(10)
    >>> problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
    >>> @sbbp.register("stepsize", "by_block_size")
    ... class ByBlockSize:
    ...     def __init__(self, setting):
    ...         self.t = setting.tau / 2
    ...     def next(self, step):
    ...         return self.t
    >>> result = sbbp.run_method(problem, stepsize="by_block_size", tau=4, metrics=["stepsize"])
    >>> float(result.history["stepsize"][1])
    2.0
    """

    proximity: Proximity
    tau: int
    seed: int
    choices: dict[str, Choice] = field(default_factory=dict)  # by family
    traits: dict[str, set[str]] = field(default_factory=dict)  # by key of the method
    advice: list[Conflict] = field(default_factory=list)  # what will run, but without a guarantee
    problem_was_read: bool = False  # by a part, which may then read rows that sbbp does not count
    start: Vector = field(default_factory=lambda: np.zeros(0))  # x_0, once ψ exists

    @property
    def problem(self) -> BaseProblem:
        """The constraints that the method works on, read-only."""
        self.problem_was_read = True
        return self.proximity.problem.read_only_copy()

    @property
    def m(self) -> int:
        """The number of constraints."""
        return self.proximity.problem.m

    @property
    def n(self) -> int:
        return self.proximity.problem.n

    @property
    def lipschitz(self) -> Vector:
        """L_i, shape (m,)."""
        return self.proximity.lipschitz

    @property
    def ends_with_all(self) -> bool:
        """Whether the batch holds each constraint once, from the start or after growing."""
        sampling = self.traits["sampling"]
        return "nested" in sampling or ("distinct" in sampling and self.tau == self.m)

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def require(self, who: str, **needs: str) -> None:
        require(who, needs, self.traits, self.choices)

    def doubt_if_inconsistent(self, key: str, cause: str, fix: str) -> None:
        if self.proximity.problem.consistent is False and "discarding" not in self.traits["sampling"]:
            self.advice.append(Conflict(key, cause, fix))


class Preparation(NamedTuple):
    """Another method that an update wants run first, within the same budget."""

    method: dict[str, Any]
    result: Callable[[Proximity, Vector], Proximity | None]  # the constraints to go on with, once x is good enough


@lean
class Step(NamedTuple):
    """One iteration before its move, as a stepsize or an update sees it.

    Sums run over the batch J, whose weights w_i add up to one. The arrays are the method's own, so do not write
    to them.

    Attributes
    ----------
    k : int
        The iteration, from 0.
    size : int
        The number of constraints in the batch.
    value : float
        f_J(x) = Σ w_i f_i(x).
    gradient
        ``gradient.values`` is the array ∇f_J(x).
    norm2 : float
        ‖∇f_J(x)‖².
    mean_norm2 : float
        Σ w_i ‖∇f_i(x)‖².
    l_adapt : float
        ``norm2 / mean_norm2``.
    gap : float
        Σ w_i ‖∇f_i(x)‖²/L_i, which defines the paper's separating halfspace.
    tight_gap : float
        2f_J(x), which defines the tighter halfspace of RBP.
    lipschitz : float
        Σ w_i L_i.
    mu : float
        The modulus of strong convexity of ψ.
    x, dual : numpy.ndarray
        The iterate x and the dual point x*.
    batch
        ``batch.blocks[:size]`` are the numbers of the constraints in J, from 0. The entries after those mean
        nothing.
    constraints
        ``constraints.violations(batch, indices, x, out)`` writes √(2f_i(x)) to ``out`` for each of the
        ``indices``, and counts those rows as read.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> rng = np.random.default_rng(0)
    >>> A, x = rng.standard_normal((100, 10)), rng.standard_normal(10)
    >>> problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
    >>> batches = []
    >>> @sbbp.register("stepsize", "watching")
    ... class Watching:
    ...     def next(self, step):
    ...         batches.append(step.batch.blocks[: step.size].tolist())
    ...         return step.project(step.gap)
    >>> stop = {"max_iterations": 2}
    >>> result = sbbp.run_method(problem, stepsize="watching", sampling="cyclic", tau=2, stop=stop)
    >>> batches[-2:]
    [[0, 1], [2, 3]]
    """

    k: int
    size: int  # |J|
    norm2: float  # ‖∇f_J‖²
    l_adapt: float  # norm2/mean_norm2
    value: float  # f_J = Σ w_i f_i
    mean_norm2: float  # Σ w_i ‖∇f_i‖²
    gap: float  # Σ w_i ‖∇f_i‖²/L_i = ⟨∇f_J, x⟩ − β_k
    tight_gap: float  # the same for RBP's halfspace, Σ w_i ‖c_i‖²
    lipschitz: float  # Σ w_i L_i
    mu: float
    psi: Mirror
    x: Vector
    dual: Vector
    gradient: Gradient  # `gradient.values` is ∇f_J
    batch: Batch
    constraints: Any

    def project(self, gap: float) -> float:
        """Find the stepsize whose step lands on the hyperplane of all y with ⟨∇f_J, x − y⟩ = gap.

        Parameters
        ----------
        gap : float
            With ``step.gap`` this is the paper's exact step.

        Returns
        -------
        float
            The least such stepsize.
        """
        return projection_length(self.psi, self.dual, self.x, self.gradient, self.norm2, gap)

    def descend(self, t: float) -> None:
        """Take the step x* ← x* − t∇f_J, and set x to ∇ψ*(x*). Only an update may call this.

        Parameters
        ----------
        t : float
            The stepsize.
        """
        mirror_step(self.psi, t, self.gradient, self.dual, self.x)

    def shift_dual(self, change: Vector) -> None:
        """Add a vector to x*, and set x to ∇ψ*(x*). Only an update may call this.

        Parameters
        ----------
        change : numpy.ndarray
            The vector, of the same shape as x.

        Raises
        ------
        ValueError
            If it has another shape.
        """
        if change.shape != self.x.shape:
            raise ValueError("the update called shift_dual with another shape than (n,); pass one like step.x")
        mirror_step(self.psi, -1.0, DenseVector(change), self.dual, self.x)
