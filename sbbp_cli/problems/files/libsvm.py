"""LIBSVM's lines of a label and index:value pairs, through scikit-learn."""

import io
import re
from pathlib import Path

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import optional_module, reading
from sbbp_cli.problems.files.system import LinearSystem, Stored
from sbbp_cli.problems.inputs import checked_matrix, checked_vector, require_sparse_memory

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
OTHER_LINE = re.compile(rf"^(?![ \t]*(?:{NUMBER}(?:[ \t]+(?:qid|\d+):{NUMBER})*+[ \t]*)?(?:#.*)?$).+", re.MULTILINE)


def read_libsvm(path: Path, text: str, stored_rhs: bool) -> Stored:
    datasets = optional_module("sklearn.datasets", path)
    # scikit-learn names no line in its errors.
    if found := OTHER_LINE.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"{path}, line {line}: '{found[0][:60]}' is truncated or not LIBSVM; "
            "write one label and then pairs of finite numbers, as in -1 3:0.5 7:2"
        )
    with reading(path, "a LIBSVM file", "list each line's indices once, in rising order"):
        stated = re.search(r"^#.*\b(zero|one)-based", text, re.MULTILINE)  # as scikit-learn writes it
        zero_based = stated[1] == "zero" if stated else "auto"
        matrix, labels = datasets.load_svmlight_file(io.BytesIO(text.encode()), zero_based=zero_based)
    require_sparse_memory(matrix.shape, matrix.nnz, str(path))
    system = LinearSystem(checked_matrix(matrix, str(path)), left_out=("the query ids",) if "qid:" in text else ())
    if not stored_rhs:
        return Stored(system.noting(left_out=("the labels",)))
    classes = np.unique(labels)
    doubt = ""
    if len(classes) == 2 < len(labels) and (classes == classes.round()).all():
        doubt = (
            f"its labels are {classes[0]:g} and {classes[1]:g}, so they may be classes or values; "
            "give --sense separate to separate them, or --sense eq for a regression (config: sense)"
        )
    return Stored(system, checked_vector(labels, f"{path}, labels"), doubt=doubt)
