"""A study is changed, moved, edited by hand and run again. Nothing may then be stale or lost."""

import json
import random
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import sbbp_cli
from command import ROOT, SMALL, numbers
from sbbp_cli.base.hashes import code_hash
from sbbp_cli.base.kernels import cache
from sbbp_cli.store.format.columns import RESERVED, TABLES
from sbbp_cli.store.jobs.checkpoints import Checkpoints

PLAIN = yaml.safe_load(SMALL) | {"name": "study"}
GENERATOR = """
import functools, os, pathlib
import numpy as np
import sbbp_cli

{head}

@sbbp_cli.register("problem", "measured")
def measured(rng):
    A = {matrix}
    x = rng.standard_normal(A.shape[1])
    return sbbp_cli.Problem(A, A @ x, A @ x, solution=x, consistent=True)
"""
MEASURED = {"name": "study", "plugins": "own.py", "trials": 8, "problem": "measured", "tau": 2}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(config, **options):
    return sbbp_cli.run(config, **{"plot": False, "jobs": 1} | options)


def matrix(spread):
    return np.random.default_rng(0).standard_normal((200, 20)) * np.geomspace(1, spread, 20)


def save(spread):
    np.save("A.npy", matrix(spread))


def save_for_a_library_in_c(spread):
    with pytest.importorskip("h5py").File("A.h5", "w") as file:
        file["A"] = matrix(spread)


@pytest.mark.parametrize(
    ("head", "reading", "make", "named"),
    [
        ("", 'np.load("A.npy")', save, "A.npy"),
        ('DATA = np.ma.masked_invalid(np.load("A.npy"))', "DATA.filled(0)", save, "A.npy"),
        ("load = functools.cache(np.load)", 'load(pathlib.Path(__file__).with_name("A.npy"))', save, "A.npy"),
        ("import h5py", 'h5py.File("A.h5")["A"][:]', save_for_a_library_in_c, "what own.py computes"),
    ],
    ids=["in its function", "masked", "remembered", "opened in C"],
)
def test_changed_data_of_a_plug_in_is_run_again(capfd, head, reading, make, named):
    Path("own.py").write_text(GENERATOR.format(head=head, matrix=reading))
    for spread, median, reused in [(1, 958.5, 0), (1, 958.5, 8), (8, 4340.5, 0), (1, 958.5, 8)]:
        make(spread)
        results = run(MEASURED, progress=True)
        assert (results.summary.iterations[0], results.run["reused"]) == (pytest.approx(median, rel=0.01), reused)
    assert capfd.readouterr().err.count(f"where {named} changed") == 1


def test_a_file_that_only_a_later_trial_opens_counts_too(sbbp):
    Path("own.py").write_text(GENERATOR.format(head="", matrix='np.load(f"{rng.integers(2)}.npy")'))
    Path("study.yaml").write_text(yaml.safe_dump(MEASURED))
    for name in "01":
        np.save(name, matrix(1))
    sbbp.run("study.yaml")
    for name in "01":  # trial 0 opens only one of them
        np.save(name, matrix(2))
        assert f"where {name}.npy changed" in sbbp.run("study.yaml").stderr


def test_a_constant_from_the_environment_counts_too(sbbp, monkeypatch):
    plug_in = """
import os
from typing import NamedTuple
import sbbp_cli

LAST = int(os.environ["LAST"])

@sbbp_cli.register("stepsize", "tiring", compiled=False)
class Tiring(NamedTuple):
    def next(self, step):
        return step.project(step.gap) * (step.k < LAST)
"""
    sbbp.write("own.py", plug_in)
    sbbp.write(
        "a.yaml",
        "plugins: own.py\ntrials: 1\nproblem: {kind: linear, m: 60, n: 12}\nstepsize: tiring\nstop: {max_rows: 900}",
    )
    for last in ("20", "30"):  # the first iterations do not show it
        monkeypatch.setenv("LAST", last)
        said = sbbp.run("a.yaml").stderr
    assert "1 runs to do" in said and "where the data in own.py changed" in said


