"""Whole methods from elsewhere, as rivals."""

import numpy as np

from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.model.problem import Problem
from sbbp_cli.registry import register
from sbbp_cli.settings.validation import NonNegative


@register("solver", "lsqr", needs={"problem": "linear equalities"}, ours=True)
def lsqr(problem: Problem, rng: np.random.Generator, budget: int, damp: NonNegative = 0.0) -> tuple[Vector, int]:
    """SciPy's LSQR on ‖Ax − b‖² + damp²‖x − x₀‖², with its own tolerances off. An iteration visits every row once."""
    from scipy.sparse import linalg

    start = problem.start if problem.start.any() else None
    limits = {"atol": 0, "btol": 0, "conlim": 0, "iter_lim": budget}
    x, _, iterations, *_ = linalg.lsqr(problem.matrix, problem.upper, damp, x0=start, **limits)
    return x, iterations * problem.total_rows
