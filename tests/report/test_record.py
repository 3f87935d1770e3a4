"""What a study tells the report: how runs were measured, what ended them, and that the tables are whole."""

import json
import shutil
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd
import pytest

import sbbp_cli
from made_up import HOW
from sbbp_cli.compare.ranking import contests_of
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.table import render_table
from sbbp_cli.report.verdicts.judging import judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.folder import presentation_of
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.series.comparability import FIELDS, obstacle
from sbbp_cli.store.series.series import Series

EQUATIONS = {"kind": "linear", "m": 200, "n": 40, "equalities": 1}


def ran(folder, **keys):
    return sbbp_cli.run({"name": "study", "trials": 8, "problem": EQUATIONS, **keys}, out=folder, plot=False, jobs=1)


def verdicts(results):
    return judge(ResultStore(results.folder.parent), results.name, presentation_of(sbbp_cli.load(results.folder)))


def series(how):
    return Series("c", "m", "m", {}, pd.DataFrame({"status": ["converged"], "rows": [1]}), 1, how)


def test_series_that_differ_in_a_new_field_are_not_compared():
    @dataclass(frozen=True)
    class Later(HowMeasured):
        precision: str | None = "double"

    double = Later(**vars(HOW))
    assert obstacle([series(double), series(double)], "rows") == ""
    assert "`precision`" in obstacle([series(double), series(replace(double, precision="single"))], "rows")
    unknown = replace(double, precision=None)
    assert obstacle([series(unknown), series(unknown)], "rows") == ""
    assert "did not record" in obstacle([series(unknown), series(replace(unknown, study="another"))], "rows")


def test_a_field_that_only_a_later_release_knows_must_agree_too():
    first, second = (HowMeasured.from_json(HOW.to_json() | {"precision": value}) for value in ("double", "single"))
    assert obstacle([series(first), series(first)], "rows") == ""
    assert "later sbbp" in obstacle([series(first), series(second)], "rows")


def test_the_table_names_only_fields_of_the_record():
    assert FIELDS.keys() <= {field.name for field in fields(HowMeasured)}


@pytest.mark.parametrize(("key", "level"), [("change", 1e-12), ("gradient", 1e-2)])
def test_a_run_that_stalls_has_not_reached_its_goal(tmp_path, key, level):
    psi = {"kind": "bounded_elastic_net", "lam": 0} if key == "change" else "euclidean"
    methods = [
        {"label": "stalls", "psi": psi, "tau": "full", "stepsize": "lipschitz"},
        {"label": "direct", "solver": "direct"},
    ]
    claim = {"says": "S", "kind": "below", "bound": 1000, "measure": "iterations", "methods": "stalls"}
    results = ran(tmp_path, stop={"error": 1e-6, key: level}, methods=methods, claims=[claim])
    stalled = results.trials.query("method == 'stalls'")
    assert set(stalled.ended_by) == {key} and stalled.iterations.max() < 1000 and stalled.error.min() > 1e-3
    assert [verdict.outcome for verdict in verdicts(results)] == ["unclear"] and list(results.summary.converged) == [
        0,
        8,
    ]
    assert [entry.method for entry in contests_of(results)[0].entries if entry.seconds.is_known] == ["direct"]
    table = render_table(Exhibit(results), presentation_of(results))["md"].decode()
    assert f"8 of 8 runs of stalls on 200×40 were ended by \\`{key}\\`" in table and f"ended by `{key}`" in repr(
        results
    )


@pytest.mark.parametrize(("n", "bounds"), [(256, (270, 250)), (128, (135, 125))])
def test_a_sudden_fall_is_placed_between_bounds(tmp_path, n, bounds):
    measure = "iterations to error 1e-06"
    claims = [{"says": "S", "kind": "above", "bound": bound, "measure": measure} for bound in bounds]
    problem = EQUATIONS | {"m": n, "n": n, "entries": "hadamard"}
    results = ran(tmp_path, problem=problem, solver="cyclic", stop={"max_iterations": 1000}, claims=claims)
    trials = results.trials
    low, high = (trials.get(f"{measure} {end}", trials[measure]) for end in ("low", "high"))
    assert (low <= n).all() and (n <= high).all()
    assert [verdict.outcome for verdict in verdicts(results)] == ["fails", "holds"]


