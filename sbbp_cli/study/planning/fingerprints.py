"""Hashes of a user's code and data that change when a result may change, and are the same in every process."""

import ast
import importlib.util
import itertools
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import joblib
import numpy as np

from sbbp_cli.base.errors import is_users_file
from sbbp_cli.base.kernels.cache import digest
from sbbp_cli.base.registry import PLUGIN_MODULE

PLAIN = (type(None), bool, int, float, complex, str, bytes)
OWN_NAME = re.compile(PLUGIN_MODULE + r"\w*")  # a plug-in's __name__, which changes with its comments
HAS_DOCSTRING = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


class Helper(NamedTuple):
    """A file of the user's that a plug-in imports."""

    module: str
    file: str  # its path from the folder that it is imported from, such as tools/steps.py
    source: bytes


def code_hash(source: bytes) -> str:
    """A hash of Python code without its comments, docstrings and layout. Any other file is hashed as it is."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return digest([source])
    for node in ast.walk(tree):
        if isinstance(node, HAS_DOCSTRING) and ast.get_docstring(node) is not None:
            del node.body[0]
    return digest([ast.unparse(tree)])


def helpers_of(source: bytes) -> list[Helper]:
    """The user's files that this code imports, directly or through one another. Installed packages do not count."""
    found: dict[str, Helper] = {}
    waiting = [(source, "")]
    while waiting:
        for name in _imports(*waiting.pop()):
            spec = _users_spec(name)
            if spec is None or not spec.has_location or name in found:  # a folder without __init__.py has no source
                continue
            path = Path(str(spec.origin))
            package = spec.parent or ""
            file = Path(*package.split("."), path.name).as_posix()
            found[name] = Helper(name, file, path.read_bytes())
            if path.suffix == ".py":
                waiting.append((found[name].source, package))
    return list(found.values())


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Every module that code in `package` may import, also inside functions. `import a.b` gives a and a.b."""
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
    """Where Python finds the module, if that is one of the user's own files."""
    parent = name.rpartition(".")[0]
    # Looking for a submodule imports its parent, which for an installed package is wasted time.
    if parent and parent not in sys.modules and not _users_spec(parent):
        return None
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    places = [str(spec.origin)] if spec.has_location else list(spec.submodule_search_locations or ())
    return spec if any(map(is_users_file, places)) else None


def data_hash(modules: Iterable[ModuleType], parts: Iterable[Any]) -> str:
    """A hash of all data that the modules' globals and the registered `parts` hold, also inside callables."""
    return _Hasher().of([[_attributes(module) for module in modules], list(parts)])


def _attributes(owner: Any) -> dict[str, Any]:
    """A module's or a class's own attributes, without the bookkeeping that Python adds."""
    found = {}
    for name, value in vars(owner).items():
        if not name.startswith("__") or isinstance(value, FunctionType):
            found[name] = value
    return found


class _Hasher:
    """Hashes an object by its contents. Pickling it would not do: it skips closures, and orders sets by chance."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Any, str]] = {}  # by id; the object is kept so that its id stays its own

    def of(self, value: Any) -> str:
        """A text that is equal for two objects with equal contents."""
        if type(value) in PLAIN:
            return OWN_NAME.sub("", repr(value))
        if id(value) not in self._known:
            self._known[id(value)] = (value, "itself")  # for an object that contains itself
            pieces = [type(value).__qualname__]
            with suppress(Exception):  # an open file, say, has no contents to tell
                pieces += self._pieces(value)
            self._known[id(value)] = (value, digest(pieces))
        return self._known[id(value)][1]

    def _pieces(self, value: Any) -> list[str]:
        """Hashes of all that the object holds."""
        if isinstance(value, np.ndarray) and value.dtype != object:
            return [joblib.hash(value)]
        if isinstance(value, set | frozenset):
            return sorted(map(self.of, value))
        if isinstance(value, dict):
            return sorted(self.of(key) + self.of(item) for key, item in value.items())
        if isinstance(value, list | tuple):
            return [self.of(item) for item in value]
        if isinstance(value, ModuleType) or _is_a_librarys(value):
            return [self.of(value.__name__)]
        return [self.of(item) for item in _contents(value)]


def _is_a_librarys(value: Any) -> bool:
    """Whether an installed package offers this very function or class under its name."""
    if getattr(value, "__self__", None) is np.random.mtrand._rand:  # NumPy's global generator, which starts anywhere
        return True
    home = getattr(value, "__module__", None) or ""
    module = sys.modules.get(home)
    if module is None or home.startswith(PLUGIN_MODULE):
        return False
    file = getattr(module, "__file__", None)
    if file and is_users_file(file):
        return False
    return getattr(module, getattr(value, "__name__", ""), None) is value


def _contents(value: Any) -> list[Any]:
    """What a function, a class or another object holds beside its code."""
    if hasattr(value, "py_func"):  # compiled by Numba
        return [value.py_func]
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return [cells, value.__defaults__, value.__kwdefaults__, vars(value)]
    if isinstance(value, MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, type):
        return [value.__qualname__, value.__bases__, _attributes(value)]
    if hasattr(value, "__wrapped__"):  # as by functools.cache or staticmethod
        return [value.__wrapped__]
    recipe = value.__reduce_ex__(4)  # how pickle would rebuild it
    return [list(item) if isinstance(item, Iterator) else item for item in recipe]
