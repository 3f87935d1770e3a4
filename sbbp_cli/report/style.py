"""How methods, metrics and axes look in every figure."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from matplotlib import colormaps

from sbbp_cli.folder.measures import AVERAGE

RC: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 11,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.9,
    "lines.markerfacecolor": "white",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.usetex": False,
}

# Okabe and Ito's colours without their yellow, and three of Paul Tol's muted ones. Every colour has its own
# marker too, so that a figure survives greyscale.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#999933", "#332288")
MARKERS = "os^Dv<>phd"
DASHES = ("-", "--", "-.", ":")
# The paper's methods keep their looks in every figure; other methods take the remaining ones.
RESERVED = ("SBBP exact", "SBBP DecmSPS", "SBBP block", "SBP block", "RBP exact", "RBP dynamic", "SBBP mSPS")

SYMBOLS = {"tau": r"\tau", "c": "c", "gamma_b": r"\gamma_b", "lam": r"\lambda", "t": "t", "delta": r"\delta"}
AXIS_LABELS = {"iterations": "iteration $k$", "rows": "rows visited", "seconds": "time (s)"}
METRIC_LABELS = {
    "error": r"$\|X-\hat{x}\|\,/\,\|\hat{x}\|$",
    "residual": "residual at $X$",
    "F": "$F(X)$",
    "F_gap": r"$F(X)-\bar{F}$",
    "psi": r"$\psi(X)$",
    "support": r"$\|X\|_0$",
    "bregman": r"$D_\psi(X,\bar{X})$",
    "stepsize": "stepsize $t_k$",
    "L_adapt": r"$L_\mathrm{adapt}$",
}
RESIDUALS = {"linear": r"$\|e(AX-b)\|$", "split": r"$\|AX-b\|\,/\,\|b\|$"}
LINEAR_METRICS = ("support", "psi")


def method_styles(labels: Sequence[str]) -> dict[str, dict[str, Any]]:
    others = [label for label in labels if label not in RESERVED]
    taken = {RESERVED.index(label) for label in labels if label in RESERVED}
    free = (place for place in count(len(RESERVED)) if place % len(COLOURS) not in taken)
    chosen = {label: next(free) for label in others}
    return {label: _style(chosen[label] if label in chosen else RESERVED.index(label)) for label in labels}


def _style(place: int) -> dict[str, Any]:
    lap, index = divmod(place, len(COLOURS))
    return {
        "color": COLOURS[index],
        "marker": MARKERS[index - lap % len(MARKERS)],
        "linestyle": DASHES[lap % len(DASHES)],
    }


def sweep_styles(labels: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Values of one parameter are ordered, and so are their colours."""
    shade = 0.78 / max(len(labels) - 1, 1)
    return {label: _style(i) | {"color": colormaps["viridis"](i * shade)} for i, label in enumerate(labels)}


def metric_label(metric: str, problems: set[str]) -> str:
    """The residual's formula depends on the kinds of problem."""
    formulas = {RESIDUALS.get(kind, METRIC_LABELS["residual"]) for kind in problems}
    names = METRIC_LABELS | ({"residual": formulas.pop()} if len(formulas) == 1 else {})
    point = r"\bar{x}_k" if metric.endswith(AVERAGE) else "x_k"
    return names.get(metric.removesuffix(AVERAGE), metric).replace("X", point, 1)


def swept_label(values: Mapping[str, Any]) -> str | None:
    """`tau=optimal` as $τ = τ*$, if every key has a symbol."""
    terms = []
    for key, value in values.items():
        symbol, text = SYMBOLS.get(key.rpartition(".")[2]), str(value).removesuffix(".0")
        shown = {"optimal": r"\tau^*", "full": "m"}.get(text, text if text.replace(".", "", 1).isdecimal() else None)
        if symbol is None or shown is None:
            return None
        terms.append(f"${symbol} = {shown}$")
    return ", ".join(terms) or None
