"""The record of how one method was measured on one case. A study fills it in, and the report judges by it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from sbbp_cli.base.settings.measures import MetricKind, metric_kind

RULER = 2  # rises when a release counts rows or seconds in another way
TIMED_LIBRARIES = ("numpy", "scipy", "numba")


@dataclass(frozen=True)
class HowMeasured:
    """All that decides whether two series' numbers may be compared. None means that a field is unknown.

    run.json stores one of these for each series, under `rules`. Two series must agree in every field, unless the
    table in `comparability` says otherwise, so a new field is safe from the start.
    """

    # The problem, and what the metrics refer to.
    instances: str | None = None  # the seed, and a hash of the problem's parameters
    noisy: bool = False  # the point that errors are measured against may violate the constraints
    reference: str | None = None  # which point that is
    seeks_reference: bool | None = None  # whether the method's own F is least at A⁺b, if that is the reference
    start: str | None = None  # the residual at trial 0's start
    F: str | None = None  # F at one arbitrary point, if a metric or a stop rule uses it
    psi: str | None = None  # likewise ψ
    domain: str | None = None  # the set that ψ confines x to, within which F̄ is taken
    directions: Mapping[str, bool | None] = field(default_factory=dict)  # is higher better, by a plug-in's metric
    plugins: Mapping[str, str] = field(default_factory=dict)  # a hash of each plug-in file, by a hash of its path

    # How the runs end.
    goals: Mapping[str, Any] | None = None  # the stop keys that are no budgets
    every: int | None = None  # iterations between two tests of those; None also if that is left to sbbp
    budgets: Mapping[str, float | None] | None = None
    raced: bool = False  # each run had a time limit that followed the best time so far

    # The clock and the machine.
    ruler: int | None = None  # see RULER
    clock: str | None = None
    processors: frozenset[str] = frozenset()  # all that ran one of the trials
    libraries: frozenset[str] = frozenset()  # likewise the versions of TIMED_LIBRARIES

    # The method.
    kinds: str = ""  # of its solver, or of its parts
    is_sbbp: bool | None = None  # it is made of parts, all of them built in
    slowed: bool | None = None  # it ran as plain Python, and does not spend its time in BLAS
    counts_own_rows: bool = False  # a plug-in reports its rows, and sbbp cannot check them
    hides_setup: bool = False  # its set-up cannot be timed apart from its loop
    factorises: bool = False  # so its rows understate its work
    tunable: bool = False  # it has parameters
    tuned: int = 0  # the number of values that tuning chose among
    tuned_for: str | None = None  # the measure that tuning went by

    # The record itself.
    study: str = ""  # the result folder that it was read from
    is_lost: bool = False  # run.json, or this series' entry in it, is missing
    left_behind: str = ""  # how far a later job has got, if one has begun to replace these runs
    further: Mapping[str, Any] = field(default_factory=dict)  # fields of a later release

    @classmethod
    def from_json(cls, entry: Mapping[str, Any]) -> "HowMeasured":
        """Read one entry of `rules` in run.json."""
        names = {each.name for each in fields(cls)} - set(NOT_STORED)
        known = {key: value for key, value in entry.items() if key in names}
        further = {key: value for key, value in entry.items() if key not in (*names, "case", "method")}
        return cls(**known, further=further)

    def to_json(self) -> dict[str, Any]:
        """The fields that run.json stores for a series."""
        return {name: value for name, value in asdict(self).items() if name not in NOT_STORED}

    def kind(self, metric: str) -> MetricKind:
        """What is known of a metric, be it built in or a plug-in's."""
        return metric_kind(metric, self.directions)


# These come from the folder as a whole: from where it lies, from its status, and from the `setups` in its run.json.
NOT_STORED = ("processors", "libraries", "study", "is_lost", "left_behind", "further")
