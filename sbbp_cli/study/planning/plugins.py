"""Users' Python files that register parts. They travel as text, so workers need no shared file system."""

import inspect
import linecache
import sys
import threading
import traceback
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.hashes import code_hash, digest
from sbbp_cli.base.kernels.cache import PLUGIN_HASHES, UNCACHED, forget_compiled
from sbbp_cli.base.registry import FROM_FILES, PARTS, PLUGIN_MODULE, Part
from sbbp_cli.store.jobs.checkpoints import UNSTEADY
from sbbp_cli.study.planning.helpers import Helper, helpers_of
from sbbp_cli.study.planning.opened_files import content_hash, files_read_by, forget_reading, start_watching

BESIDE = "<plug-in>"  # in the name of a file that a plug-in has opened, it stands for the plug-in's folder


@dataclass(frozen=True)
class Loaded:
    """A plug-in that has run in this process."""

    module: str
    folder: str
    parts: list[Part]
    helpers: list[Helper]
    code: dict[str, str]  # a hash of each of its Python files, without comments and docstrings
    constants: str  # a hash of the numbers, texts and arrays that its code refers to

    @property
    def readers(self) -> list[str]:
        """The modules whose reading counts as the plug-in's."""
        return [self.module, *(helper.path for helper in self.helpers)]

    @property
    def is_outdated(self) -> bool:
        """Whether a file that it has imported or read has changed since, as between two runs in one notebook."""
        is_edited = any(
            content_hash(Path(each.path)) != self.code[each.file] for each in self.helpers if each.file.endswith(".py")
        )
        return is_edited or UNSTEADY in files_read_by(self.readers).values()


_lock = threading.Lock()
_loaded: dict[str, Loaded] = {}  # by the name of the plug-in's module
_on_path: set[str] = set()  # the plug-ins' folders that sbbp has added to sys.path
_set_aside: dict[str, dict[str, ModuleType]] = {}  # the modules from each folder that it has removed again


@dataclass(frozen=True)
class Plugin:
    """One file under `plugins` in a config."""

    path: str
    source: bytes
    origin: str  # the absolute path of the user's own file, of which `path` may be a result folder's copy
    folder: str  # the absolute path of the folder that it was read from, whose files it may import
    anew: str  # set by --fresh, so that each process runs and compiles the file again

    @classmethod
    def read(cls, path: Path, fresh: bool, origin: str | None = None) -> "Plugin":
        anew = f"{UNCACHED}_{uuid.uuid4().hex}" if fresh else ""
        return cls(str(path), path.read_bytes(), origin or str(path.resolve()), str(path.resolve().parent), anew)

    @property
    def module(self) -> str:
        """The name under which the file runs."""
        return PLUGIN_MODULE + digest([self.source, self.folder]) + self.anew

    @property
    def loaded(self) -> Loaded:
        """What running the file has shown. It must have been activated."""
        return _loaded[self.module]

    @property
    def meaning(self) -> str:
        """A hash of its code and its constants."""
        return digest([*self.loaded.code.values(), self.loaded.constants])

    @property
    def file(self) -> str:
        """Its `__file__`. A copy in a result folder should find the data files that lie beside the original."""
        return self.origin if Path(self.origin).is_file() else str(Path(self.folder, Path(self.path).name))


def opened_by(plugins: Sequence[Plugin], apart: frozenset[Path] = frozenset()) -> dict[str, str]:
    """The hash of each file that these plug-ins have read in this process, but for their code and the files `apart`.

    A file keeps the name that they gave it, so a relative path is still right in a copy of the user's project. So is
    one in the first plug-in's folder, which BESIDE stands for.
    """
    found = {}
    for plugin in plugins:
        code = {plugin.path, plugin.origin, *plugin.loaded.readers}
        for name, value in files_read_by(plugin.loaded.readers).items():
            if name in code or Path(name).resolve() in apart:
                continue
            with suppress(ValueError):
                name = str(BESIDE / Path(name).relative_to(Path(plugins[0].file).parent))
            found[name] = value
    return found


def path_of_opened(name: str, plugins: Sequence[Plugin]) -> Path:
    """Where these plug-ins would now find a file that `opened_by` has named."""
    if Path(name).is_relative_to(BESIDE):
        return Path(plugins[0].file).parent / Path(name).relative_to(BESIDE)
    return Path(name)


