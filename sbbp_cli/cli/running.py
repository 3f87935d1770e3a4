"""The work of `sbbp run`."""

from collections.abc import Sequence

from sbbp_cli.cli.tables import print_table
from sbbp_cli.dotted import Override
from sbbp_cli.errors import RunError
from sbbp_cli.folder.results import Results, overview
from sbbp_cli.progress import Meter
from sbbp_cli.report.draw import drawing, is_stale
from sbbp_cli.report.table import beside_published, text_lines, unlike
from sbbp_cli.study.execute import Resources, Study, prepare
from sbbp_cli.study.settle import settle

__all__ = ["Meter", "Resources", "Study", "overrides", "prepare", "run_studies", "show_plans"]


def overrides(settings: Sequence[str], **flags: int | None) -> list[Override]:
    flagged = (Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None)
    return [*map(Override.parse, settings), *flagged]


def run_studies(studies: Sequence[Study], meter: Meter, *, plot: bool, settling: bool, cap: int | None) -> None:
    """A study that fails does not keep the later ones from running."""
    failures: list[str] = []
    finished: list[Study] = []
    with meter, drawing(len(studies) * plot, studies[0].resources.jobs) as draw:
        for place, study in enumerate(studies if len(studies) > 1 else []):
            study.measure_cost(studies[:place])
        for study in studies:
            try:
                study.run(finished)
            except RunError as error:
                failures.append(str(error))
                continue
            finished.append(study)
            if plot and is_stale(results := Results(study.folder)):
                draw(results)
        try:
            if settling:
                _settle(finished, meter, cap)
        except RunError as error:
            failures.append(str(error))
        meter.show("drawing")
    for study in finished:
        _show_results(study, alone=len(studies) == 1)
    if failures:
        raise RunError("; ".join(failures))


def _settle(studies: Sequence[Study], meter: Meter, cap: int | None) -> None:
    before = sum(study.computed for study in studies)
    unclear = settle(studies, cap)
    meter.say(f"settling took {sum(study.computed for study in studies) - before} further runs")
    for verdict in unclear:
        print(f"still unclear  {verdict.config}: {verdict.claim.gist or verdict.claim.says}")


def _show_results(study: Study, alone: bool) -> None:
    """A single study shows its medians. Of several, only the tables are shown."""
    config, results = study.plan.config, Results(study.folder)
    if alone:
        medians = overview(results)
        print_table(f"{results.folder}: medians", list(medians), medians.itertuples(index=False), text_columns=2)
        for text in unlike(results, list(medians)[3:]):
            print(text)
    elif config.table and not config.explains:
        head, *rows = text_lines(beside_published(results, config.table))
        remark = " (published values in brackets)" if config.table.published else ""
        print_table(f"{config.title or study.name}{remark}", head, rows, text_columns=2)


def show_plans(studies: Sequence[Study]) -> None:
    for study in studies:
        counts, trials = study.count_finished(), study.plan.config.trials
        done = sum(counts.values())
        title = f"{study.folder}: {trials * len(counts) - done} runs to do, {done} already done"
        rows = ([*pair, count, trials - count] for pair, count in counts.items())
        print_table(title, ["case", "method", "done", "to do"], rows, text_columns=2)
