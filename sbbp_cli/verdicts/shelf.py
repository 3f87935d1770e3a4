"""The result folders that lie side by side, as samples for claims to draw on."""

from functools import cache
from pathlib import Path

import pandas as pd

from sbbp_cli.errors import InputError
from sbbp_cli.folder.claims import Statistic
from sbbp_cli.folder.measures import AXES, SHORTENED
from sbbp_cli.folder.results import Results, trial_values
from sbbp_cli.verdicts.quantities import Runs, Sample


class Unavailable(Exception):
    """The stored results cannot answer a claim. The message says what would."""


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._results: dict[str, Results] = {}
        self._runs: dict[str, dict[tuple[str, str], pd.DataFrame]] = {}
        self.sample = cache(self._sample)  # claims and their readings ask for the same ones again and again

    def results(self, config: str) -> Results:
        if config not in self._results:
            try:
                results = Results(self.folder / config)
                self._runs[config] = dict(iter(results.trials.sort_values("trial").groupby(["case", "method"])))
            except InputError:
                if (self.folder / config / "trials.csv").exists():
                    raise
                raise Unavailable(f"It needs the results of {config} beside these.") from None
            self._results[config] = results
        return self._results[config]

    def methods(self, config: str, case: str) -> list[str]:
        summary = self.results(config).summary
        return list(summary.method[summary.case == case])

    def cases(self, config: str) -> list[str]:
        return list(self.results(config).summary.case.unique())

    def trials(self, runs: Runs) -> pd.DataFrame:
        return self._runs[runs.config][runs.case, runs.method]

    def is_compiled(self, runs: Runs) -> bool:
        trials = self.trials(runs)
        return "compiled" not in trials or bool(trials.compiled.all())

    def _sample(self, runs: Runs, measure: str, statistic: Statistic = "median") -> Sample:
        own = int(self.results(runs.config).summary.trials.max())
        trials = self._runs[runs.config].get((runs.case, runs.method))
        if trials is None or measure not in trials:
            where = f"{runs.method} on {runs.case}"
            raise Unavailable(f"{runs.config} has no `{measure}` for {where}; add it to `measures` and run it again.")
        # A shortened trial may have ended before this measure. Those that are left must still be the first ones.
        lacking = (trials.status == SHORTENED) & (trials[measure].isna() | (measure in AXES))
        low, high = trial_values(trials[~lacking.cummax()], measure)
        return Sample(runs, own, statistic, low, high, measure)
