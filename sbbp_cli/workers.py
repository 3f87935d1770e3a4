"""Worker processes that never outlive the command."""

import os
import signal
import threading
import time
from typing import Any

import joblib
from joblib.externals.loky import ProcessPoolExecutor

LOWEST_PRIORITY = 19


def usable_cores() -> int:
    return int(joblib.cpu_count())


def processes(count: int, **options: Any) -> joblib.Parallel:
    return joblib.Parallel(count, max_nbytes=None, initializer=follow_parent, initargs=(os.getpid(),), **options)


def idle_processes(count: int) -> ProcessPoolExecutor:
    """They get only the time that trials leave, and so hardly disturb their clocks."""
    return ProcessPoolExecutor(count, initializer=follow_parent, initargs=(os.getpid(), LOWEST_PRIORITY))


def follow_parent(parent: int, niceness: int = 0) -> None:
    """The parent handles Ctrl-C; if it is killed, its workers end too."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    os.nice(niceness)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
