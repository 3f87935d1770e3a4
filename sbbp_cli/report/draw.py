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
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.table import render_table
from sbbp_cli.store import CHECKPOINTS
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder, presentation_from, presentation_of

TABLE_SUFFIXES = ("md", "tex")
DRAWING_SUFFIXES = ("png", "pdf", "svg", "eps", *TABLE_SUFFIXES)
STAMP = "drawn"  # among the checkpoints: a hash of all that the latest drawing was made from
DRAWN_FROM = (
    "curves.csv",
    "summary.csv",
    "points.npz",
    "config.yaml",
    "settings.yaml",
)  # the trials that settle claims are not shown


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
    return presentation_of(results).files(results.name)


def _fingerprint(results: ResultFolder) -> str:
    """A hash of the drawings, of the results that they show, and of the code that draws."""
    names = [*DRAWN_FROM, *_names(results)]
    names += filter(None, (plot.style.file for plot in presentation_of(results).plots.values()))
    total = hashlib.sha256()
    for path in (*(results.folder / name for name in names), *sorted(Path(__file__).parent.rglob("*.py"))):
        total.update(path.read_bytes() if path.is_file() else b"missing")
    return total.hexdigest()


def _draw_and_stamp(folder: Path) -> Drawn:
    """Draw the folder. The warnings are returned, as this may run in another process."""
    results = ResultFolder(folder)
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", InputWarning)
        draw(Exhibit(results))
    (folder / CHECKPOINTS / STAMP).write_text(_fingerprint(results))
    return Drawn(_names(results), [str(remark.message) for remark in remarks if remark.category is InputWarning])


def names_a_file(out: Path) -> bool:
    """Whether an --out is a figure or a table, and not a folder."""
    return out.suffix[1:].lower() in DRAWING_SUFFIXES and not out.is_dir()


def render(
    exhibit: Exhibit, overrides: Sequence[Override], suffixes: Sequence[str] | None = None, figure: str | None = None
) -> dict[str, bytes]:
    """The contents of the main drawing, or else of the one of `figures` that is named, by suffix.

    By default the suffixes are those of the config. Without a config.yaml, there is both a figure and a table.
    """
    with presentation_from(exhibit.first, overrides, figure) as presentation:
        if suffixes is None:
            suffixes = presentation.suffixes
            if not (exhibit.first.folder / "config.yaml").exists() and figure is None:
                suffixes = [*suffixes, *TABLE_SUFFIXES]
        formats = [suffix for suffix in suffixes if suffix not in TABLE_SUFFIXES]
        rendered: dict[str, bytes] = {}
        if len(formats) < len(suffixes):
            rendered |= render_table(exhibit, presentation)
        if formats:
            from sbbp_cli.report.figures.files import render_figure  # matplotlib is slow to import

            rendered |= render_figure(exhibit, presentation, formats)
    return {suffix: rendered[suffix] for suffix in suffixes}


def draw(
    exhibit: Exhibit,
    overrides: Sequence[Override] = (),
    out: Path | None = None,
    figure: str | None = None,
    force: bool = False,
) -> list[Path]:
    """Draw into the first result folder, or into the folder `out`, or as the file `out`. Returns the files written.

    A folder gets all drawings, and a file the main one, unless `figure` names one of the further figures. Only with
    `force` is a file of the user's replaced, unless it is a figure that `out` names.
    """
    results = exhibit.first
    contents = {}
    if out and names_a_file(out):
        suffix = out.suffix[1:].lower()
        folder = out.parent
        contents[out.name] = render(exhibit, overrides, [suffix], figure)[suffix]
        force = force or suffix not in TABLE_SUFFIXES
    else:
        folder = out or results.folder
        with presentation_from(results, overrides) as presentation:
            names = [figure] if figure else [None, *presentation.figures]
        for name in names:
            stem = f"{results.name}.{name}" if name else results.name
            contents |= {f"{stem}.{suffix}": data for suffix, data in render(exhibit, overrides, None, name).items()}
    door = Door(folder)
    if not force:
        door.require_room(contents, "move it, choose another --out, or give `sbbp plot` the option --force")
    door.write(contents, force=True)
    return [folder / name for name in contents]


def draw_figure(results: ResultFolder, figure: str | None = None) -> Path:
    """The path of the PNG of the folder's main or named figure. It is drawn now if there is none."""
    name = ".".join(filter(None, [results.name, figure, "png"]))
    door = Door(results.folder)
    if not door.is_ours(name):
        door.write({name: render(Exhibit(results), [], ["png"], figure)["png"]})
    return results.folder / name
