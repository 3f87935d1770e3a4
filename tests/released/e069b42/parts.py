"""A plug-in written against commit e069b42."""

import sbbp_cli as sbbp


@sbbp.register("solver", "shortened", needs={"problem": "equalities"})
def shortened(problem, rng, length: float = 0.9):
    x = problem.start
    while True:
        row = rng.integers(problem.m)
        x += length * (problem.upper[row] - problem.matrix[row] @ x) * problem.matrix[row]
        yield x, 1
