"""Nothing finished is lost, and nothing stale is reused."""

import errno
import fcntl
import json
import platform
import re
import resource
import shutil
import signal
import time

import numpy as np
import psutil
import pytest
import yaml

import sbbp_cli
from command import ROOT, SLOW, SMALL, Command, finish, numbers, wait_for_trials, wait_until

ENDLESS = SLOW.replace("60000", "1e13")
RAISING = """
import sbbp_cli

@sbbp_cli.register("problem", "moody")
def moody(rng, size: int = 5):
    if rng.random() < 0.3:
        raise RuntimeError("not today")
    return sbbp_cli.Problem(rng.standard_normal((30, size)), upper=1)
"""


def counts(done):
    """(to do, reused)"""
    return tuple(
        map(int, re.search(r"(\d+) runs to do, (\d+) (reused|already)", done.stderr + done.stdout).groups()[:2])
    )


def alive(processes):
    return [p for p in processes if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    sbbp = Command(tmp_path_factory.mktemp("undisturbed"))
    sbbp.run(sbbp.write("a.yaml", SLOW))
    return numbers(sbbp.folder / "results/a")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 130), (signal.SIGINT, 130)])
def test_a_rerun_does_only_what_is_missing(sbbp, undisturbed, number, status):
    process = sbbp.start("run", sbbp.write("a.yaml", SLOW), "--jobs", 1)
    wait_for_trials(sbbp.folder / "results/a")
    process.send_signal(number)
    finish(process, status)
    assert min(counts(sbbp.run("a.yaml"))) > 0
    assert numbers(sbbp.folder / "results/a") == undisturbed


def test_a_file_size_limit_keeps_the_old_files_and_the_finished_trials(sbbp, undisturbed):
    sbbp.run(sbbp.write("a.yaml", SLOW), "--trials", 2)
    before = numbers(sbbp.folder / "results/a")
    done = sbbp.run("a.yaml", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (120_000,) * 2))
    assert "limit of 117 KiB; raise `ulimit -f`" in done.stderr and numbers(sbbp.folder / "results/a") == before
    assert 2 < counts(sbbp.run("a.yaml"))[1] < 40
    assert numbers(sbbp.folder / "results/a") == undisturbed


@pytest.mark.parametrize(("jobs", "number"), [(1, signal.SIGINT), (2, signal.SIGINT), (5, signal.SIGINT), (5, 9)])
def test_an_endless_solve_can_be_stopped_and_leaves_no_workers(sbbp, jobs, number):
    sbbp.run(sbbp.write("a.yaml", SLOW), "--trials", 1)
    before = numbers(sbbp.folder / "results/a")
    process = sbbp.start("run", sbbp.write("a.yaml", ENDLESS), "--jobs", jobs)
    assert "runs to do" in process.stderr.readline()
    parent = psutil.Process(process.pid)
    if jobs == 1:
        assert "another sbbp run is using it" in sbbp.refusal("run", "a.yaml", "--fresh")
    wait_until(lambda: jobs < 5 or len(parent.children()) > jobs)
    time.sleep(1)
    workers = parent.children(recursive=True)
    process.send_signal(number)
    assert process.wait(timeout=20) == (130 if number == signal.SIGINT else -9)
    wait_until(lambda: not alive(workers))
    assert numbers(sbbp.folder / "results/a") == before


def test_what_is_reused(sbbp):
    def run(config, *arguments):
        return counts(sbbp.run(sbbp.write("a.yaml", config), *arguments))

    assert run(SMALL, "--dry-run") == (12, 0) and not (sbbp.folder / "results").exists()
    assert run(SMALL) == (12, 0)
    assert run(SMALL, "--trials", 8, "--dry-run") == (4, 12)
    more = SMALL.replace("methods:", "methods:\n  - {label: new, tau: 2}").replace("label: exact", "label: renamed")
    assert run(more + "title: other\nplot: {panels: [{y: error, x: rows}]}", "--trials", 8) == (12, 12)
    assert run(SMALL.replace("stepsize: block", "stepsize: block, psi: {lam: 2}")) == (6, 6)
    assert run(SMALL, "--set", "problem.noise=1e-12") == (12, 0)
    assert run(SMALL, "--fresh") == (12, 0)


def test_a_changed_input_file_is_run_again(sbbp):
    sbbp.write("study/a.yaml", "trials: 2\nproblem: {kind: file, path: A.npy, sparsity: 2}")
    for scale, expected in ((1, (2, 0)), (1, (0, 2)), (2, (2, 0))):
        np.save(sbbp.folder / "study/A.npy", np.random.default_rng(0).standard_normal((30, 5)) * scale)
        assert counts(sbbp.run("study/a.yaml")) == expected
    sbbp.run("results/a/config.yaml", "--out", "elsewhere/deeper")
    assert numbers(sbbp.folder / "elsewhere/deeper/a") == numbers(sbbp.folder / "results/a")


