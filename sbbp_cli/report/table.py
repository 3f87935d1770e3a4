"""A statistic of each method and case, laid out as papers print it."""

import itertools
import math
from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from sbbp_cli.base.errors import ParameterError, suggest, warn
from sbbp_cli.base.settings.measures import AXES, TIMES, metric_kind
from sbbp_cli.base.settings.presentation import Presentation, TableKeys
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.folder.comparability import differences
from sbbp_cli.report.folder.reading import ResultFolder, all_series, case_name
from sbbp_cli.report.folder.values import values_of
from sbbp_cli.report.markup import latex, markdown, with_formulas

DASH = "–"
HEADINGS = {"iterations": "IT", "seconds": "CPU (ms)", "loop_seconds": "loop CPU (ms)", "speedup": "speed-up"}
MOST_COLUMNS = 8  # of numbers in one LaTeX table; a wider one is split

Escape = Callable[[str], str]


class Cell(NamedTuple):
    text: str
    best: bool = False
    published: str = ""


class Grid(NamedTuple):
    corner: list[str]  # the headings of the columns that name a line
    columns: list[tuple[str, str]]  # each other column's heading, and the one above it that it shares
    lines: list[tuple[list[str], list[Cell]]]


def table_of(results: ResultFolder, table: TableKeys, with_published: bool = False) -> Grid:
    values = _values(results, table)
    cases = list(results.summary.case.unique())
    published = {row.method: row for row in table.published if with_published}
    cells: dict[tuple[str, str], list[Cell]] = {}
    directions = ChainMap(*(rules.get("directions", {}) for rules in results.run.get("rules", [])))
    for method, name in itertools.product(results.summary.method.unique(), table.show):
        theirs = published[method].of(name) if method in published else []
        cells[method, name] = []
        for place, case in enumerate(cases):
            rivals = values[name][case]
            is_higher = name == "speedup" or metric_kind(name.partition(" ")[0], directions).higher_is_better
            cell = _cell_of(rivals[method], rivals.values(), name, bool(is_higher)) if method in rivals else Cell("")
            if len(theirs) == len(cases):
                cell = cell._replace(published=formatted(theirs[place] or math.nan, name))
            cells[method, name].append(cell)
    if table.transpose:
        lines = [([case_name(case)], [line[place] for line in cells.values()]) for place, case in enumerate(cases)]
        return Grid(["Problem"], [(_heading(name), method) for method, name in cells], lines)
    lines = [
        ([method if name == table.show[0] else "", _heading(name)], line) for (method, name), line in cells.items()
    ]
    return Grid(["Method", ""], [(case_name(case), "") for case in cases], lines)


def _values(results: ResultFolder, table: TableKeys) -> dict[str, dict[str, dict[str, float]]]:
    """By measure, case and method. NaN where too many runs did not converge, or have no value."""
    time = "loop_seconds" if "loop_seconds" in table.show and "seconds" not in table.show else "seconds"
    known = [name for name in results.trials.select_dtypes("number") if name not in ("trial", "setup")]
    values: dict[str, dict[str, dict[str, float]]] = {}
    everything = all_series(results)
    for name in (*table.measures, time):
        if name not in known:
            raise ParameterError("table.show", f"'{name}' is not in this study's trials.csv; {suggest(name, known)}")
        for series in everything:
            value = values_of(series.without_extras, name).known(table.statistic)
            values.setdefault(name, {}).setdefault(series.case, {})[series.method] = value
    if table.baseline and table.baseline not in (methods := list(results.summary.method)):
        raise ParameterError(
            "table.baseline", f"'{table.baseline}' is no method here; {suggest(table.baseline, set(methods))}"
        )
    values["speedup"] = {}
    for case, times in values[time].items():
        baseline = times.get(table.baseline or "", math.nan)
        values["speedup"][case] = {
            method: baseline / own if 0 < own < math.inf else math.nan for method, own in times.items()
        }
    return values


def _cell_of(value: float, rivals: Iterable[float], name: str, higher_is_better: bool = False) -> Cell:
    choose = max if higher_is_better else min
    return Cell(formatted(value, name), value == choose(filter(math.isfinite, rivals), default=None))


def _heading(name: str) -> str:
    quantity, _, rest = name.partition(" ")
    return f"{HEADINGS.get(quantity, quantity)} {rest}".strip()


