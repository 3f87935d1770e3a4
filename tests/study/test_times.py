"""Two methods are compared in time only on the trials in which one command ran them both."""

import numpy as np
import pandas as pd
import pytest

import sbbp_cli
from made_up import HOW
from sbbp_cli.base.settings.presentation import TableKeys
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.table import table_of
from sbbp_cli.report.verdicts.judging import judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.folder import presentation_of
from sbbp_cli.store.series.series import Series
from sbbp_cli.store.series.timing import margins, too_close_to_call

OLD = {"label": "old"}
NEW = {"label": "new", "stop": {"error": 1e-10, "max_iterations": 20001}}
STUDY = {"name": "study", "trials": 8, "problem": {"kind": "linear", "m": 60, "n": 12}, "methods": [OLD]}
ALIKE = {"says": "S", "kind": "within", "factor": 1000, "measure": "seconds", "methods": ["old", "new"]}
BOTH = STUDY | {"methods": [OLD, NEW], "claims": [ALIKE]}


@pytest.fixture
def run(tmp_path):
    return lambda config, **options: sbbp_cli.run(config, out=tmp_path, plot=False, jobs=1, **options)


def reading(results):
    (verdict,) = judge(ResultStore(results.folder.parent), results.name, presentation_of(results))
    return verdict.readings[0]


def cells(results):
    grid = table_of(Exhibit(results), TableKeys(show=["seconds", "speedup"], baseline="old"))
    return [cell for _, (cell,) in grid.lines]


@pytest.mark.parametrize("remedy", ["retime", "settle"])
def test_a_method_that_was_added_later_is_not_compared_until_both_are_timed_again(run, remedy):
    run(STUDY)
    apart = run(BOTH)
    assert reading(apart).outcome == "unclear" and "--retime" in reading(apart).why_withheld
    assert [(cell.best, cell.marks) for cell in cells(apart)] == [(False, "")] * 2 + [(False, "§")] * 2
    assert cells(apart)[3].text == "–"
    together = run(BOTH, **{remedy: True})
    assert reading(together).outcome == "holds" and together.trials.seconds_from.nunique() == 1
    assert any(cell.best for cell in cells(together)) and not any(cell.marks for cell in cells(together))
    assert list(together.summary.seconds) == pytest.approx(
        list(together.trials.groupby("method", sort=False).seconds.median()), abs=1e-9
    )
    assert run(BOTH, **{remedy: True}).run["reused"] == 16


def test_only_the_trials_that_ran_in_turn_count(run):
    run(STUDY)
    results = run(BOTH | {"trials": 20})
    (judged,) = reading(results).judged
    medians = results.trials.query("trial >= 8").groupby("method").seconds.median()
    assert (judged.outcome, judged.trials) == ("holds", 12)
    assert judged.estimates[0] == pytest.approx(medians["old"] / medians["new"])
    assert float(cells(results)[3].text) == pytest.approx(medians["old"] / medians["new"], rel=0.01)


def test_an_error_after_so_many_seconds_is_a_time_too(run):
    timed = {"stop": {"max_seconds": 0.001}, "problem": STUDY["problem"] | {"noise": 0.1}, "allow_unsound": True}
    run(STUDY | timed)
    results = run(
        BOTH | timed | {"methods": [OLD, {"label": "new", "tau": 5}], "claims": [ALIKE | {"measure": "error"}]}
    )
    assert "timed apart" in reading(results).why_withheld


def test_a_study_copies_no_runs_that_it_would_have_timed_apart(sbbp):
    sbbp.run(sbbp.write("a.yaml", repr(STUDY | {"name": "a"})), sbbp.write("b.yaml", repr(BOTH)))
    assert sbbp_cli.load(sbbp.folder / "results/study").trials.seconds_from.nunique() == 1


def test_a_race_times_a_newcomer_again_with_those_that_are_near_it():
    def series(seconds, sitting):
        trials = pd.DataFrame({"status": "converged", "seconds": np.full(5, seconds), "seconds_from": sitting})
        return Series("case", f"{seconds}", "", {}, trials, 5, HOW)

    fast, near, next_to_that, slow = (series(seconds, "before") for seconds in (1, 10, 25, 100))
    newcomer = series(6, "now")
    assert too_close_to_call([fast, near, next_to_that, slow]) == []
    assert [set(group) for group in too_close_to_call([fast, near, next_to_that, slow, newcomer])] == [
        {near, next_to_that, newcomer}
    ]
    assert (margins(fast, near)[0], margins(newcomer, near)[0]) == (1.1, 3)
