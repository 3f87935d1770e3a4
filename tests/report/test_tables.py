"""Tables as papers print them."""

import shutil
import subprocess

import pytest

import sbbp_cli

STUDY = r"""
trials: 4
problem: {kind: linear, n: 8, equalities: 1}
cases: [{m: 40}, {m: 80}]
methods:
  - {label: RK, solver: rk}
  - {label: 'LSQR, $k \le 9$ $\input{x}$', solver: lsqr}
  - {label: cut short, solver: rk, stop: {error: 1e-10, max_iterations: 5}}
table: {statistic: mean, transpose: true, show: [iterations, rows to error 1e-3, seconds, speedup], baseline: RK}
plot: {style: {math: true}}
"""


def compiles(folder, name):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    page = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}\input{{{name}}}\end{{document}}"
    (folder / "page.tex").write_text(page)
    return subprocess.run(["pdflatex", "-halt-on-error", "page"], cwd=folder, capture_output=True).returncode == 0


def test_a_line_for_each_case(sbbp):
    sbbp("run", sbbp.write("t.yaml", STUDY))
    folder = sbbp.folder / "results/t"
    means = sbbp_cli.load(folder).trials.query("case == 'm=80'").groupby("method", sort=False).mean(numeric_only=True)
    line = next(line for line in (folder / "t.md").read_text().splitlines() if line.startswith("| m=80"))
    cells = line.strip("| ").split(" | ")[1:]
    rk, lsqr, cut = ([cell.strip("*") for cell in cells[first : first + 4]] for first in (0, 4, 8))
    assert float(rk[0]) == pytest.approx(means.iterations.iloc[0], abs=0.5) and cells[4] == "**8**"
    assert float(rk[1]) == pytest.approx(means["rows to error 0.001"].iloc[0], abs=0.5)
    assert float(lsqr[3]) == pytest.approx(means.seconds.iloc[0] / means.seconds.iloc[1], rel=0.01)
    assert rk[3] == "1.00" and cut == ["–"] * 4
    tex = (folder / "t.tex").read_text()
    assert r"$k \le 9$" in tex and r"\input" not in tex and compiles(folder, "t")


def test_a_speed_up_needs_its_baseline(sbbp):
    sbbp.write("t.yaml", STUDY)
    assert "did you mean 'RK'" in sbbp.refusal("run", "t.yaml", "--set", "table.baseline=RKK")
    assert "table.baseline: is required" in sbbp.refusal("run", "t.yaml", "--set", "table.baseline=null")