def formatted(value: float, name: str) -> str:
    quantity = name.partition(" ")[0]
    if not math.isfinite(value):
        return DASH
    if quantity not in (*AXES, "speedup"):
        return f"{value:.3g}"
    value *= 1000 if quantity in TIMES else 1
    if quantity in ("iterations", "rows") or value >= 100:
        return str(math.floor(value + 0.5))
    return f"{value:#.3g}".rstrip(".")


def unlike(results: ResultFolder, measures: Sequence[str]) -> list[str]:
    """Where the methods did not get these measures by the same rule."""
    compared = all_series(results)
    names = (name.replace("speedup", "seconds") for name in measures)
    return list(dict.fromkeys(text for name in names for text in differences(compared, name)))


def text_lines(grid: Grid, escape: Escape = str, bold: str = "%s") -> list[list[str]]:
    """The heading, and then each line."""
    lines = [[*grid.corner, *(f"{escape(group)} {escape(name)}".strip() for name, group in grid.columns)]]
    for names, cells in grid.lines:
        lines.append(list(map(escape, names)))
        for cell in cells:
            text = bold % cell.text if cell.best else cell.text
            lines[-1].append(f"{text} ({cell.published})" if cell.published else text)
    return lines


def markdown_table(grid: Grid, escape: Escape = markdown) -> str:
    head, *body = text_lines(grid, escape, "**%s**")
    rule = ["---"] * len(grid.corner) + ["---:"] * len(grid.columns)
    return "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *body))


def latex_tables(grid: Grid, caption: str, escape: Escape = latex) -> str:
    """Columns that share a heading stay in one table. `caption` is LaTeX already."""
    shared = [group for _, group in grid.columns].count(grid.columns[0][1]) if grid.columns[0][1] else 1
    width = max(MOST_COLUMNS // shared, 1) * shared
    tex = []
    for first in range(0, len(grid.columns), width):
        columns = grid.columns[first : first + width]
        lines = [(names, cells[first : first + width]) for names, cells in grid.lines]
        head, *body = text_lines(Grid(grid.corner, [(name, "") for name, _ in columns], lines), escape, r"\textbf{%s}")
        tex += [r"\begin{table}", r"\centering", rf"\caption{{{'Continued.' if first else caption}}}"]
        tex += [rf"\begin{{tabular}}{{{'l' * len(grid.corner)}{'r' * len(columns)}}}", r"\toprule"]
        if columns[0][1]:
            groups = (rf" & \multicolumn{{{shared}}}{{c}}{{{escape(group)}}}" for _, group in columns[::shared])
            tex.append("".join(groups) + r" \\")
        tex.append(" & ".join(head) + r" \\")
        for place, line in enumerate(body):
            rule = r"\midrule " if place == 0 or (grid.corner[-1] == "" and line[0]) else ""
            tex.append(rule + " & ".join(line) + r" \\")
        tex += [r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    text = "\n".join([r"% Needs \usepackage{booktabs}.", *tex, ""])
    return text.replace(DASH, "--").replace("×", r"$\times$").replace("> ", "$>$ ")


def render_table(results: ResultFolder, presentation: Presentation) -> dict[str, bytes]:
    """The Markdown and the LaTeX, by suffix."""
    table = presentation.table or TableKeys()
    style = presentation.plot.style
    grid = table_of(results, table)
    title = presentation.title or results.name
    if all(cell.text in (DASH, "") for _, cells in grid.lines for cell in cells):
        warn(
            f"{results.folder}: too few runs converged, so the table has only dashes; for errors, set table.show=error"
        )

    def named(escape: Escape, text: str) -> str:
        text = style.labels.get(canonical(text), text)
        return with_formulas(text, escape) if style.math else escape(text)

    notes = [*filter(None, [presentation.changes]), *unlike(results, table.show)]
    notes.append(f"{table.statistic.title()}s of {results.summary.trials.max()} trials.")
    if "speedup" in table.show:
        notes.append(f"The speed-up is over {table.baseline}.")
    run = "median run" if table.statistic == "median" else "method with a run"
    notes.append(f"{DASH} marks a {run} that did not converge within its budget; the best value is in bold.")
    text = f"# {markdown(title)}\n\n{markdown_table(grid, partial(named, markdown))}\n{markdown(' '.join(notes))}\n"
    caption = f"{named(latex, title.rstrip('.'))}. {latex(' '.join(notes))}"
    return {"md": text.encode(), "tex": latex_tables(grid, caption, partial(named, latex)).encode()}
