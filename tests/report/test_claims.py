"""Each kind of claim gives each verdict, on made-up results."""

import re

import numpy as np
import pandas as pd
import pytest

from command import ROOT
from made_up import judged, write_folder
from sbbp_cli import InputError
from sbbp_cli.report import reasons
from sbbp_cli.report.verdicts.judging import judge
from sbbp_cli.report.verdicts.samples import ResultStore, winning_overheads
from sbbp_cli.study.planning.expansion import make_plan


def made_up(folder, trials=101, scale=1):
    spread = scale * np.random.default_rng(0).permutation(np.geomspace(0.5, 2, trials))
    runs = {
        "fast": 100 * spread,
        "slow": 1000 * spread,
        "rival": 100 * scale**2 / spread,  # the same values, on other instances
        "shadow": 112 * spread,  # a little slower on every instance: only pairing can tell
        "twin": 101 * spread,
        "never": np.full(trials, 1e9),
        "cut": np.full(trials, 1e9),
    }
    return write_folder(folder / "study" if scale == 1 else folder / "other", runs, {"never": 5000, "cut": 50})


def verdicts(folder, claim, **keys):
    return [verdict.outcome for verdict in judged(folder, claim, **keys)]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("kind: ordering, methods: [fast, slow]", "holds"),
        ("kind: ordering, methods: [slow, fast]", "fails"),
        ("kind: ordering, methods: [fast, rival]", "unclear"),
        ("kind: ordering, methods: [fast, shadow]", "holds"),
        ("kind: ordering, methods: [[fast, rival], slow, never]", "holds"),
        ("kind: ordering, methods: [fast, slow], factor: 20", "fails"),
        ("kind: ordering, methods: [fast, slow], measure: [iterations, error]", "fails"),
        ("kind: ordering, methods: [twin, fast], tie: 1.25", "holds"),
        ("kind: ordering, methods: [slow, fast], tie: 1.25", "fails"),
        ("kind: within, methods: [fast, twin], factor: 1.15", "holds"),
        ("kind: within, methods: [fast, slow], factor: 2", "fails"),
        ("kind: within, methods: [fast, rival], factor: 1.1", "unclear"),
        ("kind: below, methods: fast, bound: 200", "holds"),
        ("kind: below, methods: never, bound: 200", "fails"),
        ("kind: below, methods: fast, bound: 105", "unclear"),
        ("kind: below, methods: fast, measure: error, bound: iterations, statistic: mean", "holds"),
        ("kind: above, methods: slow, bound: 200", "holds"),
        ("kind: above, methods: fast, bound: 200", "fails"),
        ("kind: above, methods: fast, bound: 95", "unclear"),
        ("kind: above, methods: slow, bound: 8, over: {methods: fast}", "holds"),
        ("kind: above, methods: slow, bound: 8, over: {config: missing}", "unclear"),
        ("kind: near, methods: fast, value: 110, factor: 2", "holds"),
        ("kind: near, methods: fast, value: 1000, factor: 2", "fails"),
        ("kind: near, methods: fast, value: 110, factor: 1.1", "unclear"),
        ("kind: ordering, methods: [fast, twin]", "unclear"),
        ("kind: ordering, methods: [fast, twin], statistic: paired", "holds"),
        ("kind: ordering, methods: [fast, rival], statistic: paired", "unclear"),
        ("kind: ordering, methods: [fast, cut], statistic: paired", "unclear"),
        (
            "kind: near, value: 0.012, factor: 1.001, statistic: paired, methods: shadow, minus: {methods: fast}, "
            "over: {methods: [[fast, slow]]}",
            "holds",
        ),
        ("kind: below, methods: fast, bound: 201, statistic: max", "holds"),
        ("kind: below, methods: fast, bound: 199, statistic: max", "fails"),
        # A spent budget says only that the cost was no less.
        ("kind: ordering, methods: [fast, cut]", "unclear"),
        ("kind: ordering, methods: [fast, never], factor: 100", "unclear"),
        ("kind: within, methods: [fast, cut], factor: 2", "unclear"),
        ("kind: below, methods: cut, bound: 200", "unclear"),
        ("kind: above, methods: never, bound: 6000, statistic: mean", "unclear"),
        # In `other`, every run takes three times as long.
        ("kind: ordering, methods: [fast, slow], configs: [study, other]", "holds"),
        ("kind: below, methods: fast, bound: 200, configs: [study, other]", "fails"),
        ("kind: within, factor: 1.5, methods: [fast, slow], configs: other, over: {config: study}", "holds"),
        ("kind: ordering, factor: 3, methods: [fast, slow], configs: other, minus: {config: study}", "holds"),
        ("kind: below, bound: 0.05, methods: shadow, minus: {methods: fast}, over: {methods: slow}", "holds"),
        ("kind: below, bound: 0.2, methods: fast, over: {methods: [[rival, slow]]}", "holds"),
        ("kind: ordering, methods: [fast, slow], also: [{methods: [slow, rival]}]", "fails"),
        ("kind: ordering, methods: [fast, slow], also: [{kind: below, methods: fast, bound: 200}]", "holds"),
    ],
)
def test_verdict(tmp_path, claim, verdict):
    made_up(tmp_path, scale=3)
    assert verdicts(made_up(tmp_path), claim) == [verdict]


