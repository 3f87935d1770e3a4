"""Studies on a Dask cluster."""

import pickle
import socket

import joblib
import numpy as np
import pytest

import sbbp_cli
import small
from command import ROOT, SLOW, SMALL, finish, numbers, wait_for_trials
from sbbp_cli import Problem


def test_a_cluster_gives_the_same_csv_even_if_a_worker_is_killed(sbbp, cluster):
    address, workers = cluster
    np.save(sbbp.folder / "A.npy", np.random.default_rng(0).standard_normal((300, 40)))
    sbbp.write("step.py", (ROOT / "experiments/own_stepsize.py").read_text())
    own = "trials: 6\nplugins: step.py\nstepsize: smoothed_exact\nproblem: {kind: file, path: A.npy, sparsity: 3}"
    configs = (sbbp.write("a.yaml", SLOW), sbbp.write("own.yaml", own))
    sbbp.run(*configs, "--out", "local")
    sbbp.run(*configs, "--out", "cluster", "--scheduler", address)
    for name in ("a", "own"):
        assert numbers(sbbp.folder / "cluster" / name) == numbers(sbbp.folder / "local" / name)

    process = sbbp.start("run", "a.yaml", "--no-plot", "--out", "shaken", "--scheduler", address)
    wait_for_trials(sbbp.folder / "shaken/a")
    workers[0].kill()
    assert process.poll() is None
    finish(process)
    assert numbers(sbbp.folder / "shaken/a") == numbers(sbbp.folder / "local/a")

    # One thread is left in all.
    sbbp.write("pid.py", "import os, sbbp_cli\nsbbp_cli.register('metric', 'pid')(lambda problem, x: os.getpid())")
    sbbp.run(sbbp.write("where.yaml", SMALL + "plugins: pid.py\nmetrics: pid"), "--scheduler", address)
    assert set(sbbp_cli.load(sbbp.folder / "results/where").trials.pid) == {workers[1].pid}


def test_an_unreachable_scheduler(sbbp):
    pytest.importorskip("distributed")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        message = sbbp.refusal("run", sbbp.write("a.yaml", SLOW), "--scheduler", address)
    assert address in message and "dask scheduler" in message


@pytest.mark.parametrize("storage", ["dense", "csr"])
def test_arrays_that_arrive_at_an_odd_address_are_realigned(storage):
    """Dask sends arrays beside the pickle, as here, and unpacks them wherever they lie in its message."""
    problem, buffers = small.linear(m=300, n=40, storage=storage), []
    pickled = pickle.dumps(problem, protocol=5, buffer_callback=buffers.append)
    arrived = pickle.loads(pickled, buffers=[memoryview(b"odd" + bytes(buffer.raw()))[3:] for buffer in buffers])
    entries = arrived.matrix if storage == "dense" else arrived.matrix.data
    assert entries.flags.aligned and arrived.upper.flags.aligned
    assert (arrived.multiply(problem.solution) == problem.multiply(problem.solution)).all()
    shifted = np.frombuffer(b"odd" + np.ones(6).tobytes(), offset=3).reshape(2, 3)
    assert not shifted.flags.aligned and Problem(shifted).matrix.flags.aligned


def test_a_callers_joblib_backend_is_not_used(tmp_path):
    class Refusing(joblib.parallel.SequentialBackend):
        def configure(self, *_, **__):
            raise AssertionError("a study ran in the caller's backend")

    config = {
        "name": "a",
        "trials": 2,
        "problem": {"kind": "linear", "m": 20, "n": 4, "equalities": 1},
        "solver": "lsqr",
    }
    with joblib.parallel_config(backend=Refusing()):
        assert sbbp_cli.run(config, out=tmp_path, jobs=2, plot=False).summary.converged[0] == 2
