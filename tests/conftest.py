import json
import os
import sys

import pytest

from command import ROOT, Command, wait_until

# Each core already has a worker, which inherits this. Further BLAS threads would only spin while they wait for a core.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.fixture
def sbbp(tmp_path):
    command = Command(tmp_path)
    yield command
    command.stop_all()


@pytest.fixture
def data():
    if not os.environ.get("SBBP_DATA"):
        pytest.skip("set SBBP_DATA to the folder of the public test files")
    return ROOT / os.environ["SBBP_DATA"]


@pytest.fixture
def cluster(tmp_path_factory):
    """A Dask scheduler and two worker processes on loopback. The workers start in a folder of their own."""
    distributed = pytest.importorskip("distributed")
    host = Command(tmp_path_factory.mktemp("cluster"))
    with (host.folder / "log").open("w") as log:

        def dask(*arguments):
            shared = (
                "--host=127.0.0.1",
                "--no-dashboard",
                "--dashboard-address=127.0.0.1:0",
                "--scheduler-file=s.json",
            )
            return host.spawn([sys.executable, "-m", "dask", *arguments, *shared], stdout=log, stderr=log)

        try:
            dask("scheduler", "--port=0")
            workers = [dask("worker", "--nthreads=1", "--no-nanny") for _ in range(2)]
            file = host.folder / "s.json"
            wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
            address = json.loads(file.read_text())["address"]
            with distributed.Client(address) as client:
                client.wait_for_workers(2, timeout=120)
            yield address, workers
        finally:
            host.stop_all()


def pytest_collection_modifyitems(items):
    """Mark the tests that start the command or read public data, which `make quick` leaves out."""
    for item in items:
        if {"sbbp", "cluster", "data"} & set(item.fixturenames):
            item.add_marker("slow")
