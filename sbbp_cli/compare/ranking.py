"""Ranking the methods on each problem, by rows read and by seconds, and the page that shows it."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from sbbp_cli.report.draw import draw_figure
from sbbp_cli.report.figures.figure import encoded
from sbbp_cli.report.figures.style import RC
from sbbp_cli.report.folder.ownership import replace_ours
from sbbp_cli.report.folder.reading import ResultFolder, Series, all_series, presentation_of, to_csv
from sbbp_cli.report.folder.statistics import Array, median, rare_heads
from sbbp_cli.report.folder.values import values_of
from sbbp_cli.report.markup import latex, render_pages
from sbbp_cli.report.table import DASH, Cell, Grid, cell_of, latex_tables, markdown_table, unlike
from sbbp_cli.report.verdicts.confidence import RISK

COSTS = {"rows": "rank", "seconds": "rank_seconds"}
RANKING_FILES = ("ranking.csv", "ranking.tex", "ranking.png", "RANKING.md", "ranking.html")
TIE = 1.1  # a smaller factor between two costs is no difference
LEGEND = (
    "IT counts iterations. Time includes a method's set-up, and rows do not. Equal ranks are ties, and the first "
    f"rank is bold. {DASH} marks a median run that did not converge, and † a method that is not compiled."
)
BRIEF = 2e-3  # seconds; about half of a shorter run is the assembling of the method
WORST = 100.0  # times the best cost: the end of the picture's scale


def ranking(folders: Sequence[ResultFolder]) -> pd.DataFrame:
    """A row for each problem and method, the best first. Costs are medians, and empty if the median run failed."""
    tables = []
    for results in folders:
        everything = [replace(series, trials=series.trials[: series.own]) for series in all_series(results)]
        for case, group in itertools.groupby(everything, key=lambda series: series.case):
            tables.append(_ranked(case, list(group)))
    return pd.concat(tables, ignore_index=True)


def _ranked(case: str, methods: Sequence[Series]) -> pd.DataFrame:
    table = pd.DataFrame({"problem": case, "method": [series.method for series in methods]})
    table["converged"] = [int((series.trials.status == "converged").sum()) for series in methods]
    costs = {name: [values_of(series, name).high for series in methods] for name in (*COSTS, "iterations")}
    for name in COSTS:
        table[name] = list(map(median, costs[name]))
    for name, column in COSTS.items():
        uncounted = [series.trials[name].isna().all() for series in methods]
        table[column] = pd.Series(places(costs[name]), dtype="Int64").mask(uncounted)
    table["iterations"] = list(map(median, costs["iterations"]))
    table["trials"] = [series.own for series in methods]
    table["compiled"] = [series.compiled for series in methods]
    return table.sort_values(["rank", "rows", "seconds"], kind="stable").replace(np.inf, np.nan)


def places(costs: Sequence[Array]) -> list[int | None]:
    """In the order of their medians, methods share a place until the first of them clearly beats one.

    Those whose median run failed share the last place; if all did, there is no ranking.
    """
    order = sorted(range(len(costs)), key=lambda i: median(costs[i]))
    found: list[int | None] = [None] * len(costs)
    leader = 0
    for position, i in enumerate(order if np.isfinite(median(costs[order[0]])) else []):
        first = costs[order[leader]]
        if np.isfinite(median(first)) and (not np.isfinite(median(costs[i])) or _beats(first, costs[i])):
            leader = position
        found[i] = leader + 1
    return found


def _beats(first: Array, second: Array) -> bool:
    """By the sign test on their shared instances; with too few trials for that, on every one."""
    return int((TIE * first < second).sum()) >= min(rare_heads(len(first), RISK)[0], len(first))


def ranked_table(table: pd.DataFrame) -> Grid:
    """Of one problem."""
    lines = []
    for row in table.to_dict("records"):
        cells = [Cell(f"{row['converged']}/{row['trials']}"), cell_of(row["iterations"], [], "iterations")]
        for name, column in COSTS.items():
            cell = cell_of(row[name], [], name)
            is_ranked = cell.text != DASH
            cells += [cell._replace(best=is_ranked and row[column] == 1), Cell(str(row[column]) if is_ranked else DASH)]
        lines.append(([row["method"] + " †" * (not row["compiled"])], cells))
    headings = ["solved", "IT", "rows", "row rank", "time (ms)", "time rank"]
    return Grid(["Method"], [(heading, "") for heading in headings], lines)


def winners(table: pd.DataFrame, column: str) -> str:
    return ", ".join(table.method[table[column].eq(1).fillna(False)]) or "none converged"


def too_brief(table: pd.DataFrame) -> str:
    """A warning about one problem's times, if they need one."""
    if not table.seconds.min() < BRIEF:
        return ""
    return f"The best runs take under {1000 * BRIEF:g} ms, so their order in time is partly noise; trust the rows."


