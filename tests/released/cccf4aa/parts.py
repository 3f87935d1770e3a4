"""A plug-in written against commit cccf4aa."""

import numpy as np

import sbbp_cli as sbbp


@sbbp.register("stepsize", "damped")
class Damped:
    def __init__(self, setting, share: float = 0.9):
        self.share = share
        self.rows = setting.problem.total_rows

    def next(self, step):
        return self.share * step.project(step.gap)


@sbbp.register("metric", "largest", higher_is_better=False)
def largest(problem, x):
    return np.abs(x - problem.solution).max()
