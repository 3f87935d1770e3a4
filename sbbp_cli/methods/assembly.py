"""From a method's description and a problem to the parts that the loop runs."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numba
import numpy as np

from sbbp_cli.base.errors import Conflict, ParameterError, defined_at
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.clock import Stopwatch, off_the_clock
from sbbp_cli.base.kernels.jit import compilable, uncompiled
from sbbp_cli.base.registry import OF_PARTS, Choice
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.factoring import load_scipy
from sbbp_cli.methods.loop import Parts
from sbbp_cli.methods.monitor import NEVER
from sbbp_cli.methods.sbbp.duality import is_separable, starting_pair, starting_point
from sbbp_cli.methods.sbbp.step import Setting
from sbbp_cli.methods.sbbp.traits import behaves_fixed, check_psi, require, usual_method
from sbbp_cli.methods.specification import PART_KEYS, Method, Stop
from sbbp_cli.problems.common import BaseProblem
from sbbp_cli.problems.proximity import Proximity, unscaled

USUAL_TAU = 20
FIRST_ROWS = 8  # for each unknown, at least, in the first of growing batches


@dataclass(frozen=True)
class Assembly:
    """One run's worth of parts: they carry state."""

    problem: BaseProblem  # as posed; a deviation may have derived other constraints from it
    method: Method
    objective: Callable[[], Proximity]  # a solver needs no F, so it is built only if a metric or a stop rule asks
    choices: dict[str, Choice]  # by family
    traits: dict[str, set[str]]  # by key of the method
    stop: Stop
    seed: int
    start: tuple[Vector, Vector]  # x_0 and x*_0
    parts: Parts = Parts(None, None, None, None, False)  # noqa: RUF009 (immutable); a solver has none
    solver: Any = None  # a stepwise one, ready to iterate
    tau: int = 1
    compiled: bool = False
    reads_matrix: bool = False  # a plug-in has the problem itself, so sbbp cannot count the rows that it reads
    advice: tuple[Conflict, ...] = ()  # what will run without a guarantee on this problem
    # It times what the method itself computes before its first step, and not sbbp's checks and bookkeeping.
    setup: Stopwatch = field(default_factory=Stopwatch)

    @cached_property
    def proximity(self) -> Proximity:
        return self.objective()

    def on(self, proximity: Proximity) -> "Assembly":
        return replace(self, objective=lambda: proximity)


def assemble(problem: BaseProblem, method: Method, seed: int, proximity: Proximity | None = None) -> Assembly:
    """Raises ParameterError if the parts do not fit. `proximity`, if given, stands in for the deviation's."""
    solver = method.solver
    traits = {"problem": problem.traits}
    with off_the_clock():
        keys = with_defaults(method, usual_method(problem))
        if _uses_scipy(method):
            load_scipy()
        if solver:
            require("solver", solver.part.needs, traits, {"solver": solver})
        if solver and OF_PARTS in solver.part.traits:
            named = solver.build(problem.read_only_copy(), np.random.default_rng(seed))
            keys |= {key: value for key, value in validate(Method, named) if value is not None}
            solver = None
    choices = {family: keys[family] for family in (("solver", "deviation") if solver else PART_KEYS)}
    traits |= {family: set(choice.part.traits) for family, choice in choices.items()}
    require("deviation", choices["deviation"].part.needs, traits, choices)
    if keys.get("weights") == "row_norms":
        require("weights", {"problem": "lipschitz"}, traits, choices)

    setup = Stopwatch()

    def objective() -> Proximity:
        watch = Stopwatch() if solver else setup  # a solver has an F only for the referee's sake
        return proximity or _proximity(problem.without_norms(), choices["deviation"], keys.get("weights"), seed, watch)

    start = starting_point(keys.get("start"), problem.n, seed)
    assembly = Assembly(problem, method, objective, choices, traits, keys["stop"], seed, (start, start), setup=setup)
    _check_stop(assembly)
    assembly = _with_solver(assembly, solver) if solver else _with_parts(assembly, keys)
    # What a rival's parts would advise is about keys that its user cannot set.
    advice = [] if method.solver else list(assembly.advice)
    for choice in [method.solver] if method.solver else choices.values():
        if problem.consistent is False and "consistent" in choice.part.needs.get("problem", "").split():
            fix = "use `cgls` or `rek`" if "equalities" in problem.traits else "use `newton` or `lbfgs`"
            need = "assumes a solution, and there is none"
            advice.append(Conflict.over_need(choice.family, f"`{choice.kind}`", need, fix))
    return replace(assembly, advice=tuple(advice))


