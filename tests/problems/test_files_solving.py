"""From a file to a verdict, in Python, in a study and through the command."""

import json
import pickle

import numpy as np
import pytest
import scipy.io

import sbbp_cli
from sbbp_cli.study.planning.expansion import make_plan

TABLE = "2.5,1\n1,3\n4,-1\n"


@pytest.mark.parametrize(
    ("name", "text", "rhs"),
    [
        ("A.dat", TABLE, "4.5\n7\n2\n"),
        ("A.csv", ",u,v\np,2.5,1\nq,1,3\nr,4,-1\n", ",b\nr,2\np,4.5\nq,7\n"),
        ("svm.txt", "4.5 1:2.5 2:1\n7 1:1 2:3\n2 1:4 2:-1\n", None),
    ],
)
def test_read_gives_a_problem_that_solve_takes(sbbp, name, text, rhs):
    path, rhs = sbbp.folder / sbbp.write(name, text), rhs and sbbp.folder / sbbp.write("b.csv", rhs)
    problem = pickle.loads(pickle.dumps(sbbp_cli.read(str(path), rhs)))
    assert isinstance(problem, sbbp_cli.Problem)
    assert sbbp_cli.solve(problem).x == pytest.approx([1, 2])


def test_the_command_says_what_it_read(sbbp):
    np.savez(sbbp.folder / "s.npz", A_ub=[[1, 0], [-1, 0]], b_ub=[3, -1], A_eq=[[0, 1]], b_eq=[5], ub=[9, 1], c=[1, 1])
    answer = json.loads(sbbp("solve", "s.npz", "--json", "--ignore-bounds", "--out", "x.mat").stdout)
    assert answer["verdict"] == "consistent"
    assert answer["read"] == {
        "rows": {"eq": 1, "le": 2, "ge": 0, "range": 0, "free": 0},
        "unknowns": 2,
        "bounds": 0,
        "notes": ["from A_ub, b_ub, A_eq, b_eq"],
        "left_out": ["ub", "c"],
    }
    assert scipy.io.loadmat(sbbp.folder / "x.mat")["x"][1] == pytest.approx([5])
    shown = sbbp("solve", "s.npz").stdout
    assert "3 rows (1 =, 2 ≤), 2 unknowns, 2 with bounds; from A_ub, b_ub, A_eq, b_eq, ub; left out: c\n" in shown
    assert "inconsistent" in shown and "A_eq row 1" in shown
    assert "does not write .xls" in sbbp.refusal("solve", "s.npz", "--out", "x.xls")


def test_a_study_on_a_libsvm_file(sbbp):
    def instance(keys):
        config = sbbp.folder / sbbp.write("a.yaml", f"problem: {{kind: file, path: c.svm, {keys}}}")
        return make_plan(config).cases[0].instances.draw(0, 0)[0]

    sbbp.write("c.svm", "-1 1:1\n+1 1:2\n+1 1:3\n")
    assert instance("sparsity: 1").solution.shape == (1,)
    assert instance("sense: eq").lower.tolist() == [-1, 1, 1]
    assert sbbp_cli.solve(instance("sense: separate")).verdict == "inconsistent"
    assert sbbp_cli.solve(instance("sense: separate, intercept: true")).verdict == "consistent"
