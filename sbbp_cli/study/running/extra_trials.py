"""Further trials for just the runs that keep a claim unclear."""

from collections.abc import Sequence

from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.study.planning.plan import Pair
from sbbp_cli.study.running.runner import Study

USUAL_CAP = 16  # times a config's own trials


def settle(studies: Sequence[Study], cap: int | None) -> list[Verdict]:
    """Double the trials behind unclear claims until those are decided or `cap` is reached. Returns what stays unclear.

    Each round follows from the trials before it, so a command that is run again retraces the rounds from its
    checkpoints. Only `studies` get further trials; a claim may also read other result folders beside them.
    """
    by_name = {study.name: study for study in studies}
    unclear: list[Verdict] = []
    asking = list(studies)
    while asking:
        store = ResultStore(studies[0].folder.parent)
        unclear = []
        for study in asking:
            verdicts = judge(store, study.name, study.plan.config, narrowest=False)
            unclear += [each for each in verdicts if each.outcome == "unclear" and each.claim.source != "observation"]
        asking = [study for study in asking if any(verdict.config == study.name for verdict in unclear)]
        demands = {name: counts for name, counts in _demands(unclear, cap).items() if name in by_name}
        if not demands:
            break
        for name, counts in demands.items():
            by_name[name].extend(counts)
    return unclear


def _demands(unclear: list[Verdict], cap: int | None) -> dict[str, dict[Pair, int]]:
    """The trials that these verdicts need for their next look, by study and by case and method."""
    demands: dict[str, dict[Pair, int]] = {}
    for verdict in unclear:
        for sample, wanted in verdict.wanted():
            study, case, method = sample.runs
            trials = min(wanted, cap or USUAL_CAP * sample.own)
            if trials > len(sample.low):
                counts = demands.setdefault(study, {})
                counts[case, method] = max(trials, counts.get((case, method), 0))
    return demands
