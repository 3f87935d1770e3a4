"""Performance profiles and heat maps."""

import numpy as np
import pandas as pd
import pytest

import sbbp_cli
from sbbp_cli.report.figures.overviews import ratios_to_best
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.series.series import Series

PHASE = {
    "name": "phase",
    "trials": 4,
    "problem": {"kind": "linear", "n": 60, "m": 20, "equalities": 1},
    "stop": {"error": 1e-4, "max_iterations": 3000},
    "methods": [{"label": "SBBP", "psi": {"kind": "elastic_net", "lam": 5}, "tau": 10}, {"solver": "omp"}],
    "sweep": {"problem.m": [15, 30, 45], "problem.sparsity": [2, 14]},
}


@pytest.fixture(scope="module")
def phase(tmp_path_factory):
    with pytest.warns(sbbp_cli.InputWarning):
        return sbbp_cli.run(PHASE, out=tmp_path_factory.mktemp("phase"), plot=False, jobs=1, progress=False)


def test_a_profile_counts_failed_and_missing_runs_as_unsolved():
    def series(case, rows):
        status = ["converged" if count else "diverged" for count in rows]
        return Series(
            case, "", "", {}, pd.DataFrame({"trial": [0, 1], "rows": rows, "status": status}), 2, HowMeasured()
        )

    ratios = ratios_to_best({"a": [series("p", [10, 40]), series("q", [5, 0])], "b": [series("p", [30, 20])]}, "rows")
    assert list(ratios["a"]) == [1, 2, 1, np.inf] and list(ratios["b"]) == [3, 1, np.inf, np.inf]


def test_a_map_shows_the_share_of_trials_that_converged(phase):
    figure = phase.figure({"plot.panels": [{"show": "map", "x": "m", "y": "sparsity"}], "plot.methods": ["SBBP"]})
    own = phase.summary[phase.summary.method == "SBBP"]
    expected = own.pivot(index="problem.sparsity", columns="problem.m", values="converged") / 4
    assert np.array_equal(figure.axes[0].collections[0].get_array(), expected)
    assert expected.loc[2, 45] == 1 and expected.loc[14, 15] == 0


def test_a_profile_ends_at_the_share_solved(phase):
    figure = phase.figure({"plot.panels": [{"show": "profile", "measure": "iterations"}]})
    solved = phase.summary.groupby("method", sort=False).converged.sum() / 24
    assert [line.get_ydata()[-1] for line in figure.axes[0].lines] == pytest.approx(list(solved))


def test_a_map_of_winners_is_empty_where_none_converged(phase):
    figure = phase.figure({"plot.panels": [{"show": "map", "x": "m", "y": "sparsity", "value": "winner"}]})
    texts = {text.get_position(): text.get_text() for text in figure.axes[0].texts}
    assert texts[0.5, 1.5] == "–" and ("SBBP" in texts[2.5, 0.5] or "omp" in texts[2.5, 0.5])


def test_a_method_without_the_swept_key_has_a_map_of_one_row(tmp_path):
    methods = [{"label": "SBBP"}, {"label": "lsqr", "solver": "lsqr"}]
    study = PHASE | {"trials": 1, "methods": methods, "sweep": {"problem.m": [90, 120], "tau": [2, 5]}}
    results = sbbp_cli.run(study, out=tmp_path, plot=False, jobs=1, progress=False)
    figure = results.figure({"plot.panels": [{"show": "map", "x": "m", "y": "tau"}], "plot.methods": ["lsqr"]})
    assert figure.axes[0].collections[0].get_array().shape == (1, 2)


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ({"show": "map", "x": "m"}, "two different parameters"),
        ({"show": "map", "x": "m", "y": "tau"}, "no axis, swept key"),
        ({"show": "profile", "measure": "error"}, "should be a cost"),
        ({"y": "error", "value": "rows"}, "belongs to"),
    ],
)
def test_a_wrong_panel_is_refused(phase, panel, message):
    with pytest.raises(sbbp_cli.InputError, match=message):
        phase.figure({"plot.panels": [panel]})
