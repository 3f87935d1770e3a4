"""The figures and tables of a follow-up paper: sweeps beside baselines, several studies, and honest marks."""

import shutil
import subprocess
from pathlib import Path

import pytest

import sbbp_cli
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.figures.figure import build_figure
from sbbp_cli.report.figures.styled import encoded
from sbbp_cli.report.table import render_table
from sbbp_cli.study.planning.expansion import make_plan

PROBLEM = {"kind": "linear", "m": 60, "n": 12, "sparsity": 3, "equalities": 1}
STUDY = {"name": "study", "trials": 6, "problem": PROBLEM, "stop": {"error": 1e-6}}
DECMSPS = {"label": "DecmSPS", "stepsize": "decmsps"}
EXACT = {"label": "exact", "stepsize": "exact"}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(overrides=None, **keys):
    return sbbp_cli.run(STUDY | keys, plot=False, jobs=1, overrides=overrides)


def table(*studies, suffix="md", plot=None, **keys):
    presentation = validate(Presentation, {"table": keys, "plot": plot or {}})
    return render_table(Exhibit(*studies), presentation)[suffix].decode()


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize(
    ("keys", "labels"),
    [
        ({"methods": [DECMSPS, EXACT], "sweep": {"stepsize.c": [0.5, 1]}}, "DecmSPS, c=0.5|DecmSPS, c=1|exact"),
        ({"methods": [DECMSPS, {"label": "usual"}], "sweep": {"stepsize.c": 1}}, "DecmSPS, c=1|usual"),
        ({"methods": [DECMSPS | {"sweep": {"tau": [2, 3]}}, EXACT]}, "DecmSPS, tau=2|DecmSPS, tau=3|exact"),
        ({"methods": [DECMSPS | {"sweep": {"tau": 2}}, EXACT], "sweep": {"tau": 9}}, "DecmSPS, tau=2|exact, tau=9"),
        (
            {"methods": [DECMSPS | {"sweep": {"stepsize.c": 1}}], "sweep": {"tau": [2, 3]}},
            "DecmSPS, tau=2, c=1|DecmSPS, tau=3, c=1",
        ),
        (
            {"sweep": {"stepsize": ["exact", "decmsps"], "stepsize.c": [1, 2]}},
            "stepsize=exact|stepsize=decmsps, c=1|stepsize=decmsps, c=2",
        ),
        (
            {"methods": [{"label": "K", "sweep": {"solver": ["rk", "cyclic"]}}, EXACT]},
            "K, solver=rk|K, solver=cyclic|exact",
        ),
    ],
)
def test_a_sweep_reaches_the_methods_that_have_its_key(keys, labels):
    assert [label for _, label in make_plan(STUDY | keys).series] == labels.split("|")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"methods": [DECMSPS, EXACT], "sweep": {"stepsize.gama_b": [1]}}, r"sweep\.stepsize\.gama_b.*gamma_b"),
        ({"methods": [DECMSPS, EXACT | {"sweep": {"stepsize.c": [1]}}]}, r"methods\.1\.sweep\.stepsize\.c: unknown"),
        ({"methods": [EXACT | {"sweep": {"problem.m": [9]}}]}, r"methods\.0\.sweep\.problem\.m: .*top level"),
        ({"figures": {"../a": {}}}, "figures.*letters"),
        ({"figures": {"a": {"panels": [{"y": "rows", "x": "n"}]}}}, r"figures\.a\.panels\.0\.x"),
        ({"table": {"show": "solver.relax"}}, r"table\.show.*solver\.relax"),
    ],
)
def test_what_names_nothing_is_refused(keys, words):
    with pytest.raises(sbbp_cli.InputError, match=words):
        run(**keys)


def test_studies_are_joined_by_their_problems(sbbp):
    first = run(cases=[{"label": "small"}, {"label": "tall", "m": 90}], methods=[EXACT, DECMSPS])
    second = run(name="rival", trials=7, seed=1, sweep={"problem.m": [90, 120]}, methods=[EXACT, {"solver": "rk"}])
    head, _, *lines = table(first, second, show=["iterations"]).splitlines()[2:8]
    assert head == "| Method |  | small | tall | m=120 |"
    rows = [[cell.strip(" *") for cell in line.split("|")[1:-1]] for line in lines]
    assert [row[0] for row in rows] == ["exact (study)", "DecmSPS", "exact (rival)", "solver=rk"]
    assert rows[3][2:] == ["", *(f"{median:.0f}" for median in second.summary.iterations[1::2])]
    notes = table(first, second)
    assert all(words in notes for words in ("different instances", "timed apart", "§", "Medians of 6 to 7 trials"))
    plot = {"panels": [{"y": "iterations", "x": "m"}], "methods": "exact", "style": {"colors": {"exact": "red"}}}
    (axes,) = build_figure(Exhibit(first, second), validate(Presentation, {"plot": plot})).axes
    assert [list(line.get_xdata()) for line in axes.lines] == [[60, 90], [90, 120], [90, 120]]
    assert axes.lines[0].get_color() == "red"
    run(name="other", problem=PROBLEM | {"n": 13})
    assert "no case with the same problem" in sbbp.refusal("plot", "results/study", "results/other", "--out", "a.pdf")


