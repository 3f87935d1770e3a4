"""The tables and the advice of the ranking's page."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from sbbp_cli.base.errors import listed
from sbbp_cli.compare.ranking import Contest, Cost, Entry
from sbbp_cli.report.grid import DASH, Cell, Grid
from sbbp_cli.report.table import formatted

SHIFT = 1e-3  # seconds that are added to every time in the geometric mean, so that very short runs do not rule it
FAILURE = 20.0  # a failed run counts as at least this many times the best time
LEGEND = (
    "A rank is one more than the number of methods that clearly beat this one, so it need not follow the medians. "
    f"> marks a median run that the clock ended, and {DASH} one that failed otherwise, or an unknown value."
)
MARKS = {
    "†": "a plug-in in plain Python, which has a rank by time only if it wins",
    "*": "a method that factorises, whose arithmetic the rows leave out",
    "‡": "rows that a plug-in has counted itself",
    "¶": "a method with trials that diverged or stalled",
    "§": "a method that was timed by another command than the fastest, as it is far from it",
}


def _marks(entry: Entry) -> str:
    how = entry.series.how
    applies = (
        entry.series.is_slowed,
        how.factorises,
        how.counts_own_rows,
        entry.seconds.broke_down,
        entry.is_timed_apart,
    )
    return "".join(itertools.compress(MARKS, applies))


def marked(entry: Entry) -> str:
    """The method's label, with the signs of MARKS that apply to it."""
    return f"{entry.method} {_marks(entry)}".strip()


def legend(contests: Sequence[Contest]) -> str:
    used = "".join(_marks(entry) for contest in contests for entry in contest.entries)
    return " ".join([LEGEND, *(f"{mark} marks {meaning}." for mark, meaning in MARKS.items() if mark in used)])


