"""Finished runs, in an SQLite file: its transactions survive `kill -9` and a full disk."""

import json
import sqlite3
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sbbp_cli.base.settings.measures import STORED_AXES
from sbbp_cli.store import CHECKPOINTS
from sbbp_cli.store.format.points import SHOWN_TRIAL
from sbbp_cli.store.jobs.database import connect, discard, explaining_errors, snapshot
from sbbp_cli.store.series.statistics import Array

TIMED_OUT = "timed_out"  # the stored status of a run that a race ended for being slow
OF_RUNS = ("runs", "origins", "checks", "sittings")  # the tables that have a row for each run
OF_KEYS = (*OF_RUNS, "recipes", "pictures", "observations")
UNSTEADY = "changed while the trials ran"  # in place of a file's hash


class Record(NamedTuple):
    """One run: a method on one trial's instance."""

    key: str
    trial: int
    status: str
    table: Array  # a row for each recorded iteration; a column for each stored axis, and each metric by name
    ended_by: str

    @property
    def seconds(self) -> float:
        """The time that the run took."""
        return float(self.table[-1, STORED_AXES.index("seconds")])


class TrialReport(NamedTuple):
    """What a worker sends back from one trial."""

    records: list[Record]
    failures: list[str]  # a message for each method that raised an error
    installation: dict[str, Any]  # the worker's machine and versions
    pictures: dict[str, Array]  # by key: the final x, if this is the trial that pictures show
    opened: dict[str, dict[str, str]]  # by key: the hash of each file that its plug-ins have read
    sitting: str  # the runs of one trial were timed in turn if they have the same
    warnings: Sequence[tuple[str, str]] = ()  # each with its method's label


class StoredRun(NamedTuple):
    """A run, with the number of the installation that computed it, and when."""

    record: Record
    setup: int
    date: str
    sitting: str


