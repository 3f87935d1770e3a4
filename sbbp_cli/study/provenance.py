"""config.yaml and run.json: what was run, and with what."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from sbbp_cli.folder import FORMAT_VERSION
from sbbp_cli.folder.ownership import CONFIG_HEADER
from sbbp_cli.problems.kinds import PATH_KEYS
from sbbp_cli.registry import Choice
from sbbp_cli.study.plan import Plan
from sbbp_cli.study.trial import solver_digest


def resolved_config(plan: Plan, folder: Path) -> str:
    """Parts list all their parameters, and paths are relative to `folder`."""
    config = plan.config

    def moved(name: Any) -> str:
        return os.path.relpath((plan.path.parent / Path(str(name)).expanduser()).resolve(), folder.resolve())

    def relocated(keys: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        keys = _plain(keys)
        for key in (prefix + name for name in PATH_KEYS):
            if keys.get(key) and any(case.source.stored is not None for case in plan.cases):
                keys[key] = list(map(moved, keys[key])) if prefix else moved(keys[key])
        return keys

    first: dict[str, Any] = {
        "name": config.name,
        "trials": config.trials,
        "seed": config.seed,
        "problem": relocated(config.problem),
    }
    document = first | config.model_dump(
        exclude_defaults=True, exclude={*first, "include", "plugins", "cases", "sweep"}
    )
    document.update({key: value.dump() for key, value in config if isinstance(value, Choice)})
    if config.table is not None:
        document.setdefault("table", {})
    if config.plot.style.file:
        document["plot"]["style"]["file"] = moved(config.plot.style.file)
    optional = {
        "plugins": [moved(name) for name in config.plugins],
        "cases": [relocated(case) | _label_as_typed(case) for case in config.cases],
        "sweep": relocated(config.sweep, "problem."),
    }
    document.update({key: value for key, value in optional.items() if value})
    document.update({key: document.pop(key) for key in ("plot", "table", "claims") if key in document})
    return CONFIG_HEADER + yaml.safe_dump(
        _plain(document), sort_keys=False, allow_unicode=True, default_flow_style=None
    )


def _label_as_typed(case: dict[str, Any]) -> dict[str, str]:
    return {"label": getattr(case["label"], "text", case["label"])} if "label" in case else {}


def _plain(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _plain(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_plain(item) for item in node]
    return next((kind(node) for kind in (bool, int, float) if isinstance(node, kind)), node)


def run_record(setups: Mapping[int, tuple[dict[str, Any], int]], rules: list[dict[str, Any]], **facts: Any) -> str:
    """`setups` has each installation with its number of runs. The one that computed most also stands at the top."""
    listed = [{"setup": number, "runs": runs, **setup} for number, (setup, runs) in sorted(setups.items())]
    main, _ = max(setups.values(), key=lambda pair: pair[1])
    record = {"format_version": FORMAT_VERSION, **main, "solver": solver_digest(), **facts, "setups": listed}
    return json.dumps(record | {"rules": rules}, indent=2) + "\n"
