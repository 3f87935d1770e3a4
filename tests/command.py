"""Drives the real command in a scratch folder."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd

import forked

ROOT = Path(__file__).parents[1]
MODULE, TIMEOUT = [sys.executable, "-m", "sbbp_cli"], 240
SMALL = """\
trials: 6
problem: {kind: linear, m: 60, n: 12, sparsity: 3}
tau: 5
stop: {max_iterations: 2000, error: 1.0e-10}
methods:
  - {label: exact, stepsize: exact}
  - {label: block, stepsize: block}
"""
# Forty trials that never converge, of some 50 ms each.
SLOW = """\
trials: 40
problem: {kind: linear, m: 200, n: 50, noise: 0.1}
stepsize: {kind: decmsps, schedule: sqrt}
stop: {max_iterations: 60000}
"""


class Command:
    def __init__(self, folder):
        self.folder, self.started = folder, []
        self.program = MODULE

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def spawn(self, program, env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        environment = os.environ | (env or {})
        process = subprocess.Popen(program, cwd=self.folder, env=environment, start_new_session=True, **options)
        self.started.append(process)
        return process

    def start(self, *arguments, **options):
        return self.spawn([*self.program, *map(str, arguments)], **options)

    def __call__(self, *arguments, status=0, imports="", **options):
        if options or self.program is not MODULE:
            return finish(self.start(*arguments, **options), status)
        return checked(forked.run(list(map(str, arguments)), self.folder, TIMEOUT, imports), status)

    def run(self, *arguments, **options):
        return self("run", "--no-plot", *arguments, **options)

    def refusal(self, *arguments):
        """The one message that bad input gets."""
        done = self(*arguments, status=2)
        message = re.sub(r"^[\d:]+ compiling, .*\n", "", done.stderr)
        assert done.stdout == "" and message.startswith("error: ") and message.count("\n") == 1, done.stderr
        return message

    def stop_all(self):
        for process in self.started:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()


def finish(process, status=0):
    streams = process.communicate(timeout=TIMEOUT)
    return checked(subprocess.CompletedProcess(process.args, process.returncode, *streams), status)


def checked(done, status):
    assert status in (None, done.returncode) and "Traceback" not in done.stderr, done.stderr
    return done


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_for_trials(folder, size=150_000):
    """Until a running study has saved a few."""
    log = folder / ".checkpoints" / "runs.sqlite-wal"
    wait_until(lambda: log.exists() and log.stat().st_size > size)


def numbers(folder):
    """The text of the three CSV files, without the times."""
    names = ("trials", "curves", "summary")
    tables = (pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False) for name in names)
    return [table.loc[:, ~table.columns.str.contains("seconds")].to_csv() for table in tables]
