"""Which files sbbp wrote, and so may replace or remove.

Each is known by its own contents. A list of names would go stale when a folder is copied, when a run is killed, or
when a user saves something else under one of them.
"""

import codecs
import hashlib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import write_together

CONFIG_HEADER = "# The config that gave this folder's results, with all overrides applied.\n"
SETTINGS_HEADER = "# What ran, with every default filled in. This file is for reading; config.yaml is for running.\n"
CREATOR = "sbbp, the experiment runner"  # in a figure's metadata
DATA_FILES = ("trials.csv", "curves.csv", "summary.csv", "points.npz", "config.yaml", "settings.yaml", "run.json")
REPORT_FILES = ("REPORT.md", "report.html", "claims.csv")
DRAWING_SUFFIXES = ("png", "pdf", "svg", "md", "tex")
READ_ONLY = ".sbbp-reference"  # sbbp writes nothing in or below a folder that holds this file
ENDS = 2**16  # bytes that are searched at a figure's start, and at its end

# A data file is known by its first bytes, a figure by CREATOR, and a page or a table by the signature in its last line.
BEGINNINGS = {
    "trials.csv": rb"case[,;]method[,;]trial[,;]status[,;]",
    "curves.csv": rb"case[,;]method[,;]iteration[,;]metric[,;]",
    "summary.csv": rb"case[,;]method[,;]trials[,;]converged[,;]",
    "claims.csv": rb"config,claim,verdict,evidence,source",
    "tuning.csv": rb"case,method,values,measure,",
    "ranking.csv": rb"problem,method,converged,",
    "config.yaml": re.escape(CONFIG_HEADER.strip().encode()),
    "settings.yaml": re.escape(SETTINGS_HEADER.strip().encode()),
    "run.json": rb'\{\s*"format_version"',
    "points.npz": rb"PK.{28}sbbp_points\.npy",
}
SIGNATURE = "Written by sbbp, which will not replace this file once it is edited. Checksum "
COMMENTS = {".md": "\n<!-- {} -->\n", ".html": "<!-- {} -->\n", ".tex": "% {}\n"}

# Releases before 0.5 signed no page or table, so theirs are known by their wording.
OLDER_PAGES = {
    "REPORT.md": rb"# What reproduces\r?\n.*\n## Provenance",
    "RANKING.md": rb"# Ranking\r?\n.*\n## How it is ranked",
    ".html": rb"\s*<!DOCTYPE html>.*<title>sbbp: ",
    ".md": rb"# .*the best value is in bold\.\s*\Z",
    ".tex": rb"% Needs \\usepackage\{booktabs\}\..*\\end\{table\}\s*\Z",
}
# The first release signed no figure either: it wrote a PNG with a palette at 150 dpi, and a PDF without a date.
OLDER_FIGURES = {
    ".png": rb"\x89PNG.{21}\x03.{11}PLTE.{7,780}pHYs\x00\x00\x17\x12",
    ".pdf": rb"%PDF(?!.*/CreationDate).*/Creator \(Matplotlib",
}


def signed(name: str, content: str | bytes) -> bytes:
    """The bytes to write under this name. A page or a table gains a last line with a checksum of the rest."""
    if isinstance(content, str):
        content = content.encode()
    comment = COMMENTS.get(Path(name).suffix.lower())
    if comment is None:
        return content
    return content + comment.format(SIGNATURE + hashlib.sha256(content).hexdigest()[:12]).encode()


def is_ours(path: Path) -> bool:
    """Whether sbbp wrote this file. A page or a table that a user has edited since is the user's."""
    if path.is_symlink() or not path.is_file():
        return False
    if path.suffix in COMMENTS:
        return _is_our_page(path)
    with path.open("rb") as stream:
        ends = stream.read(ENDS)
        stream.seek(max(path.stat().st_size - ENDS, len(ends)))
        ends += stream.read()
    if path.name in BEGINNINGS:
        without_bom = ends.removeprefix(codecs.BOM_UTF8)  # which a spreadsheet adds
        return bool(re.match(BEGINNINGS[path.name], without_bom, re.DOTALL))
    if CREATOR.encode() in ends:
        return True
    older = OLDER_FIGURES.get(path.suffix)
    return bool(older and re.match(older, ends, re.DOTALL)) and is_ours(path.with_name("run.json"))


def _is_our_page(path: Path) -> bool:
    content = path.read_bytes().replace(b"\r\n", b"\n")  # as git may check it out
    if SIGNATURE.encode() not in content:
        return bool(re.match(OLDER_PAGES.get(path.name) or OLDER_PAGES[path.suffix], content, re.DOTALL))
    body = content[: -len(signed(path.name, b""))]
    return signed(path.name, body) == content


def require_ours(folder: Path, names: Iterable[str]) -> None:
    """Raise InputError unless sbbp may write files with these names into the folder."""
    for home in (folder.resolve(), *folder.resolve().parents):
        if (home / READ_ONLY).exists():
            raise InputError(
                f"{folder}: is among the reference results, which only `make reference` rewrites; choose another "
                "name or --out"
            )
    for path in (folder / name for name in names):
        if (path.exists() or path.is_symlink()) and not is_ours(path):
            raise InputError(
                f"{path}: was not written by sbbp, or has been edited, and would be overwritten; move it, or write the "
                "results elsewhere"
            )


def replace_ours(folder: Path, contents: Mapping[str, str | bytes]) -> None:
    """Sign and write these files, unless one would replace a file of the user's."""
    require_ours(folder, contents)
    write_together(folder, {name: signed(name, content) for name, content in contents.items()})


def remove_drawings(folder: Path) -> None:
    """Delete the figures and tables that sbbp has drawn of a result folder, the partial one too."""
    name = folder.resolve().name
    for file in (*(f"{name}.{suffix}" for suffix in DRAWING_SUFFIXES), partial_name(name)):
        if is_ours(folder / file):
            (folder / file).unlink()


def partial_name(study: str) -> str:
    """The file that shows an unfinished study."""
    return f"{study}.partial.png"
