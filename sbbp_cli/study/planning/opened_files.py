"""Which files the user's code reads, as Python's audit hook reports them.

A file counts for every module of the user's that is on the stack when it is opened, be that on import or in a trial.
It goes on counting for as long as that module is loaded, since the module may have kept what it read.
"""

import importlib.util
import os
import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from sbbp_cli.base.errors import is_users_file
from sbbp_cli.base.hashes import code_hash, file_hash
from sbbp_cli.base.registry import PLUGIN_MODULE
from sbbp_cli.store.jobs.checkpoints import UNSTEADY

NO_DATA = ("/proc/", "/sys/", "/dev/")
NUMBAS_CACHE = (".nbi", ".nbc")
WRITES = os.O_WRONLY | os.O_CREAT | os.O_TRUNC

# By module: a plug-in's name, or the path of any other. A file's hash is None until it is first asked for.
_read: dict[str, dict[str, str | None]] = defaultdict(dict)
_written: dict[str, set[str]] = defaultdict(set)


@cache
def start_watching() -> None:
    """Note from now on which files are opened. A process that runs no plug-in does not pay for that."""
    sys.addaudithook(_hear)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    """Note an opened file for each of the user's modules on the stack."""
    if event != "open" or isinstance(arguments[0], int):
        return
    path, _, flags = arguments
    name = os.fsdecode(path)
    if name.startswith(NO_DATA) or name.endswith(NUMBAS_CACHE) or not is_users_file(name):
        return
    if name.endswith(".pyc"):
        with suppress(ValueError):
            name = importlib.util.source_from_cache(name)
    frame: FrameType | None = sys._getframe(1)
    while frame:
        module = _module_of(frame)
        if module and flags & WRITES:
            _written[module].add(name)
        elif module and name not in _written[module]:  # what it has written itself is no input
            _read[module].setdefault(name, None)
        frame = frame.f_back


def _module_of(frame: FrameType) -> str | None:
    """The name under which a frame's reading is noted; None if it runs no code of the user's."""
    name = str(frame.f_globals.get("__name__"))
    if name.startswith(PLUGIN_MODULE):
        return name
    file = frame.f_globals.get("__file__")
    if name != "__main__" and isinstance(file, str) and is_users_file(file):
        return file
    return None


def files_read_by(modules: Iterable[str]) -> dict[str, str]:
    """The hash of each file that these modules have read, by the path that they gave; UNSTEADY if it has changed."""
    found: dict[str, str] = {}
    for module in modules:
        hashes = _read[module]
        for name in list(hashes):
            now = content_hash(Path(name))
            if hashes[name] is None:
                hashes[name] = now
            if found.get(name) != UNSTEADY:
                found[name] = now if hashes[name] == now else UNSTEADY
    return found


def content_hash(path: Path) -> str:
    """The hash of a file, in which a Python file's comments do not count; empty if there is no such file."""
    if path.suffix == ".py":
        with suppress(OSError):
            return code_hash(path.read_bytes())
    return file_hash(path)


def forget_reading(module: str) -> None:
    """Forget what a module has read, as it is about to run anew."""
    _read.pop(module, None)
    _written.pop(module, None)
