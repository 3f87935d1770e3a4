"""The user's files as problems: the goal that suits each, and the line of Python that solves it."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.api.solving import read, solve
from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import InputError, InputWarning, warn
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.problems.files.system import NamedProblem
from sbbp_cli.referee.reference import INCONSISTENT, ON_ROUNDING, pseudoinverse
from sbbp_cli.study.planning.plan import PlannedSeries

LEVEL = 1e-6
SECONDS_PER_ENTRY = 1e-6  # some thousand passes, for as long as no method has reached the goal
LEAST_SECONDS = 3.0


@dataclass(frozen=True)
class MatrixFile:
    """One file of --on, and what is known of its system."""

    path: Path
    reading: dict[str, Any]  # the flags --rhs and --sense
    name: str  # of its result folder
    shape: tuple[int, int]
    entries: int
    is_bare: bool  # it has no right-hand side, so each trial plants one
    is_equations: bool
    is_consistent: bool
    goal: str
    label: str  # of its case: the file's name, or its whole path if another file has that name

    @property
    def overrides(self) -> list[Override]:
        """The keys that put it in place of a study's problems."""
        problem = {"kind": "file", "path": self.path.resolve(), **self.reading}
        problem |= {"rhs": self.reading["rhs"].resolve()} if "rhs" in self.reading else {}
        problem |= {"sparsity": self.shape[1]} if self.is_bare else {}
        if not self.is_consistent:  # the methods that assume a solution are then left out
            problem["consistent"] = False
        trials = "Each trial plants another Gaussian solution." if self.is_bare else "All trials share its system."
        keys = {
            "name": self.name,
            "title": self.label,
            "note": f"{self.label} is {self.shape[0]}×{self.shape[1]}. {trials}",
            "problem": problem,
            "cases": [{"label": self.label}],
            "reference": "pseudoinverse" if self.goal == "error" else "planted",
            "stop": {self.goal: LEVEL, "max_iterations": 10**9},
            "race.most": round(max(SECONDS_PER_ENTRY * self.entries, LEAST_SECONDS), 1),
            "metrics": [self.goal],
        }
        return [Override(key, value, f"--on {self.path}") for key, value in keys.items()]

    def python_line(self, series: PlannedSeries, iterations: int, plugins: Sequence[str]) -> str:
        """A line of Python that solves the system with this series' method.

        The solution is unknown outside a study, so it stops on the violation, or else after enough iterations.
        """
        statements = ["import sbbp_cli as sbbp"]
        if plugins:
            statements += ["import runpy", *(f"runpy.run_path({path!r})" for path in plugins)]
        if self.is_bare:
            sides = {"le": "-float('inf'), b", "ge": "b, float('inf')"}.get(self.reading.get("sense", ""), "b, b")
            statements += [f"A = sbbp.read({str(self.path)!r}).matrix", "b = A.sum(axis=1)"]
            problem = f"sbbp.Problem(A, {sides})"
        else:
            options = "".join(f", {key}={str(value)!r}" for key, value in self.reading.items())
            problem = f"sbbp.read({str(self.path)!r}{options})"
        keys = {key: value for key, value in series.method if value is not None and key != "stop"}
        keys = {key: value.dump() if hasattr(value, "dump") else value for key, value in keys.items()}
        if series.case.usual["deviation"] == "residual" and not series.method.solver:  # it is no default without A⁺b
            keys.setdefault("deviation", "residual")
        keys["stop"] = {"max_iterations": 2 * iterations}
        if self.is_consistent:
            keys["stop"] = {"violation": LEVEL, "max_iterations": 100 * iterations}
        arguments = ", ".join(f"{key}={value!r}" for key, value in keys.items())
        statements.append(f"x = sbbp.run_method({problem}, {arguments}, history=False).x")
        remark = "  # put in your own b; if that is noisy, compare again with --rhs" if self.is_bare else ""
        return "; ".join(statements) + remark


def read_matrices(named: Sequence[Path], reading: dict[str, Any]) -> list[MatrixFile]:
    """The files of --on. A folder stands for the matrices in it, and may hold other files too."""
    if "rhs" in reading and (len(named) > 1 or named[0].is_dir()):
        raise InputError("--rhs: belongs to one matrix; give a single file to --on, or remove it")
    found: dict[Path, MatrixFile] = {}
    for given in named:
        before = len(found)
        inside = sorted(path for path in given.glob("[!.]*") if path.is_file()) if given.is_dir() else [given]
        for path in (path for path in inside if path.resolve() not in found):
            try:
                problem = _read(path, reading, given.is_dir())
            except InputError as error:
                if not given.is_dir():
                    raise
                warn(f"{error}. It is left out")
                continue
            found[path.resolve()] = _examined(path, reading, problem, [each.name for each in found.values()])
        if given.is_dir() and len(found) == before:
            raise InputError(f"--on {given}: holds no further matrix that sbbp can read; name another folder")
    names = Counter(file.path.name for file in found.values())
    return [replace(file, label=str(file.path)) if names[file.path.name] > 1 else file for file in found.values()]


def _read(path: Path, reading: dict[str, Any], in_folder: bool) -> NamedProblem:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # the study reads it again
        problem = read(path, **reading)
    if in_folder and problem.n == 1:
        raise InputError(f"{path}: has a single column, like a right-hand side; to rank it, name it with --on")
    return problem


def _examined(path: Path, reading: dict[str, Any], problem: NamedProblem, taken: Sequence[str]) -> MatrixFile:
    """Find the goal that suits a system, and a name for its result folder that is not `taken`."""
    is_equations = reading.get("sense", "eq") == "eq" if problem.bare else problem.equalities_only
    shape = (problem.total_rows, problem.n)
    if not problem.bare and not problem.misfit(np.zeros(problem.n)):
        raise InputError(f"{path}: the start x = 0 meets the goal, so there is nothing to rank; give another --rhs")
    with doing(f"computing a reference solution for {path.name}, {shape[0]}×{shape[1]}", announce=True):
        goal, is_consistent = _goal_of_equations(path, problem) if is_equations else _goal_of_inequalities(problem)
    stem = re.sub(r"\W", "_", path.name.partition(".")[0])[:100] or "matrix"
    names = (stem, *(f"{stem}_{count}" for count in range(2, len(taken) + 2)))
    name = next(name for name in names if name.lower() not in map(str.lower, taken))
    return MatrixFile(
        path, reading, name, shape, problem.matrix.size, problem.bare, is_equations, is_consistent, goal, path.name
    )


def _goal_of_equations(path: Path, problem: NamedProblem) -> tuple[str, bool]:
    """The metric to stop on, and whether the equations have a solution."""
    matrix = problem.matrix
    b = matrix @ np.random.default_rng(0).standard_normal(problem.n) if problem.bare else problem.upper
    found = pseudoinverse(matrix, b)
    is_consistent = problem.bare or bool(np.linalg.norm(matrix @ found.x - b) <= INCONSISTENT * np.linalg.norm(b))
    if not found.rests_on_rounding:
        return "error", is_consistent
    warn(f"{path}: {ON_ROUNDING}; so the goal is on the residual, and not on the error")
    return "violation" if is_consistent else "relative_gap", is_consistent


def _goal_of_inequalities(problem: NamedProblem) -> tuple[str, bool]:
    """The metric to stop on, and whether the inequalities have a solution."""
    is_consistent = problem.bare or solve(problem).verdict != "inconsistent"
    return "violation" if is_consistent else "relative_gap", is_consistent
