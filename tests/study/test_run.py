"""`sbbp run`, `plot` and `list`, through the real command."""

import io
import json
import os
import pty
import re
import shutil
import sys
from contextlib import suppress

import jsonschema
import numpy as np
import pandas as pd
import pytest
import yaml

import sbbp_cli
from command import ROOT, SLOW, SMALL, numbers
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.store.format.csv_files import read_csv, to_csv
from sbbp_cli.study.planning.expansion import make_plan


def test_the_numbers_do_not_depend_on_jobs(sbbp):
    sbbp.write("a.yaml", SMALL)
    for jobs in (1, 2, 5):  # five are processes, fewer are threads
        sbbp.run("a.yaml", "--jobs", jobs, "--out", jobs)
    assert numbers(sbbp.folder / "1/a") == numbers(sbbp.folder / "2/a") == numbers(sbbp.folder / "5/a")
    assert json.loads((sbbp.folder / "5/a/run.json").read_text())["jobs"] == 5


def test_a_trial_depends_on_its_seed_case_and_number_alone(sbbp):
    sbbp.write("all.yaml", SMALL + "cases: [{label: a, m: 50}, {label: b, m: 70}]")
    sbbp.write("one.yaml", SMALL.replace("  - {label: exact, stepsize: exact}\n", "") + "cases: [{label: b, m: 70}]")
    sbbp.write("seed.yaml", (sbbp.folder / "one.yaml").read_text() + "\nseed: 1")
    sbbp.run("all.yaml", "one.yaml", "seed.yaml")
    every, one, other = (sbbp_cli.load(sbbp.folder / "results" / name).trials for name in ("all", "one", "seed"))
    assert list(every.query("case == 'b' and method == 'block'").error) == list(one.error)
    assert one.error.nunique() == 6 and not set(one.error) & set(other.error)


def test_the_result_folder(sbbp):
    sbbp.write("a.yaml", SMALL + "sweep: {tau: [2, full]}")
    done = sbbp("run", "a.yaml", "--trials", 5, "--seed", 3, "--set", "problem.m=70")
    assert "block, tau=full" in done.stdout and "20 runs to do" in done.stderr and "\x1b" not in done.stderr
    folder = sbbp.folder / "results/a"
    trials, curves, summary = (pd.read_csv(folder / f"{name}.csv") for name in ("trials", "curves", "summary"))
    assert list(trials)[:8] == ["case", "method", "trial", "status", "iterations", "seconds", "error", "residual"]
    assert list(curves)[:7] == ["case", "method", "iteration", "metric", "median", "q25", "q75"]
    assert list(summary)[:6] == ["case", "method", "trials", "converged", "iterations", "seconds"]
    assert set(trials.tau) == {"2", "full"} and set(trials.case) == {"70x12"}
    by_method = trials.groupby("method", sort=False)
    assert list(summary.iterations) == list(by_method.iterations.median())
    last = curves[curves.metric == "error"].groupby("method", sort=False).last()
    np.testing.assert_allclose(last.q75, by_method.error.quantile(0.75))  # stopped trials keep their last value
    assert (folder / "a.png").read_bytes()[1:4] == b"PNG" and (folder / "a.pdf").read_bytes()[:4] == b"%PDF"
    assert json.loads((folder / "run.json").read_text())["format_version"] == 2
    sbbp.run(folder / "config.yaml", "--out", "again")
    assert numbers(sbbp.folder / "again/a") == numbers(folder)


def test_diverged_trials_count_as_worst(sbbp):
    sbbp.write("a.yaml", SMALL + "  - {label: wild, stepsize: {kind: constant, t: 1e6}}\n")
    assert "6 diverged" in sbbp("run", "a.yaml", "--set", "problem.equalities=1").stdout
    results = sbbp_cli.load(sbbp.folder / "results/a")
    assert set(results.trials.query("method == 'wild'").status) == {"diverged"}
    assert results.curves.query("method == 'wild'")["median"].iloc[-1] == np.inf
    assert not results.curves["median"].isna().any() and np.isnan(results.summary.iterations.iloc[-1])


