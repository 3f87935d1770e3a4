import numpy as np
import pandas as pd
import pytest

from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.problems.files.reading import read_system

pytestmark = pytest.mark.filterwarnings("error")
MATRIX = [[1.5, -2, 3], [4, 5.25, 6], [7, 8, 0.009]]
CLEAN = "1.5,-2,3\n4,5.25,6\n7,8,9e-3\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def labelled(*labels):
    return "".join(f"{label},{line}\n" for label, line in zip(labels, CLEAN.split(), strict=True))


@pytest.fixture
def read(tmp_path):
    def read(text=CLEAN, rhs=None, encoding="utf-8", **options):
        (tmp_path / "A.csv").write_bytes(text.encode(encoding))
        (tmp_path / "b.csv").write_text(rhs or "")
        return read_system(tmp_path / "A.csv", tmp_path / "b.csv" if rhs else None, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.strip(),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n,,,\r\n\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ",\t"),
        CLEAN.replace("-", "−"),
        GERMAN,
        GERMAN.replace(";", "\t"),
        "sep=;\nx;y;z\n" + GERMAN,
        '"1,5",-2,3\n4,"5,25",6\n7,8,"0,009"\n',
        "x,y,z\n" + CLEAN,
        "# made by savetxt\n" + CLEAN,
        "My matrix\n" + CLEAN,
        ",,Centred\n" + CLEAN,
        "My matrix, final\n" + CLEAN,
        "Exported, 2024\n" + CLEAN,
        "My matrix; final,,\n\nx,y,z\n" + CLEAN,
        "Rows, columns, signs, and all, final\n,0,1,2\n" + labelled(0, 1, 2),
        ",0,1,2\n" + labelled(7, 3, 5),
        "id,x,y,z\n" + labelled(1, 2, 3),
        '"x","y","z"\n' + labelled('"1"', '"2"', '"3"'),
        labelled("a", "b", "c"),
        labelled("", "", ""),
    ],
)
def test_matrix_as_people_save_it(read, text):
    matrix = read(text).matrix
    assert matrix.tolist() == MATRIX
    assert matrix.flags.c_contiguous


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings_and_names(read, encoding):
    system = read("name,é,y,z\n" + labelled("a", "b", "ü"), encoding=encoding)
    assert (system.matrix.tolist(), system.lower) == (MATRIX, None)
    assert (system.row_names, system.column_names) == (["a", "b", "ü"], ["é", "y", "z"])


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}])
def test_pandas_output_is_read_exactly(read, style):
    values = np.random.default_rng(0).normal(size=(40, 5)) * np.logspace(-200, 200, 5)
    frame = pd.DataFrame(values)
    system = read(frame.to_csv(**style), frame[2].rename(None).to_csv(**style))
    assert np.array_equal(system.matrix, values)
    assert np.array_equal(system.upper, values[:, 2])
    with pytest.warns(InputWarning, match="header that pandas writes"):
        system = read(frame.to_csv(index=False, **style), frame[0].to_csv(index=False, **style))
    assert np.array_equal(system.matrix, values)
    assert np.array_equal(system.upper, values[:, 0])


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ("0,1\n5,6\n", "header", {True: [[5, 6]], False: [[0, 1], [5, 6]]}),
        ("0,5\n1,6\n", "index", {True: [[5], [6]], False: [[0, 5], [1, 6]]}),
        ("t,x\n1,5\n2,6\n3,7\n", "index", {True: [[5], [6], [7]], False: [[1, 5], [2, 6], [3, 7]]}),
        ("x,y\n7,5,6\n", "index", {True: [[5, 6]], False: [[7, 5, 6]]}),
        ("a,2020,2021\nb,5,6\n", "header", {True: [[5, 6]], False: [[2020, 2021], [5, 6]]}),
        ("1,234\t5\n", "decimal", {",": [[1.234, 5]], ".": [[1234, 5]]}),
        ("1.234;5\n", "decimal", {".": [[1.234, 5]], ",": [[1234, 5]]}),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, text, option, readings):
    with (pytest.raises if option == "decimal" else pytest.warns)(
        InputError if option == "decimal" else InputWarning, match=f"--{option}"
    ):
        read(text)
    for choice, matrix in readings.items():
        assert read(text, **{option: choice}).matrix.tolist() == matrix


