import datetime
import re
import zipfile

import pytest

from sbbp_cli.base.errors import InputError
from sbbp_cli.problems.files.reading import read_system

pytestmark = pytest.mark.filterwarnings("error")
TABLE = [["My system"], [], [None, "u", "v"], ["p", 1.234, True], ["q", "3", -1e-9]]
MATRIX = [[1.234, 1], [3, -1e-9]]


@pytest.fixture
def save(tmp_path):
    def save(**sheets):
        book = pytest.importorskip("openpyxl").Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "s.xlsx")
        return tmp_path / "s.xlsx"

    return save


def test_sheets_a_and_b_are_a_system(save):
    path = save(notes=[["none"]], A=TABLE, b=[["q", 7], ["p", 4.5]])
    for system in (read_system(path), read_system(path, path), read_system(path, decimal=",")):
        assert (system.matrix.tolist(), system.lower.tolist()) == (MATRIX, [4.5, 7])
        assert "sheet notes" in system.left_out


def test_choice_of_sheet(save):
    assert read_system(save(data=TABLE)).matrix.tolist() == MATRIX
    path = save(old=[[1]], new=TABLE)
    assert read_system(path, variable="new").matrix.tolist() == MATRIX
    with pytest.raises(InputError, match=r"old, new.*--variable"):
        read_system(path)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["=A1", "=B1"], "column 1: the formula has no stored value"),
        ([None, 4], "column 1: a value is missing"),
        ([3, datetime.date(2024, 1, 2)], "column 2: '2024-01-02.*' is not a number"),
        ([3, "#DIV/0!"], "column 2: '#DIV/0!' is not a number"),
    ],
)
def test_bad_cells(save, row, message):
    with pytest.raises(InputError, match=f"sheet A, line 2, {message}"):
        read_system(save(A=[[5, 6], row]))


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            archive.writestr(name, re.sub(old, new, content))
    return path


def test_formulas_that_were_never_computed_are_no_zeros(save):
    path = rewritten(save(A=[[5, 6], ["=A1", 2]]), rb"<v ?/>|<v></v>", b"<v>0</v>")
    with pytest.raises(InputError, match="line 2, column 1: the formula has no stored value"):
        read_system(path)
    assert read_system(rewritten(path, rb'fullCalcOnLoad="1"', b"")).matrix.tolist() == [[5, 6], [0, 2]]


def test_a_formula_that_gives_nothing_and_a_hidden_sheet_are_passed_over(save):
    path = rewritten(save(data=[[5, 6], ['=""']], lookup=[[1]]), rb'<c r="A2">', b'<c r="A2" t="str">')
    path = rewritten(path, rb'(name="lookup" sheetId="\d+") state="visible"', rb'\1 state="hidden"')
    assert read_system(path).matrix.tolist() == [[5, 6]]
