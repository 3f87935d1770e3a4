"""Time limits that follow the best time so far, so that hopeless runs end early."""

import math

from pydantic import Field

from sbbp_cli.base.settings.validation import Model, Positive
from sbbp_cli.methods.specification import Method, Stop

TIMED_OUT = "timed_out"  # the status in the checkpoints of a run that the clock ended, and a column of trials.csv
TUNING_SHARE = 0.2  # of a trial's limit, for a run in tuning
WORSE_VALUE = 2.0  # such a run also ends at this many times its method's best time
SHORTEST = 0.01  # seconds; but not before this


class Race(Model):
    """A method's own `stop.max_seconds` replaces these limits."""

    factor: float = Field(20.0, ge=1, description="A run ends at this many times the case's best time so far,")
    least: Positive = Field(0.2, description="but not before this many seconds,")
    most: Positive | None = Field(None, description="and not after this many.")
    python: Positive = Field(10.0, description="A plug-in in plain Python gets at least this many seconds.")

    def limit(self, best: float, is_slowed: bool) -> float:
        seconds = min(max(self.factor * best, self.least), self.most or math.inf)
        return max(seconds, self.python) if is_slowed else seconds

    def tuning_limit(self, best: float, is_slowed: bool, own_best: float) -> float:
        """Values that do not reach the goal in this time are told apart by how far they get."""
        seconds = max(TUNING_SHARE * self.limit(best, is_slowed), self.least)
        return min(seconds, max(WORSE_VALUE * own_best, SHORTEST))


def limited(method: Method, stop: Stop, seconds: float) -> Method:
    """`stop` is the method's own, or the default that stands for it."""
    if stop.max_seconds or seconds == math.inf:
        return method
    return method.model_copy(update={"stop": stop.model_copy(update={"max_seconds": seconds})})
