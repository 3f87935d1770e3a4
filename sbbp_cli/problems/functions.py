"""Problems whose constraints are the user's own functions."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sbbp_cli.base.errors import InputError, defined_at
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.inputs import as_real, checked_side

PROBED = 4  # constraints that `check` tries
DISAGREEMENT = 1e-3  # between a derivative and its difference quotient, relative to the gradient's norm


class _Called(BaseProblem):
    """A problem that is known only through calls of a user's function of (i, x)."""

    def __init__(
        self, function: Callable[..., Any], m: int, n: int, solution: ArrayLike | None, consistent: bool | None
    ) -> None:
        if not (callable(function) and all(isinstance(size, int | np.integer) and size > 0 for size in (m, n))):
            raise InputError(f"{type(self).__name__} takes a function of (i, x), then m and n as positive integers")
        super().__init__(np.arange(m + 1), int(n), solution, consistent)
        self._function = function

    def _wrong(self, i: int, what: str) -> InputError:
        return InputError(f"{defined_at(self._function)}: for i = {i}, {what}")

    def _vector(self, i: int, values: Any, name: str) -> Vector:
        if np.shape(values) != (self.n,):
            raise self._wrong(i, f"{name} has shape {np.shape(values)}; return an array of shape ({self.n},)")
        return as_real(values, name)

    def _probes(self) -> Iterator[tuple[int, Vector]]:
        """Near and far points, since a term is zero inside its set, and positive ones for a function such as log."""
        rng = np.random.default_rng(0)
        for i in np.unique(np.linspace(0, self.m - 1, PROBED).astype(int)).tolist():
            x = rng.standard_normal(self.n)
            yield from ((i, point) for point in (x, -10 * x, np.abs(x)))

    def check(self, allow_unsound: bool = False) -> None:
        for i, x in self._probes():
            try:
                with np.errstate(all="ignore"), suppress(ArithmeticError):
                    self._check_at(i, x)
            except InputError:
                raise
            except ValueError:  # x may be outside the function's domain; any other cause comes up again in the run
                continue

    def _check_at(self, i: int, x: Vector) -> None:
        self.term(i, x)


class Functions(_Called):
    """Smooth convex functions f_i ≥ 0, which are all to be made zero, or else whose sum is to be minimised.

    Write an inequality g(x) ≤ 0 as f(x) = ½max(g(x), 0)².

    Parameters
    ----------
    evaluate : callable
        ``evaluate(i, x)`` returns f_i(x) and its gradient, for i from 0 to m − 1.
    m, n : int
        The numbers of functions and of unknowns.
    lipschitz : float or array_like, optional
        The Lipschitz constant of all gradients, or of each. Without it, the stepsizes that need it are refused.
    solution : array_like, optional
        The point that errors are measured against.
    consistent : bool, optional
        Whether all constraints can be met at once, if that is known.

    Raises
    ------
    InputError
        At the start of a run, if a gradient disagrees with its function.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> def evaluate(i, x):  # x[i] should be i
    ...     return 0.5 * (x[i] - i) ** 2, (x[i] - i) * np.eye(3)[i]
    >>> problem = sbbp.Functions(evaluate, m=3, n=3, lipschitz=1)
    >>> sbbp.run_method(problem).x.round(6).tolist()
    [0.0, 1.0, 2.0]
    """

    def __init__(
        self,
        evaluate: Callable[[int, Vector], tuple[float, ArrayLike]],
        m: int,
        n: int,
        lipschitz: ArrayLike | None = None,
        solution: ArrayLike | None = None,
        consistent: bool | None = None,
    ) -> None:
        super().__init__(evaluate, m, n, solution, consistent)
        self.block_norms2 = np.full(m, np.nan) if lipschitz is None else checked_side(lipschitz, m, np.nan, "lipschitz")
        if (self.block_norms2 <= 0).any():
            raise InputError("lipschitz should be positive and finite; correct it, or leave it out")

    @property
    def traits(self) -> set[str]:
        return set() if np.isnan(self.block_norms2[0]) else {"lipschitz"}

    def term(self, i: int, x: Vector) -> tuple[float, Vector]:
        answer = self._function(i, x.copy())
        if not (isinstance(answer, tuple | list) and len(answer) == 2 and np.size(answer[0]) == 1):
            raise self._wrong(i, "the result is not a number and an array; return f_i(x) and its gradient")
        value = float(np.asarray(answer[0]).item())
        if value < -1e-9:
            raise self._wrong(i, f"f_i(x) is {value:.3g}; it should be at least 0, so for g ≤ 0 return ½max(g, 0)²")
        return max(value, 0.0), self._vector(i, answer[1], "the gradient")

    def _check_at(self, i: int, x: Vector) -> None:
        value, gradient = self.term(i, x)
        length = np.linalg.norm(gradient)
        noise = np.random.default_rng(i).standard_normal(self.n)
        gradient = gradient.copy()  # the function may fill one buffer again and again
        direction = gradient / (length or 1.0) + 0.5 * noise / np.linalg.norm(noise)
        slope = gradient @ direction
        for h in (1e-2, 1e-4, 1e-6):
            quotient = (self.term(i, x + h * direction)[0] - self.term(i, x - h * direction)[0]) / (2 * h)
            if not abs(quotient - slope) > DISAGREEMENT * length + 1e-13 * value / h:
                return
        raise self._wrong(
            i,
            f"the gradient disagrees with the function: along one direction it gives the slope {slope:.4g}, and "
            f"differences give {quotient:.4g}; correct one of them",
        )


class Projections(_Called):
    """Convex sets that are given by their projections T_i. The method works on f_i(x) = ½‖x − T_i(x)‖².

    Parameters
    ----------
    project : callable
        ``project(i, x)`` returns the projection of x onto set i, for i from 0 to m − 1. Any cutter will do too.
    m, n : int
        The numbers of sets and of unknowns.
    solution : array_like, optional
        The point that errors are measured against.
    consistent : bool, optional
        Whether all constraints can be met at once, if that is known.

    Raises
    ------
    InputError
        At the start of a run, if ``project`` returns the wrong shape.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> def project(i, x):  # onto the box [i + 1, 5]²
    ...     return np.clip(x, i + 1, 5)
    >>> sbbp.run_method(sbbp.Projections(project, m=2, n=2)).x.round(6).tolist()
    [2.0, 2.0]
    """

    def __init__(
        self,
        project: Callable[[int, Vector], ArrayLike],
        m: int,
        n: int,
        solution: ArrayLike | None = None,
        consistent: bool | None = None,
    ) -> None:
        super().__init__(project, m, n, solution, consistent)
        self.block_norms2 = np.ones(self.m)

    @property
    def traits(self) -> set[str]:
        return {"lipschitz", "squared", "distance"}

    def term(self, i: int, x: Vector) -> tuple[float, Vector]:
        away = x - self._vector(i, self._function(i, x.copy()), "T_i(x)")
        return 0.5 * float(away @ away), away
