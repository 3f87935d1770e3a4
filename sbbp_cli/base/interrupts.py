"""Ending a command soon after Ctrl-C or SIGTERM, whatever it is doing.

Python handles a signal only between two bytecodes of the main thread. So a watchdog process hears of the signal too.
It wakes a thread, which ends the command in good order; and if compiled code keeps even that from running, it kills.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

from sbbp_cli.base import activity

INTERRUPTED = 130
GRACE_SECONDS = 1.2
SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Its input has a byte for each signal, and a line for each change of activity.
WATCHDOG = """
import os, select, signal, sys, time
for number in (2, 15):
    signal.signal(number, signal.SIG_IGN)
heard = b""
while not {2, 15} & set(heard):
    time.sleep(0.02)  # waking for every run would slow the workers
    heard = heard[-4096:] + (os.read(0, 65536) or sys.exit())
os.write(1, b"!")
while select.select([0], [], [], 3)[0]:
    os.read(0, 4096) or sys.exit()
lines = heard.replace(b"\\x02", b"").replace(b"\\x0f", b"").splitlines() or [b""]
os.write(2, b"interrupted" + lines[-1] + b"\\n")
os.kill(int(sys.argv[1]), signal.SIGKILL)
"""

_interrupted_in: list[str] = []


def end_on_signals() -> None:
    pipe = subprocess.PIPE
    command = [sys.executable, "-I", "-S", "-c", WATCHDOG, str(os.getpid())]
    watchdog: Any = subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0, start_new_session=True)
    os.set_blocking(watchdog.stdin.fileno(), False)
    signal.set_wakeup_fd(watchdog.stdin.fileno(), warn_on_full_buffer=False)
    for number in SIGNALS:
        signal.signal(number, _unwind)

    def tell() -> None:
        with suppress(OSError):
            watchdog.stdin.write(f"{_doing()}\n".encode(errors="replace"))

    def wait() -> None:
        if watchdog.stdout.read(1):
            time.sleep(GRACE_SECONDS)
            leave_now()

    activity.listeners.append(tell)
    threading.Thread(target=wait, daemon=True).start()


def _doing() -> str:
    doing = " and ".join(dict.fromkeys(activity.current()))
    return " while " + " ".join(doing.split()) if doing else ""


def _unwind(*_: Any) -> NoReturn:
    """Compilers and finalisers can swallow the exception; the thread then ends the command."""
    _interrupted_in.append(_doing())
    for number in SIGNALS:
        signal.signal(number, leave_now)
    sys.unraisablehook = lambda _: None
    raise KeyboardInterrupt


def leave_now(*_: Any) -> NoReturn:
    """Skips Python's shutdown, which would wait for threads that are inside a compiler or a long BLAS call."""
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    with suppress(OSError, RuntimeError):
        sys.stdout.flush()
    message = f"interrupted{_interrupted_in[0] if _interrupted_in else _doing()}\n".encode(errors="replace")
    os.write(2, b"\x1b[?25h\n" + message if os.isatty(2) else message)  # the bar hides the cursor
    os._exit(INTERRUPTED)
