"""settings.yaml, which has the parameters of each case and the keys of each method, with every default filled in."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from sbbp_cli.base.hashes import digest
from sbbp_cli.base.settings.presentation import full_key
from sbbp_cli.store.format.record import damaged

Keys = dict[str, Any]  # values under dotted keys, such as `problem.m` and `stepsize.c`


class Settings(NamedTuple):
    """The keys of each case by its label, and those of each method by the labels of its case and of itself."""

    cases: dict[str, Keys]
    methods: dict[tuple[str, str], Keys]


def sealed(document: Keys) -> Keys:
    """The contents of settings.yaml with a hash of their values, by which a reader notices an edit."""
    values = {key: value for key, value in document.items() if key != "seal"}
    return values | {"seal": "s" + digest([repr(values)])}


def read_settings(folder: Path) -> Settings:
    """The settings in a result folder; none if it has no such file."""
    path = folder / "settings.yaml"
    settings = Settings({}, {})
    if not path.exists():
        return settings
    try:
        document = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}
        if "seal" in document and sealed(document) != document:
            raise damaged(path, "has other values than those that ran")
        for case in document.get("cases", []):
            settings.cases[case["label"]] = dotted({"problem": case["problem"]})
            for method in case["methods"]:
                settings.methods[case["label"], method.pop("label")] = dotted(method)
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        raise damaged(path, "is not the YAML that sbbp wrote") from None
    return settings


def dotted(nested: Mapping[str, Any], prefix: str = "") -> Keys:
    """The values within nested mappings under dotted keys, as in {"psi.lam": 1}."""
    flat = {}
    for key, value in nested.items():
        if isinstance(value, Mapping):
            flat.update(dotted(value, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def method_key(name: str, keys: Keys) -> str | None:
    """The one of a method's keys that `name` stands for: itself, the kind of a part, or a parameter such as `c`."""
    if f"{name}.kind" in keys:
        return f"{name}.kind"
    return full_key(name, [key for key in keys if not key.startswith("made_of.")]) or full_key(name, keys)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def numbers_that_differ(cases: Sequence[Keys]) -> list[str]:
    """The keys that have a number in every one of these cases, and not the same in all."""
    shared = [key for key in cases[0] if all(is_number(case.get(key)) for case in cases)]
    return [key for key in shared if len({case[key] for case in cases}) > 1]
