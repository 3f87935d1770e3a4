"""Further runs where a verdict or a rank is unclear: more trials, and trials whose methods were timed apart."""

from collections.abc import Sequence

from sbbp_cli.report.verdicts.judging import Verdict, judge
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.store.series.series import all_series
from sbbp_cli.store.series.timing import too_close_to_call
from sbbp_cli.study.planning.plan import Pair
from sbbp_cli.study.running.runner import Study

USUAL_CAP = 16  # times a config's own trials
MOST_REMATCHES = 3  # new times can bring a further method near


def settle(studies: Sequence[Study], cap: int | None) -> list[Verdict]:
    """Double the trials behind unclear claims until those are decided or `cap` is reached. Returns what stays unclear.

    Where such a claim is about time, the methods that were timed apart run again, in turn. Each round follows from
    the trials before it, so a command that is run again retraces the rounds from its checkpoints. Only `studies` get
    further trials; a claim may also read other result folders beside them.
    """
    unclear: list[Verdict] = []
    asking = list(studies)
    has_grown = True
    while has_grown:
        store = ResultStore(studies[0].folder.parent)
        unclear = []
        for study in asking:
            verdicts = judge(store, study.name, study.plan.config, narrowest=False)
            unclear += [each for each in verdicts if each.outcome == "unclear" and each.claim.source != "observation"]
        asking = [study for study in asking if any(verdict.config == study.name for verdict in unclear)]
        demands = _demands(unclear, cap)
        has_grown = False
        for study in studies:
            counts = demands.get(study.name, {})
            in_turn = _to_time_in_turn(unclear, study.name, counts)
            if counts or in_turn:
                has_grown |= bool(study.extend(counts, in_turn, "settling") or counts)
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


def _to_time_in_turn(unclear: list[Verdict], study: str, counts: dict[Pair, int]) -> list[tuple[list[Pair], int]]:
    """The study's series in each unclear comparison of times, with the number of trials that they will all have.

    Those are left out that have been timed in turn, and get no further trials by `counts`.
    """
    groups = []
    for judged in (judged for verdict in unclear for reading in verdict.readings for judged in reading.judged):
        comparison = judged.comparison
        samples = comparison.quantity.samples
        if (
            judged.outcome != "unclear"
            or comparison.in_turn is None
            or {each.runs.config for each in samples} != {study}
        ):
            continue
        pairs = [(each.runs.case, each.runs.method) for each in samples]
        count = min(max(len(each.low), counts.get(pair, 0)) for each, pair in zip(samples, pairs, strict=True))
        if count > comparison.in_turn.sum():
            groups.append((pairs, count))
    return groups


def hold_rematches(study: Study) -> None:
    """Time those methods of a race in turn that were timed apart, and are so near that their order is in doubt."""
    for _ in range(MOST_REMATCHES):
        everything = [series.without_extras for series in all_series(ResultFolder(study.folder))]
        groups = [[(each.case, each.method) for each in group] for group in too_close_to_call(everything)]
        if not groups:
            return
        runs = study.extend({}, [(group, study.plan.config.trials) for group in groups], "timing in turn")
        study.meter.say(f"{study.name}: {runs} runs were timed again, in turn with the methods that are near them")
