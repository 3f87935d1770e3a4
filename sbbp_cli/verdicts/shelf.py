"""The result folders that lie side by side, as samples for claims to draw on."""

from functools import cache
from pathlib import Path

from sbbp_cli.folder.claims import Statistic
from sbbp_cli.folder.results import Results, Series, all_series, trial_values
from sbbp_cli.measures import AXES, SHORTENED
from sbbp_cli.verdicts.quantities import Runs, Sample


class Unavailable(Exception):
    """The stored results cannot answer a claim. The message says what would."""


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # Claims and their readings ask for the same ones again and again.
        self._study = cache(self._read)
        self.sample = cache(self._sample)

    def _read(self, config: str) -> dict[tuple[str, str], Series]:
        if not (self.folder / config / "trials.csv").exists():
            raise Unavailable(f"It needs the results of {config} beside these.")
        return {(series.case, series.method): series for series in all_series(Results(self.folder / config))}

    def cases(self, config: str) -> list[str]:
        return list(dict.fromkeys(case for case, _ in self._study(config)))

    def methods(self, config: str, case: str) -> list[str]:
        return [series.method for series in self._study(config).values() if series.case == case]

    def series(self, runs: Runs) -> Series:
        return self._study(runs.config)[runs.case, runs.method]

    def _sample(self, runs: Runs, measure: str, statistic: Statistic = "median") -> Sample:
        series = self._study(runs.config).get((runs.case, runs.method))
        if series is None or measure not in series.trials:
            where = f"{runs.method} on {runs.case}"
            raise Unavailable(f"{runs.config} has no `{measure}` for {where}; add it to `measures` and run it again.")
        # A shortened trial may have ended before this measure. Those that are left must still be the first ones.
        trials = series.trials
        lacking = (trials.status == SHORTENED) & (trials[measure].isna() | (measure in AXES))
        low, high = trial_values(trials[~lacking.cummax()], measure)
        return Sample(runs, series.own, statistic, low, high, measure)
