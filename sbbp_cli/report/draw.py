"""Write a result folder's figure or table."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sbbp_cli.errors import InputWarning, warn
from sbbp_cli.report.table import render_table
from sbbp_cli.result_folder.ownership import DRAWING_SUFFIXES, is_ours, replace_ours
from sbbp_cli.result_folder.reading import ResultFolder, presentation_from
from sbbp_cli.runtime.files import write_together
from sbbp_cli.runtime.machine import idle_processes, usable_cores
from sbbp_cli.settings.dotted import Override

TABLE_SUFFIXES = ("md", "tex")
FIGURES_PER_PROCESS = 3  # starting one takes about as long as drawing a figure


@contextmanager
def drawing(count: int, jobs: int | None = None) -> Iterator[Callable[[ResultFolder], None]]:
    """A function that draws up to `count` folders; if they are many, in the background until the context ends."""
    processes = min(jobs or usable_cores(), count // FIGURES_PER_PROCESS)
    if not processes:
        waiting: list[ResultFolder] = []
        yield waiting.append
        for results in waiting:
            draw(results)
        return
    futures = []
    executor = idle_processes(processes)
    yield lambda results: futures.append(executor.submit(_draw_quietly, results))
    with executor:
        for message in (message for future in futures for message in future.result()):
            warn(message)


def _draw_quietly(results: ResultFolder) -> list[str]:
    with warnings.catch_warnings(record=True) as remarks:
        draw(results)
    return [str(remark.message) for remark in remarks if remark.category is InputWarning]


def names_a_file(out: Path) -> bool:
    return out.suffix[1:].lower() in DRAWING_SUFFIXES and not out.is_dir()


def draw(results: ResultFolder, overrides: Sequence[Override] = (), out: Path | None = None) -> list[Path]:
    """Into the result folder, or into the folder `out`, or as the file `out`.

    Without a config.yaml to say whether a figure or a table is wanted, it writes both.
    """
    named = out if out and names_a_file(out) else None
    with presentation_from(results, overrides) as presentation:
        both = not (results.folder / "config.yaml").exists()
        suffixes = [named.suffix[1:].lower()] if named else [*presentation.suffixes, *TABLE_SUFFIXES * both]
        rendered = render_table(results, presentation) if set(suffixes) & set(TABLE_SUFFIXES) else {}
        if figures := [suffix for suffix in suffixes if suffix not in TABLE_SUFFIXES]:
            from sbbp_cli.report.figures.figure import render_figure  # matplotlib is slow to import

            rendered |= render_figure(results, presentation, figures)
    folder = named.parent if named else out or results.folder
    contents = {named.name if named else f"{results.name}.{suffix}": rendered[suffix] for suffix in suffixes}
    folder.mkdir(parents=True, exist_ok=True)
    (write_together if named else replace_ours)(folder, contents)
    return [folder / name for name in contents]


def draw_figure(results: ResultFolder) -> Path:
    """The folder's PNG, drawn now if it has none, as after --no-plot or beside a table."""
    path = results.folder / f"{results.name}.png"
    if not is_ours(path):
        draw(results, [Override("table", None, "the page"), Override("plot.style.formats", "png", "the page")])
    return path
