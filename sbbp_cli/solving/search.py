"""Solve a problem without being told whether it has a solution.

1. SBBP with the exact step, while it makes headway: on most consistent problems that is all.
2. Nesterov's method on F, for about as long as stage 3 would take.
3. The second-order finish, if it is affordable. If it is not, or fails, stage 2 carries on.
4. For the bilevel solution, or to get back the sparsity that stages 2 and 3 spoil: Bregman–Hildreth over argmin F.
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
from sbbp_cli.solving.findings import Budget, Findings, Options, ProgressCallback, Stage

OVERRIDES = ("stepsize", "sampling", "tau", "update")
PATIENCE = 30  # passes in which stage 1 must halve the violation
SMALL_MATRIX = 2000  # entries of a matrix; up to here stage 3 takes milliseconds, and follows stage 1 at once
BEFORE_PLANNING = 300  # passes of stage 2, which cost about as much as finding out what stage 3 costs
PASS = 3e-9  # nominal seconds for each entry of the matrix
FINER = 0.01  # stages 2 and 3 leave this share of the tolerance to stage 4's starting sets


class Search:
    def __init__(self, proximity: Proximity, options: Options, report: ProgressCallback | None = None) -> None:
        self.proximity = proximity
        self.options = options
        self.budget = Budget(options, proximity, report)
        self.found = Findings(Evidence(proximity, np.zeros(proximity.problem.n)), options.tolerance)
        self.status: Status = "max_iterations"
        self.seeks_psi = options.bilevel
        self.minimises_psi = False

    def solve(self, overrides: Mapping[str, Any]) -> None:
        """`overrides` replace the choice of method: of the last stage with `bilevel`, otherwise of all."""
        if not isinstance(overrides, Mapping):
            raise ParameterError("method", 'should be a mapping, such as {"stepsize": "exact"}')
        for key in overrides:
            if key not in OVERRIDES:
                raise ParameterError(key, f"cannot be chosen here; choose among {', '.join(OVERRIDES)}")
        bilevel = self.options.bilevel
        found = self.found
        chosen = self._assemble({"update": "bilevel", **overrides} if bilevel else overrides)
        if bilevel != (chosen.choices["update"].kind == "bilevel"):
            raise ParameterError("update", "the update `bilevel` goes with the option bilevel; give both or neither")
        if not bilevel:
            status = self._first_stage("chosen" if overrides else "sbbp", chosen)
            if overrides or found.complete:
                self.status = status
                return
            self.seeks_psi = self.options.lam > 0

        self._least_violation(chosen)
        if found.complete and self.seeks_psi:
            self._minimise_psi(chosen if bilevel else self._assemble({"update": "bilevel"}))
        if found.complete and (self.minimises_psi or not bilevel):
            self.status = "converged"

    def _assemble(self, choices: Mapping[str, Any]) -> Assembly:
        options = self.options
        problem = self.proximity.linear
        psi = {"kind": "elastic_net", "lam": options.lam} if options.lam else "euclidean"
        usual = (
            {} if problem.single_rows or "update" in choices else {"stepsize": {"kind": "exact", "halfspace": "tight"}}
        )
        method = validate(Method, {"psi": psi, "stop": self.budget.stop, **usual, **choices})
        return assemble(problem, method, options.seed, self.proximity)

    def _first_stage(self, stage: Stage, assembly: Assembly) -> Status:
        budget = self.budget
        mark = math.inf
        marked_at = 0.0

        def test(point: Evidence) -> bool:
            nonlocal mark, marked_at
            self.found.judge(stage, point)
            if point.violation <= mark / 2:
                mark = point.violation
                marked_at = budget.passes
            return self.found.complete or (stage == "sbbp" and budget.passes - marked_at > PATIENCE)

        return budget.follow(stage, LoopRun(assembly, budget.watch, budget.run), test)

    @property
    def _settled(self) -> bool:
        found = self.found
        coarse = self.seeks_psi and found.verdict == "consistent" and not found.best.feasible(FINER * found.tolerance)
        return found.complete and not coarse

    def _least_violation(self, assembly: Assembly) -> None:
        budget = self.budget
        problem = self.proximity.linear
        nesterov = self._nesterov(assembly)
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
            nesterov(
                usual_steps(problem) * plan.seconds / (PASS * (problem.matrix.size + 5 * problem.m)) - BEFORE_PLANNING
            )
        if plan and not self._settled:
            with budget.timing("newton"):
                for stage, point in finish(self.found.best, plan, budget.tick):
                    self.found.judge(stage, point)
                    budget.note(stage, point)
                    if self._settled:
                        return
        if self.found.verdict == "undecided" and not self.found.best.least:
            nesterov(math.inf)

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
            found.judge("nesterov", point)
            if give_up == math.inf and point.stationary:
                give_up = 2 * budget.progress.iterations
            return self._settled or budget.progress.iterations >= give_up

        return proceed

    def _minimise_psi(self, assembly: Assembly) -> None:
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
