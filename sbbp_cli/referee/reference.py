"""The solution that errors are measured against, where the planted one is not what methods find."""

import copy
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.kernels.arrays import Matrix, Vector
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.assembly import assemble
from sbbp_cli.methods.run import Watch
from sbbp_cli.methods.specification import Method
from sbbp_cli.methods.stages import run_assembled
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.problem import Problem

Kind = Literal["planted", "pseudoinverse", "minimiser"]

MOST_DENSE = 4e7  # entries; a larger sparse matrix is left to LSQR
GAPS = (1e-13, 1e-10)  # the minimiser's duality gap: what is tried, and what will do
MOST_ITERATIONS = 300_000
INCONSISTENT = 1e-6  # of ‖b‖; a smaller residual at A⁺b may come from rounded data


@dataclass(frozen=True)
class Reference:
    kind: Kind = "planted"
    objective: Method | None = None  # its psi, deviation, weights and sampling define ψ and F for `minimiser`

    @classmethod
    def of(cls, kind: Kind, method: Method) -> "Reference":
        keys = {key: getattr(method, key) for key in ("psi", "deviation", "weights", "sampling")}
        return cls(kind, Method.model_construct(**keys) if kind == "minimiser" else None)

    @property
    def identity(self) -> str:
        return self.kind + (self.objective.identity if self.objective else "")

    def applied(self, problem: BaseProblem, seed: int) -> BaseProblem:
        if self.kind == "planted":
            return problem
        problem = copy.copy(problem)
        if self.objective:
            problem.solution = _minimiser(problem, self.objective, seed)
        elif isinstance(problem, Problem) and problem.equalities_only:
            problem.solution = _least_squares(problem.matrix, problem.upper)
        else:
            raise ParameterError("reference", "`pseudoinverse` needs equations Ax = b; use `minimiser`")
        problem.is_reference = True
        if problem.misfit(problem.solution) > INCONSISTENT * problem.misfit(np.zeros(problem.n)) and not self.objective:
            problem.consistent = False
        return problem


def _least_squares(matrix: Matrix, b: Vector) -> Vector:
    """A⁺b."""
    if hasattr(matrix, "toarray") and np.prod(matrix.shape, dtype=float) <= MOST_DENSE:
        matrix = matrix.toarray()
    if isinstance(matrix, np.ndarray):
        return np.asarray(np.linalg.lstsq(matrix, b)[0], np.float64)
    from scipy.sparse.linalg import lsqr

    x, _, iterations, *_ = lsqr(matrix, b, atol=0, btol=0, conlim=0, iter_lim=MOST_ITERATIONS)
    if iterations == MOST_ITERATIONS:
        raise ParameterError("reference", "LSQR did not find A⁺b on this matrix; use `planted`, and stop on `residual`")
    return x


def _minimiser(problem: BaseProblem, objective: Method, seed: int) -> Vector:
    """For equations and the Euclidean ψ it is a weighted A⁺b. Otherwise the bilevel update finds it."""
    defined = assemble(problem, objective, seed)
    proximity = defined.proximity
    traits = defined.traits
    if "matrix" not in traits["problem"] or "squared" not in traits["deviation"]:
        raise ParameterError(
            "reference", "`minimiser` needs a matrix, and f_i that are squared distances; use `planted`"
        )
    constraints = proximity.linear
    if "euclidean" in traits["psi"] and constraints.equalities_only:
        roots = constraints.per_row(proximity.scale * np.sqrt(proximity.shares))
        return _least_squares(constraints.matrix * roots[:, None], roots * constraints.upper)
    update = {"kind": "bilevel", "shift": "bounded" not in traits["psi"]}
    weighted = replace(proximity, weights=proximity.shares, probabilities=None)
    for gap in GAPS:
        keys = {
            "psi": defined.choices["psi"],
            "update": update,
            "stop": {"gap": gap, "max_iterations": MOST_ITERATIONS},
        }
        run, status = run_assembled(assemble(problem, validate(Method, keys), seed, weighted), Watch())
        if status == "converged":
            return run.x.copy()
    raise ParameterError("reference", "the minimiser could not be computed accurately here; use another reference")
