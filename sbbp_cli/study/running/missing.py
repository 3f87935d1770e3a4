"""Which runs a study still has to do. The methods of one trial are timed in turn only if they run together."""

from collections.abc import Iterable, Mapping

from sbbp_cli.store.jobs.checkpoints import Checkpoints
from sbbp_cli.study.planning.plan import Pair, Plan

Missing = dict[str, set[int]]  # for each key of the checkpoints, the trials to run


def count_of(missing: Missing) -> int:
    return sum(map(len, missing.values()))


def unstored(plan: Plan, counts: Mapping[Pair, int], checkpoints: Checkpoints) -> Missing:
    """The runs that it takes to have the first so many trials of each case and method."""
    missing: Missing = {}
    everything = plan.series
    for pair, count in counts.items():
        key = everything[pair].key
        missing.setdefault(key, set()).update(set(range(count)) - checkpoints.finished(key))
    return missing


def add_those_timed_apart(
    missing: Missing, plan: Plan, groups: Iterable[tuple[Iterable[Pair], int]], checkpoints: Checkpoints
) -> None:
    """Add the runs that it takes for each group of series to be timed in turn, on its first so many trials."""
    everything = plan.series
    for group, count in groups:
        sittings = {everything[pair].key: checkpoints.sittings(everything[pair].key) for pair in group}
        for trial in range(count):
            # A run that is about to be done has the coming sitting.
            found = {None if trial in missing.get(key, ()) else each.get(trial) for key, each in sittings.items()}
            if len(found) > 1:
                for key in sittings:
                    missing.setdefault(key, set()).add(trial)


def add_their_companions(missing: Missing, plan: Plan, checkpoints: Checkpoints) -> None:
    """Add the runs that were timed in turn with one that is to be done again, so that they stay in turn with it."""
    for case in plan.cases:
        sittings = {series.key: checkpoints.sittings(series.key) for series in case.series}
        repeated = {
            (trial, each[trial]) for key, each in sittings.items() for trial in missing.get(key, set()) & each.keys()
        }
        for key, each in sittings.items():
            trials = {trial for trial, _ in repeated & each.items()}
            if trials:
                missing.setdefault(key, set()).update(trials)


def on_offer(missing: Missing, plan: Plan, lender: Checkpoints, offered: set[str]) -> Missing:
    """The missing runs that can be copied from another study, which has the `offered` keys.

    A case's trial is copied whole or not at all, so that its methods have been timed in turn.
    """
    found: Missing = {}
    for case in plan.cases:
        keys = {series.key for series in case.series}
        sittings = {key: lender.sittings(key) for key in keys & offered}
        for trial in set().union(*(missing[key] for key in keys)):
            wanted = [key for key in keys if trial in missing[key]]
            theirs = {sittings.get(key, {}).get(trial) for key in wanted}
            if len(theirs) == 1 and None not in theirs:
                for key in wanted:
                    found.setdefault(key, set()).add(trial)
    return found
