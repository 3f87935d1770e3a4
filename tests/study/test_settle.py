"""`--settle`, spent budgets and the origin of stored trials, through the real command."""

import json
import re
import sqlite3
from contextlib import closing

import pandas as pd

import sbbp_cli
from command import SMALL, numbers

CLOSE = """\
trials: 6
problem: {kind: linear, n: 20, equalities: 1}
cases: [{label: asked, m: 100}, {label: other, m: 120}]
psi: euclidean
stop: {error: 1e-8}
methods: [{label: A, tau: 20}, {label: B, tau: 18}, {label: same, tau: 20, weights: uniform}, {label: slow, tau: 1}]
claims:
  - {says: Close., kind: ordering, cases: asked, measure: iterations, methods: [A, B]}
  - {says: Clear., kind: ordering, measure: iterations, methods: [A, slow]}
"""
CENSORED = """\
problem: {kind: linear, m: 400, n: 100, equalities: 1}
trials: 20
psi: euclidean
stop: {error: 1e-8, max_iterations: 450}
methods: [{label: A, tau: 20}, {label: B, tau: 12}]
claims:
  - {says: 100 times more., kind: ordering, factor: 100, measure: iterations, methods: [A, B]}
  - {says: Within 2., kind: within, factor: 2, measure: iterations to error 1e-8, methods: [A, B]}
"""
HELPED = """
from typing import NamedTuple
import sbbp_cli, mylib

@sbbp_cli.register("stepsize", "mine")
class Mine(NamedTuple):
    def next(self, step):
        return mylib.relax() * step.mu * step.tight_gap / step.norm2
"""


def verdicts(sbbp):
    sbbp("report")
    return list(pd.read_csv(sbbp.folder / "results/claims.csv").verdict)


def counts(folder):
    return sbbp_cli.load(folder).trials.groupby(["case", "method"]).size().to_dict()


def test_trials_go_only_where_a_claim_is_unclear(sbbp):
    folder = sbbp.folder / "results/c"
    sbbp.run(sbbp.write("c.yaml", CLOSE))
    _, *curves_and_summary = numbers(folder)
    assert verdicts(sbbp) == ["unclear", "holds"]
    assert "still unclear  c: Close." in sbbp.run("c.yaml", "--settle", "--max-trials", 7).stdout
    assert {pair: n for pair, n in counts(folder).items() if n != 6} == {("asked", "A"): 7, ("asked", "B"): 7}
    assert "unclear" not in sbbp.run("c.yaml", "--settle", "--max-trials", 768).stdout and verdicts(sbbp) == [
        "holds",
        "holds",
    ]
    settled = numbers(folder)
    assert settled[1:] == curves_and_summary and 7 < counts(folder)["asked", "A"] < 768
    again = sbbp.run("c.yaml", "--settle", "--max-trials", 768).stderr
    assert "c: 0 runs to do" in again and "took 0 further runs" in again and numbers(folder) == settled
    assert "add that" in sbbp.refusal("run", "c.yaml", "--max-trials", 9)


def test_spent_budgets_decide_nothing_and_get_no_further_trials(sbbp):
    sbbp.run(sbbp.write("c.yaml", CENSORED), "--settle")
    assert verdicts(sbbp) == ["unclear", "unclear"] and set(counts(sbbp.folder / "results/c").values()) == {20}
    assert "spent their budget" in (sbbp.folder / "results/REPORT.md").read_text()
    sbbp.run("c.yaml", "--set", "stop.max_iterations=20000")
    assert verdicts(sbbp) == ["fails", "holds"]


def test_trials_keep_the_machine_that_computed_them(sbbp):
    folder = sbbp.folder / "results/a"
    sbbp.run(sbbp.write("a.yaml", SMALL))
    with closing(sqlite3.connect(folder / ".checkpoints/runs.sqlite")) as database, database:
        database.execute("UPDATE setups SET setup = json_set(setup, '$.processor', 'abacus')")
        database.execute("UPDATE origins SET date = '2001-01-01'")
    sbbp.run("a.yaml", "--trials", 7)
    run = json.loads((folder / "run.json").read_text())
    assert (run["processor"], run["date"]) == ("abacus", "2001-01-01")
    assert [(setup["runs"], setup["processor"] == "abacus") for setup in run["setups"]] == [(12, True), (2, False)]
    assert list(sbbp_cli.load(folder).trials.setup) == ([1] * 6 + [2]) * 2


def test_a_run_says_that_it_does_not_reuse(sbbp):
    def said(*arguments, **options):
        return sbbp.run("a.yaml", "--trials", 1, *arguments, **options).stderr

    sbbp.write("a.yaml", SMALL)
    said(env={"NUMBA_DISABLE_JIT": "1"})
    assert re.search(r"2 runs to do.*not reused", said(), re.S)
    assert "not reused" not in said()
    assert "not reused" in said("--set", "metrics=F", "--dry-run")
    assert "not reused" in said("--seed", 1)


def test_an_edit_to_a_plug_ins_helper_takes_effect(sbbp):
    def iterations(relaxation, folder, *arguments):
        helper = f"import numba\n@numba.njit\ndef relax():\n    return {relaxation}\n"
        sbbp.write(f"{folder}/mylib.py", helper)
        done = sbbp.run("s.yaml", *arguments, imports=folder)
        return sbbp_cli.load(sbbp.folder / "results/s").summary.iterations[0], done.stderr

    sbbp.write("p.py", f"{HELPED}# {sbbp.folder}")  # a text that no cache has seen
    problem = "problem: {kind: linear, m: 400, n: 100, equalities: 1}"
    sbbp.write("s.yaml", f"plugins: p.py\n{problem}\npsi: euclidean\nstepsize: mine\ntrials: 3")
    full_steps = iterations(1.0, "own")[0]
    short_steps, said = iterations(0.1, "own")
    assert short_steps > 5 * full_steps and "not reused" in said
    # An installed package is known by its version alone, so there it takes --fresh.
    assert iterations(1.0, "site-packages")[0] == full_steps
    assert iterations(0.1, "site-packages", "--fresh")[0] == short_steps
