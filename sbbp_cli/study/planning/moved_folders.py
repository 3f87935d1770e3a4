"""Running a result folder's config.yaml after the folder has moved. Its run.json says where the user's files were."""

import json
from pathlib import Path
from typing import Any

from sbbp_cli.base.settings.documents import Document


def recorded(folder: Path, key: str) -> list[dict[str, str]]:
    """The list under `plugins` or `data` in the folder's run.json; empty if there is none."""
    try:
        return [dict(entry) for entry in json.loads((folder / "run.json").read_bytes())[key]]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def plugin_origins(config: Path) -> dict[str, str]:
    """For each copy of a plug-in beside this config, the path of the user's original."""
    return {entry["file"]: entry["origin"] for entry in recorded(config.parent, "plugins") if "origin" in entry}


def with_data_found(document: Document, config: Path) -> Document:
    """Point the config at each data file's old place, if its relative path no longer leads to a file."""
    for entry in recorded(config.parent, "data"):
        written = entry.get("written")
        if written and not (config.parent / written).exists() and Path(entry["path"]).exists():
            _replace(document, written, entry["path"])
    return document


def _replace(node: Any, old: str, new: str) -> None:
    """Replace a text wherever it is a value within nested mappings and lists."""
    if not isinstance(node, dict | list):
        return
    for key in node if isinstance(node, dict) else range(len(node)):
        if node[key] == old:
            node[key] = new
        else:
            _replace(node[key], old, new)
