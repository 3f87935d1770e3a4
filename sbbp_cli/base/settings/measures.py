"""The names of metrics, and of measures: single numbers taken from one run."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from sbbp_cli.base.settings.validation import canonical, one_of

TIMES = ("seconds", "loop_seconds")  # with a method's set-up, and without
STORED_AXES = ("iterations", "rows", *TIMES)
AXES = (*STORED_AXES, "epochs")  # an epoch is as many rows as the problem has
OF_STEPS = ("stepsize", "L_adapt")  # the metrics of the latest step, which the start does not have
AVERAGE = "_avg"
DISTANCE = "distance"  # to the solution; a small one also makes the misfit small
MISFIT = "misfit"


class MetricKind(NamedTuple):
    """All that sbbp knows of a metric but its formula, which is the method of its name in `referee.metrics.Points`."""

    meaning: str
    label: str = ""  # on an axis; X stands for the iterate, or for its average
    higher_is_better: bool | None = False  # None if neither is: then a diverged run has no value
    needs: str = ""  # "solution", "linear" (a matrix or an operator) or "parts" (no solver has it)
    reads_rows: bool = True
    is_linear: bool = False  # drawn on a linear axis
    least: float = 0.0
    gauges: str = ""  # DISTANCE or MISFIT, if it is one of several ways to state that

    def has_reached(self, value: Any, level: float) -> Any:
        return value >= level if self.higher_is_better else value <= level

    @property
    def worst(self) -> float:
        """The value of a diverged run."""
        return {True: -math.inf, False: math.inf, None: math.nan}[self.higher_is_better]


_distance = partial(MetricKind, needs="solution", reads_rows=False, gauges=DISTANCE)
_misfit = partial(MetricKind, gauges=MISFIT)

POINT_METRICS = {
    "error": _distance("‖x − x̂‖/‖x̂‖", r"$\|X-\hat{x}\|\,/\,\|\hat{x}\|$"),
    "absolute_error": _distance("‖x − x̂‖", r"$\|X-\hat{x}\|$"),
    "residual": _misfit("‖e(Ax − b)‖; for a split problem ‖Ax − b‖/‖b‖ against the clean b", "residual at $X$"),
    "relative_residual": _misfit(
        "dist(Ax, Q)/‖b‖, which for equalities is ‖Ax − b‖/‖b‖", r"$\|AX-b\|\,/\,\|b\|$", needs="linear"
    ),
    "violation": _misfit("dist(Ax, Q) over its value at the start", "relative violation at $X$"),
    "normal_residual": _misfit(
        "‖Aᵀ(Ax − b)‖, which is zero at a least-squares solution", r"$\|A^{\!\top}\!(AX-b)\|$", needs="linear"
    ),
    "relative_gap": _misfit(
        "(G − Ḡ)/Ḡ for G = dist(Ax, Q)² and its least value Ḡ",
        "relative gap at $X$",
    ),
    "psnr": _distance(
        "the peak signal-to-noise ratio of x against x̂, in dB; higher is better",
        "PSNR of $X$ (dB)",
        higher_is_better=True,
        is_linear=True,
        least=-math.inf,
    ),
    "F": _misfit("the proximity function, which is the weighted mean of the f_i", "$F(X)$"),
    "F_gap": _misfit("F − F̄, with F̄ from an independent solve", r"$F(X)-\bar{F}$"),
    "psi": MetricKind(
        "ψ(x), the function that steers x",
        r"$\psi(X)$",
        needs="parts",
        reads_rows=False,
        is_linear=True,
        least=-math.inf,
    ),
    "support": MetricKind("the number of nonzero entries of x", r"$\|X\|_0$", None, reads_rows=False, is_linear=True),
    "bregman": _distance(
        "the Bregman distance to x̂, or to a minimiser of F where x̂ is no solution",
        r"$D_\psi(X,\hat{x})$",
        needs="solution parts",
    ),
}
METRICS = {
    **POINT_METRICS,
    **{
        name + AVERAGE: kind._replace(meaning=f"{name} at the ergodic average x̄_K", gauges="")
        for name, kind in POINT_METRICS.items()
    },
    "stepsize": MetricKind(
        "the stepsize t_k of the latest step", "stepsize $t_k$", None, needs="parts", reads_rows=False
    ),
    "L_adapt": MetricKind(
        "‖∇f_J‖²/Σ w_i‖∇f_i‖² at the latest step, which the block step divides by",
        r"$L_\mathrm{adapt}$",
        None,
        needs="parts",
        reads_rows=False,
    ),
}


def metric_kind(name: str, registered: Mapping[str, bool | None]) -> MetricKind:
    """`registered` has the directions of the metrics that were registered by name. They hide built-in ones."""
    for own in (name, name.removesuffix(AVERAGE)):
        if own in registered:
            return MetricKind(name, higher_is_better=registered[own], least=-math.inf)
    return METRICS.get(name) or MetricKind(name, higher_is_better=None, least=-math.inf)


def metric_name(word: Any) -> str:
    """As it is spelt in METRICS; any other word may be a plug-in's metric."""
    name = canonical(str(word))
    return name if name.isidentifier() and name not in map(canonical, METRICS) else one_of(word, METRICS, "metric")


class Measure(NamedTuple):
    """One number of a run: `quantity` at its end, or at the moment when `trigger` reaches `level`."""

    quantity: str
    trigger: str | None = None
    level: float = 0.0

    @classmethod
    def parse(cls, text: Any) -> "Measure":
        words = " ".join(str(text).split())
        if found := re.fullmatch(r"(\S+) at (\S+) (\S+)", words, re.IGNORECASE):
            return cls(metric_name(found[1]), one_of(found[3], AXES, "axis"), _level(found[2]))
        if found := re.fullmatch(r"(\S+) to (\S+) (\S+)", words, re.IGNORECASE):
            return cls(one_of(found[1], AXES, "axis"), metric_name(found[2]), _level(found[3]))
        if " " in words:
            raise ValueError(f"'{words}' is no measure; write `error`, `error at 500 rows` or `rows to error 1e-6`")
        return cls(metric_name(words))

    @property
    def is_cost(self) -> bool:
        """Whether it counts iterations, rows or seconds, and is not the value of a metric."""
        return self.quantity in AXES

    def __str__(self) -> str:
        """The measure as a config writes it, which is also the name of its column in trials.csv."""
        if self.trigger is None:
            return self.quantity
        if self.trigger in AXES:
            return f"{self.quantity} at {self.level:.12g} {self.trigger}"
        return f"{self.quantity} to {self.trigger} {self.level:.12g}"


def _level(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise ValueError(f"'{text}' should be a positive number, such as 500 or 1e-6")


Metric = Annotated[str, BeforeValidator(lambda word: metric_name(word))]
MeasureText = Annotated[str, BeforeValidator(lambda text: str(Measure.parse(text)))]
