"""Progress, on standard error or in a notebook."""

import sys
import time
from datetime import timedelta
from typing import Self

from rich import progress
from rich.console import Console

QUIET_SECONDS = 10  # between lines, where there is no terminal
NOTEBOOK_SECONDS = 0.5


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
        self.is_log = not (self._in_notebook or sys.stderr.isatty())
        self.whole = ""  # how far the whole command is, as in "study 3 of 14"
        self.created = time.monotonic()  # at the start of the command, before anything is compiled
        self._last_line = self.created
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
        """Forget the work and the pace so far."""
        self._left: dict[str, float] = {}
        self._done = 0.0
        self._first: tuple[float, float] | None = None  # the time and the work of the first advance

    def expect(self, job: str, work: float) -> None:
        """Set how much work a job has left."""
        self._left[job] = work

    def advance(self, job: str, work: float) -> None:
        """Note that a job has done some work."""
        self._left[job] -= work
        self._done += work
        self._first = self._first or (time.monotonic(), self._done)

    @property
    def seconds_left(self) -> float | None:
        """The time that the expected work will take at the pace so far; None until there is a pace."""
        if self._first is None:
            return None
        began, done_then = self._first
        if self._done <= done_then:
            return None
        pace = (time.monotonic() - began) / (self._done - done_then)
        return round(self._work_left * pace, 1)

    @property
    def _work_left(self) -> float:
        return max(sum(self._left.values()), 0.0)

    def show(self, text: str) -> None:
        """Update the bar. Without a terminal, print a line if the last one is long enough ago."""
        seconds = self.seconds_left
        left = "" if seconds is None else f"{timedelta(seconds=round(seconds))} left"
        if not self._bar.disable:
            total = self._done + self._work_left
            self._bar.update(self._task, description=text, completed=self._done, total=total or None, left=left)
            return
        line = ", ".join(filter(None, [text, left, self.whole]))
        quiet = time.monotonic() - self._last_line
        if self.shown and self._in_notebook and quiet >= NOTEBOOK_SECONDS:
            print(line, end="  \r", file=sys.stderr, flush=True)
            self._last_line = time.monotonic()
            self._width = max(self._width, len(line))
        elif quiet >= QUIET_SECONDS:
            self.say(line)

    def say(self, message: str, is_progress: bool = True) -> None:
        """Print a line that stays. In a log, a line of progress starts with the time of day."""
        if not self.shown:
            return
        if self.is_log and is_progress:
            message = f"{time.strftime('%H:%M:%S')} {message}"
        print(message, file=sys.stderr, flush=True)
        self._last_line = time.monotonic()


def in_notebook() -> bool:
    return Console().is_jupyter
