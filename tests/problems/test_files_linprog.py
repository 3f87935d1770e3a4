"""The parts of a linear program in .mat and .npz files."""

import numpy as np
import pytest
import scipy.io

import sbbp_cli as sbbp
from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.problems.files.reading import read_system

pytestmark = pytest.mark.filterwarnings("error")
INF, EMPTY = np.inf, np.zeros((0, 0))
A, B, E = [[1.0, 1], [1, -1]], [4.0, 0], [[2.0, 3]]


@pytest.fixture(params=["npz", "mat", "struct"])
def save(request, tmp_path):
    def save(**arrays):
        if request.param == "npz":
            np.savez(path := tmp_path / "s.npz", **arrays)
        else:
            scipy.io.savemat(path := tmp_path / "s.mat", {"model": arrays} if request.param == "struct" else arrays)
        return path

    return save


def sides(system):
    return sorted(zip(system.matrix.tolist(), system.lower.tolist(), system.upper.tolist(), strict=True))


@pytest.mark.parametrize(
    "arrays",
    [
        {"A_ub": A, "b_ub": B, "A_eq": E, "b_eq": 5, "bounds": [[0, np.nan], [0, 9]]},
        {"Aineq": A, "bineq": B, "Aeq": E, "beq": [5], "lb": [0, 0], "ub": [INF, 9]},
        {"A": A, "b": B, "Aeq": E, "Beq": [5], "LB": 0, "UB": [INF, 9]},
        {"Aub": A, "bub": B, "A": E, "b": [5], "lb": [0, 0], "ub": [INF, 9]},
    ],
)
def test_the_whole_layout(save, arrays):
    path = save(**arrays, c=[1, 1])
    system = read_system(path)
    assert sides(system) == [([1, -1], -INF, 0), ([1, 1], -INF, 4), ([2, 3], 5, 5)]
    assert (system.variable_lower.tolist(), system.variable_upper.tolist()) == ([0, 0], [INF, 9])
    assert [name.removeprefix("model.") for name in system.left_out] == ["c"]
    assert read_system(path, ignore_bounds=True).variable_lower is None


@pytest.mark.parametrize(
    ("arrays", "lower"),
    [
        ({"A_ub": A, "b_ub": B}, [-INF, -INF]),
        ({"A": A, "b": B, "Aeq": EMPTY, "beq": EMPTY, "lb": EMPTY}, [-INF, -INF]),
        ({"A": EMPTY, "b": EMPTY, "Aeq": A, "beq": B}, B),
        ({"X": A, "y": B}, B),
    ],
)
def test_one_matrix_takes_its_sense_from_the_names(save, arrays, lower):
    system = read_system(save(**arrays))
    assert (system.lower.tolist(), system.upper.tolist(), system.variable_lower) == (lower, B, None)
    assert read_system(save(**arrays), sense="ge").lower.tolist() == B


def test_stored_bounds_decide_the_verdict(save):
    result = sbbp.solve(sbbp.read(save(A=A, b=B, lb=[3, 0], ub=[9, 9])))
    assert result.verdict == "inconsistent" and [*result.x, result.violation] == pytest.approx([2.5, 2, 0.25])
    program = {
        "f": [1, 1],
        "Aineq": [[1, 1], [1, 2]],
        "bineq": [-1, 5],
        "Aeq": EMPTY,
        "lb": [0, 0],
        "solver": "linprog",
    }
    assert sbbp.solve(sbbp.read(save(**program))).verdict == "inconsistent"
    assert sbbp.solve(sbbp.read(save(**program), ignore_bounds=True)).verdict == "consistent"


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"f": [1, 1]}, "MATLAB's linprog.*--sense"),
        ({"sense": "<>"}, "senses in .*--sense"),
        ({"Aeq": E, "beq": 5, "Aineq": E, "bineq": 5}, "beside both.*--sense"),
        ({"Aeq": E}, "save beq"),
        ({"b_ub": B}, "no matrix A_ub"),
        ({"Aeq": [[1, 2, 3]], "beq": 5}, "2 and 3 columns"),
        ({"lb": [0, 0, 0]}, "3 entries.*--ignore-bounds"),
        ({"lb": [0, INF]}, "variable 2 has lower bound inf.*--ignore-bounds"),
        ({"lb": [0, np.nan]}, "NaN.*--ignore-bounds"),
        ({"lb": [0, 0], "bounds": [0, 1]}, "twice"),
        ({"bounds": np.array(["0", "none"], dtype=object)}, "objects.*--ignore-bounds"),
    ],
)
def test_no_guess_changes_the_problem(save, arrays, message):
    with pytest.raises(InputError, match=message):
        read_system(save(A=A, b=B, **arrays))


def test_constraints_under_other_names_are_announced(save):
    with pytest.warns(InputWarning, match="does not read .*G"):
        assert len(read_system(save(A=A, b=B, G=E, h=[5])).left_out) == 2


def test_a_choice_between_structs(tmp_path):
    scipy.io.savemat(path := tmp_path / "s.mat", {"one": {"A": A, "b": B}, "two": {"A": E, "b": 5, "lb": [1, 2]}})
    with pytest.raises(InputError, match=r"one, two.*--variable"):
        read_system(path)
    assert read_system(path, variable="two").variable_lower.tolist() == [1, 2]


def test_a_bare_matrix_ignores_whatever_else_is_stored(save):
    problem = sbbp.read(save(A=A, b=[1, 2, 3], Aeq=E, lb=[INF, 0]), bare=True)
    assert problem.matrix.tolist() == A
    with pytest.raises(InputError, match="no right-hand side"):
        sbbp.solve(problem)
