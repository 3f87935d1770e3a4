"""Time from the arrays to a relative error of 1e-10, set-up included.

A peer is told beforehand, off the clock, the fewest iterations or the loosest tolerance that gets there, and so
pays for no stop test. sbbp tests its error at every iteration. Every timed answer is checked.
"""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import kaczmarz
import numpy as np
import osqp
import scipy.io
from scipy import sparse
from scipy.sparse.linalg import lsqr
from suppy.feasibility import ExtrapolatedLandweberHalfspace

import sbbp_cli as sbbp
from races.common import TOLERANCE, Race, System, checked, gaussian, medians, peak_bytes, with_fewest_iterations

Solver = Callable[[], np.ndarray]
Entries = Callable[[System], dict[str, Solver]]

BEST = "the best baseline"


def _race(
    entries: Entries, systems: Iterator[System], pairs: list[tuple[str, str, str]], repeats: int
) -> Iterator[Race]:
    """A row for each work, with our entry and theirs. Peak memory is measured on the first system."""
    peaks: dict[str, int] = {}

    def contestants(system: System) -> dict[str, Callable[[], float]]:
        solvers = entries(system)
        for name in solvers.keys() - peaks.keys() - {"OSQP"}:  # OSQP allocates where Python cannot see it
            solvers[name]()  # compiles
            peaks[name] = peak_bytes(solvers[name])
        return checked(system, solvers)

    times = medians(map(contestants, systems), repeats)
    for work, ours, theirs in pairs:
        if theirs == BEST:
            theirs = min((name for name in times if name.startswith("`")), key=times.__getitem__)
        against = f"{theirs}, {BEST}" if theirs.startswith("`") else theirs
        yield Race(work, against, times[theirs], times[ours], (peaks[theirs], peaks[ours]) if theirs in peaks else None)


def races(instances: int) -> Iterator[Race]:
    def systems(sparsity: int) -> Iterator[System]:
        return (gaussian(10_000, 500, seed, sparsity=sparsity) for seed in range(min(instances, 3)))

    work = "10000×500 inequalities, sparse x"
    yield from _race(_inequalities, systems(50), [(work, "ours", BEST), (work, "ours", "SupPy")], 3)
    work = "10000×500 equations, sparse x"
    yield from _race(_equalities, systems(50), [(work, "ours", BEST), (work, "ours", "kaczmarz's Cyclic")], 3)
    work = "10000×500 equations, dense x, Euclidean ψ"
    yield from _race(_dense_solution, systems(500), [(work, "ours", BEST), (work, "ours", "SciPy's lsqr")], 3)
    pairs = [("1000×500 inequalities, bilevel update", "bilevel", "OSQP")]
    yield from _race(_elastic_net, iter([gaussian(1000, 500, 0)]), pairs, 1)
    folder = Path(os.environ.get("SBBP_DATA", ""))
    if (folder / "well1850.mtx.gz").exists():
        times = medians([_well1850(folder)], repeats=instances)
        yield Race("well1850, Nesterov update", f"`direct`, {BEST}", times["direct"], times["ours"])


def _ours(system: System, lower: Any, gap: float | None = None, **method: Any) -> np.ndarray:
    problem = sbbp.Problem(system.A, lower, system.b, solution=system.solution)
    stop = {"max_iterations": 100_000, "error": TOLERANCE, "gap": gap}
    return sbbp.run_method(problem, stop=stop, history=False, **method).x


def _baselines(system: System, lower: Any, *kinds: str) -> dict[str, Solver]:
    return {f"`{kind}`": partial(_ours, system, lower, solver=kind) for kind in kinds}


