"""Write a vector in the format that a file's name says."""

import io
import json
import mimetypes
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import PACKERS, optional_module

# Formats that Python's table of media types lacks.
FOREIGN = {
    *(".arrow", ".feather", ".hdf", ".hdf5", ".jld2", ".joblib", ".m", ".mps", ".lp", ".ods", ".parquet", ".pickle"),
    *(".pkl", ".pt", ".rdata", ".rds", ".svm", ".libsvm", ".toml", ".xlsb", ".xlsm", ".yaml", ".yml", ".zst", ".7z"),
    *(".db", ".docx", ".dta", ".sqlite"),
}


def _text(stream: IO[bytes], x: np.ndarray) -> None:
    stream.write("".join(f"{value!r}\n" for value in x.tolist()).encode())


def _matlab(stream: IO[bytes], x: np.ndarray) -> None:
    from scipy.io import savemat

    savemat(stream, {"x": x}, oned_as="column")


def _market(stream: IO[bytes], x: np.ndarray) -> None:
    stream.write(f"%%MatrixMarket matrix array real general\n{len(x)} 1\n".encode())
    _text(stream, x)


def _workbook(stream: IO[bytes], x: np.ndarray) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet("x")
    for value in x.tolist():
        sheet.append([value])
    book.save(stream)


WRITERS: dict[str, Callable[[IO[bytes], np.ndarray], Any]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat"), _text),
    **dict.fromkeys((".mtx", ".mm"), _market),
    ".json": lambda stream, x: stream.write(json.dumps(x.tolist()).encode()),
    ".mat": _matlab,
    ".npy": np.save,
    ".npz": lambda stream, x: np.savez(stream, x=x),
    ".xlsx": _workbook,
}


def encoder(path: Path) -> Callable[[np.ndarray], bytes]:
    """Refuses now what it could not write later. A name that says no format gets a value on each line."""
    packer = PACKERS.get(path.suffix.lower())
    suffix = (path.with_suffix("") if packer else path).suffix.lower()
    media_type = mimetypes.MimeTypes().types_map[True].get(suffix, "text/plain")
    if suffix not in WRITERS and (suffix in FOREIGN or media_type != "text/plain"):
        raise InputError(f"--out {path}: sbbp does not write {suffix} files; use {', '.join(WRITERS)}")
    if suffix == ".xlsx":
        optional_module("openpyxl", path)

    def encode(x: np.ndarray) -> bytes:
        stream = io.BytesIO()
        WRITERS.get(suffix, _text)(stream, x)
        return packer.compress(stream.getvalue()) if packer else stream.getvalue()

    return encode
