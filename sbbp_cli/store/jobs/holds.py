"""A job's hold on each of its result folders: it keeps other jobs out, and tells `sbbp status` how far it is."""

import json
import os
import platform
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

from sbbp_cli.base.errors import InputError
from sbbp_cli.store import CHECKPOINTS
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.store.jobs.status import STATUS, State, Status, status_of

HEARTBEAT_SECONDS = 1.0  # a job writes its status this often


class Hold:
    """The lock on one result folder, and its status file. A job must not fail over that file."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        """Lock the folder until `stack` is closed. Raises InputError if another job has it."""
        self.folder = folder
        self._before = status_of(folder)
        self.has_locks = stack.enter_context(locked(folder))
        self.status = Status(folder.name, "running", self._before.done if self._before else 0, None)
        self._writing = threading.Lock()  # the heartbeat has a thread of its own
        self.beat()

    def begin(self, total: int) -> None:
        """Say that the study's turn has come, so that the folder's tables are about to be replaced."""
        self.status = self.status._replace(is_written=False)
        self.update(min(self.status.done, total), total)

    def update(self, done: int, total: int, seconds_left: float | None = None) -> None:
        """Note the progress of the running study, which the next heartbeat will write."""
        is_news = self.status.state != "running" or total != self.status.total
        self.status = self.status._replace(state="running", done=done, total=total, seconds_left=seconds_left)
        if is_news:
            self.beat()

    def note_written(self) -> None:
        """Note that the folder's tables are now this job's, whatever becomes of it."""
        self.status = self.status._replace(is_written=True)

    def end(self, state: State) -> None:
        """Say how the study has ended."""
        self.status = self.status._replace(state=state, seconds_left=None)
        self._write()

    def restore(self) -> None:
        """Put back the status that the folder had before this job, which has found nothing to change in it."""
        self.status = self._before or self.status._replace(state="interrupted")
        self._write()

    def beat(self) -> None:
        """Write the latest progress, which also shows that the job is alive."""
        if self.status.state == "running":
            self._write()

    def _write(self) -> None:
        path = self.folder / STATUS
        staged = path.with_suffix(f".{os.getpid()}.part")
        with self._writing, suppress(OSError):
            stored = self.status._asdict() | {"host": platform.node()}
            del stored["study"]
            staged.write_text(json.dumps(stored))
            staged.replace(path)


class Holds:
    """All holds of one job. Leaving the `with` block ends them."""

    def __init__(self) -> None:
        self._holds: dict[Path, Hold] = {}
        self._locks = ExitStack()
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, daemon=True).start()
        return self

    def __exit__(self, *_: Any) -> None:
        self._ended.set()
        with self._locks:
            for hold in self._holds.values():
                if hold.status.state != "running":
                    continue
                if hold.status.total is None:  # the job ended before it had read its configs
                    hold.restore()
                else:
                    hold.end("interrupted")

    def take(self, folder: Path) -> Hold:
        """The hold on a folder, which is made if need be. Raises InputError if another job has it."""
        if folder not in self._holds:
            self._holds[folder] = Hold(folder, self._locks)
        return self._holds[folder]

    def announce(self, folder: Path) -> None:
        """Hold a folder that has been used before, so that its study counts as running while the config is checked."""
        if (folder / CHECKPOINTS).is_dir():
            with suppress(InputError):  # the study says so when its turn comes
                self.take(folder)

    def _beat(self) -> None:
        while not self._ended.wait(HEARTBEAT_SECONDS):
            for hold in list(self._holds.values()):
                hold.beat()
