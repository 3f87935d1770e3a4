"""The answer to a feasibility problem, with its evidence in words."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.machine_code import without_compiling
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.methods.run import Status
from sbbp_cli.problems.evidence import Evidence, reach
from sbbp_cli.problems.norms import reciprocal
from sbbp_cli.problems.problem import Problem
from sbbp_cli.problems.proximity import Proximity, normalised, unscaled
from sbbp_cli.solving.findings import Consistency, Options, ProgressCallback, Stage
from sbbp_cli.solving.quick_newton import is_affordable
from sbbp_cli.solving.search import SMALL_MATRIX, Search

LISTED = 5  # most violated constraints
EXTREME = 1e120
SAMPLED_ROWS = 200
WELL_SCALED = 1e3  # columns whose lengths lie within this factor of one are left as they are
TINY = 200  # matrix entries; up to here SBBP goes first, as it takes only milliseconds even in plain Python
MOST_IN_PYTHON = 500_000  # matrix entries, some 0.3 s of plain Python; the search then starts again, compiled
STEP_IN_PYTHON = 200  # an iteration costs as much as so many further entries
COMPILING = 3.0  # seconds; Newton's method goes first where it takes less than compiling SBBP would
USUAL_NEWTON_STEPS = 10  # on inequalities
MINIMISED = {
    "rows": "The violation is that of the rows scaled to length one; for the residuals as given, as in ordinary least "
    'squares, use --distance raw (in Python: distance="raw").',
    "raw": "The violation is that of the residuals as given, so long rows count for more; to scale each row to length "
    'one, use --distance rows (in Python: distance="rows").',
}

# The time of each solve in this process that did without compiled code.
_seconds_in_python: list[float] = []
_seconds_in_newton: list[float] = []


@dataclass(frozen=True)
class Solution:
    """What `solve` and `solve_split` have found.

    Attributes
    ----------
    x : numpy.ndarray
        A solution, or the point of least violation, or the best point so far.
    verdict : str
        ``"consistent"``, ``"inconsistent"`` or ``"undecided"``.
    status : str
        ``"converged"`` if all that was asked for was found, and else ``"max_iterations"`` or ``"diverged"``.
    message : str
        The verdict's evidence in words.
    violation : float
        Half the sum of the squared distances from x to the constraints.
    psi : float
        ψ(x).
    radius : float or None
        For an inconsistent system: no solution lies this close to x.
    most_violated : list of (str, float)
        The names and distances of up to five constraints.
    iterations : int
        The steps of all stages together.
    seconds : float
        Their time, without reading and compiling.
    history : dict of numpy.ndarray
        ``iterations``, ``rows``, ``seconds`` and ``violation`` at each test.
    stage : str or None
        The method that reached the verdict, such as ``"sbbp"`` or ``"newton"``.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> solution = sbbp.solve(A_ub=[[1], [-1]], b_ub=[0, -2])
    >>> solution.success, round(solution.violation, 6)
    (True, 1.0)
    """

    x: Vector = field(repr=False)
    verdict: Consistency
    status: Status  # "converged" if the verdict, and the bilevel solution if asked for, were reached
    message: str
    violation: float  # ½ Σ dist(x, C_i)²
    psi: float
    radius: float | None  # if inconsistent: no solution lies this close to x
    most_violated: list[tuple[str, float]]  # names and distances
    iterations: int
    seconds: float
    history: dict[str, Vector] = field(repr=False)  # iterations, rows, seconds and violation at each test
    stage: Stage | None = None  # the one that reached the verdict

    @property
    def success(self) -> bool:
        """Whether the verdict was reached, and with `bilevel` also the minimiser of ψ."""
        return self.status == "converged"


@dataclass(frozen=True)
class Question:
    """A system to solve, and how to name and measure its constraints."""

    problem: Problem
    name: Callable[[int], str]  # of a constraint
    impossible: Sequence[str] = ()  # zero rows that were left out although no x satisfies them
    unscaled: bool = False  # measure blocks by dist(A_i x, Q_i), without normalising them

    @property
    def proximity(self) -> Proximity:
        return unscaled(self.problem) if self.unscaled else normalised(self.problem)


class _TooSlow(Exception):
    """Ends a solve in plain Python that has done so much work that compiling pays."""


def answer(
    question: Question, options: Options, overrides: Mapping[str, Any], report: ProgressCallback | None = None
) -> Solution:
    """Solve, and say which distance was minimised if that matters."""
    has_a_choice = not question.unscaled
    if options.distance == "raw":
        question = replace(question, unscaled=True)
    solution = _without_needless_compiling(question, options, overrides, report)
    if has_a_choice and solution.verdict == "inconsistent" and _rows_differ_in_length(question.problem):
        return replace(solution, message=f"{solution.message} {MINIMISED[options.distance]}")
    return solution


def _rows_differ_in_length(problem: Problem) -> bool:
    return bool(problem.block_norms2.max() > (1 + 1e-6) * problem.block_norms2.min())


def _without_needless_compiling(
    question: Question, options: Options, overrides: Mapping[str, Any], report: ProgressCallback | None
) -> Solution:
    """Solve without compiled code where that is quick, since compiling SBBP takes seconds.

    A small problem runs as plain Python, and all but a tiny one go to Newton's method first. Neither choice depends
    on the clock or on what has been compiled before, so one input gives one x.
    """
    problem = question.problem
    newton_first = problem.matrix.size > TINY and _suits_newton_alone(problem, options, overrides)
    if problem.matrix.size > SMALL_MATRIX:
        return _in_any_units(question, options, overrides, report, newton_first)

    def watch(stage: str, progress: Progress, violation: float) -> None:
        if report:
            report(stage, progress, violation)
        entries = progress.rows * problem.matrix.size / problem.total_rows
        if entries + STEP_IN_PYTHON * progress.iterations > MOST_IN_PYTHON:
            raise _TooSlow

    with suppress(_TooSlow), without_compiling():
        return _in_any_units(question, options, overrides, watch, newton_first)
    return _in_any_units(question, options, overrides, report, newton_first)


def _suits_newton_alone(problem: Problem, options: Options, overrides: Mapping[str, Any]) -> bool:
    """Whether any point of least violation will do, and Newton's method would find one sooner than SBBP compiles."""
    if options.lam or options.bilevel or overrides:
        return False
    steps = 1 if problem.equalities_only else USUAL_NEWTON_STEPS
    return is_affordable(problem, COMPILING / steps)


