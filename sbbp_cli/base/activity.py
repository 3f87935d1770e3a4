"""What this process is busy with, for messages about a long wait or an interruption."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

PATIENCE = 1.0  # seconds

listeners: list[Callable[[], None]] = []  # told of each change; only the command has any
_doing: dict[object, str] = {}


def current() -> list[str]:
    return list(_doing.values())


@contextmanager
def doing(text: str, announce: bool = False) -> Iterator[None]:
    """`text` completes "interrupted while ...". With `announce`, the command also prints it if it takes a while."""
    token = object()
    timer = threading.Timer(PATIENCE, print, [f"{text} ..."], {"file": sys.stderr, "flush": True})
    timer.daemon = True
    if announce and listeners:
        timer.start()
    _doing[token] = text
    _tell()
    try:
        yield
    finally:
        timer.cancel()
        del _doing[token]
        _tell()


def _tell() -> None:
    for listener in listeners:
        listener()
