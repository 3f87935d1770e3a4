"""`read`, `solve` and `solve_split`: a file or arrays in, a verdict and a point out."""

import os
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.files.reading import read_system
from sbbp_cli.problems.files.system import Column, LinearSystem, NamedProblem, paired, stacked_systems, with_rhs
from sbbp_cli.problems.inputs import (
    axis_labels,
    checked_matrices,
    checked_matrix,
    checked_pairs,
    checked_side,
    checked_vector,
    entry_labels,
    is_empty,
)
from sbbp_cli.problems.problem import Problem
from sbbp_cli.solving.findings import Options
from sbbp_cli.solving.solution import Question, Solution, answer


def read(
    path: str | os.PathLike[str], rhs: str | os.PathLike[str] | None = None, *, bare: bool = False, **options: Any
) -> NamedProblem:
    """The system in a file as a Problem. Its `contents` say what was read.

    The `options` are those of `sbbp solve`: sense, variable, header, index, columns, totals, decimal, ignore_bounds
    and intercept. Zero rows are dropped, and each unknown that has bounds adds a row. With `bare`, or from a file
    without a right-hand side, the Problem holds the stored matrix alone, and `solve` refuses it.
    """
    for name, value in (("path", path), ("rhs", "" if rhs is None else rhs)):
        if not isinstance(value, str | os.PathLike):
            raise InputError(f"{name}: is a {type(value).__name__}; give a file's path, or pass arrays to solve")
    if bare and (rhs is not None or options.get("sense")):
        raise InputError("bare: asks for the matrix alone; remove it, or rhs and sense")
    system = read_system(Path(path).expanduser(), Path(rhs).expanduser() if rhs else None, bare, **options)
    return NamedProblem(system, str(path))


def solve(
    problem: Problem | None = None,
    *,
    A_ub: Matrix = None,
    b_ub: ArrayLike | None = None,
    A_eq: Matrix = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = None,
    lam: float = 0.0,
    bilevel: bool = False,
    method: Mapping[str, Any] | None = None,
    distance: Literal["rows", "raw"] = "rows",
    **options: float,
) -> Solution:
    """Find x with A_ub x ≤ b_ub, A_eq x = b_eq and the bounds, or else the x that violates them least.

    A `problem`, such as `read` returns, takes the place of all five. Its blocks are measured as in `solve_split`.
    The matrices are arrays, SciPy sparse or DataFrames, whose labels are matched. `bounds` is one (lower, upper)
    pair, one for each variable, or a scipy.optimize.Bounds; None or NaN leaves a side open, and unlike in linprog
    variables are free by default.
    ψ(x) = lam·‖x‖₁ + ½‖x‖² steers the search, and with `bilevel` x is its exact minimiser.
    `method` may set stepsize, sampling, tau and update. `options` are tolerance, max_passes, max_seconds and seed.
    """
    checked = validate(Options, {"lam": lam, "bilevel": bilevel, "distance": distance, **options})
    arrays = (A_ub, b_ub, A_eq, b_eq, bounds)
    if problem is not None and any(each is not None for each in arrays):
        raise InputError("solve: a Problem holds all its constraints; give it, or the arrays and bounds by keyword")
    return answer(question_of(linear_problem(*arrays) if problem is None else problem), checked, method or {})


def solve_split(
    blocks: Sequence[Matrix],
    sets: Sequence[Mapping[str, ArrayLike]],
    *,
    lam: float = 0.0,
    bilevel: bool = False,
    method: Mapping[str, Any] | None = None,
    **options: float,
) -> Solution:
    """Find x with blocks[i] @ x in sets[i] for every i, or else the x with the least ½ Σ dist(A_i x, Q_i)².

    A set is a ball {"center": c, "radius": r}, a box {"lower": l, "upper": u} or a point {"center": c}.
    The other arguments are those of `solve`.
    """
    checked = validate(Options, {"lam": lam, "bilevel": bilevel, **options})
    if "distance" in options:
        raise InputError("distance: solve_split always takes each block's residual as given; remove it")
    return answer(_blockwise(split_problem(blocks, sets), "blocks", "sets"), checked, method or {})


def question_of(problem: Problem) -> Question:
    if isinstance(problem, BaseProblem) and "matrix" not in problem.traits:
        raise InputError("solve: a verdict needs the entries of a matrix; for operators and functions use run_method")
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve: its positional argument is a {type(problem).__name__}; give a Problem, such as read(path) "
            "returns, or arrays by keyword, as in solve(A_eq=A, b_eq=b)"
        )
    if not isinstance(problem, NamedProblem):
        matrix = checked_matrix(problem.matrix, "the problem's matrix")
        if not problem.single_rows:
            return _blockwise(problem, "blocks", "blocks")
        problem = NamedProblem(LinearSystem(matrix, problem.lower, problem.upper), "solve")
    if problem.bare:
        raise InputError(f"{problem.where}: has no right-hand side; give one with --rhs FILE (in Python: rhs)")
    return Question(problem, problem.name, problem.impossible)