def test_plot_redraws_from_the_csv_alone_and_loads_no_solver(sbbp):
    sbbp.run("fig3", "table2", "--trials", 2, "--out", ".")
    shutil.copytree(sbbp.folder / "fig3", sbbp.folder / "bare", ignore=shutil.ignore_patterns("*.yaml", "*.json"))
    imports = sbbp("plot", "table2", "fig3", "bare", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "matplotlib" in imports and "llvmlite" not in imports
    assert all((sbbp.folder / "table2" / name).exists() for name in ("table2.md", "table2.tex"))
    assert (sbbp.folder / "fig3/fig3.pdf").exists() and (sbbp.folder / "bare/bare.png").exists()
    assert "nowhere: is no folder" in sbbp.refusal("plot", "nowhere")


def test_a_table_has_dashes_and_its_best_in_bold(sbbp):
    sbbp.write("t.yaml", SMALL + "  - {label: short, stepsize: {kind: constant, t: 1e-9}}\ntable: {}")
    sbbp("run", "t.yaml")
    best = int(sbbp_cli.load(sbbp.folder / "results/t").summary.iterations.min() + 0.5)
    markdown, latex = ((sbbp.folder / "results/t" / name).read_text() for name in ("t.md", "t.tex"))
    assert f"| exact | IT | **{best}** |" in markdown and "| short | IT | – |" in markdown
    assert rf"exact & IT & \textbf{{{best}}}" in latex and "short & IT & --" in latex


def test_labels_stay_text(sbbp):
    labels = ["$a_b^$", "<script>&amp;", "=1+1", "NA", "1e3", "'quoted", "_hidden", "größe τ", r"50% \ |x|", "../up"]
    config = {"trials": 6, "problem": {"kind": "linear", "m": 30, "n": 5}, "cases": [{"label": "NA"}], "title": "<b>$"}
    config["methods"] = [{"label": label, "tau": tau} for tau, label in enumerate(labels, start=1)]
    config["claims"] = [{"says": "=<i>", "kind": "below", "measure": "error", "bound": 1, "methods": labels[1]}]
    sbbp.write("figure.yaml", yaml.safe_dump(config))
    sbbp.write("table.yaml", yaml.safe_dump(config | {"table": {}}))
    sbbp("run", "figure.yaml", "table.yaml", "--out", "résultats")
    sbbp("report", "résultats")
    out = sbbp.folder / "résultats"
    results = sbbp_cli.load(out / "figure")
    assert list(results.summary.method) == labels and set(results.curves.case) == {"NA"}
    assert not re.search(r"(^|,)=", (out / "figure/trials.csv").read_text() + (out / "claims.csv").read_text(), re.M)
    html, latex = (out / "report.html").read_text(), (out / "table/table.tex").read_text()
    assert "&lt;script&gt;&amp;amp;" in html and not re.search(
        "<script|<b>|<i>", html + (out / "REPORT.md").read_text()
    )
    assert r"{\$}a{\_}b{\textasciicircum}{\$}" in latex and r"50{\%} {\textbackslash}" in latex

    from sbbp_cli.base.settings.presentation import Presentation
    from sbbp_cli.report.figures.figure import build_figure

    entries = build_figure(Exhibit(results), Presentation()).legends[0].get_texts()
    assert [(entry.get_text(), entry.get_parse_math()) for entry in entries] == [(label, False) for label in labels]


def test_floats_survive_the_csv(tmp_path):
    values = np.append(np.random.default_rng(0).integers(0, 2**62, 5000).view(float), [np.inf, 5e-324])
    (tmp_path / "a.csv").write_text(to_csv(pd.DataFrame({"error": values})))
    assert (read_csv(tmp_path / "a.csv", ()).error.to_numpy() == values).all()


def test_a_terminal_gets_a_bar_with_the_time_left(sbbp):
    screen, terminal = pty.openpty()
    process = sbbp.start("run", sbbp.write("a.yaml", SLOW), "--no-plot", stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    shown = io.BytesIO()
    with suppress(OSError):
        while shown.write(os.read(screen, 65536)):
            pass
    assert process.wait() == 0 and re.search(rb"a: \d+/40 runs.*%.*\d:\d\d:\d\d.*\d:\d\d:\d\d", shown.getvalue())


def test_list_names_every_kind_and_config(sbbp):
    from sbbp_cli.base.registry import PARTS

    shown = sbbp("list", "--all").stdout
    assert not re.search("theorem_1|_example|psnr_avg", sbbp("list").stdout)
    assert all(
        part.summary for parts in PARTS.values() for part in parts.values() if "sbbp_cli" in part.source.__module__
    )
    kinds = [kind for parts in PARTS.values() for kind, part in parts.items() if "sbbp_cli" in part.source.__module__]
    assert all(re.search(rf"^{kind} ", shown, re.M) for kind in kinds)
    assert re.search(r"fig1 .*Figure 3", shown) and "gamma_b=100" in shown


def test_help_loads_no_numerical_library(sbbp):
    done = sbbp("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "solve" in done.stdout and "typer" in done.stderr and not re.search("numpy|numba|pandas", done.stderr)


def test_the_schema_is_current_and_accepts_the_bundled_configs(sbbp):
    from sbbp_cli.base.settings.documents import read_document

    shipped = (ROOT / "docs/config.schema.json").read_text()
    assert sbbp("schema").stdout == shipped, "run: sbbp schema > docs/config.schema.json"
    validator = jsonschema.Draft202012Validator(json.loads(shipped))
    for path in (ROOT / "configs").glob("*.yaml"):
        document = json.loads(re.sub(r'": "(true|false)"', r'": \1', json.dumps(read_document(path))))
        validator.validate(document)
    assert not validator.is_valid(yaml.safe_load(SMALL + "stepsize: {kind: decmsps, gama: 1}"))


@pytest.mark.parametrize("path", sorted((ROOT / "configs/field").glob("*_*.yaml")), ids=lambda path: path.stem)
def test_every_study_of_the_field_runs(sbbp, path):
    """Each method takes a few steps on the first case; of a study behind `sbbp compare`, on its quick form."""
    quick = path.parent / "quick" / path.name
    plan = make_plan(quick if quick.exists() else path)
    stop = {"max_iterations": 3}
    methods = [
        {"label": each.label, **each.method.model_dump(exclude_none=True), "stop": stop}
        for each in plan.cases[0].series
    ]
    config = {
        "name": "a",
        "trials": 1,
        "problem": plan.cases[0].instances.choice.dump(),
        "methods": methods,
        "allow_unsound": True,
    }
    results = sbbp_cli.run(config, out=sbbp.folder, plot=False, jobs=1, progress=False)
    assert len(results.trials) == len(methods) and results.trials.residual.lt(float("inf")).all()


def test_every_bundled_config_runs_without_a_warning(sbbp):
    names = [path.stem for path in (ROOT / "configs").glob("*.yaml")]
    done = sbbp.run(*names, "--trials", 1)
    assert "warning" not in done.stderr.lower() and done.stderr.count(" runs to do") == len(names)


@pytest.mark.skipif(sys.platform != "linux", reason="ru_maxrss is in KiB on Linux")
def test_memory_does_not_grow_with_the_budget(sbbp):
    def peak(budget):
        arguments = ("--trials", 1, "--set", f"stop.max_iterations={budget}", "--set", "tau=1", "--no-plot")
        return os.wait4(sbbp.start("run", sbbp.write("a.yaml", SLOW), *arguments).pid, 0)[2].ru_maxrss

    peak(1)  # may compile
    assert peak(10_000_000) < peak(1000) + 20_000
    assert sbbp_cli.load(sbbp.folder / "results/a").trials.iterations[0] == 1000


def test_a_median_curve_ends_where_the_median_trial_did(sbbp):
    from sbbp_cli.report.figures.figure import build_figure
    from sbbp_cli.store.folder import presentation_of

    sbbp.run(sbbp.write("a.yaml", SMALL + "plot: {panels: [error, {y: error, x: rows}]}"), "--trials", 20)
    results = sbbp_cli.load(sbbp.folder / "results/a")
    for axes, axis in zip(
        build_figure(Exhibit(results), presentation_of(results)).axes, ("iterations", "rows"), strict=True
    ):
        assert [line.get_xdata()[-1] for line in axes.lines] == list(results.summary[axis])
        assert all(line.get_ydata()[-1] <= 1e-10 < line.get_ydata()[-3] for line in axes.lines)


def test_a_table_of_final_metrics(sbbp):
    done = sbbp("run", sbbp.write("t.yaml", SMALL + "metrics: psnr\ntable: {}"), "--set", "stop.max_iterations=5")
    assert "only dashes" in done.stderr and "psnr" in done.stdout
    sbbp("plot", "results/t", "--set", "table.show=[psnr, error]")
    summary, text = sbbp_cli.load(sbbp.folder / "results/t").summary, (sbbp.folder / "results/t/t.md").read_text()
    assert (
        f"| psnr | **{summary.psnr.max():.3g}** |" in text and f"|  | error | **{summary.error.min():.3g}** |" in text
    )
    assert "did you mean 'psnr'" in sbbp.refusal("plot", "results/t", "--set", "table.show=pnsr")


def test_studies_can_share_their_instances_across_a_parameter(sbbp):
    def matrices(keys):
        config = "trials: 1\nproblem: {kind: split, rows: 20, n: 5}\nsweep: {problem.sigma: [0.02, 0.1]}\n"
        config += "stop: {max_iterations: 1}\n"
        path = sbbp.folder / sbbp.write("a.yaml", config + keys)
        results = sbbp_cli.run(path, out=sbbp.folder, plot=False)
        assert results.run["reused"] == 0
        return [results.instance(case).matrix for case in (0, 1)]

    assert (np.not_equal(*matrices(""))).all() and np.array_equal(*matrices("pair_across: sigma"))
    assert "line 5: pair_across: the problem has no 'sigm'" in sbbp.refusal(
        "run", sbbp.write("a.yaml", (sbbp.folder / "a.yaml").read_text().rstrip("a"))
    )


def test_a_config_takes_further_keys_from_the_files_that_it_includes(sbbp):
    sbbp.write("in/more.yaml", "trials: 99\ntitle: Included\nseed: -1")
    config = sbbp.write("in/a.yaml", SMALL + "include: [more.yaml, paper/report.yaml]")
    assert "a.yaml, line 3 of more.yaml: seed: " in sbbp.refusal("run", config)
    sbbp.run(config, "--seed", 1)
    stored = yaml.safe_load((sbbp.folder / "results/a/config.yaml").read_text())
    assert (stored["trials"], stored["title"]) == (6, "Included") and stored["include"] == "paper/report.yaml"
    assert "report" not in stored
    assert "line 8: include: none.yaml is no file" in sbbp.refusal(
        "run", sbbp.write("a.yaml", SMALL + "include: none.yaml")
    )


def test_several_studies_print_a_line_each_and_their_tables(sbbp):
    table = "table: {published: [{method: exact, iterations: [77]}]}"
    done = sbbp("run", *(sbbp.write(f"{name}.yaml", SMALL + table * (name == "c")) for name in "abc"))
    assert re.findall(r"^\d\d:\d\d:\d\d (.* to do.*)", done.stderr, re.M) == [
        "a: 12 runs to do, 0 reused",
        "b: 0 runs to do, 12 reused",
        "c: 0 runs to do, 12 reused",
    ]
    assert "medians" not in done.stdout and re.search(r"^exact +IT +\d+ \(77\)$", done.stdout, re.M)
    assert all((sbbp.folder / "results" / name).exists() for name in ("a/a.png", "b/b.png", "c/c.tex"))


BLAS_THREADS = """
import threadpoolctl
import sbbp_cli

@sbbp_cli.register("metric", "threads")
def threads(problem, x):
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas")
"""

COUNTS_THREADS = """
trials: 2
plugins: own.py
problem: {kind: linear, m: 60, n: 12}
metrics: threads
stop: {max_iterations: 2}
"""


def test_a_trial_has_one_blas_thread_whatever_the_environment_allows(sbbp):
    sbbp.write("own.py", BLAS_THREADS)
    sbbp.run(sbbp.write("a.yaml", COUNTS_THREADS), "--jobs", 2, env={"OPENBLAS_NUM_THREADS": "2"})
    assert list(sbbp_cli.load(sbbp.folder / "results/a").trials.threads) == [1, 1]
