"""Further trials for just the runs that keep a claim unclear."""

from collections.abc import Sequence

from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.study.expansion import Pair
from sbbp_cli.study.runner import Study

USUAL_CAP = 16  # times a config's own trials


def settle(studies: Sequence[Study], cap: int | None) -> list[Verdict]:
    """Double those runs' trials until their claims are decided or the cap is reached. Returns what stays unclear.

    Each round follows from the trials before it, so a command that is run again retraces the rounds from its
    checkpoints. Only `studies` get further trials; a claim may also read other result folders beside them.
    """
    by_name = {study.name: study for study in studies}
    unclear: list[Verdict] = []
    asking = list(studies)
    while asking:
        store = ResultStore(studies[0].folder.parent)
        verdicts = (v for study in asking for v in judge(store, study.name, study.plan.config, narrowest=False))
        unclear = [v for v in verdicts if v.outcome == "unclear" and v.claim.source != "observation"]
        asking = [study for study in asking if any(verdict.config == study.name for verdict in unclear)]
        demands: dict[str, dict[Pair, int]] = {}
        for sample, trials in (need for verdict in unclear for need in verdict.wanted()):
            config, case, method = sample.runs
            trials = min(trials, cap or USUAL_CAP * sample.own)
            if config in by_name and trials > len(sample.low):
                counts = demands.setdefault(config, {})
                counts[case, method] = max(trials, counts.get((case, method), 0))
        if not demands:
            break
        for config, counts in demands.items():
            by_name[config].extend(counts)
    return unclear
