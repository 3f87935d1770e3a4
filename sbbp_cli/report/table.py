"""Medians of each method and case, laid out as the paper's Table 2."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sbbp_cli.errors import ParameterError, suggest, warn
from sbbp_cli.folder.comparability import differences
from sbbp_cli.folder.reading import ResultFolder, all_series, case_name, final_metrics
from sbbp_cli.report.markup import latex, markdown, with_formulas
from sbbp_cli.settings.measures import TIMES
from sbbp_cli.settings.presentation import Presentation, TableKeys
from sbbp_cli.settings.validation import canonical

DASH = "–"
QUANTITIES = {"iterations": "IT", "seconds": "CPU (ms)", "loop_seconds": "loop CPU (ms)"}
COSTS = (*QUANTITIES, "rows")


class Cell(NamedTuple):
    text: str
    best: bool
    published: str = ""


class Row(NamedTuple):
    method: str  # empty on a method's later rows
    quantity: str
    cells: list[Cell]


class Grid(NamedTuple):
    cases: list[str]
    rows: list[Row]


Values = dict[tuple[str, str], list[float | None]]  # by method and quantity, for each case; NaN for a dash


def measured(results: ResultFolder, table: TableKeys) -> Grid:
    summary = results.summary
    for name in table.show:
        if name not in (known := [*(cost for cost in COSTS if cost in summary), *final_metrics(results)]):
            raise ParameterError("table.show", f"'{name}' is not in this study's summary; {suggest(name, known)}")
    # A cost means nothing where the median run did not converge.
    summary = summary.assign(
        **{name: summary[name].mask(summary.iterations.isna()) for name in TIMES if name in summary}
    )
    cases = list(summary.case.unique())
    by_cell = summary.set_index(["method", "case"]).to_dict("index")
    values: Values = {
        (method, quantity): [by_cell.get((method, case), {}).get(quantity) for case in cases]
        for method in summary.method.unique()
        for quantity in table.show
    }
    return _grid(cases, values)


def beside_published(results: ResultFolder, table: TableKeys) -> Grid:
    """Our cells, each with any published value in brackets."""
    ours = measured(results, table)
    theirs = {row.method: row for row in table.published}
    pairs = itertools.product(results.summary.method.unique(), table.show)
    for row, (method, quantity) in zip(ours.rows, pairs, strict=True):
        values = getattr(theirs.get(method), "seconds" if quantity in TIMES else quantity, [])
        if len(values) == len(row.cells):
            for place, (cell, value) in enumerate(zip(row.cells, values, strict=True)):
                row.cells[place] = cell._replace(published=_format(value or math.nan, quantity))
    return ours


def unlike(results: ResultFolder, measures: Sequence[str]) -> list[str]:
    """Where the methods did not get these measures by the same rule."""
    compared = all_series(results)
    return list(dict.fromkeys(text for measure in measures for text in differences(compared, measure)))


def _grid(cases: list[str], values: Values) -> Grid:
    rows = []
    named = set()
    for (method, quantity), line in values.items():
        rivals = [other for (_, kind), other in values.items() if kind == quantity]
        cells = []
        choose = max if quantity.startswith("psnr") else min
        for value, column in zip(line, zip(*rivals, strict=True), strict=True):
            best = choose((other for other in column if other is not None and not math.isnan(other)), default=None)
            cells.append(Cell(_format(value, quantity), value is not None and value == best))
        rows.append(Row(method * (method not in named), QUANTITIES.get(quantity, quantity), cells))
        named.add(method)
    return Grid([case_name(case) for case in cases], rows)


def _format(value: float | None, quantity: str) -> str:
    if value is None or math.isnan(value):
        return "" if value is None else DASH
    if quantity not in COSTS:
        return f"{value:.3g}"
    if quantity not in TIMES or value >= 0.1:
        return str(math.floor(value * (1000 if quantity in TIMES else 1) + 0.5))
    return f"{1000 * value:#.3g}".rstrip(".")


def text_lines(grid: Grid, escape: Callable[[str], str] = str, bold: str = "%s") -> list[list[str]]:
    """The heading, and then each row."""
    lines = [["Method", "", *map(escape, grid.cases)]]
    for row in grid.rows:
        line = [escape(row.method), escape(row.quantity)]
        for cell in row.cells:
            text = bold % cell.text if cell.best else cell.text
            line.append(f"{text} ({cell.published})" if cell.published else text)
        lines.append(line)
    return lines


def markdown_table(grid: Grid, escape: Callable[[str], str] = markdown) -> str:
    head, *body = text_lines(grid, escape, "**%s**")
    return "".join(f"| {' | '.join(line)} |\n" for line in (head, ["---", "---", *["---:"] * len(grid.cases)], *body))


def render_table(results: ResultFolder, presentation: Presentation) -> dict[str, bytes]:
    """The Markdown and the LaTeX, by suffix."""
    grid = measured(results, presentation.table or TableKeys())
    title = presentation.title or results.name
    style = presentation.plot.style
    if all(cell.text in (DASH, "") for row in grid.rows for cell in row.cells):
        reason = "no median run converged, so the table has only dashes; for final errors, set table.show=error"
        warn(f"{results.folder}: {reason}")

    def renamed(escape: Callable[[str], str]) -> Callable[[str], str]:
        def name(text: str) -> str:
            text = style.labels.get(canonical(text), text)
            return with_formulas(text, escape) if style.math else escape(text)

        return name

    caption = (
        f"Medians of {results.summary.trials.max()} trials. {DASH} marks a median run that did not converge within "
        "its budget; the best value is in bold."
    )
    notes = "".join(f"{text} " for text in unlike(results, (presentation.table or TableKeys()).show))
    head, *body = (" & ".join(line) + r" \\" for line in text_lines(grid, renamed(latex), r"\textbf{%s}"))
    tex = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{renamed(latex)(title.rstrip('.'))}. {latex(notes)}{' ' * bool(notes)}{caption}}}",
        rf"\begin{{tabular}}{{ll{'r' * len(grid.cases)}}}",
        r"\toprule",
        head,
        *(rf"\midrule {line}" if row.method else line for row, line in zip(grid.rows, body, strict=True)),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    below = f"{markdown(notes)} {caption}".strip()
    return {
        "md": f"# {markdown(title)}\n\n{markdown_table(grid, renamed(markdown))}\n{below}\n".encode(),
        "tex": "\n".join([*tex, ""]).replace(DASH, "--").encode(),
    }
