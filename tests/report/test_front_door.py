"""Changed studies, written findings, agreement with a reference, and when a figure is drawn again."""

import re
import shutil

import pandas as pd
import pytest

from command import ROOT, SMALL

CLAIMED = (
    SMALL
    + """\
note: The block size is five.
claims:
  - says: The block step is faster.
    source: paper
    kind: ordering
    measure: iterations
    statistic: paired
    methods: [block, exact]
    findings: [{verdict: holds, text: Never shown.}, {verdict: fails, text: "Exact needs {count} iterations."}]
    numbers: {count: {measure: iterations, method: exact, case: 60x12}}
"""
)


@pytest.mark.parametrize(
    ("flags", "changed"),
    [
        (["--set", "tau=3"], True),
        (["--set", "problem.m=70"], True),
        (["--set", "stop.error=1e-8"], True),
        (["--set", "tau=5", "--seed", "3", "--set", "title=Other"], False),
        (["--set", "stepsize=msps"], False),  # every method replaces it
    ],
)
def test_a_changed_study_says_so_and_is_not_in_the_papers_tally(sbbp, flags, changed):
    sbbp.run(sbbp.write("a.yaml", CLAIMED.replace("problem: {", "cases: [{label: 60x12}]\nproblem: {")), *flags)
    sbbp.run("results/a/config.yaml")
    sbbp("report")
    page = (sbbp.folder / "results/REPORT.md").read_text()
    assert list(pd.read_csv(sbbp.folder / "results/claims.csv").source) == ["changed" if changed else "paper"]
    assert (flags[1] in page) == changed
    assert ("block size is five" in page) != changed


def test_a_claim_that_reads_a_changed_study_is_changed_too(sbbp):
    claim = "claims: [{says: S, source: paper, kind: above, bound: 0, measure: iterations, over: {config: a}}]"
    sbbp.run(sbbp.write("a.yaml", SMALL), "--set", "tau=3")
    sbbp.run(sbbp.write("b.yaml", SMALL + claim))
    sbbp("report")
    assert list(pd.read_csv(sbbp.folder / "results/claims.csv").source) == ["changed"]


def test_agreement_counts_medians_and_names_verdicts(sbbp):
    sbbp.run(sbbp.write("a.yaml", CLAIMED), "--trials", 11, "--out", "then")
    sbbp("report", "then")
    sbbp.run("a.yaml", "--trials", 11)
    said = sbbp("report", "--against", "then").stdout
    assert "2 of 2 medians" in said and "1 of 1 verdicts" in said
    sbbp.run(sbbp.write("a.yaml", CLAIMED.replace("stepsize: exact", "stepsize: constant")), "--trials", 11)
    said = sbbp("report", "--against", "then").stdout
    assert "1 of 2 medians" in said and "fails there, holds here" in said
    assert "nowhere" in sbbp.refusal("report", "--against", "nowhere")


def test_no_command_writes_among_the_reference_results(sbbp):
    home = shutil.copytree(ROOT / "results/reference", sbbp.folder / "results/reference")
    before = {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}
    sbbp.run(sbbp.write("a.yaml", SMALL))
    for command in (
        "run a.yaml --out results/reference",
        "run a.yaml --set name=reference",
        "report results/reference",
        "plot results/a --out results/reference/a.png",
        "compare --out results/reference/compare",
    ):
        assert "make reference" in sbbp.refusal(*command.split())
    assert before == {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}
    assert sum(map(len, before.values())) < 5e6


def test_a_figure_is_drawn_again_only_if_it_or_its_results_changed(sbbp):
    picture = sbbp.folder / "results/a/a.png"
    sbbp("run", sbbp.write("a.yaml", SMALL))
    first = picture.stat().st_ino, picture.read_bytes()
    sbbp("run", "a.yaml")
    assert picture.stat().st_ino == first[0]
    sbbp("plot", "results/a", "--set", "title=Other")
    sbbp("run", "a.yaml")
    assert picture.read_bytes() == first[1]
    sbbp("run", "a.yaml", "--trials", 7)
    assert picture.read_bytes() != first[1]


def test_a_pdf_has_a_title_only_if_the_style_asks(sbbp):
    def height(*flags):
        sbbp("plot", "results/a", "--out", "a.pdf", *flags)
        return float(re.search(rb"/MediaBox \[ 0 0 \S+ (\S+)", (sbbp.folder / "a.pdf").read_bytes())[1])

    sbbp.run(sbbp.write("a.yaml", SMALL))
    assert height() == pytest.approx(height("--set", "plot.style.title=false"))
    assert height() < height("--set", "plot.style.title=true")
