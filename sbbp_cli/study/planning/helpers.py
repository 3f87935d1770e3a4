"""The user's files that a plug-in imports."""

import ast
import importlib.util
import itertools
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import NamedTuple

from sbbp_cli.base.errors import is_users_file


class Helper(NamedTuple):
    """A file of the user's that a plug-in imports."""

    module: str
    file: str  # its path from the folder that it is imported from, such as tools/steps.py
    path: str  # where Python finds it
    source: bytes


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
            found[name] = Helper(name, file, str(path), path.read_bytes())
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
