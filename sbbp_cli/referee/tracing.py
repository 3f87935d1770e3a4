"""Showing every iterate of a run to a user's callback and to a full history, off the clock."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.methods.monitor import Snapshots
from sbbp_cli.methods.run import Run
from sbbp_cli.referee.history import Curves


@dataclass(frozen=True)
class IterationState:
    """What a callback is given: the number of iterations so far, and a copy of x that it may keep."""

    iteration: int
    x: Vector


Callback = Callable[[IterationState], object]


def require_tracing_options(history: object, metrics: Sequence[str], callback: object) -> None:
    """Refuse values of the Python options `history`, `metrics` and `callback` that cannot be followed."""
    is_all = isinstance(history, str) and history == "all"
    is_flag = isinstance(history, int | np.bool_) and history in (0, 1)
    if not (is_all or is_flag):
        raise InputError(f'history: {history!r} is unknown; write True, False or "all"')
    if metrics and not history:
        raise InputError("metrics: are recorded in the history; remove them, or history=False")
    if callback is not None and not callable(callback):
        raise InputError("callback: should be a function of one argument, such as `lambda state: print(state.x)`")


class CallbackRaised(BaseException):
    """Carries a callback's exception out of a run. It is no Exception, so nothing takes it for the method's own."""

    def __init__(self, error: Exception, run: Run, iterate: Snapshots) -> None:
        self.error = error
        self.run = run
        self.iterate = iterate


class Tracer:
    """Passes on each iterate once it is certain to belong to the run.

    A method runs on past its goal until the referee next looks. Those surplus iterates are no part of the result, so
    under such a goal the tracer `holds_back` iterates until the referee has released them.
    """

    def __init__(self, callback: Callback | None, curves: Curves | None) -> None:
        self.callback = callback
        self.curves = curves
        self.holds_back = False
        self._waiting: deque[Snapshots] = deque()
        self._latest = -1  # the last iteration that was seen

    def see(self, run: Run) -> None:
        """Take a copy of the run's latest iterate, unless that has been seen already."""
        iteration = run.progress.iterations
        if iteration <= self._latest:
            return
        self._latest = iteration
        self._waiting.append(run.iterate[np.array([0])])  # indexing by an array copies
        if not self.holds_back:
            self.release(run)

    def release(self, run: Run) -> None:
        """Pass on the waiting iterates, up to the one at which the run stands now."""
        last = run.progress.iterations
        while self._waiting and self._waiting[0].iterations[0] <= last:
            iterate = self._waiting.popleft()
            iteration = int(iterate.iterations[0])
            if self.curves:
                self.curves.add(iterate)
            if self.callback and iteration > 0:
                try:
                    self.callback(IterationState(iteration, iterate.x[0].copy()))
                except Exception as error:
                    raise CallbackRaised(error, run, iterate) from None
