"""Parts in plain Python through the real command: processes, Dask, a kill, and mistakes."""

from pathlib import Path

import pytest

import sbbp_cli
from command import SMALL, finish, numbers, wait_for_trials

PARTS = Path(__file__).with_name("plain_parts.py").read_text()
STUDY = """\
plugins: parts.py
trials: 8
problem: {kind: linear, m: 12, n: 6, equalities: 1}
cases: [{}, {kind: balls}]
stop: {max_iterations: 30}
metrics: [residual, largest]
tau: 3
methods:
  - {label: built in, start: random, psi: {kind: group, size: 2}, compiled: false}
  - {label: own, psi: simplex, update: twice}
  - {label: whole, solver: {kind: dawdling, pause: 0.1}}
"""


def test_they_give_the_same_numbers_everywhere_and_survive_a_kill(sbbp, cluster):
    sbbp.write("parts.py", PARTS)
    said = sbbp.run(sbbp.write("a.yaml", STUDY), "--jobs", 1, "--out", "one").stderr
    assert "not compiled, so their seconds include Python's: 'built in', 'own', 'whole'" in said
    assert not sbbp_cli.load(sbbp.folder / "one/a").summary.compiled.any()
    sbbp.run("a.yaml", "--scheduler", cluster[0], "--out", "dask")
    process = sbbp.start("run", "a.yaml", "--jobs", 1, "--out", "killed")
    wait_for_trials(sbbp.folder / "killed/a", size=200_000)
    process.kill()
    finish(process, -9)
    assert " 0 reused" not in sbbp.run("a.yaml", "--jobs", 2, "--out", "killed").stderr
    assert numbers(sbbp.folder / "one/a") == numbers(sbbp.folder / "dask/a") == numbers(sbbp.folder / "killed/a")


def test_the_debugger_stops_inside_a_part(sbbp):
    sbbp.write("parts.py", PARTS.replace("        step.descend", "        breakpoint()\n        step.descend"))
    sbbp.write("a.yaml", "plugins: parts.py\ntrials: 1\nproblem: balls\nupdate: twice\nstop: {max_iterations: 1}")
    with (sbbp.folder / sbbp.write("keys", "p step.k + 41\nc\nc\n")).open() as keys:
        assert "(Pdb) 41" in sbbp.run("a.yaml", "--jobs", 1, stdin=keys).stdout


@pytest.mark.parametrize(
    ("mistake", "words"),
    [("problem.upper[0] = 0", "read-only"), ("1 / 0", "ZeroDivisionError"), ("yield 1", "give real x")],
)
def test_a_failing_solver_names_its_line_and_spares_the_other_methods(sbbp, mistake, words):
    sbbp.write("parts.py", PARTS.replace("time.sleep(pause)", mistake))
    sbbp.write("a.yaml", SMALL.replace("methods:", "plugins: parts.py\nmethods:\n  - {solver: dawdling}"))
    said, line = sbbp.run("a.yaml", "--jobs", 1, status=1).stderr, PARTS.splitlines().index("    time.sleep(pause)") + 1
    assert words in said and f"parts.py, line {line}" in said and "6 of 18 runs" in said
    assert "6 runs to do, 12 already done" in sbbp.run("a.yaml", "--dry-run").stdout


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("stepsize={kind: decmsps, c: -1}", "stepsize.c: should be greater than 0"),
        ("methods=[{label: a, tau: 0}]", "methods.0.tau"),
        ("methods.7.tau=1", "position in the list"),
        ("problem={kind: linear, m: 5}", "problem.n: is required"),
        ("stop={error: 1", "is not valid YAML"),
        ("stop.max_iterations=1e30", "should be at most 1e+15"),
    ],
)
def test_a_mistake_in_a_setting_names_the_setting(sbbp, setting, words):
    message = sbbp.refusal("run", sbbp.write("a.yaml", SMALL), "--set", setting)
    assert f"--set {setting}:" in message and words in message and "line 1:" not in message


def test_a_no_break_space_is_named(sbbp):
    assert "line 2: has a no-break space" in sbbp.refusal(
        "run", sbbp.write("a.yaml", "problem:\n\u00a0\u00a0kind: linear")
    )


def test_a_sweep_reaches_only_the_methods_that_have_its_key(sbbp):
    sbbp.write("parts.py", PARTS)
    more = "  - {solver: dawdling}\nplugins: parts.py\nsweep: {tau: [2, 3], solver.pause: [0, 0.001]}"
    shown = sbbp.run(sbbp.write("a.yaml", SMALL + more), "--dry-run").stdout
    assert "36 runs to do" in shown and "exact, tau=3" in shown and "dawdling, pause=0.001" in shown
    assert "none of the methods" in sbbp.refusal("run", "a.yaml", "--set", "sweep.solver.other=[1]")