@pytest.mark.parametrize("by_a_plug_in", [False, True])
def test_a_copied_folder_never_runs_on_other_data(tmp_path, monkeypatch, by_a_plug_in):
    save(1)
    Path("own.py").write_text(GENERATOR.format(head="", matrix='np.load("A.npy")'))
    from_file = {"name": "study", "trials": 6, "problem": {"kind": "file", "path": "A.npy", "sparsity": "full"}}
    first = run(MEASURED if by_a_plug_in else from_file)
    copy = shutil.copytree(first.folder, tmp_path / "second/results/study")
    monkeypatch.chdir(tmp_path / "second")
    save(8)
    if not by_a_plug_in:
        assert run(copy / "config.yaml", out="again").summary.iterations[0] == pytest.approx(179, abs=2)
        assert (sbbp_cli.load(copy).instance().matrix == matrix(1)).all()
        (tmp_path / "A.npy").unlink()
    for attempt in (lambda: run(copy / "config.yaml", out="once more"), sbbp_cli.load(copy).instance):
        with pytest.raises(sbbp_cli.InputError, match=r"A\.npy.* the file that this study read"):
            attempt()


@pytest.mark.parametrize("history", [True, False])
def test_a_replay_that_differs_says_so(history):
    Path("own.py").write_text(GENERATOR.format(head="", matrix="np.random.randn(60, 8)"))
    unseeded = run(MEASURED | {"trials": 1, "stop": {"max_iterations": 60}})
    assert run(MEASURED | {"trials": 1, "stop": {"max_iterations": 60}}).run["reused"] == 1
    edited = run(PLAIN | {"name": "edited", "stop": {"max_iterations": 9}})
    config = edited.folder / "config.yaml"
    config.write_text(config.read_text().replace("tau: 5", "tau: 4"))
    for results in (unseeded, edited):
        with pytest.warns(sbbp_cli.InputWarning, match="differs from the stored trial: .*residual"):
            results.rerun(0, 0, 0, history=history)


def test_results_outlive_a_change_of_the_working_folder(monkeypatch, tmp_path_factory):
    opened = [run(PLAIN), sbbp_cli.load("results/study")]
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    for results in opened:
        assert results.rerun(0, 0, 0).iterations == results.trials.iterations[0]


@pytest.mark.parametrize("name", ["t.tex", "t.md"])
def test_plot_replaces_only_its_own_tables(sbbp, name):
    run(PLAIN)
    for _ in range(2):
        sbbp("plot", "results/study", "--out", name)
    for text in (Path(name).read_text().replace("exact", r"exact \cite{it}"), "My paper."):
        Path(name).write_text(text)
        assert "--force" in sbbp.refusal("plot", "results/study", "--out", name) and Path(name).read_text() == text
    sbbp("plot", "results/study", "--out", name, "--force")
    assert "exact" in Path(name).read_text()


def test_an_edited_figure_is_the_users(sbbp):
    svg = run(PLAIN | {"plot": {"panels": ["error"], "style": {"formats": "svg"}}}, plot=True).folder / "study.svg"
    svg.write_text(svg.read_text().replace("</svg>", "<text>mine</text></svg>"))
    run(PLAIN)
    assert "mine" in svg.read_text()


@pytest.mark.parametrize("name", ["trials.csv", "summary.csv", "config.yaml", "settings.yaml", "run.json"])
def test_an_edited_data_file_is_kept(name):
    path = run(PLAIN).folder / name
    if path.suffix == ".csv":
        table = pd.read_csv(path)
        table.insert(0, "notes", "mine")
        table.to_csv(path, index=False)
    else:
        path.write_text(path.read_text().replace("{", '{"mine": 1, ', 1))
    edited = path.read_text()
    with pytest.warns(sbbp_cli.InputWarning, match=f"{name} may have been edited.*kept.1"):
        run(PLAIN)
    run(PLAIN | {"trials": 2})
    assert [(each.name, each.read_text()) for each in path.parent.glob("kept.*/*")] == [(name, edited)]


