"""Whose study is it? Copies of the bundled configs, edits in place, and `sbbp init`."""

import re
import shutil

import pandas as pd
import pytest
import yaml

import sbbp_cli
from command import ROOT
from sbbp_cli.base.settings.documents import bundled_configs
from sbbp_cli.study.planning import originals
from sbbp_cli.study.planning.changes import find_original
from sbbp_cli.study.planning.expansion import make_plan
from sbbp_cli.study.planning.preparing import prepare

PAPER = sorted(path.stem for path in ROOT.glob("configs/paper/*.yaml") if path.stem != "report")
FIG3 = (ROOT / "configs/fig3.yaml").read_text()


def shortened(text):
    """The config with a budget of a few iterations, which is an edit that every study can take."""
    if "stop:" not in text:
        return text + "stop: {error: 1e-10, max_iterations: 3}\n"
    return re.sub(r"max_iterations: [\d_e.]+", "max_iterations: 3", text)


def sources(sbbp):
    sbbp("report")
    return pd.read_csv(sbbp.folder / "results/claims.csv").groupby("config").source.agg(set).to_dict()


def config_of(folder, text):
    (folder / "mine.yaml").write_text(text)
    return prepare([folder / "mine.yaml"], [], folder, plot=False, fresh=False)[0].config


def test_the_frozen_originals_are_the_bundled_configs():
    assert originals.FROZEN.read_text() == originals.frozen_text(), "run `make originals`"


@pytest.mark.parametrize("name", PAPER)
def test_an_edited_copy_runs_and_is_named_as_changed(tmp_path, name):
    from sbbp_cli.report.verdicts.judging import judge
    from sbbp_cli.report.verdicts.samples import ResultStore

    text = (ROOT / f"configs/{name}.yaml").read_text()
    untouched = config_of(tmp_path, text)
    assert (untouched.original, untouched.changed, untouched.title) == (name, [], yaml.safe_load(text)["title"])

    (tmp_path / "mine.yaml").write_text(shortened(text))
    results = sbbp_cli.run(tmp_path / "mine.yaml", out=tmp_path, overrides={"trials": 1}, plot=False, jobs=1)
    assert results.trials.iterations.max() <= 3
    config = make_plan(results.folder / "config.yaml").config
    assert config.heading("mine").startswith("mine (changed: stop.max_iterations=3 (was ") and config.note is None
    assert {verdict.source for verdict in judge(ResultStore(tmp_path), "mine", config)} <= {"changed"}


@pytest.mark.parametrize("name", [name for name in originals.originals() if name not in PAPER])
def test_every_other_bundled_study_knows_its_original(tmp_path, name):
    copy = shutil.copy(bundled_configs()[name], tmp_path / "mine.yaml")
    original = find_original(make_plan(copy), copy, [])
    assert original.name == name and original.plan.series.keys() == make_plan(copy).series.keys()


def test_claims_on_methods_that_are_gone_are_skipped_and_the_rest_are_in_no_tally(sbbp):
    sbbp.write("caps.yaml", FIG3.replace("[2, 20, 50, 100]", "[1, 3]"))
    sbbp.write("blocks.yaml", FIG3.replace("tau: 50", "tau: 5"))
    sbbp.write("same.yaml", FIG3)
    no_figure = ("--set", "plot.panels=[]")
    done = sbbp.run("caps.yaml", "blocks.yaml", "same.yaml", "fig3", "--trials", 2, "--seed", 1, *no_figure)
    assert len(re.findall(r"caps.yaml: \d claims are skipped", done.stderr)) == done.stderr.count("skipped") == 1
    found = sources(sbbp)
    assert (found["blocks"], found["fig3"], found["same"]) == ({"changed"}, {"paper"}, {"copy"}) and "caps" not in found
    page = (sbbp.folder / "results/REPORT.md").read_text().partition("## Changed studies")[2]
    assert "blocks (changed: tau=5 (was 50))" in page and "τ = 50" not in page.partition("Terms")[0]
    assert "stepsize.gamma\\_b=1, 3 (was 2, 20, 50, 100)" in page
    shutil.rmtree(sbbp.folder / "results/fig3")
    assert sources(sbbp)["same"] == {"paper"}


