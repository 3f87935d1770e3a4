"""The one door for users' arrays: `Problem`, `solve` and every file reader check and align them here."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Mask, Matrix, Vector, realigned
from sbbp_cli.base.memory import require_memory


def is_empty(lower: Vector, upper: Vector) -> Mask:
    """True for each pair that is crossed, lies at one infinity, or holds NaN."""
    return ~((lower <= upper) & (lower < np.inf) & (upper > -np.inf))


def checked_matrix(value: Any, where: str, finite: bool = True) -> Matrix:
    """A C-contiguous array or a canonical CSR array. It may share memory with `value`."""
    if hasattr(value, "matvec"):
        raise InputError(
            f"{where}: is an operator, and a verdict needs a matrix's entries; give them, or use run_method"
        )
    array = _real_array(value, where)
    if array.ndim != 2:
        raise InputError(f"{where}: has shape {array.shape}; give a matrix, with rows and columns")
    matrix = realigned(_canonical_csr(array, where) if hasattr(array, "tocsr") else _as_float(array, where))
    if finite:
        require_finite(matrix, where)
    return matrix


def require_finite(matrix: Matrix, where: str) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        if np.isfinite(matrix.sum()):  # that proves every term finite, and needs no temporary
            return
    from scipy.sparse import coo_array

    entries = coo_array(matrix)
    is_finite = np.isfinite(entries.data)
    if not is_finite.all():
        at = is_finite.argmin()
        place = f"row {entries.row[at] + 1}, column {entries.col[at] + 1} (counting from 1)"
        raise InputError(f"{where}: {place} is {_spell(entries.data[at])}; replace it with a finite number")


def as_real(value: Any, where: str) -> Vector:
    """What a user's function returned."""
    return _as_float(_real_array(value, where), where)


def checked_vector(value: Any, where: str, allow_infinite: bool = False) -> np.ndarray:
    """A contiguous 1-D array from a number, a list, a row or a column. It may share memory with `value`."""
    array = _real_array(value, where)
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise InputError(f"{where}: has shape {array.shape}; give a vector, as one row or one column")
    if hasattr(array, "tocsr"):
        require_dense_memory(array.shape, where)
        array = array.toarray()
    vector = _as_float(array if array.ndim == 1 else array.reshape(-1), where)
    bad = np.isnan(vector) if allow_infinite else ~np.isfinite(vector)
    if bad.any():
        first = int(bad.argmax())
        raise InputError(
            f"{where}: entry {first + 1} (counting from 1) is {_spell(vector[first])}; "
            f"replace it with a {'number' if allow_infinite else 'finite number'}"
        )
    return vector


def checked_side(values: Any, size: int, open_end: float, where: str, names: list[str] | None = None) -> Vector:
    """One number for all, or `size` of them, in the order of `names` if both have labels. None is `open_end`."""
    labels = entry_labels(values)
    if not hasattr(values, "dtype") or values.dtype == object:
        values = [open_end if entry is None else entry for entry in np.array(values, dtype=object).flat]
    vector = checked_vector(values, where, allow_infinite=math.isinf(open_end))
    if len(vector) not in (1, size):
        raise InputError(f"{where}: has {len(vector)} entries; give one, or {size}")
    order = matching_order(labels, names, where, "the matrix") if len(vector) == size else None
    return np.full(size, vector[order] if order else vector)


def checked_matrices(matrices: Mapping[str, Any], finite: bool = True) -> tuple[list[Matrix], list[str] | None]:
    """Matrices of the same unknowns, which are in the order of the first one that names them; and those names."""
    named = {where: labels for where, value in matrices.items() if (labels := axis_labels(value, 1))}
    first, columns = next(iter(named.items()), ("", None))
    checked = []
    for where, value in matrices.items():
        matrix = checked_matrix(value, where, finite)
        if (
            columns
            and len(columns) == matrix.shape[1]
            and (order := matching_order(named.get(where), columns, where, first))
        ):
            matrix = np.ascontiguousarray(matrix[:, order])
        checked.append(matrix)
    return checked, columns


def axis_labels(value: Any, axis: int = 0) -> list[str] | None:
    """Those of a Series or a DataFrame."""
    return [str(label) for label in value.axes[axis]] if hasattr(value, "iloc") and value.ndim > axis else None


def entry_labels(vector: Any) -> list[str] | None:
    return axis_labels(vector, int(hasattr(vector, "columns") and vector.shape[1] > 1))


