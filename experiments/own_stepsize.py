"""A stepsize of one's own. `sbbp run experiments/own_stepsize.yaml` draws it beside the paper's."""

from typing import NamedTuple

import numpy as np

from sbbp_cli import Setting, Step, cell, register


@register("stepsize", "smoothed_exact")
class SmoothedExact(NamedTuple):
    """The exact step, over-relaxed, but never above `growth` times a running mean of the earlier steps."""

    relaxation: float
    growth: float
    mean: np.ndarray  # state lives in arrays

    @classmethod
    def create(cls, setting: Setting, relaxation: float = 1.3, growth: float = 4.0) -> "SmoothedExact":
        return cls(relaxation, growth, cell(setting.tau))

    def next(self, step: Step) -> float:
        t = min(self.relaxation * step.project(step.gap), self.growth * self.mean[0])
        self.mean[0] += 0.1 * (t - self.mean[0])
        return t
