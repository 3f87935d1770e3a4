"""The keys of a config."""

from typing import Annotated, Any

from pydantic import Field, WithJsonSchema

from sbbp_cli.engine.spec import Method, Stop, part_field
from sbbp_cli.folder.names import FolderName, Labels
from sbbp_cli.folder.presentation import Presentation
from sbbp_cli.measures import MeasureText, Metric
from sbbp_cli.metrics.reference import Kind
from sbbp_cli.registry import Choice
from sbbp_cli.validation import Label, Model, OneOrMany, Text

MAX_TRIALS = 1_000_000
# `problem` may be incomplete until a case is merged over it, so both are checked as a CaseEntry.
ProblemKeys = Annotated[dict[str, Any], WithJsonSchema({"x-family": "problem"})]


class CaseEntry(Model):
    label: Label | None = None
    problem: Annotated[Choice, *part_field("problem")]
    stop: Stop | None = None


class MethodEntry(Method):
    label: Label | None = Field(None, description="The curve's name.")
    cases: Labels = Field([], description="Run on these cases only.")


class Config(Presentation, Method):
    """An sbbp study."""

    name: FolderName = Field("", description="Default: the file's stem.")
    trials: int = Field(50, ge=1, le=MAX_TRIALS, description="Random instances of each case.")
    seed: int = Field(0, ge=0)
    reference: Kind = Field("planted", description="The solution that error, psnr and bregman are measured against.")
    pair_across: Annotated[list[Text], OneOrMany] = Field(
        [], description="Parameters of the problem that do not change its random numbers, such as a noise level."
    )
    include: Annotated[list[Text], OneOrMany] = Field([], description="YAML files with further keys, such as claims.")
    plugins: Annotated[list[Text], OneOrMany] = Field([], description="Python files that register parts.")
    problem: ProblemKeys
    cases: list[ProblemKeys] = Field([], description="One panel group each; keys merge over `problem`.")
    methods: list[MethodEntry] = Field([], description="One curve each; keys replace the top-level ones.")
    sweep: dict[str, Annotated[list[Any], Field(min_length=1), OneOrMany]] = Field(
        {}, description="Each method once for each combination of values; keys may be dotted."
    )
    metrics: Annotated[list[Metric], Field(min_length=1), OneOrMany] | None = Field(
        None, description="What curves.csv records; default: error and residual."
    )
    measures: Annotated[list[MeasureText], OneOrMany] = Field([], description="Further columns of trials.csv.")
    allow_unsound: bool = Field(False, description="Do not warn about methods that lack a guarantee.")
