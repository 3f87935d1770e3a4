"""`sbbp compare`, on budgets that are cut down."""

import numpy as np
import pandas as pd
import pytest

from command import ROOT
from sbbp_cli.compare.ranking import places
from sbbp_cli.study.expansion import make_plan

MINE = """
from typing import NamedTuple
import sbbp_cli as sbbp

@sbbp.register("solver", "mine", needs={"problem": "matrix equalities"}, tune={"relaxation": [0.1, 1, 1.9]})
class Mine(NamedTuple):
    rows: object
    b: object
    norms2: object
    relaxation: float
    rng: object

    @classmethod
    def create(cls, problem, rng, relaxation: float):
        return cls(problem.rows, problem.upper, problem.block_norms2, relaxation, rng)

    def iterate(self, x):
        i = self.rng.integers(0, len(self.b))
        self.rows.add_row_to(i, self.relaxation * (self.b[i] - self.rows.row_dot(i, x)) / self.norms2[i], x)
        return 1
"""
QUICK = ("--trials", 2, "--set", "tuning.trials=1", "--jobs", 1)


def test_a_plug_in_joins_the_field_on_a_users_matrix(sbbp):
    np.save(sbbp.folder / "A.npy", np.random.default_rng(0).standard_normal((140, 10)))
    sbbp("compare", "--on", "A.npy", "--out", "c", *QUICK)
    before = pd.read_csv(sbbp.folder / "c/ranking.csv").set_index("method")
    assert {"SBBP", "lsqr", "rk", "kaczmarz_pp", "tark"} < set(before.index) and len(before) == 18
    done = sbbp("compare", sbbp.write("mine.py", MINE), "--on", "A.npy", "--out", "c", *QUICK)
    assert "tuning: 3 runs to do" in done.stderr and "A: 2 runs to do, 36 reused" in done.stderr
    assert "only in their seeds" in done.stderr and "warning" not in done.stderr
    table = pd.read_csv(sbbp.folder / "c/ranking.csv")
    assert list(table)[:7] == ["problem", "method", "converged", "rows", "seconds", "rank", "rank_seconds"]
    assert table["rank"].is_monotonic_increasing and table.rows.is_monotonic_increasing
    after = table.set_index("method")
    assert after.compiled["mine"] and after.seconds[before.index].equals(before.seconds)
    assert after["rank"]["mine"] < after["rank"]["mwrk"]
    assert "mine, relaxation=1" in (sbbp.folder / "c/ranking.html").read_text()


def test_what_does_not_apply_is_left_out_and_parts_can_be_entered(sbbp):
    np.save(sbbp.folder / "A.npy", np.random.default_rng(0).standard_normal((140, 5)))
    sbbp.write("m.yaml", "methods: [{label: <b>blocks, stepsize: block, tune: {tau: [2, 8]}}]")
    sbbp("compare", sbbp.write("mine.py", MINE), "m.yaml", "--on", "A.npy", "--sense", "le", *QUICK)
    table = pd.read_csv(sbbp.folder / "results/compare/ranking.csv")
    page = (sbbp.folder / "results/compare/ranking.html").read_text()
    assert set(table.method) == {"SBBP", "rk", "cyclic", "mwrk", "skm", "rabk", "<b>blocks"}
    assert "Left out, as each needs equalities Ax = b: mine." in page and "<b>" not in page


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.py", "x = 1", "registers no solver"),
        ("m.yaml", "trials: 3", "should have a list `methods`"),
        ("m.yaml", "methods: [{label: a, stepsize: exakt}]", "line 1 of m.yaml"),
        ("A.csv", "1,2", "a matrix follows --on"),
    ],
)
def test_a_bad_entrant_is_refused(sbbp, name, text, message):
    assert message in sbbp.refusal("compare", sbbp.write(name, text))


def test_a_tie_is_called_a_tie():
    base = np.linspace(1, 2, 10)
    failed = np.full(10, np.inf)
    assert places([3 * base, base, 1.05 * base, base[::-1], failed, failed]) == [4, 1, 1, 1, 5, 5]
    assert places([base[:2], 2 * base[:2]]) == [1, 2] and places([failed]) == [None]


@pytest.mark.parametrize("path", sorted((ROOT / "configs/field").glob("*.yaml")), ids=lambda path: path.stem)
def test_the_fields_studies_give_every_tuned_method_the_same_budget(path):
    plan = make_plan(path)
    assert {len(series.candidates) for series in plan.series.values()} <= {0, 6}
    assert plan.config.claims or plan.config.skip_unfit


def test_the_published_counts_of_rk_and_cyclic_reproduce(sbbp):
    sbbp.run("published_rk", "--trials", 12, "--set", "cases=[{n: 100}]")
    means = pd.read_csv(sbbp.folder / "results/published_rk/trials.csv").groupby("method").iterations.mean()
    assert [means["rk"], means["cyclic"]] == pytest.approx([2350, 2409], rel=0.1)