@pytest.fixture(scope="module")
def unequal(tmp_path_factory):
    levels = {"loose": 1e-2, "strict": 1e-8}
    methods = [{"label": label, "solver": "rk", "stop": {"error": level}} for label, level in levels.items()]
    claim = {"says": "S", "kind": "ordering", "measure": "iterations", "methods": list(levels)}
    return ran(tmp_path_factory.mktemp("unequal"), methods=methods, claims=[claim])


@pytest.fixture
def folder(unequal, tmp_path):
    return shutil.copytree(unequal.folder, tmp_path / "study")


@pytest.mark.parametrize("lost", ["run.json", "rules"])
def test_a_lost_record_gives_no_verdict(folder, lost):
    record = json.loads((folder / "run.json").read_text())
    (folder / "run.json").unlink()
    if lost == "rules":
        del record["rules"]
        (folder / "run.json").write_text(json.dumps(record))
    (verdict,) = verdicts(sbbp_cli.load(folder))
    assert verdict.outcome == "unclear" and "run.json" in verdict.readings[0].why_withheld


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("trials", lambda lines: lines[:7]),
        ("trials", lambda lines: [*lines[:-1], lines[-1][:60]]),
        ("trials", lambda lines: [*lines[:-1], lines[-2]]),
        ("trials", lambda lines: [line.replace("e-09", "e-09x") for line in lines]),
        ("curves", lambda lines: lines[:-9]),
        ("summary", lambda lines: lines[:-1]),
    ],
)
def test_a_shortened_table_is_refused_with_the_command_that_writes_it(folder, name, edit):
    path = folder / f"{name}.csv"
    whole = path.read_text()
    path.write_text("\n".join(edit(whole.splitlines())))
    with pytest.raises(sbbp_cli.InputError, match=f"{name}.csv: .*`sbbp run .*config.yaml --out {folder.parent}`"):
        getattr(sbbp_cli.load(folder), name)
    damaged = path.read_text()
    with pytest.warns(sbbp_cli.InputWarning, match=f"{name}.csv may have been edited"):
        sbbp_cli.run(folder / "config.yaml", out=folder.parent, plot=False)
    assert path.read_text() == whole and (folder / "kept.1" / path.name).read_text() == damaged


@pytest.mark.parametrize("saving", [{"encoding": "utf-8-sig", "lineterminator": "\r\n"}, {"sep": ";", "decimal": ","}])
def test_a_table_that_a_spreadsheet_has_saved_again_still_loads(folder, unequal, saving):
    sorted_anew = unequal.trials.sort_values("iterations").assign(remark="mine", compiled="TRUE")
    sorted_anew.to_csv(folder / "trials.csv", index=False, float_format="%.6g", **saving)
    np.testing.assert_allclose(sbbp_cli.load(folder).trials.error, sorted_anew.error, rtol=1e-5)


def test_a_label_that_a_spreadsheet_has_changed_is_restored_or_refused(tmp_path):
    folder = ran(tmp_path, trials=2, methods=[{"label": "0.10"}, {"label": "1/2", "tau": 2}]).folder
    table = folder / "trials.csv"
    table.write_text(table.read_text().replace(",0.10,", ",0.1,"))
    assert list(sbbp_cli.load(folder).trials.method.unique()) == ["0.10", "1/2"]
    table.write_text(table.read_text().replace(",1/2,", ",2-Jan,"))
    with pytest.raises(sbbp_cli.InputError, match=r"trials\.csv: has the method '2-Jan'.*sbbp run"):
        len(sbbp_cli.load(folder).trials)
