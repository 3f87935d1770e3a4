"""`sbbp compare`, on small problems."""

import json

import numpy as np
import pandas as pd
import pytest

import sbbp_cli
from sbbp_cli.compare.ranking import ranks
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.store.series.values import Values

MINE = """
from typing import NamedTuple
import sbbp_cli as sbbp

@sbbp.register("solver", "mine", needs={"problem": "matrix equalities"}, tune={"relaxation": [0.01, 1, 1.99]})
class Mine(NamedTuple):
    rows: object
    b: object
    norms2: object
    relaxation: float
    rng: object

    @classmethod
    def create(cls, problem, rng, relaxation: float):
        assert problem.solution is None
        return cls(problem.rows, problem.upper, problem.block_norms2, relaxation, rng)

    def iterate(self, x):
        i = self.rng.integers(0, len(self.b))
        self.rows.add_row_to(i, self.relaxation * (self.b[i] - self.rows.row_dot(i, x)) / self.norms2[i], x)
        return 1
"""
TWIN = """
import sbbp_cli as sbbp

@sbbp.register("solver", "twin")
def twin(problem, rng):
    A, b, x = problem.matrix, problem.upper, problem.start
    while True:
        for i in range(len(b)):
            miss = b[i] - A[i] @ x
            x += (miss if problem.equalities_only else min(miss, 0)) / (A[i] @ A[i]) * A[i]
            yield x, 1
"""
STUDY = """
trials: 2
problem: {kind: linear, m: 100, n: 10, equalities: 1}
stop: {error: 1e-6}
methods: [{solver: cyclic}, {solver: rk}, {label: CGLS, solver: cgls}]
"""
QUICK = ("--trials", 2, "--set", "tuning.trials=1", "--set", "race.least=0.02", "--jobs", 1)


def gaussian(sbbp, name, m, n):
    (sbbp.folder / name).parent.mkdir(exist_ok=True)
    np.save(sbbp.folder / name, np.random.default_rng(0).standard_normal((m, n)))


def ranking(sbbp):
    return pd.read_csv(sbbp.folder / "results/compare/ranking.csv").set_index("method")


def page(sbbp):
    return (sbbp.folder / "results/compare/ranking.html").read_text()


def run_the_last_line(sbbp, done):
    line = done.stdout.splitlines()[-1].strip()
    return np.array(json.loads(sbbp(sbbp.write("line.py", f"{line}\nprint(x.tolist())")).stdout))


def test_a_plug_in_joins_the_field_on_a_users_matrix(sbbp):
    gaussian(sbbp, "A.npy", 140, 10)
    sbbp("compare", "--on", "A.npy", *QUICK)
    before = ranking(sbbp)
    assert {"SBBP", "SBBP preconditioned", "direct", "sketch", "rk", "rk momentum", "kaczmarz_pp"} < set(before.index)
    done = sbbp("compare", sbbp.write("mine.py", MINE), "--on", "A.npy", *QUICK)
    assert "tuning: 3 runs to do" in done.stderr and f"A: 2 runs to do, {2 * len(before)} reused" in done.stderr
    assert "only in their seeds" in done.stderr
    after = ranking(sbbp)
    assert list(after)[:6] == ["problem", "converged", "rows", "seconds", "rank", "rank_seconds"]
    assert after.compiled["mine"] and after.rows[before.index].equals(before.rows)
    trials = sbbp_cli.load(sbbp.folder / "results/compare/A").trials.query("status == 'converged'")
    beside_mine = trials.merge(trials.query("method == 'mine'"), on="trial", suffixes=("", "_mine"))
    near = beside_mine[np.abs(np.log(beside_mine.seconds / beside_mine.seconds_mine)) < np.log(3)]
    near = near[near.method.map(after.converged) == 2]
    assert near.method.nunique() > 1 and (near.seconds_from == near.seconds_from_mine).all()
    assert (
        after.slowdown.min() == 1
        and (after.seconds_rough.dropna() <= after.seconds.fillna(np.inf)[after.seconds_rough.notna()]).all()
    )
    assert (after.reached[after.converged == 2] <= 1e-6).all()
    assert "mine ‡" in page(sbbp) and "direct *" in page(sbbp) and "\\begin" not in page(sbbp)
    assert run_the_last_line(sbbp, done) == pytest.approx(np.ones(10), abs=1e-4)


