"""Where methods were not measured alike, or a value is hidden, the verdict is withheld and says why."""

import pytest
from numpy.testing import assert_allclose

from sbbp_cli import load

EQUATIONS = "trials: 12\nproblem: {kind: linear, m: 60, n: 10, equalities: 1}\npsi: euclidean\n"
NOISY = "trials: 12\nallow_unsound: true\nproblem: {kind: linear, m: 200, n: 20, equalities: 1, noise: 0.05}\n"


def reported(sbbp, config):
    sbbp.run(sbbp.write("c.yaml", config), "--jobs", 1)
    return sbbp("report").stdout


def assert_hidden(sbbp, config):
    """The claim was judged, and is unclear because its values are known only within bounds."""
    assert reported(sbbp, config).startswith("unclear")
    assert "Too many values are unknown" in (sbbp.folder / "results/claims.csv").read_text()


def is_text(artist):
    return hasattr(artist, "get_text")


def verdicts(sbbp, keys, *claims):
    listed = ", ".join(f"{{says: S, {claim}}}" for claim in claims)
    printed = reported(sbbp, f"{EQUATIONS}{keys}\nclaims: [{listed}]")
    return [line.split()[0] for line in printed.splitlines() if ": S" in line], printed


def test_an_objective_that_differs_gets_no_verdict(sbbp):
    config = """
trials: 12
problem: {kind: linear, m: 60, n: 8, equalities: 1, row_spread: 30, noise: 0.1}
psi: euclidean
stop: {max_iterations: 5000}
metrics: [F_gap]
methods: [{label: extended, update: extended}, {label: LSQR, solver: lsqr}]
claims: [{says: Closer., kind: ordering, measure: F_gap, factor: 1000, methods: [extended, LSQR]}]
plot: {panels: [{y: F_gap}], style: {title: false}}
table: {show: [F_gap]}
"""
    printed = reported(sbbp, config)
    assert printed.startswith("unclear") and "its own F" in printed and "normal_residual" in printed
    sbbp("plot", "results/c")
    assert "its own F" in (sbbp.folder / "results/c/c.md").read_text()
    assert any("its own F" in text.get_text() for text in load(sbbp.folder / "results/c").figure().findobj(is_text))


@pytest.mark.parametrize(
    ("methods", "measure", "told"),
    [
        ("{label: a, psi: elastic_net}, {label: b}", "psi", "its own ψ"),
        ("{label: a, stop: {error: 1e-2}}, {label: b}", "iterations", "stop by different rules"),
        ("{label: a}, {label: b, stop: {max_iterations: 3}}", "error", "different"),
        ("{label: a}, {label: b, start: random}", "iterations", "start at different points"),
        ("{label: a, tune: {tau: [2, 20]}}, {label: b, tau: 60}", "rows", "a is tuned, and b is not"),
        ("{label: a}, {label: b, compiled: false}", "seconds", "b is not compiled"),
    ],
)
def test_a_verdict_is_withheld_and_names_what_differs(sbbp, methods, measure, told):
    claim = f"{{says: Better., kind: ordering, measure: {measure}, methods: [a, b]}}"
    printed = reported(sbbp, f"{EQUATIONS}metrics: [psi]\nmethods: [{methods}]\nclaims: [{claim}]")
    assert printed.startswith("unclear") and told in printed


@pytest.mark.parametrize(
    ("keys", "claim", "told"),
    [
        (
            "cases: [{label: x}, {label: y, condition: 9}]\nmethods: [{label: a}, {label: b}]",
            "kind: below, bound: 1, measure: rows, methods: a, cases: x, over: {case: y, methods: b}",
            "ran on different problems",
        ),
        (
            "reference: minimiser\ncases: [{m: 5}]\nmethods: [{label: a}, {label: b, psi: elastic_net}]",
            "kind: ordering, measure: error, methods: [a, b]",
            "differ in ψ",
        ),
    ],
)
def test_a_verdict_is_withheld_over_a_difference_outside_the_methods(sbbp, keys, claim, told):
    printed = reported(sbbp, f"{EQUATIONS}{keys}\nclaims: [{{says: Better., {claim}}}]")
    assert printed.startswith("unclear") and told in printed


def test_a_method_that_wins_despite_its_handicap_has_won(sbbp):
    methods = "methods: [{label: a, tune: {tau: [40, 60]}}, {label: b, tau: 1}]"
    claims = [f"{{says: S, kind: ordering, measure: rows, methods: {order}}}" for order in ("[b, a]", "[a, b]")]
    printed = reported(sbbp, f"{EQUATIONS}{methods}\nclaims: [{', '.join(claims)}]")
    assert [line.split()[0] for line in printed.splitlines()[:2]] == ["holds", "fails"]


