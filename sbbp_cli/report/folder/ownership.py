"""Which files sbbp wrote, and so may replace or remove.

Each is known by its own contents. A list of names would go stale when a folder is copied, when a run is killed, or
when a user saves something else under one of them.
"""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.files import write_together

CONFIG_HEADER = "# The config that gave this folder's results, with all overrides applied.\n"
CREATOR = "sbbp, the experiment runner"  # in a figure's metadata
RESULT_FILES = ("trials.csv", "curves.csv", "summary.csv", "points.npz", "config.yaml")
DATA_FILES = (*RESULT_FILES, "run.json")  # which every run rewrites
REPORT_FILES = ("REPORT.md", "report.html", "claims.csv")
DRAWING_SUFFIXES = ("png", "pdf", "svg", "md", "tex")
READ_ONLY = ".sbbp-reference"  # sbbp writes nothing in or below a folder that holds this file
ENDS = 2**16  # bytes that are read of a file's start, and of its end

# By name, or else by suffix.
MARKS = {
    "trials.csv": rb"case,method,trial,status,",
    "curves.csv": rb"case,method,iteration,metric,",
    "summary.csv": rb"case,method,trials,converged,",
    "claims.csv": rb"config,claim,verdict,evidence,source",
    "tuning.csv": rb"case,method,values,measure,",
    "ranking.csv": rb"problem,method,converged,",
    "config.yaml": re.escape(CONFIG_HEADER.strip().encode()),
    "run.json": rb'\{\s*"format_version"',
    "points.npz": rb"PK.{28}sbbp_points\.npy",
    "REPORT.md": rb"# What reproduces\r?\n.*\n## Provenance",
    "RANKING.md": rb"# Ranking\r?\n.*\n## How it is ranked",
    ".html": rb"\s*<!DOCTYPE html>.*<title>sbbp: ",
    ".md": rb"# .*the best value is in bold\.\s*\Z",
    ".tex": rb"% Needs \\usepackage\{booktabs\}\..*\\end\{table\}\s*\Z",
    ".png": b".*" + CREATOR.encode(),
    ".pdf": b".*" + CREATOR.encode(),
    ".svg": b".*" + CREATOR.encode(),
}
# Version 1 did not sign its figures: a PNG with a palette at 150 dpi, and a PDF by matplotlib that has no date.
UNSIGNED = {
    ".png": rb"\x89PNG.{21}\x03.{11}PLTE.{7,780}pHYs\x00\x00\x17\x12",
    ".pdf": rb"%PDF(?!.*/CreationDate).*/Creator \(Matplotlib",
}


def is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        text = stream.read(ENDS)
        stream.seek(max(path.stat().st_size - ENDS, len(text)))
        text += stream.read()
    if re.match(MARKS.get(path.name) or MARKS[path.suffix], text, re.DOTALL):
        return True
    unsigned = UNSIGNED.get(path.suffix)
    return bool(unsigned and re.match(unsigned, text, re.DOTALL)) and is_ours(path.with_name("run.json"))


def require_ours(folder: Path, names: Iterable[str]) -> None:
    for home in (folder.resolve(), *folder.resolve().parents):
        if (home / READ_ONLY).exists():
            raise InputError(
                f"{folder}: is among the reference results, which only `make reference` rewrites; choose another "
                "name or --out"
            )
    for path in (folder / name for name in names):
        if (path.exists() or path.is_symlink()) and not is_ours(path):
            raise InputError(
                f"{path}: was not written by sbbp, and would be overwritten; move it, or write the results elsewhere"
            )


def replace_ours(folder: Path, contents: Mapping[str, str | bytes]) -> None:
    require_ours(folder, contents)
    write_together(folder, contents)


def remove_drawings(folder: Path) -> None:
    for path in (folder / f"{folder.resolve().name}.{suffix}" for suffix in DRAWING_SUFFIXES):
        if is_ours(path):
            path.unlink()
