"""The paper's inequalities for one step, checked with no sampling error.

At a few states of a run, the method's own stepsize and update are applied to every batch that could be drawn. Each
metric is the worst ratio so far of what a statement promises to what the step achieves, so at most 1 if it is true.
It is empty for a run that is outside the statement's assumptions.

The problem is Ax = b with full column rank, so F has one minimiser x̄, and D is the Bregman distance to it. Except in
Proposition 1 the f_i are those of normalised rows, so L_i = 1. Both ψ have μ = 1.
"""

import copy
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sbbp_cli.base.errors import Conflict
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.registry import WHOLE_RUN, register
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.run import LoopRun, Watch
from sbbp_cli.methods.sbbp.duality import bregman_distance
from sbbp_cli.methods.sbbp.step import Step
from sbbp_cli.methods.sbbp.stepsizes import schedule_power
from sbbp_cli.referee.history import History

STATES = (0, 2, 8, 32, 128, 512)  # the iterations that are checked, beside a run's last
MOST_BATCHES = 5000
ROUNDING = 1e-9  # of D; every statement is credited with this much progress


@dataclass(frozen=True)
class Theory:
    """A run's constants, computed from its matrix alone."""

    assembly: Assembly
    minimiser: Vector
    least: float  # F̄, which for l* = 0 is also σ²_τ
    gamma: float  # of the Bregman distance growth condition
    smoothness: float  # L, which here is σ²_max(A)/m

    @classmethod
    def of(cls, assembly: Assembly) -> "Theory":
        problem = assembly.proximity.linear
        scale = problem.per_row(assembly.proximity.scale)
        matrix = scale[:, None] * problem.matrix
        b = scale * problem.upper
        x, _, _, sigma = np.linalg.lstsq(matrix, b)
        if problem.consistent and problem.solution is not None:
            x = problem.solution  # with its exact zeros
        # F − F̄ ≥ σ²_min‖x − x̄‖²/2m. For the elastic net this is the paper's example on basis pursuit, whose minimum
        # over subsets of columns is attained by all of them.
        gamma = sigma[-1] ** 2 / problem.m
        if lam := getattr(assembly.parts.psi, "lam", 0.0):
            smallest = np.abs(x[x != 0]).min()
            gamma *= smallest / (smallest + 2 * lam) / 2
        return cls(assembly, x, np.sum((matrix @ x - b) ** 2) / (2 * problem.m), gamma, sigma[0] ** 2 / problem.m)

    @property
    def stepsize(self) -> str:
        return self.assembly.choices["stepsize"].kind

    @property
    def is_projective(self) -> bool:
        normalised = "rows" in self.assembly.traits["problem"]
        return self.stepsize in ("exact", "block") and normalised and bool(self.assembly.problem.consistent)

    def schedule(self, k: int) -> float:
        """DecmSPS's λ_k; NaN for any other stepsize, so that no assumption on it is met."""
        values = self.assembly.choices["stepsize"].values
        if self.stepsize != "decmsps" or values["lower_bound"] or "rows" not in self.assembly.traits["problem"]:
            return math.nan
        return 1 / (values["c"] * (k + 1) ** schedule_power(values["schedule"]))

    @property
    def cap(self) -> float:
        """γ_b/λ_0."""
        return self.assembly.choices["stepsize"].values["gamma_b"] / self.schedule(0)


@dataclass(frozen=True)
class OneStep:
    """Iteration k. Each array has an entry for every batch."""

    k: int
    distance: float  # D before the step
    last_t: float  # t_{k−1}
    gradient2: float  # ‖∇F‖²
    progress: Vector  # D − D⁺
    t: Vector
    norm2: Vector  # ‖∇f_J‖²
    mean_norm2: Vector  # Σ w_i‖∇f_i‖², which is also the gap to the separating hyperplane
    value: Vector  # f_J(x)
    value_at_minimiser: Vector
    travelled: Vector  # ⟨∇f_J, x − x⁺⟩

    def ratio(self, promised: Vector | float, achieved: Vector | float) -> float:
        credited = np.asarray(achieved) + ROUNDING * self.distance
        return float(np.max(np.where(credited > 0, promised / credited, math.inf)))

    @property
    def l_block(self) -> float:
        """The least value that the paper's L_block can have, given this state."""
        return float(np.max(self.norm2 / self.mean_norm2))