def _inequalities(system: System) -> dict[str, Solver]:
    def project(iterations: int) -> np.ndarray:
        algorithm, x = ExtrapolatedLandweberHalfspace(system.A, system.b), np.zeros(len(system.solution))
        for _ in range(iterations):
            x = algorithm.project(x)
        return x

    algorithm, x, needed = ExtrapolatedLandweberHalfspace(system.A, system.b), np.zeros(len(system.solution)), 0
    while system.error(x) > TOLERANCE:
        x = algorithm.project(x)
        needed += 1
    return {
        "ours": partial(_ours, system, -np.inf),
        "SupPy": partial(project, needed),  # its bare projections, without the overhead of its `solve`
        **_baselines(system, -np.inf, "newton", "lbfgs"),
    }


def _lsqr(A: Any, b: np.ndarray, iterations: int) -> np.ndarray:
    return lsqr(A, b, atol=0, btol=0, conlim=0, iter_lim=iterations)[0]


def _equalities(system: System) -> dict[str, Solver]:
    def cyclic(iterations: int) -> np.ndarray:
        return kaczmarz.Cyclic.solve(system.A, system.b, tol=None, maxiter=iterations)

    iterates = kaczmarz.Cyclic.iterates(system.A, system.b, tol=None, maxiter=10**7)
    needed = next(count for count, x in enumerate(iterates) if system.error(x) <= TOLERANCE)
    return {
        "ours": partial(_ours, system, system.b),
        "kaczmarz's Cyclic": partial(cyclic, needed),
        **_baselines(system, system.b, "cgls", "direct", "square", "sketch", "omp", "stomp"),
    }


def _dense_solution(system: System) -> dict[str, Solver]:
    return {
        "ours": partial(_ours, system, system.b, psi="euclidean"),
        "SciPy's lsqr": with_fewest_iterations(system, partial(_lsqr, system.A, system.b)),
        **_baselines(system, system.b, "cgls", "direct", "square", "sketch"),
    }


def _elastic_net(system: System) -> dict[str, Solver]:
    """OSQP minimises Σ s_j + ½‖x‖² subject to Ax ≤ b and −s ≤ x ≤ s, with the fastest settings that suffice."""
    n = len(system.solution)
    unit = sparse.eye(n)

    def solve(eps: float, polishing: bool) -> np.ndarray:
        rows = sparse.csc_matrix(sparse.bmat([[sparse.csc_matrix(system.A), None], [unit, -unit], [-unit, -unit]]))
        quadratic, linear = sparse.csc_matrix(sparse.block_diag([unit, 0 * unit])), np.repeat([0.0, 1.0], n)
        upper, solver = np.concatenate([system.b, np.zeros(2 * n)]), osqp.OSQP()
        settings = {"eps_abs": eps, "eps_rel": eps, "polishing": polishing, "max_iter": 20_000, "verbose": False}
        solver.setup(quadratic, linear, rows, np.full(len(upper), -np.inf), upper, **settings)
        return solver.solve(raise_error=False).x[:n]

    settings = [(1e-3, True), (1e-5, True), (1e-9, False), (1e-10, False), (1e-11, False)]
    candidates = {str(setting): partial(solve, *setting) for setting in settings}
    times = {name: contestant() for name, contestant in checked(system, candidates).items()}
    bilevel = {"update": {"kind": "bilevel", "shift": False}}
    return {
        "bilevel": partial(_ours, system, -np.inf, gap=0, **bilevel),
        "OSQP": candidates[min(times, key=times.__getitem__)],
    }


def _well1850(folder: Path) -> dict[str, Callable[[], float]]:
    """The system is inconsistent; the error is against LAPACK's least-squares solution for the normalised rows."""
    A = sparse.csr_array(scipy.io.mmread(folder / "well1850.mtx.gz"))
    b = scipy.io.mmread(folder / "well1850_rhs1.mtx.gz").ravel()

    scale = 1 / sparse.linalg.norm(A, axis=1)
    rows = sparse.diags_array(scale) @ A
    rhs = scale * b
    system = System(A, b, np.linalg.lstsq(rows.toarray(), rhs)[0])

    def direct() -> np.ndarray:
        return _ours(System(rows, rhs, system.solution), rhs, solver="direct")

    return checked(system, {"ours": partial(_ours, system, b, update="nesterov"), "direct": direct})