def factor(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{float(f'{ratio:.2g}'):.0f}×"


def _cost(cost: Cost, name: str) -> Cell:
    if cost.is_known or not 0 < cost.least < math.inf:
        return Cell(formatted(cost.most, name), cost.is_bold)
    return Cell(f"> {formatted(cost.least, name)}")


def _ratio(cost: Cost, best: float) -> Cell:
    if not (0 < best < math.inf and 0 < cost.least < math.inf):
        return Cell(DASH)
    return Cell(factor(cost.most / best) if cost.is_known else f"> {factor(cost.least / best)}", cost.is_bold)


def _grid(corner: str, headings: Sequence[str], lines: list[tuple[list[str], list[Cell]]]) -> Grid:
    return Grid([corner], [(heading, "") for heading in headings], lines)


def by_time(contest: Contest) -> Grid:
    """A problem's entries, ranked by time."""
    lines = []
    for entry in contest.entries:
        cells = [
            Cell(str(entry.seconds.rank or DASH)),
            _cost(entry.seconds, "seconds"),
            _ratio(entry.seconds, contest.best),
            Cell(formatted(entry.rough, "seconds")),
            Cell(f"{entry.converged}/{entry.series.own}"),
            Cell(f"{entry.reached:.2g}" if math.isfinite(entry.reached) else DASH),
        ]
        lines.append(([marked(entry)], cells))
    return _grid("Method", ["rank", "time (ms)", "over the best", "rough goal (ms)", "solved", "reached"], lines)


def by_rows(contest: Contest) -> Grid:
    """A problem's entries, ranked by the rows that they read."""
    best = min(entry.rows.most for entry in contest.entries)
    lines = []
    for entry in sorted(contest.entries, key=lambda entry: entry.rows.most):
        rank = Cell(str(entry.rows.rank or DASH))
        cells = [rank, _cost(entry.rows, "rows"), _ratio(entry.rows, best), Cell(formatted(entry.iterations, "rows"))]
        lines.append(([marked(entry)], cells))
    return _grid("Method", ["rank", "rows", "over the best", "iterations"], lines)


def _names(entries: Sequence[Entry]) -> str:
    names = []
    for entry in entries:
        trials = entry.series.own
        names.append(
            entry.method if entry.converged == trials else f"{entry.method} (solved {entry.converged}/{trials})"
        )
    return listed(names, "or")


def lead(contest: Contest) -> str:
    """The fastest method's lead over the first that does not tie with it, as in "2.1× over cgls"."""
    winners = contest.winners()
    behind = [entry for entry in contest.entries if entry not in winners]
    if not (winners and behind and contest.best > 0):
        return DASH
    second = min(behind, key=lambda entry: entry.seconds.least)
    if second.seconds.least == math.inf:
        return "no other solved it"
    ratio = factor(second.seconds.least / contest.best)
    return f"{ratio if second.seconds.is_known else 'more than ' + ratio} over {second.method}"


def verdict(contest: Contest) -> str:
    """The winners' names, or why there are none."""
    if contest.winners():
        return _names(contest.winners())
    return "not ranked" if contest.withheld else "none converged"


def best_sbbp(contest: Contest) -> Entry | None:
    """The fastest entry that is SBBP with built-in parts."""
    return next((entry for entry in contest.entries if entry.series.how.is_sbbp), None)


def _is_fragile(entry: Entry) -> bool:
    """Whether it solved one subset of the rows directly, as `square` does, and `rbk` with a block of n rows or more."""
    series = entry.series
    return series.how.factorises and entry.iterations == 1 and series.trials.epochs.median() < 1


def without_fragile_winners(contest: Contest) -> tuple[Contest, str]:
    """The contest to take advice from, and a caveat. A method that a little noise can ruin is never recommended."""
    passed_over = []
    while len(contest.entries) > 1:
        fragile = [entry for entry in contest.winners() if _is_fragile(entry)]
        if not fragile:
            break
        passed_over.append(fragile[0].method)
        contest = contest.without(fragile[0])
    if not passed_over:
        return contest, ""
    caveat = (
        f"We do not recommend {listed(passed_over, 'or')}, however fast. To solve one subset of the rows directly is "
        "right only if b is exact, and even slight noise can make the answer useless."
    )
    return contest, caveat


def advice(contests: Sequence[Contest], own: Sequence[str]) -> Grid:
    """The fastest method on each problem, and how far behind SBBP and the user's methods are."""
    lines = []
    for contest in contests:
        rough = min(contest.entries, key=lambda entry: np.nan_to_num(entry.rough, nan=math.inf))
        ours = best_sbbp(contest)
        texts = [
            verdict(contest),
            lead(contest),
            rough.method if math.isfinite(rough.rough) and contest.winners() else DASH,
        ]
        cells = [Cell(formatted(contest.best, "seconds"))]
        for entry in (ours, *map(contest.entry, own)):
            cells.append(_ratio(entry.seconds, contest.best) if entry and contest.winners() else Cell(DASH))
        lines.append(([contest.name, *texts], cells))
    headings = ["best time (ms)", "best SBBP", *own]
    return Grid(["Problem", "Fastest", "It leads by", "For a rough answer"], [(name, "") for name in headings], lines)


def mean_slowdowns(contests: Sequence[Contest]) -> dict[str, float]:
    """The shifted geometric mean of a method's time over the best, on the problems that it entered."""
    ratios: dict[str, list[float]] = {}
    for contest in (each for each in contests if each.winners()):
        for entry in contest.entries:
            spent = float(entry.series.trials.seconds.median())
            seconds = (
                entry.seconds.most + SHIFT
                if entry.seconds.is_known
                else max(spent + SHIFT, FAILURE * (contest.best + SHIFT))
            )
            ratios.setdefault(entry.method, []).append(seconds / (contest.best + SHIFT))
    means = {method: float(np.exp(np.log(each).mean())) for method, each in ratios.items()}
    return dict(sorted(means.items(), key=lambda item: item[1]))


def summary(contests: Sequence[Contest]) -> Grid:
    """A line for each method, over all problems."""
    lines = []
    for method, mean in mean_slowdowns(contests).items():
        entries = [entry for contest in contests if (entry := contest.entry(method))]
        solved = sum(entry.converged for entry in entries) / sum(entry.series.own for entry in entries)
        wins = sum(entry.seconds.rank == 1 for entry in entries)
        texts = [str(len(entries)), str(wins), f"{solved:.0%}", factor(mean)]
        lines.append(([marked(entries[0])], list(map(Cell, texts))))
    return _grid("Method", ["problems entered", "first on", "trials solved", "mean time over the best"], lines)


def by_problem(contests: Sequence[Contest], methods: Sequence[str]) -> Grid:
    """As the field's papers print it: a line for each problem, with each method's iterations and time."""
    lines = []
    for contest in contests:
        cells = []
        for entry in map(contest.entry, methods):
            cells += (
                [Cell(formatted(entry.iterations, "rows")), _cost(entry.seconds, "seconds")]
                if entry
                else [Cell("")] * 2
            )
        lines.append(([contest.name], cells))
    return Grid(["Problem"], [(name, method) for method in methods for name in ("IT", "CPU (ms)")], lines)
