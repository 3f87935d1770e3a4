"""Write a result folder's figure or table."""

from pathlib import Path

from sbbp_cli.errors import InputError
from sbbp_cli.folder.atomic import write_together
from sbbp_cli.folder.presentation import Presentation
from sbbp_cli.folder.results import Results, presentation_of
from sbbp_cli.report.table import render_table


def draw(results: Results) -> list[Path]:
    """Without a config.yaml to say which of the two is wanted, write both."""
    presentation = presentation_of(results)
    layout = presentation or Presentation()
    rendered: dict[str, bytes] = {}
    if presentation is None or presentation.table is None:
        from sbbp_cli.report.figure import render_figure  # matplotlib is slow to import

        wanted = {metric for panel in layout.plot.panels or [] for metric in (panel.y, panel.bound) if metric}
        for metric in wanted - set(results.curves.metric):
            raise InputError(f"{results.folder}: curves.csv has no `{metric}`; add it to `metrics` and run the config")
        rendered |= render_figure(results, layout)
    if presentation is None or presentation.table is not None:
        rendered |= render_table(results, layout)
    contents = {f"{results.name}.{suffix}": content for suffix, content in rendered.items()}
    write_together(results.folder, contents)
    return [results.folder / name for name in contents]
