"""Recorded metrics against their definitions, on iterates taken one at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sbbp_cli
import small
from outside import least_violation
from sbbp_cli import InputError, Problem
from sbbp_cli.engine import recorder
from sbbp_cli.engine.run import Watch
from sbbp_cli.engine.stages import run_method
from sbbp_cli.folder.measures import Measure
from sbbp_cli.metrics.curves import Curves, chosen_metrics
from sbbp_cli.metrics.minimum import least_value
from sbbp_cli.study.tables import read_off
from sbbp_cli.study.trial import Record
from transcription import bregman, term


def recorded(problem, names, steps, **method):
    assembly = small.assembled(problem, stop={"max_iterations": steps}, **method)
    curves = Curves(assembly, names, chosen_metrics(names, problem)[1])
    run, status = run_method(assembly, Watch(curves.recording))
    run.close()
    return dict(zip(["k", "rows", "seconds", *names], curves.table(run, status).T, strict=True))


def proximity(problem, x, deviation, shares=None):
    return np.average([term(block, x, deviation).value for block in small.blocks_of(problem)], weights=shares)


@pytest.mark.parametrize("capacity", [recorder.CAPACITY, 100])  # the small stack is handed over many times
def test_every_metric(monkeypatch, capacity):
    monkeypatch.setattr(recorder, "CAPACITY", capacity)
    problem = small.linear(equalities=1)
    states = small.trace(problem, 57, tau=3)
    iterates = [np.zeros(problem.n), *(state.x for state in states)]
    of_point = {
        "error": lambda x: np.linalg.norm(x - problem.solution) / np.linalg.norm(problem.solution),
        "residual": lambda x: np.linalg.norm(problem.matrix @ x - problem.upper),
        "F": lambda x: proximity(problem, x, "distance"),
        "psi": lambda x: np.abs(x).sum() + x @ x / 2,
        "support": np.count_nonzero,
    }
    names = [*of_point, *(f"{name}_avg" for name in of_point), "bregman", "stepsize", "L_adapt"]
    table = recorded(problem, names, 57, tau=3)
    assert table["k"][-1] == 57 and (table["rows"] == 3 * table["k"]).all() and (np.diff(table["seconds"]) >= 0).all()
    for row, k in list(enumerate(table["k"].astype(int)))[1:]:
        state = states[k - 1]
        gradients = np.array(
            [term(small.blocks_of(problem)[i], iterates[k - 1], "distance").gradient for i in state.batch]
        )
        expected = [
            *(metric(x) for x in (state.x, np.mean(iterates[:k], axis=0)) for metric in of_point.values()),
            bregman(1, state.x, state.dual, problem.solution),
            state.t,
            3 * (gradients.mean(axis=0) ** 2).sum() / (gradients**2).sum(),
        ]
        assert_allclose([table[name][row] for name in names], expected, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("make", [small.linear, small.split])
def test_the_least_value_agrees_with_a_conic_solver(make):
    problem = make(n=5, noise=2)
    mass = np.arange(1.0, problem.m + 1)
    sampling = {"kind": "weighted", "probabilities": list(mass)}
    assembly = small.assembled(problem, deviation="residual", sampling=sampling)
    expected = proximity(problem, least_violation(problem, np.sqrt(mass)), "residual", mass)
    assert expected > 0.01 and least_value(assembly.proximity) == pytest.approx(expected, rel=1e-9)


def test_the_bounds_of_theorems_by_hand():
    """For A = I in four unknowns, γ = L = 1/4; with τ = 2, L_block ≤ 1/2. D₀ = 2."""
    problem, names = Problem(np.eye(4), 1, 1, solution=1, consistent=True), ["bound_linear", "bound_sublinear"]
    method = {"psi": "euclidean", "tau": 2}
    table = recorded(problem, names, 5, stepsize="block", **method)
    assert_allclose([table[name][-1] for name in names], [2 * (7 / 8) ** 5, 4 / 5])
    table = recorded(problem, names, 5, stepsize={"kind": "decmsps", "c": 1}, **method)
    assert_allclose([table[name][-1] for name in names], [2 * (15 / 16) ** 5, 8 / 5])
    with pytest.raises(InputError, match="needs psi euclidean"):
        sbbp_cli.run_method(problem, metrics=names)


def test_reading_measures_off_a_curve():
    record = Record("", 0, "", np.array([[0, 1], [10, 1e-2], [20, 1e-6]]))
    texts = ["error at 15 iterations", "iterations to error 1e-3", "iterations to error 1e-9", "error at 99 iterations"]
    values = [read_off(Measure.parse(text), record, ["iterations", "error"]) for text in texts]
    assert_allclose(values, [1e-4, 12.5, np.inf, 1e-6])
    cut_short = record._replace(status="max_iterations")
    assert np.isnan(read_off(Measure.parse(texts[-1]), cut_short, ["iterations", "error"]))


@pytest.mark.parametrize("room", [2**28, 0])
def test_a_large_problems_history_waits_to_be_read_while_there_is_room(monkeypatch, room):
    calls = []
    sbbp_cli.register("metric", "counted")(lambda problem, x: calls.append(1) or x[0])
    monkeypatch.setattr("sbbp_cli.engine.recorder.CAPACITY", 1)  # as for a matrix of a million rows
    monkeypatch.setattr("sbbp_cli.api.single.WAITING_BYTES", room)
    result = sbbp_cli.run_method(small.linear(), metrics=["counted"], tau=3, stop={"max_iterations": 8})
    assert bool(calls) == (room == 0)
    assert list(result.history["counted"][1:]) == [state.x[0] for state in small.trace(small.linear(), 8, tau=3)]