def checked_pairs(bounds: Any, n: int, where: str, names: list[str] | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The two sides of linprog's `bounds`: one (lower, upper) pair for all unknowns, or one for each."""
    fix = f"give one (lower, upper) pair, or {n} of them, with (None, None) for a free unknown"
    labels = axis_labels(bounds)
    try:
        pairs = np.array(bounds.tolist() if labels and bounds.ndim == 1 else bounds, dtype=object)
        ragged = any(hasattr(entry, "__len__") and np.size(entry) != 1 for entry in pairs.flat)
    except ValueError:
        ragged = True
    if ragged:
        raise InputError(f"{where}: mixes pairs with other entries; {fix}")
    if pairs.shape not in ((2,), (1, 2), (2, 1), (n, 2)):
        raise InputError(f"{where}: has shape {pairs.shape}; {fix}")
    pairs[pairs != pairs] = None  # NaN opens a side too
    if len(pairs) == n and pairs.ndim == 2 and (order := matching_order(labels, names, where, "the matrix")):
        pairs = pairs[order]
    lower, upper = pairs.reshape(-1, 2).T
    return checked_side(lower, n, -np.inf, where), checked_side(upper, n, np.inf, where)


def require_dense_memory(shape: tuple[int, ...], where: str) -> None:
    """Refuse a dense float64 array of this shape that would not fit."""
    what = f"{where}: a dense array of size {' x '.join(map(str, shape))}"
    require_memory(8.0 * math.prod(map(float, shape)), what, "store it as a sparse or a smaller one")


def require_sparse_memory(shape: tuple[int, ...], entries: int, where: str) -> None:
    """Rows and columns count too: any use of the matrix needs a vector of each length."""
    what = f"{where}: a sparse matrix of size {' x '.join(map(str, shape))} with {entries} entries"
    require_memory(16.0 * entries + 8.0 * sum(map(float, shape)), what, "check the size, or use a smaller one")


def _real_array(value: Any, where: str) -> Any:
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise InputError(f"{where}: has masked entries; fill them with numbers")
    try:
        array: Any = value if hasattr(value, "tocsr") else np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InputError(f"{where}: is ragged; give every row the same number of entries") from error
    kind = array.dtype.kind
    # Casting an object array would parse its strings and drop imaginary parts.
    types = set(map(type, array.flat)) if kind == "O" else {array.dtype.type}
    if any(issubclass(each, complex | np.complexfloating) for each in types):
        raise InputError(f"{where}: holds complex numbers; write real and imaginary parts as a real system")
    if any(issubclass(each, str | bytes) for each in types):
        raise InputError(f"{where}: holds text; give numbers only")
    if kind not in "biufO":
        raise InputError(f"{where}: holds values of type {array.dtype}; give plain real numbers")
    if 0 in array.shape:
        raise InputError(f"{where}: is empty, with shape {array.shape}; give at least one number")
    return array


def _as_float(array: np.ndarray, where: str) -> np.ndarray:
    if array.dtype == np.float64 and array.flags.c_contiguous:
        return array
    require_dense_memory(array.shape, where)
    try:
        with np.errstate(over="ignore"):
            return np.ascontiguousarray(array, dtype=np.float64)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{where}: is ragged or not numeric ({error}); give real numbers only") from error


def _canonical_csr(value: Any, where: str) -> Matrix:
    from scipy import sparse

    if (
        value.format == "csr"
        and value.dtype == np.float64
        and all(part.flags.c_contiguous for part in (value.data, value.indices, value.indptr))
        and value.has_canonical_format
        and value.data.size == value.nnz
    ):
        return value if isinstance(value, sparse.csr_array) else sparse.csr_array(value)
    require_sparse_memory(value.shape, value.nnz, where)
    # SciPy's own astype sums duplicates in its input, and in a type where small integers wrap.
    entries = value.tocoo()
    matrix = sparse.csr_array((entries.data.astype(np.float64), entries.coords), shape=value.shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _spell(number: float) -> str:
    return "NaN or missing" if np.isnan(number) else str(number)


Names = Sequence[str] | np.ndarray


def counts(cells: Names, starts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the cells are spelt 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, start)) for start in starts)


def is_shuffled_count(cells: Names) -> bool:
    return not counts(cells) and counts(sorted(cells, key=lambda cell: (len(cell), cell)))


def matching_order(names: list[str] | None, wanted: list[str] | None, where: str, other: str) -> list[int] | None:
    """The positions in `names` of the equally many `wanted`, or None where they pair as they stand."""
    if names is None or wanted is None or names == wanted:
        return None
    positions = {name: at for at, name in enumerate(names)}
    if len(positions) == len(names) and positions.keys() == set(wanted):
        return [positions[name] for name in wanted]
    # A mere count names nothing, unless the other side is a count in another order.
    if (counts(names) or counts(wanted)) and not (is_shuffled_count(names) or is_shuffled_count(wanted)):
        return None
    missing = [name for name in wanted if name not in positions]
    cause = f"has no '{missing[0]}', which {other} has" if missing else f"does not name each of {other}'s once"
    raise InputError(f"{where}: {cause}; use the same names in both, or remove them from one to pair by position")


def stacked(matrices: Sequence[Matrix], what: str = "the blocks") -> Matrix:
    """One above the other; sparse if any of them is."""
    widths = sorted({matrix.shape[1] for matrix in matrices})
    if len(widths) > 1:
        raise InputError(f"{what} have {widths[0]} and {widths[-1]} columns; make them agree")
    if len(matrices) == 1:
        return matrices[0]
    if all(isinstance(matrix, np.ndarray) for matrix in matrices):
        return np.vstack(matrices)
    from scipy import sparse

    return sparse.vstack([sparse.csr_array(matrix) for matrix in matrices], format="csr")
