"""Panels, styles and `sbbp plot`, on one small study."""

import io
import re
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.testing import assert_allclose
from PIL import Image

import sbbp_cli
from sbbp_cli.base.settings.presentation import Style
from sbbp_cli.report.figures.axes import finish_axes
from sbbp_cli.report.figures.groups import Line
from sbbp_cli.report.figures.style import line_styles
from sbbp_cli.report.figures.styled import encoded
from sbbp_cli.report.markup import latex

STUDY = {
    "name": "s",
    "trials": 6,
    "problem": {"kind": "linear", "m": 60, "n": 16, "sparsity": 3, "equalities": 1},
    "stop": {"max_iterations": 2000, "error": 1e-8},
    "methods": [
        {"label": "exact", "stepsize": "exact"},
        {"label": "block", "stepsize": "block"},
        {"label": "LSQR", "solver": "lsqr"},
    ],
    "sweep": {"tau": np.array([2, 5, 20]), "problem.m": [60, 120]},
    "metrics": ["error", "psnr", "support", "F_gap", "stepsize"],
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return sbbp_cli.run(STUDY, out=tmp_path_factory.mktemp("results"), plot=False, jobs=1)


def drawn(results, *panels, **style):
    return results.figure({"plot": {"panels": list(panels), "style": style}})


def texts(artist):
    return [text.get_text() for text in artist.findobj(Text) if text.get_text()]


def test_cost_against_a_swept_key_has_medians_and_intervals(results):
    axes, summary = drawn(results, {"y": "iterations", "x": "tau"}).axes[0], results.summary.query("case == 'm=60'")
    exact = summary.query("family == 'exact'")
    assert_allclose(axes.lines[0].get_xydata(), exact[["tau", "iterations"]])
    assert_allclose(np.array(axes.collections[0].get_segments())[:, :, 1], exact[["iterations_low", "iterations_high"]])
    assert axes.lines[-1].get_ydata()[0] == summary.query("method == 'LSQR'").iterations.item()


def test_a_key_of_the_problem_joins_the_cases(results):
    (axes,) = drawn(results, {"y": "epochs", "x": "m"}).axes
    rows = results.summary.query("method == 'exact, tau=2'").rows
    assert_allclose(axes.lines[0].get_xydata(), np.transpose([[60, 120], rows / [60, 120]]))


def test_a_metric_of_a_later_case_is_not_taken_for_a_swept_key(tmp_path):
    cases = [{"label": "first"}, {"label": "second", "stop": {"violation": 1e-6, "max_iterations": 2000}}]
    study = STUDY | {"cases": cases, "sweep": {}, "metrics": ["error"], "methods": STUDY["methods"][:2]}
    results = sbbp_cli.run(study, out=tmp_path, plot=False, jobs=1)
    assert results.summary.violation.notna().sum() == 2
    assert texts(drawn(results, "error").legends[0]) == ["exact", "block"]


def test_a_direct_solver_keeps_its_first_error_until_its_one_step(tmp_path):
    study = STUDY | {"sweep": {}, "metrics": ["error"], "methods": [{"solver": "square"}]}
    results = sbbp_cli.run(study, out=tmp_path, plot=False, jobs=1)
    rows, errors = drawn(results, {"y": "error", "x": "rows"}).axes[0].lines[0].get_data()
    assert list(rows) == [0, 16, 16] and list(errors[:2]) == [1, 1] and errors[2] < 1e-8


def test_pictures_show_the_first_trials_final_point(results):
    truth, first, *_ = (axes.images[0].get_array() for axes in drawn(results, {"show": "image"}).axes)
    assert_allclose(truth, results.instance("m=60", 0).solution.reshape(4, 4))
    assert np.linalg.norm(first - truth) / np.linalg.norm(truth) == pytest.approx(results.trials.error[0])
    assert_allclose(drawn(results, {"show": "signal"}).axes[0].lines[0].get_ydata(), first[first != 0])


def test_a_run_that_diverges_does_not_set_the_greys_of_the_other_pictures(tmp_path):
    methods = [{"label": "sound"}, {"label": "wild", "stepsize": {"kind": "constant", "t": 1e3}}]
    problem = {"kind": "linear", "m": 60, "n": 16, "noise": 1}
    study = {"name": "s", "trials": 1, "problem": problem, "methods": methods, "stop": {"max_iterations": 500}}
    results = sbbp_cli.run(study, out=tmp_path, plot=False, jobs=1)
    assert list(results.trials.status) == ["max_iterations", "diverged"]
    sound = drawn(results, {"show": "image"}).axes[0].images[0]
    assert_allclose(sound.get_clim(), [sound.get_array().min(), sound.get_array().max()])


def test_a_swept_value_is_renamed_as_it_is_written_or_as_it_is_shown(tmp_path):
    sweep = {"stepsize.gamma_b": [0.5, 1e7, 2.5e8]}
    study = STUDY | {"trials": 1, "sweep": sweep, "metrics": ["error"], "methods": [{"stepsize": "decmsps"}]}
    results = sbbp_cli.run(study, out=tmp_path, plot=False, jobs=1)
    legend = " ".join(texts(drawn(results, "error", labels={"1e+07": "loose", "250000000": "looser"}).legends[0]))
    assert re.findall(r"loose\w*", legend) == ["loose", "looser"]


@pytest.mark.parametrize("width", [3.3, 7])
def test_long_labels_wrap_inside_the_given_width(results, width):
    labels = {
        "exact": "a method with a very long name " * 4,
        "error": "the relative error of the iterate " * 2,
        "m=60": "x" * 150,
    }
    figure = drawn(
        results, "error", {"y": "psnr", "x": "epochs"}, width=width, font_size=8, labels=labels, title="long " * 60
    )
    FigureCanvasAgg(figure).draw()
    box = figure.get_tightbbox()
    assert (
        figure.get_figwidth() == width
        and box.x0 >= 0
        and box.x1 <= width
        and box.y0 >= 0
        and box.y1 <= figure.get_figheight()
    )


def test_math_is_typeset_only_when_asked_for(results):
    def label(**style):
        return drawn(results, "error", labels={"LSQR": r"$\gamma_b$"}, **style).legends[0].get_texts()[-1]

    assert [(text.get_text(), text.get_parse_math()) for text in (label(), label(math=True))] == [
        (r"$\gamma_b$", False),
        (r"$\gamma_b$", True),
    ]
    with pytest.raises(sbbp_cli.InputError, match="cannot typeset"):
        drawn(results, "error", math=True, title=r"$\input{x}$")


def test_looks_and_a_style_file(results, tmp_path):
    (tmp_path / "a.mplstyle").write_text("text.usetex: True\nlines.linewidth: 3\nfont.size: 7\n")
    with pytest.warns(sbbp_cli.InputWarning, match="no outside program"):
        figure = drawn(
            results,
            "error",
            colours={"block": "red"},
            line_styles=["dotted"],
            title=False,
            file=tmp_path / "a.mplstyle",
        )
    line = figure.axes[0].lines[3]
    assert (line.get_color(), line.get_linestyle(), line.get_linewidth()) == ("red", ":", 3)
    assert {text.get_usetex() for text in figure.findobj(Text)} == {False} and "s" not in texts(figure)
    assert figure.axes[0].xaxis.label.get_fontsize() == 7


def test_what_cannot_be_seen_is_said(results, tmp_path):
    assert "LSQR: not recorded" in texts(drawn(results, "stepsize"))
    axes = drawn(results, {"y": "error", "x_max": 50}).axes[0]
    slowest = results.summary.query("case == 'm=60'").iterations.max()
    assert f"ends at {float(f'{slowest:.2g}'):g} →" in texts(axes)
    solved = {
        "name": "z",
        "trials": 1,
        "problem": {"kind": "sets", "n": 1, "sets": [{"kind": "box", "lower": [-1], "upper": [1]}]},
    }
    with pytest.warns(sbbp_cli.InputWarning, match="start already meets"):
        assert "SBBP: zero throughout" in texts(sbbp_cli.run(solved, out=tmp_path, plot=False).figure())


def test_plot_takes_settings_and_a_target(sbbp, results):
    shutil.copytree(results.folder, sbbp.folder / "s")
    jupyter = {"MPLBACKEND": "module://matplotlib_inline.backend_inline_not_here", "PYTHONPROFILEIMPORTTIME": "1"}
    settings = [
        "--set",
        "plot.panels=[error, {show: image}]",
        "--set",
        "plot.style.width=5.2",
        "--rename",
        "exact, tau=2=ours",
    ]
    assert "llvmlite" not in sbbp("plot", "s", *settings, "--out", "paper/mine.svg", env=jupyter).stderr
    svg = (sbbp.folder / "paper/mine.svg").read_text()
    assert 'width="374.4pt"' in svg and "<!-- ours -->" in svg and not list((sbbp.folder / "s").glob("s.*"))
    sbbp.write("paper/s.pdf", "the user's")
    assert "paper/s.pdf: was not written by sbbp" in sbbp.refusal(
        "plot", "s", "--set", "plot.panels=[error]", "--out", "paper"
    )


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("plot.style", {"widht": 3}, "did you mean 'width'"),
        ("plot.style.colors", ["reddish"], "no color 'reddish'"),
        ("plot.style.labels.exat", "a", "names nothing"),
        ("plot.panels", [{"y": "iterations", "x": "tao"}], "did you mean 'tau'"),
        ("plot.panels", [{"y": "iterations"}], "should be a parameter"),
        ("plot.style.file", "none.mplstyle", "cannot be read"),
        ("trials", 3, "would need a new run"),
    ],
)
def test_a_mistake_in_an_override_names_it(results, key, value, words):
    with pytest.raises(sbbp_cli.InputError, match=rf"{re.escape(f'overrides[{key!r}]')}: .*{words}"):
        results.figure({key: value})


