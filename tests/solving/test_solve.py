"""`sbbp solve` and file problems, through the real command."""

import csv
import json

import numpy as np
import pytest

from sbbp_cli import solve

FILES = [
    "afiro",
    "adlittle",
    "sc50b",
    "share2b",
    "Maragal_1",
    "galenet",
    "itest2",
    "woodinfe",
    "klein1",
    "well1033",
    "well1850",
]


@pytest.mark.parametrize("bilevel", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_reference_answers(sbbp, data, name, bilevel):
    rows = {
        row["file"].partition(".")[0]: row for row in csv.DictReader((data / "reference.csv").read_text().splitlines())
    }
    assert set(rows) == set(FILES)
    row = rows[name]
    arguments = ["--rhs", data / row["rhs"]] * bool(row["rhs"]) + ["--lam", 1, "--bilevel"] * bilevel
    budget = ["--max-passes", 2e4] * bool(row["hard"] and bilevel)
    done = sbbp("solve", data / row["file"], "--json", *arguments, *budget, status=None)
    answer = json.loads(done.stdout)
    finished = answer["status"] == "converged"
    assert done.returncode == (0 if finished else 1)
    assert answer["verdict"] == row["verdict"] and (finished or (budget and "did not finish" in answer["message"]))
    if row["violation"]:
        assert answer["violation"] == pytest.approx(float(row["violation"]), rel=1e-6, abs=1e-10)
    if bilevel and finished and row["psi"]:
        assert answer["psi"] == pytest.approx(float(row["psi"]), rel=1e-4, abs=1e-9)


def test_an_inconsistent_system_by_hand(sbbp):
    sbbp.write("A.csv", "name;x;y\nlow;1;0\nhigh;2,0;0\nother;0;1\n")
    shown = sbbp("solve", "A.csv", "--rhs", sbbp.write("b.csv", "1\n6\n5\n"), "--out", "x.csv").stdout
    assert "inconsistent" in shown and "No solution lies within" in shown and "violation   1\n" in shown
    assert "decided by  Newton's method" in shown
    assert sorted(shown.partition("by distance:")[2].split()) == ["1", "1", "high", "low"]
    np.testing.assert_allclose(np.loadtxt(sbbp.folder / "x.csv"), [2, 5])
    answer = json.loads(sbbp("solve", "A.csv", "--rhs", "b.csv", "--sense", "ge", "--bilevel", "--json").stdout)
    assert answer["verdict"] == "consistent" and answer["psi"] == pytest.approx(17)


def test_a_short_budget_is_undecided_and_still_writes_x(sbbp):
    rng = np.random.default_rng(0)
    np.savez(sbbp.folder / "s.npz", A=rng.standard_normal((30, 30)), b=rng.standard_normal(30))
    done = sbbp("solve", "s.npz", "--max-passes", 3, "--stepsize", "block", "--tau", 2, "--out", "x.npy", status=1)
    assert "undecided" in done.stdout and np.load(sbbp.folder / "x.npy").any()


def test_a_zero_row_that_cannot_hold_is_reported(sbbp):
    np.savez(sbbp.folder / "s.npz", A=[[1.0, 0], [0, 0], [0, 0]], b=[2.0, 0, 3])
    done = sbbp("solve", "s.npz", "--json")
    assert "1 zero row(s) that no x can satisfy: row 3" in done.stderr
    assert json.loads(done.stdout)["verdict"] == "inconsistent"


def test_refusals(sbbp):
    arguments = ("solve", sbbp.write("A.csv", "1,2\n3,4\n"), "--rhs", sbbp.write("b.csv", "5\n7\n"))
    assert "--rhs" in sbbp.refusal(*arguments[:2])
    assert "--lam" in sbbp.refusal(*arguments, "--lam", -1)
    assert "would be overwritten" in sbbp.refusal(*arguments, "--out", "b.csv")
    assert "did you mean 'exact'" in sbbp.refusal(*arguments, "--stepsize", "exakt")


def test_a_study_on_a_file_without_a_known_solution(sbbp):
    sbbp.write("study/A.csv", "1,2\n3,4\n")
    sbbp.write("study/b.csv", "5\n7\n")
    sbbp.write("study/a.yaml", "trials: 2\nproblem: {kind: file, path: A.csv, rhs: b.csv}\n")
    assert "2/2" in sbbp("run", "study/a.yaml").stdout
    for setting in ("stop.error=1e-6", "metrics=[bregman]"):
        assert "known solution" in sbbp.refusal("run", "study/a.yaml", "--set", setting)
    assert "line 2: problem.path: " in sbbp.refusal("run", "study/a.yaml", "--set", "problem.rhs=nowhere.csv")


@pytest.mark.parametrize("sense", ["eq", "le"])
def test_a_first_solve_compiles_nothing_and_agrees_with_compiled_code(sbbp, sense):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((6, 4)), rng.standard_normal(6)
    np.savez(sbbp.folder / "s.npz", A=A, b=b)
    cache = sbbp.folder / "cache"
    done = sbbp("solve", "s.npz", "--sense", sense, "--json", "--out", "x.npy", env={"SBBP_CACHE_DIR": str(cache)})
    compiled = solve(A_eq=A, b_eq=b) if sense == "eq" else solve(A_ub=A, b_ub=b)
    answer = json.loads(done.stdout)
    assert (answer["verdict"], answer["stage"]) == (compiled.verdict, compiled.stage) and done.stderr == ""
    np.testing.assert_allclose(np.load(sbbp.folder / "x.npy"), compiled.x, rtol=1e-9)
    assert not list(cache.rglob("*.nbc"))