def activate(plugins: Sequence[Plugin]) -> None:
    """Make the kinds of these plug-ins, and of no others, available by name.

    Each file runs once in a process, and again only after a change to a file that it has imported or read.
    """
    with _lock:
        folders = {plugin.folder for plugin in plugins}
        _import_only_from(folders)
        for outdated in [each for each in _loaded.values() if each.folder in folders and each.is_outdated]:
            _unload(outdated)
        kinds: dict[tuple[str, str], Part] = {}
        for plugin in plugins:
            if plugin.module not in _loaded:
                _offer(kinds)
                _loaded[plugin.module] = _load(plugin)
            kinds |= {(part.family, part.kind): part for part in plugin.loaded.parts}
        _offer(kinds)


def _offer(kinds: dict[tuple[str, str], Part]) -> None:
    """Make these parts, by family and kind, the only ones from plug-in files. Trials may be running meanwhile."""
    for family, parts in PARTS.items():
        parts.maps[FROM_FILES] = {kind: part for (its, kind), part in kinds.items() if its == family}


def _load(plugin: Plugin) -> Loaded:
    """Run the plug-in, and hash it."""
    start_watching()
    _execute(plugin)
    registered = [part for kinds in PARTS.values() for part in kinds.maps[FROM_FILES].values()]
    parts = [part for part in registered if part.source.__module__ == plugin.module]
    helpers = helpers_of(plugin.source)
    code = {Path(plugin.path).name: code_hash(plugin.source)} | {each.file: code_hash(each.source) for each in helpers}
    modules = [sys.modules[name] for name in (plugin.module, *(each.module for each in helpers)) if name in sys.modules]
    loaded = Loaded(plugin.module, plugin.folder, parts, helpers, code, _hash_of_constants(modules, parts))
    files_read_by(loaded.readers)  # this takes their hashes as they are now
    # Compiled code holds a copy of every helper and constant, and also their line numbers.
    PLUGIN_HASHES[plugin.module] = digest([plugin.source, *(each.source for each in helpers), loaded.constants])
    if plugin.anew:
        forget_compiled(PLUGIN_HASHES[plugin.module])
    return loaded


def _unload(loaded: Loaded) -> None:
    """Forget a plug-in and the files that it has imported, so that they all run again."""
    del _loaded[loaded.module]
    for helper in loaded.helpers:
        sys.modules.pop(helper.module, None)
    for module in loaded.readers:
        forget_reading(module)


def _hash_of_constants(modules: list[ModuleType], parts: list[Part]) -> str:
    """A hash of the values that Numba would copy into machine code: globals, and the closures of the parts' methods."""
    values = [value for module in modules for name, value in vars(module).items() if not name.startswith("__")]
    for part in parts:
        for method in filter(inspect.isfunction, vars(part.source).values()):
            values += [cell.cell_contents for cell in method.__closure__ or ()]
    return digest(piece for value in values for piece in _constant_pieces(value))


def _constant_pieces(value: Any) -> Iterator[str | bytes]:
    """What to hash of a number, a text, an array of numbers or a tuple of those; nothing of any other value."""
    if isinstance(value, tuple):
        for item in value:
            yield from _constant_pieces(item)
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.dtype} {value.shape}"
        yield value.tobytes()
    elif isinstance(value, int | float | complex | str | np.generic):
        yield repr(value)


def _import_only_from(folders: set[str]) -> None:
    """Let these plug-ins' folders, and no other plug-in's, be imported from.

    Two studies may each have a helper of the same name. So the helpers of a folder that is no longer in use are taken
    out of `sys.modules`, and are put back when it is used again.
    """
    for folder in _on_path - folders:
        with suppress(ValueError):
            sys.path.remove(folder)
        _set_aside[folder] = {name: module for name, module in sys.modules.copy().items() if _is_from(module, folder)}
        for name in _set_aside[folder]:
            del sys.modules[name]
        _on_path.remove(folder)
    for folder in sorted(folders - set(sys.path)):
        sys.path.append(folder)
        sys.modules.update(_set_aside.pop(folder, {}))
        _on_path.add(folder)


def _is_from(module: ModuleType, folder: str) -> bool:
    """Whether the module was found because `folder` is on the path, and not through the working folder."""
    spec = vars(module).get("__spec__") if isinstance(module, ModuleType) else None
    if spec is None or spec.name != module.__name__:
        return False
    place = Path(folder, *spec.name.split("."))
    files = (f"{place}.py", str(place / "__init__.py"))
    is_namespace = spec.origin is None and spec.submodule_search_locations is not None and place.is_dir()
    return (spec.origin in files or is_namespace) and Path(folder) != Path.cwd()


def _execute(plugin: Plugin) -> None:
    """Run the plug-in as a module, which may import the files beside it. Its errors name their line."""
    module = sys.modules[plugin.module] = ModuleType(plugin.module)
    module.__file__ = plugin.file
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
