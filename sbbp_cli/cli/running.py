"""The work of `sbbp run` and `sbbp clean`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sbbp_cli.cli.terminal import print_table
from sbbp_cli.errors import InputError, RunError
from sbbp_cli.kernels.cache import forget_old_versions
from sbbp_cli.report.draw import redraw
from sbbp_cli.report.table import table_of, text_lines, unlike
from sbbp_cli.result_folder.reading import ResultFolder, overview
from sbbp_cli.runtime.progress import ProgressMeter
from sbbp_cli.settings.dotted import Override
from sbbp_cli.store.checkpoints import has_checkpoints, open_checkpoints
from sbbp_cli.study.extra_trials import settle
from sbbp_cli.study.runner import Study


def overrides(settings: Sequence[str], **flags: int | None) -> list[Override]:
    flagged = (Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None)
    return [*map(Override.parse, settings), *flagged]


def run_studies(
    studies: Sequence[Study], *, plot: bool, settling: bool = False, cap: int | None = None, show: bool = True
) -> None:
    """A study that fails does not keep the later ones from running."""
    meter = studies[0].meter
    failures: list[str] = []
    finished: list[Study] = []
    with meter:
        for place, study in enumerate(studies if len(studies) > 1 else []):
            study.measure_cost(studies[:place])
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


def show_plans(studies: Sequence[Study]) -> None:
    for study in studies:
        counts = study.count_finished()
        trials = study.plan.config.trials
        done = sum(counts.values())
        title = f"{study.folder}: {trials * len(counts) - done} runs to do, {done} already done"
        rows = ([*pair, count, trials - count] for pair, count in counts.items())
        print_table(title, ["case", "method", "done", "to do"], rows, text_columns=2)


def clean(folders: Sequence[Path], cache: bool) -> Iterator[str]:
    """Says what it has done, a line at a time."""
    if not (folders or cache):
        raise InputError("clean: name result folders, or a folder of them, or give --cache")
    found = {folder: list(filter(has_checkpoints, [folder, *sorted(folder.glob("*/"))])) for folder in folders}
    for folder in (folder for folder in folders if not found[folder]):
        raise InputError(f"{folder}: holds no checkpoints; name a folder that `sbbp run` wrote, such as results")
    for folder in (inner for inside in found.values() for inner in inside):
        with open_checkpoints(folder) as checkpoints:
            dropped = checkpoints.drop_stale()
        unknown = "nothing dropped, as an earlier sbbp stored its trials; run its config once first"
        yield f"{folder}: {unknown if dropped is None else f'dropped {dropped} stale runs'}"
    if cache:
        home, size = forget_old_versions()
        yield f"{home}: dropped {size / 2**20:.1f} MiB of code that other versions of sbbp compiled"