@pytest.mark.parametrize("name", PAPER)
def test_an_edit_in_place_is_a_change(tmp_path, monkeypatch, name):
    configs = shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.setattr(originals, "CONFIGS", configs)
    path = configs / f"{name}.yaml"
    path.write_text(re.sub(r"^title:.*", "title: Mine", shortened(path.read_text()), flags=re.M))
    config = prepare([path], [], tmp_path, plot=False, fresh=False)[0].config
    assert config.heading(name).startswith("Mine (changed: stop.max_iterations=3") and config.original == name


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("tau: 50", "tau: 50\nsampling: uniform\nseed: 4\ntable: {}", []),
        ("{kind: elastic_net, lam: 1}", "euclidean", ["psi=euclidean (was elastic_net)"]),
        ("sparsity: 20", "sparsity: 5", ["problem.sparsity=5 (was 20)"]),
        ("  - {label: 800x200, m: 800, n: 200}\n", "", ["without the case 800x200"]),
    ],
)
def test_what_counts_as_a_change(tmp_path, old, new, changed):
    assert config_of(tmp_path, FIG3.replace(old, new)).changed == changed


def test_a_users_own_claim_with_a_wrong_label_is_still_an_error(tmp_path):
    claim = "claims: [{says: Mine., kind: below, bound: 9, measure: rows, methods: gamma_b=2}]"
    with pytest.raises(sbbp_cli.InputError, match="'gamma_b=2' is no method"):
        config_of(tmp_path, FIG3.replace("[2, 20, 50, 100]", "[1, 3]") + claim)


@pytest.mark.parametrize("source", [(), ("--from", "table2")])
def test_init_and_run_give_a_figure(sbbp, source):
    sbbp("init", "mine.yaml", *source)
    assert "warning" not in sbbp("run", "mine.yaml", "--trials", 2).stderr
    assert (sbbp.folder / "results/mine/mine.png").exists()
    assert "declares a claim" in sbbp("report").stdout
    text = (sbbp.folder / "mine.yaml").read_text()
    assert "exists already" in sbbp.refusal("init", "mine.yaml") and (sbbp.folder / "mine.yaml").read_text() == text


@pytest.mark.parametrize("name", bundled_configs())
def test_init_keeps_the_runs_of_each_bundled_study_and_nothing_of_the_papers(tmp_path, name):
    from sbbp_cli.cli.starting import write_config
    from sbbp_cli.study.planning.differences import runs_of

    write_config(tmp_path / "mine.yaml", name)
    plan = make_plan(tmp_path / "mine.yaml")
    assert runs_of(plan) == runs_of(make_plan(bundled_configs()[name]))
    assert not plan.config.claims and plan.config.title is None and "png" in plan.config.suffixes
    assert originals.original_name(plan) is None


def test_init_refuses_an_unknown_study_and_another_suffix(sbbp):
    assert "fig3" in sbbp.refusal("init", "a.yaml", "--from", "fig33") and ".yaml" in sbbp.refusal("init", "a.txt")
    assert not list(sbbp.folder.iterdir())


@pytest.mark.parametrize(("c", "end"), [(0.1, "diverged"), (0.2, "max_rows")])
def test_a_constant_schedule_diverges_in_fig8_at_the_papers_scale_as_the_caption_says(tmp_path, c, end):
    method = {"label": "SBBP DecmSPS", "cases": "inconsistent", "stepsize": {"kind": "decmsps", "c": c, "gamma_b": 100}}
    config = yaml.safe_load((ROOT / "configs/fig8.yaml").read_text())
    config = {key: config[key] for key in ("problem", "psi", "tau", "stop", "allow_unsound")}
    config |= {"name": "s", "trials": 3, "cases": [{"label": "inconsistent", "consistent": False}], "methods": [method]}
    assert set(sbbp_cli.run(config, out=tmp_path, plot=False, jobs=1).trials.ended_by) == {end}
