"""How far a study is. Its job keeps that in a small file beside the checkpoints, which `sbbp status` reads."""

import json
import platform
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from sbbp_cli.base.errors import InputError
from sbbp_cli.store import CHECKPOINTS
from sbbp_cli.store.jobs.database import count_runs, has_checkpoints
from sbbp_cli.store.jobs.locks import is_locked
from sbbp_cli.store.upgrade import record_of

STATUS = f"{CHECKPOINTS}/status.json"
OUTLINE = f"{CHECKPOINTS}/outline.json"  # is there only while a study is unfinished
SILENCE = 60  # seconds, after which a job whose lock cannot be seen from here is taken to have died

State = Literal["running", "finished", "interrupted", "failed"]


class Status(NamedTuple):
    """One line of `sbbp status`, and whether the folder's tables are those of its latest study."""

    study: str
    state: State
    done: int  # runs
    total: int | None  # None while the job is still reading its configs, and if its status file is lost
    seconds_left: float | None = None
    is_written: bool = False

    @property
    def runs(self) -> str:
        """The progress in words, such as "6/16 runs"."""
        return f"{self.done} runs" if self.total is None else f"{self.done}/{self.total} runs"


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
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads((folder / STATUS).read_bytes())
        status = Status(name, **{key: stored[key] for key in Status._fields if key in stored})
        if status.state == "running" and not _is_alive(folder, stored["host"]):
            return status._replace(state="interrupted", seconds_left=None)
        return status
    # The status file is lost, perhaps with all the checkpoints.
    is_running = has_checkpoints(folder) and is_locked(folder)
    runs = record_of(folder).runs
    if runs and not (is_running or (folder / OUTLINE).exists()):
        return Status(name, "finished", runs, runs)
    if not has_checkpoints(folder):
        return None
    return Status(name, "running" if is_running else "interrupted", count_runs(folder), None)


def _is_alive(folder: Path, host: str) -> bool:
    """Whether the job on `host` that wrote the folder's status still runs.

    Its lock ends with it. But a file system may have no locks, or may show them only on the machine that took them.
    """
    locked = is_locked(folder)
    if locked or (locked is not None and host == platform.node()):
        return bool(locked)
    return time.time() - (folder / STATUS).stat().st_mtime < SILENCE


def left_behind(folder: Path) -> str:
    """Words such as "interrupted at 6/16 runs" if a job has begun to replace the folder's tables; or else empty."""
    status = status_of(folder)
    if status is None or status.state == "finished" or status.is_written:
        return ""
    return f"{status.state} at {status.runs}"