@pytest.mark.parametrize(
    ("rivals", "verdict"),
    [
        (["slow", "never"], "holds"),
        (["slow", "rival"], "unclear"),
        (["slow", "fast", "rival"], "depends"),
        (["fast", "rival"], "unclear"),
        (["fast"], "fails"),
    ],
)
def test_a_sentence_holds_or_fails_only_if_every_reading_does(tmp_path, rivals, verdict):
    readings = [
        {"name": f"against {rival}", "methods": ["twin" if rival == "rival" else "shadow", rival]} for rival in rivals
    ]
    assert verdicts(made_up(tmp_path), f"kind: ordering, readings: {readings}") == [verdict]


def test_the_reason_names_the_readings_and_the_comparison_that_decided(tmp_path):
    axes = "[{name: in iterations, tie: 1.25}, {name: in error, measure: error}]"
    (verdict,) = judged(made_up(tmp_path), f"kind: ordering, methods: [fast, [slow, twin]], readings: {axes}")
    reason = reasons.reason(verdict, ResultStore(tmp_path))
    assert all(fact in reason for fact in ("holds in iterations", "fails in error", "slow ÷ fast = 0.1 "))
    assert [reading.rests_on_tie for reading in verdict.readings] == [True, False]


def test_an_addition_is_a_reading(tmp_path):
    (verdict,) = judged(made_up(tmp_path), "kind: ordering, methods: [shadow, [slow, fast]], additions: fast")
    assert [(each.names, each.outcome) for each in verdict.readings] == [((), "holds"), (("with fast",), "fails")]
    assert verdicts(made_up(tmp_path), "kind: ordering, methods: [slow, [shadow, fast]], additions: fast") == ["fails"]


def test_a_part_that_holds_gets_its_credit(tmp_path):
    readings = "[{name: in iterations}, {name: in rows, measure: rows}]"
    parts = "clause: slow leads, methods: [slow, fast], also: [{clause: never trails, methods: [fast, never]}]"
    (verdict,) = judged(made_up(tmp_path), f"kind: ordering, readings: {readings}, {parts}")
    assert {name: part.outcome for name, part in verdict.clauses.items()} == {
        "slow leads": "fails",
        "never trails": "holds",
    }


