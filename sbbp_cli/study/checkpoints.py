"""Finished runs, in an SQLite file: its transactions survive `kill -9` and a full disk."""

import fcntl
import json
import os
import platform
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.report.folder import CHECKPOINTS, FORMAT_VERSION
from sbbp_cli.report.folder.reading import SHOWN_TRIAL
from sbbp_cli.study.cache_key import Dependencies

FILE = "runs.sqlite"
# `recipes` holds each key's dependencies. Older files gain the tables that they lack when they are opened.
SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (
    key TEXT, trial INTEGER, status TEXT, columns INTEGER, numbers BLOB, PRIMARY KEY (key, trial));
CREATE TABLE IF NOT EXISTS recipes (key TEXT PRIMARY KEY, recipe TEXT);
CREATE TABLE IF NOT EXISTS pictures (key TEXT PRIMARY KEY, shape TEXT, numbers BLOB);
CREATE TABLE IF NOT EXISTS wanted (key TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS setups (number INTEGER PRIMARY KEY, setup TEXT UNIQUE);
CREATE TABLE IF NOT EXISTS origins (key TEXT, trial INTEGER, setup INTEGER, date TEXT, PRIMARY KEY (key, trial));
"""


class Record(NamedTuple):
    key: str
    trial: int
    status: str
    table: Vector  # the stored axes and the sorted metrics: at the grid's points, and last at the end


class TrialReport(NamedTuple):
    records: list[Record]
    failures: list[str]  # one for each job that raised
    installation: dict[str, Any]  # of the worker
    pictures: dict[str, Vector]  # by key
    warnings: Sequence[tuple[str, str]] = ()  # each with its method's label


class StoredRun(NamedTuple):
    record: Record
    setup: int
    date: str


class Checkpoints:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def finished(self, key: str) -> set[int]:
        return {trial for (trial,) in self.connection.execute("SELECT trial FROM runs WHERE key = ?", (key,))}

    def keys(self) -> set[str]:
        """Of all stored runs."""
        return {key for (key,) in self.connection.execute("SELECT DISTINCT key FROM runs")}

    def describe(self, dependencies: Mapping[str, Dependencies]) -> None:
        """And mark those keys as wanted."""
        with self.connection as database:
            rows = [(key, json.dumps(each)) for key, each in dependencies.items()]
            database.executemany("INSERT OR IGNORE INTO recipes VALUES (?, ?)", rows)
            database.executemany("INSERT OR IGNORE INTO wanted VALUES (?)", zip(dependencies))

    def save(self, report: TrialReport) -> None:
        setup = json.dumps({name: fact for name, fact in report.installation.items() if name != "date"})
        runs = [(r.key, r.trial, r.status, r.table.shape[1], r.table.astype("<f8").tobytes()) for r in report.records]
        origins = [(record.key, record.trial, setup, report.installation["date"]) for record in report.records]
        with self.connection as database:
            database.execute("INSERT OR IGNORE INTO setups (setup) VALUES (?)", (setup,))
            database.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?)", runs)
            number = "(SELECT number FROM setups WHERE setup = ?)"
            database.executemany(f"INSERT OR REPLACE INTO origins VALUES (?, ?, {number}, ?)", origins)
            pictures = [(key, json.dumps(x.shape), x.astype("<f8").tobytes()) for key, x in report.pictures.items()]
            database.executemany("INSERT OR REPLACE INTO pictures VALUES (?, ?, ?)", pictures)

    def picture(self, key: str) -> Vector:
        shape, numbers = self.connection.execute("SELECT shape, numbers FROM pictures WHERE key = ?", (key,)).fetchone()
        return np.frombuffer(numbers, "<f8").reshape(json.loads(shape))

    def load(self, key: str, trials: range) -> list[StoredRun]:
        query = """SELECT trial, status, columns, numbers, setup, date FROM runs JOIN origins USING (key, trial)
            WHERE key = ? AND trial >= ? AND trial < ? ORDER BY trial"""
        rows = self.connection.execute(query, (key, trials.start, trials.stop))
        return [
            StoredRun(Record(key, trial, status, np.frombuffer(numbers, "<f8").reshape(-1, columns)), setup, date)
            for trial, status, columns, numbers, setup, date in rows
        ]

    def want_only(self, keys: Iterable[str]) -> None:
        """All other runs become stale. This is called once new results are written, as the old ones need theirs."""
        with self.connection as database:
            database.execute("DELETE FROM wanted")
            database.executemany("INSERT OR IGNORE INTO wanted VALUES (?)", zip(keys))

    def drop_stale(self) -> int | None:
        """How many runs there were; None if it is not known which are wanted."""
        with self.connection as database:
            if not database.execute("SELECT * FROM wanted").fetchone():
                return None
            tables = ("runs", "origins", "recipes", "pictures")
            counts = [database.execute(f"DELETE FROM {table} WHERE key NOT IN wanted").rowcount for table in tables]
        self.connection.execute("VACUUM")
        return counts[0]

    def reports(self, key: str, trials: set[int]) -> Iterator[TrialReport]:
        """Those of the trials that are here, as their workers reported them."""
        setups = self.setups()
        for record, setup, date in self.load(key, range(min(trials), max(trials) + 1)):
            if record.trial in trials:
                pictures = {key: self.picture(key)} if record.trial == SHOWN_TRIAL else {}
                yield TrialReport([record], [], setups[setup] | {"date": date}, pictures)

    def setups(self) -> dict[int, dict[str, Any]]:
        return {number: json.loads(text) for number, text in self.connection.execute("SELECT * FROM setups")}


def has_checkpoints(folder: Path) -> bool:
    return (folder / CHECKPOINTS / FILE).exists()


@contextmanager
def open_checkpoints(folder: Path, fresh: bool = False) -> Iterator[Checkpoints]:
    """Hold the result folder for this process alone."""
    home = folder / CHECKPOINTS
    with locked(folder, home) as has_locks:
        if fresh:
            for suffix in ("", "-wal", "-shm", "-journal"):
                (home / f"{FILE}{suffix}").unlink(missing_ok=True)
        try:
            address = (home / FILE).resolve().as_uri() + ("" if has_locks else "?vfs=unix-none")
            with closing(sqlite3.connect(address, uri=True)) as connection:
                _prepare(connection, folder)
                yield Checkpoints(connection)
        except sqlite3.OperationalError as error:
            raise OSError(None, str(error), str(home)) from None
        except sqlite3.DatabaseError as error:
            raise InputError(f"{home}: is damaged ({error}); start over with --fresh") from None


def _prepare(connection: sqlite3.Connection, folder: Path) -> None:
    # An exclusive write-ahead log needs no shared memory, so it also works on network file systems.
    for setting in ("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = NORMAL"):
        connection.execute(f"PRAGMA {setting}")
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise InputError(f"{folder}: has checkpoints of a newer sbbp; upgrade, or start over with --fresh")
    connection.executescript(SCHEMA)
    if version == 0:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


@contextmanager
def locked(folder: Path, home: Path) -> Iterator[bool]:
    """The lock's file lies in `home`. Yields whether the file system has locks of its own, which end with a process."""
    try:
        home.mkdir(parents=True, exist_ok=True)
        lock = (home / "lock").open("a")
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(f"{folder}: cannot be written to ({error.strerror}); choose another --out") from None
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
    """Creating a file that must be new is atomic everywhere. Only its own machine can tell that an owner has died."""
    host, _, process = path.read_text().rpartition(" ") if path.exists() else ("", "", "")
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
