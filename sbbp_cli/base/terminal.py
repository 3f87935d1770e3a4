"""What a command prints: tables on standard output, and at its end one message and the exit status."""

import os
import signal
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sbbp_cli.base.errors import InputError, InputWarning, RunError

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
GRACE_SECONDS = 1.2
RESUME = "finished trials are kept, and the same command carries on from them"


def complain(kind: str, message: object) -> None:
    print(f"{kind}: {message}", file=sys.stderr, flush=True)


@contextmanager
def handling_errors() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):  # a terminal that cannot show τ still gets the rest
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    usual = warnings.showwarning
    warnings.showwarning = lambda message, category, *rest: (
        complain("warning", message) if category is InputWarning else usual(message, category, *rest)
    )
    try:
        yield
    except InputError as error:
        _fail(error, BAD_INPUT)
    except RunError as error:
        _fail(f"{error}; {RESUME}", FAILED)
    except KeyboardInterrupt:
        _leave_now()
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _fail(f"{where}{error.strerror or error}; check the disk's space and permissions, and run it again", FAILED)
    except MemoryError:
        _fail("out of memory; lower --jobs or the problem's size", FAILED)


def _fail(message: object, status: int) -> NoReturn:
    complain("error", message)
    raise SystemExit(status)


def _interrupt(*_: Any) -> NoReturn:
    """Unwind if that is quick. Compilers and finalisers can swallow the exception, so a timer stands behind it."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, _leave_now)
    signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS)
    sys.unraisablehook = lambda _: None
    raise KeyboardInterrupt


def _leave_now(*_: Any) -> NoReturn:
    """Skips Python's shutdown, which would wait for threads that are inside a compiler or a long BLAS call."""
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    with suppress(OSError, RuntimeError):
        sys.stdout.flush()
    os.write(2, b"\x1b[?25h\ninterrupted\n" if os.isatty(2) else b"interrupted\n")  # the bar hides the cursor
    os._exit(INTERRUPTED)


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int) -> None:
    table = Table(box=None, pad_edge=False)
    for place, name in enumerate(head):
        table.add_column(name, justify="left" if place < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 140)
    console.print(Text(title, style="bold"), soft_wrap=True)
    with console.capture() as captured:
        console.print(table)
    print(*(line.rstrip() for line in captured.get().splitlines()), "", sep="\n", flush=True)
