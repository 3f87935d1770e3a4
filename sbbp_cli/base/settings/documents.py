"""YAML as people type it, with the place of every key kept for error messages.

Scalars are not guessed at: a number keeps its spelling, anything else stays text, and the models decide what
each should be. So `2e4` can be a count, and `NO` or `1e3` a label.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from sbbp_cli.base.errors import PACKAGE, InputError, suggest
from sbbp_cli.base.files import decode, reading
from sbbp_cli.base.settings.validation import canonical, comma_advice

MAX_BYTES = 2**20
MAX_VALUES = 200_000  # after aliases are expanded
MAX_DEPTH = 32

INTEGER = re.compile(r"[-+]?\d+(_\d+)*", re.ASCII)
REAL = re.compile(r"[-+]?((\d+(_\d+)*\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf|\.?nan)", re.ASCII | re.IGNORECASE)


class Whole(int):
    """A whole number that remembers how it was typed."""

    text: str


class Real(float):
    """A real number that remembers how it was typed."""

    text: str


class Document(dict[Any, Any]):
    """A mapping that knows where each key was given: "line 3", or "--set tau=5"."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.places: dict[Any, str] = dict(getattr(arguments[0], "places", {})) if arguments else {}
        self.spellings: dict[str, str] = dict(getattr(arguments[0], "spellings", {})) if arguments else {}  # as typed


def read_document(path: Path, within: str = "") -> Document:
    """`within` follows the line in each key's place."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is above the limit of 1 MiB for a config; keep data in a `file` problem")
    with reading(path, "a text file", "save it as UTF-8"):
        text = decode(raw)
    document = parse(text, str(path), within)
    if document is None:
        raise InputError(f"{path}, line 1: is empty; start with `problem: {{kind: linear, m: 400, n: 100}}`")
    if not isinstance(document, Document):
        raise InputError(f"{path}, line 1: should be `key: value` lines, such as `problem: {{kind: linear, ...}}`")
    return document


def parse(text: str, source: str, within: str = "") -> Any:
    """The one document in `text`, or None. A flag's text has no line numbers."""
    is_flag = source.startswith("--")

    def at(line: int) -> str:
        return source if is_flag else f"{source}, line {line}"

    for number, written in enumerate(text.splitlines(), start=1):
        if re.match(r" *\t\s*[^\s#]", written):
            raise InputError(f"{at(number)}: is indented with a tab, which YAML forbids; use spaces")
        if odd := re.match(r"(?: |- )*(?:[\w.]+:)?([^\S \t])", written):  # pasted from a web page or a PDF
            name = unicodedata.name(odd[1], "control character").lower()
            raise InputError(f"{at(number)}: has a {name} (U+{ord(odd[1]):04X}); replace it by a plain space")
    try:
        return _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), at, within).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        context = ""
        if error.context_mark and not is_flag:
            context = f" {error.context} from line {error.context_mark.line + 1}"
        raise InputError(
            f"{at(line)}: is not valid YAML ({error.problem}{context}); check the indentation and "
            "brackets, and put quotes around text that holds `: `, `#` or starts with a symbol"
        ) from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError(f"{source}: holds control characters, so it is no YAML; save it as plain text") from None


