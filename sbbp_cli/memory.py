"""Refuse an allocation that the machine cannot hold, before trying it."""

from pathlib import Path

import psutil

from sbbp_cli.errors import InputError

CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def total_memory() -> int:
    """Bytes of physical memory, or the container's limit where that is lower."""
    physical = int(psutil.virtual_memory().total)
    try:
        return min(physical, int(CONTAINER_LIMIT.read_text()))
    except (OSError, ValueError):
        return physical


def require_memory(size: float, what: str, fix: str) -> None:
    """Allow one object half of the memory: reading or generating it needs a second copy."""
    limit = total_memory() / 2
    if size > limit:
        raise InputError(
            f"{what} needs {size / 2**30:.3g} GiB, above the limit of half this machine's memory "
            f"({limit / 2**30:.3g} GiB); {fix}"
        )
