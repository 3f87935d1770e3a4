"""What each kind of panel draws, against a plain pandas calculation on the CSV files."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binomtest

import sbbp_cli

# In the larger cases some trials of `wild` diverge, and `timid` always stalls.
STUDY = {
    "name": "study",
    "trials": 21,
    "problem": {"kind": "linear", "equalities": 1, "sparsity": 3},
    "cases": [{"m": 4 * n, "n": n} for n in (10, 20, 40)],
    "stop": {"error": 1e-6, "max_iterations": 2000},
    "methods": [
        {"label": "exact", "sweep": {"tau": [2, 8]}},
        {"label": "wild", "tau": 10, "stepsize": {"kind": "decmsps", "c": 0.12}},
        {
            "label": "timid",
            "psi": {"kind": "elastic_net", "lam": 0},
            "tau": 1,
            "stepsize": {"kind": "constant", "t": 1e-12},
            "stop": {"error": 1e-6, "change": 1e-9},
        },
    ],
    "metrics": ["error", "error_avg"],
    "measures": "error at 5 iterations",
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return sbbp_cli.run(STUDY, out=tmp_path_factory.mktemp("drawn"), plot=False, jobs=1)


@pytest.fixture(scope="module")
def trials(results):
    table = pd.read_csv(results.folder / "trials.csv")
    table["n"] = table.case.str.extract(r"n=(\d+)").astype(int)
    table["cost"] = table.iterations.where(table.status == "converged", np.inf)
    assert 0 < (table.query("method == 'wild' and n == 20").status == "diverged").sum() < 10
    return table


def figure(results, panel, **plot):
    return results.figure({"plot": {"panels": [panel], **plot}})


def data(axes):
    return [line for line in axes.lines if line.get_gid() != "edge"]


def edges(axes):
    return [(line.get_marker(), *line.get_xydata()[0]) for line in axes.lines if line.get_gid() == "edge"]


def footer(drawn):
    return " ".join(drawn.texts[-1].get_text().split())


@pytest.mark.parametrize("x", ["iterations", "rows", "epochs", "seconds", "loop_seconds"])
@pytest.mark.parametrize(
    ("method", "statistic"), [("exact, tau=2", "median"), ("exact, tau=2", "mean"), ("wild", "median")]
)
def test_a_curve_runs_until_its_statistic_stops_changing(results, trials, method, statistic, x):
    case = "m=80, n=20"
    panel = {"y": ["error", "error_avg"], "x": x}
    (axes,) = figure(results, panel, methods=method, cases=case, statistic=statistic).axes
    runs = trials.query("case == @case and method == @method")
    spent = runs[x].where(runs.status != "diverged", np.inf)
    end = spent.median() if statistic == "median" else spent.max()
    curves = pd.read_csv(results.folder / "curves.csv").rename(columns={"iteration": "iterations"})
    for metric, line in zip(panel["y"], data(axes), strict=True):
        stored = curves[(curves.case == case) & (curves.method == method) & (curves.metric == metric)]
        points = line.get_xydata()
        assert_allclose(points[:-1], stored[[x, statistic]][: len(points) - 1])
        assert points[-1, 0] == pytest.approx(end)
    assert data(axes)[0].get_ydata()[-1] <= 1e-6 and [line.get_linestyle() for line in data(axes)] == ["-", "--"]


def test_a_band_lies_between_the_quartiles(results):
    (axes,) = figure(results, "error", methods="exact, tau=8", cases="m=40, n=10").axes
    stored = pd.read_csv(results.folder / "curves.csv").query("case == 'm=40, n=10' and method == 'exact, tau=8'")
    row = stored.query("metric == 'error' and iteration == 9")
    corners = axes.collections[0].get_paths()[0].vertices
    assert_allclose(np.unique(corners[corners[:, 0] == 9, 1]), row[["q25", "q75"]].iloc[0])


@pytest.mark.parametrize("statistic", ["median", "mean"])
@pytest.mark.parametrize("measure", ["iterations", "error at 5 iterations"])
def test_listed_cases_make_one_line(results, trials, measure, statistic):
    drawn = figure(results, {"y": measure, "x": "n"}, statistic=statistic)
    (axes,) = drawn.axes
    column = "cost" if measure == "iterations" else measure
    expected = trials.groupby(["method", "n"], sort=False)[column].agg(statistic).replace(np.inf, np.nan)
    for method, line in list(zip(trials.method.unique(), data(axes), strict=True))[:3]:
        assert_allclose(line.get_xydata(), expected[method].reset_index())
    marked = trials[trials.status.isin(["diverged", "stalled"])].groupby(["method", "n"]).size()
    assert measure != "iterations" or [text.get_text() for text in axes.texts].count("†") == len(marked)
    assert f"{marked['wild', 20]} of 21 runs of wild on m=80, n=20 diverged" in footer(drawn)
    assert [text.get_text() for text in drawn.legends[0].get_texts()][2:] == ["wild†", "timid†"]


def test_the_share_of_converged_trials_has_clopper_and_pearsons_interval(results, trials):
    (axes,) = figure(results, {"y": "converged", "x": "m"}, methods="wild").axes
    hits = trials.query("method == 'wild'").groupby("n").status.agg(lambda status: (status == "converged").sum())
    assert_allclose(data(axes)[0].get_xydata(), np.transpose([4 * hits.index, hits / 21]))
    intervals = [binomtest(count, 21).proportion_ci() for count in hits]
    assert_allclose(np.array(axes.collections[0].get_segments())[:, :, 1], intervals, atol=1e-9)


def test_a_method_without_the_parameter_is_a_level(results, trials):
    (axes,) = figure(results, {"y": "iterations", "x": "tau"}, cases="m=40, n=10", methods=["exact", "wild"]).axes
    medians = trials.query("n == 10").groupby("method").cost.median()
    swept, level = data(axes)
    assert_allclose(swept.get_xydata(), [[2, medians["exact, tau=2"]], [8, medians["exact, tau=8"]]])
    assert list(level.get_ydata()) == [medians["wild"]] * 2


@pytest.mark.parametrize(
    ("value", "statistic"), [("converged", "median"), ("iterations", "median"), ("iterations", "mean")]
)
def test_a_map_has_each_cells_statistic(results, trials, value, statistic):
    panel = {"show": "map", "x": "n", "y": "tau", "value": value}
    axes = figure(results, panel, methods="exact", statistic=statistic).axes[0]
    swept = trials.dropna(subset="tau").assign(share=trials.status == "converged")
    expected = (
        swept.pivot_table("share", "tau", "n")
        if value == "converged"
        else swept.pivot_table("cost", "tau", "n", statistic)
    )
    assert_allclose(axes.collections[0].get_array().filled(np.nan), expected.replace(np.inf, np.nan))


def test_a_profile_counts_the_instances_within_each_factor(results, trials):
    (axes,) = figure(results, {"show": "profile", "measure": "iterations", "x_max": 3}).axes
    costs = trials.pivot(index=["case", "trial"], columns="method", values="cost")
    ratios = costs.div(costs.min(axis=1), axis=0)
    for method, line in zip(trials.method.unique(), data(axes), strict=True):
        assert_allclose(line.get_ydata(), [(ratios[method] <= factor).mean() for factor in line.get_xdata()])
    assert len(edges(axes)) == ((ratios > 3) & np.isfinite(ratios)).any().sum() > 0


def test_a_signal_is_the_stored_x(results):
    (axes,) = figure(results, {"show": "signal"}, methods="exact, tau=2", cases="m=40, n=10").axes
    x = results.rerun(0, 0, 0).x
    assert_allclose(axes.lines[0].get_xydata(), np.transpose([np.flatnonzero(x), x[x != 0]]))


@pytest.mark.parametrize(
    ("method", "panel", "statistic", "direction", "at"),
    [
        ("exact, tau=2", {"x_max": 20}, "median", ">", 20),
        ("timid", {"x_max": 1}, "median", ">", 1),
        ("exact, tau=2", {"y_floor": 1e-2}, "median", "v", None),
        ("wild", {}, "mean", "^", None),
        ("exact", {"y": "iterations", "x": "tau", "x_max": 5}, "median", ">", 5),
        ("timid", {"y": "iterations", "x": "tau"}, "median", None, None),
    ],
)
def test_what_an_axis_cuts_off_is_marked(results, method, panel, statistic, direction, at):
    methods = [method, "exact"] if direction is None else method
    drawn = figure(results, {"y": "error"} | panel, methods=methods, cases="m=80, n=20", statistic=statistic)
    (axes,) = drawn.axes
    if direction is None:
        assert "timid: not reached" in [text.get_text() for text in axes.texts]
        return
    ((marker, *place),) = edges(axes)
    assert marker == direction and "filled triangle" in footer(drawn)
    assert place[0] == pytest.approx(at) if at else place[1] == pytest.approx(axes.get_ylim()[direction == "^"])
