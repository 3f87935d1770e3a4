"""By seeded simulation: a true claim is called false, or a false one true, at most 5% of the time.

Every claim sits on its boundary, where a wrong verdict of either kind is likeliest.
"""

import math

import numpy as np
import pytest
from scipy import stats

from sbbp_cli.report.verdicts.comparisons import Comparison
from sbbp_cli.report.verdicts.confidence import RISK, risk_at, typical_shares
from sbbp_cli.report.verdicts.judging import OpenReading, judge_readings, overall, weigh
from sbbp_cli.report.verdicts.samples import Contrast, Runs, Sample, contrast
from sbbp_cli.store.series.statistics import median_interval
from sbbp_cli.study.running.trial import in_fair_order

REPEATS = 400


def lopsided(z):
    """Steep on one side of the median and flat on the other: the worst case for a ratio of medians."""
    return np.exp(np.where(z > 0, z, 1e-3 * z))


# From two standard normals to two costs whose medians are both 1.
PAIRS = {
    "independent": lambda z, w: (np.exp(z), np.exp(w)),
    "paired": lambda z, w: (np.exp(z), np.exp(2 * (0.95 * z + math.sqrt(1 - 0.95**2) * w))),
    "lopsided": lambda z, w: (lopsided(z), 1 / lopsided(w)),
    "opposed": lambda z, w: (lopsided(z), 1 / lopsided(z)),
    "constant": lambda z, w: (np.exp(z), np.ones_like(w)),
}


def sample(values, own, budget=math.inf, statistic="median"):
    high = np.where(values < budget, values, np.inf)
    return Sample(Runs("", "", ""), own, statistic, np.minimum(values, budget), high)


def outcome(quantity, least, most, limits=1):
    return weigh(Comparison("", "", quantity, least, most), limits).outcome


def assert_rare(outcomes):
    """Not clearly above 5%: with exactly that rate, a seed in a thousand would fail."""
    for wrong in ("holds", "fails"):
        assert outcomes.count(wrong) <= stats.binom.ppf(0.999, len(outcomes), RISK), wrong


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("budget", [math.inf, 1.2])
@pytest.mark.parametrize(("own", "settled"), [(6, 6), (20, 20), (50, 50), (6, 96), (50, 400)])
def test_an_ordering_of_medians(pair, budget, own, settled):
    rng = np.random.default_rng(0)
    draws = (PAIRS[pair](*rng.standard_normal((2, settled))) for _ in range(REPEATS))
    assert_rare([outcome(Contrast(sample(a, own, budget), sample(b, own, budget)), 1, math.inf) for a, b in draws])


@pytest.mark.parametrize(("own", "settled"), [(6, 6), (20, 20), (50, 400)])
def test_an_ordering_instance_by_instance(own, settled):
    draws = np.exp(np.random.default_rng(7).standard_normal((REPEATS, 2, settled)))
    ratios = (contrast(*(sample(values, own, 3.0, "paired") for values in pair)) for pair in draws)
    assert_rare([outcome(ratio, 1, math.inf) for ratio in ratios])


@pytest.mark.parametrize("clear", [0.1, 10], ids=["all fail", "all hold"])
@pytest.mark.parametrize(("own", "settled"), [(20, 20), (50, 50), (20, 160)])
def test_a_claim_whose_readings_agree_seldom_depends(clear, own, settled):
    """One reading is clear, and seven lie at their limit on the same side. None has an allowance of its own."""

    def question(number, values):
        return OpenReading((), [(None, [Comparison("", str(number), sample(values, own), 1, math.inf)])])

    outcomes = []
    for draws in np.exp(np.random.default_rng(8).standard_normal((REPEATS, 8, settled))):
        draws[0] *= clear**3
        outcomes.append(
            overall(reading.outcome for reading in judge_readings([question(*pair) for pair in enumerate(draws)]))
        )
    assert outcomes.count("depends") <= stats.binom.ppf(0.999, REPEATS, RISK)


def test_a_rare_stall_misleads_a_mean_and_not_a_median():
    """Why the 5% is promised for medians alone: one run in a hundred costs 1000 times the usual, so the mean is 11."""
    rng = np.random.default_rng(9)
    draws = rng.uniform(0.5, 1.5, (REPEATS, 50)) * np.where(rng.random((REPEATS, 50)) < 0.01, 1000, 1)
    assert [outcome(sample(v, 50, statistic="mean"), -math.inf, 2) for v in draws].count("holds") > REPEATS / 2
    assert "fails" not in [outcome(sample(values, 50), -math.inf, 2) for values in draws]