def test_what_does_not_apply_is_left_out_and_parts_can_be_entered(sbbp):
    gaussian(sbbp, "A.npy", 5000, 5)
    sbbp.write("m.yaml", "methods: [{label: <b>blocks, stepsize: block, tune: {tau: [2, 8]}}]")
    sbbp(
        "compare",
        sbbp.write("mine.py", MINE),
        sbbp.write("twin.py", TWIN),
        "m.yaml",
        "--on",
        "A.npy",
        "--sense",
        "le",
        *QUICK,
    )
    table = ranking(sbbp)
    assert {"SBBP", "newton", "lbfgs", "<b>blocks"} < set(table.index) and "mine" not in table.index
    assert "Left out, as each needs equalities Ax = b: mine." in page(sbbp) and "<b>" not in page(sbbp)
    assert table.rows["twin"] == table.rows["cyclic"] < 1000


def test_a_measured_right_hand_side_is_ranked(sbbp):
    files = ("--on", sbbp.write("A.csv", "1,0\n0,1\n1,1\n"), "--rhs", sbbp.write("b.csv", "1\n2\n4\n"))
    done = sbbp("compare", *files, *QUICK)
    assert ranking(sbbp).converged["direct"] == 2 and "cyclic" not in ranking(sbbp).index
    assert run_the_last_line(sbbp, done) == pytest.approx([4 / 3, 7 / 3], abs=1e-3)


def test_several_files_and_a_folder_are_all_ranked(sbbp):
    for name, m in (("a.npy", 50), ("more/a.b.npy", 60), ("more/c.npy", 70)):
        gaussian(sbbp, name, m, 5)
    (sbbp.folder / "more/README.md").write_text("Three matrices.")
    done = sbbp("compare", sbbp.write("s.yaml", STUDY), "--on", "a.npy", "--on", "more", "--jobs", 1)
    assert list(ranking(sbbp).problem.unique()) == ["a.npy", "a.b.npy", "c.npy"] and "README.md" in done.stderr
    assert "Iterations and times" in page(sbbp) and (sbbp.folder / "results/compare/profile.png").exists()
    assert "one matrix" in sbbp.refusal("compare", "--on", "more", "--rhs", "a.npy")


def test_one_loose_bound_does_not_make_the_start_a_solution(sbbp):
    gaussian(sbbp, "A.npy", 60, 5)
    np.save(sbbp.folder / "b.npy", np.append(np.load(sbbp.folder / "A.npy")[:-1].sum(axis=1) + 0.1, 1e8))
    sbbp(
        "compare",
        sbbp.write("s.yaml", STUDY.replace("cgls", "newton")),
        "--on",
        "A.npy",
        "--rhs",
        "b.npy",
        "--sense",
        "le",
    )
    assert (ranking(sbbp).iterations > 0).all()


def test_a_rank_that_rests_on_rounding_gets_a_goal_on_the_residual(sbbp):
    A = np.random.default_rng(0).standard_normal((60, 4))
    np.savetxt(sbbp.folder / "A.csv", np.c_[A, A.sum(axis=1) / 3], "%.8f", ",")
    done = sbbp("compare", sbbp.write("s.yaml", STUDY), "--on", "A.csv", "--jobs", 1)
    assert "rounded" in done.stderr and (ranking(sbbp).converged == 2).all()


def test_unlabelled_and_included_methods_stay(sbbp):
    sbbp("compare", sbbp.write("s.yaml", STUDY), sbbp.write("extra.yaml", "methods: [{solver: lsqr}]"), "--jobs", 1)
    assert len(ranking(sbbp)) == 4
    sbbp("compare", sbbp.write("including.yaml", "include: s.yaml\nseed: 1"), "--jobs", 1)
    assert len(ranking(sbbp)) == 3


