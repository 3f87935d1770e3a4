"""How `make docs` builds the site. Its root is the checkout, so that pages can link to the committed results."""

import re
from pathlib import Path
from typing import Any

from sphinx.util.logging import getLogger

import sbbp_cli

project = "sbbp"
version = release = sbbp_cli.__version__
root_doc = "docs/index"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst", "results/reference/**.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = f"sbbp {version}"
html_show_copyright = False
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"  # the docstrings give the types
default_role = "literal"
napoleon_use_ivar = True
napoleon_use_rtype = False


def _anchors_as_targets(app: Any, name: str, source: list[str]) -> None:
    """A report links to HTML anchors in its headings, which MyST does not see. Make them targets of the page's own."""
    if name.startswith("results/"):
        page = re.sub(r"\W", "-", name)
        source[0] = re.sub(r'^(#+ )<a id="(.*?)"></a>', rf"({page}-\2)=\n\1", source[0], flags=re.MULTILINE)
        source[0] = source[0].replace("](#", f"](#{page}-")


def _require_every_public_name(app: Any, environment: Any) -> None:
    documented = environment.get_domain("py").objects
    for name in sbbp_cli.__all__:
        if f"sbbp_cli.{name}" not in documented:
            getLogger(__name__).warning(f"sbbp_cli.{name} is public, and is missing from docs/api.rst")


def _write_front_page(app: Any, error: Exception | None) -> None:
    Path(app.outdir, "index.html").write_text('<meta http-equiv="refresh" content="0; url=docs/index.html">\n')


def setup(app: Any) -> None:
    app.connect("source-read", _anchors_as_targets)
    app.connect("env-check-consistency", _require_every_public_name)
    app.connect("build-finished", _write_front_page)
