"""Reference answers from Clarabel, an interior-point conic solver."""

import clarabel
import numpy as np
from scipy import sparse

from small import blocks_of


def _solve(quadratic, linear, sets):
    """Minimise ½zᵀdiag(quadratic)z + linearᵀz with M z in each (M, lower, upper, radius) of `sets`."""
    rows, sides, cones = [], [], []
    for M, lower, upper, radius in sets:
        if radius:
            pieces = [(np.vstack([0 * M[0], M]), np.append(radius, lower), clarabel.SecondOrderConeT)]
        else:
            equal = lower == upper
            above, below = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
            pieces = [
                (M[equal], upper[equal], clarabel.ZeroConeT),
                (M[above], upper[above], clarabel.NonnegativeConeT),
                (-M[below], -lower[below], clarabel.NonnegativeConeT),
            ]
        for matrix, side, cone in (piece for piece in pieces if len(piece[1])):
            rows.append(matrix)
            sides.append(side)
            cones.append(cone(len(side)))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-13, 1e-13, 1e-12
    arguments = (sparse.diags(quadratic).tocsc(), linear, sparse.csc_matrix(np.vstack(rows)), np.concatenate(sides))
    solution = clarabel.DefaultSolver(*arguments, cones, settings).solve()
    assert "Solved" in str(solution.status)
    return np.array(solution.x)


def least_violation(problem, scale):
    """A minimiser of ½ Σ scale_i² ‖r_i‖² with A_i x − r_i in Q_i."""
    slack = np.split(np.eye(problem.total_rows), problem.starts[1:-1])
    sets = [(np.hstack([A, -E]), *bounds) for (A, *bounds), E in zip(blocks_of(problem), slack, strict=True)]
    quadratic = np.concatenate([np.zeros(problem.n), np.repeat(scale, problem.heights) ** 2])
    return _solve(quadratic, 0 * quadratic, sets)[: problem.n]


def least_psi(lam, blocks):
    """The minimiser of lam‖x‖₁ + ½‖x‖² over the sets, with x = u − v for u, v ≥ 0."""
    n = blocks[0][0].shape[1]
    signs = (np.eye(2 * n), np.zeros(2 * n), np.full(2 * n, np.inf), 0)
    z = _solve(np.ones(2 * n), np.full(2 * n, lam), [signs, *((np.hstack([A, -A]), *rest) for A, *rest in blocks)])
    return z[:n] - z[n:]
