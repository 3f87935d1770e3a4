"""The SQLite file of the checkpoints: opening it, copying it while a job writes to it, and saving a damaged one."""

import errno
import resource
import shutil
import sqlite3
import tempfile
import uuid
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.store import CHECKPOINTS, FORMAT_VERSION

FILE = "runs.sqlite"
LOG = f"{FILE}-wal"  # SQLite's write-ahead log, which has the latest transactions
LOG_HEADER_BYTES = 32  # they change whenever the log starts again from its beginning
COPY_ATTEMPTS = 20
TABLES = {
    "runs": "key TEXT, trial INTEGER, status TEXT, columns INTEGER, numbers BLOB, PRIMARY KEY (key, trial)",
    "checks": "key TEXT, trial INTEGER, ended_by TEXT, checksum INTEGER, PRIMARY KEY (key, trial)",
    "origins": "key TEXT, trial INTEGER, setup INTEGER, date TEXT, PRIMARY KEY (key, trial)",
    "sittings": "key TEXT, trial INTEGER, sitting TEXT, PRIMARY KEY (key, trial)",
    "observations": "key TEXT PRIMARY KEY, observation TEXT",
    "recipes": "key TEXT PRIMARY KEY, recipe TEXT",
    "pictures": "key TEXT PRIMARY KEY, shape TEXT, numbers BLOB",
    "wanted": "key TEXT PRIMARY KEY",
    "setups": "number INTEGER PRIMARY KEY, setup TEXT UNIQUE",
}
UNREADABLE_IN_A_ROW = 10_000  # after so many rows, the rest of a damaged table is given up


def has_checkpoints(folder: Path) -> bool:
    return (folder / CHECKPOINTS / FILE).exists()


def count_runs(folder: Path) -> int:
    """The number of stored runs that the folder's studies use. It takes no lock."""
    home = folder / CHECKPOINTS
    with explaining_errors(home), snapshot(home) as connection:
        query = "SELECT count(*) FROM runs WHERE key IN wanted OR NOT EXISTS (SELECT * FROM wanted)"
        return int(connection.execute(query).fetchone()[0])


def connect(home: Path, has_locks: bool = True, check: bool = False) -> sqlite3.Connection:
    """Open the file in the folder `home`. A damaged one is set aside, and its readable rows go into a new one."""
    connection = _open(home / FILE, has_locks)
    try:
        _prepare(connection, home.parent)
        if check and connection.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("it fails SQLite's own check")
    except sqlite3.DatabaseError as error:
        connection.close()
        if isinstance(error, sqlite3.OperationalError):  # the fault is not in the file
            raise
        return _rescued(home, has_locks, str(error))
    return connection


def _open(path: Path, has_locks: bool) -> sqlite3.Connection:
    """Connect to the file. Without `has_locks`, SQLite is told to do without the file system's locks."""
    address = path.resolve().as_uri()
    if not has_locks:
        address += "?vfs=unix-none"
    connection = sqlite3.connect(address, uri=True)
    connection.text_factory = lambda text: text.decode(errors="replace")  # a checksum will catch the damage
    # With an exclusive lock the log needs no shared memory, so it also works on network file systems.
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")
    return connection


def _prepare(connection: sqlite3.Connection, folder: Path) -> None:
    """Refuse the file of a newer release, and add the tables that the file lacks."""
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        connection.close()
        raise InputError(f"{folder}: has checkpoints of a newer sbbp; upgrade, or start over with --fresh")
    for name, columns in TABLES.items():
        connection.execute(f"CREATE TABLE IF NOT EXISTS {name} ({columns})")
    if version != FORMAT_VERSION:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _rescued(home: Path, has_locks: bool, fault: str) -> sqlite3.Connection:
    """Rename the damaged file, and return a new one with all its rows that can still be read."""
    aside = home / f"damaged-{uuid.uuid4().hex[:8]}.sqlite"
    (home / FILE).rename(aside)
    with suppress(FileNotFoundError):
        (home / LOG).rename(f"{aside}-wal")
    connection = _open(home / FILE, has_locks)
    _prepare(connection, home.parent)
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(aside)) as damaged:
        damaged.text_factory = connection.text_factory
        damaged.execute("PRAGMA writable_schema = ON")  # SQLite then reads a file that is shorter than its header says
        damaged.execute("PRAGMA locking_mode = EXCLUSIVE")
        for table in TABLES:
            for row in _readable_rows(damaged, table):
                with suppress(sqlite3.DatabaseError):
                    connection.execute(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(row))})", row)
    connection.commit()
    (count,) = connection.execute("SELECT count(*) FROM runs").fetchone()
    warn(f"{home / FILE}: is damaged ({fault}); {count} runs could be read, and the file is kept as {aside.name}")
    return connection


def _readable_rows(connection: sqlite3.Connection, table: str) -> Iterator[tuple[object, ...]]:
    """The rows of a table, asked for one by one, so that a damaged page loses only its own."""
    query = f"SELECT rowid, * FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT 1"
    number = 0
    failures = 0
    while failures < UNREADABLE_IN_A_ROW:
        try:
            row = connection.execute(query, (number,)).fetchone()
        except sqlite3.DatabaseError:
            number += 1
            failures += 1
            continue
        if row is None or row[0] <= number:
            return
        number = row[0]
        failures = 0
        yield row[1:]


def discard(home: Path) -> None:
    """Delete the file with all its runs."""
    for suffix in ("", "-wal", "-shm", "-journal"):
        (home / f"{FILE}{suffix}").unlink(missing_ok=True)


@contextmanager
def snapshot(home: Path) -> Iterator[sqlite3.Connection]:
    """A connection to a temporary copy of the file in `home`, which a job may be writing to."""
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        for _ in range(COPY_ATTEMPTS):
            before = _epoch(home)
            discard(copy)
            for file in (FILE, LOG):
                with suppress(FileNotFoundError):
                    shutil.copyfile(home / file, copy / file)
            if _epoch(home) == before:
                break
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the next run tells of any damage, and names the real file
            connection = connect(copy, check=True)
        with closing(connection):
            yield connection


def _epoch(home: Path) -> object:
    """A mark of the state of the checkpoints in `home`. A copy is sound if the mark did not change meanwhile.

    It is the header of the log, or without a log the time of the file's last change. A job only appends to the
    log, and moves pages from there into the file. Until the log starts again, which changes its header, it
    therefore has the right contents of every page that has changed in the file.
    """
    with suppress(FileNotFoundError), (home / LOG).open("rb") as log:
        return log.read(LOG_HEADER_BYTES)
    with suppress(FileNotFoundError):
        return (home / FILE).stat().st_mtime_ns
    return None


@contextmanager
def explaining_errors(home: Path) -> Iterator[None]:
    """Turn SQLite's errors inside the block into ones whose cause a user can mend."""
    try:
        yield
    except sqlite3.OperationalError as error:
        raise OSError(_cause(error, home), str(error), str(home)) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{home}: is damaged ({error}); run its config again, which keeps what is sound") from None


def _cause(error: sqlite3.OperationalError, home: Path) -> int | None:
    """The system's error number behind one of SQLite's, which does not pass it on."""
    if error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
        return errno.EACCES
    limit, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
    if limit != resource.RLIM_INFINITY and shutil.disk_usage(home).free > limit:
        return errno.EFBIG
    return None
