"""Writing a result folder's figure or table."""

import hashlib
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from sbbp_cli.base.errors import InputWarning, warn
from sbbp_cli.base.machine import helper_process
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.table import render_table
from sbbp_cli.store import CHECKPOINTS
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder, presentation_from, presentation_of

TABLE_SUFFIXES = ("md", "tex")
DRAWING_SUFFIXES = ("png", "pdf", "svg", *TABLE_SUFFIXES)
STAMP = "drawn"  # among the checkpoints: a hash of all that the latest drawing was made from
DRAWN_FROM = ("curves.csv", "summary.csv", "points.npz", "config.yaml")  # the trials that settle claims are not shown


class Drawn(NamedTuple):
    """The files of one study's figure or table, and the warnings of drawing it."""

    names: list[str]
    warnings: list[str]


class Drawer:
    """Draws each study of a job as it ends, and says where. Leaving the `with` block waits for the last drawing."""

    def __init__(self, say: Callable[[str], None], in_background: bool) -> None:
        self._say = say
        self._in_background = in_background
        self._process: Any = None
        self._waiting: list[Future[Drawn]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            while self._waiting and not failure:
                for message in self._waiting.pop(0).result().warnings:
                    warn(message)
        finally:
            if self._process:
                self._process.shutdown(wait=True, kill_workers=bool(failure))

    def draw(self, folder: Path) -> None:
        """Draw the folder, unless its drawing was made from the same results by the same code."""
        if is_drawn(folder):
            self._tell(folder, _names(ResultFolder(folder)))
        elif self._in_background:
            self._process = self._process or helper_process()
            future = self._process.submit(_draw_and_stamp, folder.resolve())
            future.add_done_callback(partial(self._tell_when_drawn, folder))
            self._waiting.append(future)
        else:
            drawn = _draw_and_stamp(folder)
            self._tell(folder, drawn.names)
            for message in drawn.warnings:
                warn(message)

    def _tell_when_drawn(self, folder: Path, future: Future[Drawn]) -> None:
        if not future.cancelled() and future.exception() is None:
            self._tell(folder, future.result().names)

    def _tell(self, folder: Path, names: list[str]) -> None:
        if names:
            what = "table" if names[0].endswith(TABLE_SUFFIXES) else "figure"
            self._say(f"{folder.name}: its {what} is {folder / names[0]}")


def is_drawn(folder: Path) -> bool:
    """Whether the folder's drawings were made from its present results, by the present code."""
    stamp = folder / CHECKPOINTS / STAMP
    return stamp.exists() and stamp.read_text() == _fingerprint(ResultFolder(folder))


def _names(results: ResultFolder) -> list[str]:
    """The files that the folder's config has drawn."""
    return [f"{results.name}.{suffix}" for suffix in presentation_of(results).suffixes]


def _fingerprint(results: ResultFolder) -> str:
    """A hash of the drawings, of the results that they show, and of the code that draws."""
    names = [*DRAWN_FROM, *_names(results)]
    style_file = presentation_of(results).plot.style.file
    if style_file:
        names.append(style_file)
    total = hashlib.sha256()
    for path in (*(results.folder / name for name in names), *sorted(Path(__file__).parent.rglob("*.py"))):
        total.update(path.read_bytes() if path.is_file() else b"missing")
    return total.hexdigest()


def _draw_and_stamp(folder: Path) -> Drawn:
    """Draw the folder. The warnings are returned, as this may run in another process."""
    results = ResultFolder(folder)
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", InputWarning)
        draw(results)
    (folder / CHECKPOINTS / STAMP).write_text(_fingerprint(results))
    return Drawn(_names(results), [str(remark.message) for remark in remarks if remark.category is InputWarning])


def names_a_file(out: Path) -> bool:
    """Whether an --out is a figure or a table, and not a folder."""
    return out.suffix[1:].lower() in DRAWING_SUFFIXES and not out.is_dir()


def render(
    results: ResultFolder, overrides: Sequence[Override], suffixes: Sequence[str] | None = None, of: int | None = None
) -> dict[str, bytes]:
    """The contents of the folder's drawings, by suffix. `of` is the study's number of trials, if these are only some.

    By default the suffixes are those of the config. Without a config.yaml, there is both a figure and a table.
    """
    with presentation_from(results, overrides) as presentation:
        if suffixes is None:
            suffixes = presentation.suffixes
            if not (results.folder / "config.yaml").exists():
                suffixes = [*suffixes, *TABLE_SUFFIXES]
        figures = [suffix for suffix in suffixes if suffix not in TABLE_SUFFIXES]
        rendered: dict[str, bytes] = {}
        if len(figures) < len(suffixes):
            rendered |= render_table(results, presentation, of)
        if figures:
            from sbbp_cli.report.figures.files import render_figure  # matplotlib is slow to import

            rendered |= render_figure(results, presentation, figures, of)
    return {suffix: rendered[suffix] for suffix in suffixes}


def draw(
    results: ResultFolder,
    overrides: Sequence[Override] = (),
    out: Path | None = None,
    of: int | None = None,
    force: bool = False,
) -> list[Path]:
    """Draw into the result folder, or into the folder `out`, or as the file `out`. Returns the files written.

    Only with `force` is a file of the user's replaced, unless it is a figure that `out` names.
    """
    if out and names_a_file(out):
        suffix = out.suffix[1:].lower()
        folder = out.parent
        contents = {out.name: render(results, overrides, [suffix], of)[suffix]}
        force = force or suffix not in TABLE_SUFFIXES
    else:
        folder = out or results.folder
        contents = {f"{results.name}.{suffix}": content for suffix, content in render(results, overrides).items()}
    door = Door(folder)
    if not force:
        door.require_room(contents, "move it, choose another --out, or give `sbbp plot` the option --force")
    door.write(contents, force=True)
    return [folder / name for name in contents]


def draw_figure(results: ResultFolder) -> Path:
    """The path of the folder's PNG. It is drawn now if there is none, as after --no-plot or beside a table."""
    path = results.folder / f"{results.name}.png"
    if not Door(results.folder).is_ours(path.name):
        draw(results, [Override("table", None, "the page"), Override("plot.style.formats", "png", "the page")])
    return path
