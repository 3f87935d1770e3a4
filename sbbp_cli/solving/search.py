"""Solve a problem without being told whether it has a solution.

Methods propose points in the order of their cost, and the evidence in `findings` alone decides. That order depends on
the problem alone. One that is not tiny, and that Newton's method solves in a few seconds, begins at stage 3.

1. SBBP with the exact step, while it makes headway, but for no longer than one factorisation would take.
2. Nesterov's method on F, for the rest of that time.
3. Newton's method, as the baseline `newton` does it, if a factorisation is affordable. Most problems end here.
4. The fallback: more of Nesterov's method, and then the careful methods of `second_order`, which refute what the
   others cannot. If they are not affordable, or fail, Nesterov's method carries on.
5. For the bilevel solution, or to get back the sparsity that stages 2 to 4 spoil: Bregman–Hildreth over argmin F.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.assembly import Assembly, assemble
from sbbp_cli.methods.run import LoopRun, Status
from sbbp_cli.methods.sbbp.bilevel import least_violation_sets
from sbbp_cli.methods.specification import Method
from sbbp_cli.methods.stages import gap_closed, side_run
from sbbp_cli.problems.evidence import Evidence
from sbbp_cli.problems.proximity import Proximity
from sbbp_cli.solving import quick_newton
from sbbp_cli.solving.findings import Budget, Findings, Options, ProgressCallback, Stage

OVERRIDES = ("stepsize", "sampling", "tau", "update")
PATIENCE = 30  # passes in which stage 1 must halve the violation
SMALL_MATRIX = 2000  # entries of a matrix; up to here a factorisation takes milliseconds, and no time goes to Nesterov
BEFORE_PLANNING = 300  # passes, which cost about as much as finding out what the careful methods cost
PASS = 3e-9  # nominal seconds for each entry of the matrix
FINER = 0.01  # stages 2 to 4 leave this share of the tolerance to stage 5's starting sets


class Search:
    """One solve in one system of units. `found` has the outcome."""

    def __init__(self, proximity: Proximity, options: Options, report: ProgressCallback | None = None) -> None:
        self.proximity = proximity
        self.options = options
        self.budget = Budget(options, proximity, report)
        self.found = Findings(Evidence(proximity, np.zeros(proximity.problem.n)), options.tolerance)
        self.status: Status = "max_iterations"
        self.seeks_psi = options.bilevel
        self.minimises_psi = False
        problem = proximity.linear
        self._pass_seconds = PASS * (problem.matrix.size + 5 * problem.m)
        self._newton_is_next = quick_newton.is_affordable(problem, options.max_seconds)
        self._passes_before_newton = math.inf
        if self._newton_is_next:
            self._passes_before_newton = quick_newton.factoring_seconds(problem) / self._pass_seconds

    def solve(self, overrides: Mapping[str, Any], newton_first: bool = False) -> None:
        """Run the stages until one decides, or the budget is spent.

        `overrides` replace the choice of method: of the last stage with `bilevel`, and otherwise of all.
        `newton_first` tries stage 3 before the stages that need compiled code.
        """
        if not isinstance(overrides, Mapping):
            raise ParameterError("method", 'should be a mapping, such as {"stepsize": "exact"}')
        for key in overrides:
            if key not in OVERRIDES:
                raise ParameterError(key, f"cannot be chosen here; choose among {', '.join(OVERRIDES)}")
        bilevel = self.options.bilevel
        found = self.found
        if newton_first:
            self._newton()
            if found.complete:
                self.status = "converged"
                return
        chosen = self._assemble({"update": "bilevel", **overrides} if bilevel else overrides)
        if bilevel != (chosen.choices["update"].kind == "bilevel"):
            raise ParameterError("update", "the update `bilevel` goes with the option bilevel; give both or neither")
        if not bilevel:
            status = self._first_stage("chosen" if overrides else "sbbp", chosen)
            if overrides or found.complete:
                if not (overrides or self.options.lam):
                    self._refine()
                self.status = status
                return
            self.seeks_psi = self.options.lam > 0

        self._least_violation(chosen)
        if found.complete and self.seeks_psi:
            self._minimise_psi(chosen if bilevel else self._assemble({"update": "bilevel"}))
        if found.complete and (self.minimises_psi or not bilevel):
            self.status = "converged"

    def _assemble(self, choices: Mapping[str, Any]) -> Assembly:
        """SBBP with the exact step, or with the parts in `choices`."""
        options = self.options
        problem = self.proximity.linear
        psi = {"kind": "elastic_net", "lam": options.lam} if options.lam else "euclidean"
        usual = (
            {} if problem.single_rows or "update" in choices else {"stepsize": {"kind": "exact", "halfspace": "tight"}}
        )
        method = validate(Method, {"psi": psi, "stop": self.budget.stop, **usual, **choices})
        return assemble(problem, method, options.seed, self.proximity)

    def _first_stage(self, stage: Stage, assembly: Assembly) -> Status:
        """Run SBBP until it decides, stalls or has had its time. A method that the user chose has the whole budget."""
        budget = self.budget
        mark = math.inf
        marked_at = 0.0
        most_passes = math.inf
        if stage == "sbbp" and not self.options.lam:  # Newton's point would not be sparse
            most_passes = self._passes_before_newton

        def test(point: Evidence) -> bool:
            nonlocal mark, marked_at
            self.found.judge(stage, point, may_be_minimal=stage == "chosen")
            if point.violation <= mark / 2:
                mark = point.violation
                marked_at = budget.passes
            has_stalled = budget.passes - marked_at > PATIENCE
            return self.found.complete or (stage == "sbbp" and (has_stalled or budget.passes >= most_passes))

        return budget.follow(stage, LoopRun(assembly, budget.watch, budget.run), test, most_passes)

    @property
    def _settled(self) -> bool:
        """Whether the verdict is reached, at a point that is accurate enough for any later stage."""
        found = self.found
        coarse = self.seeks_psi and found.verdict == "consistent" and not found.best.feasible(FINER * found.tolerance)
        return found.complete and not coarse

    def _least_violation(self, assembly: Assembly) -> None:
        """Stages 2 to 4."""
        budget = self.budget
        problem = self.proximity.linear
        nesterov = self._nesterov(assembly)
        if self._newton_is_next and problem.matrix.size > SMALL_MATRIX:
            left = self._passes_before_newton - budget.passes
            if left > PATIENCE:  # fewer passes would decide nothing
                nesterov(left)
        self._newton()
        if problem.matrix.size > SMALL_MATRIX:
            nesterov(BEFORE_PLANNING)
        if self._settled or budget.spent:
            return
        # SciPy's solvers take longer to load than most problems do to solve.
        from sbbp_cli.solving.second_order import affordable_plan, finish, usual_steps

        plan = None
        with budget.timing("newton"):
            plan = affordable_plan(problem, self.options.max_seconds - budget.seconds, budget.tick)
        if plan and problem.matrix.size > SMALL_MATRIX:
            nesterov(usual_steps(problem) * plan.seconds / self._pass_seconds - BEFORE_PLANNING)
        if plan and not self._settled:
            with budget.timing("newton"):
                for stage, point in finish(self.found.best, plan, budget.tick):
                    self.found.judge(stage, point)
                    budget.note(stage, point)
                    if self._settled:
                        return
        if self.found.verdict == "undecided" and not self.found.best.least:
            nesterov(math.inf)

    def _newton(self) -> None:
        """Stage 3, unless it has run already."""
        budget = self.budget
        if not self._newton_is_next or self._settled or budget.spent:
            return
        self._newton_is_next = False
        self._passes_before_newton = math.inf
        with budget.timing("newton"):
            for point, is_regular in quick_newton.proposals(self.found.best, budget.tick):
                self.found.judge("newton", point, may_be_minimal=is_regular)
                budget.note("newton", point)
                if self._settled:
                    return

    def _refine(self) -> None:
        """Give a solution of equations all of its digits, where a factorisation is affordable."""
        if self._newton_is_next and self.proximity.linear.equalities_only:
            with self.budget.timing("newton"):
                for point, _ in quick_newton.proposals(self.found.best, self.budget.tick):
                    self.found.judge("newton", point)

    def _nesterov(self, assembly: Assembly) -> Callable[[float], None]:
        """A function that runs for some more passes, and keeps its momentum unless another stage has done better."""
        budget = self.budget
        found = self.found
        give_up = math.inf
        run = None
        left_at = None

        def proceed(passes: float) -> None:
            nonlocal run, left_at, give_up
            if passes <= 0 or self._settled or budget.spent:
                return
            if run is None or found.best is not left_at:
                run = side_run(assembly, {"update": "nesterov", "start": found.best.x}, budget.watch, budget.run)
                give_up = math.inf
            end = budget.passes + passes
            budget.follow("nesterov", run, lambda point: test(point) or budget.passes >= end)
            left_at = found.best

        def test(point: Evidence) -> bool:
            """Once ∇F is down to rounding error, as many iterations again are all that can help."""
            nonlocal give_up
            found.judge("nesterov", point, may_be_minimal=True)
            if give_up == math.inf and point.stationary:
                give_up = 2 * budget.progress.iterations
            return self._settled or budget.progress.iterations >= give_up

        return proceed

    def _minimise_psi(self, assembly: Assembly) -> None:
        """Stage 5."""
        found = self.found
        anchor = self.found.best
        stop = assembly.stop.model_copy(update={"gap": found.tolerance / 2})
        sets = least_violation_sets(anchor, pin=found.least)
        run = LoopRun(replace(assembly.on(sets), stop=stop), self.budget.watch, self.budget.run)

        def test(_: Evidence) -> bool:
            return gap_closed(run) and (found.least or Evidence(self.proximity, run.x).feasible(found.tolerance))

        if self.budget.follow("bilevel", run, test) == "converged":
            found.best = Evidence(self.proximity, run.x)
            self.minimises_psi = True
            if found.radius:
                found.radius -= float(np.linalg.norm(run.x - anchor.x))
