"""A claim as a config states it: one sentence, its readings, and the conditions that each reading sets."""

import itertools
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from sbbp_cli.base.errors import ParameterError, suggest
from sbbp_cli.base.settings.measures import Measure, MeasureText
from sbbp_cli.base.settings.validation import FolderName, Label, Labels, Model, OneOrMany, Positive, Text

Statistic = Literal["median", "paired", "mean", "max", "checked"]
Tiers = Annotated[list[Labels], OneOrMany]
# The keys that each kind of condition requires, and those that it allows too.
KINDS = {
    "ordering": ((), ("factor", "tie")),
    "within": (("factor",), ()),
    "below": (("bound",), ("factor",)),
    "above": (("bound",), ("factor",)),
    "near": (("factor",), ("value",)),
    "published": ((), ()),
}
SHARED = ("measure", "cases", "configs", "statistic", "tie")  # what an entry of `also` of its own kind inherits


class Baseline(Model):
    """Other runs: by default of the same method, case and config."""

    config: FolderName | None = None
    case: Label | None = None
    methods: Tiers | None = Field(None, description="One for each method; of a list, the largest counts.")


def _number_or_measure(given: Any) -> Any:
    try:
        return float(given)
    except (TypeError, ValueError):
        return str(Measure.parse(given))


class Condition(Model):
    """It must be met in every config and case, and for every measure, that it names."""

    kind: Literal["ordering", "within", "below", "above", "near", "published"] | None = None
    measure: Annotated[list[MeasureText], OneOrMany] = []
    methods: Tiers = Field([], description="Smallest first; a list is a tier.")
    cases: Labels = []
    configs: Annotated[list[FolderName], OneOrMany] = Field([], description="Default: this one.")
    factor: Positive | None = None
    tie: Annotated[float, Field(gt=1)] | None = Field(None, description="A smaller factor contradicts no ordering.")
    bound: Annotated[float | str, BeforeValidator(_number_or_measure)] | None = None
    value: Positive | None = None
    minus: Baseline | None = Field(None, description="Take the rise above these runs.")
    over: Baseline | None = Field(None, description="Divide by these runs.")
    statistic: Statistic | None = Field(None, description="Default: median; `paired` compares instance by instance.")
    what: Text | None = Field(None, description="The report's word for the quantity that is compared.")
    clause: Text | None = Field(None, description="This part of the sentence; the report says how it fares by itself.")
    at_first: "Condition | None" = Field(None, description="Keys as they stood before the results were seen.")

    @property
    def labels(self) -> list[str]:
        return [label for tier in self.methods for label in tier]

    @property
    def measures(self) -> list[str]:
        return [*self.measure, self.bound] if isinstance(self.bound, str) else self.measure

    @property
    def given(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in Condition.model_fields}
        return {key: value for key, value in values.items() if value is not None and value != []}

    def as_at_first(self) -> Self:
        return self.model_copy(update=self.at_first.given) if self.at_first else self

    def require_complete(self) -> None:
        if self.kind is None or not self.measure:
            raise ParameterError("measure" if self.kind else "kind", "is required; add it")
        required, allowed = KINDS[self.kind]
        for key in ("factor", "tie", "bound", "value"):
            if key in required and getattr(self, key) is None:
                raise ParameterError(key, f"is required in a claim of kind {self.kind}; add it")
            if key not in (*required, *allowed) and getattr(self, key) is not None:
                raise ParameterError(key, f"has no meaning in a claim of kind {self.kind}; remove it")
        if self.bound is None and (self.factor or 1) < 1:
            raise ParameterError("factor", f"should be at least 1 in a claim of kind {self.kind}")
        if self.kind in ("ordering", "within") and len(self.methods) < 2:
            raise ParameterError("methods", f"a claim of kind {self.kind} compares methods; list at least two")
        for key, other in (("minus", self.minus), ("over", self.over)):
            if other and self.kind == "published":
                raise ParameterError(key, "has no meaning in a claim of kind published; remove it")
            if other and other.methods and len(other.methods) != len(self.labels):
                raise ParameterError(f"{key}.methods", f"should name one for each of the {len(self.labels)} methods")


