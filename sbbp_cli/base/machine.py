"""This machine: what is installed on it, its cores, and worker processes that never outlive the command."""

import gc
import os
import platform
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import joblib
from joblib.externals.loky import ProcessPoolExecutor

from sbbp_cli import __version__
from sbbp_cli.base.errors import PACKAGE

T = TypeVar("T")
LIBRARIES = ("numpy", "scipy", "numba", "pandas", "joblib", "matplotlib")


def installation() -> dict[str, Any]:
    return _installation() | {"date": datetime.now(UTC).isoformat(timespec="seconds")}


@cache
def _installation() -> dict[str, Any]:
    versions = {"sbbp": __version__, "python": platform.python_version()} | {name: version(name) for name in LIBRARIES}
    system = f"{platform.system()} {platform.machine()}"
    return {"versions": versions, "commit": _commit(), "processor": processor(), "system": system}


def _commit() -> str | None:
    """Of the checkout that sbbp runs from, marked if the code or the configs have been edited since."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(PACKAGE.parent), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    if not ((PACKAGE.parent / ".git").exists() and (PACKAGE.parent / "pyproject.toml").exists()):
        return None
    try:
        return git("rev-parse", "HEAD") + ("-dirty" if git("status", "--porcelain", PACKAGE.name, "configs") else "")
    except (OSError, subprocess.CalledProcessError):
        return None


def processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    except (OSError, StopIteration):
        return platform.processor() or platform.machine()


def usable_cores() -> int:
    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    cores = int(joblib.cpu_count())
    return min(cores, int(granted)) if granted.isdecimal() and int(granted) else cores


def in_processes(function: Callable[[Any], T], items: Sequence[Any], count: int) -> list[T]:
    """With fewer than two, in this process."""
    if count < 2:
        return list(map(function, items))
    with ProcessPoolExecutor(count, initializer=follow_parent, initargs=(os.getpid(),)) as executor:
        return list(executor.map(function, items))


def helper_process() -> Any:
    """An executor with one worker process, which ends when this one does."""
    return ProcessPoolExecutor(1, initializer=follow_parent, initargs=(os.getpid(),))


def follow_parent(parent: int) -> None:
    """The parent handles Ctrl-C; if it is killed, its workers end too."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    gc.set_threshold(50_000)  # as in the command itself
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