class _Builder:
    """Builds from parser events. yaml.compose would refuse a redefined anchor, and crash on deep nesting."""

    def __init__(self, events: Iterator[Any], at: Callable[[int], str], within: str) -> None:
        self.events = events
        self.at = at
        self.within = within
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.size = 0

    def refuse(self, event: Any, reason: str, path: tuple[str, ...] = ()) -> InputError:
        key = f"{'.'.join(path)}: " if path else ""
        return InputError(f"{self.at(event.start_mark.line + 1)}: {key}{reason}")

    def document(self) -> Any:
        result = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                value = self.value(event, ())
                if result is not None and value is not None:
                    raise self.refuse(event, "starts a second YAML document; keep one config to a file")
                result = result if value is None else value
        return result

    def value(self, event: Any, path: tuple[str, ...]) -> Any:
        before = self.size
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"*{event.anchor} has no anchor; define &{event.anchor} above it", path)
            value, size = self.anchors[event.anchor]
            self.size += size
        elif len(path) > MAX_DEPTH:
            raise self.refuse(event, f"is nested more than {MAX_DEPTH} levels deep; flatten it")
        elif event.tag and event.tag.removeprefix("tag:yaml.org,2002:") not in ("str", "int", "float", "!"):
            raise self.refuse(event, f"the tag {event.tag} is not supported; remove it, or quote the text", path)
        elif isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or str(event.tag).endswith("str") else _scalar(event.value)
        else:
            value = (self.table if isinstance(event, yaml.MappingStartEvent) else self.sequence)(path)
        self.size += 1
        if self.size > MAX_VALUES:
            raise self.refuse(event, f"expands to more than {MAX_VALUES} values; use fewer aliases or shorter lists")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (value, self.size - before)
        return value

    def sequence(self, path: tuple[str, ...]) -> list[Any]:
        items: list[Any] = []
        events: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.value(event, (*path, str(len(items)))))
            events.append(event)
        split = [pair for pair in pairwise(events) if _split_number(*pair)]
        # [20,100] is two numbers, but in [0,1, 0,5] the spacing shows what was meant.
        lone_fraction = len(items) == 2 and items[0] == 0 != items[1] and "sets" not in path  # [0,5]
        if split and (len(split) < len(items) - 1 or lone_fraction):
            raise self.refuse(split[0][0], comma_advice(",".join(event.value for event in split[0])), path)
        return items

    def table(self, path: tuple[str, ...]) -> Document:
        table = Document()
        inherited = []
        key = ""
        previous: Any = None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refuse(event, "a key should be a word; remove the brackets around it", path)
            if _split_number(previous, event):  # {c: 0,5}
                raise self.refuse(event, comma_advice(f"{previous.value},{event.value}"), (*path, key))
            key = canonical(event.value)
            table.spellings[key] = event.value
            previous = next(self.events)
            value = self.value(previous, (*path, key))
            if key == "<<":
                inherited += value if isinstance(value, list) else [value]
                if not all(isinstance(other, Document) for other in inherited):
                    raise self.refuse(event, "should name a mapping to merge, as in `<<: *anchor`", (*path, key))
            elif key in table:
                raise self.refuse(event, f"is already given on {table.places[key]}; keep one", (*path, key))
            else:
                table[key] = value
                table.places[key] = _line(event) + self.within
        for other in inherited:
            for key in [key for key in other if key not in table]:
                table[key] = other[key]
                table.places[key] = other.places[key]
        return table


def _line(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"


def _split_number(first: Any, second: Any) -> bool:
    """Two runs of digits with nothing but a comma between them."""
    if not all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (first, second)):
        return False
    touching = second.start_mark.index == first.end_mark.index + 1
    return touching and bool(INTEGER.fullmatch(first.value) and re.fullmatch(r"\d+([eE][-+]?\d+)?", second.value))


def _scalar(text: str) -> Any:
    number: Whole | Real
    if text in ("", "~", "null", "Null", "NULL"):
        return None
    if INTEGER.fullmatch(text) and len(text) < 100:
        number = Whole(text)
    elif REAL.fullmatch(text):
        number = Real(re.sub(r"\.(?=[iInN])", "", text))
    else:
        return text
    number.text = text
    return number


# The bundled configs are inside an installed package, and beside it in a checkout.
CONFIGS = PACKAGE / "configs" if (PACKAGE / "configs").is_dir() else PACKAGE.parent / "configs"


def bundled_configs() -> dict[str, Path]:
    """The studies that come with sbbp, by name."""
    paths = [*sorted(CONFIGS.glob("*.yaml")), *sorted(CONFIGS.glob("field/*.yaml"))]
    return {path.stem: path for path in paths if path.stem != "race"}  # that file is only included by others


def find_config(name: str | Path) -> Path:
    path = Path(name)
    bundled = bundled_configs()
    if path.exists() and not path.is_dir():
        return path
    if str(name).lower() in bundled:
        return bundled[str(name).lower()]
    if path.is_dir():
        raise InputError(f"{name}: is a folder; name a YAML file, such as {path / 'config.yaml'}")
    raise InputError(f"{name}: is neither a file nor a bundled config; {suggest(path.stem, bundled)}")


def named_file(name: str, config: Path) -> Path | None:
    """The file that a config names: beside that config, or else among the bundled ones, so that copies work."""
    for folder in (config.parent, CONFIGS):
        if (folder / name).is_file():
            return folder / name
    return None


def with_included(document: Document, path: Path, within: tuple[Path, ...] = ()) -> Document:
    """Add the keys of the files under `include`. The config's own keys win, and then those of the earlier file."""
    names = document.pop("include", None) or []
    if not isinstance(names, list):
        names = [names]
    for name in map(str, names):
        found = named_file(name, path)
        if not found:
            where = ", ".join(filter(None, [str(path), document.places["include"]]))
            raise InputError(f"{where}: include: {name} is no file; paths are relative to the config")
        if found.resolve() in (*within, path.resolve()):
            raise InputError(f"{path}: include: {name} includes this file in turn; remove one of the two")
        included = with_included(read_document(found, within=f" of {name}"), found, (*within, path.resolve()))
        for key, value in included.items():
            if key not in document:
                document[key] = value
                document.places[key] = included.places[key]
    return document