def _blockwise(problem: Problem, blocks: str, sets: str) -> Question:
    """`blocks` and `sets` are what the user calls them."""
    missed = problem.block_lengths(problem.excess(np.zeros(problem.total_rows))) > 0
    impossible = [f"{blocks}[{i}]" for i in np.flatnonzero(missed & (problem.block_norms2 == 0))]
    return Question(problem, lambda i: f"{sets}[{i}]", impossible, unscaled=True)


def linear_problem(A_ub: Matrix, b_ub: Any, A_eq: Matrix, b_eq: Any, bounds: Any) -> NamedProblem:
    given = {"A_ub": (A_ub, b_ub), "A_eq": (A_eq, b_eq)}
    given = {name: pair for name, pair in given.items() if _has_rows(name, *pair)}
    matrices, unknowns = checked_matrices({name: A for name, (A, _) in given.items()})
    parts = {}
    for matrix, (name, (A, b)) in zip(matrices, given.items(), strict=True):
        where = f"b{name[1:]}"
        column = Column(checked_vector(b, where, allow_infinite=name == "A_ub"), entry_labels(b))
        part, values = paired(LinearSystem(matrix, row_names=axis_labels(A)), column, name, where)
        parts[name] = with_rhs(part, values, "le" if name == "A_ub" else "eq", where)
    if not parts:
        widths = [np.shape(A)[1] for A in (A_ub, A_eq) if np.ndim(A) == 2 and np.shape(A)[1]]
        if not widths:
            raise InputError("there is nothing to solve; give a Problem, or A_ub and b_ub, A_eq and b_eq, or both")
        parts = {"A_eq": LinearSystem(np.zeros((1, widths[0])), np.zeros(1), np.zeros(1))}  # the bounds alone
    system = stacked_systems(parts, "solve")
    rows, n = system.matrix.shape
    inequalities = parts["A_ub"].matrix.shape[0] if "A_ub" in parts else 0
    lower, upper = _bounds(bounds, n, unknowns)

    def name_of(origin: int) -> str:
        if origin >= rows:
            return f"bounds[{origin - rows}]"
        return f"A_ub[{origin}]" if origin < inequalities else f"A_eq[{origin - inequalities}]"

    return NamedProblem(replace(system, variable_lower=lower, variable_upper=upper), "solve", name_of)


def split_problem(blocks: Sequence[Matrix], sets: Sequence[Mapping[str, Any]]) -> Problem:
    if len(blocks) != len(sets) or not len(blocks):
        raise InputError(f"there are {len(blocks)} blocks and {len(sets)} sets; give one set for each block")
    matrices, _ = checked_matrices({f"blocks[{i}]": block for i, block in enumerate(blocks)})
    sides = (_set(sets[i], matrix.shape[0], axis_labels(blocks[i]), f"sets[{i}]") for i, matrix in enumerate(matrices))
    lower, upper, radius = zip(*sides, strict=True)
    return Problem(matrices, lower, upper, block_rows=[matrix.shape[0] for matrix in matrices], radius=radius)


def _is_absent(value: Any) -> bool:
    """As in linprog, an empty argument stands for none."""
    return value is None or 0 in getattr(value, "shape", ()) or (isinstance(value, list | tuple) and not value)


def _has_rows(name: str, matrix: Matrix, b: Any) -> bool:
    if _is_absent(matrix) != _is_absent(b):
        raise InputError(f"{name} and b{name[1:]} go together, but one is missing or empty; give both")
    return not _is_absent(matrix)


def _bounds(bounds: Any, n: int, labels: list[str] | None) -> tuple[Vector | None, Vector | None]:
    if hasattr(bounds, "lb"):
        bounds = zip(*np.broadcast_arrays(*np.atleast_1d(bounds.lb, bounds.ub)), strict=True)
    pairs: Any = list(bounds) if isinstance(bounds, Iterator | ValuesView) else bounds
    return (None, None) if _is_absent(pairs) else checked_pairs(pairs, n, "bounds", labels)


def _set(keys: Mapping[str, Any], rows: int, labels: list[str] | None, where: str) -> tuple[Vector, Vector, float]:
    def side(key: str, open_end: float) -> Vector:
        return checked_side(keys.get(key), rows, open_end, f"{where} {key}", labels)

    names = set(keys) if isinstance(keys, Mapping) else set()
    if "center" in names and names <= {"center", "radius"}:
        center = side("center", np.nan)
        radius = float(checked_side(keys.get("radius", 0.0), 1, np.nan, f"{where} radius")[0])
        if radius < 0:
            raise InputError(f"{where} has a negative radius; give one of at least 0")
        return center, center, radius
    if not names or not names <= {"lower", "upper"}:
        raise InputError(
            f"{where} should be a mapping with center and radius, with center alone, or with lower and upper"
        )
    lower, upper = side("lower", -np.inf), side("upper", np.inf)
    if is_empty(lower, upper).any():
        raise InputError(f"{where} is an empty box; every upper limit should be at least the lower one")
    return lower, upper, 0.0
