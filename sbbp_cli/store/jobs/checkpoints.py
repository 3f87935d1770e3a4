"""Finished runs, in an SQLite file: its transactions survive `kill -9` and a full disk."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.jobs.database import FILE, connect, discard, explaining_errors, snapshot
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.store.jobs.status import CHECKPOINTS
from sbbp_cli.store.series.statistics import Array

TIMED_OUT = "timed_out"  # the stored status of a run that a race ended for being slow
OF_RUNS = ("runs", "origins", "checks")  # the tables that have a row for each run


class Record(NamedTuple):
    """One run: a method on one trial's instance."""

    key: str
    trial: int
    status: str
    table: Array  # a row for each recorded iteration; a column for each stored axis, and each metric by name
    ended_by: str


class TrialReport(NamedTuple):
    """What a worker sends back from one trial."""

    records: list[Record]
    failures: list[str]  # a message for each method that raised an error
    installation: dict[str, Any]  # the worker's machine and versions
    pictures: dict[str, Array]  # by key: the final x, if this is the trial that pictures show
    warnings: Sequence[tuple[str, str]] = ()  # each with its method's label


class StoredRun(NamedTuple):
    """A run, with the number of the installation that computed it, and when."""

    record: Record
    setup: int
    date: str


def _checksum(*values: object) -> int:
    """A CRC-32 of the values that a run's rows hold."""
    total = 0
    for value in values:
        total = zlib.crc32(value if isinstance(value, bytes) else f"{value}\n".encode(), total)
    return total


