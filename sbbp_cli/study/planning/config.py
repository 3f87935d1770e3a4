"""The keys of a config, advice on misplaced ones, and their JSON Schema for editors."""

from typing import Annotated, Any

from pydantic import Field, WithJsonSchema

from sbbp_cli.base.errors import MissingKey, ParameterError, UnknownKey
from sbbp_cli.base.registry import PARTS, Choice
from sbbp_cli.base.settings.measures import MeasureText, Metric
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import Count, FolderName, Label, Labels, Model, OneOrMany, Text
from sbbp_cli.methods.specification import Method, Stop, part_field
from sbbp_cli.referee.measuring import Clock
from sbbp_cli.referee.reference import Kind
from sbbp_cli.study.planning.race import Race

MAX_TRIALS = 1_000_000
# `problem` may be incomplete until a case is merged over it, so both are checked as a CaseEntry.
ProblemKeys = Annotated[dict[str, Any], WithJsonSchema({"x-family": "problem"})]
Grid = dict[str, Annotated[list[Any], Field(min_length=1), OneOrMany]]


class CaseEntry(Model):
    """One entry of `cases`, merged over `problem`."""

    label: Label | None = None
    problem: Annotated[Choice, *part_field("problem")]
    stop: Stop | None = None


class MethodEntry(Method):
    """One entry of `methods`."""

    label: Label | None = Field(None, description="The curve's name.")
    cases: Labels = Field([], description="Run on these cases only.")
    sweep: Grid = Field({}, description="This method alone, once for each combination of values.")
    tune: Grid = Field({}, description="For dotted keys of the method, the values to choose among for each case.")


class Tuning(Model):
    """How the values under a method's `tune` are chosen."""

    trials: int = Field(5, ge=1, le=MAX_TRIALS, description="Instances that each value is tried on.")
    measure: MeasureText = Field("rows", description="The values with its best median are chosen.")
    most: Count | None = Field(None, description="A larger grid is thinned evenly to so many combinations.")
    climb: bool = Field(False, description="Search a large grid from neighbour to neighbour, while that gains.")
    reuse: Text | None = Field(None, description="An earlier tuning.csv, whose choices hold where nothing has changed.")


class Config(Presentation, Method):
    """An sbbp study."""

    name: FolderName = Field("", description="Default: the file's stem.")
    trials: int = Field(50, ge=1, le=MAX_TRIALS, description="Random instances of each case.")
    seed: int = Field(0, ge=0)
    reference: Kind | None = Field(None, description="What errors are measured against; default: planted.")
    pair_across: Annotated[list[Text], OneOrMany] = Field(
        [], description="Parameters of the problem that do not change its random numbers, such as a noise level."
    )
    include: Annotated[list[Text], OneOrMany] = Field([], description="YAML files with further keys, such as claims.")
    plugins: Annotated[list[Text], OneOrMany] = Field([], description="Python files that register parts.")
    problem: ProblemKeys
    cases: list[ProblemKeys] = Field([], description="One panel group each; keys merge over `problem`.")
    methods: list[MethodEntry] = Field([], description="One curve each; keys replace the top-level ones.")
    sweep: Grid = Field({}, description="Each method once for each combination of values; keys may be dotted.")
    tuning: Tuning = Tuning()
    metrics: Annotated[list[Metric], Field(min_length=1), OneOrMany] | None = Field(
        None, description="What curves.csv records; default: error and residual."
    )
    measures: Annotated[list[MeasureText], OneOrMany] = Field([], description="Further columns of trials.csv.")
    clock: Clock = Field("wall", description="`cpu`: times and max_seconds are processor time.")
    race: Race | None = Field(None, description="End slow runs early, and hide the solution from the methods.")
    skip_unfit: bool = Field(False, description="Leave a method out of the cases that it does not apply to.")
    allow_unsound: bool = Field(False, description="Do not warn about methods that lack a guarantee.")


def with_hint(error: ParameterError) -> ParameterError:
    """The same error with better advice, if it is about a key that stands in the wrong place."""
    *above, leaf = error.key.split(".")
    if isinstance(error, UnknownKey) and (not above or (len(above) == 2 and above[0] == "methods")):
        homes = [
            family for family, parts in PARTS.items() if any(leaf in p.parameters.model_fields for p in parts.values())
        ]
        if leaf in Stop.model_fields or homes:
            home = "stop" if leaf in Stop.model_fields else homes[0]
            fix = f"write `{home}: {{{leaf}: ...}}`, or {home}.{leaf} in a sweep or --set"
            return UnknownKey(error.key, f"belongs inside `{home}`", fix)
    if isinstance(error, MissingKey) and error.key.endswith("stepsize.kind"):
        fix = f"{error.fix} (to change one entry of `methods`, set a key such as methods.0.stepsize.c)"
        return MissingKey(error.key, error.cause, fix)
    return error


def config_schema() -> dict[str, Any]:
    """The JSON Schema of a config, with every registered kind and its parameters."""
    schema = Config.model_json_schema()
    definitions = schema["$defs"]
    for family, parts in ((family, parts) for family, parts in PARTS.items() if family != "metric"):
        forms: list[dict[str, Any]] = [] if family == "problem" else [{"enum": list(parts)}]
        for kind, part in parts.items():
            form = part.parameters.model_json_schema()
            definitions.update(form.pop("$defs", {}))
            form["properties"] = {"kind": {"const": kind, "description": part.summary}, **form["properties"]}
            if family == "problem":  # a case adds a label and stop rules, and completes the keys
                form["properties"]["label"] = {"type": "string"}
                form["properties"]["stop"] = {"$ref": "#/$defs/Stop"}
                form.pop("required", None)
            forms.append(form)
        definitions[family] = {"anyOf": forms}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_for_editors(schema)}


def _for_editors(node: Any) -> Any:
    """Point parts at their definitions, and drop infinite defaults, which JSON cannot hold."""
    if isinstance(node, list):
        return [_for_editors(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: _for_editors(value) for key, value in node.items() if value != float("inf")}
    if "x-family" in node:
        node["$ref"] = f"#/$defs/{node.pop('x-family')}"
    return node
