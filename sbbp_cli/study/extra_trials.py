"""Further trials for just the runs that keep a claim unclear, each only as far as that claim reads."""

import math
from collections.abc import Sequence

import numpy as np

from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.methods.monitor import GRID
from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore, Sample
from sbbp_cli.study.runner import Demand, Study

USUAL_CAP = 16  # times a config's own trials


def settle(studies: Sequence[Study], cap: int | None) -> list[Verdict]:
    """Double those runs' trials until their claims are decided or the cap is reached. Returns what stays unclear.

    Each round follows from the trials before it, so a command that is run again retraces the rounds from its
    checkpoints. Only `studies` get further trials; a claim may also read other result folders beside them.
    """
    by_name = {study.name: study for study in studies}
    met: dict[str, set[Demand]] = {name: set() for name in by_name}
    unclear: list[Verdict] = []
    asking = list(studies)
    while asking:
        store = ResultStore(studies[0].folder.parent)
        verdicts = (v for study in asking for v in judge(store, study.name, study.plan.config, narrowest=False))
        unclear = [v for v in verdicts if v.outcome == "unclear" and v.claim.source != "observation"]
        asking = [study for study in asking if any(verdict.config == study.name for verdict in unclear)]
        demands: dict[str, set[Demand]] = {}
        for sample, trials in (need for verdict in unclear for need in verdict.wanted()):
            config, case, method = sample.runs
            if config in by_name:
                trials = min(trials, cap or USUAL_CAP * sample.own)
                demand = Demand((case, method), trials, _last_iteration_read(sample, store))
                if trials > len(sample.low) and demand not in met[config]:
                    demands.setdefault(config, set()).add(demand)
        if not demands:
            break
        for config, new in demands.items():
            by_name[config].extend(new)
            met[config] |= new
    return unclear


def _last_iteration_read(sample: Sample, store: ResultStore) -> int | None:
    """For a measure at a number of iterations or rows, the next recorded iteration. None stands for the whole run."""
    measure = Measure.parse(sample.measure)
    if measure.trigger not in ("iterations", "rows", "epochs"):
        return None
    trials = store.series(sample.runs).trials[: sample.own]
    iterations = measure.level * (trials.iterations / trials[measure.trigger]).max()
    if not iterations < trials.iterations.max():
        return None
    recorded = int(GRID[np.searchsorted(GRID, math.ceil(iterations * (1 - 1e-12)))])
    return recorded if recorded < trials.iterations.max() else None