def test_a_part_is_judged_only_under_the_readings_that_have_it(tmp_path):
    readings = "[{name: plain}, {name: other, clause: slow leads, methods: [slow, fast]}]"
    (verdict,) = judged(made_up(tmp_path), f"kind: ordering, methods: [fast, never], readings: {readings}")
    assert verdict.outcome == "depends" and verdict.clauses["slow leads"].outcome == "fails"


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("kind: below, readings: [{name: a, bound: 1}, {name: b}]", "bound: is required"),
        ("kind: below, bound: 1, readings: [{name: a}, {name: a}]", "same name"),
        ("kind: below, bound: 1, tie: 1.1", "tie: has no meaning"),
        ("bound: 1", "kind: is required"),
    ],
)
def test_an_incomplete_claim_is_refused(tmp_path, claim, words):
    with pytest.raises(InputError, match=words):
        judged(tmp_path, claim)


def test_six_trials_can_settle_an_order_and_five_cannot(tmp_path):
    claim = "kind: ordering, methods: [fast, slow]"
    assert [verdicts(made_up(tmp_path, trials), claim) for trials in (5, 6)] == [["unclear"], ["holds"]]
    assert verdicts(made_up(tmp_path, 20), f"{claim}, statistic: mean") == ["unclear"]


def test_each_published_cell_gets_a_verdict_dashes_too(tmp_path):
    cells = {"fast": 100, "slow": 100, "never": None, "rival": None}
    table = {"published": [{"method": method, "iterations": [value]} for method, value in cells.items()]}
    assert verdicts(made_up(tmp_path), "kind: near, factor: 2", table=table) == ["holds", "fails", "holds", "fails"]


def test_a_cell_is_judged_in_each_measure_and_a_claim_that_finds_no_cell_is_unclear(tmp_path):
    folder = made_up(tmp_path)
    table = {"published": [{"method": "fast", "iterations": [100], "seconds": [9]}]}
    assert verdicts(folder, "kind: near, factor: 2, measure: [iterations, seconds]", table=table) == ["holds", "fails"]
    assert verdicts(folder, "kind: near, factor: 2, methods: slow", table=table) == ["unclear"]
    (verdict,) = judged(folder, "kind: published, cases: [gone]", table=table | {"trials": 50})
    assert verdict.outcome == "unclear" and "no case gone" in verdict.readings[0].why_withheld


def test_a_published_median_is_judged_against_the_spread_of_such_medians(tmp_path):
    """108 is far outside the interval of our median, yet an ordinary median of 50 trials, and a rare one of 5000."""
    folder = made_up(tmp_path, trials=4001)

    def verdict(method, value, trials=50):
        table = {"trials": trials, "published": [{"method": method, "iterations": [value]}]}
        return judged(folder, f"kind: published, methods: {method}", table=table)[0]

    found = [verdict("fast", 108), verdict("fast", 108, 5000), verdict("never", None), verdict("fast", None)]
    assert [verdict.outcome for verdict in found] == ["holds", "fails", "holds", "fails"]
    assert verdict("fast", 150).outcome == "fails"


def test_the_range_of_overheads_by_hand(tmp_path):
    """A method's name has a letter for each row of its batch: the costs are 100(1 + h), 40(3 + h) and 30(6 + h)."""
    write_folder(tmp_path / "study", {"a": [100], "abc": [40], "abcdef": [30], "abcd": [40]})
    assert winning_overheads(ResultStore(tmp_path), "study", "c", ["abc", "a", "abcdef"]) == pytest.approx((1 / 3, 6))
    assert winning_overheads(ResultStore(tmp_path), "study", "c", ["abcd", "abc"]) is None


def test_a_failed_claim_is_a_finding_and_an_observation_is_in_no_tally(sbbp):
    made_up(sbbp.folder)
    claim = "kind: below, measure: iterations, bound: 1"
    sbbp.write(
        "study/config.yaml",
        f"table: {{}}\nclaims: [{{says: No., {claim}}}, {{says: Seen., source: observation, {claim}}}]",
    )
    assert "0 hold, 1 fail" in sbbp("report", ".").stdout
    assert pd.read_csv(sbbp.folder / "claims.csv").iloc[:, :3].to_numpy().tolist() == [["study", "No.", "fails"]]
    assert re.search("Fails.*Seen", (sbbp.folder / "REPORT.md").read_text())