def _picture(table: pd.DataFrame) -> bytes:
    """Who wins where: each cell has the place, and its shade the cost over the best method's."""
    shares = (table["rank"].astype(float) / table.groupby("problem").method.transform("size")).mask(
        table.rows.isna(), 1
    )
    methods = list(shares.groupby(table.method, sort=False).mean().sort_values(kind="stable").index)
    problems = list(table.problem.unique())
    with matplotlib.rc_context(RC | {"axes.grid": False, "text.parse_math": False}):
        size = (3.2 + 1.0 * len(problems), 1.7 + 0.23 * len(methods))
        figure = Figure(figsize=size, dpi=130, layout="constrained")
        panels = figure.subplots(1, 2, sharey=True)
        for axes, (name, column) in zip(panels, COSTS.items(), strict=True):
            costs = table.pivot(index="method", columns="problem", values=name).reindex(methods)[problems]
            ratios = (costs / costs.min().clip(lower=1e-9)).clip(1, WORST)
            mesh = axes.pcolormesh(ratios, cmap="Blues_r", norm=LogNorm(1, 3 * WORST), edgecolors="white")
            for row in table.to_dict("records"):
                cost = ratios[row["problem"]][row["method"]]
                spot = (problems.index(row["problem"]) + 0.5, methods.index(row["method"]) + 0.55)
                text = DASH if np.isnan(cost) else str(row[column])
                style = {"color": "white" if cost < 8 else "black", "weight": "bold" if text == "1" else "normal"}
                axes.text(*spot, text, ha="center", va="center", size=9, **style)
            axes.set_xticks(np.arange(len(problems)) + 0.5, problems, rotation=40, ha="right", rotation_mode="anchor")
            axes.set_yticks(np.arange(len(methods)) + 0.5, methods)
            axes.set(title=f"by {name}", ylim=(len(methods), 0))
            axes.tick_params(length=0)
        bar = figure.colorbar(
            mesh, ax=panels, label="cost over the best method's", ticks=[1, 3, 10, 30, 100], format="{x:g}×", aspect=30
        )
        bar.minorticks_off()
        bar.ax.set_ylim(1, WORST)
        return encoded(figure, "png")


def write_ranking(folder: Path, studies: Sequence[ResultFolder], notes: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """`notes` has remarks for each problem."""
    table = ranking(studies)
    problems = dict(iter(table.groupby("problem", sort=False)))
    tex = ""
    for problem, rows in problems.items():
        caption = f"{problem}: medians of {rows.trials.max()} trials. {LEGEND}"
        tex += latex_tables(ranked_table(rows), latex(caption))
    replace_ours(folder, {"ranking.csv": to_csv(table), "ranking.tex": tex, "ranking.png": _picture(table)})
    pages = render_pages(
        "ranking.md",
        "ranking",
        folder,
        picture=folder / "ranking.png",
        problems=problems,
        tables={problem: markdown_table(ranked_table(rows)) for problem, rows in problems.items()},
        winners=winners,
        too_brief=too_brief,
        legend=LEGEND,
        notes=notes,
        studies=[(presentation_of(results), results, draw_figure(results)) for results in studies],
        unlike=dict.fromkeys(text for results in studies for text in unlike(results, list(COSTS))),
        trials=table.trials.min(),
        tie=f"{TIE - 1:.0%}",
        tex=tex,
    )
    replace_ours(folder, {"RANKING.md": pages.markdown, "ranking.html": pages.html})
    return table
