import resource

import psutil
import pytest

from sbbp_cli.base import memory
from sbbp_cli.base.errors import InputError


@pytest.mark.parametrize(
    ("groups", "limits"),
    [
        ("0::/slurm/job/task", {"slurm/job/task/memory.max": "max", "slurm/job/memory.max": 4096}),
        ("5:cpu:/a\n4:memory:/job/task\n0::/", {"memory/job/memory.limit_in_bytes": 4096, "a/memory.max": 1}),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": 4096}),
    ],
)
def test_the_jobs_own_cgroup_counts(tmp_path, monkeypatch, groups, limits):
    for name, content in {"own": groups, **limits}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "CGROUP_ROOT", tmp_path)
    assert memory.total_memory.__wrapped__() == 4096


def test_ulimit_counts(monkeypatch):
    limits = {resource.RLIMIT_AS: psutil.Process().memory_info().vms + 2**28}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (limits.get(kind, resource.RLIM_INFINITY),) * 2)
    memory.require_memory(2**26, "this", "shrink it")
    with pytest.raises(InputError, match=r"needs 0\.5 GiB.*ulimit -v.*shrink it"):
        memory.require_memory(2**29, "this", "shrink it")