class Observation(NamedTuple):
    """What the plug-ins behind a key were seen to depend on, and to do, when its runs were stored."""

    files: dict[str, str]  # the hash of each that they read
    constants: str  # a hash of the numbers and arrays among their globals
    probe: list[float]  # the outcome of their first few iterations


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

    def _put(self, table: str, **row: Any) -> None:
        """Insert a row, in place of any with the same primary key."""
        values = ", ".join(f":{name}" for name in row)
        self.connection.execute(f"INSERT OR REPLACE INTO {table} ({', '.join(row)}) VALUES ({values})", row)

    def describe(self, recipes: Mapping[str, Any]) -> None:
        """Store what the runs under each key depend on, and protect those keys from `sbbp clean`."""
        with self.connection as database:
            rows = [(key, json.dumps(recipe)) for key, recipe in recipes.items()]
            database.executemany("INSERT OR IGNORE INTO recipes (key, recipe) VALUES (?, ?)", rows)
            database.executemany("INSERT OR IGNORE INTO wanted (key) VALUES (?)", zip(recipes))

    def save(self, report: TrialReport) -> None:
        """Store all runs of one trial, in one transaction."""
        facts = json.dumps({name: fact for name, fact in report.installation.items() if name != "date"})
        with self.connection as database:
            database.execute("INSERT OR IGNORE INTO setups (setup) VALUES (?)", (facts,))
            (setup,) = database.execute("SELECT number FROM setups WHERE setup = ?", (facts,)).fetchone()
            for key, trial, status, table, ended_by in report.records:
                run = {"key": key, "trial": trial}
                contents = {"status": status, "columns": table.shape[1], "numbers": table.astype("<f8").tobytes()}
                shape = picture = None
                if key in report.pictures:
                    shape = json.dumps(report.pictures[key].shape)
                    picture = report.pictures[key].astype("<f8").tobytes()
                    self._put("pictures", key=key, shape=shape, numbers=picture)
                checksum = _checksum(key, trial, *contents.values(), ended_by, setup, shape, picture)
                self._put("runs", **run, **contents)
                self._put("origins", **run, setup=setup, date=report.installation["date"])
                self._put("checks", **run, ended_by=ended_by, checksum=checksum)
                self._put("sittings", **run, sitting=report.sitting)
            for key, files in report.opened.items():
                self._note_files(key, files)

    def sittings(self, key: str) -> dict[int, str]:
        """For each trial that is stored under a key, the sitting in which it was timed."""
        return dict(self.connection.execute("SELECT trial, sitting FROM sittings WHERE key = ?", (key,)))

    def observation(self, key: str) -> Observation | None:
        """What was seen of the plug-ins behind a key; None if nothing is stored that can be read."""
        for (text,) in self.connection.execute("SELECT observation FROM observations WHERE key = ?", (key,)):
            with suppress(TypeError):
                return Observation(**_from_json(text))
        return None

    def observe(self, key: str, observation: Observation) -> None:
        """Store what has been seen of the plug-ins behind a key."""
        with self.connection:
            self._put("observations", key=key, observation=json.dumps(observation._asdict()))

    def _note_files(self, key: str, files: Mapping[str, str]) -> None:
        """Add to a key's observation the files that a further trial has read."""
        seen = self.observation(key)
        if seen is None or files.items() <= seen.files.items():
            return
        for name, value in files.items():
            if seen.files.setdefault(name, value) != value:
                seen.files[name] = UNSTEADY
        self._put("observations", key=key, observation=json.dumps(seen._asdict()))

    def shelved(self, key: str) -> list[str]:
        """The keys under which `shelve` has put earlier runs of this key aside."""
        query = "SELECT key FROM observations WHERE key GLOB ?"
        return [name for (name,) in self.connection.execute(query, (f"{key}~*",))]

    def shelve(self, key: str, successor: str | None = None) -> None:
        """Put the runs of a key aside, until `sbbp clean`. Those of a shelved `successor` take their place."""
        renamings = [(f"{key}~{uuid.uuid4().hex}", key), (key, successor)]
        with self.connection as database:
            for table in OF_KEYS:
                database.executemany(f"UPDATE {table} SET key = ? WHERE key = ?", renamings)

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
            for checksum, _, trial, *values in self.connection.execute(query, (SHOWN_TRIAL, key)):
                if checksum != _checksum(key, trial, *values):
                    damaged.append((key, trial))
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
            SELECT trial, status, columns, numbers, ended_by, setup, date, sitting
            FROM runs JOIN origins USING (key, trial) LEFT JOIN checks USING (key, trial)
                LEFT JOIN sittings USING (key, trial)
            WHERE key = ? AND trial >= ? AND trial < ? ORDER BY trial"""
        stored = []
        for row in self.connection.execute(query, (key, trials.start, trials.stop)):
            trial, status, columns, numbers, ended_by, setup, date, sitting = row
            table = np.frombuffer(numbers, "<f8").reshape(-1, columns)
            stored.append(StoredRun(Record(key, trial, status, table, ended_by or ""), setup, date, sitting or ""))
        return stored

    def want_only(self, keys: Iterable[str]) -> None:
        """Let `sbbp clean` drop the runs of all other keys. The old results need theirs until new ones are written."""
        with self.connection as database:
            database.execute("DELETE FROM wanted")
            database.executemany("INSERT OR IGNORE INTO wanted (key) VALUES (?)", zip(keys))

    def drop_stale(self) -> int | None:
        """Delete the runs that the results do not use, and return their number; None if it is unknown which do."""
        with self.connection as database:
            if not database.execute("SELECT * FROM wanted").fetchone():
                return None
            (count,) = database.execute("SELECT count(*) FROM runs WHERE key NOT IN wanted").fetchone()
            for table in OF_KEYS:
                database.execute(f"DELETE FROM {table} WHERE key NOT IN wanted")
        self.connection.execute("VACUUM")
        return int(count)

    def reports(self, key: str, trials: set[int]) -> Iterator[TrialReport]:
        """Those of the trials that are stored here, in the form that another folder's `save` takes."""
        setups = self.setups()
        seen = self.observation(key)
        opened = {key: seen.files} if seen else {}
        for record, setup, date, sitting in self.load(key, range(min(trials), max(trials) + 1)):
            if record.trial in trials:
                pictures = {key: self.picture(key)} if record.trial == SHOWN_TRIAL else {}
                yield TrialReport([record], [], setups[setup] | {"date": date}, pictures, opened, sitting)

    def setups(self) -> dict[int, dict[str, Any]]:
        """Each installation that has computed a run, by its number."""
        return {number: _from_json(text) for number, text in self.connection.execute("SELECT * FROM setups")}


def _from_json(text: str) -> dict[str, Any]:
    """A stored mapping; empty if it is damaged."""
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


@contextmanager
def open_checkpoints(folder: Path, has_locks: bool, fresh: bool = False, check: bool = False) -> Iterator[Checkpoints]:
    """Open the checkpoints of a result folder that the caller has locked. `has_locks` is what `locked` gave.

    `fresh` discards all runs first. `check` reads the whole file, and saves what it can if that is damaged.
    """
    home = folder / CHECKPOINTS
    with explaining_errors(home):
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
