"""One job: its studies in turn, their figures, and any further trials that settle their claims."""

import time
from collections.abc import Sequence
from datetime import timedelta

from sbbp_cli.base.errors import InputError, RunError
from sbbp_cli.base.machine import usable_cores
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.terminal import print_table
from sbbp_cli.report.draw import Drawer, is_drawn
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.grid import text_lines
from sbbp_cli.report.overview import overview
from sbbp_cli.report.table import table_of, unlike
from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.study.running.extra_trials import hold_rematches, settle
from sbbp_cli.study.running.runner import Study

WORTH_A_PROCESS = 3  # figures; starting a process takes about as long as drawing one


def run_studies(
    studies: Sequence[Study],
    *,
    plot: bool,
    settling: bool = False,
    cap: int | None = None,
    retime: bool = False,
    show: bool = True,
) -> None:
    """Run the studies, and draw each as it ends. With `settling`, add up to `cap` trials where a claim is unclear.

    `retime` runs again the trials whose methods were timed apart, and `show` prints the results. A study that fails
    does not keep the later ones from running: RunError is raised last.
    """
    meter = studies[0].meter
    failures: list[str] = []
    finished: list[Study] = []
    with meter:
        for study in studies[1:]:
            study.join_the_queue()
        with Drawer(meter.say, in_background=plot and _may_draw_meanwhile(studies)) as drawer:
            for number, study in enumerate(studies, start=1):
                place = f"study {number} of {len(studies)}"
                meter.whole = place if len(studies) > 1 else ""
                try:
                    study.run(finished, retime)
                    if study.plan.config.race:
                        hold_rematches(study)
                except (RunError, InputError) as error:  # the latter as when another job holds its folder
                    if isinstance(error, InputError) and len(studies) == 1:
                        raise
                    failures.append(str(error))
                    meter.say(f"{study.name}: failed ({place})")
                    continue
                finished.append(study)
                meter.say(f"{study.name}: finished ({place}); its results are in {study.folder}")
                if plot:
                    drawer.draw(study.folder)
        meter.whole = ""
        if settling and finished:
            try:
                _settle(finished, meter, cap, show)
            except RunError as error:
                failures.append(str(error))
            for study in finished:
                if plot and not is_drawn(study.folder):  # its own trials have been timed again
                    Drawer(meter.say, in_background=False).draw(study.folder)
        if meter.is_log:
            took = timedelta(seconds=round(time.monotonic() - meter.created))
            meter.say(f"done: {len(finished)} of {len(studies)} studies finished, in {took}")
    if show:
        for study in finished:
            _show_results(study, alone=len(studies) == 1)
    if failures:
        raise RunError("; ".join(failures))


def _may_draw_meanwhile(studies: Sequence[Study]) -> bool:
    """Whether figures may be drawn beside the next study's trials. That would disturb times by the wall clock."""
    if len(studies) < WORTH_A_PROCESS or (studies[0].resources.jobs or usable_cores()) < 2:
        return False
    return all(study.plan.config.clock == "cpu" for study in studies[1:])


def _settle(studies: Sequence[Study], meter: ProgressMeter, cap: int | None, show: bool) -> None:
    """Run further trials for the unclear claims, and with `show` print those that stay unclear."""
    before = sum(study.computed for study in studies)
    unclear = settle(studies, cap)
    meter.say(f"settling took {sum(study.computed for study in studies) - before} further runs")
    if show:
        for verdict in unclear:
            print(f"still unclear  {verdict.config}: {verdict.claim.gist or verdict.claim.says}")


def _show_results(study: Study, alone: bool) -> None:
    """Print a study's medians if it ran `alone`. Of several studies, only those that make a table print anything."""
    config = study.plan.config
    results = ResultFolder(study.folder)
    if alone:
        medians = overview(results)
        print_table(f"{results.folder}: medians", list(medians), medians.itertuples(index=False), text_columns=2)
        for text in unlike(Exhibit(results).series, list(medians)[3:]):
            print(text)
    elif config.table and not config.explains:
        head, *rows = text_lines(table_of(Exhibit(results), config.table, with_published=True))
        remark = " (published values in brackets)" if config.table.published else ""
        print_table(config.heading(study.name) + remark, head, rows, text_columns=2)
