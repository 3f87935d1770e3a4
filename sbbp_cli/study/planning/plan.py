"""A study as cases, and the methods to run on each."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, MissingKey, ParameterError, UnknownKey
from sbbp_cli.base.hashes import digest
from sbbp_cli.base.settings.documents import Document
from sbbp_cli.base.settings.dotted import find, locate
from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.base.settings.stop_rules import rough_measure
from sbbp_cli.methods.specification import Method, Stop
from sbbp_cli.referee.metrics import Metrics
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.jobs.outline import SeriesOutline
from sbbp_cli.study.planning.config import Config, with_hint
from sbbp_cli.study.planning.instances_and_seeds import Instances
from sbbp_cli.study.planning.plugins import Plugin
from sbbp_cli.study.planning.sweep import label

Pair = tuple[str, str]  # the labels of a case and a method


@dataclass
class Case:
    """One problem with all its parameters fixed. Each trial draws an instance of it."""

    label: str
    instances: Instances
    origin: str  # its place in the config, as a prefix of dotted keys
    series: list["PlannedSeries"] = field(default_factory=list)
    # The rest takes an instance to find out, so only the plan that `checks` returns has it.
    footprint: int = 0  # bytes of an instance
    total_rows: int = 0
    metrics: Metrics = Metrics()  # noqa: RUF009 (immutable)
    usual: dict[str, Any] = field(default_factory=dict)  # the defaults of a method on this problem
    left_out: dict[str, str] = field(default_factory=dict)  # methods that do not apply, with the reason


@dataclass(eq=False)
class PlannedSeries:
    """One method on one case, which will be a row of summary.csv."""

    case: Case
    label: str
    family: str  # the label without its swept values
    swept: dict[str, Any]
    method: Method
    origin: str  # its place in the config, as a prefix of dotted keys
    tuned: dict[str, Any] = field(default_factory=dict)  # the values of the keys in `tune`
    candidates: list["PlannedSeries"] = field(default_factory=list)  # one of them takes its place, once tuned
    # As with a case, only a checked plan has the rest.
    earlier: list[dict[str, Any]] = field(default_factory=list)  # its rows in the tuning.csv that is reused
    firsts: list["PlannedSeries"] = field(default_factory=list)  # the candidates that tuning begins with
    question: str = ""  # a hash of what tuning answers: the problem, the method, the grid and the measure
    stop: Stop = field(default_factory=Stop)  # the method's own, or the default
    compiled: bool = False
    how: HowMeasured = field(default_factory=HowMeasured)
    settings: dict[str, Any] = field(default_factory=dict)  # the method's keys, with every default filled in
    dependencies: dict[str, str] = field(default_factory=dict)  # all that its numbers depend on; see `cache_key`

    @property
    def pair(self) -> Pair:
        return self.case.label, self.label

    @property
    def full_label(self) -> str:
        """The label with any tuned values, for messages."""
        return label(self.label, self.tuned)

    @property
    def key(self) -> str:
        """The name under which the checkpoints store its runs."""
        return digest(self.dependencies.values())


@dataclass
class Plan:
    """A config, and the cases and series that it expands into."""

    path: Path
    document: Document  # the config as it was typed, which knows the line of each key
    config: Config
    plugins: tuple[Plugin, ...]
    cases: list[Case] = field(default_factory=list)
    forced: str = ""  # a swept key to set even on the parts that lack it, so that they say why they refuse it

    @property
    def swept_keys(self) -> list[str]:
        """The keys that the config sweeps, for all methods or for one."""
        sweeps = (self.config.sweep, *(method.sweep for method in self.config.methods))
        return list(dict.fromkeys(key for sweep in sweeps for key in sweep))

    @property
    def series(self) -> dict[Pair, PlannedSeries]:
        return {series.pair: series for case in self.cases for series in case.series}

    @property
    def runnable(self) -> list[PlannedSeries]:
        """All series, with each one that is still to be tuned replaced by its candidates."""
        return [each for series in self.series.values() for each in series.candidates or [series]]

    @cached_property
    def marks(self) -> list[Measure]:
        """The measures that the config reads off the middle of a run. Runs are recorded finely around them."""
        config = self.config
        named = map(Measure.parse, [*config.measures, config.tuning.measure, *config.wanted_measures])
        return list(dict.fromkeys(measure for measure in named if measure.trigger))

    @cached_property
    def measures(self) -> list[str]:
        """The measures that get a column of their own in trials.csv. A race adds the time to a rough goal."""
        measures = list(self.marks)
        if self.config.race:
            measures += filter(None, (rough_measure(series.how.goals or {}) for series in self.runnable))
        return list(dict.fromkeys(map(str, measures)))

    def outline_of(self, series: PlannedSeries) -> SeriesOutline:
        """What it takes to tabulate the runs of a checked series."""
        metrics = series.case.metrics
        with_curves = [name for name in metrics.names if name not in metrics.at_ends]
        return SeriesOutline(
            case=series.case.label,
            method=series.label,
            family=series.family,
            swept=series.swept,
            key=series.key,
            metrics=list(metrics.names),
            curves=self.config.metrics or with_curves,
            total_rows=series.case.total_rows,
            compiled=series.compiled,
            how=series.how,
        )

    def message(self, key: str, reason: str, origin: str = "", swept: str | None = None) -> str:
        """An error message that names where `key` was given: in the sweep, under `origin`, or at the top level."""
        if origin.startswith("methods."):
            own_sweep = self.config.methods[int(origin.removeprefix("methods."))].sweep
            if any(f"{key}.".startswith(f"{each}.") for each in own_sweep):
                return locate(self.path, self.document, f"{origin}.sweep.{key}", reason)
        swept = swept or self._swept_by(key)
        if swept:
            within = f" (for {origin})" if origin else ""
            where = ", ".join(filter(None, [str(self.path), self.document["sweep"].places[swept]]))
            return f"{where}: sweep.{key}{within}: {reason}"
        if origin:
            own = f"{origin}.{key.removeprefix('problem.')}"
            is_given_there = find(self.document, own)[0] > 2  # deeper than the two steps of `methods.0`
            is_inherited = key.startswith("problem") or find(self.document, key)[0] > 0
            if is_given_there or not is_inherited:
                key = own
        return locate(self.path, self.document, key, reason)

    def _swept_by(self, key: str) -> str | None:
        """The swept key that is `key` or contains it, if there is one."""
        for swept in self.config.sweep:
            if f"{key}.".startswith(f"{swept}."):
                return swept
        return None

    @contextmanager
    def locating_errors(self, origin: str = "") -> Iterator[None]:
        """Turn a ParameterError inside the block into an InputError that names the config's file and line."""
        try:
            yield
        except ParameterError as error:
            part, _, leaf = error.key.rpartition(".")
            reason = with_hint(error).reason
            swept = None
            if isinstance(error, MissingKey) and leaf == "kind":  # only the sweep names this part
                swept = next((key for key in self.config.sweep if key.startswith(f"{part}.")), None)
            elif isinstance(error, UnknownKey) and error.key in self.config.sweep and part:
                reason += f" (no method's {part} has it; to run without the sweep, add --set sweep=null)"
            raise InputError(self.message(error.key, reason, origin, swept)) from None
