"""Reading text however it is encoded or packed, and writing files so that no reader sees a part of one."""

import bz2
import gzip
import importlib
import lzma
import math
import os
import signal
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import charset_normalizer

from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.base.memory import require_memory

ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]  # the middle two only with a byte-order mark
PACKERS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
SIGNATURES = {b"\x1f\x8b": ".gz", b"BZh": ".bz2", b"\xfd7zXZ": ".xz"}
EXTRAS = {"h5py": "formats", "openpyxl": "excel", "sklearn.datasets": "libsvm"}


@contextmanager
def reading(path: Path, kind: str, fix: str = "save or download it again") -> Iterator[None]:
    """Turn any error in the block into an InputError that says that `path` is not a sound file of this `kind`.

    It catches them all, since the libraries raise a dozen undocumented types on damaged input.
    """
    try:
        yield
    except (InputError, InputWarning):
        raise
    except PermissionError as error:
        raise InputError(f"{path}: permission denied; make the file readable") from error
    except MemoryError as error:
        raise InputError(f"{path}: declares more data than fits in memory; use a smaller system") from error
    except Exception as error:
        cause = " ".join(str(error).split()).rstrip(".")
        raise InputError(f"{path}: is truncated, damaged or not {kind} ({cause}); {fix}") from error


def optional_module(name: str, path: Path) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise InputError(
            f"{path}: this format needs {name.partition('.')[0]}; "
            f'run pip install ".[{EXTRAS[name]}]" in the sbbp checkout'
        ) from error


def read_text(path: Path, copies: int = 2) -> str:
    """The unzipped and decoded content, with every line break written as \\n.

    The caller will need at least `copies` times its size in memory, and it is refused if that is more than there is.
    """
    with reading(path, "readable text"):
        text = decode(_read_bytes(path, copies))
    if "\0" in text:
        raise InputError(f"{path}: holds binary data, not text; check its extension, or save it again as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _read_bytes(path: Path, copies: int) -> bytearray:
    with path.open("rb") as stream:
        start = stream.read(8)
    packers = [PACKERS[suffix] for signature, suffix in SIGNATURES.items() if start.startswith(signature)]
    content = bytearray()
    with packers[0].open(path) if packers else path.open("rb") as source:
        while chunk := source.read(2**24):
            content += chunk
            size = len(content) if packers else path.stat().st_size
            what = f"{path}: has at least {size / 1e6:.0f} MB of text, and reading that"
            require_memory(copies * size, what, "save the matrix as .npz or .mat")
    return content


def decode(content: bytes | bytearray) -> str:
    """The text in these bytes, by the first of ENCODINGS that fits them. Raises ValueError if none does."""
    readings = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=math.inf)
    if not readings:
        raise ValueError("it is not UTF-8, UTF-16 or Windows-1252 text")
    return str(min(readings, key=lambda reading: ENCODINGS.index(reading.encoding)))


def write_together(folder: Path, contents: Mapping[str, str | bytes]) -> None:
    """Write files by their paths from `folder`. Nothing is replaced until everything is on the disk."""
    staged = {name: folder / f".{uuid.uuid4().hex}.part" for name in contents}
    try:
        for name, content in contents.items():
            with staged[name].open("xb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        with _signals_deferred():
            for name, path in staged.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                path.replace(folder / name)
    finally:
        for path in staged.values():
            with suppress(OSError):
                path.unlink()


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Hold Ctrl-C and SIGTERM back until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    usual = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        for received in caught[:1]:
            signal.raise_signal(received)
