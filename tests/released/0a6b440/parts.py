"""A plug-in written against commit 0a6b440."""

from typing import NamedTuple

import numpy as np

import sbbp_cli as sbbp


@sbbp.register("solver", "direct", tune={"relax": [0.5, 1]}, needs={"problem": "equalities consistent"})
class Direct(NamedTuple):  # later releases have a solver of this name
    rows: tuple
    b: np.ndarray
    norms2: np.ndarray
    rng: np.random.Generator
    relax: float

    @classmethod
    def create(cls, problem, rng, relax: float = 1.0):
        return cls(problem.rows, problem.upper, problem.block_norms2, rng, relax)

    def iterate(self, x):
        i = self.rng.integers(0, len(self.b))
        self.rows.add_row_to(i, self.relax * (self.b[i] - self.rows.row_dot(i, x)) / self.norms2[i], x)
        return 1


@sbbp.register("metric", "violation")  # and a metric of this one
def violation(problem, x):
    return np.abs(problem.matrix @ x - problem.upper).max()
