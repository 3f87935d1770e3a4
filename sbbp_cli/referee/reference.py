"""The solution that errors are measured against, where the planted one is not what methods find."""

import copy
import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import ParameterError, warn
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
SINGLE_PRECISION = 1e6  # beyond this condition number, rounding A to 7 or 8 digits changes A⁺b as a whole
ON_ROUNDING = "the matrix is singular to about six digits, so A⁺b may rest on how its entries were rounded"
INCONSISTENT = 1e-6  # of ‖b‖; a smaller residual at A⁺b may come from rounded data


@dataclass(frozen=True)
class Reference:
    """Which point errors are measured against, with the points that have been computed so far."""

    kind: Kind = "planted"
    objective: Method | None = None  # its psi, deviation, weights and sampling define ψ and F for `minimiser`
    is_chosen: bool = False
    known: dict[Hashable, Vector] = field(default_factory=dict, compare=False)  # by system; it travels to the workers
    # Matrices whose A⁺b was a dense random vector that had been planted. They have no null space, so it always is.
    injective: set[Hashable] = field(default_factory=set, compare=False)

    @classmethod
    def of(cls, kind: Kind | None, method: Method) -> "Reference":
        keys = {key: getattr(method, key) for key in ("psi", "deviation", "weights", "sampling")}
        return cls(kind or "planted", Method.model_construct(**keys) if kind == "minimiser" else None, bool(kind))

    @property
    def identity(self) -> str:
        return self.kind + (self.objective.identity if self.objective else "")

    def applied(self, problem: BaseProblem, seed: int, system: Hashable = None, matrix: Hashable = None) -> BaseProblem:
        """A copy of the problem whose `solution` is this reference.

        `system` names the problem, if it may come again. `matrix` names its matrix, if every trial has the same one and
        plants a random solution in it without noise.
        """
        if not self.is_chosen:
            return problem
        problem = copy.copy(problem)
        problem.reference_was_chosen = True
        if self.kind == "planted":
            return problem
        if system in self.known:
            problem.solution = self.known[system]
        elif matrix not in self.injective:
            with doing(f"computing the reference solution for {problem.total_rows}×{problem.n}", announce=True):
                computed = self._computed(problem, seed)
            if matrix is not None and self.kind == "pseudoinverse" and _is_dense_and_near(problem.solution, computed):
                self.injective.add(matrix)
            else:
                problem.solution = computed
        assert problem.solution is not None
        if system is not None:
            self.known[system] = problem.solution
        problem.is_reference = True
        if not self.objective and misses(problem, problem.solution):
            problem.consistent = False
            problem.is_least_squares = True
        return problem

    def _computed(self, problem: BaseProblem, seed: int) -> Vector:
        if self.objective:
            return _minimiser(problem, self.objective, seed)
        if not (isinstance(problem, Problem) and problem.equalities_only):
            raise ParameterError("reference", "`pseudoinverse` needs equations Ax = b", "use `minimiser`")
        return _least_squares(problem.matrix, problem.upper)


def _is_dense_and_near(planted: Vector | None, computed: Vector) -> bool:
    if planted is None or not planted.all():
        return False
    return bool(np.linalg.norm(computed - planted) <= 1e-10 * np.linalg.norm(planted))


def misses(problem: BaseProblem, x: Vector) -> bool:
    """Whether x violates the constraints by more than rounded data would explain."""
    return bool(problem.misfit(x) > INCONSISTENT * problem.misfit(np.zeros(problem.n)))


class Pseudoinverse(NamedTuple):
    """The point A⁺b, and how far it can be trusted."""

    x: Vector
    condition: float  # of the part of A that x rests on; from LSQR, an estimate

    @property
    def rests_on_rounding(self) -> bool:
        return self.condition > SINGLE_PRECISION


def pseudoinverse(matrix: Matrix, b: Vector) -> Pseudoinverse:
    """A⁺b. A sparse matrix goes to LSQR, for as long as that costs less than a dense SVD would."""
    if not isinstance(matrix, np.ndarray):
        from scipy.sparse.linalg import aslinearoperator, lsqr

        entries = float(np.prod(matrix.shape, dtype=float))
        fits = entries <= MOST_DENSE and hasattr(matrix, "toarray")
        short = min(matrix.shape)
        most = max(int(entries * short / (10 * matrix.size + 1e5)), 4 * short) if fits else MOST_ITERATIONS
        # LSQR's tests hold an absolute ε, so it gets A and b at a size of about one.
        size_of_b = _power_of_two(b)
        size_of_a = _power_of_two(matrix.T @ (b / size_of_b))
        scaled = aslinearoperator(matrix) * (1 / size_of_a)
        x, _, iterations, _, _, _, condition, *_ = lsqr(scaled, b / size_of_b, atol=0, btol=0, conlim=0, iter_lim=most)
        x *= size_of_b / size_of_a
        # Its estimate is in Frobenius norms of one column for each iteration, so it can be that many times too large.
        if iterations < most and (condition < SINGLE_PRECISION or not fits):
            return Pseudoinverse(x, condition / np.clip(iterations, 1, short))
        if not fits:
            raise ParameterError("reference", "LSQR did not find A⁺b here", "use `planted`, and stop on `residual`")
        matrix = matrix.toarray()
    x, _, rank, values = np.linalg.lstsq(matrix, b)
    return Pseudoinverse(np.asarray(x, np.float64), float(values[0] / values[rank - 1]) if rank else 1.0)


def _power_of_two(vector: Vector) -> float:
    """The power of two that is next above the vector's largest entry, or 1. Dividing by it rounds nothing."""
    return math.ldexp(1.0, math.frexp(float(np.abs(vector).max()))[1])


def _least_squares(matrix: Matrix, b: Vector) -> Vector:
    found = pseudoinverse(matrix, b)
    if found.rests_on_rounding:
        warn(f"reference: {ON_ROUNDING}; stop on `violation` or `relative_gap` instead of the error")
    return found.x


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