@pytest.mark.parametrize(
    "rhs",
    [
        "0\n2.5\n-3\n",
        "0,2.5,-3\n",
        "0;2,5;-3\n",
        "0\n2,5\n-3\n",
        "b\n0,0\n2,5\n-3,0\n",
        "Right-hand side, final\nb\n0\n\n2.5\n-3\n",
        "0,0\n1,2.5\n2,-3\n",
        "name,b\np,0\nq,2.5\nr,-3\n",
        "p,q,r\n0,2.5,-3\n",
        "b,0,2.5,-3\n",
    ],
)
def test_rhs_as_people_save_it(read, rhs):
    assert read(rhs=rhs).lower.tolist() == [0, 2.5, -3]


def test_rhs_with_row_numbers_or_decimal_commas(read):
    with pytest.raises(InputError, match=r"b\.csv, line 1.*--decimal"):
        read(rhs="1,5\n2,5\n3,5\n")
    assert read(rhs="1,5\n2,5\n3,5\n", decimal=".").lower.tolist() == [5, 5, 5]
    assert read(GERMAN, rhs="1,5\n2,5\n3,5\n", decimal=",").lower.tolist() == [1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5,2,3\n\n4,5", "line 3, column 3: a value is missing"),
        ("5,2\n4,5,6\n", "line 1, column 3: a value is missing"),
        (",2,3\n4,5,6\n", "line 1, column 1: a value is missing"),
        ("a,1,2\nb,1,2,3\n", "line 1, column 4: a value is missing"),
        ("5,2\n3,NaN\n", "line 2, column 2: 'NaN'"),
        ("NA,NA\n3,4\n", "line 1, column 1: 'NA'"),
        ("5,x\n3,4\n", "line 1, column 2: 'x' is not a number"),
        ("x,1,2\n3,4,5\n", "line 1, column 1: 'x' is not a number"),
        ("(1+2j),2\n(3+0j),4\n", "complex"),
        ("x,y\n", "no numbers"),
        ("\n\n", "no numbers"),
        ('1,"2\n3,4\n', "quotation marks"),
        ("PK\3\4\0\0", "binary"),
    ],
)
def test_bad_matrix(read, text, message):
    with pytest.raises(InputError, match=rf"A\.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("labels", "rhs"),
    [
        ("pqr", ",b\nr,3\np,1\nq,2\n"),
        ("pqr", "r,p,q\n3,1,2\n"),
        ("pqr", ",b\n0,1\n1,2\n2,3\n"),
        ("012", ",b\n2,3\n0,1\n1,2\n"),
        ("201", ",b\n0,2\n1,3\n2,1\n"),
        ("735", "id,b\n3,2\n5,3\n7,1\n"),
        ("012", "id,b\n1,1\n2,2\n3,3\n"),
        ("ppq", "p,1\np,2\nq,3\n"),
    ],
)
def test_rows_are_matched_by_name(read, labels, rhs):
    assert read(",x,y,z\n" + labelled(*labels), rhs).lower.tolist() == [1, 2, 3]


@pytest.mark.parametrize(("labels", "names"), [("pqr", "pqs"), ("pqr", "PRQ"), ("ppq", "pqp"), ("012", "312")])
def test_names_that_do_not_match_are_refused(read, labels, names):
    with pytest.raises(InputError, match=r"b\.csv: .*same names"):
        read(",x,y,z\n" + labelled(*labels), ",b\n" + "".join(f"{name},5\n" for name in names))


