"""The work of `sbbp run` and `sbbp clean`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.kernels.cache import forget_old_versions
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.base.terminal import print_table
from sbbp_cli.store.jobs.checkpoints import open_checkpoints
from sbbp_cli.store.jobs.database import has_checkpoints
from sbbp_cli.store.jobs.locks import locked
from sbbp_cli.study.running.runner import Study


def overrides(settings: Sequence[str], **flags: int | None) -> list[Override]:
    flagged = (Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None)
    return [*map(Override.parse, settings), *flagged]


def show_plans(studies: Sequence[Study]) -> None:
    for study in studies:
        counts, tuning = study.count_finished()
        trials = study.plan.config.trials
        done = sum(counts.values())
        title = f"{study.folder}: {trials * len(counts) - done} runs to do, {done} already done"
        if tuning:
            title += f", and first {tuning} runs for tuning"
        rows = ([*pair, count, trials - count] for pair, count in counts.items())
        print_table(title, ["case", "method", "done", "to do"], rows, text_columns=2)


def clean(folders: Sequence[Path], cache: bool) -> Iterator[str]:
    """Says what it has done, a line at a time."""
    if not (folders or cache):
        raise InputError("clean: name result folders, or a folder of them, or give --cache")
    found = {folder: list(filter(has_checkpoints, [folder, *sorted(folder.glob("*/"))])) for folder in folders}
    for folder in folders:
        if not found[folder]:
            raise InputError(f"{folder}: holds no checkpoints; name a folder that `sbbp run` wrote, such as results")
    for folder in (inner for inside in found.values() for inner in inside):
        with locked(folder) as has_locks, open_checkpoints(folder, has_locks) as checkpoints:
            dropped = checkpoints.drop_stale()
        unknown = "nothing dropped, as it is unknown which trials its results use; run its config once first"
        yield f"{folder}: {unknown if dropped is None else f'dropped {dropped} stale runs'}"
    if cache:
        home, size = forget_old_versions()
        yield f"{home}: dropped {size / 2**20:.1f} MiB of code that other versions of sbbp compiled"
