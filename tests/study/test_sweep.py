"""No label names a value that did not run."""

import pytest

import sbbp_cli
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.study.planning.expansion import make_plan

BASE = "trials: 2\nproblem: {kind: linear, m: 40, n: 10}\n"


def planned(sbbp, keys, *overrides):
    return make_plan(sbbp.folder / sbbp.write("c.yaml", BASE + keys), overrides)


@pytest.mark.parametrize("order", [1, -1])
def test_a_dotted_key_survives_its_part_in_either_order(sbbp, order):
    sweep = ", ".join(["stepsize.c: [0.1, 5]", "stepsize: [decmsps]"][::order])
    sbbp.run(sbbp.write("c.yaml", f"{BASE}sweep: {{{sweep}}}"))
    summary = sbbp_cli.load(sbbp.folder / "results/c").summary.set_index("stepsize.c")
    sbbp.run(sbbp.write("plain.yaml", f"{BASE}stepsize: {{kind: decmsps, c: 5}}"))
    assert summary.diverged[0.1] == 2
    assert summary.iterations[5] == sbbp_cli.load(sbbp.folder / "results/plain").summary.iterations[0]


@pytest.mark.parametrize(
    "sweep",
    [
        "stepsize: [{kind: decmsps, c: 1}], stepsize.c: [2]",
        "stepsize.kind: [block], stepsize: [exact]",
        "problem: [{kind: linear, m: 30, n: 5}], problem.m: [50]",
    ],
)
def test_two_swept_values_for_one_key_are_refused(sbbp, sweep):
    with pytest.raises(sbbp_cli.InputError, match=r"line 3: sweep\.(stepsize|problem): .*another swept key"):
        planned(sbbp, f"sweep: {{{sweep}}}")


def test_made_up_labels_leave_out_what_the_sweep_replaces(sbbp):
    methods = "methods: [{tau: 3, stepsize: {kind: decmsps, c: 1, gamma_b: 9}}]\ncases: [{m: 50, n: 8}]\n"
    (case,) = planned(sbbp, methods + "sweep: {tau: [5], stepsize.c: [2], problem.m: [60]}").cases
    assert (case.label, case.series[0].label) == ("n=8, m=60", "stepsize=decmsps gamma_b=9, tau=5, c=2")


def test_a_dotted_key_of_the_sweep_can_be_set(sbbp):
    plan = planned(sbbp, "stepsize: decmsps\nsweep: {stepsize.c: [1]}", Override("sweep.stepsize.c", [2, 3], "--set"))
    assert [series.method.stepsize.values["c"] for series in plan.cases[0].series] == [2, 3]


def test_a_setting_that_a_later_one_replaces_gets_a_warning(sbbp):
    done = sbbp.run(sbbp.write("c.yaml", BASE), "--dry-run", "--set", "stepsize.c=1", "--set", "stepsize=decmsps")
    assert "--set stepsize.c=1: has no effect" in done.stderr


def test_a_part_that_the_sweep_does_not_fit_gets_flags_that_work(sbbp):
    flags = ["run", "fig3", "--trials", 1, "--no-plot", "--set", "stepsize=exact"]
    assert "sweep.stepsize.gamma_b" in (message := sbbp.refusal(*flags)) and "--set sweep=null" in message
    sbbp(*flags, "--set", "sweep=null")


def test_slurms_count_of_processors_limits_the_jobs(sbbp, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    sbbp.run("fig3", "--trials", 2)
    assert sbbp_cli.load(sbbp.folder / "results/fig3").run["jobs"] == 1