def test_a_second_process_compiles_nothing_and_an_edited_part_runs_anew(sbbp):
    shutil.copytree(ROOT / "sbbp_cli", sbbp.folder / "sbbp_cli")  # `python -m` looks in the working folder first
    (sbbp.folder / "configs").symlink_to(ROOT / "configs")
    sbbp.write("a.yaml", "trials: 1\nproblem: {kind: linear, m: 60, n: 12}\nstepsize: block")
    env = {"SBBP_CACHE_DIR": str(sbbp.folder / "cache"), "NUMBA_DEBUG_CACHE": "1"}
    assert "data saved" in sbbp.run("a.yaml", env=env).stdout
    log = sbbp.run("a.yaml", "--fresh", env=env).stdout
    assert "data loaded" in log and "saved" not in log
    before = numbers(sbbp.folder / "results/a")
    source = sbbp.folder / "sbbp_cli/methods/sbbp/stepsizes.py"
    source.write_text(source.read_text().replace("return step.mu * step.mean_norm2", "return 0.5 * step.mean_norm2"))
    assert counts(sbbp.run("a.yaml", env=env)) == (1, 0)
    assert numbers(sbbp.folder / "results/a") != before


def test_a_trial_that_raises_is_reported_and_the_others_finish(sbbp):
    sbbp.write("moody.py", RAISING)
    sbbp.write("a.yaml", "trials: 20\nplugins: moody.py\nproblem: moody")
    done = sbbp.run("a.yaml", sbbp.write("b.yaml", SMALL), status=1)
    failures = len(re.findall(r"^error: a: case .* trial \d+: RuntimeError: not today", done.stderr, re.M))
    assert 0 < failures < 10 and (sbbp.folder / "results/b/trials.csv").exists()
    assert counts(sbbp.run("a.yaml", "--dry-run")) == (failures, 20 - failures)


def test_a_newer_folder_is_refused_and_unreadable_checkpoints_are_set_aside(sbbp):
    sbbp.run(sbbp.write("a.yaml", SMALL))
    sbbp.write("results/a/run.json", json.dumps({"format_version": 99}))
    assert "upgrade" in sbbp.refusal("plot", "results/a")
    sbbp.write("results/a/.checkpoints/runs.sqlite", "garbage" * 1000)
    done = sbbp.run("a.yaml")
    assert counts(done) == (12, 0) and "runs.sqlite: is damaged" in done.stderr
    assert [path.read_text()[:7] for path in sbbp.folder.glob("results/a/.checkpoints/damaged-*")] == ["garbage"]


def test_a_rerun_gives_the_same_files(sbbp):
    def contents():
        return {path.name: path.read_bytes() for path in folder.glob("[!.]*") if path.name != "run.json"}

    folder = sbbp.folder / "results/a"
    sbbp("run", sbbp.write("a.yaml", SMALL))
    before = contents()
    sbbp.run("a.yaml")
    assert contents() == before and json.loads((folder / "run.json").read_text())["reused"] == 12
    sbbp("plot", "results/a", "--set", "title=other")
    (folder / "curves.csv").unlink()
    sbbp("run", "a.yaml")
    assert contents() == before


def test_the_report_follows_the_claims(sbbp):
    def report():
        return sbbp("report").stdout, page.read_bytes()

    page = sbbp.folder / "results/report.html"
    claim = "claims: [{says: Small., kind: below, measure: iterations, bound: 1}]"
    sbbp("run", sbbp.write("a.yaml", SMALL + claim))
    first = report()
    sbbp("run", "a.yaml")
    assert report() == first and "fails    a: Small." in first[0]
    page.unlink()
    assert report()[0] == first[0]
    sbbp("run", "a.yaml", "--set", "claims.0.bound=1e6")
    assert "fails" not in report()[0]


def test_studies_of_one_command_share_their_runs(sbbp):
    done = sbbp.run(
        sbbp.write("a.yaml", SMALL), sbbp.write("b.yaml", SMALL.replace("trials: 6", "trials: 8")), "--fresh"
    )
    sbbp.run("b.yaml", "--out", "alone")
    assert "b: 4 runs to do, 12 reused" in done.stderr and numbers(sbbp.folder / "results/b") == numbers(
        sbbp.folder / "alone/b"
    )


def test_clean_drops_only_what_is_stale(sbbp):
    sbbp.run(sbbp.write("a.yaml", SMALL), "--seed", 1)
    sbbp.run("a.yaml")
    old, users = (
        sbbp.write(f"cache/{digit * 20}/{name}", "") for digit, name in (("0", "a/b.nbc"), ("1", "notes.txt"))
    )
    assert (
        "results/a: dropped 12 stale runs"
        in sbbp("clean", "results", "--cache", env={"SBBP_CACHE_DIR": "cache"}).stdout
    )
    assert [counts(sbbp.run("a.yaml", "--seed", seed, "--dry-run")) for seed in (0, 1)] == [(0, 12), (12, 0)]
    assert not (sbbp.folder / old).parents[1].exists() and (sbbp.folder / users).exists()


def test_a_file_system_without_flock(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    config, owner = yaml.safe_load(SMALL) | {"name": "a"}, tmp_path / "a/.checkpoints/owner"
    with pytest.warns(sbbp_cli.InputWarning, match="has no flock"):
        assert len(sbbp_cli.run(config, out=tmp_path, plot=False).trials) == 12 and not owner.exists()
        owner.write_text(f"{platform.node()} {2**22 + 1}")  # no process has so large a number
        assert sbbp_cli.run(config, out=tmp_path, plot=False).run["reused"] == 12
        owner.write_text("elsewhere 1")
        with pytest.raises(sbbp_cli.InputError, match=r"process 1 on elsewhere.*delete"):
            sbbp_cli.run(config, out=tmp_path)