def _in_any_units(
    question: Question,
    options: Options,
    overrides: Mapping[str, Any],
    report: ProgressCallback | None,
    newton_first: bool = False,
) -> Solution:
    """Whether there is a solution does not depend on the units of x, but tolerances and radii do.

    So the verdict on a badly scaled matrix comes from one with equal columns. ψ and the violation keep the given units.
    """
    problem = question.problem
    units = None if overrides else _units(problem)
    if units is None:
        return _search(question, options, overrides, report, newton_first)
    matrix = problem.matrix * units
    equalised = Problem(matrix, problem.lower, problem.upper, block_rows=problem.heights, radius=problem.radius)
    first = _search(
        replace(question, problem=equalised),
        options.model_copy(update={"lam": 0.0, "bilevel": False}),
        {},
        report,
        newton_first,
    )
    point = Evidence(question.proximity, units * first.x)
    seeks_psi = bool(options.lam or options.bilevel)
    if first.verdict == "consistent" and not seeks_psi and point.feasible(options.tolerance):
        return replace(first, **_of_point(question, point, options.lam, False))
    left = max(options.max_seconds - first.seconds, 1e-3)
    second = _search(question, options.model_copy(update={"max_seconds": left}), overrides, report, newton_first)
    if first.verdict == "undecided" or (second.success and second.verdict == first.verdict):
        return second
    if first.verdict == "consistent":
        message = f"With the columns scaled to one length: {first.message}"
        if seeks_psi:
            message += " Minimising ψ did not finish."
        status = "max_iterations" if options.bilevel else first.status
        return replace(first, status=status, message=message, **_of_point(question, point, options.lam, False))
    best = min(point, Evidence(point.proximity, second.x), key=lambda each: each.violation)
    radius = max((first.radius or 0.0) * units.min() - float(np.linalg.norm(best.x - point.x)), 0.0)
    message = (
        f"With the columns scaled to one length, no solution lies within {first.radius:.3g} of the best point. In the "
        "given units, x has the least violation that was found, which may not be the least."
    )
    return replace(first, radius=radius, message=message, **_of_point(question, best, options.lam, True))


def _units(problem: Problem) -> Vector | None:
    """Units of x in which all columns have one length; None if the given ones will do.

    Rows with a single entry, which are bounds, do not count towards a length.
    """
    if _is_plainly_well_scaled(problem):
        return None
    with np.errstate(all="ignore"):
        squares = problem.matrix * problem.matrix
        lengths = np.sqrt(1.0 * (np.sum(problem.matrix != 0, axis=1) > 1) @ squares)
        lengths = np.where(lengths > 0, lengths, np.sqrt(squares.sum(axis=0)))
    used = lengths[lengths > 0]
    if not (
        len(used) and np.isfinite(used).all()
    ) or 1 / WELL_SCALED <= used.min() <= used.max() <= WELL_SCALED * math.sqrt(problem.total_rows):
        return None
    units = 1 / np.where(lengths > 0, lengths, 1.0)
    at_zero = problem.excess(np.zeros(problem.total_rows)) * reciprocal(np.sqrt(squares @ units**2))
    return units * min(np.abs(at_zero).max() or 1.0, 1.0)  # a verdict is surest for data of size one or more


