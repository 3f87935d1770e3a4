"""Keeping two commands from writing to one result folder at the same time."""

import errno
import fcntl
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from sbbp_cli.base.errors import InputError, warn


@contextmanager
def locked(folder: Path, home: Path) -> Iterator[bool]:
    """Hold `folder` for this process, by a file in `home`. Raises InputError if another process holds it.

    Yields whether the file system has locks of its own, which end with their process.
    """
    try:
        home.mkdir(parents=True, exist_ok=True)
        lock = (home / "lock").open("a")
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise InputError(
            f"{folder}: cannot be written to ({error.strerror}); make it a folder that you may write to, or choose "
            "another --out"
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{folder}: another sbbp run is using it; wait for that, or choose another --out"
            ) from None
        except OSError as error:
            cause = error.strerror
        else:
            yield True
            return
    warn(f"{folder}: its file system has no flock ({cause}), so the file {home.name}/owner guards it")
    with _owned(folder, home / "owner"):
        yield False


@contextmanager
def _owned(folder: Path, path: Path) -> Iterator[None]:
    """Hold `folder` by creating the file `path`, which is atomic on every file system.

    The file names its owner. Only the owner's own machine can tell that it has died, and take over.
    """
    owner = path.read_text() if path.exists() else ""
    host, _, process = owner.rpartition(" ")
    if host == platform.node() and process.isdecimal() and not psutil.pid_exists(int(process)):
        path.unlink(missing_ok=True)
    try:
        with path.open("x") as stream:
            stream.write(f"{platform.node()} {os.getpid()}")
    except FileExistsError:
        raise InputError(
            f"{folder}: another sbbp run is using it (process {process} on {host}); wait for that, or if it has been "
            f"killed, delete {path}"
        ) from None
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
