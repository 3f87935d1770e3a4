"""Numbers and lists as a sentence has them."""

import math
import re
from collections.abc import Sequence


def number(value: float) -> str:
    if not math.isfinite(value):
        return "unknown" if math.isnan(value) else "∞" if value > 0 else "−∞"
    return str(math.floor(value + 0.5)) if 100 <= value < 1e6 else f"{value:.3g}"


def times(ratio: float) -> str:
    if math.isnan(ratio):
        return "an unknown multiple of"
    return "over a million times" if ratio > 1e6 else f"{number(ratio)} times"


def listed(items: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def case_name(label: str) -> str:
    """500x200 is printed as 500×200."""
    return label.replace("x", "×") if re.fullmatch(r"\d+x\d+", label) else label
