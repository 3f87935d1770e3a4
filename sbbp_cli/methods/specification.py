"""A method as a user describes it: a choice of parts, a block size and stop rules."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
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
from sbbp_cli.base.settings.stop_rules import BUDGETS, USUAL_ITERATIONS, StopKeys
from sbbp_cli.base.settings.validation import Count, Model, Positive, one_of
from sbbp_cli.methods.monitor import NEVER

PART_KEYS = ("deviation", "psi", "sampling", "stepsize", "update")
USUAL_PSI = "elastic_net"  # the kind of a `psi` that has only parameters
NOT_FOR_SOLVERS = (*PART_KEYS[1:], "tau", "weights")


def metric_names() -> list[str]:
    """The names of all metrics of a single iterate. A plug-in's come first, and so hide built-in ones."""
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


Psi = Annotated[Choice, *part_field("psi", USUAL_PSI)]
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


class Stop(StopKeys):
    """A run ends at the first rule that is met. Any further key is a metric, with the level that it must reach."""

    model_config = ConfigDict(extra="allow", json_schema_extra={"additionalProperties": {"type": "number"}})

    @classmethod
    def further_keys(cls) -> dict[str, Any]:
        return dict.fromkeys(metric_names(), float)

    @property
    def levels(self) -> dict[str, float]:
        """The keys that name a metric and have no field of their own, each with the level to reach."""
        return dict(self.model_extra or {})

    @property
    def budgets(self) -> dict[str, Any]:
        """The most that a run may spend, by each of BUDGETS; None where there is no limit."""
        budgets = {key: getattr(self, key) for key in BUDGETS}
        if all(most is None for most in budgets.values()):
            budgets["max_iterations"] = USUAL_ITERATIONS
        return budgets

    @property
    def most_iterations(self) -> int:
        """The budget in iterations; NEVER if only other budgets end the run."""
        most = self.budgets["max_iterations"]
        return NEVER if most is None else int(most)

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
        is_whole_config = hasattr(self, "methods")  # its parts may be meant for the methods that have no solver
        if self.solver is None or is_whole_config:
            return self
        for key in NOT_FOR_SOLVERS:
            if getattr(self, key) is not None:
                raise ParameterError(key, "has no effect on a `solver`, which stands for all the parts; remove one")
        return self

    @property
    def identity(self) -> str:
        """A text that is equal for two methods if they are given the same keys."""
        texts = {name: getattr(value, "identity", value) for name, value in self if value is not None}
        if self.stop:
            texts["stop"] = self.stop.model_dump(exclude_defaults=True)
        return repr({name: texts[name] for name in sorted(texts)})