def test_a_run_that_the_clock_ended_has_an_unknown_count(sbbp):
    problem = "problem: {kind: linear, m: 200, n: 20, rank: 20, condition: 1e5, equalities: 1}"
    stop = "stop: {error: 1e-6, max_iterations: 1e9, max_seconds: 0.05}"
    sbbp.write("s.yaml", f"trials: 2\n{problem}\n{stop}\nmethods: [{{label: direct, solver: direct}}]")
    sbbp("compare", "s.yaml", sbbp.write("twin.py", TWIN), "--jobs", 1)
    assert np.isnan(ranking(sbbp).rows["twin"]) and np.isnan(ranking(sbbp).rank_seconds["twin"])
    assert 0 < ranking(sbbp).reached["twin"] < 1 and ">&gt; " in page(sbbp)


def test_times_from_two_processors_are_not_ranked(sbbp):
    elsewhere = (
        "import sys, sbbp_cli.base.machine as m\nm.processor = lambda: 'Other'\nfrom sbbp_cli.cli.main import app\n"
    )
    sbbp.write("s.yaml", STUDY)
    sbbp(sbbp.write("elsewhere.py", elsewhere + "app(['compare', 's.yaml', '--jobs', '1'])"))
    done = sbbp("compare", "s.yaml", "--trials", 4, "--jobs", 1)
    assert "different processors" in done.stdout
    assert ranking(sbbp).rank_seconds.isna().all() and ranking(sbbp)["rank"].notna().all()


def test_there_is_no_winner_where_the_start_meets_the_goal(sbbp):
    sbbp.write("s.yaml", STUDY)
    files = ("--on", sbbp.write("A.csv", "2,1\n1,3\n4,-1\n"), "--rhs", sbbp.write("b.csv", "0\n0\n0\n"))
    assert "meets the goal" in sbbp.refusal("compare", "s.yaml", *files)
    assert "start meets the goal" in sbbp("compare", "s.yaml", "--set", "stop.error=2", "--jobs", 1).stdout
    assert ranking(sbbp)["rank"].isna().all()


def test_a_second_comparison_in_one_folder_is_refused(sbbp):
    out = sbbp.folder / "results/compare"
    with locked(out):
        done = sbbp("compare", sbbp.write("s.yaml", STUDY), status=2)
    assert "another sbbp run" in done.stderr


def test_the_quick_suite_has_twelve_problems_that_are_tuned_already(sbbp):
    done = sbbp("compare", "--quick", "--dry-run")
    assert "for tuning" not in done.stdout and "may take" in done.stdout
    assert done.stdout.count("already done") == 3 and not (sbbp.folder / "results").exists()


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


def test_a_rank_counts_the_methods_that_beat_this_one():
    base = np.linspace(1, 2, 10)
    failed = np.full(10, np.inf)
    flaky = np.where(np.arange(10) < 2, np.inf, base / 10)

    def of(*costs):
        return ranks([Values(each, each) for each in costs], np.full((len(costs), len(costs), 1), 1.1))

    assert of(3 * base, base, 1.05 * base, base[::-1], failed, failed) == [4, 1, 1, 1, 5, 5]
    assert of(flaky, base, 2 * base, 4 * base) == [1, 1, 2, 3]
    assert of(base[:2], 2 * base[:2]) == [1, 2] and of(failed) == [None]
    assert ranks([Values(base, base), Values(base / 2, failed), Values(5 * base, failed)], np.full((3, 3, 1), 1.1)) == [
        1,
        None,
        2,
    ]


def test_a_config_without_methods_keeps_its_own(sbbp):
    config = STUDY.partition("methods")[0] + "sweep: {tau: [2, 8]}"
    sbbp("compare", sbbp.write("s.yaml", config), sbbp.write("twin.py", TWIN), "--jobs", 1)
    assert len(ranking(sbbp)) == 3


def test_a_method_that_seeks_another_solution_does_not_keep_the_others_from_a_rank(sbbp):
    gaussian(sbbp, "A.npy", 5, 20)
    methods = "methods: [{label: plain, psi: euclidean}, {label: sparse, psi: elastic_net}]"
    sbbp("compare", sbbp.write("s.yaml", STUDY.partition("methods")[0] + methods), "--on", "A.npy", "--jobs", 1)
    assert list(ranking(sbbp).converged) == [2, 0] and ranking(sbbp).rank_seconds["plain"] == 1


