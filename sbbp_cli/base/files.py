"""Reading text however it is encoded or packed, and writing files so that no reader sees a part of one."""

import bz2
import codecs
import gzip
import importlib
import lzma
import os
import signal
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, InputWarning
from sbbp_cli.base.memory import require_memory

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
PACKERS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
SIGNATURES = {b"\x1f\x8b": ".gz", b"BZh": ".bz2", b"\xfd7zXZ": ".xz"}
EXTRAS = {"h5py": "formats", "openpyxl": "excel", "sklearn.datasets": "libsvm"}


@contextmanager
def reading(path: Path, kind: str, fix: str = "save or download it again") -> Iterator[None]:
    """The libraries raise a dozen undocumented types on damaged input, so catch them all."""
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


def read_text(path: Path) -> str:
    """The unzipped and decoded content, with every line break written as \\n."""
    with reading(path, "readable text"):
        text, _ = decode(_read_bytes(path))  # numbers are the same in every code page
    if "\0" in text:
        raise InputError(f"{path}: holds binary data, not text; check its extension, or save it again")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _read_bytes(path: Path) -> bytearray:
    with path.open("rb") as stream:
        start = stream.read(8)
    packers = [PACKERS[suffix] for signature, suffix in SIGNATURES.items() if start.startswith(signature)]
    content = bytearray()
    with packers[0].open(path) if packers else path.open("rb") as source:
        while chunk := source.read(2**24):
            content += chunk
            require_memory(2 * len(content), f"{path}: its text", "save the matrix as .npz or .mat")
    return content


def decode(content: bytes | bytearray) -> tuple[str, list[int]]:
    """The text, and the numbers of the lines that are not UTF-8 and were read as Windows' Latin-1."""
    for encoding, marks in MARKS.items():
        if content.startswith(marks):
            return content.decode(encoding, errors="replace"), []
    if content[:2].count(0) == content[2:4].count(0) == 1:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace"), []
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8-sig"), []
    lines = bytes(content).removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    guessed = {number for number, line in enumerate(lines, 1) if line.decode(errors="ignore").encode() != line}
    texts = (line.decode("cp1252" if number in guessed else "utf-8", "replace") for number, line in enumerate(lines, 1))
    return "".join(texts), sorted(guessed)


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
