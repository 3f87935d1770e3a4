"""The work of `sbbp list`."""

from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from sbbp_cli import study  # noqa: F401 (it registers every kind)
from sbbp_cli.base.registry import OURS, PARTS, Part
from sbbp_cli.base.settings.documents import bundled_configs, read_document
from sbbp_cli.base.settings.measures import METRICS
from sbbp_cli.base.terminal import print_table
from sbbp_cli.methods.specification import Stop


def show_all() -> None:
    configs = ((name, read_document(path).get("title", "")) for name, path in bundled_configs().items())
    print_table("Bundled configs", ["name", "shows"], configs, text_columns=2)
    for family, parts in ((family, parts) for family, parts in PARTS.items() if parts):
        print_table(f"Kinds of {family}", ["kind", "description and parameters"], map(_row, parts.values()), 2)
    rules = ((name, field.description) for name, field in Stop.model_fields.items())
    print_table("Keys of stop", ["key", "meaning"], rules, text_columns=2)
    print_table(
        "Metrics", ["name", "meaning"], ((name, kind.meaning) for name, kind in METRICS.items()), text_columns=2
    )


def _row(part: Part) -> tuple[str, str]:
    parameters = ", ".join(_parameter(name, field) for name, field in part.parameters.model_fields.items())
    name = f"{part.kind} (ours)" if OURS in part.traits else part.kind
    return name, part.summary + (f"\n  {parameters}" if parameters else "")


def _parameter(name: str, field: FieldInfo) -> str:
    """`name` if required, `[name]` if optional, `name=default`, or `name=default|other|choices`."""
    if field.is_required():
        return name
    options: list[Any] = [field.annotation, *get_args(field.annotation)]
    words = [word for option in options if get_origin(option) is Literal for word in get_args(option)]
    if field.default is None:
        return f"[{name}={'|'.join(words)}]" if words else f"[{name}]"
    return f"{name}={'|'.join(words) or str(field.default).lower()}"
