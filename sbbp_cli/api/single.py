"""One chosen method on one problem."""

import copy
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sbbp_cli import paper  # noqa: F401 (registers its metrics)
from sbbp_cli.engine import stages
from sbbp_cli.engine.assembly import assemble
from sbbp_cli.engine.recorder import Snapshots
from sbbp_cli.engine.rules import Status
from sbbp_cli.engine.run import Run, Watch
from sbbp_cli.engine.spec import Method
from sbbp_cli.errors import InputError, InputWarning
from sbbp_cli.folder.measures import STORED_AXES
from sbbp_cli.kernels.arrays import Vector
from sbbp_cli.metrics.curves import Curves, chosen_metrics, require_metrics
from sbbp_cli.model.posed import Posed
from sbbp_cli.validation import validate

WAITING_BYTES = 2**28


class History(Mapping[str, Vector]):
    """An array for each axis and metric. Each point costs a pass over A, so they wait until they are first read."""

    def __init__(self, curves: Curves) -> None:
        self._curves, self._waiting = curves, list[Snapshots]()

    def record(self) -> tuple[Run, Status]:
        curves, waiting = self._curves, self._waiting

        def keep(snapshots: Snapshots) -> None:
            waiting.append(copy.deepcopy(snapshots))
            while sum(array.nbytes for kept in waiting for array in vars(kept).values()) > WAITING_BYTES:
                curves.recording.observe(waiting.pop(0))

        self._end = stages.run_method(curves.assembly, Watch(replace(curves.recording, observe=keep)))
        return self._end

    @cached_property
    def _columns(self) -> dict[str, Vector]:
        curves, (run, status) = self._curves, self._end
        run.close()
        for snapshots in self._waiting:
            curves.recording.observe(snapshots)
        del self._curves, self._waiting, self._end
        return dict(zip([*STORED_AXES, *curves.names], curves.table(run, status).T, strict=True))

    def __getitem__(self, name: str) -> Vector:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._columns,)

    def __repr__(self) -> str:
        return repr(self._columns)


@dataclass(frozen=True)
class MethodResult:
    x: Vector
    status: Status
    iterations: int
    rows: int | None  # visited; None if a solver does not count them
    seconds: float  # in the loop and its stop tests
    compiled: bool = True
    history: Mapping[str, Vector] = field(default_factory=dict, repr=False)  # iterations, rows, seconds and metrics


def run_method(
    problem: Posed, *, seed: int = 0, metrics: Sequence[str] = (), allow_unsound: bool = False, **method: Any
) -> MethodResult:
    """Run the method that a config's keys describe, such as psi, tau, stepsize, start, solver and stop.

    `history` has the error, if the solution is known, the residual and the further `metrics`.
    """
    if not isinstance(problem, Posed):
        raise InputError("run_method takes a Problem, Functions or Projections; for Ax = b write Problem(A, b, b)")
    try:
        assembly = assemble(problem, validate(Method, method), seed)
        for key, reason in () if allow_unsound else assembly.advice:
            warnings.warn(f"{key}: {reason} (or pass allow_unsound=True)", InputWarning, stacklevel=2)
        names, own = chosen_metrics([metrics] if isinstance(metrics, str) else metrics, problem)
        require_metrics(names, own, assembly)
        history = History(Curves(assembly, names, own))
        run, status = history.record()
    finally:
        problem.forget()
    iterations, rows, seconds, *_ = run.progress
    return MethodResult(
        run.x.copy(), status, iterations, rows if run.counts_rows else None, seconds, assembly.compiled, history
    )
