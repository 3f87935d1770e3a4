"""Tables and axes that can go into a paper as they are."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure

import sbbp_cli
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.draw import draw, render
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.figures.axes import finish_axes
from sbbp_cli.report.grid import latex_number

NOISY = {"kind": "linear", "m": 100, "n": 20, "equalities": 1, "noise": 0.1}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    config = {
        "name": "costs_1",
        "trials": 5,
        "problem": NOISY | {"noise": 0},
        "stop": {"error": 1e-5, "max_iterations": 500},
        "methods": [{"label": "CGLS", "solver": "cgls"}, {"label": "LSQR", "solver": "lsqr"}, {"solver": "rk"}],
        "measures": "rows to error 1e-3",
        "metrics": ["error", "relative_residual"],
    }
    return sbbp_cli.run(config, out=tmp_path_factory.mktemp("tables"), plot=False, jobs=1)


def table(results, suffix, **keys):
    return render(Exhibit(results), [Override("table", keys, "the test")], [suffix])[suffix].decode()


def test_converged_and_the_spreads_are_those_of_the_trials(results):
    errors = results.trials.query("method == 'CGLS'").error
    first, third = np.quantile(errors, [0.25, 0.75])
    assert f"[{first:.3g}, {third:.3g}]" in table(results, "md", show="error", spread="iqr")
    assert f"± {errors.std():.3g}" in table(results, "md", show="error", spread="std")
    assert re.findall(r"\d/5", table(results, "md", show="converged")) == ["5/5", "5/5", "0/5"]


def test_entries_that_print_alike_are_bold_alike(results, tmp_path):
    methods = [{"solver": kind} for kind in ("cgls", "lsqr", "direct")]
    config = {"name": "tie", "trials": 3, "problem": NOISY, "stop": {"max_iterations": 200}, "methods": methods}
    tied = sbbp_cli.run(config, out=tmp_path, plot=False, jobs=1)
    assert table(tied, "md", show="error").count("**0.0531**") == 3
    assert table(results, "tex", show="relative_residual").count("boldmath") == 2


def test_latex_has_a_label_powers_of_ten_and_a_dash_explained_only_if_there_is_one(results):
    assert latex_number("5.24e-05 [-3, 1e+06]") == r"$5.24\times10^{-5}$ [$-3$, $10^{6}$]"
    plain = table(results, "tex", show=["relative_residual"])
    assert r"\label{tab:costs_1}" in plain and r"$\|Ax-b\|\,/\,\|b\|$" in plain and "e-0" not in plain
    assert "dash" not in plain and "dash" in table(results, "tex", show="iterations")
    own = table(results, "tex", label="tab:mine", caption="50% off & more")
    assert r"\caption{50{\%} off {\&} more}" in own and r"\label{tab:mine}" in own
    with pytest.raises(sbbp_cli.InputError, match=r"table\.label"):
        table(results, "tex", label=r"a}\input{b")
    with pytest.raises(sbbp_cli.InputError, match=r"table\.caption: .*put quotes around"):
        table(results, "tex", caption={"Stepsizes": "a comparison"})
    assert r"{100$\times$20}" in table(results, "tex", caption="100×20")


def test_a_caption_leaves_the_tables_number_to_latex(results):
    title = Override("title", "Table 2: median costs", "the test")
    written = render(Exhibit(results), [title, Override("table", {}, "the test")], ["md", "tex"])
    assert written["md"].startswith(b"# Table 2: median costs") and rb"\caption{Median costs. " in written["tex"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_compiles_and_fits_the_page(results, tmp_path):
    keys = {"show": ["rows to error 1e-3", "seconds", "error", "converged"], "spread": "iqr"}
    body = table(results, "tex", **keys) + table(results, "tex", transpose=True, label="b")
    page = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "a.tex").write_text(page)
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-600:]


def test_a_table_that_a_user_has_edited_is_not_overwritten(results):
    keys = [Override("table", {}, "the test")]
    _, tex = draw(Exhibit(results), keys)
    draw(Exhibit(results), keys)
    tex.write_text(tex.read_text().replace("CGLS", "Ours"))
    with pytest.raises(sbbp_cli.InputError, match="has been edited"):
        draw(Exhibit(results), keys)


@pytest.mark.parametrize("limits", [(0.99e-4, 1.09e-4), (1.0001e7, 1.0009e7), (0.5, 3e-1 + 0.3)])
def test_each_label_on_a_log_axis_is_its_ticks_value(limits):
    axes = Figure().subplots()
    axes.set(yscale="log", ylim=limits)
    finish_axes(axes, "", "")
    assert len(axes.get_yticks()) >= 3
    for tick, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
        text = re.sub(
            r"(\{\\cdot\})?10\^\{(-?\d+)\}", lambda found: ("e" if found[1] else "1e") + found[2], label.get_text()
        )
        assert float(text.strip("$")) == pytest.approx(tick, rel=1e-9)


def swept_axes(folder, sweep, panel):
    config = {"name": "a", "trials": 1, "problem": NOISY | {"noise": 0}, "psi": "elastic_net", "sweep": sweep}
    results = sbbp_cli.run(config | {"plot": {"panels": [panel]}}, out=folder, plot=False, jobs=1)
    return results.figure().axes[0]


@pytest.mark.parametrize("values", [[0, 0.01, 1], [0.001, 0, 0.01, 0.03, 0.1, 0.3, 1, 2, 3]])
def test_zero_stays_on_a_logarithmic_axis(tmp_path, values):
    axes = swept_axes(tmp_path, {"psi.lam": values}, {"y": "iterations", "x": "lam", "log_x": True})
    assert axes.get_xlim()[0] < 0 and axes.get_xticklabels()[0].get_text() == "0"
    assert sorted(axes.lines[0].get_xdata()) == sorted(values)


def test_the_numbers_on_a_map_ascend(tmp_path):
    sweep = {"problem.m": [80, 40, 160], "tau": [10, "full", 2]}
    axes = swept_axes(tmp_path, sweep, {"show": "map", "x": "m", "y": "tau", "value": "iterations"})
    assert [label.get_text() for label in axes.get_xticklabels()] == ["40", "80", "160"]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["2", "10", "$m$"]