def _with_solver(assembly: Assembly, choice: Choice) -> Assembly:
    assembly = replace(assembly, reads_matrix=not choice.is_built_in)
    if not choice.part.is_stepwise:
        if choice.is_built_in and not choice.part.is_rerun:  # it refuses a problem before it makes its generator
            with off_the_clock():
                choice.build(assembly.problem.read_only_copy(), np.random.default_rng(assembly.seed))
        return assembly
    problem = assembly.problem.without_norms().read_only_copy(assembly.start[0])
    budget = min(assembly.stop.most_iterations, assembly.stop.max_rows or NEVER)
    if assembly.stop.max_seconds is not None:  # nobody can tell how many iterations that allows
        budget = NEVER
    rng = np.random.default_rng(assembly.seed)
    with assembly.setup:
        solver = choice.build(problem, rng, budget)
    if assembly.method.compiled is False or numba.config.DISABLE_JIT:
        return replace(assembly, solver=uncompiled(solver))
    with off_the_clock():
        return replace(assembly, solver=solver, compiled=compilable(solver))


@cache
def _parsed(keys: str) -> dict[str, Any]:
    return {key: value for key, value in validate(Method, json.loads(keys)) if value is not None}


def _uses_scipy(method: Method) -> bool:
    """Whether the method is a baseline or factors a matrix. SciPy's solvers load too slowly to load for all."""
    for choice in (method.solver, method.psi):
        if choice and ({"factorises", "preconditioned"} & choice.part.traits or ".baselines." in choice.origin):
            return True
    return False


def with_defaults(method: Method, usual: dict[str, Any]) -> dict[str, Any]:
    """All keys of a method. What the user gave wins over what its parts prefer, and that over `usual`.

    `usual` has the keys that suit the problem, as `usual_method` gives them.
    """
    given = {key: value for key, value in method if value is not None}
    preferred: dict[str, Any] = {}
    for choice in (method.stepsize, method.update):
        if choice:
            preferred |= _parsed(json.dumps(choice.part.defaults))
    keys = _parsed(json.dumps(usual)) | preferred | given
    if "stop" in preferred:  # its rules hold beside the user's
        unset = [name for name in preferred["stop"].model_fields_set if getattr(keys["stop"], name) is None]
        keys["stop"] = keys["stop"].model_copy(update={name: getattr(preferred["stop"], name) for name in unset})
    return keys


def _proximity(
    problem: BaseProblem, deviation: Choice, weights: list[float] | str | None, seed: int, setup: Stopwatch
) -> Proximity:
    rng = np.random.default_rng(seed)
    given = problem if deviation.is_built_in else problem.read_only_copy()
    with setup:
        derived = deviation.build(given, rng)
    if not deviation.is_built_in:
        if not (isinstance(derived, BaseProblem) and derived.n == problem.n):
            reason = "should return a Problem, Functions or Projections in the same unknowns"
            raise Conflict("deviation", f"{defined_at(deviation.part.source)}: {reason}")
        with off_the_clock():
            derived.check()
        derived = unscaled(derived)
    with setup:
        return _weighted(derived, weights)


def _weighted(proximity: Proximity, weights: list[float] | str | None) -> Proximity:
    problem = proximity.problem
    if weights == "row_norms":
        return replace(proximity, weights=np.maximum(problem.block_norms2, np.finfo(float).tiny))
    if not isinstance(weights, list):
        return proximity
    if len(weights) != problem.m:
        raise ParameterError("weights", f"has {len(weights)} entries; give one for each of {problem.m} constraints")
    return replace(proximity, weights=np.array(weights))


def _check_stop(assembly: Assembly) -> None:
    stop = assembly.stop
    problem = assembly.problem
    if stop.gap is not None and "gap" not in assembly.traits.get("update", ()):
        raise Conflict("stop.gap", "needs an update with a duality gap, such as `bilevel`; choose one, or another rule")
    if stop.error is not None and problem.solution is None:
        reason = "this problem has no known solution to measure against; set `reference`, or stop on `residual`"
        raise Conflict("stop.error", reason)
    if stop.discrepancy and stop.discrepancy.noise is None and problem.noise is None:
        raise Conflict("stop.discrepancy", "this problem does not know its noise; write {noise: ‖b − Ax̂‖, factor: 1}")