def test_a_folders_config_does_not_replace_another_study():
    run(PLAIN).folder.rename("results/v1")
    shutil.copytree("results/v1", "archive/study")
    changed = run(PLAIN | {"tau": 7}).folder
    before = {path.name: path.read_bytes() for path in changed.glob("*.*") if path.is_file()}
    assert run("results/v1/config.yaml").name == "v1"
    with pytest.raises(sbbp_cli.InputError, match=r"results/study: holds other results.*--out"):
        run("archive/study/config.yaml")
    assert before == {name: (changed / name).read_bytes() for name in before}
    assert [len(run("archive/study/config.yaml", out="again", overrides={"trials": n}).trials) for n in (1, 2)] == [
        2,
        4,
    ]


def interrupt_after(monkeypatch, trials, error=KeyboardInterrupt):
    """Let the next study store so many trials, and then break off."""
    store = Checkpoints.save
    left = iter(range(trials))

    def breaking(self, report):
        if next(left, None) is None:
            raise error
        store(self, report)

    monkeypatch.setattr(Checkpoints, "save", breaking)


@pytest.mark.parametrize(("error", "state"), [(KeyboardInterrupt, "interrupted"), (OSError, "failed")])
def test_tables_that_a_study_has_left_behind_give_no_verdict(sbbp, monkeypatch, error, state):
    claim = {"says": "S", "kind": "below", "bound": 1e6, "measure": "iterations"}
    config = PLAIN | {"claims": [claim], "table": {}}
    run(config)
    with pytest.raises(sbbp_cli.InputError):  # a config that is refused leaves nothing behind
        run(config | {"tau": 1000})
    assert sbbp("report").stdout.startswith("holds")
    interrupt_after(monkeypatch, 2, error)
    with pytest.raises(error):
        run(config | {"tau": 2})
    shown = sbbp("report").stdout
    assert shown.startswith("unclear") and f"{state} at 4/12 runs" in shown
    with pytest.warns(sbbp_cli.InputWarning, match=state):
        sbbp_cli.load("results/study")


@pytest.mark.parametrize(
    ("name", "column"), [("trials", "iterations"), ("trials", "error"), ("curves", "median"), ("summary", "iterations")]
)
def test_a_column_that_was_sorted_alone_is_refused(name, column):
    path = run(PLAIN).folder / f"{name}.csv"
    table = pd.read_csv(path)
    table.sort_values(column).to_csv(path, index=False, float_format="%.3g" if name == "trials" else None)
    assert len(getattr(sbbp_cli.load(path.parent), name)) == len(table)
    table.assign(**{column: np.sort(table[column])[::-1]}).to_csv(path, index=False)
    with pytest.raises(sbbp_cli.InputError, match=f"column `{column}`.*other rows"):
        getattr(sbbp_cli.load(path.parent), name)


def test_a_comment_in_sbbps_source_changes_nothing(tmp_path, monkeypatch):
    source = (ROOT / "sbbp_cli/methods/baselines/krylov.py").read_text()
    edits = [source, f"# A comment.\n\n{source}", source.replace('"""', '"""More. ', 1), f"{source}\nx = 1"]
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    monkeypatch.setenv("SBBP_CACHE_DIR", "cache")
    found = []
    for text in edits * 2:  # the second time from the cache
        Path("krylov.py").write_text(text)
        found.append(cache.source_digest.__wrapped__("*.py"))
    assert len(set(found[:3])) == 1 and found[3] != found[0] and found[4:] == found[:4]
    assert code_hash(b"a = '# 1'") != code_hash(b"a = '# 2'")


@pytest.mark.parametrize("name", ["wandered", "ended_by", "seconds_low", "seconds_from"])
def test_a_metric_cannot_take_a_columns_name(name):
    Path("own.py").write_text(f"import sbbp_cli\nsbbp_cli.register('metric', '{name}')(lambda problem, x: 7.0)")
    with pytest.raises(sbbp_cli.InputError, match=f"'{name}' is a column"):
        run(PLAIN | {"plugins": "own.py", "metrics": ["residual", name]})


def test_every_stored_column_is_declared_and_in_the_manual():
    results = run(PLAIN | {"race": {}, "stop": {"residual": 1e-6}})
    assert {name.split()[0] for name in (*results.trials, *results.summary)} - RESERVED == {"error", "residual"}
    manual = (ROOT / "docs/results.md").read_text()
    for file, columns in TABLES.items():
        rows = "".join(f"| `{column.name}` | {column.meaning} |\n" for column in columns)
        assert rows in manual.partition(f"## {file}")[2], file


