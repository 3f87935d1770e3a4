"""When stored trials are reused: not after a change or damage, and always otherwise."""

import re
import sqlite3
from contextlib import closing

import pytest
from numpy.testing import assert_allclose

import sbbp_cli
from command import SMALL, numbers

METRIC = """
import functools, pathlib
import numpy as np
from scipy.interpolate import CubicSpline
import sbbp_cli

def read():
    return float(pathlib.Path(__file__).with_name("factor.txt").read_text())

def times(factor):
    return lambda length: factor * length

scaled = %s

@sbbp_cli.register("metric", "size")
def size(problem, x):
    return float(scaled(np.linalg.norm(x)))
"""
MEASURED = "trials: 2\nplugins: own.py\nproblem: {kind: linear, m: 60, n: 12}\nmetrics: [error, size]\n"


def to_do(done):
    return int(re.search(r"(\d+) runs to do", done.stderr)[1])


@pytest.mark.parametrize(
    "holder", ["times(read())", "CubicSpline([0, 1], [0, read()])", "functools.partial(np.multiply, read())"]
)
def test_data_inside_a_callable_is_a_dependency(sbbp, holder):
    sbbp.write("own.py", METRIC % holder)
    sizes = []
    for factor, runs in (("1", 2), ("1", 0), ("4", 2)):
        sbbp.write("factor.txt", factor)
        done = sbbp.run(sbbp.write("a.yaml", MEASURED))
        sizes.append(sbbp_cli.load(sbbp.folder / "results/a").trials["size"])
        assert to_do(done) == runs
    assert_allclose(sizes[2], 4 * sizes[0])
    assert "where factor.txt changed" in done.stderr


def test_a_plug_in_with_a_set_is_reused_by_another_process(sbbp):
    sbbp.write("own.py", METRIC % 'abs\nNAMES = frozenset("red green blue cyan black".split())')
    sbbp.write("a.yaml", MEASURED)
    assert [to_do(sbbp.run("a.yaml", env={"PYTHONHASHSEED": seed})) for seed in "12"] == [2, 0]


def test_comments_are_no_change_and_a_change_is_named(sbbp):
    source = METRIC % "abs"
    sbbp.write("own.py", source)
    sbbp.run(sbbp.write("a.yaml", MEASURED))
    sbbp.write("own.py", '"""Mine."""\n\n# A comment.\n' + source.replace("x):\n", 'x):\n    """Its size."""\n\n'))
    assert to_do(sbbp.run("a.yaml")) == 0
    sbbp.write("own.py", source.replace("float(scaled", "2 * float(scaled"))
    assert "where own.py changed" in sbbp.run("a.yaml").stderr
    assert "where stop.error changed" in sbbp.run(sbbp.write("a.yaml", MEASURED + "stop: {error: 1e-3}")).stderr


def zero_one_run(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE runs SET numbers = zeroblob(length(numbers)) WHERE trial = 3")


def change_a_status(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE runs SET status = 'diverged' WHERE trial = 3")


def cut_off(path):
    path.write_bytes(path.read_bytes()[:-5000])


@pytest.mark.parametrize(("damage", "most"), [(zero_one_run, 2), (change_a_status, 2), (cut_off, 6)])
def test_damaged_runs_are_computed_again_and_the_others_are_kept(sbbp, damage, most):
    folder = sbbp.folder / "results/a"
    sbbp.run(sbbp.write("a.yaml", SMALL), "--jobs", 1)
    before = numbers(folder)
    damage(folder / ".checkpoints/runs.sqlite")
    done = sbbp.run("a.yaml")
    assert "damaged" in done.stderr and 0 < to_do(done) <= most and numbers(folder) == before


@pytest.mark.parametrize("raising", [5, 23], ids=["first guess", "second guess"])
def test_a_first_guess_that_raises_is_scored_as_failed(sbbp, raising):
    sbbp.write(
        "own.py",
        f"""
import sbbp_cli
@sbbp_cli.register("stepsize", "fixed_length")
class FixedLength:
    def __init__(self, setting, length: int = 1):
        self.length = length + 0 / (length - {raising})
    def next(self, step):
        return self.length
""",
    )
    config = """
trials: 6
plugins: own.py
problem: {kind: linear, m: 200, n: 40, equalities: 1}
stop: {error: 1e-3}
tuning: {climb: true, trials: 1}
methods:
  - {label: mine, psi: euclidean, stepsize: fixed_length, tune: {stepsize.length: [5, 8, 11, 14, 17, 20, 23]}}
  - {label: RK, solver: rk}
claims: [{says: S, kind: ordering, measure: rows, methods: [RK, mine], tie: 100}]
"""
    assert "passed over" in sbbp.run(sbbp.write("a.yaml", config)).stderr
    assert sbbp("report").stdout.startswith("holds")


def test_each_study_gets_the_helper_beside_its_own_plug_in_and_edits_to_it_count(sbbp):
    plug_in = """
import logging, sbbp_cli

log = logging.getLogger(__name__)

@sbbp_cli.register("metric", "size")
def size(problem, x):
    from tools.sizes import SIZE
    return SIZE
"""
    for name, size in (("a", 1), ("b", 2)):
        sbbp.write(f"{name}/own.py", plug_in)
        sbbp.write(f"{name}/tools/sizes.py", f"SIZE = {size}")
        sbbp.write(f"{name}/{name}.yaml", MEASURED)
    sbbp.run("a/a.yaml", "b/b.yaml")
    assert [sbbp_cli.load(sbbp.folder / "results" / name).trials["size"][0] for name in "ab"] == [1, 2]
    sbbp.write("a/own.py", plug_in + "# A comment.")
    assert to_do(sbbp.run("a/a.yaml")) == 0
    sbbp.write("a/tools/sizes.py", "SIZE = 30")
    assert "where tools/sizes.py changed" in sbbp.run("a/a.yaml").stderr
