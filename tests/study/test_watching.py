"""Watching a batch job: `sbbp status`, partial figures, --dry-run, and the log."""

import json
import os
import re
import shutil
import signal

import pytest

import sbbp_cli
from command import SMALL, finish, numbers, wait_until
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.store.jobs.status import statuses

# Trial 3 of the study `b` waits for as long as the file `hold` exists.
GATE = """
import itertools, pathlib, time
import sbbp_cli

calls = itertools.count()
pathlib.Path("imported").touch()


@sbbp_cli.register("problem", "gated")
def gated(rng):
    A, x = rng.standard_normal((60, 12)), rng.standard_normal(12)
    if next(calls) > 4:  # the checks draw one instance too, and so does the probe
        while pathlib.Path("hold").exists():
            pathlib.Path("waiting").touch()
            time.sleep(0.02)
    return sbbp_cli.Problem(A, A @ x, A @ x, solution=x)
"""
GATED = "trials: 8\nplugins: gate.py\nproblem: gated\nmethods: [{stepsize: exact}, {stepsize: block}]\n"


def states(sbbp, *arguments):
    return {each["study"]: each for each in json.loads(sbbp("status", *arguments, "--json").stdout)}


def test_a_job_can_be_watched_killed_and_resumed(sbbp):
    sbbp.write("gate.py", GATE)
    configs = [sbbp.write("a.yaml", SMALL), sbbp.write("b.yaml", GATED), sbbp.write("c.yaml", SMALL + "seed: 1")]
    sbbp.write("hold", "")
    job = sbbp.start("run", *configs, "--jobs", 1)
    wait_until((sbbp.folder / "waiting").exists)

    found = states(sbbp)
    assert found["a"] == {"study": "a", "state": "finished", "done": 12, "total": 12, "seconds_left": None}
    assert [(found[name]["state"], found[name]["total"]) for name in "bc"] == [("running", 16), ("running", 12)]
    assert (sbbp.folder / "results/a/a.png").exists()
    wait_until(lambda: statuses(sbbp.folder / "results/b")[0].done == 6)

    (sbbp.folder / "imported").unlink()
    assert sbbp("plot", "results/b").stdout == "results/b/b.partial.png\n"
    sbbp("plot", "results/b", "--out", "so-far.md")
    assert "3 of 8 trials" in (sbbp.folder / "so-far.md").read_text() and not (sbbp.folder / "imported").exists()
    assert "no trial has been finished" in sbbp.refusal("plot", "results/c")
    assert "results/b: 10 runs to do, 6 already done" in sbbp.run("b.yaml", "--dry-run").stdout

    job.send_signal(signal.SIGKILL)
    finish(job, -signal.SIGKILL)
    assert [each["state"] for each in states(sbbp).values()] == ["finished", "interrupted", "interrupted"]
    assert re.search(r"^b +interrupted +6/16 runs$", sbbp("status", "results/b").stdout)
    with pytest.warns(sbbp_cli.InputWarning, match="interrupted at 6/16 runs"):
        sbbp_cli.load(sbbp.folder / "results/b")

    (sbbp.folder / "results/b/.checkpoints/status.json").unlink()  # the runs are still in SQLite's log
    assert statuses(sbbp.folder / "results/b")[0][1:4] == ("interrupted", 6, None)

    (sbbp.folder / "hold").unlink()
    log = sbbp.run(*configs, "--jobs", 1).stderr
    assert all(re.match(r"\d\d:\d\d:\d\d ", line) for line in log.splitlines())
    assert "b: 10 runs to do, 6 reused" in log and "b: finished (study 2 of 3)" in log and "done: 3 of 3" in log
    assert not (sbbp.folder / "results/b/b.partial.png").exists()
    sbbp.run("b.yaml", "--out", "unwatched", "--jobs", 1)
    assert numbers(sbbp.folder / "results/b") == numbers(sbbp.folder / "unwatched/b")


def test_status_of_a_failed_study_of_one_without_checkpoints_and_of_none(sbbp):
    assert "results: is no folder" in sbbp.refusal("status") and "holds no study" in sbbp.refusal("status", ".")
    sbbp.write("bad.py", "import sbbp_cli\nsbbp_cli.register('problem', 'bad')(lambda rng: 1 / 0)")
    sbbp.run(sbbp.write("a.yaml", SMALL), sbbp.write("b.yaml", "trials: 2\nplugins: bad.py\nproblem: bad"), status=1)
    shutil.rmtree(sbbp.folder / "results/a/.checkpoints")
    assert [(each["state"], each["done"]) for each in states(sbbp).values()] == [("finished", 12), ("failed", 0)]


def test_a_study_with_only_a_budget_ran_its_budget(sbbp):
    shown = sbbp.run(sbbp.write("a.yaml", SMALL.replace(", error: 1.0e-10", ""))).stdout
    assert shown.count("ran its budget") == 2 and "0/6" not in shown
    wild = "methods=[{label: wild, stepsize: {kind: constant, t: 1000}}]"
    assert re.search("wild +diverged ", sbbp.run("a.yaml", "--set", wild).stdout)


def test_a_folder_that_cannot_be_written_is_named_with_the_fix(sbbp):
    message = sbbp.refusal("run", sbbp.write("a.yaml", SMALL), "--out", "a.yaml/results")
    assert "a.yaml/results/a: cannot be written to (Not a directory)" in message and "--out" in message


def test_a_study_that_another_job_holds_does_not_stop_the_next(sbbp):
    configs = [sbbp.write(f"{name}.yaml", SMALL) for name in "ab"]
    with locked(sbbp.folder / "results/a"):
        assert "another sbbp run is using it" in sbbp.run(*configs, status=1).stderr
    assert states(sbbp)["b"]["state"] == "finished"


def test_a_job_is_running_while_it_lives_whatever_its_files_say(sbbp):
    folder = sbbp.folder / "results/b"
    sbbp.write("gate.py", GATE)
    sbbp.run(sbbp.write("b.yaml", GATED), "--trials", 1)
    # This holds up the job while it still checks its config.
    sbbp.write("gate.py", GATE.replace("next(calls) > 4", "True"))
    sbbp.write("hold", "")
    job = sbbp.start("run", "b.yaml", "--jobs", 1)
    wait_until((sbbp.folder / "waiting").exists)
    assert statuses(folder)[0].state == "running"
    job.send_signal(signal.SIGSTOP)  # so that it writes no further status
    status = folder / ".checkpoints/status.json"
    status.write_text(json.dumps(json.loads(status.read_text()) | {"process": 2**22 + 1}))  # as from a container
    os.utime(status, (0, 0))
    assert statuses(folder)[0].state == "running"
    status.unlink()
    assert statuses(folder)[0].state == "running"
