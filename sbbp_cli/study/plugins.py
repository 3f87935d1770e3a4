"""Users' Python files that register parts. They travel as text, so workers need no shared file system."""

import ast
import importlib.util
import itertools
import linecache
import sys
import threading
import traceback
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

import joblib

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
                PLUGIN_HASHES[plugin.module] = fingerprint(plugin)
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


def fingerprint(plugin: Plugin) -> str:
    """A hash of the plug-in, of the user's files that it imports, and of the data that they have loaded.

    Compiled code holds a copy of every helper and global, so the plug-in's own text is not enough.
    """
    sources = {plugin.module: plugin.source}
    waiting = [(plugin.source, "")]
    while waiting:
        for name in _imports(*waiting.pop()):
            spec = _users_spec(name)
            if spec and name not in sources:
                sources[name] = Path(str(spec.origin)).read_bytes()
                if str(spec.origin).endswith(".py"):
                    waiting.append((sources[name], spec.parent or ""))
    values = (piece for name in sources if name in sys.modules for piece in _data(sys.modules[name]))
    return digest([*sources.values(), *values])


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Every module that the source may import, also inside functions."""
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            home = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{home}.{alias.name}" for alias in node.names]
        for name in names:
            yield from itertools.accumulate(name.split("."), "{}.{}".format)


def _users_spec(name: str) -> ModuleSpec | None:
    parent = name.rpartition(".")[0]
    try:
        # Looking for a submodule imports its parent, which for an installed package is wasted time.
        spec = importlib.util.find_spec(name) if not parent or parent in sys.modules or _users_spec(parent) else None
    except (ImportError, ValueError):
        return None
    return spec if spec and spec.has_location and is_users_file(str(spec.origin)) else None


def _data(module: ModuleType) -> Iterator[str]:
    for name, value in vars(module).items():
        if not (name.startswith("__") or callable(value) or isinstance(value, ModuleType)):
            with suppress(Exception):  # what cannot be pickled cannot be compiled in either
                yield joblib.hash(value)
