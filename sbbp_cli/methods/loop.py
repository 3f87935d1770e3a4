"""Algorithm 1. Every method is this loop with a choice of parts."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.jit import LEAN, lean
from sbbp_cli.methods.monitor import Monitor
from sbbp_cli.methods.sbbp.step import Step
from sbbp_cli.problems.constraints import Batch, Constraints


@lean
class Parts(NamedTuple):
    """The choices that make Algorithm 1 one particular method."""

    psi: Any
    sampler: Any
    stepsize: Any
    update: Any
    always_steps: bool  # t_k is asked for even where ∇f_J = 0, which only a fixed stepsize can answer


def iterate(parts: Parts, constraints: Constraints, batch: Batch, x: Vector, dual: Vector, monitor: Monitor) -> None:
    """Advance x and x* in place. This is compiled if every argument is, and otherwise runs as it stands.

    All state is in the arguments, so pausing never changes the iterates.
    """
    psi, sampler, stepsize, update, always_steps = parts
    monitor.resume()
    while monitor.running(x, dual):
        size = sampler.draw(batch, constraints, x)
        sums = constraints.gradient(batch, size, x)
        step = Step(monitor.iteration(), size, *sums, psi.mu, psi, x, dual, batch.gradient, batch, constraints)
        t = as_number(stepsize.next(step)) if step.norm2 != 0.0 or always_steps else 0.0
        update.move(t, step)
        monitor.note(x, t, step.norm2, step.l_adapt, batch.gradient.length() + size)


def as_number(value: Any) -> float:
    """What a stepsize or a solver returned."""
    if isinstance(value, float) or (value is not None and np.ndim(value) == 0):
        return float(value)
    raise TypeError(f"`next` or `iterate` should return a number on every path, not {type(value).__name__}")


overload(as_number, jit_options=LEAN, strict=False)(lambda value: lambda value: float(value))