def test_cases_that_differ_in_more_than_the_axis_get_panels_of_their_own():
    results = run(trials=1, cases=[{"m": ratio * n, "n": n} for ratio in (3, 5) for n in (8, 16)])
    figure = results.figure({"plot.panels": [{"y": "iterations", "x": "n"}]})
    assert [part.get_suptitle() for part in figure.subfigs] == ["(a) $m$/$n$ = 3", "(b) $m$/$n$ = 5"]


def test_a_table_shows_a_methods_keys():
    with pytest.warns(sbbp_cli.InputWarning, match="edge"):
        methods = [EXACT | {"tune": {"tau": [1, 30]}}, DECMSPS | {"tau": "optimal"}, {"label": "RK", "solver": "rk"}]
        results = run(methods=methods, tuning={"trials": 1, "measure": "iterations"}, table={"show": ["tau", "c"]})
    shown = table(results, show=["tau", "stepsize.c", "stepsize", "iterations"], transpose=True)
    assert "| 60×12 | 30 | exact | " in shown and " | optimal | 0.2 | decmsps | " in shown and "RK τ" not in shown


def test_an_entry_with_diverged_trials_is_marked_counted_and_not_bold():
    wild = {"label": "wild", "tau": 20, "stepsize": {"kind": "decmsps", "c": 0.1}}
    problem = PROBLEM | {"m": 400, "n": 100, "sparsity": 10}
    hopeless = {"label": "hopeless", "stepsize": {"kind": "constant", "t": 1000}}
    results = run(trials=100, problem=problem, methods=[EXACT | {"tau": 5}, wild, hopeless])
    shown = table(results, show=["iterations"], caption="Mine.")
    assert "| wild | IT | 48† |" in shown and "7 of 100 runs of wild on 400×100 diverged" in shown
    assert "A dash means that too many runs diverged." in shown and "budget" not in shown
    assert "7 of 100 runs" in table(results, suffix="tex", caption="Mine.")


def test_a_dash_is_explained_by_its_true_cause():
    assert "one trial has no standard deviation." in table(run(trials=1), spread="std")
    assert "had no goal to reach." in table(run(stop={"max_iterations": 9}), show=["iterations", "error"])
    assert "within their budget." in table(run(stop={"max_iterations": 2, "error": 1e-9}), show=["iterations", "error"])


def test_nothing_is_bold_among_methods_that_were_not_measured_alike():
    results = run(methods=[EXACT | {"stop": {"error": 0.1}}, DECMSPS])
    assert "**" not in table(results, show=["iterations"]) and "different rules" in table(results)


def test_zero_beside_decades_is_on_a_logarithmic_axis_and_close_values_are_told_apart():
    results = run(
        trials=1,
        stop={"max_iterations": 9},
        solver="cyclic",
        allow_unsound=True,
        sweep={"problem.noise": [0, 0.001, 0.01, 0.1], "solver.relax": [1.999999, 1.9999999, 1]},
    )
    figure = results.figure({"plot.panels": [{"y": "error", "x": "noise"}]})
    (axes,) = figure.axes
    assert axes.get_xscale() == "symlog" and list(axes.get_xticks()) == [0, 0.001, 0.01, 0.1]
    assert legend(figure) == ["relax = 1.999999", "relax = 1.9999999", "relax = 1"]


def test_only_a_changed_bundled_study_is_stamped():
    results = run({"tau": 3}, title="Mine")
    assert "tau=3" in (results.folder / "config.yaml").read_text()
    texts = [text.get_text() for text in results.figure().texts]
    assert "Mine" in texts and "hanged" not in "".join(texts)


def test_a_method_keeps_its_look_when_others_are_added_after_it():
    swept = DECMSPS | {"sweep": {"tau": [2, 3]}}
    later = [{"label": label, "tau": 2} for label in ("a", "b", "c", "SBBP exact", "d", "e", "f", "g")]
    looks = []
    for methods in ([swept], [swept, EXACT], [swept, EXACT, *later, EXACT | {"label": "z", "sweep": {"tau": 4}}]):
        lines = run(trials=1, methods=methods).figure({"plot.panels": ["error"]}).legends[0].get_lines()
        looks.append([(line.get_color(), line.get_marker()) for line in lines])
    assert looks[2][:3] == looks[1] and looks[1][:2] == looks[0] and len(set(looks[2])) == 12


