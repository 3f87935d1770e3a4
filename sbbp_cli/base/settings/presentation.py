"""The keys of a config that say how results are shown and judged. Changing them reruns nothing."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from sbbp_cli.base.errors import ParameterError, suggest
from sbbp_cli.base.settings.claims import Claim
from sbbp_cli.base.settings.measures import AXES, TIMES, Measure, MeasureText, Metric
from sbbp_cli.base.settings.validation import (
    Count,
    FolderName,
    Label,
    Labels,
    Model,
    OneOrMany,
    Positive,
    Text,
    canonical,
)

Format = Annotated[Literal["png", "pdf", "svg", "eps"], BeforeValidator(lambda word: canonical(str(word)))]

CHANGES_IN_A_TITLE = 2
SHARE = "converged"  # in place of a measure: the trials that reached their goal
SHOWN_WITH = {"profile": ("measure", "x_max"), "map": ("x", "y", "value")}


class Panel(Model):
    """Curves of `y` along a run, `y` against a parameter, a picture, a performance profile, or a heat map."""

    show: Literal["signal", "image", "profile", "map"] | None = Field(
        None, description="`signal` and `image` are trial 0's final x beside the truth."
    )
    y: Annotated[list[Text], Field(min_length=1, max_length=4), OneOrMany] = Field(
        [], description="Metrics; against a parameter, any measures or `converged`; in a map, a parameter."
    )
    x: Annotated[Text, BeforeValidator(lambda word: canonical(str(word)))] = Field(
        "iterations", description="iterations, rows, epochs, seconds, or a parameter."
    )
    measure: MeasureText = Field("seconds", description="The cost that a profile compares.")
    value: MeasureText = Field("converged", description="What a map shows: a measure, `converged` or `winner`.")
    bound: Metric | None = Field(None, description="A second metric, drawn as a thin line in the same colour.")
    log_x: bool | None = None
    log_y: bool | None = None
    x_min: Positive | None = None
    x_max: Positive | None = None
    y_floor: float | None = Field(None, description="The axis goes no lower than this.")
    y_max: Positive | None = Field(None, description="The top of the axis.")

    @field_validator("y")
    @classmethod
    def _keys_or_measures(cls, texts: list[str], info: ValidationInfo) -> list[str]:
        if info.data.get("show") == "map":
            return list(map(canonical, texts))
        return list(dict.fromkeys(str(Measure.parse(text)) for text in texts))

    @property
    def is_swept(self) -> bool:
        return self.x not in AXES and not self.show

    @property
    def swept_axes(self) -> dict[str, str]:
        """The parameter on each axis that has one."""
        if self.show == "map":
            return {"x": self.x, "y": self.y[0]}
        return {"x": self.x} if self.is_swept else {}

    @property
    def of_trials(self) -> list[str]:
        """The measures that it reads from trials.csv."""
        names = self.y if self.is_swept else []
        if self.show == "map":
            names = ["seconds" if self.value == "winner" else self.value]
        elif self.show == "profile":
            names = [self.measure]
        return [name for name in names if name != SHARE]

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.show is None and not self.y:
            raise ParameterError("y", "is required; add it, or `show`")
        for key in sorted(self.model_fields_set - {"show"}):
            if self.show and key not in SHOWN_WITH.get(self.show, ()):
                what = self.show if self.show in SHOWN_WITH else "picture"
                raise ParameterError(key, f"has no meaning in a {what}; remove it, or `show`")
            if not self.show and key in ("measure", "value"):
                raise ParameterError(key, "belongs to `show: profile` or `show: map`; add that, or remove this")
        if self.show == "map":
            for key in ("x", "y"):
                if key not in self.model_fields_set or self.x in self.y or len(self.y) > 1:
                    raise ParameterError(key, "should be one of two different parameters, such as problem.m")
        if self.show == "profile" and Measure.parse(self.measure).quantity not in AXES:
            raise ParameterError("measure", "should be a cost, such as seconds or `rows to error 1e-6`")
        if self.show:
            return self
        for name in self.y:
            if not self.is_swept and (name in (*AXES, SHARE) or Measure.parse(name).trigger):
                raise ParameterError("x", f"should be a parameter, such as n, since `{name}` is one number for a run")
        if SHARE in self.y and len(self.y) > 1:
            raise ParameterError("y", f"has `{SHARE}`, which needs an axis of its own; give it another panel")
        if self.bound and self.is_swept:
            raise ParameterError("bound", "is drawn along a run; remove it, or choose another x")
        if self.x_min and self.x_max and self.x_min >= self.x_max:
            raise ParameterError("x_max", f"should be above x_min ({self.x_min:g})")
        return self


def _panel(given: Any) -> Any:
    return {"y": given} if isinstance(given, str | list) else given


def _per_line(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _title(given: Any) -> Any:
    return {"true": True, "false": False, "no": False, "yes": True}.get(str(given).lower(), given)


PerLine = Annotated[list[Text] | dict[str, Text], BeforeValidator(_per_line)]


class Style(Model):
    """The look of a figure."""

    width: Annotated[float, Field(ge=1.5, le=40)] | None = Field(None, description="In inches.")
    height: Annotated[float, Field(ge=0.8, le=20)] | None = Field(None, description="Of a row of panels, in inches.")
    columns: Annotated[int, Field(ge=1, le=12)] | None = Field(None, description="Panels across.")
    font_size: Annotated[float, Field(ge=4, le=40)] | None = Field(None, description="In points.")
    title: Annotated[bool | Text, BeforeValidator(_title)] | None = Field(
        None, description="true, false, or a text of its own; default: the config's title, except in a PDF."
    )
    legend: Literal["top", "right", "inside", "none"] = Field("top", description="Where the legend stands.")
    math: bool = Field(False, description="Typeset what stands between dollar signs.")
    labels: dict[str, Text] = Field({}, description="New names for methods, cases, metrics, axes and swept keys.")
    colors: PerLine = Field([], description="In the legend's order, or by method.")
    line_styles: PerLine = Field([], description="Likewise: solid, dashed, dashdot or dotted.")
    markers: PerLine = Field([], description="Likewise: matplotlib's markers, or none.")
    formats: Annotated[list[Format], Field(min_length=1), OneOrMany] = ["png", "pdf"]
    dpi: Annotated[int, Field(ge=50, le=600)] = Field(150, description="Of the PNG.")
    file: Text | None = Field(None, description="A matplotlib style file.")

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and "colors" not in data:
            return {"colors" if key == "colours" else key: value for key, value in data.items()}
        return data

    def over(self, usual: "Style") -> "Style":
        """This style, with the keys of `usual` that it leaves out. A title's text belongs to one figure."""
        own = {key: getattr(self, key) for key in self.model_fields_set}
        if isinstance(usual.title, str):
            own.setdefault("title", None)
        return usual.model_copy(update=own | {"labels": usual.labels | self.labels})


