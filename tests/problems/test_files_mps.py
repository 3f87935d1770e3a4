import gzip

import numpy as np
import pytest
from scipy import sparse

from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.problems.files.reading import read_system

pytestmark = pytest.mark.filterwarnings("error")
INF = np.inf
MPS = """NAME t
ROWS
 N cost
 L cap
 G need
 E same
COLUMNS
 x cost 1 cap 2
 y cap 1e-13 need 1e18
 y same 1
RHS
 rhs cap 4 need 5
RANGES
 range cap 3
BOUNDS
 UP bound x 7
 FR bound y
ENDATA
"""
NUMBERS = [[[2, 1e-13], [0, 1e18], [0, 1]], [1, 5, 0], [4, INF, 0], [0, -INF], [7, INF]]


def numbers(system):
    sides = (system.lower, system.upper, system.variable_lower, system.variable_upper)
    return [array.tolist() for array in (system.matrix.toarray(), *sides)]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "M.MPS.gz").write_bytes(gzip.compress(text.encode()))
        return read_system(tmp_path / "M.MPS.gz", **options)

    return read


def test_names_and_what_is_left_out(read):
    system = read(MPS, ignore_bounds=True)
    assert (system.row_names, system.column_names) == (["cap", "need", "same"], ["x", "y"])
    assert (system.variable_lower, system.left_out) == (None, ("the objective row cost", "the bounds"))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {" y ": " name ", " y\n": " name\n"},
        {" x ": " RHS ", "\n ": "\n"},
        {"\n": "\n\t"},
        {"cost": "0", "cap": "1", "need": "2", " x ": " 1 ", " y": " 2", "rhs": "1", "bound": "1"},
        {" rhs": "", " range": "", " bound": ""},
        {"RHS\n rhs cap 4 need 5\n": "", "BOUNDS": "RHS\n rhs cap 4 need 5\nBOUNDS"},
        {"ROWS": "* a note\nOBJSENSE\nMAX\nROWS", "ENDATA": "QUADOBJ\n x x 1\nENDATA"},
        {" cap 2": "", "same 1": "same 1 $ a note\n x cap 2D0"},
        {" UP bound x 7": " PL bound x\n UP bound x 7", "FR bound y": "MI bound y 0\n UP bound y 1e30"},
    ],
)
def test_forms_of_one_file(read, changes):
    text = MPS
    for old, new in changes.items():
        text = text.replace(old, new)
    assert numbers(read(text)) == NUMBERS


@pytest.mark.parametrize(
    ("line", "row", "sides"),
    [("cap -3", 0, [1, 4]), ("need -3", 1, [5, 8]), ("same 3", 2, [0, 3]), ("same -3", 2, [-3, 0])],
)
def test_ranges(read, line, row, sides):
    system = read(MPS.replace("cap 3", line))
    assert [system.lower[row], system.upper[row]] == sides


@pytest.mark.parametrize(
    ("old", "new", "message", "bounds"),
    [
        ("x 7", "x -3", "negative upper bound", [-INF, -3]),
        ("UP", "UI", "integrality is ignored, so 1 of 2", [0, 7]),
        ("UP bound x 7", "SC bound x 7\n LO bound x 2", "integrality", [0, 7]),
        ("need 5", "typo 5", "line 12's value for typo", [0, 7]),
        ("x 7", "x 7\n UP other x 9", "further BOUNDS set other", [0, 7]),
        ("x 7", "typo 7", "such as typo", [0, INF]),
        ("ENDATA", "ENDATA\n UP bound x 1", "after ENDATA", [0, 7]),
    ],
)
def test_doubtful_files_warn(read, old, new, message, bounds):
    with pytest.warns(InputWarning, match=message):
        system = read(MPS.replace(old, new))
    assert [system.variable_lower[0], system.variable_upper[0]] == bounds


def test_integer_markers_without_bounds_are_binary(read):
    text = MPS.replace("COLUMNS", "COLUMNS\n m 'MARKER' 'INTORG'").replace(" UP bound x 7\n", "")
    with pytest.warns(InputWarning, match="integ"):
        assert read(text).variable_upper.tolist() == [1, INF]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ENDATA", "", "truncated"),
        ("1e-13", "nan", "line 9: 'nan' is not a number"),
        ("cap 2", "cap 2,5", "line 8: '2,5' is not a number"),
        ("x 7", "x -7\n LO bound x 0", "variable x has lower bound 0 and upper bound -7"),
        ("x 7", "x 7\n UP bound x 8", "line 17: x already has"),
        ("same 1", "same 1 same 2", "second value"),
        ("need 5", "\n other need 5", "solvers differ"),
        ("E same", "E cap", "already a row cap"),
        ("FR", "XX", "no type of bound"),
        ("BOUNDS", "BOUND", "section BOUND"),
        ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", "section SOS"),
        ("ENDATA", "QSECTION cap\n x x 1\nENDATA", "row cap is quadratic"),
    ],
)
def test_bad_files(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(MPS.replace(old, new))


def test_fixed_format_with_spaces_in_names(read):
    entry = "    {:10}my row    {}\n".format
    text = f"NAME\nROWS\n N  cost\n G  my row\nCOLUMNS\n{entry('X 1', 2.5)}RHS\n{entry('', 4.5)}"
    with pytest.warns(InputWarning, match="integrality"):
        system = read(text + f"BOUNDS\n{' BV BND       X 1':72}00000010\nENDATA\n")
    assert numbers(system) == [[[2.5]], [4.5], [INF], [0], [1]]


@pytest.mark.parametrize("option", [{"sense": "eq"}, {"variable": "A"}, {"index": False}, {"intercept": True}])
def test_option_that_does_not_apply(read, option):
    with pytest.raises(InputError, match=f"remove --{next(iter(option))}"):
        read(MPS, **option)


def test_public_files_are_read_as_highs_reads_them(data):
    paths = sorted(data.rglob("*.mps*"))
    assert paths
    for path in paths:
        highs = pytest.importorskip("highspy").Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(path))
        lp, system = highs.getLp(), read_system(path)
        stored = sparse.csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), system.matrix.shape)
        assert (stored != system.matrix).nnz == 0
        assert np.array_equal([lp.row_lower_, lp.row_upper_], [system.lower, system.upper])
        assert np.array_equal([lp.col_lower_, lp.col_upper_], [system.variable_lower, system.variable_upper])
