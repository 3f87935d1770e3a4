"""What a command prints: tables on standard output, and at its end one message and the exit status."""

import errno
import os
import resource
import signal
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sbbp_cli.base.errors import InputError, InputWarning, RunError
from sbbp_cli.base.interrupts import end_on_signals, leave_now

FAILED = 1
BAD_INPUT = 2
RESUME = "finished trials are kept, and the same command carries on from them"


def complain(kind: str, message: object) -> None:
    print(f"{kind}: {message}", file=sys.stderr, flush=True)


@contextmanager
def handling_errors() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):  # a terminal that cannot show τ still gets the rest
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    end_on_signals()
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
        leave_now()
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _fail(where + _cause_and_fix(error), FAILED)
    except MemoryError:
        _fail("out of memory; lower --jobs or the problem's size", FAILED)


def _cause_and_fix(error: OSError) -> str:
    """What to tell a user of an error of the system."""
    if error.errno == errno.EFBIG:
        limit, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
        return f"a file would exceed the file size limit of {limit // 1024} KiB; raise `ulimit -f`, and run it again"
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"cannot be written to ({error.strerror}); change its permissions, or choose another --out"
    return f"{error.strerror or error}; check the disk's space and permissions, and run it again"


def _fail(message: object, status: int) -> NoReturn:
    complain("error", message)
    raise SystemExit(status)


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