@pytest.mark.parametrize(
    "text",
    [
        ",Unnamed: 0,x,y,z\n" + labelled("0,0", "1,1", "2,2"),
        "Unnamed: 0.1,Unnamed: 0,0,1,2\n" + labelled("0,7", "1,3", "2,5"),
        ",index,x,y,z\n" + labelled("0,4", "1,6", "2,9"),
        ",,x,y,z\n" + labelled("1,1", "1,2", "2,1"),
        "site,part,x,y,z\n" + labelled("a,p", "a,q", "b,p"),
        "id,x,y,z\n" + labelled(3, 1, 2),
        "Na,K,Cl\n" + CLEAN,
        "x,NA,Inf\n" + CLEAN,
        labelled("NA", "EU", "None"),
        "% 3 by 3\n" + CLEAN.replace("e-3", "D-3"),
        labelled("a", "% fat", "c"),
    ],
)
def test_names_and_indexes_are_no_unknowns(read, text):
    assert read(text).matrix.tolist() == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        "Id,Iq\n2.5,1\n1,3\n4,-1\n",
        "Id,Iq\n2,1\n1,3\n4,-1\n",
        "index,x\n1,1.5\n1,3\n4,-1\n",
        "v,u,Unnamed: 0,\n1,2.5,0,0\n3,1,1,1\n",
        "x,id\n2.5,1\n1,2\n4,3\n",
        "row,col,value\n1,1,2.5\n2,2,3\n3,3,4\n",
        "i,j,a\n1,2,2.5\n1,1,3\n0,0,4\n",
        "value,column,row\n2.5,1,1\n3,2,2\n4,3,3\n",
    ],
)
def test_a_column_that_may_be_data_is_not_read_in_silence(read, text):
    with pytest.raises((InputError, InputWarning), match=r"give --(no-index|index|columns [xv])"):
        read(text)
    assert read(text, index=False).matrix.tolist() == np.loadtxt(text.splitlines()[1:], delimiter=",").tolist()


def test_keys_that_do_not_count_are_announced(read):
    with pytest.warns(InputWarning, match="taken to name the rows"):
        assert read("id,x,y,z\n" + labelled(17, 4, 99)).matrix.tolist() == MATRIX


def test_a_second_index_that_may_be_data(read):
    text = ",X,x,y,z\n" + labelled("1,1", "2,2", "3,3")
    with pytest.warns(InputWarning, match="column 2 .* --columns x,y,z"):
        read(text)
    assert read(text, index=True).matrix.tolist() == MATRIX


def test_triplets_without_a_header_are_announced(read):
    with pytest.warns(InputWarning, match="row, column, value"):
        assert read("1 1 2.5\n1 2 1\n2 2 3\n3 1 4\n").matrix.shape == (4, 3)


def test_two_columns_or_decimal_commas(read):
    for matrix in (CLEAN, "5,2\n3,4\n7,7\n"):
        with pytest.raises(InputError, match=r"b\.csv, line 1.*two columns"):
            read(matrix, "4,1\n7,1\n2,1\n")
    assert read(GERMAN, "4,1\n7,1\n2,1\n").lower.tolist() == [4.1, 7.1, 2.1]
    with pytest.warns(InputWarning, match="--decimal"):
        assert read("5 2\n3 4\n7 7\n", "4,1\n7,1\n2,1\n").lower.tolist() == [4.1, 7.1, 2.1]


@pytest.mark.parametrize(
    "text", ["u,v\nTrue,False\nTrue,True\n", "TRUE,FALSE\n1,true\n", "p,True,False\nq,True,True\n"]
)
def test_truth_values(read, text):
    assert read(text).matrix.tolist() == [[1, 0], [1, 1]]


UV = [[2.5, 1], [1, 3], [4, -1]]