def _block_size(tau: int | str | None, proximity: Proximity, choices: dict[str, Choice]) -> int:
    m = proximity.problem.m
    if tau == "optimal":
        require("tau", {"problem": "linear"}, {"problem": proximity.problem.traits}, {})
        return proximity.optimal_tau
    if isinstance(tau, int) and tau > m:
        raise Conflict("tau", f"{tau} is above the number of constraints, m = {m}", "lower it or write `full`")
    if tau is None:
        return usual_tau(choices, proximity.problem)
    if tau == "full":
        return m
    return int(tau)


def usual_tau(choices: dict[str, Choice], problem: BaseProblem) -> int:
    """The block size of a method that names none, given its parts by family."""
    m = problem.m
    n = problem.n
    psi = choices["psi"]
    if choices["sampling"].kind == "growing":  # m/factor^j, so that no batch is nearly the whole
        factor = choices["sampling"].values["factor"]
        growths = math.log(max(problem.total_rows / (FIRST_ROWS * n), 1), factor)
        return math.ceil(m / factor ** math.floor(growths))
    if "preconditioned" in psi.part.traits:  # its step costs n², which is as much as n rows do
        return min(max(USUAL_TAU, n), m)
    return min(USUAL_TAU, m)


def _with_parts(assembly: Assembly, keys: dict[str, Any]) -> Assembly:
    proximity = assembly.proximity
    choices = assembly.choices
    seed = assembly.seed
    m = assembly.proximity.problem.m
    with assembly.setup:
        tau = _block_size(keys.get("tau"), proximity, choices)
    start = keys.get("start", "zero")
    traits = assembly.traits | {
        "problem": proximity.problem.traits,
        "tau": {"full"} if tau == m else set(),
        "weights": {"equal"} if proximity.weights is None else set(),
        "start": {"zero"} if start == "zero" else set(),
    }
    setting = Setting(proximity, tau, seed, choices, traits)
    if proximity.weights is not None and tau == 1 < m:
        reason = "have no effect at τ = 1, since a batch's weights add up to one"
        setting.advice.append(Conflict("weights", reason, "use `weighted` sampling"))
    always_steps = "fixed" in choices["update"].part.needs.get("stepsize", "")
    with off_the_clock():
        _observe_traits(setting, always_steps)
    for family in reversed(PART_KEYS[1:]):  # the update first, as the others' defaults follow from it
        setting.require(family, **choices[family].part.needs)

    with assembly.setup:
        sampler = choices["sampling"].build(setting)
    if hasattr(sampler, "probabilities"):
        proximity = replace(proximity, probabilities=sampler.probabilities)
    setting = replace(setting, proximity=proximity, seed=seed + 1)
    wanted = keys.get("compiled", True) and not numba.config.DISABLE_JIT
    with assembly.setup:
        psi = choices["psi"].build(setting)
    psi = psi if wanted else uncompiled(psi)
    pair = starting_pair(psi, start, setting.n, seed)
    setting.start = pair[0].copy()
    with assembly.setup:
        built = [psi, sampler, choices["stepsize"].build(setting), choices["update"].build(setting)]
    parts = Parts._make([*(built if wanted else map(uncompiled, built)), always_steps])
    with off_the_clock():
        compiled = (
            wanted and compilable(parts) and ("matrix" in traits["problem"] or bool(proximity.problem.compiled_terms))
        )
    assembly = replace(assembly.on(proximity), traits=traits, start=pair, tau=tau, parts=parts, compiled=compiled)
    reads_matrix = setting.problem_was_read or not choices["deviation"].is_built_in
    return replace(assembly, reads_matrix=reads_matrix, advice=tuple(setting.advice))


def _observe_traits(setting: Setting, fixed_needed: bool) -> None:
    """Find out what a user's ψ and stepsize have not declared, on spare copies of them, and note it in the traits."""
    psi = setting.choices["psi"]
    stepsize = setting.choices["stepsize"]
    traits = setting.traits
    spare_setting = replace(setting, advice=[])
    if not psi.is_built_in:
        spare = psi.build(spare_setting)
        check_psi(spare, setting.n)
        if is_separable(spare):
            traits["psi"].add("separable")
        else:
            traits["psi"].discard("separable")
    is_in_doubt = fixed_needed and not stepsize.is_built_in and "fixed" not in traits["stepsize"]
    if is_in_doubt and behaves_fixed(stepsize.build(replace(spare_setting))):
        traits["stepsize"].add("fixed")
