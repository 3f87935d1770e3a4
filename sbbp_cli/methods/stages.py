"""Running a method to its end, after any preparation that its update asks for."""

from typing import Any

from sbbp_cli.base.kernels.clock import now
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.run import LoopRun, Run, Status, Watch
from sbbp_cli.methods.solvers import solver_run
from sbbp_cli.methods.specification import Method, Stop


def first_run(assembly: Assembly, watch: Watch) -> Run:
    """A new run of the assembled method. Making it compiles whatever the method needs."""
    return solver_run(assembly, watch) if "solver" in assembly.choices else LoopRun(assembly, watch)


def run_assembled(assembly: Assembly, watch: Watch, preparing: Watch | None = None) -> tuple[Run, Status]:
    """The last stage's run, and how it ended. `preparing` watches a first stage."""
    update = assembly.parts.update
    preparation = update.preparation() if hasattr(update, "preparation") else None
    if preparation:
        run = side_run(assembly, preparation.method, preparing or watch)
    else:
        run = first_run(assembly, watch)
    run.setup_seconds = assembly.setup.seconds + (run.assembly.setup.seconds if preparation else 0.0)
    run.charge(run.setup_seconds)
    if preparation:
        proximity = assembly.proximity
        status = run.finish(lambda run: preparation.result(proximity, run.x) is not None)
        if status != "converged":
            return run, status
        began = now()
        run = LoopRun(assembly.on(preparation.result(proximity, run.x)), watch, run)
        run.charge(now() - began)
    return run, run.finish(None if assembly.stop.gap is None else gap_closed)


def side_run(assembly: Assembly, keys: dict[str, Any], watch: Watch, after: Run | None = None) -> Run:
    """Another method on the same F, within the same budget."""
    budget = Stop(**assembly.stop.budgets)
    method = validate(Method, {**keys, "stop": budget, "compiled": assembly.compiled})
    return LoopRun(assemble(assembly.problem, method, assembly.seed, assembly.proximity), watch, after)


def gap_closed(run: Run) -> bool:
    """Whether the bilevel update's duality gap is within `stop.gap`. If so, the run's x becomes the certified point."""
    assembly = run.assembly
    certified = assembly.parts.update.close_gap(assembly.proximity, assembly.parts.psi, assembly.stop.gap)
    if certified:
        run.x[:], run.dual[:] = certified
    return bool(certified)
