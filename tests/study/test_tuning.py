"""Values are chosen for each case, on trials of their own."""

import pandas as pd
import pytest

import sbbp_cli

TUNED = """
trials: 3
problem: {kind: linear, m: 60, n: 10, equalities: 1}
cases: [{label: plain}, {label: taller, m: 90}]
stop: {error: 1e-6, max_iterations: 1e5}
tuning: {trials: 4}
methods:
  - {label: mine, solver: {kind: skm, sample: 1}, tune: {solver.relax: [0.2, 1, 1.95]}}
"""
SPY = """
import sbbp_cli

@sbbp_cli.register("solver", "spy")
def spy(problem, rng, value: float = 0):
    with open("seen.txt", "a") as log:
        print(value, problem.upper[0], rng.random(), file=log)
    while True:
        yield problem.solution * (value == 2)
"""


def test_the_best_value_runs_under_the_methods_label_and_resumes(sbbp):
    said = sbbp.run(sbbp.write("a.yaml", TUNED)).stderr
    scores = pd.read_csv(sbbp.folder / "results/a/tuning.csv")
    chosen = scores[scores.chosen]
    assert len(scores) == 6 and list(chosen["solver.relax"]) == [1, 1] and "warning" not in said
    assert list(chosen.score) == list(scores.groupby("case", sort=False).score.min())
    sbbp.run(sbbp.write("b.yaml", TUNED.replace(", tune: {solver.relax: [0.2, 1, 1.95]}", "")))
    tuned, plain = (sbbp_cli.load(sbbp.folder / "results" / name).trials[["method", "iterations"]] for name in "ab")
    assert tuned.equals(plain)
    assert "0 runs to do, 6 already done" in sbbp.run("a.yaml", "--dry-run").stdout
    sbbp("clean", "results")
    said = sbbp.run("results/a/config.yaml", "--set", "methods.0.tune.solver.relax=[0.2, 0.5, 1]").stderr
    assert "tuning: 8 runs to do" in said and "a: 0 runs to do" in said
    assert "solver.relax = 1, which is at the edge" in said and "plain and taller" in said


def test_tuning_sees_no_reported_instance_or_seed(sbbp):
    sbbp.write("spy.py", SPY)
    config = "plugins: spy.py\nproblem: {kind: linear, m: 9, n: 3}\nstop: {error: 0.1, max_iterations: 3}\ntrials: 4\n"
    sbbp.run(sbbp.write("a.yaml", config + "methods: [{solver: spy, tune: {solver.value: [1, 2, 3]}}]"), "--jobs", 1)
    seen = pd.read_csv(sbbp.folder / "seen.txt", sep=" ", names=["value", "instance", "seed"])
    seen = seen.drop(seen.index[seen.instance == seen.instance[0]][:3])  # each value's probe, on trial 0
    tried, everything = seen[seen.value == 1], seen[seen.value == 2]
    assert list(tried.nunique())[1:] == [5, 5] and list(everything.nunique())[1:] == [5 + 4, 5 + 4]


def test_a_file_and_a_thinned_grid_are_remarked(sbbp):
    sbbp.write("A.csv", "2.5,1\n1,3\n4,-1\n")
    config = "problem: {kind: file, path: A.csv, sparsity: 2}\ntrials: 1\ntuning: {most: 2}\n"
    said = sbbp.run(sbbp.write("a.yaml", config + "methods: [{label: a, tune: {tau: [1, 2, 3]}}]")).stderr
    assert "only in their seeds" in said and "only 2 of its 3 combinations" in said
    assert list(pd.read_csv(sbbp.folder / "results/a/tuning.csv").tau) == [1, 3]


@pytest.mark.parametrize(
    ("tune", "message"),
    [
        ("{solver.relx: [1]}", "line 8: methods.0.tune.solver.relx: unknown key 'relx'; did you mean 'relax'"),
        ("{solver.relax: [1, -1]}", "methods.0.tune.solver.relax: should be greater than 0"),
        ("{stop.error: [1, 2]}", "cannot be tuned"),
        ("{solver.relax: []}", "at least 1"),
    ],
)
def test_a_bad_grid_is_refused(sbbp, tune, message):
    assert message in sbbp.refusal("run", sbbp.write("a.yaml", TUNED.replace("{solver.relax: [0.2, 1, 1.95]}", tune)))
