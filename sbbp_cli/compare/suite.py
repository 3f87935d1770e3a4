"""The work of `sbbp compare`: make a study of each problem and all entrants, run those, and rank."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sbbp_cli.base.activity import doing
from sbbp_cli.base.errors import InputError, RunError
from sbbp_cli.base.machine import usable_cores
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.settings.documents import CONFIGS, find_config
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.compare import page, tables
from sbbp_cli.compare.entrants import Entrants, in_every_case
from sbbp_cli.compare.matrices import MatrixFile, read_matrices
from sbbp_cli.compare.ranking import Contest, contests_of
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.store.jobs.holds import Holds
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.study.planning.cache_key import plugin_parts
from sbbp_cli.study.planning.grids import WHOLE
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.planning.preparing import prepare
from sbbp_cli.study.running.runner import Resources, Study
from sbbp_cli.study.running.several import run_studies

STANDARD = ("compare_equations", "compare_sparse", "compare_inequalities")
MAP = "compare_map"
LEFT_OUT_OF_THE_TIME = (
    "The line of Python below can take several times the ranked time. The ranking leaves out reading the file, loading "
    "the libraries and testing the goal, and it ends each run at the first iterate that meets the goal."
)


class Benchmark:
    """The studies behind one ranking. Making it reads and checks everything, and runs nothing."""

    def __init__(
        self,
        entered: Sequence[Path],
        on: Sequence[Path],
        reading: dict[str, Any],
        changes: list[Override],
        out: Path,
        resources: Resources,
        holds: Holds,
        *,
        quick: bool = False,
        fresh: bool = False,
        dry_run: bool = False,
    ) -> None:
        reading = {flag: value for flag, value in reading.items() if value is not None}
        if reading and not on:
            raise InputError(f"--{next(iter(reading))}: belongs to the matrix of --on; add that")
        Door(out).require_room(page.RANKING_FILES)
        self.out = out
        self.resources = resources
        self.meter = ProgressMeter()
        self.entrants = entrants = Entrants.read(entered)
        if quick and (on or entrants.configs):
            raise InputError(
                "--quick: shrinks the standard problems, which are not run here; remove it, or use --trials"
            )
        self.files = read_matrices(on, reading) if on else []

        def plans(config: Path, overrides: Sequence[Override]) -> list[Plan]:
            with doing(f"checking the methods of {config.name}, and compiling new ones", announce=True):
                return prepare(
                    [config], [*overrides, *changes], out, plot=True, fresh=fresh, holds=None if dry_run else holds
                )

        ranked: list[Plan] = []
        for file in self.files:
            for config in entrants.configs or [find_config(STANDARD[0 if file.is_equations else 2])]:
                ranked += plans(config, [*entrants.joining(config, not file.is_bare), *file.overrides])
        if not on:
            for config in entrants.configs or _standard_configs(quick):
                ranked += plans(config, [*entrants.joining(config), *in_every_case(config, changes)])
        names = [
            *(plan.config.name for plan in ranked),
            *(f"case {case.label}" for plan in ranked for case in plan.cases),
        ]
        repeated = [name for name in names if names.count(name) > 1]
        if repeated:
            raise InputError(f"compare: {repeated[0]} is the name of two configs or cases; make them differ")
        # The map is about the built-in methods as they are, so it goes with the standard suite alone.
        has_map = not (on or entrants.configs or quick or any(change.text for change in changes))
        mapped = plans(find_config(MAP), []) if has_map else []
        self.studies = [Study(plan, out, resources, self.meter, holds, fresh) for plan in (*ranked, *mapped)]
        self._ranked = self.studies[: len(ranked)]

    def estimate(self) -> str:
        """A sentence on how long the runs will take. Most end at the race's least limit."""
        runs = 0
        low = high = 0.0
        for study in self.studies:
            config = study.plan.config
            counts, tuning = study.count_finished(explain=False)
            for pair, series in study.plan.series.items():
                is_tuned = tuning and series.candidates and not series.earlier
                count = config.trials - counts[pair] + (WHOLE * config.tuning.trials if is_tuned else 0)
                one = (series.firsts or [series])[0]
                limits = [
                    config.race.limit(best, bool(one.how.slowed)) if config.race else math.inf for best in (0, math.inf)
                ]
                runs += count
                low += count * min(one.stop.max_seconds or limits[0], 1.0)
                high += count * (one.stop.max_seconds or limits[1]) if count else 0.0
        cores = self.resources.jobs or usable_cores()
        if not runs:
            return "all runs are stored already"
        most = f"at most about {_duration(high / cores)}" if high < math.inf else "longer if no method converges"
        return f"about {runs} runs to do, which may take {_duration(2 * low / cores)} with --jobs {cores}, and {most}"

    def run(self) -> None:
        with locked(self.out):
            self.meter.say(self.estimate())
            try:
                run_studies(self.studies, plot=True, show=False)
            except RunError:
                if all(study.is_written for study in self.studies):  # without the methods that raised
                    self._rank()
                raise
            self._rank()

    def _rank(self) -> None:
        contests = [contest for study in self._ranked for contest in contests_of(ResultFolder(study.folder))]
        cases = {case.label: case for study in self._ranked for case in study.plan.cases}
        own = self._own_methods()
        mapped = ResultFolder(self.studies[-1].folder) if self.studies != self._ranked else None
        page.write_ranking(self.out, contests, cases, own, mapped)
        page.show(contests, own)
        print(self.out / "ranking.html")
        for file, study, contest in zip(self.files, self._ranked, contests, strict=False):
            self._recommend(file, study.plan, contest)

    def _own_methods(self) -> list[str]:
        """The labels of the user's methods, which stand last among each study's."""
        found = []
        for plan in (study.plan for study in self._ranked):
            count = len(plan.config.methods)
            origins = [f"methods.{place}" for place in range(count - len(self.entrants.methods), count)]
            found += [series.label for series in plan.series.values() if series.origin in origins]
        return list(dict.fromkeys(found))

    def _recommend(self, file: MatrixFile, plan: Plan, contest: Contest) -> None:
        """Print which method to use on one of the user's files, and the line of Python that runs it."""
        contest, caveat = tables.without_fragile_winners(contest)
        if not contest.winners():
            print(f"{contest.name}: {tables.verdict(contest)}. {caveat}".strip())
            return
        entry = contest.winners()[0]
        series = plan.series[contest.name, entry.method]
        plugins = [plugin.path for plugin in plan.plugins] if plugin_parts(series) else []
        lead = tables.lead(contest)
        margin = "" if lead == tables.DASH else f" ({lead})"
        print(textwrap.fill(f"{contest.name}: use {tables.verdict(contest)}{margin}. {caveat}".strip(), 100))
        print(textwrap.fill(LEFT_OUT_OF_THE_TIME, 100))
        print(f"    {file.python_line(series, int(entry.series.trials.iterations.max()), plugins)}")


def _standard_configs(quick: bool) -> list[Path]:
    if quick:
        return [CONFIGS / "field/quick" / f"{name}.yaml" for name in STANDARD]
    return [find_config(name) for name in STANDARD]


def _duration(seconds: float) -> str:
    return f"{math.ceil(seconds / 60)} minutes" if seconds > 90 else f"{10 * math.ceil(seconds / 10)} seconds"
