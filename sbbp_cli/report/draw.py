"""Write a result folder's figure or table."""

import hashlib
import warnings
from collections.abc import Sequence
from pathlib import Path

from sbbp_cli.base.errors import InputWarning, warn
from sbbp_cli.base.files import write_together
from sbbp_cli.base.machine import in_processes, usable_cores
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.folder import CHECKPOINTS
from sbbp_cli.report.folder.ownership import DRAWING_SUFFIXES, RESULT_FILES, is_ours, replace_ours, require_ours
from sbbp_cli.report.folder.reading import ResultFolder, presentation_from, presentation_of
from sbbp_cli.report.table import render_table

TABLE_SUFFIXES = ("md", "tex")
FIGURES_PER_PROCESS = 3  # starting one takes about as long as drawing a figure
STAMP = "drawn"


def redraw(folders: Sequence[Path], jobs: int | None = None) -> None:
    """A drawing is up to date while it, the results and the code that draws are byte for byte as when it was made."""
    stale = []
    for folder in folders:
        stamp = folder / CHECKPOINTS / STAMP
        if not stamp.exists() or stamp.read_text() != _fingerprint(ResultFolder(folder)):
            stale.append(folder.resolve())
    processes = min(jobs or usable_cores(), len(stale) // FIGURES_PER_PROCESS)
    for messages in in_processes(_draw_and_stamp, stale, processes):
        for message in messages:
            warn(message)


def _fingerprint(results: ResultFolder) -> str:
    presentation = presentation_of(results)
    names = [*RESULT_FILES, *(f"{results.name}.{suffix}" for suffix in presentation.suffixes)]
    if presentation.plot.style.file:
        names.append(presentation.plot.style.file)
    total = hashlib.sha256()
    for path in (*(results.folder / name for name in names), *sorted(Path(__file__).parent.rglob("*.py"))):
        total.update(path.read_bytes() if path.is_file() else b"missing")
    return total.hexdigest()


def _draw_and_stamp(folder: Path) -> list[str]:
    """Returns its warnings, as it may run in another process."""
    results = ResultFolder(folder)
    with warnings.catch_warnings(record=True) as remarks:
        draw(results)
    (folder / CHECKPOINTS / STAMP).write_text(_fingerprint(results))
    return [str(remark.message) for remark in remarks if remark.category is InputWarning]


def names_a_file(out: Path) -> bool:
    return out.suffix[1:].lower() in DRAWING_SUFFIXES and not out.is_dir()


def draw(results: ResultFolder, overrides: Sequence[Override] = (), out: Path | None = None) -> list[Path]:
    """Into the result folder, or into the folder `out`, or as the file `out`.

    Without a config.yaml to say whether a figure or a table is wanted, it writes both.
    """
    named = out if out and names_a_file(out) else None
    with presentation_from(results, overrides) as presentation:
        suffixes = list(presentation.suffixes)
        if named:
            suffixes = [named.suffix[1:].lower()]
        elif not (results.folder / "config.yaml").exists():
            suffixes += TABLE_SUFFIXES
        rendered = render_table(results, presentation) if set(suffixes) & set(TABLE_SUFFIXES) else {}
        if figures := [suffix for suffix in suffixes if suffix not in TABLE_SUFFIXES]:
            from sbbp_cli.report.figures.figure import render_figure  # matplotlib is slow to import

            rendered |= render_figure(results, presentation, figures)
    folder = named.parent if named else out or results.folder
    contents = {named.name if named else f"{results.name}.{suffix}": rendered[suffix] for suffix in suffixes}
    require_ours(folder, [])
    folder.mkdir(parents=True, exist_ok=True)
    (write_together if named else replace_ours)(folder, contents)
    return [folder / name for name in contents]


def draw_figure(results: ResultFolder) -> Path:
    """The folder's PNG, drawn now if it has none, as after --no-plot or beside a table."""
    path = results.folder / f"{results.name}.png"
    if not is_ours(path):
        draw(results, [Override("table", None, "the page"), Override("plot.style.formats", "png", "the page")])
    return path
