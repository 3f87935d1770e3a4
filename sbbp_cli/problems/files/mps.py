"""MPS, through HiGHS."""

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from sbbp_cli.errors import InputError, InputWarning
from sbbp_cli.problems.files.arrays import checked_matrix
from sbbp_cli.problems.files.linear_file import LinearFile, require_ordered
from sbbp_cli.problems.files.source import optional_module, read_text, reading

# HiGHS drops coefficients up to a threshold, and accepts no lower threshold than this.
SMALLEST = 1e-12
# These warnings concern the layout or the objective, not the constraints.
HARMLESS = re.compile("fixed format|with spaces|Hessian")


def read_mps(path: Path) -> LinearFile:
    text = read_text(path)
    if not re.search(r"^[ \t]*ENDATA\b", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(f"{path}: has no ENDATA line, so it is truncated or not MPS; save or download it again")
    with reading(path, "an MPS file"):
        model = _load(path, text)
        stored, shape = model.a_matrix_, (model.num_row_, model.num_col_)
        if 0 in shape:
            raise InputError(f"{path}: has no constraints or no variables; fill its ROWS and COLUMNS sections")
        matrix = checked_matrix(sparse.csc_array((stored.value_, stored.index_, stored.start_), shape), str(path))
        row_names, column_names = list(model.row_names_) or None, list(model.col_names_) or None
    lower, upper = np.array(model.row_lower_), np.array(model.row_upper_)
    variable_lower, variable_upper = np.array(model.col_lower_), np.array(model.col_upper_)
    kinds = [kind.name for kind in model.integrality_]
    # A semi-continuous variable may also be zero.
    semi = [column for column, kind in enumerate(kinds) if "Semi" in kind]
    variable_lower[semi] = np.minimum(variable_lower[semi], 0.0)
    require_ordered(lower, upper, row_names, f"{path}: row")
    require_ordered(variable_lower, variable_upper, column_names, f"{path}: variable")
    if discrete := len(kinds) - kinds.count("kContinuous"):
        message = f"{path}: integrality is ignored, so {discrete} of {shape[1]} variables become continuous"
        warnings.warn(message, InputWarning, stacklevel=2)
    return LinearFile(matrix, lower, upper, variable_lower, variable_upper, row_names, column_names)


def _load(path: Path, text: str) -> Any:
    highs = optional_module("highspy", path).Highs()
    with tempfile.TemporaryDirectory() as folder:
        # HiGHS needs plain text under a lower-case extension, and reports what it skipped only in its log.
        copy, log = Path(folder, "model.mps"), Path(folder, "log")
        copy.write_text(text + "\n", encoding="utf-8")
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("small_matrix_value", SMALLEST)
        highs.setOptionValue("large_matrix_value", np.inf)
        status = highs.readModel(str(copy))
        highs.setOptionValue("log_file", "")
        report = re.sub(" +", " ", log.read_text("utf-8", errors="replace").replace(str(copy), path.name))
    if status.name == "kError":
        causes = re.findall(r"^ERROR: (.*)", report, re.MULTILINE) or ["no reason given"]
        raise InputError(f"{path}: HiGHS cannot read it as MPS ({causes[0].strip()}); correct the file")
    notes = re.findall(r"^WARNING: (.*)", report, re.MULTILINE)
    if any("|value" in note and "ignored" in note and "Hessian" not in note for note in notes):
        raise InputError(
            f"{path}: has nonzero coefficients of size {SMALLEST:g} or less, which HiGHS would drop; "
            "scale their rows up, or delete them if they are rounding noise"
        )
    if notes := [note for note in notes if not HARMLESS.search(note)]:
        warnings.warn(f"{path}: HiGHS reports: {'; '.join(notes[:3])}", InputWarning, stacklevel=2)
    return highs.getLp()
