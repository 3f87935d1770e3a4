"""Setting and finding the dotted keys of a document, such as `methods.0.stepsize.c`."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.settings.documents import Document, parse
from sbbp_cli.base.settings.validation import canonical

# Mappings whose keys may hold dots themselves: `sweep.stepsize.c` is the key `stepsize.c` of `sweep`.
NAMED = re.compile(r"(sweep|methods\.\d+\.(?:tune|sweep)|(?:plot|figures\.[^.]+)\.style\.labels)\.(.+)", re.DOTALL)


@dataclass(frozen=True)
class Override:
    """A new value for one dotted key of a config, as from --set."""

    key: str
    value: Any
    place: str  # how messages name it
    text: str = ""  # as a figure names it, if the user gave it

    @classmethod
    def parse(cls, setting: str) -> "Override":
        """The override that the text KEY=VALUE means. The value is read as YAML, but has no comment."""
        key, equals, value = setting.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {setting}: should be KEY=VALUE, such as --set stepsize.c=0.5")
        place = f"--set {setting}"
        parsed = parse(value, place)
        is_bare_text = isinstance(parsed, str | None) and not value.lstrip().startswith(("'", '"'))
        if is_bare_text and "#" in value:  # as in "trial #3" or "#ff0000", which YAML would cut off as a comment
            parsed = value.strip()
        return cls(canonical(key), _without_places(parsed), place, setting)


def _without_places(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_places(item) for key, item in value.items()}
    return list(map(_without_places, value)) if isinstance(value, list) else value


def as_document(value: Any, place: str, key: str = "") -> Any:
    """Python's or NumPy's values as the YAML reader would give them, with every key given at `place`."""
    value = value.tolist() if hasattr(value, "tolist") else os.fspath(value) if isinstance(value, Path) else value
    if isinstance(value, Document):
        return value
    if isinstance(value, Mapping):
        table = Document()
        for typed, item in value.items():
            name = canonical(str(typed))
            table.spellings[name] = str(typed)
            table[name] = as_document(item, place, f"{key}.{name}")
            table.places[name] = place
        return table
    if isinstance(value, list | tuple | range):
        return [as_document(item, place, key) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"{place or 'the config'}: {key.lstrip('.') or 'the value'} is a {type(value).__name__}; give numbers, text, "
        "lists and dicts, and name your own problems and parts with `register`"
    )


def _steps(key: str) -> list[str]:
    named = NAMED.fullmatch(key)
    if not named or (not named[1].endswith(".labels") and key.rpartition(".")[2].isdecimal()):
        return key.split(".")
    return [*named[1].split("."), named[2]]


def overridden(document: Document, overrides: Iterable[Override]) -> Document:
    for override in overrides:
        try:
            document = _with_value(
                document, _steps(canonical(override.key)), as_document(override.value, override.place), override.place
            )
        except ParameterError as error:
            raise InputError(f"{override.place}: {error}") from None
    return document


def with_value(node: Any, key: str, value: Any, place: str) -> Any:
    """A copy of `node` with a dotted key set. A bare kind on the way becomes a mapping."""
    return _with_value(node, canonical(key).split("."), value, place)


def _with_value(node: Any, steps: Sequence[str], value: Any, place: str) -> Any:
    head, *rest = steps
    if isinstance(node, list):
        if not (head.isdecimal() and int(head) < len(node)):
            raise ParameterError(head, f"is no position in the list; count its {len(node)} entries from 0")
        items = list(node)
        items[int(head)] = _with_value(items[int(head)], rest, value, place) if rest else value
        return items
    table = Document(node if isinstance(node, dict) else {} if node is None else {"kind": node})
    if not rest or table.get(head) is None:
        table.places[head] = place
    table[head] = _with_value(table.get(head), rest, value, place) if rest else value
    return table


def find(document: Document, key: str) -> tuple[int, str]:
    """How many steps of a dotted key exist in the document, and the place of the last that does."""
    depth = 0
    place = "line 1" if any(place.startswith("line") for place in document.places.values()) else ""
    node: Any = document
    for step in _steps(key):
        if isinstance(node, dict) and step in node:
            place = getattr(node, "places", {}).get(step, place)
            node = node[step]
        elif isinstance(node, list) and step.isdecimal() and int(step) < len(node):
            node = node[int(step)]
            place = next(iter(getattr(node, "places", {}).values()), place)
        else:
            break
        depth += 1
    return depth, place


def locate(path: Path, document: Document, key: str, reason: str) -> str:
    """The one form of a message about a config."""
    return ": ".join(filter(None, [", ".join(filter(None, [str(path), find(document, key)[1]])), key, reason]))
