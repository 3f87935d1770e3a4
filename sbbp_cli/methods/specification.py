"""A method as a user describes it: a choice of parts, a block size and stop rules."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.registry import PARTS, WHOLE_RUN, Choice
from sbbp_cli.base.settings.measures import AVERAGE, METRICS
from sbbp_cli.base.settings.validation import Amount, Count, Model, NonNegative, Positive, one_of

PART_KEYS = ("deviation", "psi", "sampling", "stepsize", "update")
NOT_FOR_SOLVERS = (*PART_KEYS[1:], "tau", "weights")
BUDGETS = ("max_iterations", "max_rows", "max_seconds")


def metric_names() -> list[str]:
    """Of all that can be taken of one iterate. A plug-in's comes first, and so hides a built-in one."""
    own = [name for name, part in PARTS["metric"].items() if WHOLE_RUN not in part.traits]
    return [*own, *(name + AVERAGE for name in own), *METRICS]


def part_field(family: str, default_kind: str | None = None) -> tuple[Any, ...]:
    return (
        PlainValidator(lambda given: Choice.parse(family, given, default_kind)),
        PlainSerializer(Choice.dump),
        WithJsonSchema({"x-family": family}),
    )


def _block_size(given: Any) -> int | str:
    if isinstance(given, str) and not given.isdecimal():
        return one_of(given, ("optimal", "full"), "block size (it can also be a whole number)")
    try:
        if not isinstance(given, bool) and int(given) == float(given) >= 1:
            return int(given)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"should be a whole number from 1 to m, `optimal` or `full`, not {given}")


def _weights(given: Any) -> list[float] | str:
    if isinstance(given, str):
        return one_of(given, ("uniform", "row_norms"), "weighting (it can also be a list of numbers)")
    try:
        weights = [float(weight) for weight in given]
    except (TypeError, ValueError):
        weights = []
    if not weights or not all(0 < weight < float("inf") for weight in weights):
        raise ValueError("should be `uniform`, `row_norms`, or a list with a positive number for each constraint")
    return weights


def _start(given: Any) -> tuple[float, ...] | str:
    if isinstance(given, str):
        return one_of(given, ("zero", "random"), "start (it can also be a list of numbers)")
    try:
        start = tuple(map(float, given.ravel().tolist() if hasattr(given, "ravel") else given))
    except (TypeError, ValueError):
        start = ()
    if not start or not all(map(math.isfinite, start)):
        raise ValueError("should be `zero`, `random`, or a list with a finite number for each unknown")
    return start


Psi = Annotated[Choice, *part_field("psi", "elastic_net")]
Deviation = Annotated[Choice, *part_field("deviation")]
Sampling = Annotated[Choice, *part_field("sampling")]
Stepsize = Annotated[Choice, *part_field("stepsize")]
Update = Annotated[Choice, *part_field("update")]
Solver = Annotated[Choice, *part_field("solver")]
Start = Annotated[
    tuple[float, ...] | str, PlainValidator(_start, json_schema_input_type=list[float] | Literal["zero", "random"])
]
Tau = Annotated[int | str, PlainValidator(_block_size, json_schema_input_type=Count | Literal["optimal", "full"])]
Weights = Annotated[
    list[float] | str, PlainValidator(_weights, json_schema_input_type=list[Positive] | Literal["uniform", "row_norms"])
]


class Discrepancy(Model):
    """Stop once dist(Ax, Q) ≤ factor · noise."""

    noise: NonNegative | None = Field(None, description="The norm of the noise in b; default: the problem's own.")
    factor: Positive = 1.0

    def level(self, known: float | None) -> float:
        return self.factor * (known or 0.0 if self.noise is None else self.noise)


DiscrepancyOrFactor = Annotated[
    Discrepancy,
    BeforeValidator(
        lambda given: {"factor": given} if isinstance(given, int | float) else given,
        json_schema_input_type=Discrepancy | Positive,
    ),
]


class Stop(Model):
    """A run ends at the first rule that is met. Any further key is a metric, with the level that it must reach."""

    model_config = ConfigDict(extra="allow", json_schema_extra={"additionalProperties": {"type": "number"}})

    max_iterations: Amount = Field(20_000, description="The budget in iterations.")
    max_rows: Count | None = Field(None, description="A budget in rows visited.")
    max_seconds: Positive | None = Field(None, description="A budget in seconds of solving.")
    error: NonNegative | None = Field(None, description="On ‖x − x̂‖/‖x̂‖.")
    residual: NonNegative | None = Field(None, description="On the `residual` metric.")
    discrepancy: DiscrepancyOrFactor | None = Field(None, description="On dist(Ax, Q), as a multiple of the noise.")
    gradient: NonNegative | None = Field(None, description="On ‖∇F‖.")
    change: NonNegative | None = Field(None, description="On the change in F over one pass.")
    gap: NonNegative | None = Field(None, description="On the relative duality gap of the `bilevel` update.")
    every: Count | None = Field(None, description="Test only every so many iterations; the error is always tested.")

    @classmethod
    def further_keys(cls) -> dict[str, Any]:
        return dict.fromkeys(metric_names(), float)

    @property
    def levels(self) -> dict[str, float]:
        """Of the further metrics."""
        return dict(self.model_extra or {})

    @property
    def has_unasked_cap(self) -> bool:
        """The user gave a budget in rows or seconds, and the default budget in iterations holds too."""
        return bool(self.max_rows or self.max_seconds) and "max_iterations" not in self.model_fields_set

    @property
    def goals(self) -> dict[str, Any]:
        """The rules by which a run converges."""
        return self.model_dump(exclude_none=True, exclude={*BUDGETS, "every"})


class Method(Model):
    """What is left out gets a default that suits the problem and the update (see `assembly`)."""

    psi: Psi | None = Field(None, description="The outer function ψ.")
    deviation: Deviation | None = Field(None, description="The deviation f_i.")
    sampling: Sampling | None = Field(None, description="How batches are drawn.")
    tau: Tau | None = Field(None, description="The block size τ.")
    weights: Weights | None = Field(None, description="w_i, rescaled in each batch to add up to one.")
    stepsize: Stepsize | None = Field(None, description="The rule for t_k.")
    update: Update | None = Field(None, description="What is done with t_k and the gradient.")
    start: Start | None = Field(None, description="x_0; by default x*_0 = 0.")
    solver: Solver | None = Field(None, description="A whole method, in place of all the parts.")
    stop: Stop | None = Field(None, description="When a run ends.")
    compiled: bool | None = Field(None, description="`false` runs the loop and all plug-ins as plain Python.")

    @model_validator(mode="after")
    def _parts_or_solver(self) -> Self:
        for key in NOT_FOR_SOLVERS if self.solver and not hasattr(self, "methods") else ():
            if getattr(self, key) is not None:
                raise ParameterError(key, "has no effect on a `solver`, which stands for all the parts; remove one")
        return self

    @property
    def identity(self) -> str:
        """Equal for methods that do the same."""
        texts = {name: getattr(value, "identity", value) for name, value in self if value is not None}
        if self.stop:
            texts["stop"] = self.stop.model_dump(exclude_defaults=True)
        return repr({name: texts[name] for name in sorted(texts)})