def test_the_same_objective_gets_a_verdict_without_remark(sbbp):
    keys = "stop: {max_rows: 60}\nmetrics: [F]\nmethods: [{label: a, tau: 20}, {label: b, tau: 1}]\n"
    printed = reported(sbbp, EQUATIONS + keys + "claims: [{says: Less., kind: ordering, measure: F, methods: [b, a]}]")
    assert printed.splitlines()[:2] == ["holds    c: Less.", "Other claims: 1 hold, 0 fail, 0 unclear."]


def test_a_step_counts_only_once_it_is_finished(sbbp):
    keys = "methods: [{label: a, solver: rk}, {label: b, solver: direct}]"
    found, _ = verdicts(sbbp, keys, "kind: ordering, measure: error at 30 rows, methods: [b, a]")
    assert found == ["fails"]
    assert_allclose(load(sbbp.folder / "results/c").trials.query("method == 'b'")["error at 30 rows"], 1)


def test_two_worst_cases_are_not_ordered(sbbp):
    config = EQUATIONS.replace("12", "60") + "methods: [{label: a, solver: rk}, {label: b, solver: rk, start: zero}]\n"
    claim = "{says: S, kind: ordering, measure: iterations, statistic: max, tie: 1.1, methods: [a, b]}"
    assert "which worst case is larger" in reported(sbbp, f"{config}claims: [{claim}]")


def test_a_goal_on_the_error_leaves_the_last_psnr_and_residual_open(sbbp):
    keys = "metrics: [psnr, error]\nmethods: [{label: a, solver: rk}, {label: b, solver: direct}]"
    claims = ("kind: ordering, measure: psnr, methods: [a, b]", "kind: ordering, measure: residual, methods: [b, a]")
    assert verdicts(sbbp, keys, *claims, "kind: above, bound: 100, measure: psnr")[0] == ["unclear", "unclear", "holds"]


def test_tuning_for_another_cost_withholds_the_verdict(sbbp):
    methods = "methods: [{label: a, tune: {tau: [5, 6]}}, {label: b, tune: {tau: [1, 60]}}]"
    claim = "kind: ordering, measure: iterations, methods: [a, b]"
    found, printed = verdicts(sbbp, methods, claim)
    assert found == ["unclear"] and "tuned for `rows`" in printed
    assert verdicts(sbbp, f"{methods}\ntuning: {{measure: iterations}}", claim)[0] == ["fails"]


def test_noise_can_undo_a_goal_and_hide_a_crossing(sbbp):
    noisy = "trials: 20\nallow_unsound: true\nproblem: {kind: linear, equalities: 1, noise: 0.05, "
    early = "m: 100, n: 80, condition: 100}\nsolver: lsqr\nstop: {error: 0.9, max_iterations: 300}\n"
    claim = "claims: [{says: S, kind: below, bound: 0.9, measure: error at 300 iterations}]"
    assert_hidden(sbbp, noisy + early + claim)
    wandering = "m: 200, n: 20}\nsolver: rk\nstop: {max_iterations: 5000}\nclaims:\n"
    claim = "- {says: S, kind: above, bound: 4000, measure: iterations to error %s}\n"
    lines = reported(sbbp, noisy + wandering + claim % 0.03 + claim % 1e-4).splitlines()
    assert [line.split()[0] for line in lines if ": S" in line] == ["unclear", "holds"]


@pytest.mark.parametrize("told", ["plug-in has changed", "same `reference`"])
def test_two_studies_must_share_their_plug_in_and_reference(sbbp, told):
    plug_in = "import sbbp_cli\n@sbbp_cli.register('stepsize', 'own')\nclass Own:\n  def next(self, step): return %s"
    shared = EQUATIONS + "plugins: p.py\nstepsize: own\nstop: {max_iterations: 9}\n"
    sbbp.write("p.py", plug_in % 0.1)
    sbbp.run(sbbp.write("first.yaml", shared + ("reference: pseudoinverse" if "reference" in told else "")))
    sbbp.write("p.py", plug_in % (0.1 if "reference" in told else 1.0))
    printed = reported(
        sbbp, shared + "claims: [{says: S, kind: below, bound: 2, measure: error, over: {config: first}}]"
    )
    assert printed.startswith("unclear") and told in printed


