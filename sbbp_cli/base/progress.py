"""Progress, on standard error or in a notebook."""

import sys
import time
from datetime import timedelta
from typing import Self

from rich import progress
from rich.console import Console

QUIET_SECONDS = 10  # between lines, where there is no terminal


class ProgressMeter:
    """A bar with the time left on a terminal; a line that renews itself in a notebook; an occasional line in a log.

    Work is in any one unit, and several jobs may each expect some.
    """

    def __init__(self, shown: bool = True) -> None:
        self.shown = shown
        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[left]}"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),
            disable=not (shown and sys.stderr.isatty()),
        )
        self._task = self._bar.add_task("", total=None, left="")
        self._in_notebook = in_notebook()
        self._last_line = time.monotonic()
        self._width = 0
        self.restart()

    def __enter__(self) -> Self:
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()
        elif self._width and self._in_notebook:
            print(" " * self._width, end="  \r", file=sys.stderr, flush=True)

    def restart(self) -> None:
        self._left: dict[str, float] = {}
        self._done = 0.0
        self._first: tuple[float, float] | None = None  # the time and the work of the first advance

    def expect(self, job: str, work: float) -> None:
        self._left[job] = work

    def advance(self, job: str, work: float) -> None:
        self._left[job] -= work
        self._done += work
        self._first = self._first or (time.monotonic(), self._done)

    def show(self, text: str) -> None:
        now = time.monotonic()
        work = max(sum(self._left.values()), 0.0)
        left = ""
        if self._first and self._done > self._first[1]:
            pace = (now - self._first[0]) / (self._done - self._first[1])
            left = f"{timedelta(seconds=round(work * pace))} left"
        if not self._bar.disable:
            self._bar.update(
                self._task, description=text, completed=self._done, total=self._done + work or None, left=left
            )
        elif self.shown and now - self._last_line >= (0.5 if self._in_notebook else QUIET_SECONDS):
            line = f"{text}, {left}" if left else text
            print(line, end="  \r" if self._in_notebook else "\n", file=sys.stderr, flush=True)
            self._last_line = now
            self._width = max(self._width, len(line))

    def say(self, message: str) -> None:
        if self.shown:
            print(message, file=sys.stderr, flush=True)
            self._last_line = time.monotonic()


def in_notebook() -> bool:
    return Console().is_jupyter
