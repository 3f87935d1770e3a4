"""run.json, which says where, when and how a folder's trials ran."""

import json
import shlex
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from sbbp_cli.base.errors import InputError
from sbbp_cli.store import FORMAT_VERSION

RECORD_FILE = "run.json"


class Installation(BaseModel, defer_build=True):
    """A machine with its software, and the date of the latest run that it computed."""

    versions: dict[str, str] = {}
    commit: str | None = None
    processor: str = ""
    system: str = ""
    date: str = ""


class Setup(Installation):
    """An installation, with its number in the column `setup` of trials.csv and the count of its runs there."""

    setup: int
    runs: int


class PluginCopy(BaseModel, defer_build=True):
    """A Python file of the user's that the folder has a copy of."""

    file: str  # the copy, as a path from the folder
    sha256: str
    origin: str | None = None  # the user's own file; only for a plug-in, and not for a file that one imports


class DataFile(BaseModel, defer_build=True):
    """A file that the study read, and that the folder has no copy of."""

    path: str  # absolute
    sha256: str
    written: str | None = None  # its path in config.yaml, if sbbp itself reads it
    opened: str | None = None  # its name as `opened_files` records it, if a plug-in reads it


class NamedColumns(BaseModel, defer_build=True):
    """The columns that the study names, beside those that every table has."""

    metrics: list[str] = []
    swept: list[str] = []


class Seal(BaseModel, defer_build=True):
    """What is kept of a table, to notice later that it is no longer whole; see `seals`."""

    rows: int
    sums: dict[str, tuple[float, float]] = {}


class Versioned(BaseModel, defer_build=True):
    """The entry that run.json begins with."""

    format_version: int = FORMAT_VERSION


class FolderRecord(Installation, Versioned):
    """The contents of run.json. Its own installation is the one that computed the most runs."""

    solver: str = ""  # a hash of sbbp's source
    plugins: list[PluginCopy] = []
    data: list[DataFile] = []
    repeats: str | None = None  # the result folder whose config.yaml was run to make this one
    names_its_original: bool = True  # if it is a copy of a bundled study, its config.yaml says so
    seed: int | None = None
    jobs: int | str = 0  # trials at a time, or "dask"
    threads: int = 1
    runs: int = 0
    reused: int = 0
    wall_seconds: float = 0.0
    setups: list[Setup] = []
    columns: NamedColumns = NamedColumns()
    seals: dict[str, Seal] = {}  # by file
    rules: list[dict[str, Any]] = []  # each series' `case` and `method`, and the fields of its `HowMeasured`


def stored_record(folder: Path) -> dict[str, Any]:
    """The folder's run.json as it was written; empty if there is none."""
    try:
        return dict(json.loads((folder / RECORD_FILE).read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (ValueError, TypeError):
        raise damaged(folder / RECORD_FILE, "is not the JSON that sbbp wrote") from None


def damaged(path: Path, fault: str) -> InputError:
    """The refusal of a damaged file in a result folder, with the command that writes it again."""
    folder = path.parent.resolve()
    command = shlex.join(["sbbp", "run", str(folder / "config.yaml"), "--out", str(folder.parent)])
    return InputError(
        f"{path}: {fault}; restore it, or delete it and run `{command}`, which reuses the finished trials"
    )
