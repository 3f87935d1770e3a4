"""The one way by which sbbp writes results. It replaces and removes only bytes that sbbp wrote.

Pages, tables and figures carry a checksum of their own. All other files have theirs in the folder's ledger. A data
file that has been edited is kept in a subfolder before it is written anew. Any other file that is in the way stops
the command.
"""

import codecs
import hashlib
import itertools
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from sbbp_cli.base.errors import InputError, listed, warn
from sbbp_cli.base.files import write_together
from sbbp_cli.store.signatures import is_as_signed, is_signed, signed, takes_a_signature
from sbbp_cli.store.upgrade import is_an_earlier_releases

LEDGER = ".sbbp-written"  # the SHA-256 of each file as sbbp wrote it, by its path from the folder
READ_ONLY = ".sbbp-reference"  # sbbp writes nothing in or below a folder that holds this file
CONFIG_HEADER = "# The config that gave this folder's results, with all overrides applied.\n"
SETTINGS_HEADER = "# What ran, with every default filled in. This file is for reading; config.yaml is for running.\n"
# The data files, with the first bytes by which each is known if the ledger is lost.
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


class Door:
    """Writes and removes files in one folder. Each file is named by its path from there."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.ledger: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):
            self.ledger = dict(json.loads((folder / LEDGER).read_bytes()))

    def is_ours(self, name: str) -> bool:
        """Whether there is such a file, just as sbbp wrote it."""
        content = self._read(name)
        if content is None:
            return False
        if takes_a_signature(name) and is_signed(content):
            return is_as_signed(name, content)
        return self.ledger.get(name) == _hash(content) or is_an_earlier_releases(self.folder, name, content)

    def require_room(self, names: Iterable[str], fix: str = "move it, or write the results elsewhere") -> None:
        """Raise InputError unless sbbp may write files with these names. `fix` ends the message."""
        for home in (self.folder.resolve(), *self.folder.resolve().parents):
            if (home / READ_ONLY).exists():
                raise InputError(
                    f"{self.folder}: is among the reference results, which only `make reference` rewrites; choose "
                    "another name or --out"
                )
        for name in names:
            path = self.folder / name
            if (path.exists() or path.is_symlink()) and not (self._is_a_data_file(name) or self.is_ours(name)):
                raise InputError(
                    f"{path}: was not written by sbbp, or has been edited, and would be overwritten; {fix}"
                )

    def lacking(self, contents: Mapping[str, bytes]) -> list[str]:
        """The names of those contents that the folder does not have yet, byte for byte."""
        return [name for name, content in contents.items() if self._read(name) != content]

    def write(self, contents: Mapping[str, str | bytes], obsolete: Iterable[str] = (), force: bool = False) -> None:
        """Write the files all together, and remove those of the `obsolete` ones that are sbbp's.

        Raises InputError if one would replace a file of the user's, unless `force` says that the user wants that.
        """
        files = {name: signed(name, _as_bytes(content)) for name, content in contents.items()}
        changed = self.lacking(files)
        self.require_room(() if force else changed)
        leaving = [
            name for name in obsolete if name not in files and (self._is_a_data_file(name) or self.is_ours(name))
        ]
        edited = [name for name in (*changed, *leaving) if self._is_a_data_file(name) and not self.is_ours(name)]
        shelf = next(f"kept.{number}" for number in itertools.count(1) if not (self.folder / f"kept.{number}").exists())

        written = {f"{shelf}/{name}": (self.folder / name).read_bytes() for name in edited}
        written |= {name: files[name] for name in changed}
        ledger = {name: value for name, value in self.ledger.items() if name not in leaving}
        for name, content in files.items():
            # A plug-in that the user has put into the folder stays the user's, although it equals its copy.
            if name in BEGINNINGS or (name in changed and not takes_a_signature(name)):
                ledger[name] = _hash(content)
        if ledger != self.ledger:
            written[LEDGER] = json.dumps(ledger, indent=1).encode()
        self.folder.mkdir(parents=True, exist_ok=True)
        write_together(self.folder, written)
        self.ledger = ledger
        for name in leaving:
            (self.folder / name).unlink()
        if edited:
            warn(
                f"{self.folder}: {listed(edited)} may have been edited, so before writing anew sbbp has kept a copy "
                f"in {self.folder / shelf}"
            )

    def _read(self, name: str) -> bytes | None:
        """The contents of an ordinary file within the folder; None for a link, and if there is no such file."""
        path = self.folder / name
        if path.is_symlink() or not path.is_file() or not path.resolve().is_relative_to(self.folder.resolve()):
            return None
        return path.read_bytes()

    def _is_a_data_file(self, name: str) -> bool:
        """Whether the file began as one of sbbp's data files, whatever has been done to it since."""
        content = self._read(name) if name in BEGINNINGS else None
        if content is None:
            return False
        without_mark = content.removeprefix(codecs.BOM_UTF8)  # which a spreadsheet adds
        return name in self.ledger or bool(re.match(BEGINNINGS[name], without_mark, re.DOTALL))


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