def _is_plainly_well_scaled(problem: Problem) -> bool:
    """Whether a few rows of a dense matrix show that no column is too short, and its norm that none is too long."""
    matrix = problem.matrix
    if not isinstance(matrix, np.ndarray) or not problem.single_rows:
        return False
    sample = matrix[:: len(matrix) // SAMPLED_ROWS + 1]
    sample = sample[np.count_nonzero(sample, axis=1) > 1]
    is_long_enough = np.linalg.norm(sample, axis=0).min() >= 1 / WELL_SCALED
    return bool(is_long_enough and problem.block_norms2.sum() <= WELL_SCALED**2 * problem.total_rows)


def _of_point(question: Question, point: Evidence, lam: float, lists_worst: bool) -> dict[str, Any]:
    """The fields of a Solution that describe its x."""
    distances = point.distances
    worst = np.flatnonzero(distances >= np.sort(distances)[-LISTED:][0]) if lists_worst else np.zeros(0, int)
    worst = worst[np.argsort(-distances[worst], kind="stable")[:LISTED]]
    return {
        "x": point.x.copy(),
        "violation": point.violation,
        "psi": float(lam * np.abs(point.x).sum() + 0.5 * point.x @ point.x),
        "most_violated": [
            (question.name(i), float(distances[i])) for i in worst.tolist() if distances[i] > 1e-9 * distances.max()
        ],
    }


def _search(
    question: Question,
    options: Options,
    overrides: Mapping[str, Any],
    report: ProgressCallback | None,
    newton_first: bool,
) -> Solution:
    """Run the stages on the question as it is."""
    problem = question.problem
    search = Search(question.proximity, options, report)
    try:
        with np.errstate(all="ignore"):  # a point that overflows passes no test
            _require_range(reach(problem))
            search.solve(overrides, newton_first)
            message = _message(search)
    finally:
        problem.forget()

    found = search.found
    progress = search.budget.progress
    impossible = question.impossible
    if impossible:
        message = f"No x satisfies the zero row '{impossible[0]}', so there is no solution. For the rest: {message}"
    history = np.array(search.budget.history, dtype=np.float64).reshape(-1, 4).T
    return Solution(
        verdict="inconsistent" if impossible else found.verdict,
        status=search.status,
        message=message,
        radius=np.inf if impossible else found.radius,
        iterations=progress.iterations,
        seconds=progress.seconds,
        history=dict(zip(("iterations", "rows", "seconds", "violation"), history, strict=True)),
        stage="zero_row" if impossible else found.stage,
        **_of_point(question, found.best, options.lam, found.verdict != "consistent"),
    )


def _require_range(size: float) -> None:
    if size and not 1 / EXTREME <= size <= EXTREME:
        raise InputError(
            f"the right-hand side asks for an x of size {size:.3g}, outside {1 / EXTREME:g} to {EXTREME:g}, where "
            "squares overflow or vanish; rescale it and the bounds"
        )


def _message(search: Search) -> str:
    """The verdict and its evidence, in words."""
    options = search.options
    found = search.found
    best = search.found.best
    if found.verdict == "consistent":
        text = f"Every constraint holds to the tolerance {options.tolerance:g}, relative to 1 + its size."
    elif found.verdict == "inconsistent":
        ending = "and x has the least violation" if found.least else "but finding the least violation did not finish"
        text = f"No solution lies within {found.radius:.3g} of x (‖x‖ = {np.linalg.norm(best.x):.3g}), {ending}."
    elif search.status == "diverged":
        text = "The chosen method diverged; x is the best point that it reached."
    elif best.least:
        text = (
            f"A constraint is missed by {best.distances.max():.2g}: above the tolerance, but too little to prove that "
            "there is no solution. If the data is rounded, raise the tolerance."
        )
    elif best.stationary:
        text = "The search did not finish: rounding hides some constraints' pull on x. Rescale the unknowns or blocks."
    else:
        text = "The search did not finish within its budget; x is the best point so far."
    if search.minimises_psi:
        return f"{text} Among such points x minimises ψ, to a relative duality gap of {options.tolerance:g}."
    if found.complete and search.seeks_psi:
        return f"{text} Minimising ψ did not finish: the duality gap was not reached, so x is not ψ's minimiser."
    return text
