"""Imported once by the server that `forked` starts commands from, so that none of them has to load or learn this."""

import gc
import importlib
import io
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import sbbp_cli
from sbbp_cli.base.registry import FROM_PROGRAM, PARTS
from sbbp_cli.study.planning.config import Config
from sbbp_cli.study.planning.originals import originals

for name in (
    "cli.main",
    "cli.running",
    "cli.showing",
    "cli.solving",
    "report.figures.files",
    "study.planning.preparing",
    "study.running.several",
    "store.unfinished",
    "solving.second_order",
):
    importlib.import_module(f"sbbp_cli.{name}")
Config.model_rebuild()
originals()


# A part like this is never cached, and numba takes seconds longer over the first loop that a process compiles.
@sbbp_cli.register("stepsize", "warming")
class Warming(NamedTuple):
    def next(self, step):
        return step.project(step.gap)


sbbp_cli.run_method(sbbp_cli.Problem(np.eye(3), 1, 1), stepsize="warming")
PARTS["stepsize"].maps[FROM_PROGRAM].clear()

figure = Figure()
figure.subplots().set(yscale="log", xlabel="$x_k$")
for suffix in ("png", "pdf"):
    figure.savefig(io.BytesIO(), format=suffix)
gc.freeze()
