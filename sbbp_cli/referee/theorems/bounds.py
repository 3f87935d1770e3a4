"""The paper's convergence bounds, for problems whose constants can be computed.

For equalities with normalised rows, full column rank and ψ = ½‖x‖²: μ = L_i = 1, and F has the Hessian AᵀA/m.
Its extreme eigenvalues are γ and L_F, and L ≤ L_F. A batch has ‖A_J‖ ≤ ‖A‖, so L_block ≤ min(1, m·L_F/τ).
σ²_τ = F̄ − l*. Only D, the largest Bregman distance along a run, is an estimate: it is taken from the recorded
iterates.
"""

from collections.abc import Iterator

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.registry import WHOLE_RUN, register
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.sbbp.stepsizes import schedule_power
from sbbp_cli.referee.history import History
from sbbp_cli.referee.minimum import least_value

LARGEST_N = 5000
CHUNK = 1000


@register("metric", "bound_linear", traits=WHOLE_RUN)
def bound_linear(assembly: Assembly, history: History) -> Vector:
    """The paper's bound on the mean of bregman."""
    return _bound("bound_linear", assembly, history["iterations"], history["bregman"])


@register("metric", "bound_sublinear", traits=WHOLE_RUN)
def bound_sublinear(assembly: Assembly, history: History) -> Vector:
    """The paper's bound on the mean of F_gap_avg."""
    return _bound("bound_sublinear", assembly, history["iterations"], history["bregman"])


def _unmet_conditions(metric: str, assembly: Assembly) -> Iterator[str]:
    needed = {"psi": "euclidean", "deviation": "distance", "sampling": "uniform", "weights": "equal", "update": "plain"}
    traits = assembly.traits
    problem = assembly.problem
    if not all(trait in traits.get(key, ()) for key, trait in needed.items()) or "reshuffle" in traits["sampling"]:
        yield "psi euclidean, deviation distance, uniform sampling and weights, and the plain update"
    if not ({"matrix", "rows", "equalities"} <= traits["problem"] and problem.n <= LARGEST_N):
        yield f"linear equalities in at most {LARGEST_N} unknowns"
    gamma, l_full = _spectrum(assembly)
    if gamma <= 1e-12 * l_full:
        yield "a matrix of full column rank"
    if (stepsize := assembly.choices["stepsize"]).kind == "decmsps":
        c = stepsize.values["c"]
        if c <= 0.5 or (metric == "bound_sublinear" and c < 1):
            yield "c > 1/2" if metric == "bound_linear" else "c ≥ 1"
    elif not problem.consistent or _batch_constant(assembly) is None:
        yield "decmsps, or a consistent problem with exact, block, lipschitz at τ = m or local_lipschitz at τ = 1"


def _spectrum(assembly: Assembly) -> tuple[float, float]:
    problem = assembly.proximity.linear

    def compute() -> tuple[float, float]:
        rows = problem.matrix * assembly.proximity.scale[:, None]
        gram = rows.T @ rows
        values = np.linalg.eigvalsh(gram if isinstance(gram, np.ndarray) else gram.toarray()) / problem.m
        return float(values[0]), float(values[-1])

    return problem.remember("spectrum", compute)


def _batch_constant(assembly: Assembly) -> float | None:
    """L_max²·L_block·L, or what stands in its place in the first and last rows of the paper's Table 1."""
    stepsize = assembly.choices["stepsize"]
    tau = assembly.tau
    m = assembly.problem.m
    l_full = _spectrum(assembly)[1]
    if stepsize.kind in ("exact", "block") or (stepsize.kind == "local_lipschitz" and tau == 1):
        return min(1.0, m * l_full / tau) * l_full
    return l_full**2 if stepsize.identity == "lipschitz{}" and tau == m else None


def _bound(metric: str, assembly: Assembly, iterations: Vector, bregman: Vector) -> Vector:
    """The bound at each of `iterations`, which start at 0; `bregman` is measured at the same points."""
    if condition := next(iter(_unmet_conditions(metric, assembly)), None):
        raise Conflict("metrics", f"{metric} needs {condition}; change that, or drop the metric")
    gamma = _spectrum(assembly)[0]
    count = np.maximum(iterations, 1)
    constant = _batch_constant(assembly)
    if constant is None:
        return _decmsps_bound(metric, assembly, iterations, bregman)
    if metric == "bound_linear":  # Theorem 5
        return bregman[0] * (1 - gamma**2 / (4 * constant)) ** iterations
    return 4 * constant * bregman[0] / (gamma * count)  # Theorem 4(b)


def _decmsps_bound(metric: str, assembly: Assembly, iterations: Vector, bregman: Vector) -> Vector:
    values = assembly.choices["stepsize"].values
    gamma = _spectrum(assembly)[0]
    c, cap = values["c"], values["gamma_b"] * values["c"]  # cap = γ_b/λ_0
    l_tilde = min(0.5, cap)
    sigma2 = least_value(assembly.proximity) - values["lower_bound"]
    power = -schedule_power(values["schedule"])

    linear = []
    sums = []
    level = bregman[0]
    total = 0.0
    k = 0
    for end in iterations.astype(int):
        while k < end:  # Theorem 3's recursion, B ← ρ_k B + λ_k·cap·σ², unrolled over a chunk
            schedule = np.arange(k + 1.0, min(k + CHUNK, end) + 1) ** power / c
            decay = np.cumprod((1 - schedule * (1 - schedule / 2) * gamma * l_tilde)[::-1])[::-1]
            level = level * decay[0] + cap * sigma2 * (schedule[:-1] @ decay[1:] + schedule[-1])
            total = total + schedule.sum()
            k = k + len(schedule)
        linear.append(level)
        sums.append(total)
    if metric == "bound_linear":
        return np.array(linear)
    count = np.maximum(iterations, 1)  # Theorem 2
    return (2 * np.maximum.accumulate(bregman) * c / (count**power * l_tilde) + sigma2 * np.array(sums)) / count
