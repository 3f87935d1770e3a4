"""Running several studies in turn, and settling and drawing them."""

from collections.abc import Sequence

from sbbp_cli.base.errors import RunError
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.terminal import print_table
from sbbp_cli.report.draw import redraw
from sbbp_cli.report.folder.reading import ResultFolder, overview
from sbbp_cli.report.table import table_of, text_lines, unlike
from sbbp_cli.study.extra_trials import settle
from sbbp_cli.study.runner import Study


def run_studies(
    studies: Sequence[Study], *, plot: bool, settling: bool = False, cap: int | None = None, show: bool = True
) -> None:
    """A study that fails does not keep the later ones from running."""
    meter = studies[0].meter
    failures: list[str] = []
    finished: list[Study] = []
    with meter:
        for study in studies:
            try:
                study.run(finished)
            except RunError as error:
                failures.append(str(error))
                continue
            finished.append(study)
        try:
            if settling:
                _settle(finished, meter, cap)
        except RunError as error:
            failures.append(str(error))
        if plot:
            meter.show("drawing")
            redraw([study.folder for study in finished], studies[0].resources.jobs)
    for study in finished if show else []:
        _show_results(study, alone=len(studies) == 1)
    if failures:
        raise RunError("; ".join(failures))


def _settle(studies: Sequence[Study], meter: ProgressMeter, cap: int | None) -> None:
    before = sum(study.computed for study in studies)
    unclear = settle(studies, cap)
    meter.say(f"settling took {sum(study.computed for study in studies) - before} further runs")
    for verdict in unclear:
        print(f"still unclear  {verdict.config}: {verdict.claim.gist or verdict.claim.says}")


def _show_results(study: Study, alone: bool) -> None:
    """A single study shows its medians. Of several, only the tables are shown."""
    config = study.plan.config
    results = ResultFolder(study.folder)
    if alone:
        medians = overview(results)
        print_table(f"{results.folder}: medians", list(medians), medians.itertuples(index=False), text_columns=2)
        for text in unlike(results, list(medians)[3:]):
            print(text)
    elif config.table and not config.explains:
        head, *rows = text_lines(table_of(results, config.table, with_published=True))
        remark = " (published values in brackets)" if config.table.published else ""
        print_table(f"{config.title or study.name}{remark}", head, rows, text_columns=2)
