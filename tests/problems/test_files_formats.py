import bz2
import gzip
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.problems.files.reading import read_system
from sbbp_cli.problems.files.writing import encoder

pytestmark = pytest.mark.filterwarnings("error")
INF = np.inf
A = np.array([[0.1 + 0.2, 0], [0, 0], [-2, 1e-300]])
B = np.array([1.0, 0, 3])
PROBLEM = {"A": sparse.csc_array(A), "b": B, "aux": {"lo": np.zeros(2, np.uint8), "hi": np.array([5, INF])}}
COORDINATE = "%%MatrixMarket matrix coordinate real general\n"


def dense(matrix):
    return (matrix.toarray() if sparse.issparse(matrix) else matrix).tolist()


def save_v73(path, variables):
    def store(group, fields):
        for name, value in fields.items():
            if isinstance(value, dict):
                store(group.create_group(name), value)
            elif sparse.issparse(value):
                node = group.create_group(name)
                node.update(data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
                node.attrs["MATLAB_sparse"] = value.shape[0]
            else:
                group[name] = np.atleast_2d(value).T
            group[name].attrs["MATLAB_class"] = np.bytes_("struct" if isinstance(value, dict) else "double")

    with pytest.importorskip("h5py").File(path, "w", userblock_size=512) as root:
        store(root, variables)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_gzipped_market(path, value):
    with gzip.open(path, "wb") as stream:
        scipy.io.mmwrite(stream, sparse.coo_array(value))


WRITERS = {
    "dense.mtx": scipy.io.mmwrite,
    "sparse.mtx.gz": save_gzipped_market,
    "dense.npy": np.save,
    "dense.npz": np.savez,
    "sparse.npz": lambda path, value: sparse.save_npz(path, sparse.csc_array(value)),
    "dense.mat": lambda path, value: scipy.io.savemat(path, {"M": value}),
    "dense4.mat": lambda path, value: scipy.io.savemat(path, {"M": value}, format="4"),
    "sparse.mat": lambda path, value: scipy.io.savemat(path, {"M": sparse.csc_array(value)}, do_compression=True),
    "dense73.mat": lambda path, value: save_v73(path, {"M": value}),
    "sparse73.mat": lambda path, value: save_v73(path, {"M": sparse.csc_array(value)}),
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, value):
    path = Path(name)
    if isinstance(value, str):
        path.write_text(value)
    else:
        WRITERS[name.removeprefix("b_")](path, value)
    return path


@pytest.mark.parametrize("name", WRITERS)
def test_round_trip(name):
    system = read_system(saved(name, A), saved(f"b_{name}", B[:, None]))
    assert isinstance(system.matrix, sparse.csr_array if "sparse" in name else np.ndarray)
    assert dense(system.matrix) == A.tolist()
    assert system.lower.tolist() == system.upper.tolist() == B.tolist()
    assert read_system(Path(name)).lower is None


@pytest.mark.parametrize("name", WRITERS)
def test_nan_complex_and_truncation_are_refused(name):
    with pytest.raises(InputError, match=rf"{name}.*row 1, column 2 .* NaN"):
        read_system(saved(name, np.array([[1, np.nan], [2, 3]])))
    with pytest.raises(InputError, match="complex"):
        read_system(saved(name, A * 1j))
    content = saved(name, A).read_bytes()
    for size in range(0, len(content) - 8, len(content) // 25):
        Path(name).write_bytes(content[:size])
        with pytest.raises(InputError, match=name):
            read_system(Path(name))


def test_sense_and_replaced_rhs():
    path = Path("s.npz")
    np.savez(path, A=A, b=B)
    below, above = read_system(path, sense="le"), read_system(path, saved("b.csv", "7\n8\n-inf\n"), sense="ge")
    assert (below.lower.tolist(), below.upper.tolist()) == ([-INF] * 3, B.tolist())
    assert (above.lower.tolist(), above.upper.tolist()) == ([7, 8, -INF], [INF] * 3)
    with pytest.raises(InputError, match=r"b\.csv: entry 3 .* -inf, which no x satisfies"):
        read_system(path, Path("b.csv"))
    with pytest.raises(InputError, match=r"b\.csv: has 2 entries but s\.npz has 3 rows"):
        read_system(path, saved("b.csv", "7\n8\n"))


@pytest.mark.parametrize("save", [scipy.io.savemat, save_v73])
def test_problem_struct(save):
    save(Path("p.mat"), {"Problem": PROBLEM})
    system = read_system(Path("p.mat"))
    assert (dense(system.matrix), system.upper.tolist()) == (A.tolist(), B.tolist())
    assert (system.variable_lower.tolist(), system.variable_upper.tolist()) == ([0, 0], [5, INF])


def test_choice_of_variable():
    path = Path("v.mat")
    scipy.io.savemat(path, {"Aeq": A, "beq": B, "M": 2 * A, "b": B[:2], "note": "text"})
    assert read_system(path, variable="Aeq").lower.tolist() == B.tolist()
    for variable, message in [
        (None, "b: has no matrix A.*--variable"),
        ("Aeg", "mean 'Aeq'"),
        ("M", "b: has 2 entries"),
    ]:
        with pytest.raises(InputError, match=message):
            read_system(path, variable=variable)


def test_cut_in_a_variable_before_the_rhs_is_noticed():
    path = Path("v.mat")
    scipy.io.savemat(path, {"A": A, "other": np.ones(500), "b": B})
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="truncated"):
        read_system(path)


def test_pickles_bad_indices_and_huge_headers_are_refused():
    np.savez("pickle.npz", A=sparse.csr_array(A))
    np.savez("index.npz", format="csc", shape=[2, 1], data=[1.0], indices=[10**8], indptr=[0, 1])
    with Path("huge.npy").open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": "<f8", "fortran_order": False, "shape": (10**8,) * 2})
    for name, message in [("pickle.npz", "pickled"), ("index.npz", "damaged"), ("huge.npy", "GiB")]:
        with pytest.raises(InputError, match=message):
            read_system(Path(name))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COORDINATE + "2 2 1\n1 1 1.5e", "line 3: .* truncated"),
        (COORDINATE + "2 2 1\n1 1 1,5\n", "line 3: '1 1 1,5'"),
        (COORDINATE + "2 2 1\n3 1 1\n", "out of bounds"),
        (COORDINATE + f"2 2 {10**14}\n", "GiB"),
        (COORDINATE + f"{10**14} 2 1\n1 1 1\n", "GiB"),
        (COORDINATE.replace("real", "integer") + "2 2 1\n1 1 1.5\n", "an integer"),
        (COORDINATE.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", "both sides"),
        (COORDINATE.replace("general", "skew-symmetric") + "2 2 2\n1 1 5\n2 1 3\n", "on the diagonal"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n", "needs 3"),
        ("%%MatrixMarket matrix array real general\n0 2\n", "size line"),
    ],
)
def test_market_files_that_scipy_would_misread_or_crash_on(text, message):
    with pytest.raises(InputError, match=message):
        read_system(saved("m.mtx", text))


