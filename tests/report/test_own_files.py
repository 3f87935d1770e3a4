"""sbbp replaces and removes only what it wrote."""

import io

import pytest
from matplotlib.figure import Figure

from command import SMALL
from sbbp_cli.store.door import Door
from sbbp_cli.store.writer import DATA_FILES


def is_ours(path):
    return Door(path.parent).is_ours(path.name)


def test_files_that_are_not_in_the_way_survive(sbbp):
    mine = ["paper.tex", "paper.md", ".trials.csv.part", ".checkpoints/runs.sqlite.bak", "notes/trials.csv"]
    for name in mine:
        sbbp.write(f"paper/{name}", "mine")
    sbbp("run", sbbp.write("paper.yaml", SMALL), "--out", ".")
    sbbp.write("paper/paper.pdf", "mine")
    sbbp.run("paper.yaml", "--out", ".", "--fresh")
    assert {(sbbp.folder / "paper" / name).read_text() for name in [*mine, "paper.pdf"]} == {"mine"}
    assert not (sbbp.folder / "paper/paper.png").exists()  # ours, and stale
    assert "paper.pdf: was not written by sbbp" in sbbp.refusal("plot", "paper")


@pytest.mark.parametrize(("name", "keys"), [("a.pdf", ""), ("a.tex", "table: {}"), ("summary.csv", "")])
def test_a_file_in_the_way_is_named_before_any_trial(sbbp, name, keys):
    sbbp.write(f"results/a/{name}", "mine")
    assert f"results/a/{name}: was not" in sbbp.refusal(
        "run", sbbp.write("first.yaml", SMALL), sbbp.write("a.yaml", SMALL + keys)
    )
    assert [path.name for path in (sbbp.folder / "results").rglob("*")] == ["a", name]


def test_the_report_overwrites_only_its_own(sbbp):
    sbbp("run", sbbp.write("a.yaml", SMALL + "table: {}"))
    sbbp("report")
    sbbp("report")
    folder = sbbp.folder / "results"
    assert all(is_ours(path) for path in [*folder.glob("[!.]*.*"), *folder.glob("a/[a-z]*")])
    sbbp.write("results/report.html", "<!DOCTYPE html><title>Mine</title>")
    assert "report.html: was not" in sbbp.refusal("report") and "Mine" in (folder / "report.html").read_text()
    sbbp.write("results/a/a.tex", (folder / "a/a.tex").read_text() + "My discussion of it.")
    assert not is_ours(folder / "a/a.tex")


def test_a_users_own_figures_links_and_tables_are_theirs(sbbp):
    sbbp.write("run.json", '{"format_version": 1}')
    for suffix in ("png", "pdf"):
        Figure().savefig(picture := io.BytesIO(), format=suffix, dpi=150)
        assert not is_ours(sbbp.folder / sbbp.write(f"a.{suffix}", picture.getvalue()))
    Door(sbbp.folder).write({"a.md": "# A"})
    (sbbp.folder / "b.md").symlink_to(sbbp.folder / "a.md")
    assert is_ours(sbbp.folder / "a.md") and not is_ours(sbbp.folder / "b.md")
    assert not any(is_ours(sbbp.folder / sbbp.write(name, "case,trial\n")) for name in DATA_FILES)
