"""The work of `sbbp list`."""

from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from sbbp_cli import study  # noqa: F401 (it registers every kind)
from sbbp_cli.base.registry import OURS, PARTS, Part
from sbbp_cli.base.settings.documents import bundled_configs, read_document
from sbbp_cli.base.settings.measures import AVERAGE, METRICS
from sbbp_cli.base.terminal import print_table
from sbbp_cli.methods.specification import Stop

SPECIAL = ("sbbp_cli.referee.theorems", "sbbp_cli.problems.generators.published")  # modules


def show_all(everything: bool) -> None:
    """Print the bundled studies, the kinds, the stop keys and the metrics.

    The problems and metrics that only one bundled study needs are shown only with `everything`.
    """
    configs = ((name, read_document(path).get("title", "")) for name, path in bundled_configs().items())
    print_table("Bundled configs", ["name", "shows"], configs, text_columns=2)
    for family, parts in PARTS.items():
        shown = [part for part in parts.values() if everything or not part.source.__module__.startswith(SPECIAL)]
        if shown:
            print_table(f"Kinds of {family}", ["kind", "description and parameters"], map(_row, shown), text_columns=2)
    rules = ((name, field.description) for name, field in Stop.model_fields.items())
    print_table("Keys of stop", ["key", "meaning"], rules, text_columns=2)
    metrics = [(name, kind.meaning) for name, kind in METRICS.items() if not name.endswith(AVERAGE)]
    metrics.append((f"error{AVERAGE}, ...", "a metric of x, taken at the average of all iterates so far"))
    print_table("Metrics", ["name", "meaning"], metrics, text_columns=2)
    if not everything:
        print("`sbbp list --all` adds the metrics that check the theorems, and the examples from other papers.")


def _row(part: Part) -> tuple[str, str]:
    parameters = ", ".join(_parameter(name, field) for name, field in part.parameters.model_fields.items())
    name = f"{part.kind} (added)" if OURS in part.traits else part.kind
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