def test_symmetric_pattern_with_an_unfinished_line():
    with pytest.warns(InputWarning, match="no line break"):
        system = read_system(saved("m.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1 "))
    assert dense(system.matrix) == [[0, 1], [1, 0]]


@pytest.mark.parametrize("entry", ["+1 +1 +2.5e+00", "1 1 2.5D+00", "1 1 25d-1"])
def test_market_numbers_as_c_and_fortran_print_them(entry):
    assert dense(read_system(saved("m.mtx", f"{COORDINATE}2 2 2\n{entry}\n2 2 3\n")).matrix) == [[2.5, 0], [0, 3]]


def test_market_entries_that_repeat_are_announced():
    with pytest.warns(InputWarning, match="added up"):
        assert dense(read_system(saved("m.txt", COORDINATE + "1 1 2\n1 1 2\n1 1 3\n")).matrix) == [[5]]


@pytest.mark.parametrize("name", ["svm.txt", "a1a", "a1a.t.bz2", "data.libsvm"])
def test_libsvm_regression(name):
    content = b"# a note\n0\n4.5 1:2.5 2:1\r\n7 2:3 # another\n"
    Path(name).write_bytes(bz2.compress(content) if name.endswith("bz2") else content)
    system = read_system(Path(name))
    assert (dense(system.matrix), system.lower.tolist()) == ([[0, 0], [2.5, 1], [0, 3]], [0, 4.5, 7])
    assert read_system(Path(name), bare=True).lower is None


