"""What a run does when its user has not said."""

import numpy as np
import pytest

import sbbp_cli
import small
from sbbp_cli import Problem, run_method


def study(folder, **keys):
    return sbbp_cli.run({"name": "study", "trials": 1, **keys}, out=folder, plot=False, jobs=1)


def test_the_default_budget_applies_only_without_another(tmp_path):
    problem = {"kind": "linear", "m": 60, "n": 12, "equalities": 1}
    methods = [{"label": "SBBP", "tau": 50}, {"label": "RK", "solver": "rk"}]
    trials = study(tmp_path, problem=problem, methods=methods, stop={"max_rows": 4e5}).trials
    assert list(trials.rows) == [400_000] * 2 and set(trials.ended_by) == {"max_rows"}
    noisy = small.linear(equalities=1, noise=1)
    assert run_method(noisy, solver="rk", stop={"max_seconds": 0.05}, history=False).ended_by == "max_seconds"
    assert run_method(noisy, solver="rk", stop={"error": 1e-9}, history=False).iterations == 20_000


def test_a_budget_in_rows_is_none_to_a_solver_that_reports_none():
    @sbbp_cli.register("solver", "uncounted")
    def uncounted(problem, rng):
        while True:
            yield problem.start + 1, 0

    with pytest.warns(sbbp_cli.InputWarning, match="reports no rows"):
        assert run_method(small.linear(), solver="uncounted", stop={"max_rows": 9}, history=False).iterations == 20_000


@pytest.mark.parametrize("standstill", [{"change": 1e-6}, {"gradient": 0.1}])
def test_a_run_that_stands_still_short_of_its_tolerance_has_stalled(standstill):
    keys = {"psi": "euclidean", "tau": "full", "stepsize": "lipschitz"}
    problem = small.linear(equalities=1)
    assert run_method(problem, **keys, stop={"error": 1e-9, **standstill}).status == "stalled"
    assert run_method(problem, **keys, stop=standstill).status == "converged"


@pytest.mark.parametrize("keys", [{}, {"solver": "lsqr"}, {"solver": "rk"}])
@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_default_goal_does_not_depend_on_the_units(keys, unit):
    rng = np.random.default_rng(0)
    A = rng.standard_normal((60, 10))
    b = A @ rng.standard_normal(10)
    usual, scaled = (run_method(Problem(factor * A, factor * b, factor * b), **keys) for factor in (1, unit))
    assert scaled.status == "converged" and scaled.iterations == usual.iterations > 0


def test_under_the_pseudoinverse_all_methods_seek_it_or_are_not_compared(sbbp):
    results = study(
        sbbp.folder / "results",
        trials=6,
        problem={"kind": "linear", "m": 100, "n": 10, "equalities": 1, "noise": 0.3, "row_spread": 10},
        reference="pseudoinverse",
        stop={"max_rows": 2e5},
        methods=[
            {"label": "Nesterov", "update": "nesterov"},
            {"label": "scaled", "update": "nesterov", "deviation": "distance"},
            {"label": "REK", "solver": "rek"},
        ],
        claims=[
            {"says": name, "kind": "ordering", "measure": "error", "methods": ["REK", name], "tie": 1e9}
            for name in ("Nesterov", "scaled")
        ],
    )
    errors = results.summary.set_index("method").error
    assert errors["Nesterov"] < 1e-10 and errors["REK"] < 1e-10 and errors["scaled"] > 0.01
    held, withheld, reason, *_ = sbbp("report").stdout.splitlines()
    assert held.startswith("holds") and withheld.startswith("unclear") and "do not seek A⁺b" in reason


@pytest.mark.parametrize(
    "stop", [{"max_seconds": 0.02, "max_iterations": 1e8}, {"max_seconds": 0.02}, {"max_rows": 1e5}]
)
def test_tark_averages_under_any_budget(stop):
    problem = small.linear(m=100, equalities=1, noise=0.05)
    keys = {"reference": "pseudoinverse", "allow_unsound": True, "clock": "cpu", "history": False}
    best = np.linalg.lstsq(problem.matrix, problem.upper)[0]
    tark, rk = (np.linalg.norm(run_method(problem, solver=kind, stop=stop, **keys).x - best) for kind in ("tark", "rk"))
    assert tark < rk / 5


def test_under_a_time_limit_tark_is_the_mean_of_the_later_iterates():
    problem = small.linear(equalities=1, noise=0.5)
    plain, averaged = [], []
    keys = {"stop": {"max_iterations": 200, "max_seconds": 1e3}, "allow_unsound": True}
    run_method(problem, solver={"kind": "tark", "burn_in": 999}, callback=lambda state: plain.append(state.x), **keys)
    run_method(problem, solver="tark", callback=lambda state: averaged.append(state.x), **keys)
    for k, first in [(65, 34), (128, 34), (129, 66), (200, 66)]:
        np.testing.assert_allclose(averaged[k - 1], np.mean(plain[first - 1 : k], axis=0))
