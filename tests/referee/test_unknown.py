"""No verdict, and no tuned value, comes from a number that is not known."""

import json

import pandas as pd
import pytest

from sbbp_cli import load

EQUATIONS = "problem: {kind: linear, m: 300, n: 10, equalities: 1}\n"
PRECISION = """
import numpy as np, sbbp_cli

def precision(problem, x):
    with np.errstate(all="ignore"):
        return np.float64(((x != 0) & (problem.solution != 0)).sum()) / (x != 0).sum()

sbbp_cli.register("metric", "precision")(precision)
sbbp_cli.register("metric", "snr", higher_is_better=True)(lambda p, x: -np.log(np.linalg.norm(x - p.solution)) + 99)
"""


def verdicts(sbbp, config, *claims):
    listed = ", ".join(f"{{says: S{number}, {claim}}}" for number, claim in enumerate(claims))
    sbbp.run(sbbp.write("c.yaml", f"{config}\nclaims: [{listed}]"))
    sbbp("report")
    return list(pd.read_csv(sbbp.folder / "results/claims.csv").verdict)


def test_nan_and_divergence_are_no_high_values(sbbp):
    sbbp.write("p.py", PRECISION)
    config = """
plugins: p.py
trials: 12
problem: {kind: linear, m: 200, n: 25, equalities: 1, sparsity: 5}
stop: {max_iterations: 100}
metrics: [precision, snr]
methods:
  - {label: stuck, stepsize: {kind: constant, t: 0.001}}
  - {label: wild, stepsize: {kind: constant, t: 5000}}
  - {label: exact, stepsize: exact}
table: {show: snr}
"""
    found = verdicts(
        sbbp,
        config,
        "kind: above, bound: 0.99, measure: precision, methods: stuck",
        "kind: above, bound: 0.99, measure: precision, methods: wild",
        "kind: ordering, factor: 2, measure: precision, methods: [exact, wild]",
        "kind: above, bound: 1, measure: snr, methods: wild",
        "kind: ordering, measure: snr, methods: [wild, stuck, exact]",
    )
    assert found == ["unclear", "unclear", "unclear", "fails", "holds"]
    sbbp("plot", "results/c")
    bold = [line for line in (sbbp.folder / "results/c/c.md").read_text().splitlines() if "**" in line]
    assert len(bold) == 1 and "exact" in bold[0]


def test_a_run_that_stopped_at_its_goal_is_a_bound_afterwards(sbbp):
    config = EQUATIONS + "trials: 12\nstop: {error: 1e-6}\nmethods: [{label: RK, solver: rk}, {label: L, solver: lsqr}]"
    found = verdicts(
        sbbp,
        config,
        "kind: ordering, statistic: paired, measure: error at 2400 rows, methods: [L, RK]",
        "kind: ordering, measure: error, methods: [L, RK]",
        "kind: ordering, measure: error at 600 rows, methods: [RK, L]",
        "kind: below, bound: 1e-6, measure: error at 2400 rows, methods: RK",
    )
    assert found == ["unclear", "unclear", "holds", "holds"]


@pytest.mark.parametrize(("trials", "verdict"), [(1, "unclear"), (58, "unclear"), (59, "holds")])
def test_never_takes_many_trials(sbbp, trials, verdict):
    claims = (f"kind: below, bound: {bound}, statistic: max, measure: iterations" for bound in (5000, 2))
    assert verdicts(sbbp, f"{EQUATIONS}trials: {trials}", *claims) == [verdict, "fails"]


def test_times_from_two_processors_give_no_verdict(sbbp):
    config = EQUATIONS + "trials: 8\nmethods: [{label: a, solver: rk}, {label: b, solver: cyclic}]"
    claims = [f"kind: within, factor: 1e6, measure: {measure}, methods: [a, b]" for measure in ("seconds", "rows")]
    assert verdicts(sbbp, config, *claims) == ["holds", "holds"]
    folder = sbbp.folder / "results/c"
    run = json.loads((folder / "run.json").read_text())
    run["setups"].append(run["setups"][0] | {"setup": 9, "processor": "An old laptop"})
    del run["seals"]["trials.csv"]["sums"]["setup"]
    (folder / "run.json").write_text(json.dumps(run))
    trials = pd.read_csv(folder / "trials.csv")
    trials.loc[trials.method == "a", "setup"] = 9
    trials.to_csv(folder / "trials.csv", index=False)
    assert "An old laptop" in sbbp("report").stdout
    assert list(pd.read_csv(sbbp.folder / "results/claims.csv").verdict) == ["unclear", "holds"]


def tuning(sbbp, config):
    said = sbbp.run(sbbp.write("c.yaml", f"trials: 1\n{config}")).stderr
    table = pd.read_csv(sbbp.folder / "results/c/tuning.csv")
    return list(table[table.chosen]["values"]), said


@pytest.mark.parametrize("metric", ["psnr", "snr"])
def test_tuning_passes_over_unknown_values_and_follows_the_direction(sbbp, metric):
    sbbp.write("p.py", PRECISION)
    config = f"""plugins: p.py
problem: {{kind: linear, m: 200, n: 100, equalities: 1}}
stop: {{max_iterations: 100}}
methods: [{{solver: rbk, tune: {{solver.size: [1, 20, 50]}}}}]
tuning: {{trials: 1, measure: {metric} at 1000 rows}}"""
    assert tuning(sbbp, config)[0] == ["size=50"]


def test_tuning_says_if_none_converges_or_all_tie(sbbp):
    config = """problem: {kind: linear, m: 40, n: 5, equalities: 1}
methods:
  - {label: skm, solver: skm, tune: {solver.relax: [8, 4, 3]}}
  - {label: rbk, solver: rbk, tune: {solver.size: [64, 128, 256]}}"""
    said = tuning(sbbp, config)[1]
    assert "'skm': in tuning no value converged" in said and "'rbk': in tuning all values tie" in said
    assert "edge" not in said


def test_a_value_that_raises_is_named_and_passed_over(sbbp):
    plug_in = """
import numpy as np, sbbp_cli

@sbbp_cli.register("solver", "mine")
def mine(problem, rng, block: int = 2):
    A, b, x = problem.matrix, problem.upper, problem.start
    while True:
        rows = rng.choice(problem.m, block, replace=False)
        x += np.linalg.lstsq(A[rows], b[rows] - A[rows] @ x)[0]
        yield x, block
"""
    sbbp.write("p.py", plug_in)
    chosen, said = tuning(
        sbbp, f"plugins: p.py\n{EQUATIONS}methods: [{{solver: mine, tune: {{solver.block: [10, 999]}}}}]"
    )
    assert chosen == ["block=10"] and "block=999" in said and "p.py, line 8" in said and "1000000000" not in said
    assert load(sbbp.folder / "results/c").summary.converged[0] == 1


def test_tuning_runs_are_counted(sbbp):
    config = EQUATIONS + "trials: 2\nmethods: [{tune: {tau: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}}]\n"
    assert "55 runs for tuning" in sbbp.run(sbbp.write("c.yaml", config), "--dry-run").stdout
    assert "11000002 runs" in sbbp.refusal("run", sbbp.write("c.yaml", config + "tuning: {trials: 1e6}"), "--dry-run")