def test_further_figures_inherit_the_style_and_go_with_their_results(capfd):
    style = {"width": 3.3, "formats": ["png", "eps"], "colors": {"exact": "red"}, "dpi": 50}
    figures = {"By-Rows": {"panels": [{"y": "error", "x": "rows"}], "methods": "DecmSPS", "style": {"formats": "png"}}}
    config = STUDY | {"methods": [EXACT, DECMSPS], "plot": {"panels": ["error"], "style": style}}
    results = sbbp_cli.run(config | {"figures": figures}, jobs=1)
    assert sorted(path.name for path in results.folder.glob("study.*")) == [
        "study.By-Rows.png",
        "study.eps",
        "study.png",
    ]
    assert (results.folder / "study.eps").read_bytes().startswith(b"%!PS") and capfd.readouterr().err == ""
    further = results.figure(name="By-Rows")
    assert (further.get_figwidth(), legend(further), further.axes[0].get_xlabel()) == (3.3, ["DecmSPS"], "rows read")
    with pytest.raises(sbbp_cli.InputError, match="has no 'rows'"):
        results.figure(name="rows")
    sbbp_cli.run(config, jobs=1, plot=False)
    assert not list(results.folder.glob("*Rows*"))


def test_the_legend_stands_where_it_is_told():
    results = run(trials=1, methods=[EXACT, DECMSPS])
    for place in ("top", "right", "inside", "none"):
        figure = results.figure({"plot": {"panels": ["error"], "style": {"legend": place, "width": 3.3}}})
        encoded(figure, "png")
        panel = figure.axes[0].get_window_extent()
        boxes = [each.get_window_extent() for each in (*figure.legends, figure.axes[0].get_legend()) if each]
        found = [
            {"top": box.y0 >= panel.y1, "right": box.x0 >= panel.x1, "inside": box.overlaps(panel)} for box in boxes
        ]
        assert [key for each in found for key in each if each[key]] == [place] * (place != "none")
        assert figure.get_figwidth() == pytest.approx(3.3)


def test_formulas_keep_a_table_whole_and_compile_with_booktabs_alone():
    labels = [r"$\|r_i\|$", "τ̂ and x̄", r"$\lVert x\rVert \in \mathbb{R}, \text{if } |x| \leqslant 1$", r"$\varnothing$"]
    results = run(trials=1, methods=[{"label": label, "tau": 1 + place} for place, label in enumerate(labels)])
    plot = {"style": {"math": True}}
    rows = [line for line in table(results, plot=plot).splitlines() if line.startswith("|")]
    assert {line.count("|") for line in rows} == {4} and r"$\Vert r_i\Vert{}$" in rows[2]
    Path("t.tex").write_text(table(results, suffix="tex", plot=plot))
    assert r"\providecommand{\mathbb}{\mathbf}" in Path("t.tex").read_text()
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    for packages in ("booktabs", "booktabs,amsmath,amssymb"):
        document = rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}\input{{t}}\end{{document}}"
        done = subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", document], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


def test_a_dry_run_counts_only_the_methods_that_use_a_changed_plug_in(sbbp):
    plug_in = """
import sbbp_cli

@sbbp_cli.register("stepsize", "own")
class Own:
    def __init__(self, t: float = 1):
        self.t = t

    def next(self, step):
        return self.t * {}
"""
    tuned = [EXACT | {"tune": {"tau": [1, 5]}}, {"label": "own", "stepsize": "own", "tune": {"stepsize.t": [1, 2]}}]
    sbbp.write("a.yaml", repr(STUDY | {"plugins": "own.py", "methods": tuned, "tuning": {"trials": 1}}))
    sbbp.write("own.py", plug_in.format(1))
    sbbp.run("a.yaml")
    sbbp.write("own.py", plug_in.format(2))
    assert "6 runs to do, 6 already done, and first 2 runs for tuning" in sbbp.run("a.yaml", "--dry-run").stdout


def test_a_table_renames_a_swept_method_refuses_edited_settings_and_bolds_no_tolerance():
    results = run(methods=[DECMSPS | {"sweep": {"stepsize.c": [0.5, 1]}}, EXACT])
    text = table(results, show=["stepsize.c", "error"], plot={"style": {"labels": {"decmsps": "Ours", "c": "scale"}}})
    assert "| Ours, scale=0.5 |" in text and "**" not in text
    settings = results.folder / "settings.yaml"
    settings.write_text(settings.read_text().replace("c: 0.5", "c: 0.9"))
    with pytest.raises(sbbp_cli.InputError, match="yaml: has other values than those that ran"):
        table(results, show=["gamma_b"])


def test_a_baseline_keeps_its_colour_whether_a_sweep_is_one_line_or_several():
    swept = {"label": "GMK", "stepsize": "decmsps", "sweep": {"stepsize.c": [0.5, 1]}}
    results = run(methods=[swept, {"label": "RK", "solver": "rk"}])  # these two names ask for the same colour
    figures = [results.figure({"plot": {"panels": [panel]}}) for panel in ("error", {"y": "iterations", "x": "c"})]
    assert len({figure.legends[0].legend_handles[-1].get_color() for figure in figures}) == 1