class Plot(Model):
    """What a figure shows."""

    panels: list[Annotated[Panel, BeforeValidator(_panel, json_schema_input_type=Panel | str | list[str])]] | None = (
        Field(None, max_length=12, description="The panels of one group; default: each metric. [] draws no figure.")
    )
    groups: Literal["case", "method"] = Field("case", description="`method`: a group for each swept method.")
    methods: Labels = Field([], description="Draw only these.")
    cases: Labels = Field([], description="Draw only these.")
    statistic: Literal["median", "mean"] = "median"
    bands: bool = Field(True, description="Shade the quartiles around each median curve.")
    style: Style = Style()


class Published(Model):
    """A row of someone else's table, with an entry for each case; null for a dash."""

    method: Label
    iterations: list[Positive | None]
    seconds: list[Positive | None] = []

    def of(self, measure: str) -> list[float | None]:
        """`iterations to error 1e-6` is compared with the iterations, and either time with the seconds."""
        quantity = Measure.parse(measure).quantity
        return self.seconds if quantity in TIMES else self.iterations if quantity == "iterations" else []


def _latex_label(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9:._+/-]+", text):
        raise ValueError("may have only letters, digits and : . _ + / -, as in tab:costs")
    return text


def _measure_or_key(text: Any) -> str:
    if re.fullmatch(r"\w+(\.\w+)+", str(text)):
        return canonical(text)
    return str(Measure.parse(text))


