"""A JSON Schema of configs for editors, generated from the models and the registered parts."""

from typing import Any

from sbbp_cli.registry import PARTS
from sbbp_cli.study.config import Config


def config_schema() -> dict[str, Any]:
    schema = Config.model_json_schema()
    definitions = schema["$defs"]
    for family, parts in ((family, parts) for family, parts in PARTS.items() if family != "metric"):
        forms: list[dict[str, Any]] = [] if family == "problem" else [{"enum": list(parts)}]
        for kind, part in parts.items():
            form = part.parameters.model_json_schema()
            definitions.update(form.pop("$defs", {}))
            form["properties"] = {"kind": {"const": kind, "description": part.summary}, **form["properties"]}
            if family == "problem":  # a case adds a label and stop rules, and completes the keys
                form["properties"]["label"] = {"type": "string"}
                form["properties"]["stop"] = {"$ref": "#/$defs/Stop"}
                form.pop("required", None)
            forms.append(form)
        definitions[family] = {"anyOf": forms}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_for_editors(schema)}


def _for_editors(node: Any) -> Any:
    """Point parts at their definitions, and drop infinite defaults, which JSON cannot hold."""
    if isinstance(node, list):
        return [_for_editors(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: _for_editors(value) for key, value in node.items() if value != float("inf")}
    if "x-family" in node:
        node["$ref"] = f"#/$defs/{node.pop('x-family')}"
    return node
