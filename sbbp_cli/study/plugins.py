"""Users' Python files that register parts. They travel as text, so workers need no shared file system."""

import inspect
import linecache
import sys
import threading
import traceback
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError, is_users_file
from sbbp_cli.base.kernels.cache import PLUGIN_HASHES, UNCACHED, digest, forget_compiled
from sbbp_cli.base.registry import FROM_FILES, PARTS, PLUGIN_MODULE, Part

_lock = threading.Lock()
_registered: dict[str, list[Part]] = {}  # by module


@dataclass(frozen=True)
class Plugin:
    path: str
    source: bytes
    anew: str  # set by --fresh, so that each process runs and compiles the file again

    @classmethod
    def read(cls, path: Path, fresh: bool) -> "Plugin":
        return cls(str(path), path.read_bytes(), f"{UNCACHED}_{uuid.uuid4().hex}" if fresh else "")

    @property
    def module(self) -> str:
        return PLUGIN_MODULE + digest([self.source]) + self.anew


def activate(plugins: Iterable[Plugin]) -> None:
    """Make the kinds of these plug-ins, and of no others, available by name."""
    with _lock:
        for parts in PARTS.values():
            parts.maps[FROM_FILES].clear()
        for plugin in plugins:
            if plugin.module not in _registered:
                _execute(plugin)
                PLUGIN_HASHES[plugin.module] = digest([plugin.source, fingerprint(sys.modules[plugin.module])])
                if plugin.anew:
                    forget_compiled(PLUGIN_HASHES[plugin.module])
                _registered[plugin.module] = [p for p in _file_parts() if p.source.__module__ == plugin.module]
            for part in _registered[plugin.module]:
                PARTS[part.family].maps[FROM_FILES][part.kind] = part


def _file_parts() -> list[Part]:
    return [part for kinds in PARTS.values() for part in kinds.maps[FROM_FILES].values()]


def _execute(plugin: Plugin) -> None:
    module = sys.modules[plugin.module] = ModuleType(plugin.module)
    module.__file__ = plugin.path
    lines = plugin.source.decode(errors="replace").splitlines(keepends=True)
    linecache.cache[plugin.path] = (len(plugin.source), None, lines, plugin.path)
    try:
        exec(compile(plugin.source, plugin.path, "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"{plugin.path}, line {error.lineno}: {error.msg}; correct the plug-in") from None
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin.path]
        reason = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}; correct the plug-in"
        raise InputError(f"{plugin.path}, line {frames[-1].lineno if frames else 1}: {reason}") from None


def fingerprint(module: ModuleType) -> str:
    """A hash of the plug-in's code and values, and of those of the user's modules that it uses.

    Compiled code holds a copy of every helper and global, so the plug-in's own text is not enough.
    """
    return digest(_pieces(module, {}))


def _is_users(module: Any) -> bool:
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return bool(file and is_users_file(file))


def _pieces(value: Any, seen: dict[int, Any]) -> Iterator[str | bytes]:
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | np.generic):
        yield repr(value)
    elif id(value) not in seen:
        seen[id(value)] = value
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield value.tobytes()
        for inner in _contents(value):
            yield from _pieces(inner, seen)


def _contents(value: Any) -> list[Any]:
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, dict):
        return [item for item in value.items() if not str(item[0]).startswith("__")]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, ModuleType):
        return [vars(value)] if _is_users(value) else [value.__name__, str(vars(value).get("__version__"))]
    function = inspect.unwrap(value) if callable(value) else value  # numba's dispatchers and classmethods wrap one
    home = sys.modules.get(str(getattr(function, "__module__", "")))
    if inspect.isfunction(function) and _is_users(home):
        return [function.__code__, function.__defaults__, inspect.getclosurevars(function).nonlocals, home]
    if inspect.isclass(value) and _is_users(home):
        return [{name: getattr(member, "__func__", member) for name, member in vars(value).items()}, home]
    return [value.data, value.indices] if hasattr(value, "indptr") else []
