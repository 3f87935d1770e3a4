"""A plug-in's author gets Python's errors, any names, and a command that can be ended."""

import re
import shutil
import signal
import sys
import time

import pytest

import sbbp_cli
from command import ROOT, finish, wait_until

SOLVER = """\
from typing import NamedTuple
import numba
import numpy as np
import sbbp_cli as sbbp

@sbbp.register("solver", "mine")
class Mine(NamedTuple):
    rows: tuple
    b: np.ndarray
    extra: object
    steps: np.ndarray

    @classmethod
    def create(cls, problem, rng):
        return cls(problem.rows, problem.upper, {extra}, np.zeros(1, np.int64))

    def iterate(self, x):
        self.steps[0] += 1
        {line}
        return {result}
"""
STUDY = "plugins: p.py\ntrials: 1\nproblem: {kind: linear, m: 30, n: 10, equalities: 1}\nsolver: mine\n"
CIMMINO = """\
from typing import NamedTuple
import numpy as np
import sbbp_cli as sbbp

@sbbp.register("solver", "cimmino", needs={"problem": "matrix equalities"})
class Cimmino(NamedTuple):
    A: np.ndarray
    b: np.ndarray

    @classmethod
    def create(cls, problem, rng):
        return cls(problem.matrix, problem.upper)

    def note(self, x):
        return (self.b - self.A @ x) / (self.A * self.A).sum(axis=1)

    def _running(self, x, factor):
        return factor * (self.note(x) @ self.A)

    def iterate(self, x):
        x += self._running(x, 2 / len(self.b))
        return len(self.b)
"""


def write(sbbp, extra="np.zeros(3)", line="pass", result="1"):
    sbbp.write("p.py", SOLVER.format(extra=extra, line=line, result=result))
    return sbbp.write("s.yaml", STUDY)


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        ({"line": "x += self.extra"}, ["p.py, line 19", "(10,) (3,)"]),
        ({"result": "x"}, ["p.py, line 17", "ndarray"]),
        ({"extra": "[]"}, ["p.py, line 13", "'extra'"]),
        ({"extra": "__import__('scipy.sparse').sparse.csr_array(problem.matrix)"}, ["'extra'", "problem.rows"]),
    ],
)
def test_a_mistake_is_refused_with_its_line(sbbp, keys, facts):
    message = sbbp.refusal("run", write(sbbp, **keys))
    assert all(fact in message for fact in facts), message


def test_a_late_error_in_compiled_code_has_its_line(sbbp):
    said = sbbp.run(write(sbbp, line="x[0] = self.b[self.steps[0]]"), status=1).stderr
    assert re.search(r"IndexError: index 30 .*p\.py, line 19", said)


def test_a_misspelt_trait_is_refused():
    with pytest.raises(sbbp_cli.InputError, match="'equalities'"):
        sbbp_cli.register("solver", "mine", needs={"problem": "equations"})


def test_one_file_serves_as_a_plug_in_and_as_a_built_in_rival(sbbp):
    study = STUDY.replace("mine", "cimmino")
    sbbp.write("p.py", CIMMINO)
    sbbp.run(sbbp.write("own.yaml", study))
    shutil.copytree(ROOT / "sbbp_cli", sbbp.folder / "sbbp_cli")
    (sbbp.folder / "configs").symlink_to(ROOT / "configs")
    sbbp.write("sbbp_cli/methods/rivals/cimmino.py", CIMMINO)
    sbbp.run(sbbp.write("built_in.yaml", study.partition("\n")[2]), env={"SBBP_CACHE_DIR": str(sbbp.folder / "cache")})
    own, built_in = (sbbp_cli.load(sbbp.folder / "results" / name).summary for name in ("own", "built_in"))
    assert own.compiled[0] and built_in.compiled[0] and own.iterations[0] == built_in.iterations[0] > 0


HOLDING_THE_INTERPRETER = """
import pathlib, numba, sbbp_cli

@numba.njit(nogil={nogil})
def spin(x, endless):
    while endless:
        x[0] += 1

@sbbp_cli.register("solver", "mine")
def mine(problem, rng):
    x = problem.start
    spin(x, False)
    pathlib.Path("began").touch()
    spin(x, True)
    yield x
"""


@pytest.mark.parametrize(("number", "nogil", "status"), [(signal.SIGINT, True, 130), (signal.SIGTERM, False, -9)])
def test_a_signal_ends_an_endless_compiled_loop(sbbp, number, nogil, status):
    sbbp.write("p.py", HOLDING_THE_INTERPRETER.format(nogil=nogil))
    process = sbbp.start("run", sbbp.write("s.yaml", STUDY), "--jobs", 1)
    wait_until((sbbp.folder / "began").exists)
    time.sleep(0.3)
    process.send_signal(number)
    assert finish(process, status).stderr.endswith("interrupted while running the method 'mine'\n")


def test_an_edit_to_an_object_of_an_imported_module_reruns_the_method(sbbp):
    plug_in = """
import sbbp_cli

@sbbp_cli.register("solver", "mine")
def mine(problem, rng):
    from helper import SETTINGS
    for k in range(1, 999):
        yield problem.solution * (k >= SETTINGS.steps)
"""
    sbbp.write("p.py", plug_in)
    for steps in (3, 17):
        sbbp.write("lib/helper.py", f"import types\nSETTINGS = types.SimpleNamespace(steps={steps})")
        sbbp.run(sbbp.write("s.yaml", STUDY), imports="lib")
        assert sbbp_cli.load(sbbp.folder / "results/s").summary.iterations[0] == steps


def test_the_cache_survives_damage_and_tells_compiler_settings_apart(sbbp):
    program = "import numpy, sbbp_cli.base.kernels.vectors as v; print(v.dot(numpy.ones(3), numpy.ones(3)))"

    def run(**settings):
        env = {"SBBP_CACHE_DIR": str(sbbp.folder), **settings}
        assert finish(sbbp.spawn([sys.executable, "-c", program], env=env)).stdout == "3.0\n"
        return list(sbbp.folder.rglob("*.nbi"))

    (index,) = run()
    index.write_bytes(b"")
    assert run() == [index] and index.read_bytes()
    assert len(run(NUMBA_OPT="0")) == 2
