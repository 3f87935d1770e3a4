"""A figure as the bytes of a PNG, PDF, SVG or EPS file."""

import warnings
from collections.abc import Sequence

from sbbp_cli.base.errors import InputWarning, warn
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.figures.figure import build_figure
from sbbp_cli.report.figures.styled import encoded


def render_figure(exhibit: Exhibit, presentation: Presentation, suffixes: Sequence[str]) -> dict[str, bytes]:
    """The figure in each of these formats. Of matplotlib's warnings, only that on fonts is kept."""
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        figure = build_figure(exhibit, presentation)
        files = {suffix: encoded(figure, suffix) for suffix in suffixes}
    messages = {str(remark.message) for remark in remarks if remark.category is InputWarning}
    if any("missing from font" in str(remark.message) for remark in remarks):
        messages.add(f"{exhibit.first.folder}: the figure's fonts lack some characters of its labels")
    for message in sorted(messages):
        warn(message)
    return files