MeasureOrKey = Annotated[str, BeforeValidator(_measure_or_key)]


class TableKeys(Model):
    """What a table shows."""

    show: Annotated[list[MeasureOrKey], OneOrMany, Field(min_length=1)] = Field(
        ["iterations", "seconds"],
        description="Any measures; `converged`, as in 47/50; `speedup`; and a method's keys, such as `tau`.",
    )
    statistic: Literal["median", "mean"] = "median"
    spread: Literal["iqr", "std", "none"] = Field(
        "none", description="Beside each value: its quartiles, or ± its standard deviation."
    )
    label: Annotated[Text, AfterValidator(_latex_label)] | None = Field(
        None, description="For LaTeX's \\ref; default: tab:<name>."
    )
    caption: Text | None = Field(None, description="For LaTeX; default: the title and the notes.")
    transpose: bool = Field(False, description="A line for each case, and the methods across.")
    baseline: Label | None = Field(None, description="The method that `speedup` compares with.")
    published: list[Published] = Field([], description="Someone else's figures, which the report sets beside ours.")
    trials: Count = Field(50, le=10**6, description="Each published entry is the median of this many trials.")

    @property
    def measures(self) -> list[str]:
        """What it shows that is a measure, or else a method's key of one word."""
        return [name for name in self.show if name not in ("speedup", SHARE) and not re.fullmatch(r"\w+(\.\w+)+", name)]

    @model_validator(mode="after")
    def _has_baseline(self) -> Self:
        if "speedup" in self.show and self.baseline is None:
            raise ParameterError("baseline", "is required for `speedup`; name the method to compare with")
        return self


class Disclosure(Model):
    """A choice of ours that the report states."""

    says: Text
    after_results: bool = Field(False, description="It was made or changed after results had been seen.")


class ReportPart(Model):
    """Studies that the report shows under one heading."""

    heading: Text
    studies: Annotated[list[FolderName], OneOrMany] = Field(description="In the order in which they are shown.")
    ours: bool = Field(False, description="The paper has no such studies, which is said of verdicts that rest on them.")


class Tally(Model):
    """Claims that the report counts together in its opening."""

    heading: Text
    topics: Annotated[list[Text], OneOrMany] = Field([], description="Default: all that no other count has.")
    note: Text | None = Field(None, description="Follows the numbers.")


class Headline(Model):
    """A sentence at the top of the report, which is shown only while the verdicts bear it out."""

    says: Text
    holds: list[Text] = Field([], description="The gists of the claims that it takes to hold.")
    doubts: list[Text] = Field([], description="Those of the claims that it takes to fail, under some reading or all.")


class ReportKeys(Model):
    """For the whole report. Of several studies that have it, the first counts."""

    paper: Text | None = Field(None, description="Which paper the report is about.")
    headlines: list[Headline] = Field([], description="What was found, in plain sentences.")
    lead: Annotated[list[FolderName], OneOrMany] = Field([], description="Studies to show on the first screen.")
    parts: list[ReportPart] = Field([], description="Groups of studies; those that none names come last.")
    tallies: list[Tally] = Field([], description="Groups of the paper's claims that are counted apart.")
    terms: list[Text] = Field([], description="Sentences that explain the report's terms.")
    choices: list[Disclosure] = Field([], description="The tolerances and rules that the verdicts rest on.")


def _figure_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,49}", name) or name.lower() == "partial":
        raise ValueError(
            "is a part of a file's name, so it may have only letters, digits, _ and -, and not be `partial`"
        )
    return name


FigureName = Annotated[str, AfterValidator(_figure_name)]