def test_results_display_as_their_summary(results):
    assert "exact, tau=20" in repr(results) and "<td>6/6</td>" in results._repr_html_()
    assert drawn(results, "error")._repr_png_().startswith(b"\x89PNG")


def test_greek_and_other_letters_in_latex():
    assert latex("τ* x̂₁") == r"{\ensuremath{\tau}}{*} \^{x}{\ensuremath{_1}}"
    assert latex("é 中 ℝ") == r"{\'e} {[}U+4E2D] {[}U+211D]"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_any_label_compiles(tmp_path):
    characters = [
        chr(code) for code in (*range(32, 0x530), *range(0x2000, 0x2300), 0x4E2D, 0x1F600) if chr(code).isprintable()
    ]
    body = "\n\n".join(map(latex, characters))
    (tmp_path / "a.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-600:]


def test_a_transparent_style_gives_what_savefig_writes(results, tmp_path):
    (tmp_path / "f.mplstyle").write_text("figure.facecolor: none\naxes.facecolor: none")
    figure = drawn(results, "error", file=str(tmp_path / "f.mplstyle"))
    figure.savefig(tmp_path / "a.png")
    assert np.array_equal(Image.open(io.BytesIO(encoded(figure, "png"))), Image.open(tmp_path / "a.png"))


def test_no_two_lines_share_a_colour():
    lines = {f"m{i}": Line(f"m{i}", "", f"m{i}", 0) for i in range(30)}
    assert len({style["color"] for style in line_styles(lines, Style()).values()}) == 30


@pytest.mark.parametrize("limits", [(1.1, 4.6), (2e-3, 0.3), (0.011, 0.9), (1e-15, 2), (3e4, 3.1e4)])
def test_a_log_axis_has_at_least_three_ticks(limits):
    axes = Figure().subplots()
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
    finish_axes(axes, "", "")
    assert all(
        sum(limits[0] <= tick <= limits[1] for tick in ticks) >= 3 for ticks in (axes.get_xticks(), axes.get_yticks())
    )