@pytest.mark.parametrize(
    ("keys", "claim", "told"),
    [
        *(
            (
                f"stop: {stop}\nmethods: [{{label: a, tau: 1}}, {{label: b, {other}}}]",
                "kind: ordering, measure: error, methods: [b, a]",
                told,
            )
            for stop, other, told in [
                ("{max_rows: 200, max_iterations: 20}", "tau: 20", "Different budgets ended"),
                ("{max_rows: 5}", "solver: lsqr", "last step of b goes far beyond"),
            ]
        ),
        (
            "metrics: stepsize\nsweep: {stepsize: [exact, block]}",
            "kind: above, bound: 0.1, measure: stepsize",
            "is swept",
        ),
        ("stop: {max_iterations: 900}", "kind: above, bound: 800, measure: iterations", "no level"),
        ("stop: {change: 1e-6}", "kind: below, bound: 800, measure: iterations", "no level"),
        (
            "cases: [{noise: 0.05}]\nallow_unsound: true\nstop: {max_iterations: 50}\nmetrics: bregman\n"
            "methods: [{label: a}, {label: b, deviation: huber}]",
            "kind: within, factor: 1e9, measure: bregman, methods: [a, b]",
            "its own F",
        ),
        (
            "cases: [{m: 40, n: 80, sparsity: 3}]\nstop: {error: 1e-4, residual: 1e-9}\n"
            "methods: [{label: a, solver: lsqr}, {label: b, psi: {kind: elastic_net, lam: 9}}]",
            "kind: ordering, measure: iterations, methods: [a, b]",
            "different ones of their stop rules",
        ),
        (
            "cases: [{noise: 0.01}]\nstop: {discrepancy: 2}\n"
            "methods: [{label: a, solver: direct}, {label: b, solver: rek}]",
            "kind: ordering, measure: error, methods: [a, b]",
            "different residuals",
        ),
        (
            "methods: [{label: a}, {label: b, tau: 1}]",
            "kind: above, bound: 0, measure: iterations, methods: a, minus: {methods: b}",
            "never negative",
        ),
    ],
)
def test_a_claim_that_the_runs_cannot_answer_is_withheld(sbbp, keys, claim, told):
    found, printed = verdicts(sbbp, keys, claim)
    assert found == ["unclear"] and told in printed


def test_a_fall_between_two_recorded_points_is_not_interpolated(sbbp):
    plug_in = """
import itertools, sbbp_cli

@sbbp_cli.register("solver", "sudden")
def sudden(problem, rng):
    for k in itertools.count(1):
        yield problem.solution * (1 - (1e-12 if k >= 55 else 0.5))
"""
    sbbp.write("p.py", plug_in)
    keys = "plugins: p.py\nsolver: sudden"
    claims = (f"kind: below, bound: 1e-6, measure: error at {k} iterations" for k in (50, 54, 55))
    assert verdicts(sbbp, keys, *claims)[0] == ["fails", "fails", "holds"]


def test_another_method_under_the_same_label_is_not_taken_for_itself(sbbp):
    sbbp.run(sbbp.write("first.yaml", EQUATIONS + "cases: [{label: x, n: 30}]\nmethods: [{label: m, solver: cyclic}]"))
    keys = "cases: [{label: x}]\nmethods: [{label: m, solver: rk}]"
    found, printed = verdicts(sbbp, keys, "kind: below, bound: 1, measure: iterations, over: {config: first}")
    assert found == ["unclear"] and "different problems" in printed


@pytest.mark.parametrize(
    ("config", "claim"),
    [
        (NOISY + "solver: rk\nstop: {residual: 0.8}", "kind: above, bound: 1000, measure: iterations"),
        (EQUATIONS + "stop: {residual: 1e-6, every: 1000}", "kind: above, bound: 900, measure: iterations"),
        (EQUATIONS + "stop: {error: 1e-4}\nmetrics: error_avg", "kind: above, bound: 0.001, measure: error_avg"),
        (EQUATIONS + "stop: {error: 0.5}", "kind: below, bound: 0.5, measure: error at 1000 iterations"),
        (EQUATIONS + "metrics: support", "kind: below, bound: 2, measure: iterations to support 5"),
        (
            EQUATIONS + "stop: {gradient: 1e-6}\nmetrics: normal_residual",
            "kind: above, bound: 1e-9, measure: normal_residual",
        ),
    ],
    ids=["wandering", "spaced tests", "average", "rough goal", "met at the start", "dictated"],
)
def test_what_the_stop_rule_hides_gives_no_verdict(sbbp, config, claim):
    assert_hidden(sbbp, f"{config}\nclaims: [{{says: S, {claim}}}]")


def test_a_goal_on_the_error_dictates_a_users_metric(sbbp):
    sbbp.write("p.py", "import sbbp_cli\nsbbp_cli.register('metric', 'top')(lambda p, x: abs(x - p.solution).max())")
    keys = "plugins: p.py\nmetrics: top\nstop: {error: 1e-4}\nmethods: [{label: a}, {label: b, tau: 1}]"
    assert_hidden(
        sbbp, f"{EQUATIONS}{keys}\nclaims: [{{says: S, kind: within, factor: 5, measure: top, methods: [a, b]}}]"
    )