class Reading(Condition):
    """One way to understand a sentence. Its keys replace the claim's."""

    name: Label = Field(description="Completes `it holds ...`, such as `in seconds`.")


def _require_known(key: str, names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ParameterError(key, f"the claim has no '{name}'; {suggest(name, known)}")


def _grouped(given: Any) -> Any:
    return [given] if isinstance(given, list) and given and isinstance(given[0], dict) else given


Readings = Annotated[
    list[Annotated[list[Reading], Field(min_length=1)]],
    BeforeValidator(_grouped, json_schema_input_type=list[Reading] | list[list[Reading]]),
]


PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Quoted(Model):
    """A number for a written finding: a median over the config's own trials, or a ratio, taken as the claim's are."""

    measure: MeasureText
    method: Label
    case: Label
    config: FolderName | None = None
    over: Baseline | None = None


class Written(Model):
    """What the report says in place of the deciding comparison, while the trials bear it out."""

    verdict: Literal["holds", "fails", "depends", "unclear"]
    holds: Labels = Field([], description="Readings that it takes to hold.")
    fails: Labels = Field([], description="Readings that it takes to fail.")
    text: Text = Field(description="`{name}` stands for one of the claim's `numbers`.")


class Claim(Condition):
    """A sentence, and the conditions on the trials under which it is true."""

    says: Text
    findings: list[Written] = Field([], description="The first one that the trials bear out is shown.")
    numbers: dict[str, Quoted] = {}
    topic: Text | None = Field(None, description="By it, `report.tallies` counts claims apart.")
    gist: Text | None = Field(None, description="A few words for the report's list of statements.")
    note: Text | None = Field(None, description="Follows the reason in the report.")
    section: Text | None = None
    source: Literal["paper", "ours", "observation"] = Field("ours", description="An observation is in no tally.")
    readings: Readings = Field([], description="A list; of several lists, every combination is a reading.")
    also: list[Condition] = Field([], description="What else the sentence says; without `kind`, in the same way.")
    additions: Labels = Field([], description="Methods that its source lacks; it is read without and with them.")
    overhead: list[Annotated[Labels, Field(min_length=2)]] = Field(
        [], description="For each list, report the overheads of an iteration at which its first method is cheapest."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        names = [reading.name for group in self.readings for reading in group]
        if len(set(names)) < len(names):
            raise ParameterError("readings", "two have the same name; make them differ")
        for condition in self.conditions:
            condition.require_complete()
        for place, written in enumerate(self.findings):
            _require_known(f"findings.{place}", [*written.holds, *written.fails], [*names, self.with_additions])
            _require_known(f"findings.{place}.text", PLACEHOLDER.findall(written.text), list(self.numbers))
        return self

    def as_at_first(self) -> Self:
        readings = [[reading.as_at_first() for reading in group] for group in self.readings]
        also = [condition.as_at_first() for condition in self.also]
        return super().as_at_first().model_copy(update={"readings": readings, "also": also})

    @property
    def with_additions(self) -> str:
        """The last name of a reading that includes them."""
        return f"with {' and '.join(self.additions)}"

    def by_reading(self) -> Iterator[tuple[tuple[str, ...], list[Condition]]]:
        """Each reading's names, one from each list, with all that must be met under it."""
        for chosen in itertools.product(*self.readings):
            keys = {key: value for part in (self, *chosen) for key, value in part.given.items()}
            conditions = []
            for own in (keys, *(further.given for further in self.also)):
                merged = {key: keys[key] for key in keys if key in SHARED or "kind" not in own} | own
                merged["clause"] = own.get("clause")
                if self.readings and merged.get("kind") != "ordering":  # a list of readings may serve several kinds
                    merged.pop("tie", None)
                conditions.append(Condition.model_construct(**merged))
            yield tuple(reading.name for reading in chosen), conditions

    @property
    def conditions(self) -> list[Condition]:
        """Of all readings, now and at first."""
        readings = [*self.by_reading(), *self.as_at_first().by_reading()]
        return [condition for _, conditions in readings for condition in conditions]
