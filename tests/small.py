"""Small random problems, and a way to watch the compiled loop one iteration at a time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sbbp_cli import Problem
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.assembly import assemble
from sbbp_cli.methods.run import LoopRun, Watch
from sbbp_cli.methods.specification import Method


def linear(seed=0, m=24, n=9, equalities=0.3, noise=0.0, storage="dense"):
    """Rows of unequal norms. With `sparse` the loop lists its gradient's entries."""
    rng = np.random.default_rng(seed)
    n = 2000 if storage == "sparse" else n
    A = rng.standard_normal((m, n)) * rng.uniform(0.5, 2, (m, 1))
    if storage == "sparse":
        A *= rng.permuted(np.tile(np.arange(n) < 8, (m, 1)), axis=1)
    solution = 3 * rng.standard_normal(n) * (np.arange(n) % 2 == 0)
    b = A @ solution + noise * rng.standard_normal(m)
    lower = np.where(np.arange(m) < equalities * m, b, -np.inf)
    matrix = A if storage == "dense" else sparse.csr_array(A)
    return Problem(matrix, lower, b, solution=solution, consistent=None if noise else True)


def split(seed=0, n=9, noise=0.0, storage="dense"):
    """Unequal blocks, with balls, boxes and points in turn. Without noise the planted x lies in all of them."""
    heights = [3, 2, 1, 5, 3, 2, 2, 4, 1]
    rows = linear(seed, sum(heights), n, noise=noise, storage=storage)
    kind = np.arange(len(heights)) % 3
    centre = rows.upper + np.repeat(0.05 * (kind < 2), heights)
    width = np.repeat(0.1 * (kind == 1), heights)
    sets = {"block_rows": heights, "radius": 0.2 * (kind == 0)}
    return Problem(rows.matrix, centre - width, centre + width, **sets, solution=rows.solution)


def dense(problem):
    return problem.matrix.toarray() if sparse.issparse(problem.matrix) else problem.matrix


def blocks_of(problem):
    edges = zip(pairwise(problem.starts), problem.radius, strict=True)
    return [(dense(problem)[a:b], problem.lower[a:b], problem.upper[a:b], radius) for (a, b), radius in edges]


def assembled(problem, seed=0, **method):
    return assemble(problem, validate(Method, method), seed)


class State(NamedTuple):
    batch: np.ndarray
    x: np.ndarray
    dual: np.ndarray
    t: float
    rows: int


def trace(problem, steps, seed=0, **method):
    """The state after each iteration. Entries of the batch beyond its size are −1."""
    states, assembly = [], assembled(problem, seed, stop={"max_iterations": steps}, **method)

    def tick(progress):
        batch = run.batch.blocks[: assembly.tau].copy()
        states.append(State(batch[batch >= 0], run.x.copy(), run.dual.copy(), progress.stepsize, progress.rows))
        run.batch.blocks[:] = -1

    run = LoopRun(assembly, Watch(tick=tick))
    run.slice, run.batch.blocks[:] = 1, -1
    run.finish()
    assert len(states) == steps
    return states
