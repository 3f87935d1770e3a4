"""A figure as the bytes of a PNG, PDF or SVG file."""

import warnings
from collections.abc import Sequence

from sbbp_cli.base.errors import InputWarning, warn
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.report.figures.figure import build_figure
from sbbp_cli.report.figures.styled import encoded
from sbbp_cli.store.folder import ResultFolder


def render_figure(
    results: ResultFolder, presentation: Presentation, suffixes: Sequence[str], of: int | None = None
) -> dict[str, bytes]:
    """The folder's figure in each of these formats. Of matplotlib's warnings, only that on fonts is kept."""
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        figure = build_figure(results, presentation, of)
        files = {suffix: encoded(figure, suffix) for suffix in suffixes}
    messages = {str(remark.message) for remark in remarks if remark.category is InputWarning}
    if any("missing from font" in str(remark.message) for remark in remarks):
        messages.add(f"{results.folder}: the figure's fonts lack some characters of its labels")
    for message in sorted(messages):
        warn(message)
    return files
