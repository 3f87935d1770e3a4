"""Refuse an allocation that the machine cannot hold, before trying it."""

import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from sbbp_cli.base.errors import InputError

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")


@cache
def total_memory() -> int:
    """Bytes that this process and its workers share: physical memory, or a cgroup's limit where that is lower."""
    limits = [int(psutil.virtual_memory().total)]
    for file in _limit_files():
        with suppress(OSError, ValueError):  # no such group, or "max"
            limits.append(int(file.read_text()))
    return min(limits)


def _limit_files() -> Iterator[Path]:
    """Every ancestor counts: Slurm limits the job above the task, and a container sees its own group as the root."""
    try:
        lines = OWN_CGROUPS.read_text().splitlines()
    except OSError:
        lines = ["0::/"]
    for _, controllers, group in (line.split(":", 2) for line in lines):
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            if not controllers:  # version 2
                yield CGROUP_ROOT / folder / "memory.max"
            elif "memory" in controllers.split(","):
                yield CGROUP_ROOT / controllers / folder / "memory.limit_in_bytes"


def _allowances() -> Iterator[tuple[float, str]]:
    # Reading or generating an object needs a second copy, and a job that exceeds this limit is killed unwarned.
    yield total_memory() / 2, "half the memory of this machine or job"
    for kind, flag, counted in ((resource.RLIMIT_AS, "-v", "vms"), (resource.RLIMIT_DATA, "-d", "data")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            used = getattr(psutil.Process().memory_info(), counted, 0)
            yield max(limit - used, 0), f"the memory that `ulimit {flag}` leaves"


def require_memory(size: float, what: str, fix: str) -> None:
    limit, origin = min(_allowances())
    if size > limit:
        raise InputError(f"{what} needs {size / 2**30:.3g} GiB, more than {origin} ({limit / 2**30:.3g} GiB); {fix}")