def test_libsvm_classes():
    path = saved("c.svm", "2 1:1\n4 1:2\n4 1:3\n")
    with pytest.raises(InputError, match=r"--sense separate.*--sense eq"):
        read_system(path)
    assert read_system(path, sense="eq").lower.tolist() == [2, 4, 4]
    system = read_system(path, sense="separate", intercept=True)
    assert dense(system.matrix) == [[1, 1], [2, 1], [3, 1]]
    assert (system.lower.tolist(), system.upper.tolist()) == ([-INF, 1, 1], [-1, INF, INF])
    assert read_system(path, saved("b.csv", "7\n8\n9\n")).left_out == ("the labels",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1:2\n2 1:2,5\n", "line 2"),
        ("1 1:2\n2 1:\n", "line 2"),
        ("1,2 1:2\n", "line 1"),
        ("1 2:2 1:1\n", "rising order"),
        ("1 1:1\n2 1:1\n3 1:1\n", "3 different labels"),
    ],
)
def test_bad_libsvm(text, message):
    with pytest.raises(InputError, match=message):
        read_system(saved("c.txt", text), sense="separate")


@pytest.mark.parametrize(
    ("name", "module", "extra"), [("a.svm", "sklearn.datasets", "libsvm"), ("a.xlsx", "openpyxl", "excel")]
)
def test_missing_extra(monkeypatch, name, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf'pip install "\.\[{extra}\]"'):
        read_system(saved(name, "1 1:1\n"))


@pytest.mark.parametrize("suffix", ["csv", "dat", "mat", "mtx", "mtx.gz", "npy", "npz", "txt.xz", "xlsx"])
def test_x_is_written_in_the_format_of_its_name(suffix):
    x, path = np.array([0.1, -2e-300, 3]), Path(f"x.{suffix}")
    path.write_bytes(encoder(path)(x))
    assert read_system(saved("dense.npy", A), path).lower.tolist() == x.tolist()


def test_other_names_for_x():
    assert [encoder(Path(name))(B) for name in ("x", "x.out", "x.json")] == [b"1.0\n0.0\n3.0\n"] * 2 + [
        b"[1.0, 0.0, 3.0]"
    ]
    for name in ("x.xls", "x.h5", "x.parquet", "x.pdf", "x.mps.gz"):
        with pytest.raises(InputError, match="does not write"):
            encoder(Path(name))


def test_unusable_paths():
    for path, message in [(Path("no.csv"), "no such"), (Path(), "not a file"), (saved("a.ods", "1"), "extension")]:
        with pytest.raises(InputError, match=message):
            read_system(path)


@pytest.mark.parametrize(
    ("name", "shape", "entries"),
    [
        ("494_bus.mtx", (494, 494), 1666),
        ("ash219.mtx", (219, 85), 438),
        ("well1850.mtx.gz", (1850, 712), 8755),
        ("Maragal_1.mat", (32, 14), 234),
        ("WorldCities.mat", (315, 100), 7518),
        ("lp_ship04s.mat", (402, 1506), 4400),
        ("afiro.mps", (27, 32), 83),
        ("sc50b.mps", (50, 48), 118),
    ],
)
def test_public_files(data, name, shape, entries):
    matrix = read_system(data / name).matrix
    assert (matrix.shape, matrix.nnz, matrix.dtype) == (shape, entries, np.float64)


def test_file_written_by_matlab_73(data):
    assert dense(read_system(data / "sparse_v73.mat", variable="sparse_eye").matrix) == np.eye(20).tolist()
    for variable, message in [(None, "--variable"), ("sparse_complex", "complex"), ("sparse_empty", "empty")]:
        with pytest.raises(InputError, match=message):
            read_system(data / "sparse_v73.mat", variable=variable)


def test_a_libsvm_file_may_say_that_it_counts_from_zero():
    pytest.importorskip("sklearn")
    lines = "1.5 1:1 2:2\n2.5 1:3 2:1\n"
    assert read_system(saved("z.svm", "# Column indices are zero-based\n" + lines)).matrix.shape == (2, 3)
    assert read_system(saved("o.svm", lines)).matrix.shape == (2, 2)
