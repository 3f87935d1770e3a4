"""Filling in the record of how a series is measured, from its method as that is set up on the first instance."""

from functools import partial

import numpy as np

from sbbp_cli.base.hashes import digest
from sbbp_cli.methods.assembly import Assembly
from sbbp_cli.methods.sbbp.duality import psi_value
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.referee.domain import domain_of
from sbbp_cli.referee.reference import misses
from sbbp_cli.store.format.how_measured import RULER, HowMeasured
from sbbp_cli.store.series.comparability import OF_F, OF_PSI
from sbbp_cli.study.planning.cache_key import plugins_used
from sbbp_cli.study.planning.plan import Case, Plan, PlannedSeries

STATIONARY = 1e-9  # of ‖∇F(0)‖


def instances_of(plan: Plan, case: Case) -> str:
    """A text that is equal for two cases if their trials have the same problems."""
    return f"{plan.config.seed} {case.instances.identity}"


def how_measured(plan: Plan, series: PlannedSeries, assembly: Assembly) -> HowMeasured:
    """The series' record. Its `start` and `tuned` are filled in once the trials have run."""
    config = plan.config
    metrics = series.case.metrics
    stop = assembly.stop
    solver = assembly.method.solver
    choices = list(assembly.choices.values())
    has_plugin = not all(choice.is_built_in for choice in choices)

    # Two methods have the same F or ψ if it has the same value at one arbitrary point.
    x = 10 * np.abs(np.random.default_rng(0).standard_normal(assembly.problem.n))
    used = {metrics.base(name) for name in metrics.names if name not in metrics.registered} | set(stop.goals)
    uses_f_or_psi = not used.isdisjoint([*OF_F, *OF_PSI])
    proximity = psi = domain = None
    if uses_f_or_psi:
        proximity = f"{assembly.proximity.value(x):.9g}"
    if assembly.parts.psi is not None and (uses_f_or_psi or assembly.problem.is_reference):
        psi = f"{psi_value(assembly.parts.psi, x / x.sum()):.9g}"
    if "F_gap" in used:
        domain = str(domain_of(assembly) or "everywhere")

    return HowMeasured(
        instances=instances_of(plan, series.case),
        noisy=_is_noisy(assembly.problem),
        reference=series.case.instances.reference.kind,
        seeks_reference=_seeks_reference(assembly),
        F=proximity,
        psi=psi,
        domain=domain,
        directions=metrics.directions,
        plugins={digest([plugin.origin]): plugin.meaning for plugin in plugins_used(plan, series)},
        goals=stop.goals,
        every=stop.every,
        budgets=stop.budgets,
        raced=bool(config.race),
        ruler=RULER,
        clock=config.clock,
        kinds=solver.kind if solver else " ".join(choice.kind for choice in choices),
        is_sbbp=solver is None and not has_plugin,
        slowed=not assembly.compiled and (has_plugin or assembly.method.compiled is False),
        counts_own_rows=assembly.reads_matrix,
        hides_setup="solver" in assembly.choices and assembly.solver is None,
        factorises=_factorises(assembly),
        tunable=solver is None or bool(solver.values),
        tuned_for=config.tuning.measure,
    )


def _seeks_reference(assembly: Assembly) -> bool:
    """False if errors are against an A⁺b that is no solution, and the method's own F is least at another point."""
    problem = assembly.problem
    if not problem.is_least_squares or assembly.method.solver or problem.solution is None:
        return True
    at_reference, at_zero = (assembly.proximity.evaluate(x)[1] for x in (problem.solution, 0 * problem.solution))
    return bool(np.linalg.norm(at_reference) <= STATIONARY * np.linalg.norm(at_zero))


def _factorises(assembly: Assembly) -> bool:
    """Whether the method or its preconditioner factorises a matrix."""
    for choice in assembly.choices.values():
        if "factorises" in choice.part.traits:
            return True
        if choice.is_built_in and choice.values.get("precondition"):
            return True
    return False


def _is_noisy(problem: BaseProblem) -> bool:
    """Whether the point that errors are measured against may violate the constraints."""
    if problem.solution is None:
        return not problem.consistent
    return problem.remember("is noisy", partial(misses, problem, problem.solution))
