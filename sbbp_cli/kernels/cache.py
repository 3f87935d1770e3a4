"""Machine code on disk, in a folder named after everything that went into it.

numba's own cache notices edits to one file only, and two processes that add different signatures to one
index can mix them up. One folder per version of the sources and per choice of parts avoids both.
"""

import hashlib
import os
import shutil
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numba
from llvmlite import binding
from numba._dispatcher import compute_fingerprint

from sbbp_cli.kernels.clock import off_the_clock
from sbbp_cli.kernels.intrinsics import LINKED
from sbbp_cli.kernels.jit import BUILT_IN, compilable

COMPILED = ("kernels/*.py", "model/*.py", "method/**/*.py", "engine/*.py")  # all that can end up in machine code
UNCACHED = "_uncached"  # in the name of a class whose source is unknown
STAMPS: dict[str, str] = {}  # for each plug-in's module, a hash of all that its parts depend on


class Order(NamedTuple):
    """One function to be compiled for one signature."""

    function: Callable[..., Any]
    signature: tuple[Any, ...]
    folder: Path | None

    @classmethod
    def of(cls, function: Callable[..., Any], arguments: tuple[Any, ...]) -> "Order":
        signature = tuple(map(numba.typeof, arguments))
        return cls(function, signature, _folder(function, signature, set(_classes(arguments))))

    def dispatcher(self) -> Any:
        """With its code, from the folder if that has it."""
        dispatcher = numba.njit(self.function, nogil=True, no_cfunc_wrapper=True, **BUILT_IN)
        if self.folder:
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(self.folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual
        try:
            dispatcher.compile(self.signature)
        except OSError:  # the cache could not be saved, say on a full disk; the code is in memory
            if not dispatcher.signatures:
                raise
        return dispatcher


POSTPONED: dict[tuple[Any, ...], Order] = {}

_postponing = ContextVar("postponing", default=False)
_lock = threading.Lock()
_entry_points: dict[tuple[Any, ...], Callable[..., Any]] = {}
_addresses: dict[Callable[..., Any], int] = {}
_dispatchers: list[Any] = []  # they own the machine code


def digest(pieces: Iterable[str | bytes | memoryview]) -> str:
    total = hashlib.sha256()
    for piece in pieces:
        total.update(hashlib.sha256(piece.encode() if isinstance(piece, str) else piece).digest())
    return total.hexdigest()[:20]


@cache
def source_digest(*patterns: str) -> str:
    """A hash of the package's files that match the glob patterns."""
    package = Path(__file__).parents[1]
    return digest(path.read_bytes() for pattern in patterns for path in sorted(package.glob(pattern)))


def entry_point(function: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """`function` as machine code for exactly these types of arguments, or as it is if one of them is plain Python."""
    try:
        key = (function, compute_fingerprint(arguments))
    except (NotImplementedError, ValueError):
        if not all(map(compilable, arguments)):
            return function
        key = (function, tuple(map(numba.typeof, arguments)))
    if key not in _entry_points:
        with off_the_clock(), _lock:
            if numba.config.DISABLE_JIT or not all(map(compilable, arguments)):
                _entry_points[key] = function
            elif _postponing.get():
                POSTPONED[key] = POSTPONED.get(key) or Order.of(function, arguments)
                return function
            elif key not in _entry_points:
                _entry_points[key] = _compile(Order.of(function, arguments))
    return _entry_points[key]


@contextmanager
def postponing() -> Iterator[None]:
    """Inside, what is not yet compiled is only noted in POSTPONED, and runs as plain Python."""
    before = _postponing.set(True)
    try:
        yield
    finally:
        _postponing.reset(before)


def address_of(function: Callable[..., Any], *arguments: Any) -> int:
    """A number by which `intrinsics.call_linked` finds that entry point, from compiled code or from Python."""
    entry = entry_point(function, *arguments)
    address = _addresses.get(entry, id(entry))
    LINKED[address] = entry
    return address


def _compile(order: Order) -> Any:
    dispatcher = order.dispatcher()
    (code,) = dispatcher.overloads.values()
    _addresses[code.entry_point] = code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    _dispatchers.append(dispatcher)
    return code.entry_point


def _classes(value: Any) -> Iterator[type]:
    if isinstance(value, tuple):
        yield type(value)
        for item in value:
            yield from _classes(item)


def _root() -> Path:
    """Machines of different kinds may share a home folder."""
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    processor = digest([numba.config.CPU_NAME or binding.get_host_cpu_name(), features])
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    version = digest([source_digest(*COMPILED), numba.__version__])
    return Path(os.environ.get("SBBP_CACHE_DIR") or Path(home, "sbbp"), version, processor)


def marker(name: str) -> Path:
    """The path for an empty folder that lasts as long as the machine code beside it."""
    return _root() / name


def forget_compiled(stamp: str) -> None:
    """Remove the machine code that holds a plug-in's parts."""
    for folder in _root().glob(f"*-{stamp}*"):
        shutil.rmtree(folder, ignore_errors=True)


def forget_old_versions() -> tuple[Path, int]:
    """Remove what other versions compiled, and nothing else. Returns the cache's folder and the bytes freed."""
    current, size = _root().parent, 0
    for version in (path for path in current.parent.glob("[0-9a-f]" * len(current.name)) if path != current):
        for path in sorted([version, *version.rglob("*")], reverse=True):
            with suppress(OSError):  # a folder that holds something else stays
                if path.suffix in (".nbi", ".nbc"):
                    size += path.stat().st_size
                    path.unlink()
                else:
                    path.rmdir()
    return current.parent, size


def _folder(function: Callable[..., Any], signature: tuple[Any, ...], classes: set[type]) -> Path | None:
    """A writable folder for one compiled function, if it may be cached and there is one."""
    if any(UNCACHED in cls.__name__ for cls in classes):
        return None
    stamps = sorted({STAMPS[cls.__module__] for cls in classes if cls.__module__ in STAMPS})
    folder = _root() / "-".join([function.__name__, digest(map(str, signature)), *stamps])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