def test_a_method_that_raises_is_reported_and_the_others_are_ranked(sbbp):
    peeking = TWIN + "\n@sbbp.register('solver', 'peek')\ndef peek(problem, rng):\n    yield 0.9 * problem.solution\n"
    done = sbbp("compare", sbbp.write("s.yaml", STUDY), sbbp.write("p.py", peeking), status=1)
    assert "'peek'" in done.stderr and "p.py, line 15" in done.stderr
    ranked = set(pd.read_csv(sbbp.folder / "results/compare/ranking.csv").method)
    assert "twin" in ranked and "peek" not in ranked
    assert "raised an error: peek" in (sbbp.folder / "results/compare/RANKING.md").read_text()
    assert (sbbp.folder / "results/compare/profile.pdf").read_bytes().startswith(b"%PDF")


def test_register_may_be_called_after_the_class(sbbp):
    decorator = next(line for line in MINE.splitlines() if line.startswith("@"))
    plug_in = MINE.replace(decorator, "") + f"{decorator[1:]}(Mine)\n"
    sbbp("compare", sbbp.write("s.yaml", STUDY), sbbp.write("p.py", plug_in))
    assert "mine" in set(pd.read_csv(sbbp.folder / "results/compare/ranking.csv").method)


def test_files_of_one_name_are_told_apart_and_solving_a_subset_is_not_recommended(sbbp):
    methods = "methods: [{label: square, solver: square}, {label: rk, solver: rk}]"
    sbbp.write("two.yaml", f"trials: 5\nproblem: {{kind: linear, m: 9, n: 3}}\n{methods}")
    for seed, folder in enumerate("ab"):
        (sbbp.folder / folder).mkdir()
        np.save(sbbp.folder / folder / "A.npy", np.random.default_rng(seed).standard_normal((60, 50)))
    shown = sbbp("compare", "two.yaml", "--on", "a/A.npy", "--on", "b/A.npy").stdout
    assert list(pd.read_csv(sbbp.folder / "results/compare/ranking.csv").problem.unique()) == ["a/A.npy", "b/A.npy"]
    assert "a/A.npy: use rk. We do not recommend square," in shown and "'kind': 'square'" not in shown

    block = "methods: [{label: block, solver: {kind: rbk, size: 55, fresh: true}}, {label: rk, solver: rk}]"
    sbbp.write("two.yaml", f"trials: 5\nproblem: {{kind: linear, m: 9, n: 3}}\n{block}")
    assert "A.npy: use rk. We do not recommend block," in sbbp("compare", "two.yaml", "--on", "a/A.npy").stdout
    assert "by chance" not in shown
    assert "by chance" in sbbp("compare", "two.yaml", "--on", "a/A.npy", "--trials", 2).stdout


def test_a_system_without_a_solution_leaves_out_methods_that_assume_one_and_tuning_single_blocks(sbbp):
    methods = "[{solver: direct}, {label: rk, solver: rk}, {label: square, solver: square}]"
    sbbp.write("three.yaml", f"trials: 1\nproblem: {{kind: linear, m: 9, n: 3}}\nmethods: {methods}")
    rng = np.random.default_rng(0)
    np.save(sbbp.folder / "A.npy", np.vander(np.linspace(0, 1, 60), 4))
    np.save(sbbp.folder / "b.npy", rng.standard_normal(60))
    assert "do not apply: rk, square" in sbbp("compare", "three.yaml", "--on", "A.npy", "--rhs", "b.npy").stderr
    assert "mean time over the best" not in page(sbbp)
    blocks = "[{solver: rbk, tune: {solver.size: [4, 16, 60, 64]}}]"
    problem = "{kind: linear, m: 60, n: 9, equalities: 1}"
    sbbp.run(sbbp.write("b.yaml", f"trials: 1\ntuning: {{climb: true}}\nproblem: {problem}\nmethods: {blocks}"))
    assert list(pd.read_csv(sbbp.folder / "results/b/tuning.csv")["solver.size"]) == [4, 16]
