"""The two promises to users. Each folder here was written for a release or by it; edit none of them."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import sbbp_cli


@pytest.fixture(params=["v1", "650df89", "0a6b440", "cccf4aa", "e069b42"])
def release(request, sbbp):
    """The release's folder, of which the command gets a copy."""
    folder = Path(__file__).with_name(request.param)
    shutil.copytree(folder, sbbp.folder, dirs_exist_ok=True)
    return folder


def studies(release):
    return sorted(path.stem for path in release.glob("*.yaml"))


def with_stalls(table):
    """A stored table with the status that its runs have today. Where `change` ended one, it had a tolerance to meet."""
    if "ended_by" not in table:
        return table
    return table.assign(status=table.status.mask(table.ended_by == "change", "stalled"))


def stored_runs(folder):
    with closing(sqlite3.connect(folder / ".checkpoints/runs.sqlite")) as connection:
        return set(connection.execute("SELECT key, trial, status, columns, numbers FROM runs"))


def test_a_program_on_the_public_api_finds_the_same(sbbp, release):
    found = json.loads(sbbp("program.py").stdout)
    for name, values in json.loads((release / "program.json").read_text()).items():
        expected = [pytest.approx(v, rel=1e-6, abs=1e-8) if isinstance(v, float) else v for v in values]
        # That release tested two goals only once in a pass, and its L-BFGS had a rougher line search.
        if name in ("residual", "gradient", "lbfgs"):
            assert found[name][0] == values[0] and 0.5 * values[1] <= found[name][1] <= values[1]
        elif name == "error change":  # that release called a stalled run converged
            assert found[name] == ["stalled", *expected[1:]]
        else:
            assert found[name] == expected, name


def test_result_folders_open_whole(sbbp, release):
    for name in studies(release):
        results = sbbp_cli.load(sbbp.folder / "results" / name)
        for table in ("trials", "curves", "summary"):
            stored = pd.read_csv(release / "results" / name / f"{table}.csv")
            pd.testing.assert_frame_equal(getattr(results, table)[list(stored)], with_stalls(stored))
    sbbp("plot", *(f"results/{name}" for name in studies(release)))
    sbbp("report")
    now, then = (pd.read_csv(folder / "results/claims.csv") for folder in (sbbp.folder, release))
    columns = ["config", "claim", "verdict", "source"]
    assert list(now)[: len(then.columns)] == list(then) and now[columns].equals(then[columns])


def test_configs_and_plug_ins_give_the_same_trials_and_keep_the_checkpoints(sbbp, release):
    """Both forms run in one folder, so that the plug-ins are compiled once."""
    for form in ("{}.yaml", "results/{}/config.yaml"):
        shutil.rmtree(sbbp.folder / "results")
        shutil.copytree(release / "results", sbbp.folder / "results")
        run_again_and_compare(sbbp, release, form)


def run_again_and_compare(sbbp, release, form):
    before = {name: stored_runs(sbbp.folder / "results" / name) for name in studies(release)}
    said = sbbp("run", *map(form.format, studies(release)), "--jobs", 2).stderr
    for name in studies(release):
        now, then = (sbbp_cli.load(folder / "results" / name).trials for folder in (sbbp.folder, release))
        then = then[then.trial <= now.trial.max()].reset_index(drop=True)  # without those that settled claims
        if name == "picture":  # likewise with its goal
            assert (now.iterations <= then.iterations).all() and now.status.equals(then.status)
            then = then[["case", "method", "trial"]]
        stored = pd.read_csv(release / "results" / name / "trials.csv", nrows=0)
        columns = [column for column in stored if column in then and column != "setup" and "seconds" not in column]
        pd.testing.assert_frame_equal(now[columns], then[columns], rtol=1e-6)
        assert before[name] <= stored_runs(sbbp.folder / "results" / name)
        assert f"{name}: stored trials are not reused" in said
