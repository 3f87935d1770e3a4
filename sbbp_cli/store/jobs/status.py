"""How far a study is. A job keeps this up to date beside its checkpoints, and `sbbp status` reads it without a lock."""

import json
import os
import platform
import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

import psutil

from sbbp_cli.base.errors import InputError

CHECKPOINTS = ".checkpoints"  # the folder, inside a result folder, of all that is safe to delete
FILE = "status.json"
HEARTBEAT_SECONDS = 1.0  # a job writes the file this often
SILENCE = 60  # seconds, after which a job on another machine, whose process cannot be seen, is taken to have died

State = Literal["running", "finished", "interrupted", "failed"]


class Status(NamedTuple):
    """One line of `sbbp status`."""

    study: str
    state: State
    done: int  # runs
    total: int | None  # None for a job of an earlier release that did not finish
    seconds_left: float | None = None


class StatusFile:
    """The writing end. A job must not fail over it, so errors of the file system are passed over."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / CHECKPOINTS / FILE
        self.state: State | None = None
        self.done = 0
        self.total = 0
        self._seconds_left: float | None = None
        self._lock = threading.Lock()  # `beat` runs in another thread

    def update(self, done: int, total: int, seconds_left: float | None = None) -> None:
        """Note the progress of the running study, which the next `beat` will write."""
        is_news = self.state != "running" or total != self.total
        self.done = done
        self.total = total
        self._seconds_left = seconds_left
        if is_news:
            self.set("running")

    def set(self, state: State) -> None:
        """Write the file now, with this state."""
        with self._lock:
            self.state = state
            self._write()

    def beat(self) -> None:
        """Write the latest progress, which also shows that the job is alive."""
        with self._lock:
            if self.state == "running":
                self._write()

    def _write(self) -> None:
        seconds_left = self._seconds_left if self.state == "running" else None
        record = {"state": self.state, "done": self.done, "total": self.total, "seconds_left": seconds_left}
        process = {"host": platform.node(), "process": os.getpid(), "began": psutil.Process().create_time()}
        staged = self.path.with_suffix(f".{os.getpid()}.part")
        with suppress(OSError):
            staged.write_text(json.dumps(record | process))
            staged.replace(self.path)


def statuses(folder: Path) -> list[Status]:
    """The status of the study in `folder`, or else of each study in the folders inside it."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is no folder; name the one that `sbbp run` writes to, such as results")
    own = status_of(folder)
    if own:
        return [own]
    found = [status for inner in sorted(folder.glob("*/")) if (status := status_of(inner))]
    if not found:
        raise InputError(f"{folder}: holds no study; name the folder that `sbbp run` writes to, or start a study")
    return found


def status_of(folder: Path) -> Status | None:
    """The status of the study in a result folder; None if it holds no study."""
    name = folder.resolve().name
    path = folder / CHECKPOINTS / FILE
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads(path.read_bytes())
        age = max(time.time() - path.stat().st_mtime, 0.0)
        status = Status(name, record["state"], record["done"], record["total"])
        if status.state != "running":
            return status
        if not _is_alive(record, age):
            return status._replace(state="interrupted")
        return status._replace(seconds_left=record["seconds_left"])
    # An earlier release wrote this folder, or its checkpoints have been deleted.
    with suppress(OSError, ValueError, KeyError, TypeError):
        runs = json.loads((folder / "run.json").read_bytes())["runs"]
        return Status(name, "finished", runs, runs)
    database = folder / CHECKPOINTS / "runs.sqlite"
    if not database.is_file():
        return None
    return Status(name, "interrupted", _count_runs(database), None)


def _is_alive(record: dict[str, Any], age: float) -> bool:
    """Whether the job that wrote the record `age` seconds ago still runs."""
    if record["host"] != platform.node():
        return age < SILENCE
    try:
        process = psutil.Process(record["process"])
        is_the_same = abs(process.create_time() - record["began"]) < 2  # another process may have got its number
        return bool(is_the_same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _count_runs(database: Path) -> int:
    """The number of runs in the checkpoints, as far as they can be read without a lock."""
    address = f"{database.resolve().as_uri()}?immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            return int(connection.execute("SELECT count(*) FROM runs").fetchone()[0])
    except sqlite3.Error:
        return 0
