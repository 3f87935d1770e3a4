"""Pages from templates, in which users' text stays text: in Markdown, in HTML and in LaTeX."""

import base64
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from markdown_it import MarkdownIt
from pylatexenc.latexencode import unicode_to_latex

# pylatexenc knows far more characters than these, but their commands need packages that a user's paper may lack.
LETTERS = {chr(code) for code in (*range(0x20, 0x180), *range(0x391, 0x3CA))} - set("«»¸ÐÞðþĄąĐđĘęĮįŉŊŋŲųſ")
SYMBOLS = set("≤≥≠≈−∞→←‖√∇∂∈∑ℓ∗′⟨⟩⊤⊥∝ϵϕ∆–—‘’“”…†‡⁰⁴⁵⁶⁷⁸⁹⁺⁻ⁿ₀₁₂₃₄₅₆₇₈₉₊₋")
# pylatexenc's spelling of these will not do.
OWN_SPELLINGS = {
    "|": r"{\textbar}",  # it would print as a dash
    "[": "{[}",  # after \\, this and the next would start an argument
    "*": "{*}",
    "×": r"$\times$",  # the text symbol needs a bitmap font in many installations
}
# As on x̂, which Unicode has no single character for: each one's command in text, and in a formula.
ACCENTS = {"\u0302": ("^", "hat"), "\u0303": ("~", "tilde"), "\u0304": ("=", "bar")}
SYNONYMS = {
    "le": "leq",
    "ge": "geq",
    "lVert": "Vert",
    "rVert": "Vert",
    "lvert": "vert",
    "rvert": "vert",
    "tfrac": "frac",
}
IN_ANY_PAPER = {"Vert", "vert", "bar", "hat", "tilde", "frac", "mathrm", "mathbf", "mathcal", "left", "right", "cdot"}
# What a formula gets in place of a command that the user's paper may lack. Any other such command prints its name.
STAND_INS = SYNONYMS | {
    "dfrac": "frac",
    "text": "mbox",
    "operatorname": "mathrm",
    "boldsymbol": "mathbf",
    "mathbb": "mathbf",
    "mathfrak": "mathit",
    "mathscr": "mathcal",
    "leqslant": "leq",
    "geqslant": "geq",
}
ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def one_line(text: str) -> str:
    """The text with each run of white space as one space."""
    return " ".join(str(text).split())


def markdown(text: str) -> str:
    """The text as Markdown that shows just this text."""
    return re.sub(r"[\\`*_\[\]|$~#&<>]", lambda found: ENTITIES.get(found[0], "\\" + found[0]), one_line(text))


def for_matplotlib(text: str) -> str:
    """The formula with common LaTeX commands under the names by which matplotlib knows them."""
    return re.sub(r"\\([a-zA-Z]+)", lambda found: "\\" + SYNONYMS.get(found[1], found[1]), text)


def with_formulas(text: str, escape: Callable[[str], str]) -> str:
    """The text escaped by `escape`, except for formulas between dollar signs.

    A formula is kept only if matplotlib can parse it, so it holds no command that could read or write a file.
    """
    from matplotlib.mathtext import MathTextParser

    def is_formula(piece: str) -> bool:
        if not re.fullmatch(r"\$[\w\\ {}^+*/=(),.'<>|!;:\[\]-]+\$", piece, re.ASCII) or "^^" in piece:
            return False
        try:
            return bool(MathTextParser("path").parse(for_matplotlib(piece)))
        except ValueError:
            return False

    pieces = re.split(r"(\$[^$]+\$| )", one_line(text))
    written = []
    for piece in pieces:
        if is_formula(piece):  # a bar would end a cell of a Markdown table
            written.append(piece.replace(r"\|", r"\Vert ").replace("|", r"\vert ").replace(" $", "{}$"))
        else:
            written.append(piece if piece == " " else escape(piece))
    return "".join(written)


def stand_ins(tex: str) -> list[str]:
    """LaTeX that defines each command in the formulas of `tex` which needs a package, unless that has been loaded."""
    formulas = re.findall(r"(?<!\\)\$(.+?)\$", tex)
    names = {name for formula in formulas for name in re.findall(r"\\([a-zA-Z]+)", formula)}
    plain = set(re.findall(r"\\([a-zA-Z]+)", latex("".join(LETTERS | SYMBOLS)))) | IN_ANY_PAPER
    lines = []
    for name in sorted(names - plain):
        meaning = rf"\{STAND_INS[name]}" if name in STAND_INS else rf"\mbox{{{name}}}"
        lines.append(rf"\providecommand{{\{name}}}{{{meaning}}}")
    return lines


def latex(text: str) -> str:
    """The text as LaTeX that needs no package. A character that pdflatex cannot set is written as its number."""
    pieces: list[str] = []
    for character in unicodedata.normalize("NFC", one_line(text)):
        if character in ACCENTS and pieces:
            in_text, in_formula = ACCENTS[character]
            if pieces[-1].isalpha():
                pieces[-1] = rf"\{in_text}{{{pieces[-1]}}}"
            else:  # a Greek letter is set as a formula, which takes no accent of text
                pieces[-1] = rf"\ensuremath{{\{in_formula}{{\mbox{{{pieces[-1]}}}}}}}"
        elif character in OWN_SPELLINGS:
            pieces.append(OWN_SPELLINGS[character])
        elif character.isprintable() and (character in LETTERS or character in SYMBOLS):
            pieces.append(unicode_to_latex(character, replacement_latex_protection="braces-all"))
        else:
            pieces.append(f"{{[}}U+{ord(character):04X}]")
    return "".join(pieces)


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("sbbp_cli.report"), trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
)
TEMPLATES.filters["md"] = markdown


class Pages(NamedTuple):
    """One page in two forms. The HTML holds its pictures, and needs no other file."""

    markdown: str
    html: str


def render_pages(template: str, title: str, folder: Path, **facts: Any) -> Pages:
    """Fill a Markdown template with `facts`, for a page that will lie in `folder`.

    The template passes users' text through the filter `md`, and each picture's path through the function `link`.
    """

    pictures = {}

    def link(path: Path) -> str:
        address = quote(path.relative_to(folder).as_posix())
        pictures[address] = path
        return address

    text = TEMPLATES.get_template(template).render(facts, link=link)
    body = MarkdownIt().enable("table").render(text)
    for address, path in pictures.items():
        embedded = "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
        body = body.replace(f'<img src="{address}"', f'<img src="{embedded}"')
    return Pages(text, TEMPLATES.get_template("page.html").render(title=title, body=body))