def test_the_report_discloses_the_first_tolerances_and_a_cause(sbbp):
    made_up(sbbp.folder)
    made_up(sbbp.folder, scale=3)
    claim = "source: paper, kind: below, measure: iterations, methods: fast"
    sbbp.write(
        "study/config.yaml",
        f"""
        table: {{published: [{{method: fast, iterations: [300]}}]}}
        report:
          paper: Paper P.
          headlines:
            - {{says: Borne out., holds: [Low], doubts: [Tiny]}}
            - {{says: Wishful., holds: [Low, Tiny]}}
            - {{says: Wishful too., doubts: [Low]}}
          lead: study
          choices: [{{says: A bound of 200., after_results: true}}]
        claims:
          - {{says: Low., gist: Low, {claim}, bound: 200, at_first: {{bound: 50}}}}
          - {{says: Tiny., gist: Tiny, {claim}, bound: 1}}
        """,
    )
    sbbp.write("other/config.yaml", f"table: {{}}\nexplains: study\nclaims: [{{says: A cause., {claim}, bound: 999}}]")
    sbbp("report", ".")
    first_screen, _, rest = (sbbp.folder / "REPORT.md").read_text().partition("## Contents")
    assert "Of 3 statements, 2 hold and 1 fails." in first_screen and "**100** (300)" in first_screen
    assert re.search("Tiny.*fast = 100 .*A cause", rest) and "fast = 100" not in first_screen
    assert re.findall(r"\| \[(.*?)\].*>(\w+)<", first_screen) == [
        ("A cause", "Holds"),
        ("Low", "Holds"),
        ("Tiny", "Fails"),
    ]
    assert "Paper P." in first_screen and "Borne out." in first_screen and "Wishful" not in first_screen + rest
    assert "after seeing results\n\n- A bound of 200." in rest and "of 3 statements, 1 holds and 2 fail." in rest
    assert re.search("Low.*before seeing the results, it fails", rest)
    assert "<table>" in (sbbp.folder / "report.html").read_text()


def test_the_reference_trials_give_the_reference_verdicts_and_the_readmes_tally():
    folder = ROOT / "results/reference"
    store = ResultStore(folder)
    names = [path.parent.name for path in folder.glob("*/summary.csv")]
    found = [
        verdict for name in names for verdict in judge(store, name, make_plan(ROOT / f"configs/{name}.yaml").config)
    ]
    counted = [verdict for verdict in found if verdict.source != "observation"]
    committed = pd.read_csv(folder / "claims.csv").iloc[:, :3].itertuples(index=False, name=None)
    assert sorted((v.config, v.claim.says, v.outcome) for v in counted) == sorted(committed)
    assert not any(reading.why_withheld for verdict in found for reading in verdict.readings)
    assert all(verdict.outcome == "holds" for verdict in found if verdict not in counted)
    of_paper = [verdict for verdict in counted if verdict.source == "paper"]
    assert all(reasons.written(verdict, store) for verdict in of_paper if verdict.outcome != "holds")
    for is_theory in (False, True):
        part = [verdict for verdict in of_paper if (verdict.claim.topic == "the theory") == is_theory]
        assert reasons.counted(part) in " ".join((ROOT / "README.md").read_text().split())


def test_the_readme_has_the_committed_reports_headlines_table_and_verdicts():
    readme = " ".join((ROOT / "README.md").read_text().replace("**", "").split())
    screen = (ROOT / "results/reference/REPORT.md").read_text().partition("## Contents")[0]
    screen = re.sub(r"\[(.*?)\]\(#.*?\)|</?strong.*?>|\*\*", r"\1", screen).replace("&gt;", ">")
    lines = [line for line in screen.splitlines() if line.startswith(("|", "The main results"))]
    assert len(lines) > 40 and "The main exceptions" in lines[0]
    assert [line for line in lines if " ".join(line.split()) not in readme] == []
