"""Whether there is a solution does not depend on the units of x."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from sbbp_cli import solve


@pytest.mark.parametrize("kind", ["equations", "inequalities", "sparse", "bounded"])
@pytest.mark.parametrize("seed", range(8))
def test_scaled_columns_keep_the_verdict(kind, seed):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((24, 6)) * (rng.random((24, 6)) < 0.4 if kind == "sparse" else 1)
    b = A @ rng.standard_normal(6) + seed % 2 * rng.standard_normal(24) * A.any(axis=1)
    names = ("A_ub", "b_ub") if kind in ("inequalities", "bounded") else ("A_eq", "b_eq")
    bounds = np.tile([-1.0, 1.0] if kind == "bounded" else [-np.inf, np.inf], (6, 1))
    expected = linprog(np.zeros(6), **dict(zip(names, (A, b), strict=True)), bounds=bounds).status == 0
    for exponents in (rng.choice([-8, 0, 8], 6), rng.uniform(-8, 8, 6), np.full(6, 8), np.full(6, -8)):
        units = 10.0**exponents
        matrix = sparse.csr_array(A * units) if kind == "sparse" else A * units
        found = solve(**dict(zip(names, (matrix, b), strict=True)), bounds=bounds / units[:, None], max_seconds=20)
        assert (found.verdict, found.success) == ("consistent" if expected else "inconsistent", True), exponents
        assert not expected or (A @ (units * found.x) - b).max() < 1e-7
