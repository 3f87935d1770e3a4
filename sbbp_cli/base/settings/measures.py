"""The names of metrics, and of measures: single numbers taken from one run."""

import re
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from sbbp_cli.base.settings.validation import canonical, one_of

SHORTENED = "shortened"  # the status of a trial that settles a claim, and ended once it had what that claim reads
TIMES = ("seconds", "loop_seconds")  # with a method's set-up, and without
STORED_AXES = ("iterations", "rows", *TIMES)
AXES = (*STORED_AXES, "epochs")  # an epoch is as many rows as the problem has
# Of trials.csv, curves.csv and summary.csv, beside the metrics.
COLUMNS = (
    *AXES,
    "case",
    "method",
    "family",
    "trial",
    "trials",
    "status",
    "converged",
    "diverged",
    "setup",
    "compiled",
)
POINT_METRICS = {
    "error": "‖x − x̂‖/‖x̂‖",
    "absolute_error": "‖x − x̂‖",
    "residual": "‖e(Ax − b)‖; for a split problem ‖Ax − b‖/‖b‖ against the clean b",
    "relative_residual": "dist(Ax, Q)/‖b‖, which for equalities is ‖Ax − b‖/‖b‖",
    "normal_residual": "‖Aᵀ(Ax − b)‖, which is zero at a least-squares solution",
    "psnr": "the peak signal-to-noise ratio of x against x̂, in dB; higher is better",
    "F": "the proximity function",
    "F_gap": "F − F̄, with F̄ from an independent solve",
    "psi": "ψ(x)",
    "support": "the number of nonzero entries of x",
}
AVERAGE = "_avg"
OF_SOLUTION = ("error", "absolute_error", "psnr", "bregman")  # the metrics that need x̂
METRICS = {
    **POINT_METRICS,
    **{name + AVERAGE: f"{name} at the ergodic average x̄_K" for name in POINT_METRICS},
    "bregman": "the Bregman distance to x̂, or to a minimiser of F where x̂ is no solution",
    "bregman_avg": "bregman at x̄_K, with its subgradient of least norm",
    "stepsize": "t_k",
    "L_adapt": "‖∇f_J‖²/Σ w_i‖∇f_i‖²",
}


def has_reached(metric: str, value: Any, level: float) -> Any:
    return value >= level if metric.removesuffix(AVERAGE) == "psnr" else value <= level


def metric_name(word: Any) -> str:
    """As it is spelt in METRICS; any other word may be a plug-in's metric."""
    name = canonical(str(word))
    return name if name.isidentifier() and name not in map(canonical, METRICS) else one_of(word, METRICS, "metric")


class Measure(NamedTuple):
    """`quantity` at the end of a run, or at the moment when `trigger` reaches `level`."""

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

    def __str__(self) -> str:
        """Also its column in trials.csv."""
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
