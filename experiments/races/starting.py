"""What a call costs before its first iteration."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import sbbp_cli as sbbp
from races.common import Race, gaussian, medians, seconds_of

COMMAND = ("-m", "sbbp_cli", "solve", "A.csv", "--rhs", "b.csv")
CALL = ("-c", "import sbbp_cli; sbbp_cli.solve(A_eq=[[2.5, 1], [1, 3], [4, -1]], b_eq=[4.5, 7, 2])")


def _first(arguments: tuple[str, ...]) -> float:
    """A whole process, with an empty compile cache."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "A.csv").write_text("2.5,1\n1,3\n4,-1\n")
        Path(folder, "b.csv").write_text("4.5\n7\n2\n")
        env = os.environ | {"SBBP_CACHE_DIR": folder}
        command = [sys.executable, *arguments]
        return seconds_of(subprocess.run, command, cwd=folder, env=env, check=True, capture_output=True)


def races(instances: int) -> Iterator[Race]:
    for m, n in ((2000, 200), (20_000, 2000)):
        A, b, solution = gaussian(m, n, 0)
        problem = sbbp.Problem(A, b, b, solution=solution)
        contestants = {
            "ours": partial(seconds_of, sbbp.run_method, problem, history=False, stop={"max_iterations": 1}),
            "norms": partial(seconds_of, np.einsum, "ij,ij->i", A, A),
        }
        times = medians([contestants] * instances, repeats=9)
        yield Race(f"`run_method` for one step, {m}×{n}", "NumPy's row norms", times["norms"], times["ours"])
    times = medians([{"command": partial(_first, COMMAND), "call": partial(_first, CALL)}] * instances, repeats=1)
    yield Race("a first `sbbp.solve` of 3×2 in Python", "a first `sbbp solve`", times["command"], times["call"])
