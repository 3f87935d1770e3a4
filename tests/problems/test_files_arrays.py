import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

from sbbp_cli.base.errors import InputError
from sbbp_cli.problems.inputs import checked_matrix, checked_vector


def test_canonical_input_is_neither_copied_nor_shadowed_by_a_temporary():
    dense = np.ones((600, 600))
    compressed, vector = sparse.csr_array(dense), dense[0]
    tracemalloc.start()
    assert checked_matrix(dense, "A") is dense
    assert checked_matrix(compressed, "A") is compressed
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < dense.size / 4
    assert checked_vector(vector, "b") is vector


def test_sparse_input_is_made_canonical_and_left_alone():
    given = sparse.csr_matrix((np.array([100, 0, 100], np.int8), [1, 0, 1], [0, 3, 3]), shape=(2, 2))
    matrix = checked_matrix(given, "A")
    assert isinstance(matrix, sparse.csr_array)
    assert (matrix.nnz, matrix.toarray().tolist()) == (1, [[0, 200], [0, 0]])
    assert (given.data.tolist(), given.indices.tolist()) == ([100, 0, 100], [1, 0, 1])


def test_dense_input_becomes_contiguous_even_when_its_sum_overflows():
    matrix = checked_matrix(np.asfortranarray([[1e308, 1e308], [1, 2]]), "A")
    assert matrix.flags.c_contiguous
    assert matrix.tolist() == [[1e308, 1e308], [1, 2]]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([[1, 2], [np.nan, 3]], "row 2, column 1 .* NaN"),
        (sparse.csr_array([[0, 0], [0, -np.inf]]), "row 2, column 2 .* -inf"),
        ([[1, None]], "row 1, column 2 .* missing"),
        ([[1j]], "complex"),
        ([[1, 2], [3]], "ragged"),
        (np.array([[1, "2"]], dtype=object), "text"),
        ([1, 2], r"shape \(2,\)"),
        (np.empty((0, 3)), "empty"),
        (np.ma.masked_equal([[1, 2]], 2), "masked"),
        (sparse.coo_array((10**14, 2)), "GiB"),
    ],
)
def test_bad_matrix(value, message):
    with pytest.raises(InputError, match=f"^A: .*{message}"):
        checked_matrix(value, "A")


@pytest.mark.parametrize("value", [[1, 0], [[1, 0]], [[1], [0]], sparse.csr_array([[1], [0]])])
def test_vector_shapes(value):
    assert checked_vector(value, "b").tolist() == [1, 0]


def test_infinity_is_optional_and_nan_is_never_allowed():
    assert checked_vector([-np.inf, np.inf], "b", allow_infinite=True).tolist() == [-np.inf, np.inf]
    with pytest.raises(InputError, match=r"entry 2 .* inf"):
        checked_vector([0, np.inf], "b")
    with pytest.raises(InputError, match=r"entry 1 .* NaN"):
        checked_vector([np.nan], "b", allow_infinite=True)


def test_import_loads_no_format_library():
    libraries = {"pandas", "scipy.io", "h5py", "highspy"}
    code = f"import sys, sbbp_cli.problems.files.reading; print({libraries} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
