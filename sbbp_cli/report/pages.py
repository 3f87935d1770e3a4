"""One template gives a page as Markdown, and as HTML that needs no other file."""

import base64
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from markdown_it import MarkdownIt

from sbbp_cli.report.text import markdown

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("sbbp_cli.report"), trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
)
TEMPLATES.filters["md"] = markdown


class Pages(NamedTuple):
    markdown: str
    html: str


def render_pages(template: str, title: str, folder: Path, **facts: Any) -> Pages:
    """The template passes users' text through the filter `md`, and a picture's path through the function `link`."""

    def relative(path: Path) -> str:
        return quote(path.relative_to(folder).as_posix())

    def embedded(path: Path) -> str:
        return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()

    page = TEMPLATES.get_template(template)
    body = MarkdownIt().enable("table").render(page.render(facts, link=embedded))
    return Pages(page.render(facts, link=relative), TEMPLATES.get_template("page.html").render(title=title, body=body))