class Presentation(Model):
    """The keys of a config that say how its results are shown and judged. They change no run."""

    title: Text | None = Field(None, description="The heading of the figure or table.")
    note: Text | None = Field(None, description="A caption.")
    preface: Text | None = Field(None, description="A paragraph on the report's first screen.")
    report: ReportKeys | None = None
    explains: FolderName | None = Field(None, description="The study whose failed claims this one gives a cause for.")
    changed: list[Text] = Field([], description="Set by sbbp: how the runs differ from those of the original config.")
    original: FolderName | None = Field(None, description="Set by sbbp: the bundled study that this one began as.")
    plot: Plot = Plot()
    figures: dict[FigureName, Plot] = Field({}, description="Further figures by name, each with the keys of `plot`.")
    table: TableKeys | None = Field(None, description="If present, a table is written in place of the figure.")
    claims: list[Claim] = Field([], description="Statements for `sbbp report` to judge.")

    @field_validator("figures", mode="before")
    @classmethod
    def _named_as_typed(cls, figures: Any) -> Any:
        if not isinstance(figures, Mapping):
            return figures
        spellings = getattr(figures, "spellings", {})
        return {spellings.get(name, name): keys for name, keys in figures.items()}

    @property
    def plots(self) -> dict[str, Plot]:
        """The keys of each figure, under the dotted key that has them."""
        return {"plot": self.plot} | {f"figures.{canonical(name)}": plot for name, plot in self.figures.items()}

    def of_figure(self, name: str) -> "Presentation":
        """The presentation whose `plot` is that of one of `figures`, which inherits the style of the main one."""
        plots = {canonical(each): plot for each, plot in self.figures.items()}
        if canonical(name) not in plots:
            raise ParameterError("figures", f"has no '{name}'; {suggest(name, self.figures)}")
        plot = plots[canonical(name)]
        plot = plot.model_copy(update={"style": plot.style.over(self.plot.style)})
        return self.model_copy(update={"plot": plot, "table": None, "figures": {}})

    @property
    def suffixes(self) -> tuple[str, ...]:
        """The suffixes of the main drawing's files: a table's, or a figure's."""
        if self.table is not None:
            return ("md", "tex")
        return () if self.plot.panels == [] else tuple(self.plot.style.formats)

    def files(self, study: str) -> list[str]:
        """The names of all files that are drawn of the study."""
        names = [f"{study}.{suffix}" for suffix in self.suffixes]
        for name in self.figures:
            names += [f"{study}.{name}.{suffix}" for suffix in self.of_figure(name).suffixes]
        return names

    @property
    def changes(self) -> str:
        """The sentence by which a report says how a changed study differs."""
        if not self.changed:
            return ""
        return f"Changed from {self.original or 'its config'}: {'; '.join(self.changed)}."

    @property
    def stamp(self) -> str:
        """That sentence for a figure or a table, which must not pass for that of a bundled study."""
        return self.changes if self.original else ""

    def heading(self, name: str) -> str:
        """The title of the study in the folder `name`. That of a changed bundled study says what differs."""
        title = self.title or name
        if not self.stamp:
            return title
        shown = self.changed[:CHANGES_IN_A_TITLE]
        if len(self.changed) > len(shown):
            shown = [*shown, "and more"]
        return f"{title} (changed: {'; '.join(shown)})"

    @property
    def panels(self) -> list[Panel]:
        """The panels that any of its figures names."""
        return [panel for plot in self.plots.values() for panel in plot.panels or []]

    @property
    def wanted_measures(self) -> list[str]:
        """The measures that claims, panels and the table read from trials.csv."""
        claimed = (text for claim in self.claims for condition in claim.conditions for text in condition.measures)
        quoted = (median.measure for claim in self.claims for median in claim.numbers.values())
        drawn = (name for panel in self.panels for name in panel.of_trials)
        return [*claimed, *quoted, *drawn, *(self.table.measures if self.table else [])]


def full_key(name: str, keys: Collection[str]) -> str | None:
    """The one dotted key that is `name`, or ends in it; None if there is no such key or several."""
    found = [name] if name in keys else [key for key in keys if key.endswith(f".{name}")]
    return found[0] if len(found) == 1 else None