@pytest.mark.parametrize("own", [6, 20, 50])
def test_many_true_comparisons_seldom_fail_together(own):
    rng = np.random.default_rng(1)
    claims = np.exp(rng.standard_normal((REPEATS, 12, own)))
    failed = [any(outcome(sample(row, own), 1, math.inf, 12) == "fails" for row in claim) for claim in claims]
    assert_rare(["fails" if fails else "" for fails in failed])


@pytest.mark.parametrize(("own", "settled"), [(20, 20), (50, 400)])
def test_a_ratio_of_differences(own, settled):
    rng, outcomes = np.random.default_rng(2), []
    for draws in np.exp(0.3 * rng.standard_normal((REPEATS, 4, settled))):
        rises = (Contrast(sample(3 * a, own), sample(b, own), is_ratio=False) for a, b in (draws[:2], draws[2:]))
        outcomes.append(outcome(Contrast(*rises), 1, math.inf))
    assert_rare(outcomes)


@pytest.mark.parametrize("sigma", [0.2, 0.5, 1, 2])
@pytest.mark.parametrize(("own", "settled"), [(6, 6), (20, 20), (50, 50), (50, 800)])
def test_a_mean_of_skewed_trials(sigma, own, settled):
    draws = np.random.default_rng(3).lognormal(-(sigma**2) / 2, sigma, (4 * REPEATS, settled))
    outcomes = [outcome(sample(values, own, statistic="mean"), -math.inf, 1) for values in draws]
    assert_rare(outcomes)
    assert own > 20 or set(outcomes) == {"unclear"}


@pytest.mark.parametrize(("own", "ratio"), [(6, 10), (20, 2.5), (50, 1.7)])
def test_a_clear_difference_is_found(own, ratio):
    """The rates above are not those of a judge that never decides."""
    draws = np.exp(0.4 * np.random.default_rng(4).standard_normal((100, 2, own)))
    outcomes = [outcome(Contrast(sample(ratio * a, own), sample(b, own)), 1, math.inf) for a, b in draws]
    assert outcomes.count("holds") >= 85


@pytest.mark.parametrize("statistic", ["median", "paired"])
def test_a_claim_that_is_true_by_a_factor_of_two_on_50_trials_holds(statistic):
    draws = np.exp(0.4 * np.random.default_rng(10).standard_normal((100, 2, 50)))
    ratios = (contrast(sample(2 * a, 50, statistic=statistic), sample(b, 50, statistic=statistic)) for a, b in draws)
    assert {outcome(ratio, 1, math.inf) for ratio in ratios} == {"holds"}


@pytest.mark.parametrize("methods", ["ab", "ba", "abc", "cab"])
def test_the_order_of_identical_methods_makes_no_false_verdict(methods):
    """Whichever runs first on an instance takes 1% longer, which is five times the noise."""
    rng = np.random.default_rng(11)
    is_first = {
        name: np.array([in_fair_order(list(methods), trial)[0] == name for trial in range(100)]) for name in "ab"
    }
    outcomes = []
    for _ in range(REPEATS):
        times = [(1 + 0.01 * is_first[name]) * (1 + 0.002 * rng.standard_normal(100)) for name in "ab"]
        outcomes.append(outcome(contrast(*(sample(each, 100, statistic="paired") for each in times)), 1, math.inf))
    assert_rare(outcomes)


@pytest.mark.parametrize("trials", [6, 7, 20, 50])
def test_the_summarys_interval_covers_the_median(trials):
    draws = np.random.default_rng(5).lognormal(0, 1, (4000, trials))
    intervals = np.array([median_interval(np.minimum(v, 2), np.where(v < 2, v, np.inf)) for v in draws])
    assert np.mean((intervals[:, 0] <= 1) & (intervals[:, 1] >= 1)) >= 0.95


def test_published_medians_lie_between_the_typical_shares():
    low, high = typical_shares(50, RISK)
    medians = np.median(np.random.default_rng(6).random((20_000, 50)), axis=1)
    assert 0.95 <= np.mean((low <= medians) & (medians <= high)) <= 0.97


def test_all_looks_together_keep_the_risk():
    assert 0.999 * RISK < sum(map(risk_at, range(40))) <= RISK
