"""Whole commands, from start-up to exit."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from races.common import Race, medians, timed

PAPER = [*(f"fig{number}" for number in range(1, 10)), "table2", "gamma_b"]


def races(instances: int) -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as scratch:

        def sbbp(*arguments: str) -> float:
            command = [sys.executable, "-m", "sbbp_cli", *arguments]
            environment = os.environ | {"SBBP_CACHE_DIR": f"{scratch}/cache"}
            return timed(
                lambda: subprocess.run(command, cwd=scratch, env=environment, check=True, capture_output=True)
            )[0]

        def run(*arguments: str) -> float:
            return sbbp("run", "--fresh", *arguments)

        def study_alone() -> float:
            """The last table2 run, without starting Python."""
            return float(json.loads(Path(scratch, "results/table2/run.json").read_text())["wall_seconds"])

        first, second = (run(*PAPER, "--trials=1", "--no-plot", "--jobs=1") for _ in range(2))
        yield Race("first-time compiling for make reproduce", "30 s", 30, first - second, 1)
        contestants = {
            "one": lambda: run("table2", "--jobs=1"),
            "one, alone": study_alone,
            "two": lambda: run("table2", "--jobs=2"),
            "two, alone": study_alone,
            "fig3": lambda: run("fig3", "--trials=1", "--no-plot"),
            "help": lambda: sbbp("--help"),
            "all": lambda: run(*PAPER, "--jobs=2") + sbbp("report"),
        }
        times = medians([contestants] * 3, repeats=1)
    yield Race("sbbp run table2, two cores", "one core", times["one"], times["two"], 1.7)
    yield Race("table2 without start-up, two cores", "one core", times["one, alone"], times["two, alone"], 1.7)
    yield Race("make reproduce, nothing reused", "60 s", 60, times["all"], 1)
    yield Race("sbbp run fig3 --trials 1 --no-plot", "3 s", 3, times["fig3"], 1)
    yield Race("sbbp --help", "0.5 s", 0.5, times["help"], 1)
