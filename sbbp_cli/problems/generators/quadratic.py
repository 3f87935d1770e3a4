"""Random convex quadratic inequalities, as cutters or as penalties."""

from typing import Literal, NamedTuple

import numpy as np

from sbbp_cli.base.kernels.arrays import Vector, read_only
from sbbp_cli.base.kernels.jit import lean
from sbbp_cli.base.kernels.machine_code import kernel
from sbbp_cli.base.kernels.vectors import dot
from sbbp_cli.base.registry import register
from sbbp_cli.base.settings.validation import Count, NonNegative
from sbbp_cli.problems.functions import Functions, Projections
from sbbp_cli.problems.generators.random_data import gaussian_matrix, sparse_vector


@lean
class QuadraticTerms(NamedTuple):
    """The inequalities g_i(x) = ½‖B_i(x − x̂)‖² + ⟨a_i, x − x̂⟩ − margin ≤ 0."""

    rows: Vector  # (m, 1 + rank, n): a_i, and then the rows of B_i
    point: Vector  # x̂
    margin: float
    cuts: bool

    @kernel
    def fill(self, i: int, x: Vector, gradient: Vector) -> float:
        """Return f_i = ½max(g_i, 0)², which a cutter divides by ‖∇g_i‖². Write ∇f_i, or for a cutter x − T_i(x)."""
        excess = -self.margin
        for j in range(len(x)):
            gradient[j] = self.rows[i, 0, j]
            excess += self.rows[i, 0, j] * (x[j] - self.point[j])
        for r in range(1, self.rows.shape[1]):
            product = 0.0
            for j in range(len(x)):
                product += self.rows[i, r, j] * (x[j] - self.point[j])
            excess += 0.5 * product * product
            for j in range(len(x)):
                gradient[j] += product * self.rows[i, r, j]
        if excess <= 0.0:
            excess = factor = 0.0
        else:
            factor = excess / dot(gradient, gradient) if self.cuts else excess
        for j in range(len(x)):
            gradient[j] *= factor
        return 0.5 * excess * factor


@register("problem", "quadratic", traits="ours")
def quadratic(
    rng: np.random.Generator,
    m: Count,
    n: Count,
    rank: Count = 5,
    sparsity: Count | None = None,
    margin: NonNegative = 0.0,
    form: Literal["cutters", "penalties"] = "cutters",
) -> Functions | Projections:
    """g_i(x) = ½‖B_i(x − x̂)‖² + ⟨a_i, x − x̂⟩ − margin ≤ 0, where B_i has `rank` rows and all rows norm about one.

    A cutter is the projection onto the halfspace that linearises g_i at x, and a penalty is f_i = ½max(g_i, 0)².
    With a margin, x̂ is one solution among many, and so no error is measured.
    """
    point = sparse_vector(rng, n, sparsity)
    rows = gaussian_matrix(rng, m * (rank + 1), n).reshape(m, rank + 1, n) / np.sqrt(n)

    terms = QuadraticTerms(read_only(rows), read_only(point), float(margin), form == "cutters")

    def term(i: int, x: Vector) -> tuple[float, Vector]:
        gradient = np.empty(n)
        return terms.fill(range(m)[i], np.array(x, np.float64).reshape(n), gradient), gradient

    solution = None if margin else point
    problem: Functions | Projections = Functions(term, m, n, solution=solution, consistent=True)
    if terms.cuts:
        problem = Projections(lambda i, x: x - term(i, x)[1], m, n, solution=solution, consistent=True)
    problem.compiled_terms = terms
    return problem
