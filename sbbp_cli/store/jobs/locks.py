"""Keeping two commands from writing to one result folder at the same time."""

import errno
import fcntl
import os
import platform
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.store import CHECKPOINTS

GLANCE_SECONDS = 0.1  # far longer than `is_locked` keeps a lock


def is_locked(folder: Path) -> bool | None:
    """Whether a job holds the folder; None if its file system has no locks to show that."""
    try:
        with (folder / CHECKPOINTS / "lock").open() as lock:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except FileNotFoundError:
        return False
    except OSError:
        return None
    return False


def _lock(file: IO[str]) -> None:
    """Lock the file for this process alone. A second try tells another job from a reader that only looked."""
    with suppress(BlockingIOError):
        return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    time.sleep(GLANCE_SECONDS)
    return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Hold `folder` for this process, by a file among its checkpoints. Raises InputError if another holds it.

    Yields whether the file system has locks of its own, which end with their process.
    """
    home = folder / CHECKPOINTS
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
            _lock(lock)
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
