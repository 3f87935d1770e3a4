"""Machine code on disk, in a folder named after everything that went into it.

numba's own cache notices edits to one file only, and two processes that add different signatures to one
index can mix them up. One folder per version of the sources and per choice of parts avoids both.
"""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding

from sbbp_cli.base.errors import PACKAGE
from sbbp_cli.base.hashes import code_hash, digest

# All that can end up in machine code.
COMPILED = ("base/kernels/*.py", "problems/*.py", "problems/generators/quadratic.py", "methods/**/*.py")
UNCACHED = "_uncached"  # in the name of a class whose source is unknown
PLUGIN_HASHES: dict[str, str] = {}  # for each plug-in's module, a hash of all that its parts depend on


def _home() -> Path:
    """The folder of the whole cache."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(os.environ.get("SBBP_CACHE_DIR") or Path(home, "sbbp"))


@cache
def source_digest(*patterns: str) -> str:
    """A hash of the code in the package's files that match the glob patterns. Comments and docstrings do not count.

    Parsing them all takes a third of a second, so the cache keeps the answer under the hash of their bytes.
    """
    sources = [path.read_bytes() for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]
    known = _home() / "sources" / digest([sys.version, *sources])
    with suppress(OSError):
        answer = known.read_text(errors="replace")
        if re.fullmatch("[0-9a-f]{20}", answer):
            return answer
    answer = digest(map(code_hash, sources))
    with suppress(OSError):
        known.parent.mkdir(parents=True, exist_ok=True)
        known.write_text(answer)
    return answer


def compiler_settings() -> str:
    """numba's settings that change the machine code."""
    names = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "DEBUGINFO_DEFAULT", "DISABLE_JIT")
    return ", ".join(f"{name}={getattr(numba.config, name, None)!r}" for name in names)


def _root() -> Path:
    """Machines of different kinds may share a home folder."""
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    processor = digest([numba.config.CPU_NAME or binding.get_host_cpu_name(), features, compiler_settings()])
    return _home() / digest([source_digest(*COMPILED), numba.__version__]) / processor


def forget_compiled(plugin_hash: str) -> None:
    """Remove the machine code that holds a plug-in's parts."""
    for folder in _root().glob(f"*-{plugin_hash}*"):
        shutil.rmtree(folder, ignore_errors=True)


def forget_old_versions() -> tuple[Path, int]:
    """Remove what other versions compiled, and nothing else. Returns the cache's folder and the bytes freed."""
    current = _root().parent
    size = 0
    for version in (path for path in current.parent.glob("[0-9a-f]" * len(current.name)) if path != current):
        for path in sorted([version, *version.rglob("*")], reverse=True):
            with suppress(OSError):  # a folder that holds something else stays
                if path.suffix in (".nbi", ".nbc"):
                    size += path.stat().st_size
                    path.unlink()
                else:
                    path.rmdir()
    return current.parent, size


def cache_folder(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Path | None:
    """A writable folder for the function as compiled for these arguments, if it may be cached and there is one."""
    classes = set(_classes(arguments))
    if any(UNCACHED in cls.__name__ for cls in classes):
        return None
    plugins = sorted({PLUGIN_HASHES[cls.__module__] for cls in classes if cls.__module__ in PLUGIN_HASHES})
    signature = digest(str(numba.typeof(argument)) for argument in arguments)
    folder = _root() / "-".join([function.__name__, signature, *plugins])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _classes(value: Any) -> Iterator[type]:
    if isinstance(value, tuple):
        yield type(value)
        for item in value:
            yield from _classes(item)