class Checkpoints:
    """The stored runs of one result folder. A run is found by its key (see `cache_key`) and its trial's number."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def finished(self, key: str) -> set[int]:
        """The numbers of the trials that are stored under a key."""
        return {trial for (trial,) in self.connection.execute("SELECT trial FROM runs WHERE key = ?", (key,))}

    def keys(self) -> set[str]:
        """The keys that have at least one stored run."""
        return {key for (key,) in self.connection.execute("SELECT DISTINCT key FROM runs")}

    def recipes(self, keys: Iterable[str]) -> list[dict[str, Any]]:
        """What the runs under these keys depended on, the latest first."""
        wanted = set(keys)
        found = []
        for key, text in self.connection.execute("SELECT key, recipe FROM recipes ORDER BY rowid DESC"):
            if key in wanted:
                found.append(_from_json(text))
        return found

    def describe(self, recipes: Mapping[str, Any]) -> None:
        """Store what the runs under each key depend on, and protect those keys from `sbbp clean`."""
        with self.connection as database:
            rows = [(key, json.dumps(recipe)) for key, recipe in recipes.items()]
            database.executemany("INSERT OR IGNORE INTO recipes VALUES (?, ?)", rows)
            database.executemany("INSERT OR IGNORE INTO wanted VALUES (?)", zip(recipes))

    def save(self, report: TrialReport) -> None:
        """Store all runs of one trial, in one transaction."""
        setup = json.dumps({name: fact for name, fact in report.installation.items() if name != "date"})
        date = report.installation["date"]
        with self.connection as database:
            database.execute("INSERT OR IGNORE INTO setups (setup) VALUES (?)", (setup,))
            (number,) = database.execute("SELECT number FROM setups WHERE setup = ?", (setup,)).fetchone()
            for key, trial, status, table, ended_by in report.records:
                run = (key, trial, status, table.shape[1], table.astype("<f8").tobytes())
                shape = numbers = None
                if key in report.pictures:
                    shape = json.dumps(report.pictures[key].shape)
                    numbers = report.pictures[key].astype("<f8").tobytes()
                    database.execute("INSERT OR REPLACE INTO pictures VALUES (?, ?, ?)", (key, shape, numbers))
                checksum = _checksum(*run, ended_by, number, shape, numbers)
                database.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?)", run)
                database.execute("INSERT OR REPLACE INTO origins VALUES (?, ?, ?, ?)", (key, trial, number, date))
                database.execute("INSERT OR REPLACE INTO checks VALUES (?, ?, ?, ?)", (key, trial, ended_by, checksum))

    def drop_damaged(self, keys: Iterable[str]) -> list[int]:
        """Forget each run under these keys that fails its checksum, and return the numbers of those trials."""
        query = """
            SELECT checksum, runs.key, trial, status, columns, runs.numbers, ended_by, setups.number,
                shape, pictures.numbers
            FROM runs LEFT JOIN checks USING (key, trial) LEFT JOIN origins USING (key, trial)
                LEFT JOIN setups ON setups.number = origins.setup
                LEFT JOIN pictures ON pictures.key = runs.key AND trial = ?
            WHERE runs.key = ?"""
        damaged = []
        for key in keys:
            for checksum, *values in self.connection.execute(query, (SHOWN_TRIAL, key)):
                if checksum != _checksum(*values):
                    damaged.append((key, values[1]))
        with self.connection as database:
            for table in OF_RUNS:
                database.executemany(f"DELETE FROM {table} WHERE key = ? AND trial = ?", damaged)
        return [trial for _, trial in damaged]

    def picture(self, key: str) -> Array:
        """The final x of the trial that pictures show, and behind it any known solution."""
        shape, numbers = self.connection.execute("SELECT shape, numbers FROM pictures WHERE key = ?", (key,)).fetchone()
        return np.frombuffer(numbers, "<f8").reshape(json.loads(shape))

    def load(self, key: str, trials: range) -> list[StoredRun]:
        """Those of the trials that are stored under the key, in order."""
        query = """
            SELECT trial, status, columns, numbers, ended_by, setup, date
            FROM runs JOIN origins USING (key, trial) LEFT JOIN checks USING (key, trial)
            WHERE key = ? AND trial >= ? AND trial < ? ORDER BY trial"""
        stored = []
        for row in self.connection.execute(query, (key, trials.start, trials.stop)):
            trial, status, columns, numbers, ended_by, setup, date = row
            table = np.frombuffer(numbers, "<f8").reshape(-1, columns)
            stored.append(StoredRun(Record(key, trial, status, table, ended_by or ""), setup, date))
        return stored

    def want_only(self, keys: Iterable[str]) -> None:
        """Let `sbbp clean` drop the runs of all other keys. The old results need theirs until new ones are written."""
        with self.connection as database:
            database.execute("DELETE FROM wanted")
            database.executemany("INSERT OR IGNORE INTO wanted VALUES (?)", zip(keys))

    def drop_stale(self) -> int | None:
        """Delete the runs that the results do not use, and return their number; None if it is unknown which do."""
        with self.connection as database:
            if not database.execute("SELECT * FROM wanted").fetchone():
                return None
            (count,) = database.execute("SELECT count(*) FROM runs WHERE key NOT IN wanted").fetchone()
            for table in (*OF_RUNS, "recipes", "pictures"):
                database.execute(f"DELETE FROM {table} WHERE key NOT IN wanted")
        self.connection.execute("VACUUM")
        return int(count)

    def reports(self, key: str, trials: set[int]) -> Iterator[TrialReport]:
        """Those of the trials that are stored here, in the form that another folder's `save` takes."""
        setups = self.setups()
        for record, setup, date in self.load(key, range(min(trials), max(trials) + 1)):
            if record.trial in trials:
                pictures = {key: self.picture(key)} if record.trial == SHOWN_TRIAL else {}
                yield TrialReport([record], [], setups[setup] | {"date": date}, pictures)

    def setups(self) -> dict[int, dict[str, Any]]:
        """Each installation that has computed a run, by its number."""
        return {number: _from_json(text) for number, text in self.connection.execute("SELECT * FROM setups")}


def _from_json(text: str) -> dict[str, Any]:
    """A stored mapping; empty if it is damaged."""
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


def has_checkpoints(folder: Path) -> bool:
    return (folder / CHECKPOINTS / FILE).exists()


@contextmanager
def open_checkpoints(folder: Path, fresh: bool = False, check: bool = False) -> Iterator[Checkpoints]:
    """Open a result folder's checkpoints, and hold the folder for this process alone.

    `fresh` discards all runs first. `check` reads the whole file, and saves what it can if that is damaged.
    """
    home = folder / CHECKPOINTS
    with locked(folder, home) as has_locks, explaining_errors(home):
        if fresh:
            discard(home)
        with closing(connect(home, has_locks, check)) as connection:
            yield Checkpoints(connection)


@contextmanager
def peek_at_checkpoints(folder: Path) -> Iterator[Checkpoints]:
    """Open a private copy of the checkpoints. This takes no lock, so it works beside a running job."""
    home = folder / CHECKPOINTS
    with explaining_errors(home), snapshot(home) as connection:
        yield Checkpoints(connection)