def test_a_line_of_units_is_neither_a_header_nor_data(read):
    with pytest.warns(InputWarning, match="'ratio'.* read as an unknown"):
        system = read("ratio,mass\n,kg\n2.5,1\n1,3\n4,-1\n")
    assert (system.matrix.tolist(), system.column_names) == (UV, ["ratio", "mass"])
    with pytest.warns(InputWarning, match="--no-index"):
        assert read("id,u,v\n-,kg,1/s\n101,2.5,1\n102,1,3\n103,4,-1\n").matrix.tolist() == UV


@pytest.mark.parametrize("rhs", ["y\n4.5\n7\n9\n", "sample_id,y\n101,4.5\n102,7\n103,9\n"])
def test_identifiers(read, rhs):
    text = "sample_id,u,v\n101,2.5,1.0\n102,1.0,3.0\n103,4.0,-1.0\n"
    with pytest.warns(InputWarning, match="give --index"):
        assert read(text, rhs).matrix.shape == (3, 3)
    for options in ({"index": True}, {"columns": ["u", "v"]}):
        system = read(text, rhs, **options)
        assert (system.matrix.tolist(), system.upper.tolist()) == (UV, [4.5, 7, 9])


def test_totals(read):
    texts = (
        "name,u,v,Total\np,2.5,1,3.5\nq,1,3,4\nr,4,-1,3\nTotal,7.5,3,10.5\n",
        "name,y\np,4.5\nq,7\nr,2\nTotal,13.5\n",
    )
    with pytest.warns(InputWarning, match="line 5 and column 4 .* --totals"):
        assert read(*texts).matrix.shape == (4, 3)
    system = read(*texts, totals=True)
    assert (system.matrix.tolist(), system.upper.tolist()) == (UV, [4.5, 7, 2])
    assert read(*texts, totals=False).matrix.shape == (4, 3)


def test_a_header_of_numbers(read):
    texts = "sample,400,450\np,2.5,1.0\nq,1.0,3.0\nr,4.0,-1.0\n", "sample,500\np,4.5\nq,7\nr,2\n"
    with pytest.warns(InputWarning, match="give --header"):
        read(*texts)
    system = read(*texts, header=True)
    assert (system.matrix.tolist(), system.upper.tolist()) == (UV, [4.5, 7, 2])


def test_names_in_the_last_column_and_chosen_columns(read):
    system = read("u,v,name\n2.5,1,p\n1,3,q\n4,-1,r\n", "r,2\np,4.5\nq,7\n")
    assert (system.matrix.tolist(), system.upper.tolist()) == (UV, [4.5, 7, 2])
    assert read("v,junk,u\n1,?,2.5\n3,9,1\n-1,,4\n", columns=["u", "1"]).matrix.tolist() == UV
    with pytest.raises(InputError, match=r"'mas' is not one further column; did you mean 'mass'"):
        read("mass,v\n1,2\n", columns="mas")


def test_a_year_is_data_until_a_flag_says_otherwise(read):
    with pytest.warns(InputWarning, match="give --index"):
        assert read("2019,5\n2021,6\n2021,8\n").matrix[:, 0].tolist() == [2019, 2021, 2021]


@pytest.mark.parametrize("text", ["1,2,3\n4,5,6\n7,8,10\n", "1,0\n0,1\n1,1\n", "2.5,1\n1,3\n4,-1\n", "u,v\n2,1\n1,3\n"])
def test_typed_examples_are_read_without_a_word(read, text):
    assert read(text).matrix.tolist() == np.genfromtxt(text.splitlines()["u" in text :], delimiter=",").tolist()


@pytest.mark.parametrize("text", ['2.5,"1,200.5"\n1.5,40.25\n', "2,5;1.200,5\n1,5;40,25\n"])
def test_a_number_with_both_marks_shows_which_is_which(tmp_path, text):
    (tmp_path / "A.csv").write_text(text)
    assert read_system(tmp_path / "A.csv", bare=True).matrix.tolist() == [[2.5, 1200.5], [1.5, 40.25]]