def _batches(assembly: Assembly) -> list[tuple[int, ...]]:
    sampler = assembly.parts.sampler
    m = assembly.problem.m
    if assembly.choices["sampling"].kind == "uniform":
        return list(itertools.combinations(range(m), assembly.tau))
    edges = [group * m // sampler.groups for group in range(sampler.groups + 1)]
    return [tuple(sampler.order[first:last]) for first, last in itertools.pairwise(edges)]


def _states(theory: Theory, iterations: list[int]) -> Iterator[OneStep]:
    """The run is repeated, to get at its stepsize's state."""
    twin = assemble(theory.assembly.problem, theory.assembly.method, theory.assembly.seed)
    psi, _, stepsize, update, _ = twin.parts
    constraints, batch = twin.proximity.workspace(0)
    run = LoopRun(twin, Watch())
    batches = _batches(twin)
    terms = 0.5 * (twin.proximity.scale * twin.problem.distances(theory.minimiser)) ** 2
    for k in iterations:
        while run.progress.iterations < k:
            run.advance(k)
        x = np.tile(run.x, (len(batches), 1))
        dual = np.tile(run.dual, (len(batches), 1))
        rows = []
        for place, chosen in enumerate(batches):
            batch.blocks[: len(chosen)] = chosen
            sums = constraints.gradient(batch, len(chosen), run.x)
            step = Step(k, len(chosen), *sums, psi.mu, psi, x[place], dual[place], batch.gradient, batch, constraints)
            t = stepsize._make(map(copy.copy, stepsize)).next(step)
            update.move(t, step)
            travelled = step.gradient.values @ (run.x - step.x)
            rows.append((t, step.norm2, step.mean_norm2, step.value, terms[list(chosen)].mean(), travelled))
        distance = float(bregman_distance(psi, run.x, run.dual, theory.minimiser))
        progress = distance - bregman_distance(psi, x, dual, theory.minimiser)
        gradient = twin.proximity.evaluate(run.x)[1]
        yield OneStep(k, distance, run.progress.stepsize, float(gradient @ gradient), progress, *np.array(rows).T)


def _require_checkable(assembly: Assembly) -> None:
    problem = assembly.problem
    kinds = {family: choice.kind for family, choice in assembly.choices.items()}
    sampling = kinds.get("sampling")
    few = (sampling == "partition" and not len(assembly.parts.sampler.cumulative)) or (
        sampling == "uniform" and math.comb(problem.m, assembly.tau) <= MOST_BATCHES
    )
    plain = kinds.get("psi") in ("euclidean", "elastic_net") and kinds["update"] == "plain" and few
    plain = plain and "equal" in assembly.traits["weights"] and hasattr(assembly.parts.stepsize, "_make")
    matrix = getattr(problem, "matrix", None)
    full_rank = isinstance(matrix, np.ndarray) and np.linalg.matrix_rank(matrix) == problem.n
    usual = kinds["deviation"] == ("distance" if "rows" in problem.traits else "residual")
    if not (plain and usual and full_rank and "equalities" in problem.traits):
        raise Conflict(
            "metrics",
            f"a one-step check needs dense equations of full column rank, Algorithm 1 with at most {MOST_BATCHES} "
            "equally likely batches, and the Euclidean ψ or the elastic net; change that, or drop the metric",
        )


def statement(check: Callable[[Theory, OneStep], float | None]) -> None:
    """Register a check of one state as a metric."""

    def metric(assembly: Assembly, history: History) -> Vector | None:
        iterations = history["iterations"].astype(int)
        checked = sorted({*(k for k in STATES if k <= iterations[-1]), int(iterations[-1])})

        def explore() -> tuple[Theory, list[OneStep]]:
            _require_checkable(assembly)
            theory = Theory.of(assembly)
            return theory, list(_states(theory, checked))

        theory, states = assembly.problem.remember((assembly.method.identity, assembly.seed, *checked), explore)
        ratios = [check(theory, state) for state in states]
        if None in ratios:
            return None
        return np.maximum.accumulate(np.array(ratios))[np.searchsorted(checked, iterations, side="right") - 1]

    metric.__doc__ = check.__doc__
    register("metric", check.__name__, traits=WHOLE_RUN)(metric)


@statement
def decmsps_lemma(theory: Theory, state: OneStep) -> float | None:
    """λ_k·L̃ ≤ t_k ≤ λ_k·γ_b/λ_0, and t_k ≤ t_{k−1}, for every batch."""
    schedule = theory.schedule(state.k)
    if math.isnan(schedule):
        return None
    upper = min(schedule * theory.cap, state.last_t or math.inf)
    return max(schedule * min(0.5, theory.cap) / state.t.min(), state.t.max() / upper)


@statement
def descent_lemma(theory: Theory, state: OneStep) -> float | None:
    """A projective step lowers D by Σ w_i‖∇f_i‖²/(2·L_adapt), for every batch."""
    if not theory.is_projective:
        return None
    return state.ratio(state.mean_norm2**2 / (2 * state.norm2), state.progress)


@statement
def theorem_1(theory: Theory, state: OneStep) -> float | None:
    """The exact step lands on the separating hyperplane, and the block step never beyond it, for every batch."""
    if not theory.is_projective:
        return None
    beyond = state.ratio(state.travelled, state.mean_norm2)
    return max(beyond, state.ratio(state.mean_norm2, state.travelled)) if theory.stepsize == "exact" else beyond


@statement
def theorem_2(theory: Theory, state: OneStep) -> float | None:
    """For every batch, t‖∇f_J‖² ≤ λ_k·f_J and t(1 − λ_k/2)(f_J − f_J(x̄)) ≤ D − D⁺ + tλ_k·f_J(x̄)/2, as in its proof."""
    schedule = theory.schedule(state.k)
    if not theory.schedule(0) < 2:
        return None
    step = state.ratio(state.t * state.norm2, schedule * state.value)
    promised = state.t * (1 - schedule / 2) * state.value
    return max(step, state.ratio(promised, state.progress + state.t * state.value_at_minimiser))


@statement
def theorem_2_shortcut(theory: Theory, state: OneStep) -> float | None:
    """The proof's next line, which has 1/2 for 1 − λ_k/2. It follows only where f_J ≥ f_J(x̄), or in the mean."""
    if not theory.schedule(0) <= 1:
        return None
    noise = state.t * (1 + theory.schedule(state.k)) / 2 * state.value_at_minimiser
    return state.ratio(state.t / 2 * state.value, state.progress + noise)


@statement
def theorem_3(theory: Theory, state: OneStep) -> float | None:
    """E[D⁺] ≤ (1 − λ_k(1 − λ_k/2)γL̃)·D + λ_k·σ²·γ_b/λ_0."""
    schedule = theory.schedule(state.k)
    if not theory.schedule(0) < 2:
        return None
    rate = schedule * (1 - schedule / 2) * theory.gamma * min(0.5, theory.cap)
    return state.ratio(rate * state.distance, state.progress.mean() + schedule * theory.cap * theory.least)


@statement
def corollary_1(theory: Theory, state: OneStep) -> float | None:
    """Its bound on F − F̄ at K = 1, for any c: 2cD/L̃, and 2σ²/c more under the `sqrt` schedule."""
    first = theory.schedule(0)
    if math.isnan(first):
        return None
    if state.k > 0:
        return 0.0
    noise = 2 * theory.least * first if theory.schedule(1) < first else 0.0
    return state.ratio(state.value.mean() - theory.least, 2 * state.distance / (first * min(0.5, theory.cap)) + noise)


@statement
def corollary_2(theory: Theory, state: OneStep) -> float | None:
    """Theorem 3's bound on E[D⁺] for any c, even where λ_k ≥ 2."""
    schedule = theory.schedule(state.k)
    if math.isnan(schedule):
        return None
    rate = schedule * (1 - schedule / 2) * theory.gamma * min(0.5, theory.cap)
    bound = (1 - rate) * state.distance + schedule * theory.cap * theory.least
    return state.ratio(state.distance - state.progress.mean(), bound)


@statement
def theorem_4a(theory: Theory, state: OneStep) -> float | None:
    """The step that its proof sums up: E[D⁺] ≤ D − ‖∇F‖²/(2L·L_block)."""
    if not theory.is_projective:
        return None
    return state.ratio(state.gradient2 / (2 * theory.smoothness * state.l_block), state.progress.mean())


@statement
def theorem_4b(theory: Theory, state: OneStep) -> float | None:
    """The step that its proof sums up: E[D⁺] ≤ D − γ(F − F̄)/(4L·L_block)."""
    if not theory.is_projective:
        return None
    promised = theory.gamma * state.value.mean() / (4 * theory.smoothness * state.l_block)
    return state.ratio(promised, state.progress.mean())


@statement
def theorem_5(theory: Theory, state: OneStep) -> float | None:
    """E[D⁺] ≤ (1 − γ²/(4L·L_block))·D."""
    if not theory.is_projective:
        return None
    rate = theory.gamma**2 / (4 * theory.smoothness * state.l_block)
    return state.ratio(rate * state.distance, state.progress.mean())


@statement
def proposition_1(theory: Theory, state: OneStep) -> float | None:
    """E[D⁺] ≤ (1 − t·μ_f)·D for Euclidean ψ, blocks whose f_i are μ_f-strongly convex, and t ≤ 1/L_max."""
    assembly = theory.assembly
    problem = theory.assembly.proximity.linear
    if problem.heights.min() < problem.n or "euclidean" not in assembly.traits["psi"] or not problem.consistent:
        return None
    if theory.stepsize != "lipschitz" or assembly.tau > 1 or assembly.choices["stepsize"].values["factor"] > 1:
        return None
    blocks = np.split(problem.matrix, problem.starts[1:-1])
    convexity = min(np.linalg.norm(block, -2) for block in blocks) ** 2
    return state.ratio(state.t.mean() * convexity * state.distance, state.progress.mean())


@statement
def tau_corollary(theory: Theory, state: OneStep) -> float | None:
    """The corollary's two rates for a random partition into blocks of τ*, where τ* divides m."""
    assembly = theory.assembly
    m = theory.assembly.problem.m
    if assembly.method.tau != "optimal" or "partition" not in assembly.traits["sampling"] or m % assembly.tau:
        return None
    schedule = theory.schedule(state.k)
    if theory.is_projective:
        rate = theory.gamma / (6 * theory.smoothness * math.log(1 + m))
    elif theory.schedule(0) == theory.schedule(1) < 2 and assembly.problem.consistent:
        rate = schedule * (1 - schedule / 2) * theory.gamma * min(assembly.tau / (12 * math.log(1 + m)), theory.cap)
    else:
        return None
    return state.ratio(rate * state.distance, state.progress.mean())
