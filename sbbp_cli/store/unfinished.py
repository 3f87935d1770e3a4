"""The results so far of a study that is running or was interrupted."""

import itertools
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sbbp_cli.store.folder import ResultFolder
from sbbp_cli.store.format.record import FolderRecord
from sbbp_cli.store.jobs.checkpoints import peek_at_checkpoints
from sbbp_cli.store.jobs.outline import Outline
from sbbp_cli.store.writer import Writer


class SoFar(NamedTuple):
    """A temporary result folder with the first `done` of a study's `total` trials."""

    results: ResultFolder
    done: int
    total: int


@contextmanager
def results_so_far(folder: Path) -> Iterator[SoFar | None]:
    """Tabulate the first trials that every method has finished; None if there is none, or the study is not unfinished.

    Later trials are left out, since the quick runs among them would bias the medians. Nothing is locked or written in
    `folder`, and none of its Python files is run.
    """
    outline = Outline.load(folder)
    if outline is None:
        yield None
        return
    with tempfile.TemporaryDirectory() as home:
        scratch = Path(home) / folder.resolve().name
        scratch.mkdir()
        with peek_at_checkpoints(folder) as checkpoints:
            keys = {series.key for series in outline.series}
            checkpoints.drop_damaged(keys)
            by_all = set.intersection(*map(checkpoints.finished, keys))
            done = min(next(trial for trial in itertools.count() if trial not in by_all), outline.trials)
            if done:
                Writer(scratch, replace(outline, trials=done), FolderRecord()).write_all(checkpoints)
        yield SoFar(ResultFolder(scratch), done, outline.trials) if done else None
