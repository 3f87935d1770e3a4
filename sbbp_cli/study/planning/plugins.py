"""Users' Python files that register parts. They travel as text, so workers need no shared file system."""

import linecache
import sys
import threading
import traceback
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.cache import PLUGIN_HASHES, UNCACHED, digest, forget_compiled
from sbbp_cli.base.registry import FROM_FILES, PARTS, PLUGIN_MODULE, Part
from sbbp_cli.study.planning.fingerprints import Helper, code_hash, data_hash, helpers_of

_lock = threading.Lock()
# These are by the name of a plug-in's module, and are filled when it runs.
_registered: dict[str, list[Part]] = {}
_helpers: dict[str, list[Helper]] = {}
_hashes_by_file: dict[str, dict[str, str]] = {}
MEANINGS: dict[str, str] = {}  # a hash of its code and data, which comments and docstrings do not change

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
    def meaning(self) -> str:
        return MEANINGS[self.module]

    @property
    def helpers(self) -> list[Helper]:
        """The user's other files that it imports."""
        return _helpers[self.module]

    @property
    def hashes_by_file(self) -> dict[str, str]:
        """The parts of `meaning`, each under the name that a message gives it."""
        return _hashes_by_file[self.module]


def activate(plugins: Sequence[Plugin]) -> None:
    """Make the kinds of these plug-ins, and of no others, available by name. Each file runs once in a process."""
    with _lock:
        _import_only_from({plugin.folder for plugin in plugins})
        for parts in PARTS.values():
            parts.maps[FROM_FILES].clear()
        for plugin in plugins:
            if plugin.module not in _registered:
                _execute(plugin)
                own_parts = [part for part in _file_parts() if part.source.__module__ == plugin.module]
                _take_fingerprints(plugin, own_parts)
                if plugin.anew:
                    forget_compiled(PLUGIN_HASHES[plugin.module])
                _registered[plugin.module] = own_parts
            for part in _registered[plugin.module]:
                PARTS[part.family].maps[FROM_FILES][part.kind] = part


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


def data_label(file: str) -> str:
    """What a message calls the data that a plug-in has loaded."""
    return f"the data in {file}"


def _take_fingerprints(plugin: Plugin, parts: list[Part]) -> None:
    """Hash the plug-in, the user's files that it imports, and the data that they have loaded."""
    name = Path(plugin.path).name
    helpers = helpers_of(plugin.source)
    modules = [sys.modules[each] for each in (plugin.module, *(h.module for h in helpers)) if each in sys.modules]
    hashes = {name: code_hash(plugin.source)}
    for helper in helpers:
        hashes[helper.file] = code_hash(helper.source)
    hashes[data_label(name)] = data_hash(modules, [part.source for part in parts])
    _helpers[plugin.module] = helpers
    _hashes_by_file[plugin.module] = hashes
    MEANINGS[plugin.module] = digest(hashes.values())
    # Compiled code holds a copy of every helper and global, and also their line numbers.
    PLUGIN_HASHES[plugin.module] = digest([plugin.source, *(helper.source for helper in helpers), *hashes.values()])


def _file_parts() -> list[Part]:
    """The parts that plug-in files have registered."""
    return [part for kinds in PARTS.values() for part in kinds.maps[FROM_FILES].values()]


def _execute(plugin: Plugin) -> None:
    """Run the plug-in as a module, which may import the files beside it. Its errors name their line."""
    module = sys.modules[plugin.module] = ModuleType(plugin.module)
    # A copy in a result folder should find the data files that lie beside the original.
    module.__file__ = plugin.origin if Path(plugin.origin).is_file() else plugin.path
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
