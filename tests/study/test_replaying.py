"""Looking inside a stored trial, and handing a result folder on."""

import json
import shutil

import numpy as np
import pytest
import yaml

import sbbp_cli
from command import SMALL, numbers

OWN = """
import numpy as np
import sbbp_cli
from lengths import LENGTH


@sbbp_cli.register("solver", "own")
def own(problem, rng):
    x = problem.start
    while True:
        row = rng.integers(problem.m)
        x += LENGTH * (problem.upper[row] - problem.matrix[row] @ x) * problem.matrix[row]
        yield x, 1
"""
STUDY = """
trials: 3
seed: 5
plugins: own.py
problem: {kind: file, path: A.npy, sparsity: 3}
stop: {error: 1e-6}
methods:
  - {label: SBBP}
  - {label: rival, solver: grk}
  - {label: baseline, solver: cgls}
  - {label: tuned, solver: rk, tune: {solver.beta: [0.9, 0.2, 0.8]}}
  - {label: plug-in, solver: own}
  - {label: timed, solver: rk, stop: {max_seconds: 0.002, max_iterations: 1e9}}
sweep: {tau: [2, 7]}
"""


def write_study(folder, seed=0):
    folder.mkdir(exist_ok=True)
    A = np.random.default_rng(seed).standard_normal((60, 12))
    np.save(folder / "A.npy", A / np.linalg.norm(A, axis=1, keepdims=True))
    (folder / "own.py").write_text(OWN)
    (folder / "lengths.py").write_text("LENGTH = 0.9")
    (folder / "study.yaml").write_text(STUDY)
    return folder / "study.yaml"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay")
    with pytest.warns(sbbp_cli.InputWarning, match="edge of its grid"):
        return sbbp_cli.run(write_study(folder), out=folder, plot=False, jobs=1)


@pytest.mark.parametrize("method", ["SBBP, tau=2", "SBBP, tau=7", "rival", "baseline", "tuned", "plug-in", "timed"])
def test_a_rerun_is_the_row_of_trials_csv(results, method):
    row = results.trials.query("method == @method and trial == 2").iloc[0]
    again = results.rerun("A.npy", method, 2)
    assert (again.iterations, again.status, again.ended_by) == (row.iterations, row.status, row.ended_by)
    assert (again.history["error"][-1], again.history["residual"][-1]) == (row.error, row.residual)


def test_a_rerun_takes_a_full_history_further_metrics_and_a_callback(results):
    seen = []
    again = results.rerun(0, 0, 1, history="all", metrics="support", callback=seen.append)
    assert [state.iteration for state in seen] == list(again.history["iterations"][1:]) == [*range(1, len(seen) + 1)]
    assert list(again.history["support"][1:]) == [np.count_nonzero(state.x) for state in seen]
    solution = results.instance(0, 1).solution
    assert np.linalg.norm(seen[-1].x - solution) / np.linalg.norm(solution) == pytest.approx(results.trials.error[1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("B.npy", 0, 0), "no case 'B.npy'.*A.npy"), ((0, "rivl", 0), "no method.*rival"), ((0, 0, 3), "from 0 to 2")],
)
def test_an_unknown_run_is_refused(results, arguments, words):
    with pytest.raises(sbbp_cli.InputError, match=words):
        results.rerun(*arguments)


def test_a_rerun_warns_of_another_solver(results, tmp_path):
    copy = shutil.copytree(results.folder.parent, tmp_path / "copy")
    record = json.loads((copy / "study/run.json").read_text())
    (copy / "study/run.json").write_text(json.dumps(record | {"solver": "older"}))
    with pytest.warns(sbbp_cli.InputWarning, match="sbbp's solver changed"):
        sbbp_cli.load(copy / "study").rerun(0, "baseline", 0)


def test_settings_has_every_default_and_the_tuned_value(results):
    (case,) = yaml.safe_load((results.folder / "settings.yaml").read_text())["cases"]
    methods = {method["label"]: method for method in case["methods"]}
    sbbp = methods["SBBP, tau=7"]
    assert (sbbp["psi"]["lam"], sbbp["sampling"], sbbp["deviation"]) == (1, {"kind": "uniform"}, {"kind": "distance"})
    assert (sbbp["tau"], sbbp["stop"]["max_iterations"], methods["tuned"]["solver"]["beta"]) == (7, 20_000, 0.2)


def test_a_moved_folder_runs_without_the_original_plug_ins(sbbp):
    config = write_study(sbbp.folder / "mine")
    config.write_text(STUDY.replace("  - {label: timed", "  # "))
    sbbp.run("mine/study.yaml")
    (sbbp.folder / "far").mkdir()
    moved = (sbbp.folder / "results").rename(sbbp.folder / "far/away") / "study"
    for name in ("own.py", "lengths.py", "study.yaml"):
        (sbbp.folder / "mine" / name).unlink()
    assert "0 runs to do" in sbbp.run(moved / "config.yaml", "--out", moved.parent).stderr
    sbbp.run(moved / "config.yaml", "--out", "again")
    assert numbers(moved) == numbers(sbbp.folder / "again/study")
    assert [entry["path"] for entry in sbbp_cli.load(moved).run["data"]] == [str(sbbp.folder / "mine/A.npy")]


def test_an_edited_copy_of_a_plug_in_is_not_overwritten(sbbp):
    sbbp.write("p.py", "")
    sbbp.run(sbbp.write("a.yaml", SMALL + "plugins: p.py"))
    sbbp.write("p.py", "x = 1")
    sbbp.run("a.yaml")
    assert (sbbp.folder / "results/a/plugins/p.py").read_text() == "x = 1"
    sbbp.write("results/a/plugins/p.py", "mine = 1")
    assert "plugins/p.py: was not written by sbbp, or has been edited" in sbbp.refusal("run", "a.yaml")
    sbbp.run("results/a/config.yaml")  # the edited copy is now the user's own file
    assert "has been edited" in sbbp.refusal("run", "a.yaml")
    sbbp.run(sbbp.write("a.yaml", SMALL))
    assert (sbbp.folder / "results/a/plugins/p.py").read_text() == "mine = 1"
