"""The words of a figure. They leave here in matplotlib's notation, in which a plain dollar sign is escaped."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.textpath import text_to_path

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.settings.measures import AVERAGE, METRICS
from sbbp_cli.base.settings.presentation import Style
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.markup import for_matplotlib, one_line
from sbbp_cli.store.folder import case_name

NAMES = {
    "iterations": "iteration $k$",
    "rows": "rows read",
    "converged": "trials that reached the goal",
    "seconds": "time (s)",
    "loop_seconds": "time without set-up (s)",
    **{name: kind.label for name, kind in METRICS.items()},
}
RESIDUALS = {"linear": r"$\|e(AX-b)\|$", "split": NAMES["relative_residual"]}
SYMBOLS = {"tau": r"\tau", "c": "c", "gamma_b": r"\gamma_b", "lam": r"\lambda", "t": "t", "delta": r"\delta", "q": "q"}
SYMBOLS |= {"m": "m", "n": "n", "sigma": r"\sigma"}
VALUES = {"optimal": r"$\tau^*$", "full": "$m$"}
TYPED_DIGITS = 10  # a number with no more than these is shown in full
WORD = re.compile(r"(?:\\\$|\$(?:\\\$|[^$])*\$|\S)+")  # a formula is never broken


@dataclass(frozen=True)
class Labeller:
    """Turns the names of methods, cases, metrics and keys into the texts of one figure."""

    style: Style
    problems: set[str]  # their kinds
    digits: int = 6  # of any other swept number

    def plain(self, words: str) -> str:
        """The words as they are, with no formula in them."""
        return one_line(words).replace("$", r"\$")

    def text(self, words: str) -> str:
        """A user's words, with any formulas typeset if `plot.style.math` says so."""
        if not self.style.math or not has_formula(words):
            return self.plain(words)
        words = for_matplotlib(one_line(words))
        try:
            text_width(words, 10)
        except ValueError:
            raise ParameterError(
                "plot.style.math", f"matplotlib cannot typeset '{words}'; correct the formula"
            ) from None
        return words

    def renamed(self, *names: str) -> str | None:
        """The user's new text for the first of these names that `plot.style.labels` has; None if it has none."""
        for name in names:
            new = self.style.labels.get(canonical(name))
            if new is not None:
                return self.text(new)
        return None

    def label(self, name: str) -> str:
        """The text for a method or a case."""
        return self.renamed(name) or self.text(case_name(name))

    def axis(self, name: str, of_run: bool = False) -> str:
        """The label of an axis that shows a metric, a cost or a measure.

        `of_run` says that the axis has one number for each run, and not one for each iterate.
        """
        own = self.renamed(name)
        if own is not None:
            return own
        formulas = {RESIDUALS.get(kind, NAMES["residual"]) for kind in self.problems}
        known = dict(NAMES)
        if len(formulas) == 1:  # all problems of the figure define the residual alike
            known["residual"] = formulas.pop()
        base = name.removesuffix(AVERAGE)
        if base not in known or (of_run and name == "iterations"):
            return self.text(name)
        point = r"\bar{x}" if base != name else "x"
        return known[base].replace("X", point if of_run else f"{point}_k")

    def axis_of(self, names: Sequence[str], of_run: bool = False) -> str:
        """The label of an axis that shows all these. The legend tells several apart, so they get their shared name."""
        if len(names) == 1:
            return self.axis(names[0], of_run)
        shared = dict.fromkeys(name.split()[0].removesuffix(AVERAGE) for name in names)
        return ", ".join(self.renamed(name) or self.plain(name.replace("_", " ")) for name in shared)

    def key(self, key: str) -> str:
        """The text for a swept key, such as τ for `tau`."""
        last = key.rpartition(".")[2]
        return self.renamed(key, last) or (f"${SYMBOLS[last]}$" if last in SYMBOLS else self.text(last))

    def value(self, value: Any) -> str:
        """The text for a swept value, such as τ* for `optimal`."""
        shown = str(value)
        if isinstance(value, float):
            is_as_typed = float(f"{value:.{TYPED_DIGITS}g}") == value
            shown = f"{value:.{TYPED_DIGITS if is_as_typed else self.digits}g}"
        return self.renamed(shown, *spellings(value)) or VALUES.get(shown) or self.text(shown)

    def swept(self, family: str, values: Mapping[str, Any]) -> str:
        """The text for a method with swept values, such as `SBBP exact, τ = 20`."""
        pairs = (f"{self.key(key)} = {self.value(value)}" for key, value in values.items())
        return ", ".join([*([self.label(family)] if family else []), *pairs])


def spellings(value: Any) -> list[str]:
    """The ways in which a user may write a swept value, such as 10000000 and 1e+07."""
    return [str(value).removesuffix(".0"), *([f"{value:g}"] if isinstance(value, float) else [])]


def digits_to_tell_apart(values: Iterable[Any]) -> int:
    """The fewest digits, from six on, with which no two of the numbers among these values look alike."""
    numbers = {value for value in values if isinstance(value, float)}
    return next(digits for digits in range(6, 18) if len({f"{each:.{digits}g}" for each in numbers}) == len(numbers))


def has_formula(text: str) -> bool:
    return len(re.findall(r"(?<!\\)\$", text)) > 1


def unescape(figure: Figure) -> None:
    """Give plain texts back their own characters, for whoever goes on to edit the figure."""
    labels = (text for axes in figure.axes for text in (axes.xaxis.label, axes.yaxis.label))
    for text in (
        *figure.texts,
        *(text for part in figure.subfigs for text in part.texts),
        *labels,
        *(text for legend in figure.findobj(Legend) for text in legend.get_texts()),
    ):
        if not has_formula(text.get_text()):
            text.set(text=text.get_text().replace(r"\$", "$"), parse_math=False)


def text_width(text: str, size: float) -> float:
    """The width in inches of the text's widest line, in the current font at this size."""
    font = FontProperties(size=size)
    return max(_width(line, font) for line in text.split("\n"))


@cache
def _width(line: str, font: FontProperties) -> float:
    is_math = has_formula(line)
    return (
        text_to_path.get_text_width_height_descent(line if is_math else line.replace(r"\$", "$"), font, is_math)[0] / 72
    )


def wrapped(text: str, room: float, size: float) -> str:
    """The text in lines of at most `room` inches. It is broken between words where that is possible."""
    if not text or text_width(text, size) <= room:
        return text
    if "\n" in text:
        return "\n".join(wrapped(line, room, size) for line in text.split("\n"))
    lines = [""]
    for word in WORD.findall(text):
        pieces = [word]
        if "$" not in word and text_width(word, size) > room:  # it must be broken between its characters
            pieces = list(word)
        space = " "
        for piece in pieces:
            longer = f"{lines[-1]}{space}{piece}".lstrip()
            if not lines[-1] or text_width(longer, size) <= room:
                lines[-1] = longer
            else:
                lines.append(piece)
            space = ""
    return "\n".join(lines)
