"""The work of `sbbp run`."""

import math
import sys
from collections.abc import Sequence
from pathlib import Path

from sbbp_cli.cli.display import Meter, print_table
from sbbp_cli.cli.exits import complain
from sbbp_cli.document import parse
from sbbp_cli.errors import InputError, RunError
from sbbp_cli.folder.results import Results
from sbbp_cli.report.draw import draw_all
from sbbp_cli.study.execute import Listener, Resources, count_finished, execute, prepare
from sbbp_cli.study.plan import Override, Plan
from sbbp_cli.validation import canonical

__all__ = ["Resources", "overrides", "prepare", "run_plans", "show_plans"]

FAILURES_SHOWN = 10


def overrides(settings: Sequence[str], **flags: int | None) -> list[Override]:
    changes = []
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {setting}: should be KEY=VALUE, such as --set stepsize.c=0.5")
        changes.append(Override(canonical(key), parse(value, f"--set {setting}"), f"--set {setting}"))
    return changes + [Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None]


class Shown(Listener):
    def __init__(self, meter: Meter) -> None:
        self.meter, self.failures = meter, 0

    def start(self, name: str, done: int, total: int) -> None:
        self.name, self.done, self.total = name, done, total
        self.say(f"{name}: {total - done} runs to do, {done} reused")
        self.advance(0)

    def advance(self, runs: int) -> None:
        self.done += runs
        self.meter.show(f"{self.name}: {self.done}/{self.total} runs", self.done, self.total)

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def fail(self, message: str) -> None:
        self.failures += 1
        if self.failures <= FAILURES_SHOWN:
            complain("error", f"{self.name}: {message}")


def run_plans(plans: Sequence[Plan], out: Path, resources: Resources, *, fresh: bool, plot: bool) -> None:
    """A study that fails does not keep the later ones from running. Drawing waits, to disturb no timing."""
    failures, finished = [], []
    for plan in plans:
        folder = out / plan.config.name
        try:
            with Meter() as meter:
                execute(plan, folder, resources, Shown(meter), fresh)
        except RunError as error:
            failures.append(str(error))
            continue
        finished.append(Results(folder))
        _show_summary(finished[-1])
    if plot:
        draw_all(finished, resources.jobs)
    if failures:
        raise RunError("; ".join(failures))


def _show_summary(results: Results) -> None:
    summary = results.summary
    numbers = [name for name in ("iterations", "seconds", "error", "residual") if name in summary]
    rows = (
        [
            row["case"],
            row["method"],
            f"{row['converged']}/{row['trials']}" + (f" ({row['diverged']} diverged)" if row["diverged"] else ""),
            *(
                "–" if math.isnan(row[name]) else format(row[name], ".12g" if name == "iterations" else ".3g")
                for name in numbers
            ),
        ]
        for row in summary.to_dict("records")
    )
    print_table(f"{results.folder}: medians", ["case", "method", "converged", *numbers], rows, text_columns=2)


def show_plans(plans: Sequence[Plan], out: Path, fresh: bool) -> None:
    for plan in plans:
        folder, trials = out / plan.config.name, plan.config.trials
        names = [(case.label, series.label) for case in plan.cases for series in case.series]
        counts = [0] * len(names) if fresh else count_finished(plan, folder)
        rows = ([*name, count, trials - count] for name, count in zip(names, counts, strict=True))
        title = f"{folder}: {trials * len(names) - sum(counts)} runs to do, {sum(counts)} already done"
        print_table(title, ["case", "method", "done", "to do"], rows, text_columns=2)
