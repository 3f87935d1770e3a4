"""Finished runs, in an SQLite file: its transactions survive `kill -9` and a full disk."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.engine.recorder import GRID
from sbbp_cli.errors import InputError
from sbbp_cli.folder import CHECKPOINTS, FORMAT_VERSION
from sbbp_cli.folder.points import SHOWN_TRIAL
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.measures import SHORTENED
from sbbp_cli.study.locking import locked
from sbbp_cli.study.recipe import Recipe
from sbbp_cli.study.trial import Record, Report

FILE = "runs.sqlite"
# Version 1 stored `runs` alone. Its files gain the other tables when they are opened.
SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (
    key TEXT, trial INTEGER, status TEXT, columns INTEGER, numbers BLOB, PRIMARY KEY (key, trial));
CREATE TABLE IF NOT EXISTS recipes (key TEXT PRIMARY KEY, recipe TEXT);
CREATE TABLE IF NOT EXISTS pictures (key TEXT PRIMARY KEY, shape TEXT, numbers BLOB);
CREATE TABLE IF NOT EXISTS wanted (key TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS setups (number INTEGER PRIMARY KEY, setup TEXT UNIQUE);
CREATE TABLE IF NOT EXISTS origins (key TEXT, trial INTEGER, setup INTEGER, date TEXT, PRIMARY KEY (key, trial));
"""


class Stored(NamedTuple):
    record: Record
    setup: int
    date: str


class Checkpoints:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def finished(self, key: str, until: int | None = None) -> set[int]:
        """The trials that ran to their end, or were shortened to no fewer iterations than `until`."""
        points = len(GRID) if until is None else int(np.searchsorted(GRID, until))
        query = "SELECT trial FROM runs WHERE key = ? AND (status != ? OR length(numbers) / (8 * columns) > ?)"
        return {trial for (trial,) in self.connection.execute(query, (key, SHORTENED, points))}

    def recipes(self) -> dict[str, Recipe | None]:
        """Of all stored runs."""
        query = "SELECT key, recipe FROM (SELECT DISTINCT key FROM runs) LEFT JOIN recipes USING (key)"
        return {key: text and json.loads(text) for key, text in self.connection.execute(query)}

    def describe(self, recipes: Mapping[str, Recipe]) -> None:
        with self.connection:
            rows = [(key, json.dumps(recipe)) for key, recipe in recipes.items()]
            self.connection.executemany("INSERT OR IGNORE INTO recipes VALUES (?, ?)", rows)

    def save(self, report: Report) -> None:
        setup = json.dumps({name: fact for name, fact in report.setup.items() if name != "date"})
        runs = [(r.key, r.trial, r.status, r.table.shape[1], r.table.astype("<f8").tobytes()) for r in report.records]
        origins = [(record.key, record.trial, setup, report.setup["date"]) for record in report.records]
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

    def load(self, key: str, trials: range) -> list[Stored]:
        query = """SELECT trial, status, columns, numbers, setup, date FROM runs JOIN origins USING (key, trial)
            WHERE key = ? AND trial >= ? AND trial < ? ORDER BY trial"""
        rows = self.connection.execute(query, (key, trials.start, trials.stop))
        return [
            Stored(Record(key, trial, status, np.frombuffer(numbers, "<f8").reshape(-1, columns)), setup, date)
            for trial, status, columns, numbers, setup, date in rows
        ]

    def want(self, keys: Iterable[str], only: bool) -> None:
        """Runs that are not wanted are stale. Those of the last results stay wanted until new ones are written."""
        with self.connection as database:
            database.execute("DELETE FROM wanted WHERE ?", (only,))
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

    def reports(self, key: str, trials: set[int]) -> Iterator[Report]:
        """Those of the trials that are here, as their workers reported them."""
        setups = self.setups()
        for record, setup, date in self.load(key, range(min(trials), max(trials) + 1)):
            if record.trial in trials and record.status != SHORTENED:
                pictures = {key: self.picture(key)} if record.trial == SHOWN_TRIAL else {}
                yield Report([record], [], setups[setup] | {"date": date}, pictures)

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
            address = (home / FILE).resolve().as_uri() + "?vfs=unix-none" * (not has_locks)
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
