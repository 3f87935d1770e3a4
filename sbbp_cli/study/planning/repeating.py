"""Running the config.yaml of a result folder, which may have been moved or renamed. Its run.json knows its files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.hashes import file_hash
from sbbp_cli.base.settings.documents import Document
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.store.format.record import RECORD_FILE, DataFile, FolderRecord
from sbbp_cli.store.upgrade import record_of
from sbbp_cli.study.planning.plugins import Plugin, path_of_opened

OF_THE_PROBLEM = ("problem", "cases", "sweep")


def folder_of(config: Path) -> Path | None:
    """The result folder whose config.yaml this is, as an absolute path; None for any other config."""
    if config.name == "config.yaml" and any((config.parent / name).exists() for name in (RECORD_FILE, "trials.csv")):
        return config.parent.resolve()
    return None


def _record(config: Path) -> FolderRecord:
    """The record of the config's result folder; an empty one for any other config."""
    return record_of(config.parent) if folder_of(config) else FolderRecord()


def staying_at_home(config: Path, out: Path) -> list[Override]:
    """The override by which a result folder inside `out` is written to itself, whatever it has been renamed to."""
    home = folder_of(config)
    if home is None or home.parent != out.resolve():
        return []
    return [Override("name", home.name, "the name of its folder")]


def require_same_study(config: Path, folder: Path) -> None:
    """Refuse to let one result folder's config replace the results in another `folder`, unless it has made those."""
    home = folder_of(config)
    if home in (None, folder.resolve()) or not folder_of(folder / "config.yaml"):
        return
    if record_of(folder).repeats != str(home):
        raise InputError(
            f"{folder}: holds other results than those of {config}, and would be replaced; choose another --out, or "
            "move that folder"
        )


def plugin_origins(config: Path) -> dict[str, str]:
    """For each copy of a plug-in beside this config, the path of the user's original."""
    return {copy.file: copy.origin for copy in _record(config).plugins if copy.origin}


def find_the_data(document: Document, config: Path, overrides: Sequence[Override]) -> None:
    """Point each path in a result folder's config at the file that the study read, if that is at its old place.

    Raises InputError if a problem's data is at neither place. A file that the `overrides` name is taken as it is.
    """
    typed = [override.value for override in overrides]
    for entry in _record(config).data:
        if entry.written is None or any(_places_of(entry.written, typed)):
            continue
        here = config.parent / entry.written
        if file_hash(here) == entry.sha256:
            continue
        is_at_old_place = file_hash(Path(entry.path)) == entry.sha256
        if not is_at_old_place and any(_places_of(entry.written, [document.get(key) for key in OF_THE_PROBLEM])):
            raise _other_data(config, entry, f"neither {here} nor {entry.path} is", "or correct its path there")
        if is_at_old_place or not here.exists():
            for parent, key in _places_of(entry.written, document):
                parent[key] = entry.path


def require_same_files(config: Path, plugins: Sequence[Plugin]) -> None:
    """Refuse a result folder's config if its plug-ins would now read other data than the study did."""
    for entry in _record(config).data:
        if entry.opened and plugins:
            path = path_of_opened(entry.opened, plugins)
            if file_hash(path) not in ("", entry.sha256):
                raise _other_data(config, entry, f"{path} is not", "or run your own config on the new data")


def _other_data(config: Path, entry: DataFile, subject: str, other_fix: str) -> InputError:
    return InputError(
        f"{config}: {subject} the file that this study read (SHA-256 {entry.sha256[:12]}…); restore that, {other_fix}"
    )


def _places_of(text: str, node: Any) -> Iterator[tuple[Any, Any]]:
    """Each mapping or list within `node` that has this text as a value, with the key of that value."""
    if isinstance(node, list):
        keys = list(range(len(node)))
    elif isinstance(node, dict):
        keys = list(node)
    else:
        return
    for key in keys:
        if isinstance(node[key], str) and node[key] == text:
            yield node, key
        else:
            yield from _places_of(text, node[key])
