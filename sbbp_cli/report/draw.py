"""Write a result folder's figure or table."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from sbbp_cli.dotted import Override
from sbbp_cli.errors import InputWarning
from sbbp_cli.folder.atomic import write_together
from sbbp_cli.folder.ownership import DRAWING_SUFFIXES, RESULT_FILES, replace_ours
from sbbp_cli.folder.presentation import Presentation
from sbbp_cli.folder.results import Results, presentation_of, presented
from sbbp_cli.folder.stamps import is_current, set_stamp
from sbbp_cli.report.table import render_table
from sbbp_cli.workers import idle_processes, usable_cores

TABLE_SUFFIXES = ("md", "tex")
FIGURES_PER_PROCESS = 3  # starting one takes about as long as drawing a figure


@contextmanager
def drawing(count: int, jobs: int | None = None) -> Iterator[Callable[[Results], None]]:
    """A function that draws up to `count` folders; if they are many, in the background until the context ends."""
    processes = min(jobs or usable_cores(), count // FIGURES_PER_PROCESS)
    if not processes:
        waiting: list[Results] = []
        yield waiting.append
        for results in waiting:
            draw(results)
        return
    futures = []
    executor = idle_processes(processes)
    yield lambda results: futures.append(executor.submit(_draw_quietly, results))
    with executor:
        for message in (message for future in futures for message in future.result()):
            warnings.warn(message, InputWarning, stacklevel=2)


def _draw_quietly(results: Results) -> list[str]:
    with warnings.catch_warnings(record=True) as remarks:
        draw(results)
    return [str(remark.message) for remark in remarks if remark.category is InputWarning]


def _stamp(results: Results, presentation: Presentation) -> tuple[Path, str, str, list[Path]]:
    names = [*RESULT_FILES, *(f"{results.name}.{suffix}" for suffix in presentation.suffixes)]
    style = [str(Path(file).expanduser())] if (file := presentation.plot.style.file) else []
    return results.folder, "drawings", version("matplotlib"), [results.folder / name for name in (*names, *style)]


def is_stale(results: Results) -> bool:
    return not is_current(*_stamp(results, presentation_of(results)))


def names_a_file(out: Path) -> bool:
    return out.suffix[1:].lower() in DRAWING_SUFFIXES and not out.is_dir()


def draw(results: Results, overrides: Sequence[Override] = (), out: Path | None = None) -> list[Path]:
    """Into the result folder, or into the folder `out`, or as the file `out`.

    Without a config.yaml to say whether a figure or a table is wanted, it writes both.
    """
    named = out if out and names_a_file(out) else None
    with presented(results, overrides) as presentation:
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
    if not (overrides or out):
        set_stamp(*_stamp(results, presentation))
    return [folder / name for name in contents]
