"""The best times of a race so far, which set the time limits of its further runs."""

from collections.abc import Iterable, Mapping

from sbbp_cli.store.jobs.checkpoints import TIMED_OUT, Checkpoints, Record
from sbbp_cli.study.planning.instances_and_seeds import FIRST_TUNING_TRIAL
from sbbp_cli.study.planning.plan import Plan, PlannedSeries
from sbbp_cli.study.planning.race import BestTimes
from sbbp_cli.study.running.tuning import tuning_trials


class Leaderboard:
    """The best times on each case of a plan."""

    def __init__(self, plan: Plan, by_key: Mapping[str, PlannedSeries]) -> None:
        self.plan = plan
        self.by_key = by_key
        self.best = {case.label: BestTimes() for case in plan.cases}

    def recall(self, checkpoints: Checkpoints) -> None:
        """Take the best times from the stored runs, if the plan is a race."""
        if self.plan.config.race is None:
            return
        for key in checkpoints.keys() & self.by_key.keys():
            for trials in (range(self.plan.config.trials), tuning_trials(self.plan)):
                self.note(run.record for run in checkpoints.load(key, trials))

    def note(self, records: Iterable[Record]) -> None:
        """Lower the best times by those of the runs that reached their goal."""
        for record in records:
            series = self.by_key[record.key]
            if record.status == "converged":
                case = series.case.label
                is_tuning = record.trial >= FIRST_TUNING_TRIAL
                self.best[case] = self.best[case].with_run(record.seconds, is_tuning, series.label)

    def cut_too_soon(self, series: PlannedSeries, checkpoints: Checkpoints, count: int) -> list[int]:
        """Stored trials that timed out at under half of today's limit, because a faster method has left the race."""
        race = self.plan.config.race
        if race is None or series.stop.max_seconds:
            return []
        limit = race.limit(self.best[series.case.label].of_case, bool(series.how.slowed))
        records = [run.record for run in checkpoints.load(series.key, range(count))]
        return [record.trial for record in records if record.status == TIMED_OUT and record.seconds < limit / 2]
