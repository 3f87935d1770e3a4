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

LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ either would be read as an argument
    "*": "{*}",
    **dict(zip("ðÐþÞ«»", ("d", "D", "th", "Th", "``", "''"), strict=True)),  # they would need another font encoding
    **{character: "\\" + character for character in "&%$#_{}"},
}
# What pdflatex can set only as mathematics, with no package.
SYMBOLS = dict(
    re.findall(
        r"(\S)=(\S+)",
        r"×=\times ≤=\leq ≥=\geq ≠=\neq ≈=\approx ±=\pm ·=\cdot −=- ∞=\infty →=\to ←=\gets ‖=\| √=\surd ∇=\nabla "
        r"∂=\partial ∈=\in ∑=\sum ℓ=\ell ∗=* ′=' ⟨=\langle ⟩=\rangle ⊤=\top ⊥=\perp ∝=\propto ς=\varsigma "
        r"ϵ=\epsilon ε=\varepsilon ϕ=\phi φ=\varphi ο=o µ=\mu ∆=\Delta",
    )
)
GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # the others look like Latin letters
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
MATH_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}
TEXT = "ßæÆøØœŒłŁ–—‘’“”…§°†‡½"  # pdflatex reads these as they are
SYNONYMS = {
    "le": "leq",
    "ge": "geq",
    "lVert": "Vert",
    "rVert": "Vert",
    "lvert": "vert",
    "rvert": "vert",
    "tfrac": "frac",
}
ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def one_line(text: str) -> str:
    return " ".join(str(text).split())


def markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|$~#&<>]", lambda found: ENTITIES.get(found[0], "\\" + found[0]), one_line(text))


def for_matplotlib(text: str) -> str:
    """It knows some common commands only by another name."""
    return re.sub(r"\\([a-zA-Z]+)", lambda found: "\\" + SYNONYMS.get(found[1], found[1]), text)


def with_formulas(text: str, escape: Callable[[str], str]) -> str:
    """What stands between dollar signs is kept if it has only symbols that matplotlib knows, so no other command."""
    from matplotlib.mathtext import MathTextParser

    def is_formula(piece: str) -> bool:
        if not re.fullmatch(r"\$[\w\\ {}^+*/=(),.'<>|!;:\[\]-]+\$", piece, re.ASCII) or "^^" in piece:
            return False
        try:
            return bool(MathTextParser("path").parse(for_matplotlib(piece)))
        except ValueError:
            return False

    pieces = re.split(r"(\$[^$]+\$| )", one_line(text))
    return "".join(piece if piece == " " or is_formula(piece) else escape(piece) for piece in pieces)


def latex(text: str) -> str:
    """A character that pdflatex cannot set is written as its number."""
    letters = re.findall(r"(.)([\u0300-\u036f]*)", unicodedata.normalize("NFD", one_line(text)).replace("=\u0338", "≠"))
    return "".join(_latex_letter(letter, accents) for letter, accents in letters)


def _latex_letter(letter: str, accents: str) -> str:
    if formula := _formula(letter):
        for accent in accents:
            formula = rf"\{MATH_ACCENTS[accent]}{{{formula}}}" if accent in MATH_ACCENTS else formula
        return f"${formula}$"
    known = letter in LATEX or letter in TEXT or (letter.isascii() and letter.isprintable())
    written = LATEX.get(letter, letter) if known else f"{{[}}U+{ord(letter):04X}]"
    for accent in accents:
        written = rf"\{ACCENTS[accent]}{{{written}}}" if accent in ACCENTS else written
    return written


def _formula(letter: str) -> str:
    form, _, _ = unicodedata.decomposition(letter).partition(" ")
    if form in ("<sub>", "<super>"):
        plain = unicodedata.normalize("NFKC", letter)
        inner = (len(plain) == 1 and _formula(plain)) or (plain if plain.isascii() else "")
        return inner and f"{{}}{'_' if form == '<sub>' else '^'}{{{inner}}}"
    if letter in SYMBOLS or not ("α" <= letter <= "ω" or letter in GREEK_CAPITALS):
        return SYMBOLS.get(letter) or dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)).get(letter, "")
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return "\\" + (name.lower() if letter.islower() else name.title())


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("sbbp_cli.report"), trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
)
TEMPLATES.filters["md"] = markdown


class Pages(NamedTuple):
    markdown: str
    html: str


def render_pages(template: str, title: str, folder: Path, **facts: Any) -> Pages:
    """The template passes users' text through the filter `md`, and a picture's path through the function `link`."""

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
