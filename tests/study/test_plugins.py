"""Plug-ins, and the examples in experiments/ and in the manual."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sbbp_cli
from command import ROOT, SMALL, numbers
from races import common, numpy_loops, numpy_rivals
from transcription import exact_step

OWN = (ROOT / "experiments/own_stepsize.py").read_text()
WITH_OWN = SMALL + "  - {label: own, stepsize: smoothed_exact}\nplugins: own.py\n"


def test_the_example_stepsize_appears_beside_the_papers(sbbp):
    assert len(OWN.splitlines()) <= 30
    sbbp("run", ROOT / "experiments/own_stepsize.yaml", "--trials", 3)
    results = sbbp_cli.load(sbbp.folder / "results/own_stepsize")
    assert list(results.summary.converged[-2:]) == [3, 3] and (results.folder / "own_stepsize.png").exists()


def test_a_plug_in_runs_in_worker_processes_and_an_edit_takes_effect(sbbp):
    sbbp.write("own.py", OWN)
    sbbp.run(sbbp.write("a.yaml", WITH_OWN), "--jobs", 5, "--out", "processes")
    log = sbbp.run("a.yaml", env={"NUMBA_DEBUG_CACHE": "1"}).stdout
    assert "data loaded" in log and "saved" not in log
    assert numbers(sbbp.folder / "results/a") == numbers(sbbp.folder / "processes/a")
    sbbp.write("own.py", OWN.replace("return t", "return t / 2"))
    assert "6 runs to do, 12 reused" in sbbp.run("a.yaml").stderr
    assert numbers(sbbp.folder / "results/a") != numbers(sbbp.folder / "processes/a")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("return t", "return t +", "line 25"),
        ("step.gap", "step.gapp", "line 23: AttributeError"),
        ("return t", "pass", "return a number"),
        ("def next", "def nxt", "lacks next"),
        ('"smoothed_exact"', '"exact"', "built in"),
        ("import numpy", "import nump", "line 5: ModuleNotFoundError"),
    ],
)
def test_a_broken_plug_in_gets_one_message(sbbp, old, new, words):
    sbbp.write("own.py", OWN.replace(old, new))
    message = sbbp.refusal("run", sbbp.write("a.yaml", WITH_OWN))
    assert re.search(r"own\.py, line|a\.yaml: plugins", message) and words in message


@pytest.mark.parametrize("stepsize", ["block", "exact", "decmsps"])
def test_the_benchmarks_numpy_loops_solve_their_problem(stepsize):
    system = common.gaussian(400, 40, 0)
    assert system.error(numpy_loops.inequalities(system, stepsize, 20_000)[0]) <= 1e-10
    dual, alpha = np.random.default_rng(0).standard_normal((2, 30))
    assert_allclose(numpy_loops.exact_step(dual, alpha, 2.0), exact_step(1, dual, alpha, 2.0))


@pytest.mark.parametrize("kind", common.RIVALS)
def test_the_benchmarks_numpy_rivals_solve_their_problem(kind):
    system = common.gaussian(300, 30, 0)
    steps = {"kaczmarz_pp": 5, "fdbk": 40, "rbk": 40, "ashbm": 60, "mwrk": 150, "grk": 150, "rabk": 200}.get(kind, 2000)
    assert system.error(getattr(numpy_rivals, kind)(system.A, system.b, steps)) <= 1e-3
