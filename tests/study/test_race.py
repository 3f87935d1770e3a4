"""Time limits in a race, and tuning that climbs or is reused."""

import math

import pandas as pd
import pytest

from sbbp_cli.study.planning.race import Race

CLIMB = """
trials: 2
problem: {kind: linear, m: 300, n: 40, equalities: 1}
stop: {error: 1e-6, max_iterations: 1e6}
tuning: {trials: 1, measure: iterations, climb: true}
methods: [{label: SBBP, psi: euclidean, tune: {tau: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]}}]
plot: {panels: []}
"""


def test_the_limit_follows_the_best_time():
    race = Race(most=3)
    assert [race.limit(best, False) for best in (0.001, 0.1, math.inf)] == [0.2, 2, 3]
    assert race.limit(0.001, True) == 10
    assert [race.tuning_limit(0.1, False, own) for own in (0.05, math.inf)] == pytest.approx([0.1, 0.4])


def test_a_race_ends_a_hopeless_run(sbbp):
    config = """
trials: 2
race: {least: 0.01, factor: 1}
problem: {kind: linear, m: 100, n: 10, rank: 10, condition: 1e6, equalities: 1}
stop: {error: 1e-6, max_iterations: 1e10}
methods: [{label: direct, solver: direct}, {label: rk, solver: rk}]
"""
    sbbp.run(sbbp.write("a.yaml", config), "--no-plot")
    trials = pd.read_csv(sbbp.folder / "results/a/trials.csv")
    assert list(trials.status) == ["converged"] * 2 + ["max_iterations"] * 2 and trials.iterations.max() < 1e10
    assert trials.residual.notna().all() and list(trials.timed_out) == [False, False, True, True]
    alone = ("--set", "methods=[{label: rk, solver: rk}]", "--set", "race.most=0.1")
    sbbp.run("a.yaml", "--set", "race.most=0.1")
    assert "2 runs to do" in sbbp.run("a.yaml", *alone).stderr  # `direct` no longer sets the limit


def test_tuning_climbs_as_far_as_it_gains_and_can_be_reused(sbbp):
    sbbp("run", sbbp.write("a.yaml", CLIMB))
    scores = pd.read_csv(sbbp.folder / "results/a/tuning.csv")
    assert list(scores.tau) == [8, 32, 64, 128, 256] and list(scores.tau[scores.chosen]) == [256]
    reuse = ("--set", "tuning.reuse=results/a/tuning.csv", "--out", "again")
    assert "tuning:" not in sbbp("run", "a.yaml", *reuse).stderr
    first, second = (pd.read_csv(sbbp.folder / home / "a/trials.csv") for home in ("results", "again"))
    assert first.iterations.equals(second.iterations)
    assert "tuning: 2 runs" in sbbp("run", "a.yaml", *reuse, "--set", "problem.n=30").stderr
