"""A table's cells, and how they are written as text, as Markdown and as LaTeX."""

import re
from collections.abc import Callable
from typing import NamedTuple

from sbbp_cli.report.markup import latex, markdown

DASH = "–"
MOST_COLUMNS = 8  # of numbers in one LaTeX table; a wider one is split
MOST_WITH_SPREAD = 2  # likewise, if each number has its spread beside it

Escape = Callable[[str], str]


class Cell(NamedTuple):
    """One entry. Its texts are sbbp's own, and need no escaping."""

    text: str
    best: bool = False
    published: str = ""  # someone else's figure, shown in parentheses
    spread: str = ""
    marks: str = ""  # signs that a note explains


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
    return [head, *([*map(escape, names), *map(write, cells)] for names, cells in grid.lines)]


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
    together = _columns_under_one_heading(grid)
    width = max(most // together, 1) * together
    tex = [r"% This table needs \usepackage{booktabs}."]
    for first in range(0, len(grid.columns), width):
        lines = [(names, cells[first : first + width]) for names, cells in grid.lines]
        piece = Grid(grid.corner, grid.columns[first : first + width], lines)
        tex += [r"\begin{table}", r"\centering", r"\setlength{\belowcaptionskip}{4pt}"]
        if has_spread:
            tex.append(r"\footnotesize\setlength{\tabcolsep}{4pt}")
        if first == 0:
            tex += [rf"\caption{{{caption}}}", rf"\label{{{label}}}"]
        else:
            tex.append(rf"\caption{{Table~\ref{{{label}}}, continued.}}")
        tex += [*_tabular(piece, escape), r"\end{table}"]
    return "\n".join([*tex, ""])


def _columns_under_one_heading(grid: Grid) -> int:
    """How many columns share each upper heading; 1 if there are no such headings."""
    shared = [upper for _, upper in grid.columns]
    return shared.count(shared[0]) if shared[0] else 1


def _tabular(grid: Grid, escape: Escape) -> list[str]:
    """The lines of one `tabular` environment."""
    tex = [rf"\begin{{tabular}}{{{'l' * len(grid.corner)}{'r' * len(grid.columns)}}}", r"\toprule"]
    if grid.columns[0][1]:
        span = _columns_under_one_heading(grid)
        uppers = (rf" & \multicolumn{{{span}}}{{c}}{{{escape(upper)}}}" for _, upper in grid.columns[::span])
        tex.append("".join(uppers) + r" \\")
        firsts = range(len(grid.corner) + 1, len(grid.corner) + len(grid.columns) + 1, span)
        tex.append(" ".join(rf"\cmidrule(l){{{first}-{first + span - 1}}}" for first in firsts))
    lower_only = grid._replace(columns=[(name, "") for name, _ in grid.columns])
    head, *body = text_lines(lower_only, escape, _latex_cell)
    tex.append(" & ".join(head) + r" \\")
    has_blocks = grid.corner[-1] == ""  # a method's name then starts a block of lines
    for place, line in enumerate(body):
        if place == 0 or (has_blocks and line[0]):
            tex.append(r"\midrule")
        tex.append(" & ".join(line) + r" \\")
    return [*tex, r"\bottomrule", r"\end{tabular}"]
