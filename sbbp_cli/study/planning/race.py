"""Time limits that follow the best time so far, so that hopeless runs end early."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pydantic import Field

from sbbp_cli.base.settings.validation import Model, Positive
from sbbp_cli.methods.specification import Method, Stop

TUNING_SHARE = 0.2  # of a trial's limit, for a run in tuning
WORSE_VALUE = 2.0  # such a run also ends at this many times its method's best time
SHORTEST = 0.01  # seconds; but not before this


@dataclass(frozen=True)
class BestTimes:
    """The least times so far in which a run on one case has reached the goal."""

    of_case: float = math.inf  # by any method, in a reported trial
    in_tuning: Mapping[str, float] = field(default_factory=dict)  # by any value of a method, under its label

    def with_run(self, seconds: float, is_tuning: bool, method: str | None) -> "BestTimes":
        """These times after one more such run.

        Tuning leaves the case's time alone, so that all values of a method get the same limit from it.
        """
        if not is_tuning:
            return replace(self, of_case=min(self.of_case, seconds))
        if method is None:
            return self
        least = min(self.in_tuning.get(method, math.inf), seconds)
        return replace(self, in_tuning={**self.in_tuning, method: least})


class Race(Model):
    """A method's own `stop.max_seconds` replaces these limits."""

    factor: float = Field(20.0, ge=1, description="A run ends at this many times the case's best time so far,")
    least: Positive = Field(0.2, description="but not before this many seconds,")
    most: Positive | None = Field(None, description="and not after this many.")
    python: Positive = Field(10.0, description="A plug-in in plain Python gets at least this many seconds.")

    def limit(self, best: float, is_slowed: bool) -> float:
        """The seconds that a run may take, when the case's best time so far is `best`."""
        seconds = min(max(self.factor * best, self.least), self.most or math.inf)
        return max(seconds, self.python) if is_slowed else seconds

    def tuning_limit(self, best: float, is_slowed: bool, own_best: float) -> float:
        """The shorter limit for a run in tuning. `own_best` is the best time of any value of the same method.

        Values that do not reach the goal in this time are told apart by how far they get.
        """
        seconds = max(TUNING_SHARE * self.limit(best, is_slowed), self.least)
        return min(seconds, max(WORSE_VALUE * own_best, SHORTEST))


def limited(method: Method, stop: Stop, seconds: float) -> Method:
    """The method with a budget of `seconds`, unless it has one. `stop` is its stop rule, or the default for it."""
    if stop.max_seconds or seconds == math.inf:
        return method
    budgets = stop.budgets | {"max_seconds": seconds}  # the race's limit does not lift the default one
    return method.model_copy(update={"stop": stop.model_copy(update=budgets)})
