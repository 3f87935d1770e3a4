"""A study's problem from the user's own file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.hashes import digest
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative, Text
from sbbp_cli.problems.files.reading import read_system
from sbbp_cli.problems.files.system import NamedProblem, ReadOptions
from sbbp_cli.problems.generators.random_data import sparse_vector
from sbbp_cli.problems.problem import Problem


@register("problem", "file")
def file(
    loaded: tuple[np.random.Generator, Problem],
    path: Text,
    rhs: Text | None = None,
    sparsity: Count | Literal["full"] | None = None,
    noise: NonNegative = 0.0,
    consistent: bool | None = None,
    **options: ReadOptions,
) -> Problem:
    """A matrix from a file, with its own right-hand side, or with a solution of the given `sparsity` planted.

    `consistent` says whether its own right-hand side has a solution, if that is known.
    """
    rng, stored = loaded
    sense: Any = options["sense"]
    if sparsity is None:
        return Problem(stored.matrix, stored.lower, stored.upper, consistent=consistent)
    solution = sparse_vector(rng, stored.n, None if sparsity == "full" else sparsity)
    error = noise * np.sqrt(stored.block_norms2) * rng.standard_normal(stored.m)
    b = stored.matrix @ solution + error
    lower, upper = -np.inf if sense == "le" else b, np.inf if sense == "ge" else b
    overdetermined = sense in (None, "eq") and stored.m > stored.n
    consistent = True if not noise else False if overdetermined else None
    return Problem(
        stored.matrix, lower, upper, solution=solution, consistent=consistent, noise=float(np.linalg.norm(error))
    )


def load_file(values: Mapping[str, Any], folder: Path) -> tuple[Problem, str]:
    """Read what the parameters of `file` name; paths are relative to `folder`."""
    path, rhs = (folder / Path(values[key]).expanduser() if values[key] else None for key in ("path", "rhs"))
    planted = values["sparsity"] is not None
    if path is None:
        raise ParameterError("problem.path", "is empty; name the matrix file")
    if planted and rhs:
        raise ParameterError("problem.rhs", "cannot go with `sparsity`, which plants its own; remove one")
    if planted and values["consistent"] is not None:
        raise ParameterError("problem.consistent", "is about the file's own right-hand side; remove it, or `sparsity`")
    if values["noise"] and not planted:
        raise ParameterError("problem.noise", "is added to a planted right-hand side; set `sparsity` too")
    if planted and values["sense"] == "separate":
        raise ParameterError(
            "problem.sense", "`separate` takes the file's labels, which `sparsity` replaces; remove one"
        )
    options = {key: values[key] for key in ReadOptions.model_fields if not (planted and key == "sense")}
    system = read_system(path, rhs, bare=planted, **options)
    if planted:
        zeros = np.zeros(system.matrix.shape[0])
        system = replace(system, lower=zeros, upper=zeros)
    elif system.lower is None:
        raise ParameterError(
            "problem.path", f"{path.name} has no right-hand side; add `rhs`, or `sparsity` to plant one"
        )
    named = NamedProblem(system, str(path))
    matrix = named.matrix
    planting = [values["sparsity"], values["noise"], values["sense"] or "eq"]
    arrays = [matrix] if isinstance(matrix, np.ndarray) else [matrix.data, matrix.indices, matrix.indptr]
    contents = (np.ascontiguousarray(array).data for array in [*arrays, named.lower, named.upper])
    identity = digest([str([matrix.shape, planting]), *contents])
    return Problem(matrix, named.lower, named.upper), identity  # the workers need no names
