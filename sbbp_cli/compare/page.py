"""The ranking's files, and its summary in the terminal."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.measures import METRICS
from sbbp_cli.base.settings.stop_rules import goal_of, rough_measure
from sbbp_cli.base.terminal import print_table
from sbbp_cli.compare import pictures, tables
from sbbp_cli.compare.ranking import Contest, as_table
from sbbp_cli.report.breakdowns import BROKE_DOWN, breakdowns
from sbbp_cli.report.grid import latex_tables, markdown_table, text_lines
from sbbp_cli.report.markup import latex, render_pages
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder, presentation_of
from sbbp_cli.store.format.csv_files import to_csv
from sbbp_cli.store.series.values import TIE
from sbbp_cli.study.planning.grids import at_the_edge
from sbbp_cli.study.planning.plan import Case
from sbbp_cli.study.planning.sweep import label

RANKING_FILES = (
    "ranking.csv",
    "ranking.tex",
    "ranking.png",
    "profile.png",
    "profile.pdf",
    "RANKING.md",
    "ranking.html",
)
PICTURES = "ranking.figures"  # a folder; no study of a file has a dot in its name
BRIEF = 2e-3  # seconds; about half of a shorter run is the assembling of the method
FEWEST_FOR_A_TEST = 5  # with fewer trials, not even a win on each of them passes a sign test at 5%


def goals_in_words(contest: Contest) -> str:
    goal = goal_of(contest.goals)
    if goal is None:
        return ""
    name, level = goal
    meaning = f", which is {METRICS[name].meaning}" if name in METRICS else ""
    rough = rough_measure(contest.goals)
    return f"The goal is {level:g} in `{name}`{meaning}." + (f" The rough goal is {rough.level:g}." if rough else "")


def _warnings(contest: Contest) -> Iterator[str]:
    """What a reader must know before trusting a problem's ranks."""
    yield from contest.withheld
    if contest.winners() and contest.best < BRIEF:
        yield f"The best runs take under {1000 * BRIEF:g} ms, so their order in time is partly noise."
    for sentence in breakdowns([entry.series for entry in contest.entries]):
        yield sentence.removeprefix(f"{BROKE_DOWN} ")  # the ranking has marks of its own
    fewest = min(entry.rows.most for entry in contest.entries)
    cut_short = [entry for entry in contest.entries if not entry.rows.is_known]
    unknown = [entry.method for entry in cut_short if 0 < entry.rows.least < fewest < math.inf]
    if unknown:
        yield f"The first place by rows is not sure: the clock ended {listed(unknown)} after fewer rows than that."


def _notes(contest: Contest, case: Case) -> Iterator[str]:
    """The remarks under a problem's tables."""
    yield from _warnings(contest)
    _, caveat = tables.without_fragile_winners(contest)
    if caveat:
        yield caveat
    if case.instances.reference.kind == "pseudoinverse" and "error" in contest.goals:
        yield "Here x̂ is A⁺b. Where there are several solutions, rgs finds another one."
    tuned = [series for series in case.series if series.tuned]
    if tuned:
        edges = {each.label: " (at an edge of its grid)" if at_the_edge(each) else "" for each in tuned}
        yield "Tuned: " + "; ".join(f"{each.label}, {label('', each.tuned)}{edges[each.label]}" for each in tuned) + "."
        if case.instances.is_fixed:
            yield "Tuning and trials use the same matrix, from the file, and differ only in their seeds."
    by_reason: dict[str, list[str]] = {}
    for method, reason in case.left_out.items():
        by_reason.setdefault(reason, []).append(method)
    for reason, methods in by_reason.items():
        yield f"Left out, as {reason}: {listed(methods)}."


def write_ranking(
    folder: Path,
    contests: Sequence[Contest],
    cases: Mapping[str, Case],
    own: Sequence[str],
    mapped: ResultFolder | None,
) -> None:
    """Write the ranking's files. `own` are the user's methods, and `mapped` is the study behind the map of winners."""
    prominent = pictures.prominent(contests, own)
    drawn = {f"curves-{place}.png": pictures.curves(contest, own) for place, contest in enumerate(contests, 1)}
    if mapped:
        drawn |= {"map.png": pictures.winner_map(mapped), "map-of-others.png": pictures.winner_map(mapped, ["square"])}
    Door(folder / PICTURES).write({name: picture for name, picture in drawn.items() if picture})

    everyone = list(dict.fromkeys([*prominent, *(entry.method for each in contests for entry in each.entries)]))
    trials = min(entry.series.own for contest in contests for entry in contest.entries)
    captioned = [(tables.by_problem(contests, everyone), "Iterations and time")] if len(contests) > 1 else []
    for contest in contests:
        captioned += [
            (tables.by_time(contest), f"{contest.name}, by time"),
            (tables.by_rows(contest), f"{contest.name}, by rows"),
        ]
    files: dict[str, str | bytes] = {
        "ranking.csv": to_csv(as_table(contests)),
        "ranking.tex": "".join(
            latex_tables(
                grid, latex(f"{title}: medians of {trials} trials. {tables.legend(contests)}"), f"tab:ranking-{number}"
            )
            for number, (grid, title) in enumerate(captioned, start=1)
        ),
        "ranking.png": pictures.slowdowns(contests),
        **pictures.profile(contests, prominent),
    }
    Door(folder).write(files)
    pages = render_pages(
        "ranking.md",
        "ranking",
        folder,
        home=folder,
        figures={name: folder / PICTURES / name for name, picture in drawn.items() if picture},
        contests=contests,
        own=own,
        prominent=prominent,
        tables=tables,
        table=markdown_table,
        goals=goals_in_words,
        fewest_for_a_test=FEWEST_FOR_A_TEST,
        notes={contest.name: list(_notes(contest, cases[contest.name])) for contest in contests},
        descriptions=list(dict.fromkeys(filter(None, (presentation_of(each.results).note for each in contests)))),
        mapped=mapped and presentation_of(mapped),
        trials=trials,
        tie=f"{TIE - 1:.0%}",
    )
    Door(folder).write({"RANKING.md": pages.markdown, "ranking.html": pages.html})


def show(contests: Sequence[Contest], own: Sequence[str]) -> None:
    """Print the advice for several problems, or the whole ranking of a single one."""
    if len(contests) > 1:
        head, *lines = text_lines(tables.advice(contests, own))
        print_table("The fastest methods; those that are named together tie", head, lines, text_columns=4)
    else:
        contest = contests[0]
        rows = {names[0]: cells for names, cells in tables.by_rows(contest).lines}
        head, *lines = text_lines(tables.by_time(contest))
        lines = [[*line, rows[line[0]][1].text, rows[line[0]][0].text] for line in lines]
        print_table(f"{contest.name}: medians", [*head, "rows", "row rank"], lines, text_columns=1)
        print(textwrap.fill(f"{goals_in_words(contest)} {tables.legend(contests)}", 100))
    if any(entry.series.own < FEWEST_FOR_A_TEST for contest in contests for entry in contest.entries):
        print(f"With fewer than {FEWEST_FOR_A_TEST} trials, an order can come about by chance.")
    for contest in contests:
        texts = list(_warnings(contest)) if len(contests) == 1 else contest.withheld
        for text in texts:
            print(f"{contest.name}: {text}")
