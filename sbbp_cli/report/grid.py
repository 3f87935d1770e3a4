"""A table's cells, and how they are written as text, as Markdown and as LaTeX."""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from sbbp_cli.report.markup import latex, markdown, stand_ins

DASH = "–"
MOST_COLUMNS = 8  # of numbers in one LaTeX table; a wider one is split
MOST_WITH_SPREAD = 2  # likewise, if each number has its spread beside it

Escape = Callable[[str], str]


class Cell(NamedTuple):
    """One entry. Its texts are sbbp's own and need no escaping, unless it `is_users`."""

    text: str
    best: bool = False
    published: str = ""  # someone else's figure, shown in parentheses
    spread: str = ""
    marks: str = ""  # signs that a note explains
    is_users: bool = False


class Grid(NamedTuple):
    """A whole table. Its headings and the names of its lines may be a user's text."""

    corner: list[str]  # the headings of the columns that name a line
    columns: list[tuple[str, str]]  # each other column's heading, and the one above it that it shares, if any
    lines: list[tuple[list[str], list[Cell]]]  # each line's names and cells


def _plain_cell(cell: Cell, bold: str = "{}") -> str:
    """The cell as text. `bold` is the format of a best entry."""
    pieces = [(bold.format(cell.text) if cell.best else cell.text) + cell.marks]
    if cell.spread:
        pieces.append(cell.spread)
    if cell.published:
        pieces.append(f"({cell.published})")
    return " ".join(pieces)


def text_lines(grid: Grid, escape: Escape = str, write: Callable[[Cell], str] = _plain_cell) -> list[list[str]]:
    """The heading and then each line, as texts. Names go through `escape`, and cells through `write`."""
    head = [*grid.corner, *(f"{escape(shared)} {escape(name)}".strip() for name, shared in grid.columns)]
    body = []
    for names, cells in grid.lines:
        body.append([*map(escape, names), *(escape(cell.text) if cell.is_users else write(cell) for cell in cells)])
    return [head, *body]


def markdown_table(grid: Grid, escape: Escape = markdown) -> str:
    head, *body = text_lines(grid, escape, lambda cell: _plain_cell(cell, "**{}**"))
    rule = ["---"] * len(grid.corner) + ["---:"] * len(grid.columns)
    return "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *body))


def latex_number(text: str) -> str:
    r"""Set the numbers in a text for LaTeX: 5.24e-05 becomes $5.24\times10^{-5}$, and a hyphen a minus sign."""

    def typeset(found: re.Match[str]) -> str:
        digits, exponent = found.groups()
        if exponent is None:
            return f"${digits}$" if digits.startswith("-") else digits
        factor = "" if digits == "1" else rf"{digits}\times"
        return f"${factor}10^{{{int(exponent)}}}$"

    return re.sub(r"(-?\d+(?:\.\d+)?)(?:e([-+]\d+))?", typeset, text)


def _latex_cell(cell: Cell) -> str:
    text = latex_number(cell.text)
    if cell.best:
        text = rf"{{\boldmath {text}}}" if "$" in text else rf"\textbf{{{text}}}"
    if cell.marks:
        text += rf"\rlap{{\textsuperscript{{{latex(cell.marks)}}}}}"
    text = _plain_cell(Cell(text, published=latex_number(cell.published), spread=latex_number(cell.spread)))
    return text.replace(DASH, "--").replace("×", r"$\times$").replace("±", r"$\pm$").replace("> ", "$>$ ")


def latex_tables(grid: Grid, caption: str, label: str, escape: Escape = latex) -> str:
    """The grid as a LaTeX table, or as several if it is too wide. `caption` and `label` are LaTeX already."""
    has_spread = any(cell.spread for _, cells in grid.lines for cell in cells)
    most = MOST_WITH_SPREAD if has_spread else MOST_COLUMNS
    tex: list[str] = []
    for columns in _side_by_side(grid, most):
        lines = [(names, cells[columns]) for names, cells in grid.lines]
        body = (
            [rf"\caption{{Table~\ref{{{label}}}, continued.}}"]
            if tex
            else [rf"\caption{{{caption}}}", rf"\label{{{label}}}"]
        )
        body += _tabular(Grid(grid.corner, grid.columns[columns], lines), escape)
        tex += [r"\begin{table}", r"\centering", r"\setlength{\belowcaptionskip}{4pt}", *stand_ins("".join(body))]
        if has_spread:
            tex.append(r"\footnotesize\setlength{\tabcolsep}{4pt}")
        tex += [*body, r"\end{table}"]
    needs = r"% This table needs \usepackage{booktabs}."
    if any(line.startswith(r"\providecommand") for line in tex):
        needs += r" Its formulas look right with \usepackage{amsmath,amssymb}."
    tex.insert(0, needs)
    return "\n".join([*tex, ""])


def _spans(grid: Grid) -> list[int]:
    """For each upper heading, how many columns share it. Without such headings, each column stands alone."""
    if not grid.columns[0][1]:
        return [1] * len(grid.columns)
    return [len(list(run)) for _, run in itertools.groupby(upper for _, upper in grid.columns)]


def _side_by_side(grid: Grid, most: int) -> list[slice]:
    """The grid's columns in pieces of up to `most`. Those under one upper heading stay together."""
    pieces: list[slice] = []
    end = 0
    for span in _spans(grid):
        start = pieces.pop().start if pieces and end + span - pieces[-1].start <= most else end
        end += span
        pieces.append(slice(start, end))
    return pieces


def _tabular(grid: Grid, escape: Escape) -> list[str]:
    """The lines of one `tabular` environment."""
    tex = [rf"\begin{{tabular}}{{{'l' * len(grid.corner)}{'r' * len(grid.columns)}}}", r"\toprule"]
    if grid.columns[0][1]:
        uppers = []
        rules = []
        first = len(grid.corner) + 1  # as LaTeX counts columns
        for span in _spans(grid):
            _, upper = grid.columns[first - len(grid.corner) - 1]
            uppers.append(rf" & \multicolumn{{{span}}}{{c}}{{{escape(upper)}}}")
            rules.append(rf"\cmidrule(l){{{first}-{first + span - 1}}}")
            first += span
        tex += ["".join(uppers) + r" \\", " ".join(rules)]
    lower_only = grid._replace(columns=[(name, "") for name, _ in grid.columns])
    head, *body = text_lines(lower_only, escape, _latex_cell)
    tex.append(" & ".join(head) + r" \\")
    has_blocks = grid.corner[-1] == ""  # a method's name then starts a block of lines
    for place, line in enumerate(body):
        if place == 0 or (has_blocks and line[0]):
            tex.append(r"\midrule")
        tex.append(" & ".join(line) + r" \\")
    return [*tex, r"\bottomrule", r"\end{tabular}"]
