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
from sbbp_cli.problems.files.system import LinearSystem, NamedProblem, RightHandSide, paired, stacked_systems, with_rhs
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
    """Read a linear system from a file.

    Zero rows are dropped, and each unknown that has bounds adds a row.

    Parameters
    ----------
    path : str or path
        A Matrix Market, MATLAB, NumPy, CSV, Excel, MPS or LIBSVM file.
    rhs : str or path, optional
        A file with the right-hand side b.
    bare : bool
        Read the stored matrix alone. So does a file that has no right-hand side; `solve` refuses such a problem.
    **options
        The reading options of ``sbbp solve``: ``sense``, ``variable``, ``header``, ``index``, ``columns``,
        ``totals``, ``decimal``, ``ignore_bounds`` and ``intercept``.

    Returns
    -------
    Problem
        The system. Its attribute ``contents`` says what was read and what was left out.

    Raises
    ------
    InputError
        If the file cannot be read, or can be understood in two ways. The message names the option that helps.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> np.savez("system.npz", A=[[1, 0], [1, 1]], b=[1, 3])
    >>> sbbp.solve(sbbp.read("system.npz")).x.round(6).tolist()
    [1.0, 2.0]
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
    """Find an x that meets linear constraints, or show that there is none and find the x that violates them least.

    Parameters
    ----------
    problem : Problem, optional
        The whole system, such as `read` returns, in place of the next five arguments.
    A_ub, b_ub : array_like or sparse matrix, optional
        The inequalities ``A_ub @ x <= b_ub``. The labels of pandas objects are matched.
    A_eq, b_eq : array_like or sparse matrix, optional
        The equations ``A_eq @ x == b_eq``.
    bounds : pair, sequence of pairs or scipy.optimize.Bounds, optional
        The lower and upper bounds, for all unknowns or for each. None leaves a side open. Unlike in SciPy's
        ``linprog``, the unknowns are free by default.
    lam : float
        Ask for a sparse x, through ψ(x) = lam·‖x‖₁ + ½‖x‖².
    bilevel : bool
        Find the exact minimiser of ψ among the points of least violation. If the system is inconsistent, that
        point may violate any constraint, and also the bounds.
    method : dict, optional
        Run only this form of SBBP, with any of ``stepsize``, ``sampling``, ``tau`` and ``update``.
    distance : {"rows", "raw"}
        What is least if there is no solution. ``"rows"`` scales each row to length one. ``"raw"`` takes the
        residuals as given, so equations give ordinary least squares. Blocks of several rows are always taken as
        given.
    **options
        ``tolerance`` (1e-9), ``max_passes`` (1e6), ``max_seconds`` (600) and ``seed`` (0).

    Returns
    -------
    Solution
        The point, the verdict and its evidence.

    Raises
    ------
    InputError
        If the shapes do not fit, or an entry is not finite.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> solution = sbbp.solve(A_eq=[[1], [2]], b_eq=[0, 10], distance="raw")
    >>> solution.verdict, solution.x.round(6).tolist()
    ('inconsistent', [4.0])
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
    """Find an x whose products with several matrices lie in given sets, or else the x that misses them least.

    What is minimised is ½ Σ dist(A_i x, Q_i)².

    Parameters
    ----------
    blocks : sequence of array_like or sparse matrices
        The matrices A_i.
    sets : sequence of dict
        One set Q_i for each: a ball ``{"center": c, "radius": r}``, a box ``{"lower": l, "upper": u}``, or a
        point ``{"center": c}``.
    lam : float
        Ask for a sparse x, through ψ(x) = lam·‖x‖₁ + ½‖x‖².
    bilevel : bool
        Find the exact minimiser of ψ among the points of least violation. If the system is inconsistent, that
        point may violate any constraint, and also the bounds.
    method : dict, optional
        Run only this form of SBBP, with any of ``stepsize``, ``sampling``, ``tau`` and ``update``.
    **options
        ``tolerance`` (1e-9), ``max_passes`` (1e6), ``max_seconds`` (600) and ``seed`` (0).

    Returns
    -------
    Solution
        The point, the verdict and its evidence.

    Raises
    ------
    InputError
        If the shapes do not fit, or an entry is not finite.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> sets = [{"center": [3, 0], "radius": 1}, {"upper": 2.5}]
    >>> sbbp.solve_split([np.eye(2), [[1, 1]]], sets).verdict
    'consistent'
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
        column = RightHandSide(checked_vector(b, where, allow_infinite=name == "A_ub"), entry_labels(b))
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