def test_a_column_of_numbers_and_words_has_one_type():
    folder = run(PLAIN | {"methods": [], "sweep": {"tau": [6, "full"]}}).folder
    # pandas reads a long file in chunks, and would give each its own type.
    table = pd.read_csv(folder / "trials.csv")
    table.loc[table.index.repeat(9000)].to_csv(folder / "trials.csv", index=False)
    record = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(record | {"seals": {}}))
    assert sbbp_cli.load(folder).trials.tau.value_counts().to_dict() == {"6": 54_000, "full": 54_000}


class Project:
    """A user's folder, with one method for each thing that the user may do in it."""

    def __init__(self, seed, monkeypatch):
        self.random = random.Random(seed)
        self.monkeypatch = monkeypatch
        self.out = Path("results")
        self.written = []  # texts that the user has put into sbbp's files
        self.config = MEASURED | {"trials": 3, "stop": {"max_iterations": 40}, "table": {"show": "error"}}
        self.config["methods"] = [{"label": "first"}]
        self.config["cases"] = [{"label": "own"}, {"label": "file", "kind": "file", "path": "B.npy", "sparsity": 3}]
        self.config["problem"] = {"kind": "measured"}
        self.edit_the_plug_in()
        np.save("A.npy", matrix(1))
        np.save("B.npy", matrix(1))

    def edit_the_config(self):
        key, values = self.random.choice([("trials", (2, 3, 4)), ("tau", (2, 5)), ("seed", (0, 1))])
        self.config[key] = self.random.choice(values)

    def add_a_method(self):
        methods = self.config["methods"]
        methods.insert(self.random.randint(0, 1), {"label": f"m{len(methods)}", "tau": self.random.randint(1, 9)})

    def edit_the_plug_in(self):
        reading = f'np.load("A.npy")[{self.random.randint(0, 2)}:]'
        Path("own.py").write_text(GENERATOR.format(head=f"# {self.random.random()}", matrix=reading))

    def change_the_data(self):
        np.save(self.random.choice(["A.npy", "B.npy"]), matrix(self.random.choice([1, 2, 3])))

    def write_into_a_file(self):
        path = self.out / "study" / self.random.choice(["trials.csv", "curves.csv", "config.yaml", "study.tex"])
        self.written.append(f"note{self.random.random()}")
        if path.suffix == ".csv":
            pd.read_csv(path).assign(notes=self.written[-1]).to_csv(path, index=False)
        else:
            path.write_text(f"{path.read_text()}# {self.written[-1]}\n")

    def interrupt_a_run(self):
        self.edit_the_config()
        with self.monkeypatch.context() as patch:
            interrupt_after(patch, self.random.randint(0, 3))
            try:
                run(self.config, out=self.out)
            except KeyboardInterrupt:
                self.change_the_data()

    def move_the_results(self):
        self.out = self.out.rename(f"moved{self.random.random()}")

    def rerun(self):
        """Run the study, and follow the advice of a refusal."""
        try:
            return run(self.config, out=self.out, plot=True)
        except sbbp_cli.InputError as error:
            assert "study.tex: was not written by sbbp, or has been edited" in str(error)
        (self.out / "study/study.tex").rename(f"mine{self.random.random()}.tex")
        return self.rerun()


@pytest.mark.parametrize("seed", range(4))
def test_a_study_survives_any_sequence_of_changes(seed, monkeypatch):
    project = Project(seed, monkeypatch)
    steps = [getattr(project, name) for name in vars(Project) if not name.startswith("_")] * 2
    project.random.shuffle(steps)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*may have been edited")
        project.rerun()
        for number, step in enumerate(steps):
            step()
            folder = project.rerun().folder
            fresh = run(project.config, out=f"fresh/{number}", plot=True, fresh=True).folder
            assert numbers(folder) == numbers(fresh), step.__name__
            assert (folder / "study.md").read_text() == (fresh / "study.md").read_text()
    everything = b"".join(path.read_bytes() for path in Path().rglob("*.*") if path.is_file())
    assert len(project.written) == 2 and all(text.encode() in everything for text in project.written)
