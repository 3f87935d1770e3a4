"""The bundled studies as they were released. An edited copy, or a file edited in place, is compared with these."""

from functools import cache
from typing import Any

from sbbp_cli.base.settings.documents import CONFIGS, Document, bundled_configs, read_document, with_included
from sbbp_cli.methods.specification import Method
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.planning.stored_config import as_yaml

FROZEN = CONFIGS / "frozen" / "originals.yaml"
HEADER = (
    "# What each bundled study runs, so that sbbp can tell when one was edited. `make originals` writes this file.\n"
)
OF_THE_RUNS = ("problem", "cases", "methods", "sweep", "reference", "pair_across", "tuning", *Method.model_fields)


@cache
def originals() -> Document:
    """By name: each bundled study's keys that decide its runs, its title and note, and what its claims say."""
    return read_document(FROZEN)


def original_name(plan: Plan) -> str | None:
    """The bundled study that a config is, or is a copy of; None if it is the user's own."""
    config = plan.config
    if config.original in originals():
        return config.original
    claims_place = plan.document.places.get("claims", "")
    for name, original in originals().items():
        if claims_place.endswith(f" of paper/{name}.yaml") or config.title == original["title"]:
            return str(name)
    if plan.path.stem in originals() and plan.path.resolve().is_relative_to(CONFIGS.resolve()):
        return plan.path.stem
    return None


def frozen_text() -> str:
    """The text of FROZEN, from the bundled configs as they are now."""
    frozen: dict[str, Any] = {}
    for name, path in bundled_configs().items():
        if name.startswith("compare_"):  # `sbbp compare` sets their keys freely
            continue
        document = with_included(read_document(path), path)
        frozen[name] = {key: value for key, value in document.items() if key in ("title", "note", *OF_THE_RUNS)}
        frozen[name]["says"] = [claim["says"] for claim in document.get("claims", [])]
    return HEADER + as_yaml(frozen)
